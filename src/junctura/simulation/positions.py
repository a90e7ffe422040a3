"""Where the head of a simulated train is, from the stages that it was granted."""

import math
from bisect import bisect_left
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import shapely

from junctura.layout.directed import DirectedSegment
from junctura.motion.trajectory import Trajectory
from junctura.simulation.trains import Grant
from junctura.simulation.wait_graph import TimedMove

TOLERANCE_M = 0.25
"""How far the straight line between two positions may stray while the speed changes."""

_METRES_PER_SECOND = 1e4
"""Stretches time, so that simplifying a line of positions measures the error in distance alone."""


class HeadPosition(NamedTuple):
    """The head is `at_m` along a segment, and at `chainage_m` on the path of its stage.

    It jumps by the train's length where that reverses. At a boundary the chainage runs on until the
    tail has left, while `at_m` stays at the end of the track.
    """

    time_s: float
    chainage_m: float
    segment: DirectedSegment
    at_m: float


class Positions:
    """Works out positions. Many trains make the same move, so its shape is found only once."""

    def __init__(self) -> None:
        self._shapes: dict[tuple[TimedMove, bool], list[HeadPosition]] = {}

    def over(self, grants: Sequence[Grant]) -> Iterator[list[HeadPosition]]:
        """Yield the positions for each of one train's grants in a row, by rising time."""
        last_s = -math.inf
        for (_, timed, _, _, runs_s, _), after in zip(grants, [*grants[1:], None], strict=True):
            times, held_at = timed.times, timed.move.stage.following
            delay_s = _delay_s(after) if after and held_at else 0.0
            positions = []
            for each in self.unhindered(timed, brakes=delay_s > 0):
                time_s = each.time_s
                if held_at and delay_s > 0:
                    short_m = max(held_at.wait_m - each.chainage_m, 0.0)
                    braking_s = held_at.stands_s(times.trajectory, short_m)
                    time_s = max(time_s, min(braking_s, time_s + delay_s))
                last_s = max(last_s, runs_s - times.request_s + time_s)
                positions.append(each._replace(time_s=last_s))
            yield positions

    def unhindered(self, timed: TimedMove, *, brakes: bool = False) -> list[HeadPosition]:
        """Return the positions of a move by its trajectory's clock; more if the train `brakes`."""
        if (timed, brakes) not in self._shapes:
            self._shapes[timed, brakes] = list(_shape(timed, brakes))
        return self._shapes[timed, brakes]


def _delay_s(grant: Grant) -> float:
    """Return how late a train is at the stage of a grant; infinity if it comes to a stand there."""
    _, timed, ask_s, grant_s, runs_s, _ = grant
    restarts = timed.times.trajectory.starts_m[0] == timed.move.stage.wait_m
    return math.inf if restarts and grant_s > ask_s else runs_s - ask_s


def _shape(timed: TimedMove, brakes: bool) -> Iterator[HeadPosition]:
    stage, trajectory = timed.move.stage, timed.times.trajectory
    path, measured = stage.timing.path, list(stage.timing.path.measured())
    ends_m = [shift_m + part.to_m for shift_m, part in measured]
    from_m = max(stage.wait_m, path.head_m)
    end_m = path.length_m + (0.0 if path.ends_standing else path.train_m)
    to_m = max(stage.following.wait_m if stage.following else end_m, from_m)
    fixed_m = {*ends_m, *stage.timing.trajectory.departures_m, *(stop.at_m for stop in path.stops)}
    if brakes and (rate_m_s2 := stage.timing.flow.train.braking_m_s2):
        steps_s = _steps_s(trajectory.speed_at(to_m) / rate_m_s2, rate_m_s2)
        fixed_m.update(to_m - rate_m_s2 * step_s**2 / 2 for step_s in steps_s)
    bounds_m = sorted({from_m, to_m, *(m for m in fixed_m if from_m < m < to_m)})
    bends_m = [m for ends in pairwise(bounds_m) for m in _bends_m(trajectory, *ends)]
    for at_m in (from_m, *bends_m):
        shift_m, part = measured[min(bisect_left(ends_m, at_m), len(measured) - 1)]
        times_s = [trajectory.reaches(at_m), trajectory.leaves(at_m)]
        if at_m == to_m and stage.following:
            times_s = times_s[:1]
        elif at_m == from_m and stage.number:
            times_s = times_s[1:]
        for time_s in dict.fromkeys(times_s):
            yield HeadPosition(time_s, at_m, part.segment, min(at_m - shift_m, part.to_m))


def _bends_m(trajectory: Trajectory, from_m: float, to_m: float) -> list[float]:
    """Return the fewest chainages, after one and up to another, that follow a run without stops."""
    samples_m = set[float]()
    for each in filter(None, (trajectory, trajectory.rejoins)):
        first = max(bisect_left(each.starts_m, from_m) - 1, 0)
        for phase in each.phases[first : bisect_left(each.starts_m, to_m)]:
            samples_m.update(
                phase.from_m + phase.speed_m_s * step_s + phase.rate_m_s2 * step_s**2 / 2
                for step_s in _steps_s(phase.time_at(phase.to_m) - phase.start_s, phase.rate_m_s2)
            )
    inner_m = sorted(m for m in samples_m if from_m < m < to_m)
    times_s = [trajectory.leaves(from_m), *map(trajectory.reaches, (*inner_m, to_m))]
    line = np.column_stack([np.array(times_s) * _METRES_PER_SECOND, [from_m, *inner_m, to_m]])
    simple = shapely.simplify(shapely.LineString(line), TOLERANCE_M, preserve_topology=False)
    return [*shapely.get_coordinates(simple)[1:-1, 1].tolist(), to_m]


def _steps_s(length_s: float, rate_m_s2: float) -> list[float]:
    """Divide a change of speed so finely that its chords, off by a t² / 8, keep the tolerance."""
    count = max(math.ceil(length_s * math.sqrt(abs(rate_m_s2) / (8 * TOLERANCE_M))), 1)
    return [length_s * n / count for n in range(count + 1)]
