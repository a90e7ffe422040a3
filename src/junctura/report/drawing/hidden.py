"""Loops and sidings that lie so close to their neighbour that a plan shows only one line."""

from collections import defaultdict
from itertools import permutations

import shapely

from junctura.layout.geometry import XY, Line, drawn_length
from junctura.layout.model import Layout
from junctura.report.drawing.traces import TrackPlan

MERGED_PX = 3.0
SHORTEST_PX = 4 * MERGED_PX
"""Anything shorter lies close to every track at its node, and is a matter of room for symbols."""


def hidden_track(layout: Layout, plan: TrackPlan) -> list[XY]:
    """Return both ends of each segment that never gets clear of another from the same switch."""
    leaving = defaultdict[str, set[int]](set)
    for segment in layout.segments:
        leaving[segment.start[0]].add(segment.undirected)
    ends: list[XY] = []
    for pair in (pair for legs in leaving.values() for pair in permutations(sorted(legs), 2)):
        own, other = (plan.traces[undirected].points for undirected in pair)
        if drawn_length(own) > SHORTEST_PX and _lies_on(own, other):
            ends += own[0], own[-1]
    return list(dict.fromkeys(ends))


def _lies_on(own: Line, other: Line) -> bool:
    return bool(shapely.LineString(other).buffer(MERGED_PX).covers(shapely.LineString(own)))
