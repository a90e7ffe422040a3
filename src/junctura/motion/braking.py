"""The braking distance of a train, used by every study."""

import math

from junctura.layout.schema.trains import Train

DEFAULT_BRAKING_M_S2 = 0.7
"""Assumed for every braking distance of a train that states no `braking`."""


def braking_rate_m_s2(train: Train) -> float:
    return train.braking_m_s2 or DEFAULT_BRAKING_M_S2


def braking_distance_m(
    speed_m_s: float, rate_m_s2: float, delay_s: float = 0.0, runaway_m_s2: float = 0.0
) -> float:
    """Return the distance to a stand; infinite if the brake does not slow the train.

    Until the brake acts, after `delay_s`, a fall speeds the train up at `runaway_m_s2`.

    >>> braking_distance_m(20, 0.5), braking_distance_m(20, 0.5, delay_s=2)
    (400.0, 440.0)
    """
    if rate_m_s2 <= 0:
        return math.inf
    braked_m_s = speed_m_s + runaway_m_s2 * delay_s
    return (speed_m_s + braked_m_s) / 2 * delay_s + braked_m_s**2 / (2 * rate_m_s2)
