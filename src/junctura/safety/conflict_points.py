"""Where hauls share track, and where they merge, cross or run against each other."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise, product
from typing import Literal

from msgspec import Struct

from junctura.interlocking.conflicts import conflict_matrix
from junctura.interlocking.incidence import Incidence
from junctura.interlocking.ranges import sections_of
from junctura.layout.model import Layout
from junctura.layout.segments import round_distance
from junctura.safety.gaps import SLACK_M
from junctura.safety.hauls import Haul, HaulRange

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
    """Where a haul shares track with others, and where it meets them or itself."""

    shared: tuple[Shared, ...]
    meetings: tuple[Meeting, ...]


def find_neighbours(layout: Layout, hauls: Sequence[Haul]) -> list[Neighbours]:
    """Return the shared track and the meeting points of each haul, from the conflict table."""
    held = [haul.move.ranges for haul in hauls]
    reserved = Incidence.of(list(map(sections_of, held)), (), layout.section_ids)
    table = conflict_matrix(layout, held, reserved).kinds.tocoo()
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


def _shared(haul: Haul, other: Haul, number: int) -> Iterator[Shared]:
    found: list[Shared] = []
    for own, theirs in product(haul.ranges, other.ranges):
        shift_m = round_distance(theirs.origin_m - own.origin_m)
        from_m = max(own.from_m, theirs.from_m - shift_m, 0.0, -shift_m)
        to_m = min(own.to_m, theirs.to_m - shift_m)
        if own.segment is theirs.segment and round_distance(to_m - from_m) > 0:
            if (
                found
                and round_distance(found[-1].to_m - from_m) == 0
                and found[-1].shift_m == shift_m
            ):
                from_m = found.pop().from_m
            found.append(Shared(number, round_distance(from_m), round_distance(to_m), shift_m))
    yield from found


def _at_nodes(haul: Haul, other: Haul, number: int) -> Iterator[Meeting]:
    for (before, after), (their_before, their_after) in product(
        pairwise(haul.ranges), pairwise(other.ranges)
    ):
        node = before.segment.end[0]
        if node == their_before.segment.end[0] and before.segment is not their_before.segment:
            kind: MeetingKind = "merging" if after.segment is their_after.segment else "crossing"
            if (
                after.segment.undirected == their_before.segment.undirected
                or before.segment.undirected == their_after.segment.undirected
            ):
                kind = "opposing"
            yield Meeting(kind, node, number, before.to_m, before.to_m)


def _head_on(haul: Haul, other: Haul, number: int) -> Iterator[Meeting]:
    for own, theirs in product(haul.ranges, other.ranges):
        if own.segment.opposite == theirs.segment.index:
            mirror_m = own.origin_m + own.segment.length_m + theirs.origin_m
            from_m = max(own.from_m, mirror_m - theirs.to_m)
            to_m = min(own.to_m, mirror_m - theirs.from_m)
            if round_distance(to_m - from_m) > 0:
                yield Meeting(
                    "opposing", _name(own), number, round_distance(from_m), round_distance(to_m)
                )


def _at_terminal(haul: Haul, other: Haul, number: int) -> Iterator[Meeting]:
    """Yield either end of a haul, if a train stands there between it and the other."""
    train_m, length_m = haul.train.length_m, haul.length_m
    if _leads_to(other, haul):
        yield Meeting("terminal", _start_track(haul), number, -train_m, 0.0)
    if _leads_to(haul, other):
        place = _start_track(other)
        yield Meeting("terminal", place, number, max(length_m - train_m, 0.0), length_m)


def _start_track(haul: Haul) -> str:
    """Return the track that a train stands on at the start: at a joint, the one behind it."""
    return haul.track_at(-SLACK_M)[0].track


def _leads_to(haul: Haul, onward: Haul) -> bool:
    """Tell whether a train at the end of one haul stands where the other starts.

    No train stands at a boundary: it runs out there, or comes in from beyond.
    """
    last, first = haul.ranges[-1], onward.ranges[0]
    if haul.runs_out or first.from_m == 0:
        return False
    head_m, their_head_m = last.to_m - last.origin_m, -first.origin_m
    if first.segment.index == last.segment.opposite:
        their_head_m = last.segment.length_m - their_head_m + onward.train.length_m
    return (
        first.segment.undirected == last.segment.undirected
        and abs(head_m - their_head_m) < haul.train.length_m
    )


def _name(part: HaulRange) -> str:
    """Return a name for a segment that is the same in both of its directions."""
    return min(span.track for span in part.segment.spans)
