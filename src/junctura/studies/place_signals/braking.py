"""The braking distance that spaces the signals."""

from functools import cache

from junctura.common.errors import Assumption
from junctura.layout.directed import DirectedSegment
from junctura.layout.schema.trains import DEFAULT_TRAIN
from junctura.motion.scenario import Scenario
from junctura.studies.place_signals.home_signals import BrakingDistance

ASSUMED_BRAKING_M_S2 = 0.5


def braking_on(scenario: Scenario, given_m: float | None) -> tuple[BrakingDistance, Assumption]:
    """Return the distance on each segment: that of the worst train at its highest speed there."""
    if given_m is not None:
        message = f"The braking distance is set to {given_m:g} m"
        return lambda segment: given_m, Assumption("braking-distance", message)
    described = scenario.layout.description
    trains = described.trains.values() or [DEFAULT_TRAIN]

    @cache
    def distance_m(segment: DirectedSegment) -> float:
        profiles = [described.tracks[span.track].speeds(span.forward) for span in segment.spans]
        allowed = max(max((v for _, v in each), default=float("inf")) for each in profiles)
        stops_m = (
            min(scenario.speed_m_s or train.speed_m_s, allowed) ** 2
            / (2 * (train.braking_m_s2 or ASSUMED_BRAKING_M_S2))
            for train in trains
        )
        return max(
            *stops_m, scenario.equipment[scenario.areas.of_segment[segment.undirected]].approach_m
        )

    message = (
        "The braking distance is the longest of any train from its highest speed on that track, on "
        "the level, and at least the equipment's approach"
    )
    if not all(train.braking_m_s2 for train in trains):
        message += f"; a train without `braking` slows at {ASSUMED_BRAKING_M_S2:g} m/s2"
    return distance_m, Assumption("braking-distance", message)
