"""Joining the ends of lines that just miss another."""

import math

from junctura.formats.draft import Draft
from junctura.formats.lines.ends import is_loose
from junctura.formats.lines.mesh import Mesh, MeshEdge
from junctura.formats.lines.nearby import HEADROOM_M, TOUCH_M, Nearby, on_one_level, place, rise_m
from junctura.layout.geometry import angle_between, bearing

AHEAD_RAD = math.radians(45)
SUSPECT_M = 1.6
"""Hardly two tracks lie this close: an end within it of a line was meant to join, or is a rail."""


def snap_ends(nearby: Nearby, draft: Draft, snap_m: float, *, is_joined: bool) -> None:
    mesh, snap_m = nearby.mesh, max(snap_m, TOUCH_M)
    nearby.moved_m += snap_m
    loose = [v for v in range(len(mesh.arms)) if is_loose(mesh, v)]
    loose = [vertex for vertex in loose if not mesh.is_marked(vertex, "buffer")]
    loose = nearby.crowded(loose, max(snap_m, SUSPECT_M))
    for vertex in loose:
        if mesh.arms[vertex] and (edges := _within(nearby, vertex, snap_m, is_joined)):
            _snap(nearby, draft, vertex, edges, snap_m)
    for vertex in loose:
        if mesh.degree(vertex) == 1 and (edges := _within(nearby, vertex, SUSPECT_M, is_joined)):
            # Mapped tracks end close beside each other at a turntable, and are not meant to join.
            suspects = (edge for edge in edges if not is_joined or _lies_ahead(mesh, vertex, edge))
            if suspect := next(suspects, None):
                _report_gap(mesh, draft, vertex, suspect)


def _lies_ahead(mesh: Mesh, end: int, edge: MeshEdge) -> bool:
    point, behind = mesh.points[end], mesh.points[mesh.arms[end][0].other(end)]
    turn = angle_between(bearing(behind, point), bearing(point, mesh.foot(edge, point)))
    return abs(turn) < AHEAD_RAD


def _within(nearby: Nearby, vertex: int, reach_m: float, is_joined: bool) -> list[MeshEdge]:
    """Return the edges near a vertex, but for those that it is joined to already."""
    mesh = nearby.mesh
    edges = nearby.around(mesh.points[vertex], reach_m)
    if len(edges) <= mesh.degree(vertex):
        return []
    own = mesh.reached(vertex, 2 * reach_m)
    if is_joined:
        # A short stub lies close beside the other leg of its switch, and is mapped so on purpose.
        switch = mesh.walk(vertex, mesh.arms[vertex][0]).vertices[-1]
        own.update(edge for arm in mesh.arms[switch] for edge, _ in mesh.steps(switch, arm))
    return [edge for edge in edges if edge not in own]


def _snap(nearby: Nearby, draft: Draft, vertex: int, edges: list[MeshEdge], snap_m: float) -> None:
    mesh = nearby.mesh
    point, arm = mesh.points[vertex], mesh.arms[vertex][0]
    if is_loose(mesh, vertex):
        # A bridge or tunnel ends where the open line begins, so only heights keep an end apart.
        edges = [e for e in edges if rise_m(mesh, arm, e, point) < HEADROOM_M or _is_flat(arm, e)]
    else:
        edges = [edge for edge in edges if on_one_level(mesh, arm, edge, point)]
    if not edges:
        return
    # Another end or a junction is more likely to be meant than the plain line beside it.
    nodes = [
        (math.dist(point, mesh.points[end]), end, edge)
        for edge in edges
        for end in (edge.start, edge.end)
        if mesh.degree(end) != 2 or is_loose(mesh, end)
    ]
    gap_m, target, edge = min(nodes, key=lambda node: node[0], default=(math.inf, -1, arm))
    if gap_m > snap_m:
        edge = edges[0]
        gap_m, target = mesh.gap_m(edge, point), nearby.vertex_on(edge, point)
    if mesh.is_marked(target, "buffer"):
        return
    where = f"{arm.stroke.id} to {edge.stroke.id} at {place(point)}"
    if (step_m := rise_m(mesh, arm, edge, point)) >= HEADROOM_M:
        message = f"joined {where}, {step_m:.1f} m apart in height: one seems to have no heights"
        draft.report("warning", "guessed", arm.stroke.id, message, arm.stroke.line)
    elif gap_m > TOUCH_M:
        message = f"joined {where}, over a gap of {gap_m:.2g} m"
        draft.report("note", "snapped", arm.stroke.id, message, arm.stroke.line)
    mesh.merge(vertex, target)


def _is_flat(*edges: MeshEdge) -> bool:
    """Whether a line lies at height zero throughout, as one drawn in plan does."""
    return any(not any(edge.stroke.heights_m) for edge in edges)


def _report_gap(mesh: Mesh, draft: Draft, vertex: int, edge: MeshEdge) -> None:
    point, arm = mesh.points[vertex], mesh.arms[vertex][0]
    gap_m, step_m = mesh.gap_m(edge, point), rise_m(mesh, arm, edge, point)
    if step_m >= HEADROOM_M:
        apart, fix = f"{step_m:.1f} m above or below", "if they meet, correct the heights"
    else:
        # Snapping takes two lines that never part for one.
        case = "meet" if _lies_ahead(mesh, vertex, edge) else "meet, or are the rails of one track"
        apart, fix = f"{gap_m:.2g} m from", f"if they {case}, give --snap {gap_m + 0.1:.1f}"
    message = f"{arm.stroke.id} ends at {place(point)}, {apart} {edge.stroke.id}; left them apart"
    draft.report("warning", "near-miss", arm.stroke.id, message, arm.stroke.line, fix)
