"""How far a train runs after it has met a dead section."""

import math

import numpy as np
from msgspec import Struct

from junctura.layout.schema.trains import Train
from junctura.motion.traction import GRAVITY_M_S2, ROTATING_MASS, Consist
from junctura.safety.hauls import Haul

BRAKE_ADHESION = 0.17
"""Assumed: the locomotive alone brakes, with this share of its weight, on sanded rail."""


class Stopping(Struct, frozen=True):
    """The worst case of a haul: its highest speed on its steepest fall, which ends at `at_m`."""

    speed_m_s: float
    gradient: float
    at_m: float
    rate_m_s2: float
    delay_s: float
    runaway_m_s2: float
    """How fast the fall speeds the train up until its brake acts."""

    @property
    def distance_m(self) -> float:
        """Infinite where the fall outweighs the brake."""
        if self.rate_m_s2 <= 0:
            return math.inf
        braked_m_s = self.speed_m_s + self.runaway_m_s2 * self.delay_s
        free_m = (self.speed_m_s + braked_m_s) / 2 * self.delay_s
        return free_m + braked_m_s**2 / (2 * self.rate_m_s2)


def stopping(haul: Haul, heaviest: Consist, speed_m_s: float) -> Stopping:
    at_m, gradient = _steepest_fall(haul)
    rate_m_s2 = _rate_m_s2(haul.train, heaviest, gradient)
    delay_s = heaviest.drive.locomotive.brake_delay_s
    runaway_m_s2 = max(heaviest.acceleration_m_s2(0.0, gradient), 0.0)
    return Stopping(speed_m_s, gradient, at_m, rate_m_s2, delay_s, runaway_m_s2)


def _rate_m_s2(train: Train, consist: Consist, gradient: float) -> float:
    plate = consist.drive.locomotive
    if plate.brake_force_n is None and train.braking_m_s2:
        return train.braking_m_s2 + GRAVITY_M_S2 * gradient / ROTATING_MASS
    force_n = plate.brake_force_n or BRAKE_ADHESION * plate.mass_kg * GRAVITY_M_S2
    return -consist.acceleration_m_s2(-force_n, gradient)


def _steepest_fall(haul: Haul) -> tuple[float, float]:
    """Return the head's chainage where the mean gradient under the train is least, and that."""
    ends_m = np.array([0.0, *(reach.to_m for reach in haul.reaches)])
    rises_m = np.diff(ends_m) * [reach.gradient for reach in haul.reaches]
    heights_m = np.append(0.0, rises_m.cumsum())
    train_m = min(haul.train.length_m, haul.length_m)
    heads_m = np.unique(np.clip(np.append(ends_m, ends_m + train_m), train_m, haul.length_m))
    head_m, tail_m = (np.interp(at_m, ends_m, heights_m) for at_m in (heads_m, heads_m - train_m))
    gradients = np.round((head_m - tail_m) / train_m, 9)
    return float(heads_m[gradients.argmin()]), float(gradients.min())
