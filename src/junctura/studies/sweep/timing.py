"""Timing one case of a sweep. A train that cannot run there does not end the sweep."""

from collections.abc import Iterator, Sequence

from msgspec import Struct

from junctura.capacity.bottleneck import Bottlenecks
from junctura.capacity.occupancy import Loads
from junctura.common.errors import Assumption, InputError
from junctura.common.units import KM_H
from junctura.motion.blocking_times import Timing
from junctura.studies.other_trains import faults_of, reached_m_s
from junctura.studies.sweep.grid import Case

REACHED_SPEED_SHARE = 0.99
"""A train has reached a speed at this share of it."""


class TimedCase(Struct, frozen=True):
    areas: Bottlenecks | None
    """None if a train stalls or cannot be driven."""
    problem: str | None
    reached_km_h: float | None = None
    assumptions: tuple[Assumption, ...] = ()


def timed(case: Case) -> TimedCase:
    if case.problem:
        return TimedCase(None, case.problem)
    try:
        loads = Loads(case.scenario)
    except InputError as error:
        return TimedCase(None, f"{error.findings[0].message}; {error.findings[0].fix}")
    faults, timings = list(faults_of(loads.times)), loads.times.timings
    problems = [*(each.message for each in faults[:1]), *_too_slow(timings)]
    codes = {each.code for each in faults}
    return TimedCase(
        Bottlenecks.under(loads),
        "; ".join(problems) or None,
        min((round(reached_m_s(each) / KM_H, 1) for each in timings), default=None),
        tuple(each for each in loads.assumptions if each.code not in codes),
    )


def _too_slow(timings: Sequence[Timing]) -> Iterator[str]:
    """Name the slowest train that never reaches the highest speed allowed to it."""
    short = [
        (reached, each.flow.flow)
        for each in timings
        for reached in [reached_m_s(each)]
        if reached < REACHED_SPEED_SHARE * max(limit.speed_m_s for limit in each.driver.limits())
    ]
    for reached, flow in sorted(short)[:1]:
        yield f"the train of flow {flow} reaches only {reached / KM_H:.1f} km/h"
