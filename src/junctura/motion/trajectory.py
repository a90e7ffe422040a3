"""Running times: when the head of a train is where along its path."""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise

from msgspec import Struct

from junctura.interlocking.paths import Path
from junctura.layout.schema.track import Track
from junctura.layout.schema.trains import Train
from junctura.layout.segments import round_distance
from junctura.motion.profile import Limit, head_limits


class Phase(Struct, frozen=True, gc=False):
    """Motion at one rate: negative while braking, zero at steady speed."""

    from_m: float
    to_m: float
    start_s: float
    speed_m_s: float
    rate_m_s2: float

    def speed_at(self, at_m: float) -> float:
        gained = 2 * self.rate_m_s2 * (min(max(at_m, self.from_m), self.to_m) - self.from_m)
        return math.sqrt(max(self.speed_m_s**2 + gained, 0.0))

    def time_at(self, at_m: float) -> float:
        distance_m = (at_m if at_m < self.to_m else self.to_m) - self.from_m
        if distance_m <= 0:
            return self.start_s
        if not self.rate_m_s2:
            return self.start_s + distance_m / self.speed_m_s
        return self.start_s + 2 * distance_m / (self.speed_m_s + self.speed_at(at_m))


class Running(Struct, frozen=True):
    """A train's progress. The clock starts as its head is at the start of its path."""

    phases: Sequence[Phase]
    starts_m: Sequence[float]
    departures_m: Sequence[float]
    """Where the head is each time the train moves off from a stand."""
    end_s: float
    """When the train has left the path, or has been taken off it."""

    def reaches(self, at_m: float) -> float:
        """Return when the head first gets to a point."""
        index = bisect_left(self.starts_m, at_m) - 1
        if index < 0:
            return self._before_start(at_m)
        phase = self.phases[index]
        beyond = at_m > phase.to_m and phase is self.phases[-1]
        return self.end_s if beyond else phase.time_at(at_m)

    def leaves(self, at_m: float) -> float:
        """Return when the head goes on from a point, which is later if the train stops there."""
        index = bisect_right(self.starts_m, at_m) - 1
        return self._before_start(at_m) if index < 0 else self.phases[index].time_at(at_m)

    def speed_at(self, at_m: float) -> float:
        return self.phases[max(bisect_left(self.starts_m, at_m) - 1, 0)].speed_at(at_m)

    def _before_start(self, at_m: float) -> float:
        """A train from outside has come at the speed with which it enters."""
        first = self.phases[0]
        standing = bool(self.departures_m) and self.departures_m[0] == first.from_m
        return 0.0 if standing or not first.speed_m_s else (at_m - first.from_m) / first.speed_m_s


def run(path: Path, train: Train, tracks: Mapping[str, Track]) -> Running:
    """Drive a train along its path as fast as it may go, making its stops."""
    dwell_s = {round_distance(halt.at_m): halt.dwell_s for halt in path.halts}
    phases: list[Phase] = []
    departures_m: list[float] = []
    base_m = clock_s = 0.0
    for move in path.moves:
        first, last = move is path.moves[0], move is path.moves[-1]
        runs_out = last and not path.ends_standing
        head_m, end_m = round_distance(base_m + move.head_m), round_distance(base_m + move.length_m)
        to_m = end_m + train.length_m if runs_out else end_m
        limits = head_limits(move, base_m, train, tracks)
        stops = sorted({head_m, to_m, *(at_m for at_m in dwell_s if head_m < at_m <= end_m)})
        clock_s += dwell_s.pop(head_m, 0.0) if first else 0.0
        for from_m, until_m in list(pairwise(stops)) or [(head_m, head_m)]:
            flying = first and from_m == head_m and not path.starts_standing
            departures_m += [] if flying else [from_m]
            leg = _clipped(limits, from_m, until_m)
            phases += _drive(leg, train, clock_s, flying, runs_out and until_m == to_m)
            clock_s = phases[-1].time_at(until_m) + dwell_s.pop(until_m, 0.0)
        base_m += move.length_m
    return Running(phases, [phase.from_m for phase in phases], departures_m, clock_s)


def _clipped(limits: Sequence[Limit], from_m: float, to_m: float) -> list[Limit]:
    if len(limits) == 1:
        return [Limit(from_m, to_m, limits[0].speed_m_s)]
    first = bisect_right(limits, from_m, key=lambda limit: limit.to_m)
    last = max(bisect_left(limits, to_m, key=lambda limit: limit.to_m), first)
    return [
        Limit(max(limit.from_m, from_m), min(limit.to_m, to_m), limit.speed_m_s)
        for limit in limits[first : last + 1]
    ]


def _drive(
    limits: Sequence[Limit], train: Train, clock_s: float, flies_in: bool, flies_out: bool
) -> Iterator[Phase]:
    """Yield the phases from one stop to the next."""
    up, down = train.acceleration_m_s2, train.braking_m_s2
    if not (up or down):
        for limit in limits:
            yield Phase(limit.from_m, limit.to_m, clock_s, limit.speed_m_s, 0.0)
            clock_s += limit.length_m / limit.speed_m_s
        return
    at_change = _squares_at_changes(limits, train, flies_in, flies_out)
    for limit, (entry, exit) in zip(limits, pairwise(at_change), strict=True):
        for from_m, to_m, square, rate in _phases_under(limit, entry, exit, up, down):
            phase = Phase(from_m, to_m, clock_s, math.sqrt(square), rate)
            clock_s = phase.time_at(to_m)
            yield phase


def _squares_at_changes(
    limits: Sequence[Limit], train: Train, flies_in: bool, flies_out: bool
) -> list[float]:
    """Return the square of the speed at each change of limit, lowered to what the rates allow."""
    squares = [limit.speed_m_s**2 for limit in limits]
    at_change = [
        squares[0] * flies_in,
        *(min(pair) for pair in pairwise(squares)),
        squares[-1] * flies_out,
    ]
    if up := train.acceleration_m_s2:
        for n, limit in enumerate(limits):
            at_change[n + 1] = min(at_change[n + 1], at_change[n] + 2 * up * limit.length_m)
    if down := train.braking_m_s2:
        for n, limit in reversed(list(enumerate(limits))):
            at_change[n] = min(at_change[n], at_change[n + 1] + 2 * down * limit.length_m)
    return at_change


def _phases_under(
    limit: Limit, entry: float, exit: float, up: float | None, down: float | None
) -> list[tuple[float, float, float, float]]:
    """Return start, end, squared speed and rate of speeding up, holding on and braking."""
    # Metres for each unit of squared speed; none where a train without that rate changes at once.
    gaining_m, losing_m = (0.5 / rate if rate else 0.0 for rate in (up, down))
    reachable = (limit.length_m + gaining_m * entry + losing_m * exit) / (gaining_m + losing_m)
    peak = min(limit.speed_m_s**2, reachable)
    top_m = min(limit.from_m + gaining_m * max(peak - entry, 0.0), limit.to_m)
    brake_m = max(limit.to_m - losing_m * max(peak - exit, 0.0), top_m)
    phases = [
        (limit.from_m, top_m, entry, up or 0.0),
        (top_m, brake_m, peak, 0.0),
        (brake_m, limit.to_m, peak, -(down or 0.0)),
    ]
    return [phase for phase in phases if phase[1] > phase[0]] or phases[1:2]
