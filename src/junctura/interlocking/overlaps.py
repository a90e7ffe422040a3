"""Overlaps: the track that a route keeps clear beyond its exit signal, in case a train overruns."""

from collections.abc import Sequence

from msgspec import Struct

from junctura.common.errors import Assumption
from junctura.interlocking.ranges import SegmentRange, sections_of
from junctura.interlocking.routes import RoutePath
from junctura.layout.directed import DirectedSegment
from junctura.layout.model import Layout
from junctura.layout.segments import SignalPoint, round_distance


class Overlap(Struct, frozen=True):
    """What an overlap holds, and the signals on it from which the same train can go on."""

    sections: tuple[int, ...] = ()
    switches: tuple[tuple[str, str], ...] = ()
    onward: frozenset[str] = frozenset()


NO_OVERLAP = Overlap()


def find_overlaps(
    layout: Layout, routes: Sequence[RoutePath]
) -> tuple[list[Overlap], list[Assumption]]:
    """Return the overlap of each route. A shunting route has none."""
    beyond: dict[str, Overlap] = {}
    for route in routes:
        if route.exit.overlap_m and route.exit.id not in beyond and not route.is_shunting:
            beyond[route.exit.id] = _overlap(layout, route.ranges[-1].segment, route.exit)
    if not beyond:
        return [NO_OVERLAP] * len(routes), []
    message = "An overlap goes straight at a facing switch, and yields to its own onward routes"
    overlaps = [NO_OVERLAP if r.is_shunting else beyond.get(r.exit.id, NO_OVERLAP) for r in routes]
    return overlaps, [Assumption("overlap", message)]


def overlap_ranges(
    layout: Layout, segment: DirectedSegment, signal: SignalPoint
) -> list[SegmentRange]:
    """Return the track of a signal's overlap, from the border that the signal works from."""
    ranges: list[SegmentRange] = []
    entered: set[int] = set()
    from_m, to_m = signal.border_m, round_distance(signal.at_m + signal.overlap_m)
    while True:
        turns = (t for t in segment.turns if to_m > segment.length_m and t.segment not in entered)
        turn = min(turns, key=lambda each: bool(layout.segments[each.segment].barred), default=None)
        ranges.append(
            SegmentRange(segment, from_m, min(to_m, segment.length_m), bool(ranges), turn)
        )
        if not turn:
            return ranges
        entered.add(turn.segment)
        to_m = round_distance(to_m - segment.length_m)
        segment, from_m = layout.segments[turn.segment], 0.0


def _overlap(layout: Layout, segment: DirectedSegment, signal: SignalPoint) -> Overlap:
    ranges = overlap_ranges(layout, segment, signal)
    onward = frozenset(
        each.id
        for part in ranges
        for each in part.segment.signals
        if (0.0 if part.entered else signal.at_m) <= each.at_m <= part.to_m
    )
    turns = (part.turn for part in ranges if part.turn)
    switches = tuple((turn.node, turn.position) for turn in turns if turn.position)
    return Overlap(tuple(sections_of(ranges)), switches, onward)
