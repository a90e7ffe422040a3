"""The layout as a network in which every track runs from west to east.

A segment that leaves and arrives in the same direction, as a balloon loop does, gets a bend.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Literal

import networkx as nx

from junctura.layout.bearings import leaving_bearings
from junctura.layout.directed import DirectedSegment
from junctura.layout.geometry import Line, angle_between
from junctura.layout.model import Layout
from junctura.layout.ports import Port
from junctura.layout.schema.node_kinds import NODE_KINDS

_NEAR_PORTS = ("toe", "a", "a1", "a2", "end")
_TURNOUT_PORTS = ("diverging", "left", "right")
_ACROSS = {"a1": "b1", "b1": "a1", "a2": "b2", "b2": "a2"}

VertexKind = Literal["junction", "boundary", "buffer", "bend", "bridge"]


@dataclass(eq=False)
class Edge:
    """A segment, or its part up to a bend. The distances are those of its west and east ends."""

    undirected: int
    west_m: float
    east_m: float
    west: "Vertex"
    east: "Vertex"

    @property
    def length_m(self) -> float:
        return abs(self.east_m - self.west_m)


@dataclass(eq=False)
class Vertex:
    """A node or a bend, with the edges on either side from the top down."""

    kind: VertexKind
    mileage_m: float
    node: str = ""
    handed: bool = False
    """Whether that order is known. If not, the drawing may mirror it."""
    west: list[Edge] = field(default_factory=list)
    east: list[Edge] = field(default_factory=list)
    level: list[Edge] = field(default_factory=list)
    """The edges that run level here; the others leave at the angle."""


def networks_of(layout: Layout) -> list[list[Vertex]]:
    """Return the vertices of each connected part of a layout, the largest first."""
    forward_segments = layout.segments[::2]
    heading, mileage, parts = _turn_nodes(layout)
    vertices = {node: Vertex(_kind(layout, node), mileage[node], node) for node in heading}
    ring = _rings(forward_segments, heading)
    at_port: dict[Port, Edge] = {}
    bends: dict[str, list[Vertex]] = {node: [] for node in heading}
    for undirected in forward_segments:
        start, end = vertices[undirected.start[0]], vertices[undirected.end[0]]
        side, far_side = _side(undirected.start, heading), _side(undirected.end, heading)
        turning = []
        if side == far_side:
            turning = [(start.mileage_m + end.mileage_m + side * undirected.length_m) / 2]
        elif ring[start.node] == ring[end.node] and side * (end.mileage_m - start.mileage_m) <= 0:
            reach_m = side * undirected.length_m / 4
            turning = [start.mileage_m + reach_m, end.mileage_m - reach_m]
        folds = [Vertex("bend", mileage_m) for mileage_m in turning]
        edges = _fold(undirected, [start, *folds, end], side)
        at_port[undirected.start], at_port[undirected.end] = edges[0], edges[-1]
        bends[start.node] += folds
    leaving = {segment.start: segment for segment in layout.segments}
    for node, vertex in vertices.items():
        near, far, vertex.handed = _ports_from_left(layout, node, leaving)
        sides = [[at_port[node, port] for port in ports][:: heading[node]] for ports in (near, far)]
        vertex.west, vertex.east = sides[:: heading[node]]
        vertex.level = [at_port[node, port] for port in _level_ports(layout, node, leaving)]
    networks = [[v for node in part for v in (vertices[node], *bends[node])] for part in parts]
    return sorted(networks, key=len, reverse=True)


def _rings(segments: Sequence[DirectedSegment], heading: dict[str, int]) -> dict[str, int]:
    """Return a number for each node, the same for those on a ring that leads ever eastwards."""
    onward: nx.DiGraph[str] = nx.DiGraph()
    onward.add_nodes_from(heading)
    for segment in segments:
        if _side(segment.start, heading) != _side(segment.end, heading):
            nx.add_path(
                onward, (segment.start[0], segment.end[0])[:: _side(segment.start, heading)]
            )
    rings = nx.strongly_connected_components(onward)
    return {node: n for n, nodes in enumerate(rings) for node in nodes}


def _kind(layout: Layout, node: str) -> VertexKind:
    kind = layout.description.nodes[node].kind
    return kind if kind in ("boundary", "buffer") else "junction"


def _side(port: Port, heading: dict[str, int]) -> int:
    """Return 1 for a port that looks east, and -1 for one that looks west."""
    return heading[port[0]] * (-1 if port[1] in _NEAR_PORTS else 1)


def _turn_nodes(layout: Layout) -> tuple[dict[str, int], dict[str, float], list[list[str]]]:
    """Return each node's heading from its toe and its mileage, and the connected parts.

    Short runs decide, so that it is a long one that has to bend.
    """
    graph: nx.MultiGraph[str] = nx.MultiGraph()
    for segment in layout.segments[::2]:
        graph.add_edge(segment.start[0], segment.end[0], weight=segment.length_m, segment=segment)
    tree = nx.minimum_spanning_tree(graph)
    heading: dict[str, int] = {}
    mileage: dict[str, float] = {}
    parts = []
    for root in graph:
        if root in heading:
            continue
        heading[root], mileage[root], part = 1, 0.0, [root]
        for known, node in nx.bfs_edges(tree, root):
            segment = next(iter(tree[known][node].values()))["segment"]
            here, there = (
                (segment.start, segment.end)
                if segment.start[0] == known
                else (segment.end, segment.start)
            )
            side = _side(here, heading)
            heading[node] = side if there[1] in _NEAR_PORTS else -side
            mileage[node] = mileage[known] + side * segment.length_m
            part.append(node)
        segments = [data["segment"] for _, _, data in graph.edges(part, data=True)]
        if (
            sum(_side(segment.start, heading) * _eastwards(layout, segment) for segment in segments)
            < 0
        ):
            for node in part:
                heading[node], mileage[node] = -heading[node], -mileage[node]
        parts.append(part)
    return heading, mileage, parts


def _eastwards(layout: Layout, segment: DirectedSegment) -> float:
    """Return how far a segment leads east: by its coordinates, or else by its tracks' `forward`."""
    start, end = (layout.description.nodes[node].at for node, _ in (segment.start, segment.end))
    if start and end and not layout.description.schematic:
        return end[0] - start[0]
    return sum((span.to_m - span.from_m) * (1 if span.forward else -1) for span in segment.spans)


def _fold(segment: DirectedSegment, stops: list[Vertex], side: int) -> list[Edge]:
    """Return the edges of a segment, which leaves its first stop to one side, then turns."""
    shares = {2: (0, 1), 3: (0, 0.5, 1), 4: (0, 0.25, 0.75, 1)}[len(stops)]
    edges = []
    for ends in pairwise(zip(stops, shares, strict=True)):
        (west, west_share), (east, east_share) = ends[::side]
        edge = Edge(
            segment.undirected,
            west_share * segment.length_m,
            east_share * segment.length_m,
            west,
            east,
        )
        west.east.append(edge)
        east.west.append(edge)
        edges.append(edge)
        side = -side
    return edges


def _ports_from_left(
    layout: Layout, node: str, leaving: dict[Port, DirectedSegment]
) -> tuple[list[str], list[str], bool]:
    """Return the near and the far ports as seen from the toe, and whether that order is known."""
    stated = layout.description.nodes[node]
    ports = NODE_KINDS[stated.kind].ports
    near = [port for port in ports if port in _NEAR_PORTS][::-1]
    far = [port for port in ports if port not in _NEAR_PORTS]
    if len(far) != 2:
        return near, far, True
    hand = stated.hand or _drawn_hand(layout, [leaving[node, port] for port in far])
    return (near[::-1], far[::-1], True) if hand == "left" else (near, far, hand is not None)


def _drawn_hand(layout: Layout, legs: list[DirectedSegment]) -> str | None:
    lines = [_first_line(layout, segment) for segment in legs]
    if layout.description.schematic or not all(lines):
        return None
    turn = angle_between(*leaving_bearings(lines))
    return None if turn == 0 else "left" if turn > 0 else "right"


def _first_line(layout: Layout, segment: DirectedSegment) -> Line:
    span = segment.spans[0]
    return (layout.tracks[span.track].line or ())[:: 1 if span.forward else -1]


def _level_ports(layout: Layout, node: str, leaving: dict[Port, DirectedSegment]) -> list[str]:
    """Return the ports of the straight way. At a crossing, that is the line least like a crossover.

    In a scissors crossover neither line is level.
    """
    kind = NODE_KINDS[layout.description.nodes[node].kind]
    if kind.role != "crossing":
        return [port for port in kind.ports if port not in _TURNOUT_PORTS]

    def rank(line: tuple[str, str]) -> tuple[int, float]:
        segments = [leaving[node, port] for port in line]
        turnouts = sum(_last_port(segment, leaving) in _TURNOUT_PORTS for segment in segments)
        return turnouts, -min(segment.length_m for segment in segments)

    line = min((passage.ports for passage in kind.passages[:2]), key=rank)
    return [] if rank(line)[0] == len(line) else list(line)


def _last_port(first: DirectedSegment, leaving: dict[Port, DirectedSegment]) -> str:
    """Return the port at which a line ends that goes straight over every crossing."""
    segment = first
    while segment.end[1] in _ACROSS:
        segment = leaving[segment.end[0], _ACROSS[segment.end[1]]]
        if segment is first:
            break
    return segment.end[1]
