"""The layout as a network in which every edge runs from west to east.

A segment that has to turn back, as in a balloon loop or a ring, is split into edges at its bends.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Literal

import networkx as nx

from junctura.layout.directed import DirectedSegment
from junctura.layout.model import Layout
from junctura.layout.ports import Port
from junctura.report.drawing.schematic.ports import NEAR_PORTS, NodePorts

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
    node: str = ""
    mileage_m: float = 0.0
    """Its distance to the east, along the track."""
    handed: bool = False
    """Whether that order is known. If not, the drawing may mirror it."""
    west: list[Edge] = field(default_factory=list)
    east: list[Edge] = field(default_factory=list)
    level: list[Edge] = field(default_factory=list)
    """The edges that run level here; the others leave at the angle."""


def network_of(
    layout: Layout,
    segments: Sequence[DirectedSegment],
    ports: Mapping[str, NodePorts],
    bends: Mapping[int, int] | None = None,
) -> list[Vertex]:
    """Return the vertices of one connected part.

    `bends` gives the number of half turns to the left (negative: to the right) in each segment.
    By default the longest segments bend, to whichever side suits the drawing.
    """
    heading = _headings(layout, segments, bends or {})
    turns = _bends_needed(segments, heading) if bends is None else bends
    vertices = {n: Vertex(_kind(layout, n), n, handed=ports[n].handed) for n in heading}
    network, at_port = list(vertices.values()), dict[Port, Edge]()
    for segment in segments:
        turn = turns.get(segment.undirected, 0)
        folds = [Vertex("bend", handed=bends is not None) for _ in range(abs(turn))]
        chain = [vertices[segment.start[0]], *folds, vertices[segment.end[0]]]
        edges = _split(segment, chain, _side(segment.start, heading))
        at_port[segment.start], at_port[segment.end] = edges[0], edges[-1]
        for fold in folds:
            # Eastbound, a turn to the left leads upwards; westbound, one to the right does.
            (fold.west if turn > 0 else fold.east).reverse()
        network += folds
    for node, vertex in vertices.items():
        near, far, level, _ = ports[node]
        sides = [[at_port[node, port] for port in side][:: heading[node]] for side in (near, far)]
        vertex.west, vertex.east = sides[:: heading[node]]
        vertex.level = [at_port[node, port] for port in level]
    _set_mileage(network)
    return network


def _kind(layout: Layout, node: str) -> VertexKind:
    kind = layout.description.nodes[node].kind
    return kind if kind in ("boundary", "buffer") else "junction"


def _side(port: Port, heading: Mapping[str, int]) -> int:
    """Return 1 for a port that faces east, and -1 for one that faces west."""
    return heading[port[0]] * (-1 if port[1] in NEAR_PORTS else 1)


def _headings(
    layout: Layout, segments: Sequence[DirectedSegment], bends: Mapping[int, int]
) -> dict[str, int]:
    """Return 1 for each node whose toe is in the west, and -1 for the others.

    Short segments decide, so that it is a long one that has to bend.
    """
    graph: nx.MultiGraph[str] = nx.MultiGraph()
    for segment in segments:
        graph.add_edge(segment.start[0], segment.end[0], weight=segment.length_m, segment=segment)
    tree, root = nx.minimum_spanning_tree(graph), segments[0].start[0]
    heading = {root: 1}
    for known, node in nx.bfs_edges(tree, root):
        segment = next(iter(tree[known][node].values()))["segment"]
        here, there = (segment.start, segment.end)[:: 1 if segment.start[0] == known else -1]
        arriving = _side(here, heading) * (-1 if bends.get(segment.undirected, 0) % 2 else 1)
        heading[node] = arriving if there[1] in NEAR_PORTS else -arriving
    eastwards = sum(_side(each.start, heading) * _eastwards(layout, each) for each in segments)
    return heading if eastwards >= 0 else {node: -sign for node, sign in heading.items()}


def _eastwards(layout: Layout, segment: DirectedSegment) -> float:
    """Return how far a segment leads east: by its coordinates, or else by its tracks' `forward`."""
    start, end = (layout.description.nodes[node].at for node, _ in (segment.start, segment.end))
    if start and end and not layout.description.schematic:
        return end[0] - start[0]
    return sum((span.to_m - span.from_m) * (1 if span.forward else -1) for span in segment.spans)


def _bends_needed(segments: Sequence[DirectedSegment], heading: dict[str, int]) -> dict[int, int]:
    """Return one bend for each segment that turns back, and two for the longest of each ring."""
    bends, arcs = {}, dict[int, tuple[str, str]]()
    for segment in sorted(segments, key=lambda segment: segment.length_m):
        side = _side(segment.start, heading)
        if side == _side(segment.end, heading):
            bends[segment.undirected] = 1
        else:
            start, end = segment.start[0], segment.end[0]
            arcs[segment.undirected] = (start, end) if side > 0 else (end, start)
    rings = nx.strongly_connected_components(nx.DiGraph(list(arcs.values())))
    ring_of = {node: n for n, nodes in enumerate(rings) for node in nodes}
    acyclic: nx.DiGraph[str] = nx.DiGraph()
    acyclic.add_nodes_from(ring_of)
    for undirected, (west, east) in arcs.items():
        if ring_of[west] != ring_of[east]:
            continue
        if nx.has_path(acyclic, east, west):
            bends[undirected] = 2
        else:
            acyclic.add_edge(west, east)
    return bends


def _split(segment: DirectedSegment, chain: Sequence[Vertex], side: int) -> list[Edge]:
    """Return the edges along a chain of vertices. It starts to one side, and turns at each bend."""
    bends = len(chain) - 2
    at_m = [0.0, *(segment.length_m * (n + 0.5) / bends for n in range(bends)), segment.length_m]
    edges = []
    for ends in pairwise(zip(chain, at_m, strict=True)):
        (west, west_m), (east, east_m) = ends[::side]
        edges.append(Edge(segment.undirected, west_m, east_m, west, east))
        west.east.append(edges[-1])
        east.west.append(edges[-1])
        side = -side
    return edges


def _set_mileage(network: Sequence[Vertex]) -> None:
    """Measure along the shortest edges, and through a bend only where there is no other path."""
    edges = [edge for vertex in network for edge in vertex.east]
    edges.sort(key=lambda edge: ("bend" in (edge.west.kind, edge.east.kind), edge.length_m))
    graph: nx.Graph[Vertex] = nx.Graph()
    for rank, edge in reversed(list(enumerate(edges))):
        graph.add_edge(edge.west, edge.east, weight=rank)
    for known, vertex in nx.bfs_edges(nx.minimum_spanning_tree(graph), network[0]):
        edge = edges[graph[known][vertex]["weight"]]
        vertex.mileage_m = known.mileage_m + edge.length_m * (1 if edge.west is known else -1)
