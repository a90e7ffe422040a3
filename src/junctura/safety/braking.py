"""How far a train runs after it has met a dead section."""

from msgspec import Struct

from junctura.layout.schema.trains import K10
from junctura.motion.braking import braking_distance_m
from junctura.motion.traction import Consist
from junctura.motion.train_faults import stopping_rate_m_s2
from junctura.safety.hauls import Haul

_GRADIENT_DIGITS = 9


class Stopping(Struct, frozen=True):
    """The worst case of a haul: its highest speed on its steepest fall, which ends at `at_m`."""

    speed_m_s: float
    gradient: float
    at_m: float
    rate_m_s2: float
    distance_m: float
    """Infinite where the fall outweighs the brake."""


def stopping(haul: Haul, heaviest: Consist, speed_m_s: float) -> Stopping:
    mean, first_m = haul.gradient(), min(haul.train.length_m, haul.length_m)
    heads_m = [first_m, haul.length_m, *(m for m in mean.xs if 0 <= m <= haul.length_m)]
    gradient, _, at_m = min((round(mean.at(m), _GRADIENT_DIGITS), m < first_m, m) for m in heads_m)
    rate_m_s2 = stopping_rate_m_s2(haul.train, heaviest, gradient)
    delay_s = (heaviest.drive.locomotive if heaviest.drive else K10).brake_delay_s
    runaway_m_s2 = max(heaviest.acceleration_m_s2(0.0, gradient), 0.0)
    distance_m = braking_distance_m(speed_m_s, rate_m_s2, delay_s, runaway_m_s2)
    return Stopping(speed_m_s, gradient, at_m, rate_m_s2, distance_m)
