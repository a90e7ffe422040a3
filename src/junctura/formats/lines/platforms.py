"""Which tracks a platform, or a station that is mapped as one point, lies beside."""

import math
from collections.abc import Iterator, Sequence

import numpy as np
import shapely
from msgspec import Struct

from junctura.formats.lines.mesh import Mesh, MeshEdge
from junctura.formats.lines.nearby import Nearby
from junctura.formats.lines.sketch import SketchLine, StationMark
from junctura.layout.geometry import XY, angle_between, bearing, point_along

EDGE_REACH_M = 4.0
"""A platform's edge is under 2 m from the centre line of its track, and 6 m from the next."""
AXIS_REACH_M = 8.0
"""The same for a platform that is mapped as one line, down its middle."""
STATION_REACH_M = 120.0
"""How far from its nearest track a station may be mapped, as on its building."""
WIDEST_GAP_M = 20.0
"""The tracks of one station lie no further apart than this, even with a platform between."""
JOINED_WITHIN_M = 1000.0
"""Tracks of two lines share a station if they join within this distance of it."""
TERMINUS_INSET_M = 60.0
"""The stopping points of a station that is mapped at the buffers lie this far before them."""
PARALLEL_SINE = math.sin(math.radians(25))
STRAIGHT_ON_RAD = math.radians(45)
_NO_CALLS = ("yard", "spur", "crossover")


class TrackPoint(Struct, frozen=True):
    """A point on an edge of the mesh."""

    edge: MeshEdge
    at: XY


def serves(mark: StationMark, stroke: SketchLine) -> bool:
    return not (mark.railways and stroke.railway) or stroke.railway in mark.railways


def _is_running(stroke: SketchLine) -> bool:
    return stroke.service not in _NO_CALLS and stroke.use != "yard"


def _is_underground(level: str) -> bool:
    return level.startswith("-")


def beside_platform(nearby: Nearby, mark: StationMark) -> list[TrackPoint]:
    """Return the nearest track on each side of a platform, level with the platform's middle."""
    outline = np.array(mark.outline)
    tip = outline[np.hypot(*(outline - outline[0]).T).argmax()]
    other_tip = outline[np.hypot(*(outline - tip).T).argmax()]
    is_area = len(outline) > 3 and mark.outline[0] == mark.outline[-1]
    # The longest diagonal of an area runs askew, but its middle is that of the area.
    (x, y), heading = (tip + other_tip) / 2, bearing(tip, other_tip)
    half_m = math.dist(tip, other_tip) / 2
    dx, dy = -math.sin(heading) * half_m, math.cos(heading) * half_m
    across = shapely.LineString([(x - dx, y - dy), (x + dx, y + dy)])
    sides = shapely.get_coordinates(across.intersection(shapely.LineString(outline)))
    if not len(sides):
        return []
    middle, half_width_m = sides.mean(axis=0), math.dist(sides.min(axis=0), sides.max(axis=0)) / 2
    reach_m = half_width_m + (EDGE_REACH_M if is_area else AXIS_REACH_M)
    crossed = [
        (aside_m, point)
        for aside_m, point in _cross_section(
            nearby, (float(middle[0]), float(middle[1])), heading, reach_m
        )
        if serves(mark, point.edge.stroke)
        and (not _is_underground(mark.level) or _is_underground(point.edge.stroke.level))
    ]
    nearest = [each for each in crossed if each[0] < 0][-1:] + [e for e in crossed if e[0] >= 0][:1]
    if not is_area and len(nearest) == 2 and nearest[1][0] - nearest[0][0] > 1.5 * AXIS_REACH_M:
        nearest = [min(nearest, key=lambda each: abs(each[0]))]
    return [point for _, point in nearest if point.edge.stroke.use != "yard"]


def nearest_running_track(nearby: Nearby, mark: StationMark) -> TrackPoint | None:
    """Return the point of running track that a station is mapped on or beside."""
    mesh = nearby.mesh
    edges = [e for e in nearby.around(mark.at, STATION_REACH_M) if serves(mark, e.stroke)]
    running = [edge for edge in edges if _is_running(edge.stroke)]
    if not running:
        return None
    # A station that says no more is not that of the tram in its forecourt, or of a line below it.
    edge = min(
        running,
        key=lambda edge: (
            not mark.railways and edge.stroke.railway in ("tram", "subway"),
            _is_underground(edge.stroke.level) != _is_underground(mark.level)
            and "subway" not in mark.railways,
        ),
    )
    foot = mesh.foot(edge, mark.at)
    for end in (edge.start, edge.end):
        if mesh.degree(end) == 1 and mesh.points[end] == foot:
            chain = mesh.walk(end, edge)
            inside = point_along(mesh.line(chain), min(TERMINUS_INSET_M, mesh.length_m(chain) / 2))
            return TrackPoint(min(chain.edges, key=lambda each: mesh.gap_m(each, inside)), inside)
    return TrackPoint(edge, foot)


def parallel_tracks(nearby: Nearby, first: TrackPoint) -> list[TrackPoint]:
    """Return the other running tracks of a station, level with a point on one of them."""
    mesh, own = nearby.mesh, first.edge.stroke
    heading = bearing(mesh.points[first.edge.start], mesh.points[first.edge.end])
    crossed = [
        (aside_m, point)
        for aside_m, point in _cross_section(nearby, first.at, heading, STATION_REACH_M)
        if (point.edge.stroke.railway, point.edge.stroke.level) == (own.railway, own.level)
    ]
    joined, found = mesh.reached(first.edge.start, JOINED_WITHIN_M), []
    for side in (-1, 1):
        last_m, has_loop = 0.0, False
        for aside_m, point in sorted(crossed, key=lambda each: side * each[0]):
            if 0 < side * aside_m - last_m <= WIDEST_GAP_M and point.edge is not first.edge:
                last_m, stroke = side * aside_m, point.edge.stroke
                other_line = own.line_ref and stroke.line_ref not in ("", own.line_ref)
                # The first siding on each side may be a passing loop. The rest are a yard.
                is_spare = has_loop and stroke.use == "siding"
                if (
                    _is_running(stroke)
                    and not is_spare
                    and (not other_line or point.edge in joined)
                ):
                    found.append(point)
                    has_loop |= stroke.use == "siding"
    return found


def _cross_section(
    nearby: Nearby, centre: XY, heading: float, reach_m: float
) -> list[tuple[float, TrackPoint]]:
    """Return the tracks that pass a point on a heading, by their distance to its left."""
    mesh, cos, sin = nearby.mesh, math.cos(heading), math.sin(heading)

    def along_and_aside(vertex: int) -> XY:
        x, y = mesh.points[vertex][0] - centre[0], mesh.points[vertex][1] - centre[1]
        return x * cos + y * sin, y * cos - x * sin

    crossed = []
    for edge in nearby.around(centre, reach_m):
        (u, v), (u1, v1) = along_and_aside(edge.start), along_and_aside(edge.end)
        if (u > 0) != (u1 > 0) and abs(v1 - v) <= PARALLEL_SINE * mesh.edge_m(edge):
            aside_m = v + (v1 - v) * u / (u - u1)
            at = centre[0] - aside_m * sin, centre[1] + aside_m * cos
            if abs(aside_m) <= reach_m:
                crossed.append((aside_m, TrackPoint(edge, at)))
    return sorted(crossed, key=lambda each: each[0])


def in_line_with(mesh: Mesh, edge: MeshEdge, reach_m: float) -> set[MeshEdge]:
    """Return the edges that a train passes if it runs straight on from this one, either way."""
    return {edge, *_ahead(mesh, edge, edge.start, reach_m), *_ahead(mesh, edge, edge.end, reach_m)}


def _ahead(mesh: Mesh, edge: MeshEdge, vertex: int, reach_m: float) -> Iterator[MeshEdge]:
    while reach_m > 0 and (arms := [arm for arm in mesh.arms[vertex] if arm is not edge]):
        turns = _turns(mesh, edge, vertex, arms)
        if min(turns) > STRAIGHT_ON_RAD:
            return
        edge = arms[turns.index(min(turns))]
        yield edge
        # Each step counts for a metre at least, so that a ring of no length ends too.
        vertex, reach_m = edge.other(vertex), reach_m - max(mesh.edge_m(edge), 1.0)


def _turns(mesh: Mesh, edge: MeshEdge, vertex: int, arms: Sequence[MeshEdge]) -> list[float]:
    here = mesh.points[vertex]
    heading = bearing(mesh.points[edge.other(vertex)], here)
    leaving = (bearing(here, mesh.points[arm.other(vertex)]) for arm in arms)
    return [abs(angle_between(heading, each)) for each in leaving]
