"""Reservations: which blocks a train is granted together, and where it gives up each of them.

This is the exclusion rule for flows, before any time is put on it.
"""

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from itertools import groupby, pairwise

from msgspec import Struct

from junctura.interlocking.overlaps import overlap_ranges
from junctura.interlocking.paths import Path, Stop
from junctura.layout.directed import DirectedSegment
from junctura.layout.segments import SignalPoint, round_distance
from junctura.motion.blocks import BlockPlan


class BlockSpan(Struct, gc=False):
    """The part of a path in one block, between two chainages. `part` is the index of its range."""

    block: int
    area: int
    from_m: float
    to_m: float
    part: int
    segment: DirectedSegment
    signal: SignalPoint | None
    """The signal that works from its start."""
    head_m: float
    """Where the head starts after the last reversal, or at the start of the path."""
    has_switch: bool = False
    """A switch in it has to be set."""
    reservation: int = 0

    @property
    def is_under_train(self) -> bool:
        return self.from_m < self.head_m


class Reservation(Struct, gc=False):
    """Blocks that are granted at once, to a train that would otherwise stand at `wait_m`."""

    wait_m: float
    area: int
    """The area whose equipment works it."""
    signal: str | None = None
    """None where there is no signal; empty for one that is assumed."""
    switches: bool = False
    overlap: Sequence[int] = ()


class Occupation(Struct, gc=False):
    """An entry of the incidence matrix: a block, held until the head is at `clear_m`."""

    block: int
    reservation: int
    clear_m: float
    covers: list[BlockSpan]
    """Empty for an overlap, which is held until the train passes its exit signal."""


class ReservedPath(Struct, frozen=True):
    """A path as its driver sees it. `path` includes the stops to throw switches by hand."""

    path: Path
    covers: Sequence[BlockSpan]
    reservations: Sequence[Reservation]
    occupations: Sequence[Occupation]


def reserve(path: Path, plan: BlockPlan) -> ReservedPath:
    covers = list(_covers(path, plan))
    visits = [list(each) for _, each in groupby(range(len(covers)), lambda n: covers[n].area)]
    starts = _starts(path, covers, visits, plan)
    stops = list(_hand_throwing(covers, visits, starts, plan))
    path = path.with_stops(*stops) if stops else path
    reservations = [starts[n] for n in sorted(starts)]
    number = -1
    for n, cover in enumerate(covers):
        cover.reservation = number = number + (n in starts)
    for before, reservation in pairwise(reservations):
        reservation.wait_m = max(reservation.wait_m, before.wait_m)
    occupations = _occupations(path, covers, visits, reservations, plan)
    occupations += _overlaps(path, covers, sorted(starts), reservations, plan)
    return ReservedPath(path, covers, reservations, occupations)


def _covers(path: Path, plan: BlockPlan) -> Iterator[BlockSpan]:
    head_m, to_m = path.head_m, 0.0
    for number, (shift_m, part) in enumerate(path.measured()):
        divided, from_m = plan.of(part.segment), to_m
        if number and not part.entered:
            head_m = round_distance(from_m + path.train_m)
        signals = {signal.border_m: signal for signal in reversed(divided.signals)}
        pieces, borders = part.parts(divided.borders), divided.borders
        for n in pieces:
            is_first, is_last = n == pieces.start, n == pieces.stop - 1
            low_m = (None if part.entered else part.from_m) if is_first else borders[n - 1]
            to_m = round_distance((part.to_m if is_last else borders[n]) + shift_m)
            turn = part.turn if is_last and to_m >= head_m else None
            yield BlockSpan(
                divided.blocks[n], divided.areas[n], from_m, to_m, number, part.segment,
                None if low_m is None else signals.get(low_m), head_m,
                bool(turn and turn.position and not turn.sprung),
            )  # fmt: skip
            from_m = to_m


def _at_signal(cover: BlockSpan, signal: SignalPoint, area: int) -> Reservation:
    before_m = max(signal.border_m - signal.at_m, 0.0)
    return Reservation(round_distance(cover.from_m - before_m), area, signal.id)


def _starts(
    path: Path, covers: Sequence[BlockSpan], visits: Sequence[Sequence[int]], plan: BlockPlan
) -> dict[int, Reservation]:
    """Return the reservations by their first cover: at signals, and at edges that none guards."""
    starts: dict[int, Reservation] = {}
    by_signal = after_signals = False
    for visit in visits:
        first = covers[visit[0]]
        area, sees = first.area, plan.equipment[first.area].signals
        own = [n for n in visit if covers[n].signal] if sees else []
        if plan.areas.areas[area].kind == "junction":
            guard = _guard(covers, visit[0]) if sees else []
            # Where all signals are known, the route from the last one runs on over the junction.
            runs_on = sees and plan.signals_complete and after_signals
            own, opens = guard + own, not (guard or runs_on)
            by_signal, edge = (
                bool(own) or runs_on,
                "" if sees and not plan.signals_complete else None,
            )
        else:
            opens, edge = not (by_signal and sees), None
        if opens or not visit[0]:
            starts[visit[0]] = Reservation(first.from_m, area, edge)
        for n in own:
            if signal := covers[n].signal:
                starts[n] = _at_signal(covers[n], signal, area)
        if plan.areas.areas[area].kind == "junction":
            _work_junction(path, covers, visit, starts, plan)
        after_signals = sees
    return _from_stands(path, covers, starts)


def _guard(covers: Sequence[BlockSpan], first: int) -> list[int]:
    """Return the cover of the last signal before a junction's first switch, if it is a main one."""
    n, part = first, covers[first].part
    while n + 1 < len(covers) and covers[n + 1].part == part:
        n += 1
    while n >= 0 and covers[n].part == part:
        if signal := covers[n].signal:
            return [n] * (signal.kind == "main")
        n -= 1
    return []


def _work_junction(
    path: Path,
    covers: Sequence[BlockSpan],
    visit: Sequence[int],
    starts: dict[int, Reservation],
    plan: BlockPlan,
) -> None:
    """Assign the route into a junction to that junction, split where a train stops inside."""
    area = covers[visit[0]].area
    entry = starts[next(n for n in range(visit[0], -1, -1) if n in starts)]
    if plan.areas.areas[entry.area].kind == "line":
        entry.area = area
    if not (plan.signals_complete and plan.equipment[area].signals):
        for stop in path.stops:
            beyond = next((n for n in visit[1:] if covers[n].from_m >= stop.at_m), None)
            if beyond and stop.at_m > covers[visit[0]].from_m:
                starts.setdefault(beyond, Reservation(stop.at_m, area))


def _from_stands(
    path: Path, covers: Sequence[BlockSpan], starts: dict[int, Reservation]
) -> dict[int, Reservation]:
    """A train that starts or reverses holds what it stands on, and then asks for the rest."""
    if not (path.head_m or path.reverses):
        return starts
    passed: Reservation | None = None
    for n, cover in enumerate(covers):
        if cover.is_under_train:
            passed = starts.pop(n, passed) or Reservation(0.0, cover.area)
        elif passed:
            starts.setdefault(n, Reservation(cover.head_m, passed.area))
            passed = None
        if n in starts:
            starts[n].wait_m = max(starts[n].wait_m, cover.head_m)
    return {0: Reservation(path.head_m, covers[0].area)} | starts if covers else starts


def _hand_throwing(
    covers: Sequence[BlockSpan],
    visits: Sequence[Sequence[int]],
    starts: dict[int, Reservation],
    plan: BlockPlan,
) -> Iterator[Stop]:
    """Mark the reservations that set switches, and yield a stop wherever the crew throws them."""
    for visit in visits:
        area, kind = covers[visit[0]].area, plan.equipment[covers[visit[0]].area]
        thrown_after_m = None
        for n in (n for n in visit if covers[n].has_switch):
            first = next(k for k in range(n, -1, -1) if k in starts)
            route = starts[first]
            if kind.hand_thrown and thrown_after_m == covers[n].head_m:
                continue  # Once for each junction, and again after reversing in it.
            is_first, route.switches = not route.switches, True
            if kind.hand_thrown:
                thrown_after_m = covers[n].head_m
                at_m = route.wait_m if is_first else max(covers[visit[0]].from_m, route.wait_m)
                yield Stop(at_m, kind.throwing_s, plan.areas.areas[area].id, "switches")
                # The line beyond is asked for only when the train is ready to move off.
                beyond = visit[-1] + 1
                in_route = not any(k in starts for k in range(n + 1, beyond + 1))
                if in_route and beyond < len(covers) and covers[beyond].head_m <= at_m:
                    starts[beyond] = Reservation(at_m, covers[beyond].area, route.signal or None)


def _occupations(
    path: Path,
    covers: Sequence[BlockSpan],
    visits: Sequence[Sequence[int]],
    reservations: Sequence[Reservation],
    plan: BlockPlan,
) -> list[Occupation]:
    """Return how far the train holds each block. One that it needs again before that, it keeps."""
    occupations: list[Occupation] = []
    latest: dict[int, Occupation] = {}
    for cover, clear_m in zip(covers, _clear_points(path, covers, visits, plan), strict=True):
        held = latest.get(cover.block)
        if held and (cover.is_under_train or reservations[cover.reservation].wait_m < held.clear_m):
            held.clear_m = max(held.clear_m, clear_m)
            held.covers.append(cover)
        else:
            latest[cover.block] = Occupation(cover.block, cover.reservation, clear_m, [cover])
            occupations.append(latest[cover.block])
    return occupations


def _clear_points(
    path: Path, covers: Sequence[BlockSpan], visits: Sequence[Sequence[int]], plan: BlockPlan
) -> Iterator[float]:
    """Yield where the head is when each cover is released: by the tail, or with its whole route."""
    ends_m = [cover.to_m for cover in covers]
    for n in reversed(range(len(covers) - 1)):
        if covers[n].block == covers[n + 1].block:
            ends_m[n] = ends_m[n + 1]
    stops_m = [stop.at_m for stop in path.stops] + [path.length_m] * path.ends_standing
    for visit in visits:
        area = covers[visit[0]].area
        kind, is_line = plan.equipment[area], plan.areas.areas[area].kind == "line"
        for _, group in groupby(visit, lambda n: (covers[n].reservation, covers[n].head_m)):
            together = list(group)
            route_m = round_distance(ends_m[together[-1]] + path.train_m)
            for n in together:
                own_m = round_distance(ends_m[n] + path.train_m)
                if kind.sectional_release or (is_line and kind.signals):
                    yield own_m
                else:
                    # A train that has come to a stand gives up what it has left, in any equipment.
                    stands = bisect_left(stops_m, own_m)
                    yield min([route_m, *stops_m[stands : stands + 1]])


def _overlaps(
    path: Path,
    covers: Sequence[BlockSpan],
    firsts: Sequence[int],
    reservations: Sequence[Reservation],
    plan: BlockPlan,
) -> Iterator[Occupation]:
    """Yield the overlap of each reservation that ends at a signal."""
    for number, (reservation, after) in enumerate(
        zip(reservations, [*firsts[1:], None], strict=False)
    ):
        is_route = not covers[firsts[number]].is_under_train
        if not (is_route and plan.equipment[reservation.area].signals):
            continue
        if after is None:
            last = path.ranges[-1]
            segment, signals, exit_m = last.segment, plan.of(last.segment).signals, path.length_m
            ahead = bisect_left(signals, last.to_m, key=lambda signal: signal.border_m)
            signal = signals[ahead] if ahead < len(signals) else None
        else:
            segment, signal = covers[after].segment, covers[after].signal
            exit_m = reservations[number + 1].wait_m
            if covers[after].head_m != covers[firsts[number]].head_m:
                continue  # The train reverses before it gets to that signal.
        if signal and signal.overlap_m:
            own = {cover.block for cover in covers[firsts[number] : after]}
            blocks = (
                plan.of(part.segment).blocks[n]
                for part in overlap_ranges(plan.layout, segment, signal)
                for n in part.parts(plan.of(part.segment).borders)
            )
            reservation.overlap = [block for block in dict.fromkeys(blocks) if block not in own]
            yield from (Occupation(block, number, exit_m, []) for block in reservation.overlap)
