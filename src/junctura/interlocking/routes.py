"""Routes: every way from a signal or an end to the next that faces the same direction."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import pairwise

from msgspec import Struct, structs

from junctura.interlocking.stretches import Stretch, stretches_along
from junctura.interlocking.ways import Search, Way, search_ways, ways_on
from junctura.layout.cuts import Post
from junctura.layout.elements import SignalKind
from junctura.layout.findings import Assumption, refusal
from junctura.layout.lanes import Lane, Turn
from junctura.layout.model import Layout
from junctura.layout.naming import unique
from junctura.layout.runs import exact

TRAIN_ROUTE_BOUNDS: tuple[SignalKind, ...] = ("main",)
SHUNTING_BOUNDS: tuple[SignalKind, ...] = ("main", "shunt")
ALTERNATIVES = 16
"""How many ways are kept between one entry and one exit, unless told."""
LOOPED_WAYS = 20_000
"""How many ways are followed from one entry where they can come back on themselves."""
MOST_CUT_TURNS = 500_000
"""Once the ways kept under the cap pass so many switches in all, fewer are kept, unless told."""

_FEWEST = Assumption(
    "alternatives-cut",
    "Alternatives were cut: so few signals divide this layout that only the shortest way from each "
    "entry to each exit is kept, and from a track end only the nearest other end counts as an "
    "exit. For every route, read a part of the layout or state the number of alternatives",
)


class RouteWay(Struct, frozen=True, gc=False):
    """A route on the lanes. Its entry and exit are signals, or ends taken as signals."""

    id: str
    entry: Post
    exit: Post
    stretches: tuple[Stretch, ...]

    @property
    def is_shunting(self) -> bool:
        return "shunt" in (self.entry.kind, self.exit.kind)

    @property
    def length_m(self) -> float:
        return exact(sum([stretch.to_m - stretch.from_m for stretch in self.stretches]))

    @property
    def switches(self) -> dict[str, str]:
        turns = (stretch.turn for stretch in self.stretches if stretch.turn)
        return {turn.node: turn.position for turn in turns if turn.position}

    @property
    def held(self) -> list[Stretch]:
        """The track that the route reserves: from its entry's detector to its exit's."""
        held = list(self.stretches)
        if self.entry.cut_m != self.entry.at_m:
            held[0] = structs.replace(held[0], from_m=self.entry.cut_m)
        if self.exit.cut_m != self.exit.at_m:
            held[-1] = structs.replace(held[-1], to_m=self.exit.cut_m)
        return held


def derive_routes(
    layout: Layout, alternatives: int | None = None, *, shunting: bool = False
) -> tuple[list[RouteWay], list[Assumption]]:
    """Return the routes by entry, exit and length.

    With `shunting`, those that start or end at a shunt signal are added to the train routes.
    """
    if alternatives is not None and alternatives < 1:
        raise refusal("bad-option", f"alternatives '{alternatives}' must be at least 1")
    found, assumptions = _between(layout.lanes, TRAIN_ROUTE_BOUNDS, alternatives)
    if shunting:
        more, assumed = _between(layout.lanes, SHUNTING_BOUNDS, alternatives)
        found += [each for each in more if "shunt" in (each[0].kind, each[1].kind)]
        assumptions += [each for each in assumed if each not in assumptions]
    found.sort(key=lambda each: (each[0].id, each[1].id))
    ids = unique(f"{entry.id}-{exit.id}" for entry, exit, _ in found)
    return [RouteWay(name, *each) for name, each in zip(ids, found, strict=True)], assumptions


def _between(
    lanes: Sequence[Lane], bounds: Collection[SignalKind], alternatives: int | None
) -> tuple[list["_Found"], list[Assumption]]:
    stops = [_stops(lane, bounds) for lane in lanes]
    finder, found = _Finder(lanes, stops, alternatives or ALTERNATIVES), list[_Found]()
    for lane in lanes:
        found += finder.routes_from(lane)
        if alternatives is None and finder.cut_turns > MOST_CUT_TURNS:
            return [each for start in lanes for each in finder.fewest_from(start)], [_FEWEST]
    message = (
        f"Alternatives were cut: only the shortest {finder.alternatives} ways are kept, and the "
        f"shortest over each switch position that these leave unused, for"
    )
    cut = tuple(sorted(finder.cut))
    return found, [Assumption("alternatives-cut", message, cut)] if cut else []


def _stops(lane: Lane, bounds: Collection[SignalKind]) -> list[Post]:
    """Return the places on a lane at which a route ends."""
    stops = [post for post in lane.signals if post.kind in bounds]
    return stops if lane.turns else [*stops, end_post(lane.end[0], lane.length_m)]


def end_post(node: str, at_m: float) -> Post:
    """Return a boundary or buffer as the main signal that it acts as."""
    return Post(at_m, node, "main", at_m)


_Found = tuple[Post, Post, tuple[Stretch, ...]]


@dataclass
class _Finder:
    lanes: Sequence[Lane]
    stops: Sequence[Sequence[Post]]
    alternatives: int
    cut: set[str] = field(default_factory=set)
    cut_turns: int = 0

    def routes_from(self, lane: Lane) -> Iterator[_Found]:
        yield from self._within(lane)
        if not (entry := self._last_entry(lane)):
            return
        search = self._search(lane)
        for last, exit, ways in self._exits(search):
            kept = [way.turns() for way in ways[: self.alternatives]]
            if len(ways) > self.alternatives:
                self.cut.add(f"{entry.id}-{exit.id}")
                kept += self._over_unused_positions(lane, last, search, kept)
                self.cut_turns += sum(map(len, kept))
            yield from self._laid(lane, entry, exit, kept)
        if search.crowded and search.looped:
            self.cut.add(f"{entry.id}-(ways that loop back)")

    def fewest_from(self, lane: Lane) -> Iterator[_Found]:
        """Yield the shortest way to each exit; from a track end, to just one other end."""
        yield from self._within(lane)
        if not (entry := self._last_entry(lane)):
            return
        ends = 0
        for last, exit, ways in self._exits(search_ways(self.lanes, lane, self._passes, 1)):
            end_to_end = entry not in lane.signals and exit not in last.signals
            ends += end_to_end
            if ends == 1 or not end_to_end:
                yield from self._laid(lane, entry, exit, [ways[0].turns()])

    def _posts(self, lane: Lane) -> Sequence[Post]:
        stops = self.stops[lane.index]
        return stops if self.lanes[lane.opposite].turns else [end_post(lane.start[0], 0.0), *stops]

    def _within(self, lane: Lane) -> Iterator[_Found]:
        for entry, exit in pairwise(self._posts(lane)):
            if entry.at_m < exit.at_m and not lane.barred_between(entry.at_m, exit.at_m):
                yield entry, exit, (Stretch(lane, entry.at_m, exit.at_m),)

    def _last_entry(self, lane: Lane) -> Post | None:
        """Return the entry of the routes that lead beyond a lane, if any do."""
        posts = self._posts(lane)
        leads_on = posts and lane.turns and not lane.barred_between(posts[-1].at_m, lane.length_m)
        return posts[-1] if leads_on else None

    def _passes(self, lane: Lane) -> bool:
        return not (self.stops[lane.index] or lane.barred)

    def _exits(self, search: Search) -> Iterator[tuple[Lane, Post, Sequence[Way]]]:
        for index, ways in search.ways.items():
            stops, last = self.stops[index], self.lanes[index]
            if stops and not last.barred_between(0.0, stops[0].at_m):
                yield last, stops[0], ways

    def _laid(
        self, lane: Lane, entry: Post, exit: Post, ways: Sequence[Sequence[Turn]]
    ) -> Iterator[_Found]:
        for turns in ways:
            if len(turns) > 1 or entry.at_m < lane.length_m or exit.at_m > 0:
                yield entry, exit, stretches_along(self.lanes, lane, entry.at_m, turns, exit.at_m)

    def _search(self, lane: Lane) -> Search:
        # One way more than is kept shows whether any were cut.
        search = search_ways(self.lanes, lane, self._passes, self.alternatives + 1)
        # Where ways loop, the shortest into a lane may all be barred from going on, by a switch
        # that they have passed, while a longer one is not. So follow as many as can be afforded.
        most = LOOPED_WAYS // max(len(search.ways), 1)
        if search.crowded and search.looped and most > self.alternatives + 1:
            return search_ways(self.lanes, lane, self._passes, most)
        return search

    def _over_unused_positions(
        self, first: Lane, last: Lane, search: Search, kept: Sequence[Sequence[Turn]]
    ) -> list[list[Turn]]:
        used = {(turn.node, turn.position) for turns in kept for turn in turns}
        passed = [index for index in search.ways if self._passes(self.lanes[index])]
        onward = ways_on(self.lanes, last, passed)
        shortest: dict[tuple[str, str | None], tuple[_Order, list[Turn]]] = {}
        for index in (None, *onward):
            for turn in (first if index is None else self.lanes[index]).turns:
                setting = (turn.node, turn.position)
                leads_on = turn.lane in onward or turn.lane == last.index
                if turn.position and leads_on and setting not in used:
                    turns = [*([] if index is None else search.ways[index][0].turns()), turn]
                    while turns[-1].lane != last.index:
                        turns.append(onward[turns[-1].lane])
                    order = self._order(first, turns)
                    if _can_be_set(turns) and order <= shortest.get(setting, (order,))[0]:
                        shortest[setting] = (order, turns)
        return [turns for _, turns in sorted(dict(shortest.values()).items())]

    def _order(self, first: Lane, turns: Sequence[Turn]) -> "_Order":
        lanes = [first, *(self.lanes[turn.lane] for turn in turns[:-1])]
        ranks = bytes(lane.turns.index(turn) for lane, turn in zip(lanes, turns, strict=True))
        return exact(sum([lane.length_m for lane in lanes])), ranks


_Order = tuple[float, bytes]
"""Sorts ways by length, then by going straight first."""


def _can_be_set(turns: Sequence[Turn]) -> bool:
    switches = [turn.node for turn in turns if turn.position]
    return len(switches) == len(set(switches))
