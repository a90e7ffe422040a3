"""Enlargements of the places where a plan to scale has no room for its symbols."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import shapely
from shapely.geometry.base import BaseGeometry

from junctura.layout.geometry import XY
from junctura.layout.model import Layout
from junctura.report.drawing.paints import Subject
from junctura.report.drawing.scaled import SHEET_PX, fitted, levelled, surroundings
from junctura.report.drawing.scene import MAX_SYMBOLS, Picture, picture_of
from junctura.report.drawing.shapes import Box, box_around
from junctura.report.drawing.traces import Scale, TrackPlan

MAX_DETAILS = 5
DETAIL_PX = (SHEET_PX[0], 300.0)
TALL_DETAIL_PX = (SHEET_PX[0], 640.0)
REACH_PX, REACH_M = 48.0, 300.0
"""Symbols that are within twice both of these of each other share a detail."""
MARGIN_M = 10.0
LEAST_ENLARGEMENT = 2.0


class Detail(NamedTuple):
    window: Box
    """Its place on the whole plan."""
    plan: TrackPlan
    picture: Picture


def details_of(layout: Layout, plan: TrackPlan, subject: Subject, picture: Picture) -> list[Detail]:
    """Return an enlargement of each of the most crowded places, from the left."""
    scale = plan.scale
    if not (scale and picture.crowded) or len(picture.symbols) > MAX_SYMBOLS:
        return []
    points = [*picture.symbols, *picture.crowded]
    reach_px = min(REACH_PX, REACH_M * scale.along)
    groups = _groups(scale, shapely.MultiPoint(points), picture.crowded, reach_px)
    windows = sorted(groups, key=lambda window: -sum(map(window.holds, picture.crowded)))
    details = []
    for box in sorted(windows[:MAX_DETAILS]):
        inside = [*filter(box.holds, points), *_track_between(plan, box)]
        window = box_around([box[:2], box[2:], *inside])
        level, held = levelled(layout, plan, inside)
        shown = surroundings(scale, held, MARGIN_M)
        details.append(Detail(window, *_enlarged(layout, level, subject, shown)))
    return details


def _groups(
    scale: Scale, points: BaseGeometry, crowded: Sequence[XY], reach_px: float
) -> Iterator[Box]:
    """Yield a box around each crowded group. One too large to gain by a detail is split."""
    groups = shapely.get_parts(points.buffer(reach_px, cap_style="square"))
    for group in groups[shapely.intersects(groups, shapely.MultiPoint(crowded))]:
        window = surroundings(scale, shapely.get_coordinates(group & points).tolist(), MARGIN_M)
        most = min(DETAIL_PX[0] / window.width, DETAIL_PX[1] * scale.stretch / window.height)
        if most >= LEAST_ENLARGEMENT:
            yield window
        elif reach_px > 1:
            yield from _groups(scale, group & points, crowded, reach_px / 2)


def _track_between(plan: TrackPlan, box: Box) -> Iterator[XY]:
    """Yield the points of each segment that begins and ends in a box, and does not stray far."""
    near = box.grown(max(box.width, box.height) / 2)
    for trace in plan.traces:
        ends = trace.points[0], trace.points[-1]
        if all(map(box.holds, ends)) and all(map(near.holds, trace.points)):
            yield from trace.points


def _enlarged(
    layout: Layout, plan: TrackPlan, subject: Subject, window: Box
) -> tuple[TrackPlan, Picture]:
    for sheet_px in (DETAIL_PX, TALL_DETAIL_PX):
        enlarged, frame = fitted(plan, window, sheet_px)
        picture = picture_of(layout, enlarged, subject.paints, subject.badges, window=frame)
        if not picture.crowded:
            break
    return enlarged, picture
