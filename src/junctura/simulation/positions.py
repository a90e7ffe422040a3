"""Where the head of a simulated train is, from the stages that it was granted."""

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple

from junctura.layout.directed import DirectedSegment
from junctura.motion.braking import braking_distance_m
from junctura.simulation.trains import Grant
from junctura.simulation.wait_graph import TimedMove

BEND_SHARES = (0.1, 0.4, 0.7)
"""Where along a change of speed a position is given, so that straight lines follow the curve."""
LEAST_STEP_S = 2.0
"""Positions within a run by forces are at least this far apart."""


class HeadPosition(NamedTuple):
    """The head is `at_m` along a segment. It jumps by the train's length where that reverses."""

    time_s: float
    segment: DirectedSegment
    at_m: float


def head_positions(grants: Sequence[Grant]) -> Iterator[HeadPosition]:
    """Yield the positions of one train over some of its grants in a row, by rising time."""
    last_s = -float("inf")
    for (_, timed, _, _, runs_s, _), after in zip(grants, [*grants[1:], None], strict=True):
        times, held_at = timed.times, timed.move.stage.following
        clock_s = runs_s - times.request_s
        delay_s = 0.0
        if after and held_at:
            restarts = after[1].times.trajectory.starts_m[0] == after[1].move.stage.wait_m
            delay_s = float("inf") if restarts and after[3] > after[2] else after[4] - after[2]
        for time_s, chainage_m, segment, at_m in _shape(timed):
            if held_at and delay_s > 0:
                braking_s = held_at.stands_s(
                    times.trajectory, max(held_at.wait_m - chainage_m, 0.0)
                )
                time_s = max(time_s, min(braking_s, time_s + delay_s))
            last_s = max(last_s, clock_s + time_s)
            yield HeadPosition(last_s, segment, at_m)


@lru_cache(maxsize=4096)
def _shape(timed: TimedMove) -> list[tuple[float, float, DirectedSegment, float]]:
    """Return time, chainage and place wherever the line of an unhindered stage bends."""
    stage, trajectory = timed.move.stage, timed.times.trajectory
    path, measured = stage.timing.path, list(stage.timing.path.measured())
    ends_m = [shift_m + part.to_m for shift_m, part in measured]
    from_m = max(stage.wait_m, path.head_m)
    to_m = max(stage.following.wait_m if stage.following else path.length_m, from_m)
    bends_m, last_s = (
        {*ends_m, *trajectory.departures_m, *stage.timing.trajectory.departures_m},
        -LEAST_STEP_S,
    )
    for each in filter(None, (trajectory, trajectory.rejoins)):
        first = max(bisect_left(each.starts_m, from_m) - 1, 0)
        for phase in each.phases[first : bisect_left(each.starts_m, to_m)]:
            length_s = phase.time_at(phase.to_m) - phase.start_s
            if length_s > LEAST_STEP_S or abs(phase.start_s - last_s) >= LEAST_STEP_S:
                shares = BEND_SHARES if phase.rate_m_s2 and length_s > 4 * LEAST_STEP_S else ()
                bends_m.update(phase.from_m + s * (phase.to_m - phase.from_m) for s in (0, *shares))
                last_s = phase.start_s
    if stage.following and (rate_m_s2 := stage.timing.flow.train.braking_m_s2):
        braking_m = braking_distance_m(trajectory.speed_at(to_m), rate_m_s2)
        bends_m.update(to_m - share * braking_m for share in (*BEND_SHARES, 1.0))
    points = []
    for at_m in (from_m, *sorted(m for m in bends_m if from_m < m < to_m), to_m):
        shift_m, part = measured[min(bisect_left(ends_m, at_m), len(measured) - 1)]
        times_s = [trajectory.reaches(at_m), trajectory.leaves(at_m)]
        if at_m == to_m and stage.following:
            times_s = times_s[:1]
        elif at_m == from_m and stage.number:
            times_s = times_s[1:]
        points += [
            (time_s, at_m, part.segment, at_m - shift_m) for time_s in dict.fromkeys(times_s)
        ]
    return points
