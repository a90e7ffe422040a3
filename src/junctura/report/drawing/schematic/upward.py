"""An order from west to east, and one from the top down, for a network that is embedded.

Helper edges tie every end and bend to a corner of the face that it points into. After that, any
topological order can be drawn without a crossing (Bertolazzi and others, "Upward drawings of
triconnected digraphs").
"""

from collections import deque
from collections.abc import Iterator, Sequence
from itertools import dropwhile
from typing import NamedTuple

from junctura.report.drawing.schematic.network import Edge, Vertex


class _Corner(NamedTuple):
    """A place where the rim of a face turns from eastbound to westbound, or back."""

    vertex: Vertex
    leaving: Edge
    is_tip: bool
    """Whether the vertex points into the face. Otherwise the face ends here, between two edges."""
    opens_east: bool


class Saturated:
    """A network with its helper edges, which leaves the network itself as it is."""

    def __init__(self, network: Sequence[Vertex]) -> None:
        self._west = {vertex: list(vertex.west) for vertex in network}
        self._east = {vertex: list(vertex.east) for vertex in network}
        self._sources: list[Vertex] = []
        """The vertices that are open to the west margin, from the top down."""
        for corners in _faces(network):
            if tips := [corner for corner in self._tie_tips(corners) if corner.is_tip]:
                # Only the outer face has tips left: it runs up the west side, then down the east.
                upwards = dropwhile(lambda tip: tip.opens_east, tips * 2)
                sources = dict.fromkeys(tip.vertex for tip in upwards if tip.opens_east)
                self._sources = list(sources)[::-1]

    @property
    def edges(self) -> list[Edge]:
        return [edge for edges in self._east.values() for edge in edges]

    def ranks(self, order: Sequence[Vertex]) -> dict[Edge, int]:
        """Return a rank for each edge. Of two that lie side by side, the upper has the lower."""
        stack = [edge for source in self._sources for edge in self._east[source]]
        for vertex in order:
            if west := self._west[vertex]:
                at = stack.index(west[0])
                stack[at:at] = self._east[vertex]
        return {edge: n for n, edge in enumerate(stack)}

    def _tie_tips(self, corners: deque[_Corner]) -> deque[_Corner]:
        """Tie each tip that two inner corners follow to the second, and return what is left."""
        idle = 0
        while len(corners) > 2 and idle < len(corners):
            if corners[0].is_tip and not (corners[1].is_tip or corners[2].is_tip):
                tip, _ = corners.popleft(), corners.popleft()
                self._tie(tip.vertex, corners[0])
                corners.rotate(2)
                idle = 0
            else:
                corners.rotate(-1)
                idle += 1
        return corners

    def _tie(self, tip: Vertex, corner: _Corner) -> None:
        if corner.opens_east:
            helper, beside = Edge(-1, 0, 0, corner.vertex, tip), self._east[corner.vertex]
            beside.insert(beside.index(corner.leaving), helper)
            self._west[tip].append(helper)
        else:
            helper, beside = Edge(-1, 0, 0, tip, corner.vertex), self._west[corner.vertex]
            beside.insert(beside.index(corner.leaving) + 1, helper)
            self._east[tip].append(helper)


def _faces(network: Sequence[Vertex]) -> Iterator[deque[_Corner]]:
    """Yield the corners of each face, going round with the face on the left."""
    starts = [(vertex, edge) for vertex in network for edge in (*vertex.west, *vertex.east)]
    unvisited = set(starts)
    for vertex, edge in starts:
        corners = deque[_Corner]()
        while (vertex, edge) in unvisited:
            unvisited.remove((vertex, edge))
            vertex = edge.east if vertex is edge.west else edge.west
            clockwise = [*vertex.east, *vertex.west[::-1]]
            n = (clockwise.index(edge) + 1) % len(clockwise)
            arrived, edge = edge, clockwise[n]
            if (arrived.west is vertex) == (edge.west is vertex):
                corners.append(_Corner(vertex, edge, n == 0, edge.west is vertex))
        if corners:
            yield corners
