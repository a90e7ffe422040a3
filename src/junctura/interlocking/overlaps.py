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
    signals = layout.description.signals
    stated = {name: signal.overlap_m for name, signal in signals.items() if signal.overlap_m}
    beyond: dict[str, Overlap] = {}
    for route in routes if stated else ():
        if (name := route.exit.id) in stated and name not in beyond and not route.is_shunting:
            beyond[name] = _overlap(layout, route.ranges[-1].segment, route.exit, stated[name])
    if not beyond:
        return [NO_OVERLAP] * len(routes), []
    message = "An overlap goes straight at a facing switch, and yields to its own onward routes"
    overlaps = [NO_OVERLAP if r.is_shunting else beyond.get(r.exit.id, NO_OVERLAP) for r in routes]
    return overlaps, [Assumption("overlap", message)]


def _overlap(
    layout: Layout, segment: DirectedSegment, signal: SignalPoint, length_m: float
) -> Overlap:
    ranges: list[SegmentRange] = []
    onward: set[str] = set()
    entered: set[int] = set()
    from_m, signals_from_m, to_m = (
        signal.border_m,
        signal.at_m,
        round_distance(signal.at_m + length_m),
    )
    while True:
        onward.update(post.id for post in segment.signals if signals_from_m <= post.at_m <= to_m)
        turns = (
            turn
            for turn in segment.turns
            if to_m > segment.length_m and turn.segment not in entered
        )
        turn = min(turns, key=lambda each: bool(layout.segments[each.segment].barred), default=None)
        ranges.append(
            SegmentRange(segment, from_m, min(to_m, segment.length_m), bool(ranges), turn)
        )
        if not turn:
            break
        entered.add(turn.segment)
        to_m = round_distance(to_m - segment.length_m)
        segment, from_m, signals_from_m = layout.segments[turn.segment], 0.0, 0.0
    passed = (part.turn for part in ranges if part.turn)
    switches = tuple((turn.node, turn.position) for turn in passed if turn.position)
    return Overlap(tuple(sections_of(ranges)), switches, frozenset(onward))
