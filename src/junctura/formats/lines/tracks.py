"""The tracks of the layout: plain line between nodes, with its speeds and gradients."""

import math
from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from itertools import accumulate
from typing import Any

import numpy as np
from msgspec import Struct

from junctura.common.naming import unique
from junctura.common.units import PER_MILLE
from junctura.formats.draft import SHORTEST_TRACK_M, Draft
from junctura.formats.lines.mesh import DIGITS, EdgeChain, Mesh, MeshEdge
from junctura.formats.lines.nodes import Ports
from junctura.formats.lines.sketch import SketchLine
from junctura.layout.schema.fields import GRADIENT

GRADIENT_DIGITS = 2


class Approach(Struct, frozen=True):
    """An edge that leads to a vertex, and where that is on a track."""

    edge: MeshEdge
    track: str
    offset_m: float
    forward: bool
    """Whether a train that comes along the edge to the vertex runs forward on the track."""


class EdgePlace(Struct, frozen=True):
    """The track that an edge is part of, and the offsets of the edge's start and end on it."""

    track: str
    start_m: float
    end_m: float


def find_joints(mesh: Mesh) -> frozenset[int]:
    """Return the vertices on plain line at which one track must end and another begin."""
    joints = set()
    for vertex, arms in enumerate(mesh.arms):
        if len(arms) == 2 and arms[0].stroke is not arms[1].stroke:
            before, after = arms
            passing = _one_way(before, before.other(vertex)), _one_way(after, vertex)
            if passing[0] != passing[1] or before.stroke.separate or after.stroke.separate:
                joints.add(vertex)
    return frozenset(joints)


def _one_way(edge: MeshEdge, start: int) -> bool | None:
    """Return whether trains must run on from `start` or towards it; None if they may do both."""
    way = edge.stroke.one_way
    return (way == "forward") == (edge.start == start) if way else None


def add_tracks(
    mesh: Mesh,
    draft: Draft,
    chains: Sequence[EdgeChain],
    ports: Ports,
    lengths_m: Mapping[MeshEdge, float],
) -> tuple[dict[int, list[Approach]], dict[MeshEdge, EdgePlace]]:
    """Add a track for each chain. Return each marked vertex's approaches, and each edge's place."""
    approaches, places = defaultdict(list), {}
    rounded = np.round(mesh.points, DIGITS).tolist()
    led = [_main_stroke(chain, lengths_m) for chain in chains]
    names = unique((stroke.id for stroke, _ in led), taken=draft.data["nodes"])
    for name, (stroke, chain) in zip(names, led, strict=True):
        gone = accumulate((lengths_m[edge] for edge in chain.edges), initial=0.0)
        offsets = [round(offset, DIGITS) for offset in gone]
        first, last = chain.ends
        keys: dict[str, Any] = {
            "from": ports[first, chain.edges[0]],
            "to": ports[last, chain.edges[-1]],
            "length": max(offsets[-1], SHORTEST_TRACK_M),
            "name": stroke.name or next((e.stroke.name for e in chain.edges if e.stroke.name), ""),
            "one_way": True if stroke.one_way else None,
            **_operation(chain, lengths_m),
            **_profiles(draft, chain, offsets, lengths_m),
            "via": [rounded[vertex] for vertex in chain.vertices[1:-1]],
        }
        draft.add("tracks", name, stroke.line, **keys)
        for index, edge in enumerate(chain.edges):
            ends_m = offsets[index], offsets[index + 1]
            along = edge.start == chain.vertices[index]
            places[edge] = EdgePlace(name, *(ends_m if along else ends_m[::-1]))
            for at, forward in ((index, False), (index + 1, True)):
                if chain.vertices[at] in mesh.marks:
                    approaches[chain.vertices[at]].append(
                        Approach(edge, name, offsets[at], forward)
                    )
    return approaches, places


def _operation(chain: EdgeChain, lengths_m: Mapping[MeshEdge, float]) -> dict[str, str | None]:
    """Return the use and the normal direction that are stated for most of a chain."""
    uses: defaultdict[str, float] = defaultdict(float)
    forward_m = 0.0
    for edge, start in zip(chain.edges, chain.vertices, strict=False):
        if use := edge.stroke.use:
            uses[use] += lengths_m[edge]
        if normal := edge.stroke.normal:
            along = (normal == "forward") == (edge.start == start)
            forward_m += lengths_m[edge] if along else -lengths_m[edge]
    return {
        "normal": "forward" if forward_m > 0 else "backward" if forward_m < 0 else None,
        "use": max(uses, key=uses.__getitem__, default=None),
    }


def _main_stroke(
    chain: EdgeChain, lengths_m: Mapping[MeshEdge, float]
) -> tuple[SketchLine, EdgeChain]:
    """Return the stroke that makes up most of a chain, and the chain in its direction."""
    shares: defaultdict[int, float] = defaultdict(float)
    for edge in chain.edges:
        shares[id(edge.stroke)] += lengths_m[edge]
    index, edge = max(enumerate(chain.edges), key=lambda each: shares[id(each[1].stroke)])
    along = (edge.start == chain.vertices[index]) != (edge.stroke.one_way == "backward")
    return edge.stroke, chain if along else chain.reversed()


def _profiles(
    draft: Draft, chain: EdgeChain, offsets: Sequence[float], lengths_m: Mapping[MeshEdge, float]
) -> dict[str, object]:
    # Along one stroke nothing changes, unless it has heights.
    starts: dict[float, tuple[MeshEdge, bool]] = {}
    before = None
    for edge, vertex, offset in zip(chain.edges, chain.vertices, offsets, strict=False):
        turned = edge.start != vertex
        if (id(edge.stroke), turned) != before or edge.heights_m:
            before, starts[offset] = (id(edge.stroke), turned), (edge, turned)

    def profile(value: Callable[[MeshEdge, bool], object]) -> object:
        rows: list[list[object]] = []
        for offset, start in starts.items():
            level = value(*start)
            if not rows or rows[-1][1] != level:
                rows.append([offset, level])
        return rows if len(rows) > 1 else rows[0][1]

    forward = profile(lambda edge, turned: edge.stroke.speeds[turned] or "none")
    backward = profile(lambda edge, turned: edge.stroke.speeds[not turned] or "none")
    gradient = profile(lambda e, turned: (-1) ** turned * _gradient(draft, e, lengths_m[e]) or 0)
    return {
        "speed": None if forward == "none" else forward,
        "speed_backward": None if backward == forward else backward,
        "gradient": gradient or None,
    }


def _gradient(draft: Draft, edge: MeshEdge, length_m: float) -> float:
    low, high = edge.heights_m or (0.0, 0.0)
    if edge.stroke.gradient or low == high:
        return edge.stroke.gradient
    slope = (high - low) / length_m if length_m else math.inf
    if abs(slope) <= GRADIENT.most:
        return round(slope / PER_MILLE, GRADIENT_DIGITS)
    stroke = edge.stroke
    message = f"{stroke.id} climbs {abs(high - low):.3g} m in {length_m:.3g} m; took it as level"
    draft.report("warning", "dropped", stroke.id, message, stroke.line, "check its heights")
    return 0.0
