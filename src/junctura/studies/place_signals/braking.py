"""The braking distance that spaces the signals."""

import math
from functools import cache

from junctura.common.errors import Assumption
from junctura.interlocking.areas import trains_in_use
from junctura.layout.directed import DirectedSegment
from junctura.layout.segments import round_distance
from junctura.motion.braking import DEFAULT_BRAKING_M_S2, braking_distance_m, braking_rate_m_s2
from junctura.motion.scenario import Scenario
from junctura.studies.place_signals.home_signals import BrakingDistance


def braking_on(scenario: Scenario, given_m: float | None) -> tuple[BrakingDistance, Assumption]:
    """Return the distance on each segment: that of the worst train at its highest speed there."""
    if given_m is not None:
        message = f"The braking distance is set to {given_m:g} m"
        return lambda segment: given_m, Assumption("braking-distance", message)
    trains = trains_in_use(scenario.layout).values() or [scenario.layout.default_train]

    @cache
    def distance_m(segment: DirectedSegment) -> float:
        limited_m = round_distance(sum(to_m - from_m for from_m, to_m, _ in segment.limits))
        allowed = max(v for *_, v in segment.limits) if limited_m >= segment.length_m else math.inf
        stops_m = (
            braking_distance_m(
                min(scenario.speed_m_s or t.speed_m_s, allowed), braking_rate_m_s2(t)
            )
            for t in trains
        )
        return max(
            *stops_m, scenario.equipment[scenario.areas.of_segment[segment.undirected]].approach_m
        )

    message = (
        "The braking distance is the longest of any train from its highest speed on that track, on "
        "the level, and at least the equipment's approach"
    )
    if not all(train.braking_m_s2 for train in trains):
        message += f"; a train without `braking` slows at {DEFAULT_BRAKING_M_S2:g} m/s2"
    return distance_m, Assumption("braking-distance", message)
