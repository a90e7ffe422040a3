"""The plan from a layout's own coordinates: turned to lie along the sheet, and fitted to it."""

import math
from collections.abc import Callable, Sequence

import numpy as np

from junctura.layout.bearings import SHARPEST_RAD, leaving_bearings
from junctura.layout.directed import DirectedSegment
from junctura.layout.geometry import XY, Line, angle_between
from junctura.layout.model import Layout
from junctura.layout.schema.node_kinds import NODE_KINDS
from junctura.report.drawing.shapes import Box, box_around, turned
from junctura.report.drawing.traces import TRACK_SPACING_M, Scale, Trace, TrackPlan, measured

SHEET_PX = (1100.0, 720.0)
THIN = 3.5
"""A layout that is this many times as long as it is wide is turned to lie level."""
SLIGHT_TURN_RAD = math.radians(12)
"""Unless it is a map, a layout that lies nearly level is not turned: it may follow the x axis."""
STRETCHES = (1, 1.5, 2, 3, 4, 5, 8, 10, 15, 20, 30, 50, 80, 100, 150, 200, 300, 500, 1000)
TALLEST_STRETCHED_PX = 520.0
TRACK_SPACING_PX = 56.0
"""Widths are stretched no further than to set neighbouring tracks this far apart."""
MIN_SPACING_PX = 7.0
"""Widths are not stretched at all if that would still leave them closer than this."""
_UNSCALED = Scale(1.0, 1.0, 0.0)


def is_drawn(layout: Layout) -> bool:
    """Tell whether the coordinates can be drawn. A diagram must have no track that doubles back."""
    if not all(track.line for track in layout.tracks.values()):
        return False
    box = box_around(point for track in layout.tracks.values() for point in track.line or ())
    if not (box.width or box.height):
        return False
    return not (layout.description.schematic and _doubles_back(layout))


def scaled_plan(layout: Layout) -> TrackPlan:
    traces = [_trace(layout, segment) for segment in layout.segments[::2]]
    plan = TrackPlan(traces, None if layout.description.schematic else _UNSCALED)
    plan, points = levelled(layout, plan, [at for trace in traces for at in trace.points])
    return fitted(plan, box_around(points))[0]


def levelled(
    layout: Layout, plan: TrackPlan, points: Sequence[XY], direction_rad: float | None = None
) -> tuple[TrackPlan, Line]:
    """Return a plan turned so that some points on it lie along the sheet, and those points.

    If `direction_rad` is given, that direction is made level instead.
    """
    scale, slight_rad = plan.scale, 0.0 if layout.description.crs else SLIGHT_TURN_RAD
    angle = _long_axis(np.array(points)) if direction_rad is None else direction_rad
    if not scale or scale.stretch != 1 or abs(angle) <= slight_rad:
        return plan, tuple(points)
    if abs(angle) > math.pi / 2 - slight_rad:
        angle = math.copysign(math.pi / 2, angle)
    traces = [Trace(turned(trace.points, -angle), trace.at_m) for trace in plan.traces]
    level = TrackPlan(traces, Scale(scale.along, 1, scale.turned_rad + angle))
    return level, turned(points, -angle)


def surroundings(scale: Scale, points: Sequence[XY], least_m: float) -> Box:
    """Return a box around some points, with enough of the track to show where they lie."""
    left, top, right, bottom = box = box_around(points)
    along = max(box.width / 12, box.height / scale.stretch / 6, least_m * scale.along)
    across = max(box.height / 8, least_m / 2 * scale.along * scale.stretch)
    return Box(left - along, top - across, right + along, bottom + across)


def scale_to_fit(plan: TrackPlan, window: Box, sheet_px: XY) -> Scale:
    """Return the scale at which a window on a plan fills a sheet."""
    scale = plan.scale or _UNSCALED
    width_m, height_m = window.width / scale.along, window.height / scale.along / scale.stretch
    along = 1 / max(width_m / sheet_px[0], height_m / sheet_px[1])
    stretch = _stretch(height_m, along, sheet_px[1]) if plan.scale else 1
    return Scale(along, stretch, scale.turned_rad)


def fitted(plan: TrackPlan, window: Box, sheet_px: XY = SHEET_PX) -> tuple[TrackPlan, Box]:
    """Return a plan and a window on it, magnified so that the window fills the sheet."""
    old, new = plan.scale or _UNSCALED, scale_to_fit(plan, window, sheet_px)
    wide = new.along / old.along
    high = wide * new.stretch / old.stretch
    traces = _moved(plan.traces, lambda x, y: ((x - window.left) * wide, (y - window.top) * high))
    filling = TrackPlan(traces, plan.scale and new)
    return filling, Box(0, 0, window.width * wide, window.height * high)


def magnified(diagram: TrackPlan, wide: float, high: float) -> TrackPlan:
    return TrackPlan(_moved(diagram.traces, lambda x, y: (x * wide, y * high)))


def _stretch(height_m: float, along: float, sheet_height_px: float) -> float:
    if not height_m:
        return 1
    tallest_px = min(TALLEST_STRETCHED_PX, sheet_height_px)
    most = min(tallest_px / height_m, TRACK_SPACING_PX / TRACK_SPACING_M) / along
    stretch = max(each for each in STRETCHES if each <= max(most, 1))
    return stretch if stretch * along * TRACK_SPACING_M >= MIN_SPACING_PX else 1


def _moved(traces: Sequence[Trace], move: Callable[[float, float], XY]) -> list[Trace]:
    return [Trace(tuple([move(*point) for point in each.points]), each.at_m) for each in traces]


def _trace(layout: Layout, segment: DirectedSegment) -> Trace:
    points: list[XY] = []
    distances: list[float] = []
    for span in segment.spans:
        line = (layout.tracks[span.track].line or ())[:: 1 if span.forward else -1]
        first = 1 if points else 0
        points += [(x, -y) for x, y in line[first:]]
        distances += measured(line, span.from_m, span.to_m)[first:]
    return Trace(tuple(points), tuple(distances))


def _long_axis(points: np.ndarray) -> float:
    """Return the direction in which some points lie, or 0 unless they are long and thin."""
    _, axes = np.linalg.eigh(np.cov(points.T, bias=True))
    width, length = np.ptp(points @ axes, axis=0)
    angle = math.remainder(math.atan2(axes[1, 1], axes[0, 1]), math.pi)
    return angle if length > THIN * width else 0.0


def _doubles_back(layout: Layout) -> bool:
    leaving: dict[str, dict[str, Line]] = {name: {} for name in layout.description.nodes}
    for track in layout.tracks.values():
        for (name, port), step in zip(track.ports, (1, -1), strict=True):
            leaving[name][port] = (track.line or ())[::step]
    for name, node in layout.description.nodes.items():
        bearings = dict(
            zip(leaving[name], leaving_bearings([*leaving[name].values()]), strict=True)
        )
        for passage in NODE_KINDS[node.kind].passages:
            one, other = (bearings[port] for port in passage.ports)
            if abs(angle_between(one + math.pi, other)) > SHARPEST_RAD:
                return True
    return False
