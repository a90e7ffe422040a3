"""Bridges on a plan from coordinates: gaps where two tracks cross without a node."""

import cmath
import math
from collections.abc import Iterator

import numpy as np
import shapely

from junctura.layout.geometry import XY, Line, linestrings
from junctura.report.drawing.shapes import PAPER, Mark, Stroke
from junctura.report.drawing.traces import TrackPlan

GAP_PX = (3.0, 8.0)
"""The gap begins and ends this far from the track that stays whole."""
WIDEST_TRACK_PX = 8.0
FLATTEST_RAD = math.radians(15)
MIN_PX_PER_M = 2.0
"""On a smaller scale, a gap would also wipe out the neighbouring track."""


def bridge_marks(plan: TrackPlan) -> Iterator[Mark]:
    """Yield a gap in the straighter of two tracks. It keeps its size as the page zooms in."""
    if plan.automatic:
        return
    zoom = max(MIN_PX_PER_M / (plan.scale.along * plan.scale.stretch), 1) if plan.scale else 1
    lines = np.array(linestrings([trace.points for trace in plan.traces]))
    # The test is slow, so each pair is tested once: with the line of more points first.
    near = shapely.STRtree(lines).query(lines)
    ranks = np.arange(len(lines)) - shapely.get_num_points(lines).astype(int) * len(lines)
    near = near[:, ranks[near[0]] < ranks[near[1]]]
    shapely.prepare(lines)
    near = near[:, shapely.intersects(*lines[near])]
    for whole, broken in near[:, shapely.crosses(*lines[near])].T:
        meetings = shapely.get_parts(lines[whole] & lines[broken])
        for point in meetings[shapely.get_type_id(meetings) == shapely.GeometryType.POINT]:
            at = point.x, point.y
            along, across = (_heading(lines[n], point) for n in (whole, broken))
            sine = abs((across / along).imag)
            if sine > math.sin(FLATTEST_RAD) and not _ends_at(plan.traces[whole].points, at):
                gaps = [_gap(along / sine, side * across / sine) for side in (-1, 1)]
                yield Mark(at, [Stroke(gaps, PAPER, 0.1, PAPER)], zoom)


def _heading(line: shapely.LineString, point: shapely.Point) -> complex:
    at_px = line.project(point)
    (x0, y0), (x1, y1) = (line.interpolate(max(at_px + step, 0)).coords[0] for step in (-0.1, 0.1))
    return cmath.rect(1, math.atan2(y1 - y0, x1 - x0))


def _ends_at(line: Line, at: XY) -> bool:
    return at in (line[0], line[-1])


def _gap(along: complex, across: complex) -> Line:
    near, far = (across * distance for distance in GAP_PX)
    half = along * WIDEST_TRACK_PX / 2
    return tuple((at.real, at.imag) for at in (near - half, near + half, far + half, far - half))
