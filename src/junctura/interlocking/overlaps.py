"""Overlaps: the track that a route keeps clear beyond its exit signal, in case a train overruns."""

from collections.abc import Sequence

from msgspec import Struct

from junctura.interlocking.routes import RouteWay
from junctura.interlocking.stretches import Stretch, sections_of
from junctura.layout.cuts import Post
from junctura.layout.findings import Assumption
from junctura.layout.lanes import Lane
from junctura.layout.model import Layout
from junctura.layout.runs import exact


class Overlap(Struct, frozen=True):
    """What an overlap holds, and the signals on it from which the same train can go on."""

    sections: tuple[int, ...] = ()
    switches: tuple[tuple[str, str], ...] = ()
    onward: frozenset[str] = frozenset()


NO_OVERLAP = Overlap()


def find_overlaps(
    layout: Layout, routes: Sequence[RouteWay]
) -> tuple[list[Overlap], list[Assumption]]:
    """Return the overlap of each route. A shunting route has none."""
    signals = layout.description.signals
    stated = {name: signal.overlap_m for name, signal in signals.items() if signal.overlap_m}
    beyond: dict[str, Overlap] = {}
    for route in routes if stated else ():
        if (name := route.exit.id) in stated and name not in beyond and not route.is_shunting:
            beyond[name] = _overlap(layout, route.stretches[-1].lane, route.exit, stated[name])
    if not beyond:
        return [NO_OVERLAP] * len(routes), []
    message = "An overlap goes straight at a facing switch, and yields to its own onward routes"
    overlaps = [NO_OVERLAP if r.is_shunting else beyond.get(r.exit.id, NO_OVERLAP) for r in routes]
    return overlaps, [Assumption("overlap", message)]


def _overlap(layout: Layout, lane: Lane, signal: Post, length_m: float) -> Overlap:
    stretches: list[Stretch] = []
    onward: set[str] = set()
    entered: set[int] = set()
    from_m, signals_from_m, to_m = signal.cut_m, signal.at_m, exact(signal.at_m + length_m)
    while True:
        onward.update(post.id for post in lane.signals if signals_from_m <= post.at_m <= to_m)
        turns = (turn for turn in lane.turns if to_m > lane.length_m and turn.lane not in entered)
        turn = min(turns, key=lambda each: bool(layout.lanes[each.lane].barred), default=None)
        stretches.append(Stretch(lane, from_m, min(to_m, lane.length_m), bool(stretches), turn))
        if not turn:
            break
        entered.add(turn.lane)
        to_m = exact(to_m - lane.length_m)
        lane, from_m, signals_from_m = layout.lanes[turn.lane], 0.0, 0.0
    passed = (stretch.turn for stretch in stretches if stretch.turn)
    switches = tuple((turn.node, turn.position) for turn in passed if turn.position)
    return Overlap(tuple(sections_of(stretches)), switches, frozenset(onward))
