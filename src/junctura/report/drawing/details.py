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
from junctura.report.drawing.placing import groups_of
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
MANY_SIGNALS = 6
"""On a map, a place without a junction needs this many signals for a detail, as platforms have."""
MIN_ENLARGEMENT = 2.0
READABLE_SPACING_PX, SIGNALLED_SPACING_PX = 7.0, 16.0
"""A detail is halved if its tracks would be closer than this, without and with many signals."""
MIN_ALIGNMENT = 0.7
"""A detail is turned if its tracks are this parallel: 1 if all are, 0 if they run every way."""


class Detail(NamedTuple):
    window: Box
    """Its place on the whole plan."""
    stations: list[str]
    plan: TrackPlan
    picture: Picture


class _Cluster(NamedTuple):
    """A group of symbols on the whole plan, and the turned plan and window that would show it."""

    points: Sequence[XY]
    outline: Box
    plan: TrackPlan
    window: Box
    scale: Scale


def details_of(layout: Layout, plan: TrackPlan, subject: Subject, picture: Picture) -> list[Detail]:
    """Return an enlargement of each of the largest crowded junctions, from the left."""
    if not (plan.scale and picture.crowded) or len(picture.symbols) > MAX_SYMBOLS_DETAILED:
        return []
    clusters, stations = _clusters(layout, plan, plan.scale, picture), station_stops(layout, plan)
    return [
        Detail(
            cluster.outline,
            [name for name, stops in stations if any(map(cluster.outline.holds, stops))],
            *_enlarged(layout, cluster.plan, subject, cluster.window),
        )
        for cluster in sorted(clusters, key=lambda cluster: cluster.outline)
    ]


def _clusters(layout: Layout, plan: TrackPlan, scale: Scale, picture: Picture) -> list[_Cluster]:
    """Group the symbols, halve each group until it can be read, and return the largest."""
    crowded, (junctions, signals) = set(picture.crowded), _junctions_and_signals(layout, plan)
    min_signals = MANY_SIGNALS if layout.description.crs else 1

    def interest(points: Sequence[XY]) -> int:
        """Count the junctions and signals; 0 if a detail would be needless, or only bare lines."""
        switches, masts = len(junctions.intersection(points)), len(signals.intersection(points))
        shows_something = switches > 0 or masts >= min_signals
        return switches + masts if shows_something and not crowded.isdisjoint(points) else 0

    def is_readable(cluster: _Cluster) -> bool:
        signalled = len(signals.intersection(cluster.points)) >= MANY_SIGNALS
        spacing_px = SIGNALLED_SPACING_PX if signalled else READABLE_SPACING_PX
        enlarges = cluster.scale.along >= MIN_ENLARGEMENT * scale.along
        return enlarges and cluster.scale.track_spacing_px >= spacing_px

    reach_px = min(REACH_PX, REACH_M * scale.along)
    points = crowded | (junctions | signals).intersection(picture.symbols)
    waiting = list(groups_of(list(points), (reach_px, reach_px * scale.stretch)))
    done: list[_Cluster] = []
    while len(done) < MAX_DETAILS and (waiting := sorted(filter(interest, waiting), key=interest)):
        cluster = _cluster(layout, plan, scale, waiting.pop())
        if not is_readable(cluster) and (halves := _halves(cluster.points, junctions | signals)):
            waiting += halves
        elif cluster.scale.along > scale.along:
            done.append(cluster)
    return done


def _junctions_and_signals(layout: Layout, plan: TrackPlan) -> tuple[set[XY], set[XY]]:
    nodes, junctions = layout.description.nodes, set[XY]()
    for segment, trace in zip(layout.segments[::2], plan.traces, strict=True):
        ends = (segment.start[0], trace.points[0]), (segment.end[0], trace.points[-1])
        junctions |= {at for node, at in ends if NODE_KINDS[nodes[node].kind].is_junction}
    signals = (fixture for fixture in fixtures_of(layout) if fixture.kind in SIGNAL_KINDS)
    return junctions, {stand_of(plan, signal)[0] for signal in signals}


def _halves(points: Sequence[XY], subjects: set[XY]) -> list[list[XY]]:
    """Split a group across its longer side, at a wide gap in the middle of its `subjects`."""
    if len(inside := sorted(subjects.intersection(points))) < 2:
        return []
    axis = int(np.ptp(inside, axis=0).argmax())
    along = np.sort(np.array(inside)[:, axis])
    before = np.arange(1, len(along))
    n = (np.sqrt(np.diff(along)) * before * before[::-1]).argmax()
    cut = (along[n] + along[n + 1]) / 2
    return [[at for at in points if (at[axis] < cut) == side] for side in (True, False)]


def _cluster(layout: Layout, plan: TrackPlan, scale: Scale, points: Sequence[XY]) -> _Cluster:
    box = surroundings(scale, points, MARGIN_M)
    inside = [*points, *_track_between(plan, box)]
    level, held = levelled(layout, plan, inside, _track_direction(plan, box))
    left, top, right, bottom = window = surroundings(scale, held, MARGIN_M)
    shortest_m = SHORTEST_ON_MAP_M if layout.description.crs else SHORTEST_M
    filling_px = window.height / scale.stretch * TALL_DETAIL_PX[0] / TALL_DETAIL_PX[1]
    more = (max(shortest_m * scale.along, filling_px, window.width) - window.width) / 2
    window = Box(left - more, top, right + more, bottom)
    enlarged = scale_to_fit(level, window, TALL_DETAIL_PX)
    return _Cluster(points, box_around(inside), level, window, enlarged)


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
