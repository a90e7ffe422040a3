"""What a trajectory shows along the way: speed, limits, gradients and the work at the wheel."""

import math
from bisect import bisect_right
from collections.abc import Iterator
from itertools import pairwise

from msgspec import Struct

from junctura.common.ranges import tidy
from junctura.common.units import KM_H, PER_MILLE
from junctura.interlocking.paths import Path
from junctura.layout.segments import round_distance
from junctura.motion.blocking_times import Timing
from junctura.motion.profile import heights
from junctura.motion.trajectory import Phase

SPEED_STEP_M_S = 1.0
"""Between two points of the profile, a train that speeds up or brakes changes by no more."""
KILOWATT_HOUR_J = 3.6e6


class ProfilePoint(Struct, frozen=True):
    """The head of the train. Two points at one place are a stop, or a change of speed at once."""

    at_m: float
    time_s: float
    speed_km_h: float


class SpeedLimit(Struct, frozen=True):
    """The lowest limit under the whole train, or its top speed, while the head is in this range."""

    from_m: float
    to_m: float
    speed_km_h: float


class Grade(Struct, frozen=True):
    """The gradient under the head; positive uphill."""

    from_m: float
    to_m: float
    gradient_permille: float


class Odometer:
    """Turns a chainage into the distance run, which does not jump where the train reverses."""

    def __init__(self, path: Path) -> None:
        self._moves = path.moves()
        self._bases_m = [base_m for base_m, _ in self._moves]
        self._path = path

    def __call__(self, at_m: float) -> float:
        reversals = max(bisect_right(self._bases_m, at_m) - 1, 0)
        base_m, move = self._moves[reversals]
        at_m = min(max(at_m, base_m + move.head_m), base_m + move.length_m)
        return round_distance(at_m - self._path.head_m - reversals * self._path.train_m)


def speed_profile(timing: Timing) -> list[ProfilePoint]:
    run_m, points = Odometer(timing.path), list[ProfilePoint]()
    for phase in _phases(timing):
        own = [
            ProfilePoint(run_m(m), tidy(phase.time_at(m)), round(phase.speed_at(m) / KM_H, 3))
            for m in _steps_m(phase)
        ]
        before = points[-1] if points else ProfilePoint(0.0, 0.0, own[0].speed_km_h)
        points += [*_standing(before, own[0].time_s), *own]
    points += _standing(points[-1], tidy(timing.arrival_s()))
    return list(dict.fromkeys(points))


def speed_limits(timing: Timing) -> Iterator[SpeedLimit]:
    run_m = Odometer(timing.path)
    for limit in timing.driver.limits():
        if (from_m := run_m(limit.from_m)) < (to_m := run_m(limit.to_m)):
            yield SpeedLimit(from_m, to_m, tidy(limit.speed_m_s / KM_H))


def grades(path: Path) -> Iterator[Grade]:
    run_m = Odometer(path)
    for base_m, move in path.moves():
        height = heights(move, base_m)
        for (low_m, first), (high_m, last) in pairwise(zip(height.xs, height.ys, strict=True)):
            if (from_m := run_m(low_m)) < (to_m := run_m(high_m)):
                yield Grade(from_m, to_m, round((last - first) / (high_m - low_m) / PER_MILLE, 6))


def energy_kwh(timing: Timing) -> float | None:
    """Return the work of the pull at the wheel; None for a train that does not run by forces."""
    if not timing.driver.performance.consist:
        return None
    return sum(_work_j(timing, phase) for phase in _phases(timing)) / KILOWATT_HOUR_J


def _work_j(timing: Timing, phase: Phase) -> float:
    """The pull is what the phase's rate takes. Where that is negative, the train brakes."""
    forces = timing.driver.forces_at(phase.from_m)
    assert forces is not None
    consist, gradient = forces.consist, forces.gradient
    inertia_n = consist.rotating_mass * consist.mass_kg * phase.rate_m_s2
    bends_m = gradient.xs[
        bisect_right(gradient.xs, phase.from_m) : bisect_right(gradient.xs, phase.to_m)
    ]
    pulls = [
        (m, inertia_n + consist.resistance_n(gradient.at(m), phase.speed_at(m)))
        for m in sorted({*_steps_m(phase), *bends_m})
    ]
    return sum((to_m - m) * _mean_pull_n(one, other) for (m, one), (to_m, other) in pairwise(pulls))


def _mean_pull_n(first_n: float, last_n: float) -> float:
    """Return the mean of the positive part of a force that changes linearly.

    >>> _mean_pull_n(2, 4), _mean_pull_n(4, -4), _mean_pull_n(-1, -2)
    (3.0, 1.0, 0.0)
    """
    low_n, high_n = sorted((first_n, last_n))
    if high_n <= 0:
        return 0.0
    return (low_n + high_n) / 2 if low_n >= 0 else high_n**2 / (2 * (high_n - low_n))


def _phases(timing: Timing) -> Iterator[Phase]:
    """Yield the phases until the head is at the end; the trajectory goes on until the tail is."""
    end_m = timing.path.length_m
    for number, each in enumerate(timing.trajectory.phases):
        if each.from_m < end_m or not number:
            to_m = min(each.to_m, end_m)
            yield Phase(each.from_m, to_m, each.start_s, each.speed_m_s, each.rate_m_s2)


def _steps_m(phase: Phase) -> list[float]:
    """Return the ends of a phase, and points between them at equal steps of speed."""
    first, last = phase.speed_m_s, phase.speed_at(phase.to_m)
    count = math.ceil(abs(last - first) / SPEED_STEP_M_S)
    speeds = (first + (last - first) * n / count for n in range(1, count))
    inner_m = (phase.from_m + (speed**2 - first**2) / (2 * phase.rate_m_s2) for speed in speeds)
    return [phase.from_m, *inner_m, phase.to_m]


def _standing(since: ProfilePoint, until_s: float) -> list[ProfilePoint]:
    times_s = () if math.isclose(since.time_s, until_s, abs_tol=1e-6) else (since.time_s, until_s)
    return [ProfilePoint(since.at_m, time_s, 0.0) for time_s in times_s]
