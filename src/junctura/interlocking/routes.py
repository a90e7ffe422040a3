"""Routes: every path from a signal or an end to the next that faces the same direction."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import pairwise

from msgspec import structs

from junctura.common.errors import Assumption
from junctura.common.naming import unique
from junctura.common.options import whole_number
from junctura.interlocking.paths import Path
from junctura.interlocking.ranges import SegmentRange, ranges_along
from junctura.interlocking.rings import ring_signals
from junctura.interlocking.search import PathSearch, TurnChain, first_turns_to, search_paths
from junctura.layout.directed import DirectedSegment, Turn
from junctura.layout.model import Layout
from junctura.layout.schema.track import SignalKind
from junctura.layout.segments import SignalPoint, round_distance

TRAIN_ROUTE_BOUNDS: tuple[SignalKind, ...] = ("main",)
SHUNTING_BOUNDS: tuple[SignalKind, ...] = ("main", "shunt")
ALTERNATIVES = 16
"""How many paths are kept between one entry and one exit, by default."""
MAX_ALTERNATIVES = 1_000
"""The most alternatives that may be asked for. The number of conflicts grows with its square."""
MAX_LOOPED_PATHS = 20_000
"""How many paths are followed from one entry where they can come back on themselves."""
MAX_CAPPED_TURNS = 500_000
"""By default, only the shortest routes are kept once the capped ones pass so many switches."""

_FEWEST = Assumption(
    "alternatives-cut",
    "Alternatives were cut: so few signals divide this layout that only the shortest path from "
    "each entry to each exit is kept, and from a track end only the nearest other end counts as "
    "an exit. For every route, read a part of the layout or state the number of alternatives",
)


class RoutePath(Path, frozen=True, kw_only=True):
    """The path of a route. Its entry and exit are signals, or ends taken as signals."""

    id: str
    entry: SignalPoint
    exit: SignalPoint

    @property
    def is_shunting(self) -> bool:
        return "shunt" in (self.entry.kind, self.exit.kind)

    @property
    def switches(self) -> dict[str, str]:
        turns = (part.turn for part in self.ranges if part.turn)
        return {turn.node: turn.position for turn in turns if turn.position}

    @property
    def held(self) -> list[SegmentRange]:
        """The track that the route reserves: from its entry's detector to its exit's."""
        held = list(self.ranges)
        if not held[1:] and self.exit.border_m <= self.entry.border_m:
            return held  # Both signals work from one detector, so the route lies across it.
        if self.entry.border_m != self.entry.at_m:
            held[0] = structs.replace(held[0], from_m=self.entry.border_m)
        if self.exit.border_m != self.exit.at_m:
            held[-1] = structs.replace(held[-1], to_m=self.exit.border_m)
        return held


def derive_routes(
    layout: Layout, alternatives: int | None = None, *, shunting: bool = False
) -> tuple[list[RoutePath], list[Assumption]]:
    """Return the routes by entry, exit and length.

    With `shunting`, those that start or end at a shunt signal are added to the train routes.
    """
    if alternatives is not None:
        alternatives = whole_number("alternatives", alternatives, 1, MAX_ALTERNATIVES)
    on_rings = ring_signals(layout)
    found, assumptions = _between(layout.segments, TRAIN_ROUTE_BOUNDS, on_rings, alternatives)
    if on_rings:
        message = (
            "No route can lead round a ring or balloon loop that has no signal, so one is assumed "
            "at the far end of its tracks, named for the node and port ahead"
        )
        names = tuple(sorted(signal.id for signal in on_rings.values()))
        assumptions.append(Assumption("assumed-signals", message, names))
    if shunting:
        more, assumed = _between(layout.segments, SHUNTING_BOUNDS, on_rings, alternatives)
        found += [each for each in more if "shunt" in (each[0].kind, each[1].kind)]
        assumptions += [each for each in assumed if each not in assumptions]
    found.sort(key=lambda each: (each[0].id, each[1].id))
    ids = unique(f"{entry.id}-{exit.id}" for entry, exit, _ in found)
    return [
        RoutePath(ranges, id=name, entry=entry, exit=exit)
        for name, (entry, exit, ranges) in zip(ids, found, strict=True)
    ], assumptions


def _between(
    segments: Sequence[DirectedSegment],
    bounds: Collection[SignalKind],
    on_rings: Mapping[int, SignalPoint],
    alternatives: int | None,
) -> tuple[list["_Found"], list[Assumption]]:
    stops = [route_ends(segment, bounds, on_rings) for segment in segments]
    finder, found = _Finder(segments, stops, alternatives or ALTERNATIVES), list[_Found]()
    for segment in segments:
        found += finder.routes_from(segment)
        if alternatives is None and finder.capped_turns > MAX_CAPPED_TURNS:
            return [each for start in segments for each in finder.fewest_from(start)], [_FEWEST]
    message = (
        f"Alternatives were cut: only the shortest {finder.alternatives} paths are kept, and the "
        f"shortest over each switch position that these leave unused, for"
    )
    capped = tuple(sorted(finder.capped))
    return found, [Assumption("alternatives-cut", message, capped)] if capped else []


def route_ends(
    segment: DirectedSegment, bounds: Collection[SignalKind], on_rings: Mapping[int, SignalPoint]
) -> list[SignalPoint]:
    """Return the signals of a segment, real or assumed, and any track end, at which routes end."""
    ends = [signal for signal in segment.signals if signal.kind in bounds]
    if segment.index in on_rings:
        return sorted([*ends, on_rings[segment.index]], key=lambda signal: signal.at_m)
    return ends if segment.turns else [*ends, end_signal(segment.end[0], segment.length_m)]


def end_signal(node: str, at_m: float) -> SignalPoint:
    """Return a boundary or buffer as the main signal that it acts as."""
    return SignalPoint(at_m, node, "main", at_m)


_Found = tuple[SignalPoint, SignalPoint, tuple[SegmentRange, ...]]


@dataclass
class _Finder:
    segments: Sequence[DirectedSegment]
    stops: Sequence[Sequence[SignalPoint]]
    alternatives: int
    capped: set[str] = field(default_factory=set)
    capped_turns: int = 0

    def routes_from(self, segment: DirectedSegment) -> Iterator[_Found]:
        yield from self._within(segment)
        if not (entry := self._last_entry(segment)):
            return
        search = self._search(segment)
        for last, exit, paths in self._exits(search):
            kept = [path.turns() for path in paths[: self.alternatives]]
            if len(paths) > self.alternatives:
                self.capped.add(f"{entry.id}-{exit.id}")
                kept += self._over_unused_positions(segment, last, search, kept)
                self.capped_turns += sum(map(len, kept))
            yield from self._routes(segment, entry, exit, kept)
        if search.crowded and search.looped:
            self.capped.add(f"{entry.id}-(paths that loop back)")

    def fewest_from(self, segment: DirectedSegment) -> Iterator[_Found]:
        """Yield the shortest path to each exit; from a track end, to just one other end."""
        yield from self._within(segment)
        if not (entry := self._last_entry(segment)):
            return
        ends = 0
        for last, exit, paths in self._exits(search_paths(self.segments, segment, self._passes, 1)):
            end_to_end = (
                not self.stops[segment.index] and not last.turns and exit not in last.signals
            )
            ends += end_to_end
            if ends == 1 or not end_to_end:
                yield from self._routes(segment, entry, exit, [paths[0].turns()])

    def _entries_and_exits(self, segment: DirectedSegment) -> Sequence[SignalPoint]:
        stops = self.stops[segment.index]
        return (
            stops
            if self.segments[segment.opposite].turns
            else [end_signal(segment.start[0], 0.0), *stops]
        )

    def _within(self, segment: DirectedSegment) -> Iterator[_Found]:
        for entry, exit in pairwise(self._entries_and_exits(segment)):
            if entry.at_m < exit.at_m and not segment.barred_between(entry.at_m, exit.at_m):
                yield entry, exit, (SegmentRange(segment, entry.at_m, exit.at_m),)

    def _last_entry(self, segment: DirectedSegment) -> SignalPoint | None:
        """Return the entry of the routes that lead beyond a segment, if any do."""
        signals = self._entries_and_exits(segment)
        leads_on = (
            signals
            and segment.turns
            and not segment.barred_between(signals[-1].at_m, segment.length_m)
        )
        return signals[-1] if leads_on else None

    def _passes(self, segment: DirectedSegment) -> bool:
        return not (self.stops[segment.index] or segment.barred)

    def _exits(
        self, search: PathSearch
    ) -> Iterator[tuple[DirectedSegment, SignalPoint, Sequence[TurnChain]]]:
        for index, paths in search.paths.items():
            stops, last = self.stops[index], self.segments[index]
            if stops and not last.barred_between(0.0, stops[0].at_m):
                yield last, stops[0], paths

    def _routes(
        self,
        segment: DirectedSegment,
        entry: SignalPoint,
        exit: SignalPoint,
        paths: Sequence[Sequence[Turn]],
    ) -> Iterator[_Found]:
        for turns in paths:
            if len(turns) > 1 or entry.at_m < segment.length_m or exit.at_m > 0:
                yield (
                    entry,
                    exit,
                    ranges_along(self.segments, segment, entry.at_m, turns, exit.at_m),
                )

    def _search(self, segment: DirectedSegment) -> PathSearch:
        # One path more than is kept shows whether any were cut.
        search = search_paths(self.segments, segment, self._passes, self.alternatives + 1)
        # Where paths loop, the shortest into a segment may all be barred from going on, by a switch
        # that they have passed, while a longer one is not. So follow as many as can be afforded.
        limit = MAX_LOOPED_PATHS // max(len(search.paths), 1)
        if search.crowded and search.looped and limit > self.alternatives + 1:
            return search_paths(self.segments, segment, self._passes, limit)
        return search

    def _over_unused_positions(
        self,
        first: DirectedSegment,
        last: DirectedSegment,
        search: PathSearch,
        kept: Sequence[Sequence[Turn]],
    ) -> list[list[Turn]]:
        used = {(turn.node, turn.position) for turns in kept for turn in turns}
        passed = [index for index in search.paths if self._passes(self.segments[index])]
        onward = first_turns_to(self.segments, last, passed)
        shortest: dict[tuple[str, str | None], tuple[_Order, list[Turn]]] = {}
        for index in (None, *onward):
            for turn in (first if index is None else self.segments[index]).turns:
                setting = (turn.node, turn.position)
                leads_on = turn.segment in onward or turn.segment == last.index
                if turn.position and leads_on and setting not in used:
                    turns = [*([] if index is None else search.paths[index][0].turns()), turn]
                    while turns[-1].segment != last.index:
                        turns.append(onward[turns[-1].segment])
                    order = self._order(first, turns)
                    if _can_be_set(turns) and order <= shortest.get(setting, (order,))[0]:
                        shortest[setting] = (order, turns)
        return [turns for _, turns in sorted(dict(shortest.values()).items())]

    def _order(self, first: DirectedSegment, turns: Sequence[Turn]) -> "_Order":
        segments = [first, *(self.segments[turn.segment] for turn in turns[:-1])]
        ranks = bytes(
            segment.turns.index(turn) for segment, turn in zip(segments, turns, strict=True)
        )
        return round_distance(sum([segment.length_m for segment in segments])), ranks


_Order = tuple[float, bytes]
"""Sorts paths by length, then by going straight first."""


def _can_be_set(turns: Sequence[Turn]) -> bool:
    switches = [turn.node for turn in turns if turn.position]
    return len(switches) == len(set(switches))
