"""The lines of a sketch as vertices and straight edges, which can be cut, joined and walked."""

import math
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

from junctura.formats.lines.sketch import NodeMark, Sketch, SketchLine, SketchMark
from junctura.layout.bearings import BEARING_DISTANCES_M
from junctura.layout.geometry import XY, drawn_length

DIGITS = 3
"""Coordinates and lengths are kept to the millimetre."""


@dataclass(eq=False, slots=True)
class MeshEdge:
    """A straight piece of a stroke, from vertex `start` to `end` in the stroke's direction."""

    start: int
    end: int
    stroke: SketchLine
    heights_m: tuple[float, float] | None = None

    def other(self, vertex: int) -> int:
        return self.end if vertex == self.start else self.start


@dataclass(frozen=True, slots=True)
class EdgeChain:
    """Edges in a row, with the vertices before, between and after them."""

    vertices: list[int]
    edges: list[MeshEdge]

    @property
    def ends(self) -> tuple[int, int]:
        return self.vertices[0], self.vertices[-1]

    def reversed(self) -> "EdgeChain":
        return EdgeChain(self.vertices[::-1], self.edges[::-1])


class Mesh:
    """Vertices are numbers. No two edges join the same pair of them."""

    def __init__(self, sketch: Sketch) -> None:
        self.points: list[XY] = []
        self.arms: list[list[MeshEdge]] = []
        self.edges: dict[MeshEdge, None] = {}
        self.ids: dict[int, str] = {}
        self.marks: defaultdict[int, list[SketchMark]] = defaultdict(list)
        self.doubled: dict[str, None] = {}
        """The strokes of which some part was left out, as another already ran there."""
        self._by_key: dict[Hashable, int] = {}
        for stroke in sketch.strokes:
            self._add_stroke(stroke)
        self.unplaced: list[SketchMark] = []
        for mark in sketch.marks:
            vertex = self._by_key.get(mark.key)
            (self.unplaced if vertex is None else self.marks[vertex]).append(mark)

    def _add_stroke(self, stroke: SketchLine) -> None:
        heights = stroke.heights_m or [0.0] * len(stroke.points)
        keys = stroke.keys or [
            (round(x, DIGITS), round(y, DIGITS), round(z), stroke.level)
            for (x, y), z in zip(stroke.points, heights, strict=True)
        ]
        for key, point in zip(keys, stroke.points, strict=True):
            if key not in self._by_key:
                self._by_key[key] = vertex = self.add_vertex(point)
                if isinstance(key, str):
                    self.ids[vertex] = key
        vertices = map(self._by_key.__getitem__, keys)
        for (start, end), rise in zip(pairwise(vertices), pairwise(heights), strict=True):
            self.add(MeshEdge(start, end, stroke, rise if stroke.heights_m else None))

    def vertex_at(self, key: Hashable) -> int | None:
        return self._by_key.get(key)

    def add_vertex(self, point: XY) -> int:
        self.points.append(point)
        self.arms.append([])
        return len(self.points) - 1

    def add(self, edge: MeshEdge) -> None:
        if edge.start == edge.end:
            return
        for arm in self.arms[edge.start]:
            if edge.end in (arm.start, arm.end):
                self.doubled[edge.stroke.id] = None
                return
        self.edges[edge] = None
        self.arms[edge.start].append(edge)
        self.arms[edge.end].append(edge)

    def remove(self, edges: Iterable[MeshEdge]) -> None:
        for edge in edges:
            del self.edges[edge]
            self.arms[edge.start].remove(edge)
            self.arms[edge.end].remove(edge)

    def move_arm(self, edge: MeshEdge, vertex: int, to: int) -> None:
        self.remove([edge])
        edge.start, edge.end = (to, edge.end) if edge.start == vertex else (edge.start, to)
        self.add(edge)

    def merge(self, vertex: int, into: int) -> None:
        for edge in list(self.arms[vertex]):
            self.move_arm(edge, vertex, into)
        if vertex in self.marks:
            self.marks[into] += self.marks.pop(vertex)

    def detach(self, vertex: int) -> None:
        """Give each arm of a vertex an end of its own."""
        for edge in self.arms[vertex][1:]:
            twin = self.add_vertex(self.points[vertex])
            self.move_arm(edge, vertex, twin)
            if vertex in self.ids:
                self.ids[twin] = self.ids[vertex]
            self.marks[twin] = list(self.node_marks(vertex))

    def split(self, edge: MeshEdge, vertices: Iterable[int]) -> list[MeshEdge]:
        """Lead an edge through vertices that lie on it, and return its pieces."""
        inner = sorted(set(vertices), key=lambda v: (self.share(edge, self.points[v]), v))
        stops = [edge.start, *inner, edge.end]
        heights = pairwise(self.height_at(edge, self.points[vertex]) for vertex in stops)
        self.remove([edge])
        pieces = [
            MeshEdge(start, end, edge.stroke, rise if edge.heights_m else None)
            for (start, end), rise in zip(pairwise(stops), heights, strict=True)
        ]
        for piece in pieces:
            self.add(piece)
        return pieces

    def share(self, edge: MeshEdge, point: XY) -> float:
        """Return how far along an edge it comes nearest to a point, from 0 to 1."""
        (x, y), (x1, y1) = self.points[edge.start], self.points[edge.end]
        along = (point[0] - x) * (x1 - x) + (point[1] - y) * (y1 - y)
        return min(max(along / ((x1 - x) ** 2 + (y1 - y) ** 2 or 1.0), 0.0), 1.0)

    def foot(self, edge: MeshEdge, point: XY) -> XY:
        """Return the point of an edge that is nearest to another."""
        (x, y), (x1, y1) = self.points[edge.start], self.points[edge.end]
        share = self.share(edge, point)
        return x + share * (x1 - x), y + share * (y1 - y)

    def gap_m(self, edge: MeshEdge, point: XY) -> float:
        return math.dist(point, self.foot(edge, point))

    def height_at(self, edge: MeshEdge, point: XY) -> float:
        low, high = edge.heights_m or (0.0, 0.0)
        return low + self.share(edge, point) * (high - low)

    def node_marks(self, vertex: int) -> list[NodeMark]:
        return [mark for mark in self.marks.get(vertex, ()) if isinstance(mark, NodeMark)]

    def is_marked(self, vertex: int, kind: str) -> bool:
        return any(mark.kind == kind for mark in self.node_marks(vertex))

    def degree(self, vertex: int) -> int:
        return len(self.arms[vertex])

    def line(self, chain: EdgeChain) -> list[XY]:
        return [self.points[vertex] for vertex in chain.vertices]

    def edge_m(self, edge: MeshEdge) -> float:
        return math.dist(self.points[edge.start], self.points[edge.end])

    def length_m(self, chain: EdgeChain) -> float:
        return drawn_length(self.line(chain))

    def steps(self, vertex: int, edge: MeshEdge) -> Iterator[tuple[MeshEdge, int]]:
        """Yield each edge and the vertex after it, to the next junction or end, or round a ring."""
        here = vertex
        while True:
            here = edge.other(here)
            yield edge, here
            arms = self.arms[here]
            if len(arms) != 2 or here == vertex:
                return
            edge = arms[arms[0] is edge]

    def walk(
        self, vertex: int, edge: MeshEdge, stop: Callable[[int], bool] | None = None
    ) -> EdgeChain:
        chain = EdgeChain([vertex], [])
        for step, here in self.steps(vertex, edge):
            chain.edges.append(step)
            chain.vertices.append(here)
            if stop and stop(here):
                break
        return chain

    def reached(self, vertex: int, reach_m: float) -> set[MeshEdge]:
        """Return the edges that begin within a distance along the track."""
        edges, ahead = set(), [(vertex, 0.0)]
        for here, gone_m in ahead:
            for edge in self.arms[here]:
                if edge not in edges:
                    edges.add(edge)
                    further_m = gone_m + self.edge_m(edge)
                    if further_m <= reach_m:
                        ahead.append((edge.other(here), further_m))
        return edges

    def leaving(self, vertex: int) -> list[Sequence[XY]]:
        """Return the line along each arm, as far out as a bearing is ever taken."""
        lines: list[Sequence[XY]] = []
        for edge in self.arms[vertex]:
            lines.append(line := [self.points[vertex]])
            for _, here in self.steps(vertex, edge):
                # A small loop comes back to where it began, which is in no direction.
                if here == vertex or math.dist(line[0], line[-1]) > BEARING_DISTANCES_M[-1]:
                    break
                line.append(self.points[here])
        return lines

    def chains(self, joints: frozenset[int] = frozenset()) -> list[EdgeChain]:
        """Return all plain track between junctions, ends and `joints`, and every ring."""
        nodes = [v for v, arms in enumerate(self.arms) if len(arms) != 2 or v in joints]
        found, walked = [], set[MeshEdge]()
        for vertex in (*nodes, *range(len(self.arms))):
            for edge in self.arms[vertex]:
                if edge not in walked:
                    found.append(self.walk(vertex, edge, joints.__contains__))
                    walked.update(found[-1].edges)
        return found
