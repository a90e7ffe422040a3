"""Which edges lie near a point or each other, and whether they are on one level there."""

import math
from collections.abc import Iterator, Sequence

import numpy as np
import shapely

from junctura.formats.lines.mesh import Mesh, MeshEdge
from junctura.layout.geometry import XY

TOUCH_M = 0.002
"""Points that are this close are one point, but for rounding."""
HEADROOM_M = 2.0
"""With less than this between their heights, one track cannot pass over another."""


class Nearby:
    """A spatial index of a mesh. It stays true while edges are removed, or split through it."""

    def __init__(self, mesh: Mesh) -> None:
        self.mesh = mesh
        self.edges = list(mesh.edges)
        ends = np.array([end for e in self.edges for end in (e.start, e.end)], int).reshape(-1, 2)
        self.segments = np.asarray(shapely.linestrings(np.array(mesh.points)[ends]))
        self.tree = shapely.STRtree(self.segments)
        self.moved_m = TOUCH_M
        """How far an edge may have moved since the index was built."""
        self._ends = ends
        self._pieces: dict[MeshEdge, list[MeshEdge]] = {}

    def around(self, point: XY, reach_m: float) -> list[MeshEdge]:
        """Return the edges within reach of a point, the nearest first."""
        found = self.tree.query(shapely.Point(point), "dwithin", reach_m + self.moved_m)
        edges = [self.edges[index] for index in sorted(found)]
        gaps = {}
        while edges:
            edge = edges.pop()
            if edge in self.mesh.edges:
                gaps[edge] = self.mesh.gap_m(edge, point)
            edges += self._pieces.get(edge, ())
        return sorted((edge for edge in gaps if gaps[edge] <= reach_m), key=gaps.__getitem__)

    def vertex_on(self, edge: MeshEdge, point: XY) -> int:
        """Return the vertex at which an edge comes nearest to a point, made if there is none."""
        mesh, foot = self.mesh, self.mesh.foot(edge, point)
        for vertex in (edge.start, edge.end):
            if math.dist(mesh.points[vertex], foot) <= TOUCH_M:
                return vertex
        vertex = mesh.add_vertex(foot)
        self._pieces[edge] = mesh.split(edge, [vertex])
        return vertex

    def crowded(self, vertices: Sequence[int], reach_m: float) -> list[int]:
        """Return those vertices that may have more than their own edges within reach."""
        points = shapely.points(np.reshape([self.mesh.points[v] for v in vertices], (-1, 2)))
        found = self.tree.query(points, "dwithin", reach_m + self.moved_m)[0]
        counts = np.bincount(found, minlength=len(vertices))
        return [v for v, count in zip(vertices, counts, strict=True) if count > self.mesh.degree(v)]

    def touching(self, vertices: Sequence[int]) -> Iterator[tuple[int, MeshEdge]]:
        """Yield each vertex with every edge that it lies on without being one of its ends."""
        points = shapely.points(np.array(self.mesh.points)[list(vertices)])
        for number, index in self.tree.query(points, "dwithin", TOUCH_M).T.tolist():
            vertex, edge = vertices[number], self.edges[index]
            if vertex not in (edge.start, edge.end):
                yield vertex, edge

    def crossing(self, batch: slice) -> Iterator[tuple[MeshEdge, MeshEdge, XY]]:
        """Yield the edges of a batch that meet a later one with no vertex in common, and where."""
        first, second = self.tree.query(self.segments[batch])
        first = first + batch.start
        joined = (self._ends[first, :, None] == self._ends[second, None, :]).any(axis=(1, 2))
        # Most boxes that overlap are neighbours on one line, which need no exact test.
        apart = (first < second) & ~joined
        first, second = first[apart], second[apart]
        crosses = shapely.intersects(self.segments[first], self.segments[second])
        for one, other in sorted(zip(first[crosses], second[crosses], strict=True)):
            point = shapely.intersection(self.segments[one], self.segments[other]).centroid
            yield self.edges[one], self.edges[other], (point.x, point.y)


def rise_m(mesh: Mesh, one: MeshEdge, other: MeshEdge, point: XY) -> float:
    """Return how far one edge is above or below another at a point; 0 without heights."""
    if not (one.heights_m and other.heights_m):
        return 0.0
    return abs(mesh.height_at(one, point) - mesh.height_at(other, point))


def on_one_level(mesh: Mesh, one: MeshEdge, other: MeshEdge, point: XY) -> bool:
    return one.stroke.level == other.stroke.level and rise_m(mesh, one, other, point) < HEADROOM_M


def place(point: XY) -> str:
    """Return a point as a message gives it.

    >>> place((1200.04, -3))
    '(1200.0, -3.0)'
    """
    return f"({point[0]:.1f}, {point[1]:.1f})"
