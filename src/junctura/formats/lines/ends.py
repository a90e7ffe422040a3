"""Ending track where no train can go on: at buffer stops, and where a switch has no toe."""

import math
from collections.abc import Sequence
from itertools import combinations

from junctura.common.errors import listing
from junctura.formats.draft import Draft
from junctura.formats.lines.mesh import Mesh
from junctura.formats.lines.nearby import place
from junctura.layout.bearings import leaving_bearings
from junctura.layout.geometry import angle_between, bearing, drawn_length

ONE_SIDE_RAD = math.radians(75)
"""Arms that all leave within this angle lie on one side of their node."""
LONGEST_KINK_M = 2.0
"""A line that doubles back for no longer than this is only drawn badly."""
LONGEST_TAIL_M = 30.0
"""Up to this much dead track behind a buffer stop is the length of the stop itself."""


def is_loose(mesh: Mesh, vertex: int) -> bool:
    """Whether a line ends at a vertex, or two end there side by side."""
    return mesh.degree(vertex) == 1 or (mesh.degree(vertex) == 2 and _is_cusp(mesh, vertex))


def _is_cusp(mesh: Mesh, vertex: int) -> bool:
    """Whether all arms leave on one side, both at once and further out."""
    if mesh.degree(vertex) < 2 or not _doubles_back(mesh, vertex):
        return False
    lines = mesh.leaving(vertex)
    kink = len(lines) == 2 and min(map(drawn_length, lines)) <= LONGEST_KINK_M
    return not kink and _on_one_side(leaving_bearings(lines))


def _doubles_back(mesh: Mesh, vertex: int) -> bool:
    (x, y), arms = mesh.points[vertex], mesh.arms[vertex]
    x1, y1 = mesh.points[arms[0].other(vertex)]
    for arm in arms[1:]:
        x2, y2 = mesh.points[arm.other(vertex)]
        # Nearly every vertex of a map is dismissed by this product, with no angle worked out.
        if (x1 - x) * (x2 - x) + (y1 - y) * (y2 - y) < 0:
            return False
    return _on_one_side([bearing((x, y), mesh.points[arm.other(vertex)]) for arm in arms])


def _on_one_side(bearings: Sequence[float]) -> bool:
    return all(abs(angle_between(*pair)) < ONE_SIDE_RAD for pair in combinations(bearings, 2))


def part_cusps(mesh: Mesh, draft: Draft) -> None:
    for vertex in range(len(mesh.arms)):
        if _is_cusp(mesh, vertex):
            stroke = mesh.arms[vertex][0].stroke
            names = listing(list(dict.fromkeys(arm.stroke.id for arm in mesh.arms[vertex])))
            where = mesh.ids.get(vertex) or place(mesh.points[vertex])
            message = f"all track leaves {where} on one side ({names}); ended each there"
            fix = "if this is a switch, add the track at its toe"
            element = mesh.ids.get(vertex, stroke.id)
            draft.report("warning", "no-toe", element, message, stroke.line, fix)
            mesh.detach(vertex)


def end_at_buffers(mesh: Mesh, draft: Draft) -> None:
    trimmed = []
    for vertex in list(mesh.marks):
        stop = next((mark for mark in mesh.node_marks(vertex) if mark.kind == "buffer"), None)
        if not stop or mesh.degree(vertex) != 2:
            continue
        chains = (mesh.walk(vertex, arm) for arm in mesh.arms[vertex])
        dead = [chain for chain in chains if mesh.degree(chain.vertices[-1]) == 1]
        tail = min(dead, key=mesh.length_m, default=None)
        if tail and mesh.length_m(tail) <= LONGEST_TAIL_M:
            mesh.remove(tail.edges)
            trimmed.append(stop.id)
        else:
            message = f"track goes on behind buffer stop {stop.id}; ended it on both sides"
            draft.report("note", "guessed", stop.id, message, stop.line)
            mesh.detach(vertex)
    if trimmed:
        message = f"left out the few metres behind buffer stops {listing(trimmed)}"
        draft.report("note", "trimmed", trimmed[0], message)
