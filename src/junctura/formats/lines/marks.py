"""Signals, detectors, derailers and level crossings: from points near the lines to offsets."""

import math
from collections.abc import Mapping, Sequence

import shapely

from junctura.common.errors import Level, listing
from junctura.formats.draft import Draft
from junctura.formats.lines.mesh import Mesh
from junctura.formats.lines.nearby import Nearby
from junctura.formats.lines.sketch import (
    BOTH_WAYS,
    DerailerMark,
    DetectorMark,
    NodeMark,
    RoadMark,
    SignalMark,
    SketchMark,
)
from junctura.formats.lines.tracks import Approach
from junctura.layout.geometry import bearing
from junctura.layout.schema.node_kinds import NODE_KINDS
from junctura.layout.schema.track import Facing
from junctura.layout.sections import joined_groups

REACH_M = 10.0
"""How far from the centre line a symbol may stand."""
ONE_ROAD_M = 15.0
"""Level crossings that are this close are taken to be on one road."""
SIDEWAYS_COSINE = math.cos(math.radians(60))
"""A signal that is turned further than this from the track does not show which way it faces."""


def place_marks(nearby: Nearby) -> None:
    """Bring the marks that stand near the track onto it."""
    mesh = nearby.mesh
    off: list[SketchMark] = []
    for mark in mesh.unplaced:
        edges = nearby.around(mark.at, REACH_M) if mark.key is None else []
        vertex = None
        if isinstance(mark, NodeMark):
            ends = (end for edge in edges for end in (edge.start, edge.end))
            gaps = {v: math.dist(mesh.points[v], mark.at) for v in ends if _suits(mesh, v, mark)}
            vertex = min(
                (v for v in gaps if gaps[v] <= REACH_M), key=gaps.__getitem__, default=None
            )
        if vertex is None and edges:
            vertex = nearby.vertex_on(edges[0], mark.at)
        (off if vertex is None else mesh.marks[vertex]).append(mark)
    mesh.unplaced = off


def _suits(mesh: Mesh, vertex: int, mark: NodeMark) -> bool:
    if mesh.node_marks(vertex) or mesh.degree(vertex) == 2:
        return False
    return not mark.kind or NODE_KINDS[mark.kind].is_junction == (mesh.degree(vertex) > 2)


def add_marks(mesh: Mesh, draft: Draft, approaches: Mapping[int, Sequence[Approach]]) -> None:
    off, crossings = list(mesh.unplaced), []
    for vertex, marks in mesh.marks.items():
        for mark in marks:
            if vertex not in approaches:
                off.append(mark)
            elif isinstance(mark, SignalMark):
                _add_signal(mesh, draft, mark, vertex, approaches[vertex])
            elif isinstance(mark, DetectorMark):
                name = _own_id(draft, mark, "detector")
                draft.add("detectors", name, mark.line, **_at(mark, approaches[vertex][0]))
            elif isinstance(mark, DerailerMark):
                _add_derailer(draft, mark, vertex, approaches[vertex])
            elif isinstance(mark, RoadMark):
                crossings.append((mark, approaches[vertex][0]))
    roads = _roads(draft, [mark for mark, _ in crossings])
    for (mark, approach), road in zip(crossings, roads, strict=True):
        keys = _at(mark, approach)
        draft.add("level_crossings", mark.id, mark.line, **keys, road=road, kind=mark.kind)
    if names := [mark.id for mark in off if not isinstance(mark, NodeMark) or mark.kind]:
        message = f"left out points that are not on the track that was read: {listing(names)}"
        # A map has such points on every railway that was not asked for.
        level: Level = "warning" if any(mark.key is None for mark in off) else "note"
        draft.report(level, "off-track", names[0], message)
    _doubt_few_detectors(draft)


def _doubt_few_detectors(draft: Draft) -> None:
    """Treat detection as incomplete if there are too few detectors for the number of junctions."""
    detectors = len(draft.data.get("detectors", ()))
    junctions = sum(NODE_KINDS[node["kind"]].is_junction for node in draft.data["nodes"].values())
    if 0 < detectors < junctions:
        draft.data["detectors_complete"] = False
        message = (
            f"there are fewer detectors ({detectors}) than switches and crossings ({junctions}); "
            f"took them to be only some of all"
        )
        fix = "if there are no others, set `detectors_complete: true` in a file with this as base"
        draft.report("note", "few-detectors", "", message, fix=fix)


def _at(mark: SketchMark, approach: Approach) -> dict[str, object]:
    return {"track": approach.track, "offset": approach.offset_m, "name": mark.name}


def _own_id(draft: Draft, mark: SketchMark, suffix: str) -> str:
    """One point of a map may be an end, a signal and a detector, which each need an id."""
    shared = mark.id in draft.data["nodes"] or mark.id in draft.data.get("signals", ())
    return f"{mark.id}-{suffix}" if shared and mark.key is not None else mark.id


def _add_signal(
    mesh: Mesh, draft: Draft, mark: SignalMark, vertex: int, approaches: Sequence[Approach]
) -> None:
    if mark.heading is not None and not mark.directions:
        stands = [_by_heading(mesh, mark.heading, vertex, approaches)]
    else:
        ways = mark.directions or BOTH_WAYS[:1]
        stands = [_by_direction(way, vertex, approaches) for way in ways]
    if len(stands) == 2 and len(approaches) <= 2:
        stands = [(approaches[0], True, True), (approaches[0], False, True)]
    for approach, forward, clear in stands:
        facing = "forward" if forward else "backward"
        name = f"{mark.id}-{facing}" if len(stands) > 1 else _own_id(draft, mark, "signal")
        kind = None if mark.kind == "main" else mark.kind
        name = draft.add(
            "signals", name, mark.line, **_at(mark, approach), facing=facing, kind=kind
        )
        if not clear or (mark.heading is None and not mark.directions):
            message = (
                f"it is unclear which way signal {name} faces; took {facing} on {approach.track}"
            )
            fix = "turn it along the track or give its direction"
            draft.report("warning", "guessed", name, message, mark.line, fix)


def _add_derailer(
    draft: Draft, mark: DerailerMark, vertex: int, approaches: Sequence[Approach]
) -> None:
    approach, facing = approaches[0], None
    if len(mark.directions) == 1:
        approach, forward, _ = _by_direction(mark.directions[0], vertex, approaches)
        facing = "forward" if forward else "backward"
    name = _own_id(draft, mark, "derailer")
    draft.add("derailers", name, mark.line, **_at(mark, approach), facing=facing)


_SignalSite = tuple[Approach, bool, bool]
"""A signal's position, whether it faces forward on that track, and whether that is certain."""


def _by_direction(direction: Facing, vertex: int, approaches: Sequence[Approach]) -> _SignalSite:
    coming = [a for a in approaches if (a.edge.end == vertex) == (direction == "forward")]
    if coming:
        return coming[0], coming[0].forward, len(coming) == 1
    return approaches[0], not approaches[0].forward, len(approaches) == 1


def _by_heading(
    mesh: Mesh, heading: float, vertex: int, approaches: Sequence[Approach]
) -> _SignalSite:
    def agreement(approach: Approach) -> float:
        behind = mesh.points[approach.edge.other(vertex)]
        return math.cos(bearing(behind, mesh.points[vertex]) - heading)

    best = max(approaches, key=agreement)
    if abs(agreement(best)) < SIDEWAYS_COSINE:
        return *_by_direction("forward", vertex, approaches)[:2], False
    return best, best.forward == (agreement(best) > 0), True


def _roads(draft: Draft, marks: Sequence[RoadMark]) -> list[str]:
    """Return the road of each crossing: as stated, or called after the first of those nearby."""
    roads = [mark.road for mark in marks]
    points = [shapely.Point(() if mark.road else mark.at) for mark in marks]
    pairs = shapely.STRtree(points).query(points, "dwithin", ONE_ROAD_M).T.tolist() if marks else []
    groups = joined_groups((a, b) for a, b in pairs if a != b)
    for group in groups:
        for index in group:
            roads[index] = marks[min(group)].id
    if groups:
        message = f"took level crossings within {ONE_ROAD_M:g} m of each other to be on one road"
        draft.report("note", "guessed", "", message)
    return roads
