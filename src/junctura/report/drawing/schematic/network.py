"""The layout as a network in which every track runs from west to east.

A run that leaves and arrives in the same direction, as a balloon loop does, is folded at a bend.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Literal

import networkx as nx

from junctura.layout.bearings import leaving_bearings
from junctura.layout.geometry import Line, angle_between
from junctura.layout.joining import Port
from junctura.layout.kinds import NODE_KINDS
from junctura.layout.lanes import Lane
from junctura.layout.model import Layout

_NEAR_PORTS = ("toe", "a", "a1", "a2", "end")
_TURNOUT_PORTS = ("diverging", "left", "right")
_ACROSS = {"a1": "b1", "b1": "a1", "a2": "b2", "b2": "a2"}

VertexKind = Literal["junction", "boundary", "buffer", "bend", "bridge"]


@dataclass(eq=False)
class Edge:
    """A run, or its part up to a bend. The distances are those of its west and east ends."""

    run: int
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
    runs = layout.lanes[::2]
    heading, mileage, parts = _turn_nodes(layout)
    vertices = {node: Vertex(_kind(layout, node), mileage[node], node) for node in heading}
    ring = _rings(runs, heading)
    at_port: dict[Port, Edge] = {}
    bends: dict[str, list[Vertex]] = {node: [] for node in heading}
    for run in runs:
        start, end = vertices[run.start[0]], vertices[run.end[0]]
        side, far_side = _side(run.start, heading), _side(run.end, heading)
        turning = []
        if side == far_side:
            turning = [(start.mileage_m + end.mileage_m + side * run.length_m) / 2]
        elif ring[start.node] == ring[end.node] and side * (end.mileage_m - start.mileage_m) <= 0:
            reach_m = side * run.length_m / 4
            turning = [start.mileage_m + reach_m, end.mileage_m - reach_m]
        folds = [Vertex("bend", mileage_m) for mileage_m in turning]
        edges = _fold(run, [start, *folds, end], side)
        at_port[run.start], at_port[run.end] = edges[0], edges[-1]
        bends[start.node] += folds
    leaving = {lane.start: lane for lane in layout.lanes}
    for node, vertex in vertices.items():
        near, far, vertex.handed = _ports_from_left(layout, node, leaving)
        sides = [[at_port[node, port] for port in ports][:: heading[node]] for ports in (near, far)]
        vertex.west, vertex.east = sides[:: heading[node]]
        vertex.level = [at_port[node, port] for port in _level_ports(layout, node, leaving)]
    networks = [[v for node in part for v in (vertices[node], *bends[node])] for part in parts]
    return sorted(networks, key=len, reverse=True)


def _rings(runs: Sequence[Lane], heading: dict[str, int]) -> dict[str, int]:
    """Return a number for each node, the same for those on a ring that leads ever eastwards."""
    onward: nx.DiGraph[str] = nx.DiGraph()
    onward.add_nodes_from(heading)
    for run in runs:
        if _side(run.start, heading) != _side(run.end, heading):
            nx.add_path(onward, (run.start[0], run.end[0])[:: _side(run.start, heading)])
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
    for run in layout.lanes[::2]:
        graph.add_edge(run.start[0], run.end[0], weight=run.length_m, run=run)
    tree = nx.minimum_spanning_tree(graph)
    heading: dict[str, int] = {}
    mileage: dict[str, float] = {}
    parts = []
    for root in graph:
        if root in heading:
            continue
        heading[root], mileage[root], part = 1, 0.0, [root]
        for known, node in nx.bfs_edges(tree, root):
            run = next(iter(tree[known][node].values()))["run"]
            here, there = (run.start, run.end) if run.start[0] == known else (run.end, run.start)
            side = _side(here, heading)
            heading[node] = side if there[1] in _NEAR_PORTS else -side
            mileage[node] = mileage[known] + side * run.length_m
            part.append(node)
        runs = [data["run"] for _, _, data in graph.edges(part, data=True)]
        if sum(_side(run.start, heading) * _eastwards(layout, run) for run in runs) < 0:
            for node in part:
                heading[node], mileage[node] = -heading[node], -mileage[node]
        parts.append(part)
    return heading, mileage, parts


def _eastwards(layout: Layout, run: Lane) -> float:
    """Return how far a run leads east: by its coordinates, or else by its tracks' `forward`."""
    start, end = (layout.description.nodes[node].at for node, _ in (run.start, run.end))
    if start and end and not layout.description.schematic:
        return end[0] - start[0]
    return sum((span.to_m - span.from_m) * (1 if span.forward else -1) for span in run.spans)


def _fold(run: Lane, stops: list[Vertex], side: int) -> list[Edge]:
    """Return the edges of a run, which leaves its first stop to one side and turns at each next."""
    shares = {2: (0, 1), 3: (0, 0.5, 1), 4: (0, 0.25, 0.75, 1)}[len(stops)]
    edges = []
    for ends in pairwise(zip(stops, shares, strict=True)):
        (west, west_share), (east, east_share) = ends[::side]
        edge = Edge(run.run, west_share * run.length_m, east_share * run.length_m, west, east)
        west.east.append(edge)
        east.west.append(edge)
        edges.append(edge)
        side = -side
    return edges


def _ports_from_left(
    layout: Layout, node: str, leaving: dict[Port, Lane]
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


def _drawn_hand(layout: Layout, legs: list[Lane]) -> str | None:
    lines = [_first_line(layout, lane) for lane in legs]
    if layout.description.schematic or not all(lines):
        return None
    turn = angle_between(*leaving_bearings(lines))
    return None if turn == 0 else "left" if turn > 0 else "right"


def _first_line(layout: Layout, lane: Lane) -> Line:
    span = lane.spans[0]
    return (layout.tracks[span.track].line or ())[:: 1 if span.forward else -1]


def _level_ports(layout: Layout, node: str, leaving: dict[Port, Lane]) -> list[str]:
    """Return the ports of the straight way. At a crossing, that is the line least like a crossover.

    In a scissors crossover neither line is level.
    """
    kind = NODE_KINDS[layout.description.nodes[node].kind]
    if kind.role != "crossing":
        return [port for port in kind.ports if port not in _TURNOUT_PORTS]

    def rank(line: tuple[str, str]) -> tuple[int, float]:
        lanes = [leaving[node, port] for port in line]
        turnouts = sum(_last_port(lane, leaving) in _TURNOUT_PORTS for lane in lanes)
        return turnouts, -min(lane.length_m for lane in lanes)

    line = min((passage.ports for passage in kind.passages[:2]), key=rank)
    return [] if rank(line)[0] == len(line) else list(line)


def _last_port(first: Lane, leaving: dict[Port, Lane]) -> str:
    """Return the port at which a line ends that goes straight over every crossing."""
    lane = first
    while lane.end[1] in _ACROSS:
        lane = leaving[lane.end[0], _ACROSS[lane.end[1]]]
        if lane is first:
            break
    return lane.end[1]
