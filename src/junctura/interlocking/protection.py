"""The pairs of routes that overlaps and flank protection keep apart, and over what."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import product
from typing import Any

from junctura.interlocking.conflicts import incidence
from junctura.interlocking.flanks import Flanks, Positions
from junctura.interlocking.overlaps import Overlap
from junctura.interlocking.routes import RouteWay
from junctura.interlocking.stretches import Stretch, sections_of
from junctura.layout.model import Layout


class OverlapConflicts:
    """The overlap of one route holds a section that another route, or its overlap, holds too."""

    def __init__(
        self, layout: Layout, routes: Sequence[RouteWay], overlaps: Sequence[Overlap]
    ) -> None:
        self._names = layout.section_ids
        self._held = [
            {*sections_of(r.held), *o.sections} for r, o in zip(routes, overlaps, strict=True)
        ]
        beyond = incidence([overlap.sections for overlap in overlaps], len(self._names))
        own = incidence([sections_of(route.held) for route in routes], len(self._names))
        entries = {name: n for n, name in enumerate({route.entry.id: None for route in routes})}
        signals = [[entries[name] for name in o.onward if name in entries] for o in overlaps]
        starts = incidence([[entries[route.entry.id]] for route in routes], len(entries))
        onward = incidence(signals, len(entries)) @ starts.T
        pairs = ((beyond @ own.T) > onward) + ((beyond @ beyond.T) > onward + onward.T)
        self.pairs = (pairs + pairs.T).tocsr()

    def shared(self, a: int, b: int) -> tuple[str, ...]:
        return tuple(sorted([self._names[section] for section in self._held[a] & self._held[b]]))


_Claim = tuple[str, Positions]
"""A switch, which must lie in one of these positions."""


class FlankConflicts:
    """One route needs a switch for its flank in a position in which another cannot have it."""

    def __init__(self, layout: Layout, ways: Sequence[Sequence[Stretch]]) -> None:
        flanks = Flanks(layout)
        self._flank = [flanks.of(way).switches for way in ways]
        self._claims: list[set[_Claim]] = [
            {
                *flank.items(),
                *((s.turn.node, (s.turn.position,)) for s in way if s.turn and s.turn.position),
            }
            for flank, way in zip(self._flank, ways, strict=True)
        ]
        index = {claim: n for n, claim in enumerate({c for claims in self._claims for c in claims})}
        at_switch: defaultdict[str, list[_Claim]] = defaultdict(list)
        for claim in index:
            at_switch[claim[0]].append(claim)
        self._clashing: defaultdict[_Claim, list[_Claim]] = defaultdict(list)
        for claims in at_switch.values():
            for one, other in product(claims, claims):
                if set(one[1]).isdisjoint(other[1]):
                    self._clashing[one].append(other)
        made = incidence([[index[claim] for claim in each] for each in self._claims], len(index))
        barred = [[index[claim] for claim in self._barred_by(n)] for n in range(len(ways))]
        pairs: Any = incidence(barred, len(index)) @ made.T
        self.pairs = (pairs + pairs.T).tocsr()

    def _barred_by(self, way: int) -> list[_Claim]:
        return [other for claim in self._flank[way].items() for other in self._clashing[claim]]

    def shared(self, a: int, b: int) -> tuple[str, ...]:
        clashes = (
            self._claims[one].intersection(self._barred_by(other))
            for one, other in ((a, b), (b, a))
        )
        return tuple(sorted({switch for claims in clashes for switch, _ in claims}))
