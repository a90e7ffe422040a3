"""Lines, arcs, polylines, ellipses and splines as rows of points, in world coordinates."""

import math
from collections.abc import Iterator
from itertools import pairwise
from typing import Any

from ezdxf.math import Vec3

CURVES = ("LINE", "ARC", "CIRCLE", "LWPOLYLINE", "POLYLINE", "ELLIPSE", "SPLINE")
STEP_RAD = math.radians(1.5)
"""Chords of this angle are shorter than their arc by 3 parts in 100,000."""
SPAN_STEPS = 24
"""The chords to each span of a spline."""


def is_curve(entity: Any) -> bool:
    """A POLYLINE may also be a mesh, such as the surface of a roadway."""
    if entity.dxftype() == "POLYLINE":
        return bool(entity.is_2d_polyline or entity.is_3d_polyline)
    return entity.dxftype() in CURVES


def points_of(entity: Any) -> list[Vec3]:
    match entity.dxftype():
        case "LINE":
            return [entity.dxf.start, entity.dxf.end]
        case "ARC":
            sweep = (entity.dxf.end_angle - entity.dxf.start_angle) % 360 or 360
            return list(entity.vertices(entity.angles(_steps(math.radians(sweep)) + 1)))
        case "CIRCLE":
            steps = _steps(math.tau)
            return list(entity.vertices(360 * step / steps for step in range(steps + 1)))
        case "ELLIPSE":
            sweep = (entity.dxf.end_param - entity.dxf.start_param) % math.tau or math.tau
            return list(entity.vertices(entity.params(_steps(sweep) + 1)))
        case "SPLINE":
            spline = entity.construction_tool()
            return list(spline.approximate(SPAN_STEPS * max(spline.count - spline.degree, 2)))
    return _polyline(entity)


def _steps(sweep_rad: float) -> int:
    return max(math.ceil(abs(sweep_rad) / STEP_RAD), 1)


def _polyline(entity: Any) -> list[Vec3]:
    if entity.dxftype() == "LWPOLYLINE":
        height = entity.dxf.elevation
        corners = [(Vec3(x, y, height), bulge) for x, y, bulge in entity.get_points("xyb")]
    else:
        # A smoothed polyline also holds the frame that it was smoothed from.
        drawn = [v for v in entity.vertices if not v.dxf.flags & v.SPLINE_FRAME_CONTROL_POINT]
        corners = [(vertex.dxf.location, vertex.dxf.bulge) for vertex in drawn]
        if entity.is_3d_polyline:
            return [point for point, _ in corners + corners[: entity.is_closed]]
        if height := entity.dxf.elevation.z:
            corners = [(point.replace(z=height), bulge) for point, bulge in corners]
    corners += corners[: entity.is_closed]
    points = [point for point, _ in corners[:1]]
    for (start, bulge), (end, _) in pairwise(corners):
        points += [*_bulge_points(start, end, bulge), end]
    return list(entity.ocs().points_to_wcs(points))


def _bulge_points(start: Vec3, end: Vec3, bulge: float) -> Iterator[Vec3]:
    """Yield the points between two corners. A bulge is the tangent of a quarter of the sweep."""
    sweep = 4 * math.atan(bulge)
    steps = _steps(sweep)
    for step in range(1, steps):
        part = sweep * step / steps
        chord = (end - start).rotate((part - sweep) / 2) * math.sin(part / 2) / math.sin(sweep / 2)
        yield (start + chord).replace(z=start.z + (end.z - start.z) * step / steps)
