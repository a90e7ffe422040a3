"""Hands for the switches and bends for the segments, such that no two tracks cross.

Going once round a face of a plane drawing makes one full turn. The corners at the nodes make part
of it and bends make the rest, so the fewest bends are a minimum-cost flow between the faces
(Bertolazzi, Di Battista and Didimo, "Quasi-upward planarity").
"""

from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple

import networkx as nx

from junctura.layout.directed import DirectedSegment
from junctura.layout.ports import Port
from junctura.report.drawing.schematic.ports import NEAR_PORTS, NodePorts

FULL_TURN = 2
"""Turns are counted in half turns to the left."""
BEND_COST = 1000
"""The cost of a bend in the longest segment. In a very short one it is twice as much."""
SECOND_BEND_COST = 300
"""The extra cost of a further bend in one segment. It spreads a ring over both its straights."""
MAX_MIRROR_WORK = 200_000
"""Mirror images are not tried if free groups times segments come to more than this."""


class Embedding(NamedTuple):
    ports: dict[str, NodePorts]
    bends: dict[int, int]
    """The half turns to the left in each segment."""


class _Face(NamedTuple):
    """The segments round a face, with the face on their left, and the turn of its corners."""

    segments: list[DirectedSegment]
    turn: int
    boundaries: int


def embed(
    segments: Sequence[DirectedSegment], ports: Mapping[str, NodePorts], boundaries: Collection[str]
) -> Embedding | None:
    """Return a plane embedding that keeps the known hands, or None if there is none.

    `segments` are those of one connected part, in both directions. The `boundaries` are kept on
    the outside as far as possible.
    """
    leaving = {segment.start: segment for segment in segments}
    stated = {node: ports[node] for node, _ in leaving}
    chosen = stated if all(each.handed for each in stated.values()) else _any_plane(leaving, stated)
    faces = _faces(leaving, chosen, boundaries)
    if len(stated) - len(segments) // 2 + len(faces) != 2:  # Euler's formula
        return None
    free = []
    for group in _mirror_groups(faces):
        fixed = [node for node in group if stated[node].handed and len(stated[node].far) > 1]
        kept = {chosen[node] == stated[node] for node in fixed}
        if len(kept) > 1:
            return None
        if not kept:
            free.append(group)
        elif kept == {False}:
            chosen = _mirrored(chosen, group)
    if len(free) * len(segments) <= MAX_MIRROR_WORK:
        chosen = _tidiest(leaving, chosen, free, boundaries)
    handed = {node: each._replace(handed=True) for node, each in chosen.items()}
    return Embedding(handed, _fewest_bends(_faces(leaving, chosen, boundaries)))


def _any_plane(
    leaving: Mapping[Port, DirectedSegment], ports: dict[str, NodePorts]
) -> dict[str, NodePorts]:
    """Return the ports mirrored as in some plane drawing, whatever their hands, if there is one."""
    graph: nx.Graph[object] = nx.Graph()
    for node, each in ports.items():
        # A wheel can be mirrored, but keeps its rim in order.
        rim = [(node, port) for port in each.clockwise]
        nx.add_star(graph, [node, *rim])
        if len(rim) > 3:
            nx.add_cycle(graph, rim)
    for segment in leaving.values():
        graph.add_edge(segment.start, segment.undirected)
    is_planar, plane = nx.check_planarity(graph)
    if not is_planar:
        return ports

    def is_mirrored(node: str) -> bool:
        rim = [(node, port) for port in ports[node].clockwise]
        return len(rim) > 2 and plane[node][rim[0]]["cw"] != rim[1]

    return _mirrored(ports, [node for node in ports if is_mirrored(node)])


def _mirrored(ports: dict[str, NodePorts], nodes: Collection[str]) -> dict[str, NodePorts]:
    return ports | {node: ports[node].mirrored() for node in nodes}


def _faces(
    leaving: Mapping[Port, DirectedSegment],
    ports: Mapping[str, NodePorts],
    boundaries: Collection[str],
) -> list[_Face]:
    faces, unvisited = [], dict(leaving)
    for port in leaving:
        segments, turn = [], 0
        while segment := unvisited.pop(port, None):
            segments.append(segment)
            node, arrival = segment.end
            order = ports[node].clockwise
            port = node, order[(order.index(arrival) + 1) % len(order)]
            if len(order) == 1:
                turn -= 1
            elif (arrival in NEAR_PORTS) == (port[1] in NEAR_PORTS):
                turn += 1
        if segments:
            faces.append(_Face(segments, turn, sum(s.end[0] in boundaries for s in segments)))
    return faces


def _mirror_groups(faces: Sequence[_Face]) -> list[list[str]]:
    """Return the groups of nodes that can be mirrored together without making tracks cross.

    They are the 3-edge-connected components. Two segments cut the layout in two if they lie
    between the same two faces, so the nodes between consecutive ones belong together.
    """
    face_of = {segment.index: n for n, face in enumerate(faces) for segment in face.segments}
    graph: nx.Graph[str] = nx.Graph()
    for n, face in enumerate(faces):
        shared = defaultdict[int, list[DirectedSegment]](list)
        for segment in face.segments:
            graph.add_node(segment.start[0])
            shared[face_of[segment.opposite]].append(segment)
        shared.pop(n, None)
        for cut in shared.values():
            graph.add_edges_from((a.end[0], b.start[0]) for a, b in pairwise([*cut, cut[0]]))
    return [sorted(group) for group in nx.connected_components(graph)]


def _tidiest(
    leaving: Mapping[Port, DirectedSegment],
    ports: dict[str, NodePorts],
    groups: Sequence[Sequence[str]],
    boundaries: Collection[str],
) -> dict[str, NodePorts]:
    """Mirror one group at a time, for as long as that saves bends or frees enclosed boundaries."""

    def cost(trial: Mapping[str, NodePorts]) -> tuple[int, int]:
        faces = _faces(leaving, trial, boundaries)
        outer = _outer(faces)
        bends = sum(abs(_missing_turn(face, outer)) for face in faces)
        return bends - FULL_TURN * outer.boundaries, -len(outer.segments)

    least, before = cost(ports), None
    while least != before:
        before = least
        for group in groups:
            if (trial_cost := cost(trial := _mirrored(ports, group))) < least:
                ports, least = trial, trial_cost
    return ports


def _outer(faces: Sequence[_Face]) -> _Face:
    return max(faces, key=lambda face: (face.boundaries - face.turn, len(face.segments)))


def _missing_turn(face: _Face, outer: _Face) -> int:
    return (-FULL_TURN if face is outer else FULL_TURN) - face.turn


def _fewest_bends(faces: Sequence[_Face]) -> dict[int, int]:
    """Return the bends. Each passes half a turn from the face outside it to the one inside."""
    outer = _outer(faces)
    face_of = {segment.index: n for n, face in enumerate(faces) for segment in face.segments}
    segments = [segment for face in faces for segment in face.segments]
    longest_m = max(segment.length_m for segment in segments)
    dual: nx.MultiDiGraph[int] = nx.MultiDiGraph()
    dual.add_nodes_from((n, {"demand": _missing_turn(f, outer)}) for n, f in enumerate(faces))
    for segment in segments:
        right, left = face_of[segment.opposite], face_of[segment.index]
        if right != left:
            cost = round(BEND_COST * (2 - segment.length_m / longest_m))
            dual.add_edge(right, left, (segment, "first"), weight=cost, capacity=1)
            dual.add_edge(right, left, (segment, "more"), weight=cost + SECOND_BEND_COST)
    bends = defaultdict[int, int](int)
    flows = nx.min_cost_flow(dual) if dual.number_of_edges() else {}
    for right, left, key in dual.edges(keys=True):
        segment = key[0]
        sign = 1 if segment.index < segment.opposite else -1
        bends[segment.undirected] += sign * flows[right][left][key]
    return dict(bends)
