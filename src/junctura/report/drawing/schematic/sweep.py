"""Sweeping a network from west to east, to stack its tracks with few crossings."""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from itertools import accumulate, pairwise

import networkx as nx

from junctura.report.drawing.schematic.network import Edge, Vertex, VertexKind
from junctura.report.drawing.schematic.sides import RankedSides, Sides
from junctura.report.drawing.schematic.upward import Saturated

MAX_VERTICES_RETRIED = 600
"""A network with more vertices is swept once only."""
MAX_JUNCTIONS_PASSED = 10
"""A line is drawn out to the margin only if it passes no more switches and crossings than this."""
NEIGHBOURS = 3
"""How many passing pieces a joint records on each side: enough to see past crossovers."""


@dataclass(eq=False)
class Piece:
    """An edge, or its part between bridges. Its ends are indices of joints."""

    edge: Edge
    west: int
    east: int = -1


@dataclass(frozen=True)
class Joint:
    """A vertex or a bridge, with its pieces from the top down."""

    kind: VertexKind
    node: str
    west: Sequence[Piece]
    east: Sequence[Piece]
    level: Sequence[Piece]
    above: Sequence[Piece]
    below: Sequence[Piece]
    """The nearest pieces that pass the joint on either side."""

    @property
    def stack(self) -> list[Piece]:
        """The pieces just east of the joint, from the top down."""
        return [*self.above, *self.east, *self.below]


def stack_tracks(network: Sequence[Vertex]) -> list[Joint]:
    """Return the joints from west to east, by the first order of vertices that crosses least."""
    edges = [edge for vertex in network for edge in vertex.east]
    places = (_natural_places, _true_places, _short_ends)
    best: list[Joint] = []
    for place in places if len(network) <= MAX_VERTICES_RETRIED else places[-1:]:
        order = _in_order(edges, place(network))
        joints = _Sweep(order, Sides(order)).joints
        best = min(best or joints, joints, key=len)
        if len(best) == len(network):
            break
    return best


def stack_embedded(network: Sequence[Vertex]) -> list[Joint]:
    """Return the joints of a network whose hands and bends are those of a plane embedding."""
    saturated = Saturated(network)
    order = _in_order(saturated.edges, _natural_places(network))
    return _Sweep(order, RankedSides(saturated.ranks(order))).joints


def _true_places(network: Sequence[Vertex]) -> dict[Vertex, float]:
    return {vertex: vertex.mileage_m for vertex in network}


def _short_ends(network: Sequence[Vertex]) -> dict[Vertex, float]:
    """Return places at which every end lies right beside the vertex that it hangs on."""
    ends = (vertex for vertex in network if vertex.kind in ("boundary", "buffer"))
    return _true_places(network) | {
        end: -math.inf if end.west else end.east[0].east.mileage_m for end in ends
    }


def _natural_places(network: Sequence[Vertex]) -> dict[Vertex, float]:
    """Return places that take a line out to the margin, unless it would pass a whole station."""
    places = _short_ends(network)
    junctions = sorted(vertex.mileage_m for vertex in network if vertex.kind == "junction")
    for end in (vertex for vertex in network if vertex.kind == "boundary"):
        if end.west:
            passed = len(junctions) - bisect_right(junctions, end.west[0].west.mileage_m)
        else:
            passed = bisect_left(junctions, end.east[0].east.mileage_m)
        if passed <= MAX_JUNCTIONS_PASSED:
            places[end] = math.inf if end.west else -math.inf
    return places


def _in_order(edges: Sequence[Edge], places: Mapping[Vertex, float]) -> list[Vertex]:
    graph = nx.DiGraph((edge.west, edge.east) for edge in edges)
    return list(nx.lexicographical_topological_sort(graph, key=places.__getitem__))


@dataclass
class _Sweep:
    order: Sequence[Vertex]
    _sides: Sides | RankedSides
    joints: list[Joint] = field(default_factory=list)
    _edges: list[Edge] = field(default_factory=list)
    """The edges that the sweep cuts, from the top down."""
    _pieces: dict[Edge, Piece] = field(default_factory=dict)

    def __post_init__(self) -> None:
        for vertex in self.order:
            self._pass(vertex)

    def _pass(self, vertex: Vertex) -> None:
        west, east = vertex.west, vertex.east
        if not vertex.handed and self._mirrored(vertex):
            west, east = west[::-1], east[::-1]
        at = self._gather(west, vertex.level) if west else self._room_for(east)
        self._join(vertex.kind, vertex.node, at, west, east, vertex.level)
        for n, edge in enumerate(east, at):
            for other in self._edges[:n]:
                self._sides.settle(other, edge)
            for other in self._edges[n + 1 :]:
                self._sides.settle(edge, other)
        if len(east) > 1:
            for edge, step in ((east[0], -1), (east[-1], 1)):
                if edge not in vertex.level:
                    self._cross_over(edge, step)

    def _mirrored(self, vertex: Vertex) -> bool:
        if len(vertex.west) > 1:
            return self._edges.index(vertex.west[0]) > self._edges.index(vertex.west[1])
        above = self._sides.above(*vertex.east[:2])
        if above is None and vertex.west:
            # With nothing to say otherwise, a leg leaves towards the nearer edge of the sheet.
            return 2 * self._edges.index(vertex.west[0]) < len(self._edges) - 1
        return above is False

    def _room_for(self, east: Sequence[Edge]) -> int:
        """Return the lowest place for new edges that goes against the fewest known sides."""
        votes = {True: 1, False: -1, None: 0}
        gains = (sum(votes[self._sides.above(other, e)] for e in east) for other in self._edges)
        scores = [0, *accumulate(gains)]
        return max(range(len(scores)), key=lambda n: (scores[n], n))

    def _gather(self, west: Sequence[Edge], level: Sequence[Edge]) -> int:
        """Bring the edges that meet at a vertex together, in order, and return the first place."""
        index = self._edges.index
        fixed = next((n for n, edge in enumerate(west) if edge in level), 0)
        for step, edges in ((1, west[fixed:]), (-1, west[fixed::-1])):
            for placed, edge in pairwise(edges):
                while index(edge) != index(placed) + step:
                    self._bridge(edge, 1 if index(edge) < index(placed) else -1)
        return index(west[0])

    def _cross_over(self, edge: Edge, step: int) -> None:
        """Take a leg across its neighbours, for as long as it belongs on their far side."""
        while 0 <= (n := self._edges.index(edge) + step) < len(self._edges):
            if self._sides.above(edge, self._edges[n]) is not (step < 0):
                return
            self._bridge(edge, step)

    def _bridge(self, edge: Edge, step: int) -> None:
        n = self._edges.index(edge)
        at = min(n, n + step)
        pair = self._edges[at : at + 2]
        self._join("bridge", "", at, pair, pair[::-1], [self._edges[n + step]])

    def _join(
        self,
        kind: VertexKind,
        node: str,
        at: int,
        west: Sequence[Edge],
        east: Sequence[Edge],
        level: Sequence[Edge],
    ) -> None:
        ending = [self._pieces.pop(edge) for edge in west]
        for piece in ending:
            piece.east = len(self.joints)
        starting = [Piece(edge, len(self.joints)) for edge in east]
        self._pieces |= {piece.edge: piece for piece in starting}
        self._edges[at : at + len(west)] = east
        flat = [piece for piece in (*ending, *starting) if piece.edge in level]
        end = at + len(east)
        above = [self._pieces[edge] for edge in self._edges[max(at - NEIGHBOURS, 0) : at]]
        below = [self._pieces[edge] for edge in self._edges[end : end + NEIGHBOURS]]
        self.joints.append(Joint(kind, node, ending, starting, flat, above, below))
