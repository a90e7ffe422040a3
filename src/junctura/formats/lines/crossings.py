"""Joining lines where they touch or cross on one level."""

import math
from collections import defaultdict

from junctura.common.errors import input_error, listing
from junctura.formats.draft import Draft
from junctura.formats.lines.ends import is_loose
from junctura.formats.lines.mesh import Mesh, MeshEdge
from junctura.formats.lines.nearby import TOUCH_M, Nearby, on_one_level, place
from junctura.layout.geometry import XY

MAX_CROSSINGS = 50_000
"""Lines that cross more often than this are a pattern or a whole map, and not track."""
_BATCH = 1_000


def join_touching(mesh: Mesh) -> None:
    """Split each line where a vertex of another lies on it."""
    vertices = [vertex for vertex, arms in enumerate(mesh.arms) if arms]
    for vertex, edge in list(Nearby(mesh).touching(vertices)):
        for end in (edge.start, edge.end):
            same = end != vertex and math.dist(mesh.points[end], mesh.points[vertex]) <= TOUCH_M
            if same and edge in mesh.edges and _meets(mesh, vertex, edge):
                mesh.merge(vertex, end)
    stops = defaultdict(list)
    for vertex, edge in Nearby(mesh).touching(vertices):
        if _meets(mesh, vertex, edge):
            stops[edge].append(vertex)
    for edge, inner in stops.items():
        mesh.split(edge, inner)


def _meets(mesh: Mesh, vertex: int, edge: MeshEdge) -> bool:
    return any(on_one_level(mesh, arm, edge, mesh.points[vertex]) for arm in mesh.arms[vertex])


def _is_at_an_end(mesh: Mesh, one: MeshEdge, other: MeshEdge, point: XY) -> bool:
    ends = (one.start, one.end, other.start, other.end)
    return any(math.dist(mesh.points[v], point) <= TOUCH_M and is_loose(mesh, v) for v in ends)


def join_crossing(nearby: Nearby, draft: Draft, *, is_joined: bool) -> None:
    """Put a vertex where two lines cross on one level, unless the source says what is joined."""
    mesh, count = nearby.mesh, 0
    stops: defaultdict[MeshEdge, list[int]] = defaultdict(list)
    made: dict[tuple[int, int, str], int] = {}
    bridges: dict[str, None] = {}
    for first in range(0, len(nearby.edges), _BATCH):
        for one, other, point in nearby.crossing(slice(first, first + _BATCH)):
            count += 1
            if count > MAX_CROSSINGS:
                message = f"lines cross more often than the limit of {MAX_CROSSINGS:,} times"
                fix = "choose the track with --layers, --railway or --bbox"
                raise input_error("too-large", message, fix, file=draft.file)
            if _is_at_an_end(mesh, one, other, point):
                continue
            if not on_one_level(mesh, one, other, point):
                bridges[f"{one.stroke.id} with {other.stroke.id}"] = None
            elif is_joined:
                message = (
                    f"{one.stroke.id} and {other.stroke.id} cross at {place(point)} with no "
                    "common node and no bridge or tunnel; took them not to meet"
                )
                fix = "if it is a diamond, give both a node there"
                draft.report("warning", "guessed", one.stroke.id, message, one.stroke.line, fix)
            else:
                key = (round(point[0] / TOUCH_M), round(point[1] / TOUCH_M), one.stroke.level)
                if key not in made:
                    made[key] = mesh.add_vertex(point)
                stops[one].append(made[key])
                stops[other].append(made[key])
    for edge, inner in stops.items():
        mesh.split(edge, inner)
    if bridges:
        message = f"by level or height, these cross without meeting: {listing(list(bridges))}"
        draft.report("note", "bridges", "", message)
