"""Enlargements of the places where a plan to scale has no room for its symbols."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
import shapely

from junctura.layout.geometry import XY
from junctura.layout.model import Layout
from junctura.layout.schema.node_kinds import NODE_KINDS
from junctura.report.drawing.fixtures import SIGNAL_KINDS, fixtures_of
from junctura.report.drawing.paints import Subject
from junctura.report.drawing.scaled import SHEET_PX, fitted, levelled, scale_to_fit, surroundings
from junctura.report.drawing.scene import Picture, picture_of
from junctura.report.drawing.shapes import Box, box_around
from junctura.report.drawing.standing import stand_of
from junctura.report.drawing.stations import station_stops
from junctura.report.drawing.traces import Scale, TrackPlan

MAX_DETAILS = 8
MAX_SYMBOLS_DETAILED = 2_000
"""A few details would show too little of a map with more symbols than this, so it gets none."""
DETAIL_PX = (SHEET_PX[0], 300.0)
TALL_DETAIL_PX = (SHEET_PX[0], 640.0)
REACH_PX, REACH_M = 48.0, 300.0
"""Symbols share a detail if they are no further apart than twice the smaller of these."""
MARGIN_M = 10.0
SHORTEST_M, SHORTEST_ON_MAP_M = 60.0, 200.0
"""A detail shows at least this much line, so that the legs of a switch are seen to part."""
MIN_SIGNALS_ON_MAP = 6
"""On a map, a place without a junction needs this many signals for a detail, as platforms have."""
MIN_ENLARGEMENT = 2.0
READABLE_SPACING_PX = 16.0
"""A detail is split in two if it would draw neighbouring tracks closer together than this."""
MIN_ALIGNMENT = 0.7
"""A detail is turned if its tracks are this parallel: 1 if all are, 0 if they run every way."""


class Detail(NamedTuple):
    window: Box
    """Its place on the whole plan."""
    stations: list[str]
    plan: TrackPlan
    picture: Picture


class _Place(NamedTuple):
    """A group of symbols on the whole plan, and the turned plan and window that would show it."""

    points: Sequence[XY]
    outline: Box
    plan: TrackPlan
    window: Box
    scale: Scale


def details_of(layout: Layout, plan: TrackPlan, subject: Subject, picture: Picture) -> list[Detail]:
    """Return an enlargement of each of the largest crowded junctions, from the left."""
    scale = plan.scale
    if not (scale and picture.crowded) or len(picture.symbols) > MAX_SYMBOLS_DETAILED:
        return []
    crowded, (junctions, signals) = set(picture.crowded), _junctions_and_signals(layout, plan)
    min_signals = MIN_SIGNALS_ON_MAP if layout.description.crs else 1

    def interest(points: Sequence[XY]) -> int:
        """Count the junctions and signals; 0 if a detail would be needless, or only bare lines."""
        switches, masts = len(junctions.intersection(points)), len(signals.intersection(points))
        shows_something = switches > 0 or masts >= min_signals
        return switches + masts if shows_something and not crowded.isdisjoint(points) else 0

    groups = _groups([*picture.symbols, *crowded], min(REACH_PX, REACH_M * scale.along))
    largest = sorted(filter(interest, groups), key=interest, reverse=True)[:MAX_DETAILS]
    waiting, places = [_place(layout, plan, scale, group) for group in largest], list[_Place]()
    while waiting:
        waiting.sort(key=lambda place: interest(place.points) / place.scale.track_spacing_px)
        place = waiting.pop()
        enlarges = place.scale.along >= MIN_ENLARGEMENT * scale.along
        readable = enlarges and place.scale.track_spacing_px >= READABLE_SPACING_PX
        has_room = len(places) + len(waiting) + 1 < MAX_DETAILS
        halves = _halves(place, junctions | signals) if has_room and not readable else []
        if halves := list(filter(interest, halves)):
            waiting += [_place(layout, plan, scale, half) for half in halves]
        elif place.scale.along > scale.along:
            places.append(place)
    stations = station_stops(layout, plan)
    return [
        Detail(
            place.outline,
            [name for name, stops in stations if any(map(place.outline.holds, stops))],
            *_enlarged(layout, place.plan, subject, place.window),
        )
        for place in sorted(places, key=lambda place: place.outline)
    ]


def _junctions_and_signals(layout: Layout, plan: TrackPlan) -> tuple[set[XY], set[XY]]:
    nodes, junctions = layout.description.nodes, set[XY]()
    for segment, trace in zip(layout.segments[::2], plan.traces, strict=True):
        ends = (segment.start[0], trace.points[0]), (segment.end[0], trace.points[-1])
        junctions |= {at for node, at in ends if NODE_KINDS[nodes[node].kind].is_junction}
    signals = (fixture for fixture in fixtures_of(layout) if fixture.kind in SIGNAL_KINDS)
    return junctions, {stand_of(plan, signal)[0] for signal in signals}


def _groups(points: Sequence[XY], reach_px: float) -> Iterator[list[XY]]:
    cloud = shapely.points(sorted(set(points)))
    for group in shapely.get_parts(shapely.union_all(shapely.buffer(cloud, reach_px, quad_segs=2))):
        yield [(x, y) for x, y in shapely.get_coordinates(cloud[group.intersects(cloud)]).tolist()]


def _halves(place: _Place, subjects: set[XY]) -> list[Sequence[XY]]:
    """Split a group across its longer side, at a wide gap in the middle of its `subjects`."""
    if len(inside := sorted(subjects.intersection(place.points))) < 2:
        return []
    axis = int(np.ptp(inside, axis=0).argmax())
    along = np.sort(np.array(inside)[:, axis])
    before = np.arange(1, len(along))
    n = (np.sqrt(np.diff(along)) * before * before[::-1]).argmax()
    cut = (along[n] + along[n + 1]) / 2
    return [[at for at in place.points if (at[axis] < cut) == side] for side in (True, False)]


def _place(layout: Layout, plan: TrackPlan, scale: Scale, points: Sequence[XY]) -> _Place:
    box = surroundings(scale, points, MARGIN_M)
    inside = [*points, *_track_between(plan, box_around(points))]
    level, held = levelled(layout, plan, inside, _track_direction(plan, box))
    left, top, right, bottom = window = surroundings(scale, held, MARGIN_M)
    shortest_m = SHORTEST_ON_MAP_M if layout.description.crs else SHORTEST_M
    more = max(shortest_m * scale.along - window.width, 0) / 2
    window = Box(left - more, top, right + more, bottom)
    enlarged = scale_to_fit(level, window, TALL_DETAIL_PX)
    return _Place(points, box_around(inside), level, window, enlarged)


def _track_direction(plan: TrackPlan, box: Box) -> float:
    """Return the direction of the tracks in a box, or 0 if they share none."""
    frame = shapely.box(*box)
    pieces = plan.segments.geometries[plan.segments.query(frame, "intersects")] & frame
    ends = shapely.get_coordinates(pieces[shapely.length(pieces) > 0]) @ (1, 1j)
    steps = ends[1::2] - ends[::2]
    # Squaring doubles each angle, so that opposite directions count as the same.
    total = (steps**2 / abs(steps)).sum()
    return float(np.angle(total) / 2) if abs(total) > MIN_ALIGNMENT * abs(steps).sum() else 0.0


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
