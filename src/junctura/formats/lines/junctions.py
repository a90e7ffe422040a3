"""What kind of node stands where lines meet, and which line is at which port."""

import cmath
import math
from collections.abc import Sequence
from itertools import combinations

from msgspec import Struct

from junctura.formats.draft import Draft
from junctura.formats.lines.mesh import Mesh, MeshEdge
from junctura.formats.lines.nearby import place
from junctura.formats.lines.sketch import NodeMark
from junctura.layout.bearings import fit_ports, leaving_bearings
from junctura.layout.geometry import angle_between
from junctura.layout.schema.node_kinds import NODE_KINDS, KindName

OPPOSITE_RAD = math.radians(100)
"""An arm that is further than this from every other is a toe."""
CLEAR_LEGS_RATIO = 0.5
"""The angle between the legs of a switch is under this share of that from either to the toe."""
SPREAD_M = 0.1
"""How far apart the switches are put that stand for one point with too many lines."""
MAX_ARMS = 4
MAX_SPREAD_ARMS = 24
"""More lines than this from one point are a turntable or a symbol, and no fan of switches."""


class Junction(Struct, frozen=True):
    """A node's kind, the port of each of its arms, and what was guessed about it."""

    kind: KindName
    ports: dict[MeshEdge, str]
    doubtful: bool = False


def spread_fans(mesh: Mesh, draft: Draft) -> None:
    """Where no one kind of node fits, give the two closest arms a switch of their own."""
    for vertex in range(len(mesh.arms)):
        count = mesh.degree(vertex)
        unsaid = count == MAX_ARMS and not mesh.node_marks(vertex)
        if count <= MAX_ARMS and not (unsaid and _is_toe_to_toe(_bearings(mesh, vertex))):
            continue
        stroke = mesh.arms[vertex][0].stroke
        if count > MAX_SPREAD_ARMS:
            mesh.detach(vertex)
        # Two lines against two would be left as a diamond, which blocks some movements.
        while mesh.degree(vertex) > MAX_ARMS or (
            mesh.degree(vertex) == MAX_ARMS and not _has_toe(_bearings(mesh, vertex))
        ):
            _fork(mesh, vertex)
        taken = "ended each there" if count > MAX_SPREAD_ARMS else "took switches in a row"
        where = mesh.ids.get(vertex) or place(mesh.points[vertex])
        message = f"{count} lines meet at {where}; {taken}"
        fix = "draw each switch at a point of its own"
        element = mesh.ids.get(vertex, stroke.id)
        draft.report("warning", "guessed", element, message, stroke.line, fix)


def _bearings(mesh: Mesh, vertex: int) -> list[float]:
    return leaving_bearings(mesh.leaving(vertex))


def _is_toe_to_toe(bearings: Sequence[float]) -> bool:
    """Whether a straight line has two branches on one hand, so that nothing crosses it."""
    if _has_toe(bearings):
        return False
    around = sorted(bearings)

    def least_bend(step: int) -> float:
        return min(math.pi - abs(angle_between(around[i - step], around[i])) for i in range(4))

    return least_bend(1) < least_bend(2) / 2


def _fork(mesh: Mesh, vertex: int) -> None:
    leaving = dict(zip(mesh.arms[vertex], _bearings(mesh, vertex), strict=True))
    legs = min(
        combinations(leaving, 2), key=lambda p: abs(angle_between(*map(leaving.__getitem__, p)))
    )
    # The first switch lies furthest out, as a later one may lead to it.
    out_m = SPREAD_M * (len(leaving) - MAX_ARMS + 1)
    way = cmath.rect(out_m, cmath.phase(sum(cmath.rect(1, leaving[leg]) for leg in legs)))
    x, y = mesh.points[vertex]
    switch = mesh.add_vertex((x + way.real, y + way.imag))
    for leg in legs:
        mesh.move_arm(leg, vertex, switch)
    mesh.add(MeshEdge(vertex, switch, legs[0].stroke))


def _has_toe(bearings: Sequence[float]) -> bool:
    return any(
        sum(abs(angle_between(one, other)) > OPPOSITE_RAD for other in bearings) == 3
        for one in bearings
    )


def junction_at(mesh: Mesh, vertex: int) -> Junction:
    """The number of arms decides; a mark only chooses among the kinds that have so many."""
    arms, marks = mesh.arms[vertex], mesh.node_marks(vertex)
    if len(arms) == 1:
        return Junction("buffer" if mesh.is_marked(vertex, "buffer") else "boundary", {})
    if len(arms) == 2:
        return Junction("link", dict(zip(arms, NODE_KINDS["link"].ports, strict=True)))
    bearings = _bearings(mesh, vertex)
    kind = _kind(bearings, marks)
    toe = _clear_toe(bearings) if kind == "switch" else None
    stated = ["toe" if arm == toe else None for arm in range(len(arms))]
    fit = fit_ports(NODE_KINDS[kind], bearings, stated)
    ports = list(fit.ports)
    side = next((mark.diverging_side for mark in marks if mark.diverging_side), None)
    if kind == "switch" and side:
        straight, diverging = ports.index("straight"), ports.index("diverging")
        if (angle_between(bearings[straight], bearings[diverging]) > 0) != (side == "left"):
            ports[straight], ports[diverging] = "diverging", "straight"
    doubtful = fit.doubtful or (kind == "switch" and toe is None)
    return Junction(kind, dict(zip(arms, ports, strict=True)), doubtful)


def _clear_toe(bearings: Sequence[float]) -> int | None:
    """Return which of three arms lies opposite the two others, if one clearly does."""
    apart = [(abs(angle_between(bearings[n - 1], bearings[n - 2])), n) for n in range(3)]
    (narrowest, toe), (second, _), _ = sorted(apart)
    return toe if narrowest < CLEAR_LEGS_RATIO * second else None


def _kind(bearings: Sequence[float], marks: Sequence[NodeMark]) -> KindName:
    if len(bearings) == 3:
        return "switch"
    if _has_toe(bearings):
        return "three_way"
    said = {mark.kind for mark in marks}
    if "single_slip" in said:
        return "single_slip"
    return "double_slip" if said & {"double_slip", "switch", "three_way"} else "crossing"
