"""Where hauls share track, and where they merge, cross or run against each other."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise, product
from typing import Literal

from msgspec import Struct

from junctura.interlocking.conflicts import conflict_matrix
from junctura.interlocking.stretches import Stretch
from junctura.layout.model import Layout
from junctura.layout.runs import exact
from junctura.motion.hauls import Haul, Piece

MeetingKind = Literal["merging", "crossing", "opposing", "terminal"]


class Shared(Struct, frozen=True):
    """Track that haul `other` runs the same way. Its chainage there is `shift_m` more."""

    other: int
    from_m: float
    to_m: float
    shift_m: float


class Meeting(Struct, frozen=True):
    """A node or a track where a train may find one of haul `other` in its way."""

    kind: MeetingKind
    place: str
    other: int
    from_m: float
    to_m: float


class Neighbours(Struct, frozen=True):
    """All that other hauls, or other parts of the same one, mean for a haul."""

    shared: tuple[Shared, ...]
    meetings: tuple[Meeting, ...]


def find_neighbours(layout: Layout, hauls: Sequence[Haul]) -> list[Neighbours]:
    """Look into each pair of hauls that the conflict table lists."""
    table = conflict_matrix(layout, map(_held, hauls)).kinds.tocoo()
    partners = defaultdict(set, {n: {n} for n in range(len(hauls))})
    for a, b in zip(table.row.tolist(), table.col.tolist(), strict=True):
        partners[a].add(b)
        partners[b].add(a)
    found = []
    for own, haul in enumerate(hauls):
        others = [(n, hauls[n]) for n in sorted(partners[own])]
        shared = [each for n, other in others if n != own for each in _shared(haul, other, n)]
        meetings = [
            meeting
            for n, other in others
            for find in (_at_nodes, _head_on, _at_terminal)
            for meeting in find(haul, other, n)
        ]
        meetings.sort(key=lambda meeting: meeting.from_m)
        found.append(Neighbours(tuple(shared), tuple(meetings)))
    return found


def _held(haul: Haul) -> list[Stretch]:
    """Return a haul's stretches, with the track under the train at its start."""
    first, *rest = haul.move.stretches
    from_m = haul.pieces[0].from_m - haul.pieces[0].origin_m
    return [Stretch(first.lane, from_m, first.to_m, first.entered, first.turn), *rest]


def _shared(haul: Haul, other: Haul, number: int) -> Iterator[Shared]:
    found: list[Shared] = []
    for own, theirs in product(haul.pieces, other.pieces):
        shift_m = exact(theirs.origin_m - own.origin_m)
        from_m = max(own.from_m, theirs.from_m - shift_m, 0.0, -shift_m)
        to_m = min(own.to_m, theirs.to_m - shift_m)
        if own.lane is theirs.lane and exact(to_m - from_m) > 0:
            if found and exact(found[-1].to_m - from_m) == 0 and found[-1].shift_m == shift_m:
                from_m = found.pop().from_m
            found.append(Shared(number, exact(from_m), exact(to_m), shift_m))
    yield from found


def _at_nodes(haul: Haul, other: Haul, number: int) -> Iterator[Meeting]:
    for (before, after), (their_before, their_after) in product(
        pairwise(haul.pieces), pairwise(other.pieces)
    ):
        node = before.lane.end[0]
        if node == their_before.lane.end[0] and before.lane is not their_before.lane:
            kind: MeetingKind = "merging" if after.lane is their_after.lane else "crossing"
            if after.lane.run == their_before.lane.run or before.lane.run == their_after.lane.run:
                kind = "opposing"
            yield Meeting(kind, node, number, before.to_m, before.to_m)


def _head_on(haul: Haul, other: Haul, number: int) -> Iterator[Meeting]:
    for own, theirs in product(haul.pieces, other.pieces):
        if own.lane.opposite == theirs.lane.index:
            mirror_m = own.origin_m + own.lane.length_m + theirs.origin_m
            from_m = max(own.from_m, mirror_m - theirs.to_m)
            to_m = min(own.to_m, mirror_m - theirs.from_m)
            if exact(to_m - from_m) > 0:
                yield Meeting("opposing", _name(own), number, exact(from_m), exact(to_m))


def _at_terminal(haul: Haul, other: Haul, number: int) -> Iterator[Meeting]:
    """Yield either end of a haul, if a train stands there between it and the other."""
    train_m, length_m = haul.train.length_m, haul.length_m
    if _leads_to(other, haul):
        yield Meeting("terminal", next(haul.covers(0.0, 0.0)).track, number, -train_m, 0.0)
    if _leads_to(haul, other):
        place = next(other.covers(0.0, 0.0)).track
        yield Meeting("terminal", place, number, max(length_m - train_m, 0.0), length_m)


def _leads_to(haul: Haul, onward: Haul) -> bool:
    """Tell whether a train at the end of one haul stands where the other starts.

    No train stands at a boundary: it runs out there, or comes in from beyond.
    """
    last, first = haul.pieces[-1], onward.pieces[0]
    if haul.runs_out or first.from_m == 0:
        return False
    head_m, their_head_m = last.to_m - last.origin_m, -first.origin_m
    if first.lane.index == last.lane.opposite:
        their_head_m = last.lane.length_m - their_head_m + onward.train.length_m
    return first.lane.run == last.lane.run and abs(head_m - their_head_m) < haul.train.length_m


def _name(piece: Piece) -> str:
    """Name a run as both of its directions would."""
    return min(span.track for span in piece.lane.spans)
