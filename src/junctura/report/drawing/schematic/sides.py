"""Which of two edges lies above the other, as far as that is known.

Where nothing crosses, an edge that passes a node has all of that node's edges on one side. These
are equations between yes-or-no unknowns (Randerath and others, "A satisfiability formulation of
problems on level graphs"), so a union-find with parities solves them. An equation that
contradicts the earlier ones is dropped, and there one track will cross another.
"""

from collections.abc import Mapping, Sequence
from itertools import combinations

from junctura.report.drawing.schematic.network import Edge, Vertex

_Pair = tuple[int, int]
_TRUE: _Pair = (-1, -1)


class RankedSides:
    """The sides in a plane embedding, where all are known."""

    def __init__(self, ranks: Mapping[Edge, int]) -> None:
        self._ranks = ranks

    def above(self, edge: Edge, other: Edge) -> bool:
        return self._ranks[edge] < self._ranks[other]

    def settle(self, upper: Edge, lower: Edge) -> None:
        """Do nothing, as no side is open."""


class Sides:
    def __init__(self, order: Sequence[Vertex]) -> None:
        self._number = {edge: n for n, edge in enumerate(e for v in order for e in v.east)}
        self._parent: dict[_Pair, tuple[_Pair, bool]] = {}
        for vertex in order:
            self._tie_ports(vertex)
        turnouts: list[tuple[Edge, Edge, Edge]] = []
        passing: dict[Edge, None] = {}
        for vertex in order:
            for edge in vertex.west:
                del passing[edge]
            first, *others = dict.fromkeys((*vertex.level, *vertex.west, *vertex.east))
            for edge in others:
                if edge in vertex.level:
                    for other in passing:
                        self._tie(self._find(first, other), self._find(edge, other))
                else:
                    turnouts += [(first, edge, other) for other in passing]
            passing |= dict.fromkeys(vertex.east)
        # Later equations are the ones dropped, so long tracks, with room for a bridge, come last.
        turnouts.sort(key=lambda each: min(each[1].length_m, each[2].length_m))
        for first, edge, other in turnouts:
            self._tie(self._find(first, other), self._find(edge, other))

    def above(self, edge: Edge, other: Edge) -> bool | None:
        root, flipped = self._find(edge, other)
        return not flipped if root == _TRUE else None

    def settle(self, upper: Edge, lower: Edge) -> None:
        """Put one edge above another, unless the opposite is settled already."""
        self._tie(self._find(upper, lower), (_TRUE, False))

    def _tie_ports(self, vertex: Vertex) -> None:
        pairs = [*combinations(vertex.west, 2), *combinations(vertex.east, 2)]
        for pair in pairs:
            self._tie(self._find(*pair), (_TRUE, False) if vertex.handed else self._find(*pairs[0]))

    def _find(self, upper: Edge, lower: Edge) -> tuple[_Pair, bool]:
        """Return the unknown that decides "upper is above lower", and whether it is negated."""
        a, b = self._number[upper], self._number[lower]
        pair = root = (a, b) if a < b else (b, a)
        flipped = False
        while step := self._parent.get(root):
            root, flipped = step[0], flipped ^ step[1]
        parity = flipped
        while pair != root:
            step, self._parent[pair] = self._parent[pair], (root, parity)
            pair, parity = step[0], parity ^ step[1]
        return root, flipped ^ (a > b)

    def _tie(self, one: tuple[_Pair, bool], other: tuple[_Pair, bool]) -> None:
        if one[0] != other[0]:
            root, child = sorted((one[0], other[0]))
            self._parent[child] = root, one[1] ^ other[1]
