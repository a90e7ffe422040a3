"""Conflicts between routes that come from overlaps and from flank protection."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import Any

from scipy import sparse

from junctura.interlocking.conflicts import Factors
from junctura.interlocking.flanks import Flanks, Positions
from junctura.interlocking.incidence import Incidence
from junctura.interlocking.overlaps import Overlap
from junctura.interlocking.pairs import SharedResources
from junctura.interlocking.ranges import SegmentRange
from junctura.interlocking.routes import RoutePath
from junctura.interlocking.sparse import incidence
from junctura.layout.model import Layout


class OverlapConflicts:
    """The overlap of one path holds a section that another path, or its overlap, holds too."""

    def __init__(self, reserved: Incidence, onward: Any = None) -> None:
        """`onward` is true for each route and those to which its overlap yields."""
        own, beyond = reserved.own, reserved.overlap
        onward = sparse.csr_array((own.shape[0],) * 2, dtype=bool) if onward is None else onward
        pairs = ((beyond @ own.T) > onward) + ((beyond @ beyond.T) > onward + onward.T)
        itself = sparse.eye_array(own.shape[0], dtype=bool, format="csr")
        self.factors: Factors = itself, (pairs + pairs.T).tocsr()
        self.stakes = SharedResources(reserved.reserved, reserved.reserved, reserved.sections)


def onward_routes(routes: Sequence[RoutePath], overlaps: Sequence[Overlap]) -> Any:
    """Return the matrix of each route against those that start within its overlap."""
    entries = {name: n for n, name in enumerate({route.entry.id: None for route in routes})}
    signals = [[entries[name] for name in o.onward if name in entries] for o in overlaps]
    starts = incidence([[entries[route.entry.id]] for route in routes], len(entries))
    return incidence(signals, len(entries)) @ starts.T


_Claim = tuple[str, Positions]
"""A switch, which must lie in one of these positions."""


class FlankConflicts:
    """One route needs a switch for its flank in a position in which another cannot have it."""

    def __init__(self, layout: Layout, ways: Sequence[Sequence[SegmentRange]]) -> None:
        flanks = Flanks(layout)
        protecting = [flanks.of(way).switches.items() for way in ways]
        made = [
            [*flank, *_passed(way), *flanks.derailers_passed(way)]
            for flank, way in zip(protecting, ways, strict=True)
        ]
        claims = sorted({claim for each in made for claim in each})
        index = {claim: n for n, claim in enumerate(claims)}
        at_switch: defaultdict[str, list[_Claim]] = defaultdict(list)
        for claim in claims:
            at_switch[claim[0]].append(claim)
        clashing = [
            [index[other] for other in at_switch[switch] if set(positions).isdisjoint(other[1])]
            for switch, positions in claims
        ]

        def matrix(rows: Iterable[Iterable[_Claim]]) -> Any:
            return incidence([map(index.__getitem__, row) for row in rows], len(claims))

        needs, bars = matrix(made), matrix(protecting) @ incidence(clashing, len(claims))
        one, other = (sparse.hstack(pair, format="csr") for pair in ((bars, needs), (needs, bars)))
        self.factors: Factors = one, other.T.tocsr()
        self.stakes = SharedResources(one, other, 2 * [switch for switch, _ in claims])


def _passed(way: Sequence[SegmentRange]) -> list[_Claim]:
    return [(s.turn.node, (s.turn.position,)) for s in way if s.turn and s.turn.position]
