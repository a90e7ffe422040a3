"""Loops and sidings that lie so close to their neighbour that a plan shows only one line."""

from collections import defaultdict
from itertools import permutations

import shapely

from junctura.layout.geometry import XY, Line, drawn_length
from junctura.layout.model import Layout
from junctura.report.drawing.shapes import Box
from junctura.report.drawing.traces import TrackPlan

MERGED_PX = 3.0
SHORTEST_PX = 4 * MERGED_PX
"""A shorter segment lies close to every track at its node, so it is not tested."""


def hidden_track(layout: Layout, plan: TrackPlan, window: Box | None) -> list[XY]:
    """Return both ends of each segment that never gets clear of another from the same switch."""
    leaving = defaultdict[str, set[int]](set)
    in_view = plan.segments_in(window)
    for segment in layout.segments:
        if segment.undirected in in_view:
            leaving[segment.start[0]].add(segment.undirected)
    ends: list[XY] = []
    for pair in (pair for legs in leaving.values() for pair in permutations(sorted(legs), 2)):
        own, other = (plan.traces[undirected].points for undirected in pair)
        if drawn_length(own) > SHORTEST_PX and _lies_on(own, other):
            ends += own[0], own[-1]
    return [at for at in dict.fromkeys(ends) if not window or window.holds(at)]


def _lies_on(own: Line, other: Line) -> bool:
    return bool(shapely.LineString(other).buffer(MERGED_PX).covers(shapely.LineString(own)))
