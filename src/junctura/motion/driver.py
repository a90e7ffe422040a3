"""Driving a train along its path as fast as it may go: by its forces, or by constant rates."""

import math
from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache
from itertools import pairwise

from msgspec import Struct

from junctura.interlocking.paths import FlowPath, Path
from junctura.layout.model import Layout
from junctura.layout.segments import round_distance
from junctura.motion.forces import CRAWL_M_S, Forces, Piece, StalledError
from junctura.motion.profile import Limit, head_limits, mean_gradient
from junctura.motion.supply import Supply, ideal_supply, supply_along
from junctura.motion.traction import Consist, consist_of, locomotive_of, trailing_kg
from junctura.motion.trajectory import Phase, Trajectory

REJOIN_SPEED_SHARE = 0.995
"""After a restart, a train rejoins its unhindered trajectory at this share of the speed there."""
REMEMBERED_RUNS = 2048
"""A search over equipment or track meets the same runs between stops again and again."""


class Performance(Struct, frozen=True, kw_only=True):
    """How a train changes speed. Without a consist or a rate, it does so at once."""

    top_speed_m_s: float
    acceleration_m_s2: float | None = None
    braking_m_s2: float | None = None
    consist: Consist | None = None
    supply: Supply = ideal_supply(0.0)
    wheel: float = 1.0
    """The ratio of the wheel diameter to the rated one. The true speed is higher by this factor."""
    excess_m_s: float = 0.0
    """Added to every limit."""


class _Run(Struct, frozen=True):
    """From one stop, or from outside, to the next."""

    limits: tuple[Limit, ...]
    forces: Forces | None
    flies_in: bool
    flies_out: bool


def performance_of(layout: Layout, flow: FlowPath, payload_kg: float | None = None) -> Performance:
    """Return how the train of a flow runs, with its own payload or with another."""
    train, locomotive = flow.train, locomotive_of(layout, flow.train)
    payload_kg = flow.payload_kg if payload_kg is None else payload_kg
    supply = ideal_supply(0.0)
    if locomotive and not train.tractive_effort:
        supply = supply_along(layout, flow.path, locomotive.voltage_v, flow.flow)
    return Performance(
        top_speed_m_s=train.speed_m_s,
        acceleration_m_s2=train.acceleration_m_s2,
        braking_m_s2=train.braking_m_s2,
        consist=consist_of(train, locomotive, trailing_kg(train, locomotive, payload_kg)),
        supply=supply,
    )


class Driver:
    """Drives one train along one path. `trajectory` is its run when nothing holds it up.

    Raises StalledError if the train cannot climb, or cannot start from one of its stops.
    """

    def __init__(self, path: Path, performance: Performance) -> None:
        self.performance = performance
        self._rates = performance.acceleration_m_s2, performance.braking_m_s2
        self._runs = list(_runs(path, performance))
        self._starts_m = [run.limits[0].from_m for run in self._runs]
        self._restarts: dict[float, Trajectory] = {}
        dwells_s = defaultdict[float, float](float)
        for stop in path.stops:
            dwells_s[stop.at_m] += stop.dwell_s
        phases: list[Phase] = []
        clock_s = 0.0
        for run in self._runs:
            # After a reversal the stops at the old head and at the new one follow each other.
            clock_s += dwells_s.pop(run.limits[0].from_m, 0.0)
            phases += _timed(_known_pieces(run, *self._rates), clock_s)
            clock_s = phases[-1].time_at(math.inf) + dwells_s.pop(run.limits[-1].to_m, 0.0)
        departures_m = [run.limits[0].from_m for run in self._runs if not run.flies_in]
        self.trajectory = Trajectory(phases, [p.from_m for p in phases], departures_m, clock_s)

    @property
    def starts_at_once(self) -> bool:
        return not (self.performance.consist or self.performance.acceleration_m_s2)

    def forces_at(self, at_m: float) -> Forces | None:
        return self._run_at(at_m).forces

    def limits(self) -> list[Limit]:
        return [limit for run in self._runs for limit in run.limits]

    def restart(self, at_m: float) -> Trajectory:
        """Return the trajectory of the train if it moves off from a stand at a point, at time 0."""
        if at_m not in self._restarts:
            run, whole, phases = self._run_at(at_m), self.trajectory, []
            limits = _clipped(run.limits, at_m, max(run.limits[-1].to_m, at_m))
            from_stand = _Run(limits, run.forces, False, run.flies_out)
            for phase in _timed(_pieces(from_stand, *self._rates), 0.0):
                phases.append(phase)
                if phase.speed_at(phase.to_m) >= REJOIN_SPEED_SHARE * whole.speed_at(phase.to_m):
                    break
            last_m = phases[-1].to_m
            shift_s = phases[-1].time_at(last_m) - whole.reaches(last_m)
            starts_m, end_s = [phase.from_m for phase in phases], whole.end_s + shift_s
            self._restarts[at_m] = Trajectory(phases, starts_m, [at_m], end_s, whole, shift_s)
        return self._restarts[at_m]

    def _run_at(self, at_m: float) -> _Run:
        return self._runs[max(bisect_right(self._starts_m, at_m) - 1, 0)]


def _pieces(run: _Run, up: float | None, down: float | None) -> Iterator[Piece]:
    return _by_forces(run, run.forces, down) if run.forces else _by_rates(run, up, down)


@lru_cache(REMEMBERED_RUNS)
def _known_pieces(run: _Run, up: float | None, down: float | None) -> tuple[Piece, ...]:
    return tuple(_pieces(run, up, down))


def _timed(pieces: Iterable[Piece], clock_s: float) -> Iterator[Phase]:
    for from_m, to_m, square, rate in pieces:
        yield (phase := Phase(from_m, to_m, clock_s, math.sqrt(square), rate))
        clock_s = phase.time_at(to_m)


def _runs(path: Path, performance: Performance) -> Iterator[_Run]:
    train_m, consist = path.train_m, performance.consist
    for base_m, move in path.moves():
        head_m, end_m = round_distance(base_m + move.head_m), round_distance(base_m + move.length_m)
        to_m = end_m if move.ends_standing else round_distance(end_m + train_m)
        limits = [
            Limit(
                each.from_m, each.to_m, each.speed_m_s * performance.wheel + performance.excess_m_s
            )
            for each in head_limits(move, base_m, train_m, performance.top_speed_m_s)
        ]
        gradient = mean_gradient(move, base_m, train_m) if consist else None
        forces = Forces(consist, gradient, performance.supply) if consist and gradient else None
        stops_m = {stop.at_m for stop in path.stops if head_m <= stop.at_m <= end_m}
        for from_m, until_m in list(pairwise(sorted({head_m, to_m, *stops_m}))) or [(to_m, to_m)]:
            flies_in = from_m == head_m and not (move.starts_standing or head_m in stops_m)
            flies_out = until_m == to_m and not move.ends_standing
            yield _Run(_clipped(limits, from_m, until_m), forces, flies_in, flies_out)


def _clipped(limits: Sequence[Limit], from_m: float, to_m: float) -> tuple[Limit, ...]:
    first = min(bisect_right(limits, from_m, key=lambda limit: limit.to_m), len(limits) - 1)
    last = max(bisect_left(limits, to_m, key=lambda limit: limit.to_m), first)
    return tuple(
        Limit(max(limit.from_m, from_m), max(min(limit.to_m, to_m), from_m), limit.speed_m_s)
        for limit in limits[first : last + 1]
    )


def _highest_squares(run: _Run, down: float | None) -> list[float]:
    """Return the highest squared speed at each change of limit from which the train can brake."""
    squares = [limit.speed_m_s**2 for limit in run.limits]
    highest = [squares[0] * run.flies_in, *map(min, pairwise(squares)), squares[-1] * run.flies_out]
    for n in reversed(range(len(squares))) if down else ():
        highest[n] = min(highest[n], highest[n + 1] + 2 * (down or 0) * run.limits[n].length_m)
    return highest


def _by_forces(run: _Run, forces: Forces, down: float | None) -> Iterator[Piece]:
    highest, from_m = _highest_squares(run, down), run.limits[0].from_m
    if run.limits[-1].to_m == from_m:
        yield from_m, from_m, 0.0, 0.0
    square = forces.held_speed_m_s(from_m, math.sqrt(highest[0])) ** 2 if run.flies_in else 0.0
    if run.flies_in and square < min(CRAWL_M_S**2, highest[0]):
        raise StalledError(from_m, forces)
    for limit, exit in zip(run.limits, highest[1:], strict=True):
        for piece in forces.under(limit, square, exit, down):
            yield piece
            square = max(piece[2] + 2 * piece[3] * (piece[1] - piece[0]), 0.0)


def _by_rates(run: _Run, up: float | None, down: float | None) -> Iterator[Piece]:
    highest = _highest_squares(run, down)
    # Metres for each unit of squared speed; none where a train without that rate changes at once.
    gaining_m, losing_m = (0.5 / rate if rate else 0.0 for rate in (up, down))
    entry = highest[0]
    for limit, exit in zip(run.limits, highest[1:], strict=True):
        exit, peak = min(exit, entry + 2 * up * limit.length_m) if up else exit, limit.speed_m_s**2
        if up or down:
            room_m = limit.length_m + gaining_m * entry + losing_m * exit
            peak = min(peak, room_m / (gaining_m + losing_m))
        top_m = min(limit.from_m + gaining_m * max(peak - entry, 0.0), limit.to_m)
        brake_m = max(limit.to_m - losing_m * max(peak - exit, 0.0), top_m)
        pieces = [
            (limit.from_m, top_m, entry, up or 0.0),
            (top_m, brake_m, peak, 0.0),
            (brake_m, limit.to_m, peak, -(down or 0.0)),
        ]
        yield from [piece for piece in pieces if piece[1] > piece[0]] or pieces[1:2]
        entry = exit
