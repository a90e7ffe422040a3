"""Assumed traffic, so that a bare track plan still gets an answer."""

from collections.abc import Iterator

from junctura.common.errors import Assumption
from junctura.interlocking.areas import Areas
from junctura.interlocking.paths import FlowPath, Move, Path
from junctura.interlocking.ranges import SegmentRange, ranges_along
from junctura.interlocking.search import search_ways
from junctura.layout.directed import DirectedSegment
from junctura.layout.model import Layout
from junctura.layout.schema.trains import DEFAULT_TRAIN

TRAINS_AN_HOUR = 4.0
"""Assumed to arrive at each entry of each area."""


def assumed_flows(layout: Layout, areas: Areas) -> tuple[list[FlowPath], Assumption]:
    """Return a flow from each entry of each area to each exit, run by the longest train."""
    trains = layout.description.trains
    name = max(trains, key=lambda each: trains[each].length_m, default=None)
    train = trains[name] if name else DEFAULT_TRAIN
    paths = [
        FlowPath(label, label, count, train, train.payload_kg, Path((Move(ranges),)), area)
        for segment in layout.segments
        if areas.is_line(segment) and not segment.barred
        for label, count, ranges, area in _movements(layout, areas, segment)
    ]
    message = (
        f"The file gives no traffic: {TRAINS_AN_HOUR:g} trains an hour are assumed to arrive at "
        f"each entry of each area, and to share its reachable exits equally"
    )
    return paths, Assumption("assumed-traffic", message + (f", all of type {name}" if name else ""))


def _movements(
    layout: Layout, areas: Areas, line: DirectedSegment
) -> Iterator[tuple[str, float, tuple[SegmentRange, ...], int]]:
    """Yield the movement along a line, and those from it through the junction at its end."""
    segments = layout.segments
    along = (SegmentRange(line, 0.0, line.length_m),)
    yield (
        f"{line.start[0]} to {line.end[0]}",
        TRAINS_AN_HOUR,
        along,
        areas.of_segment[line.undirected],
    )
    if (junction := areas.junction_at(line.end[0])) is None:
        return
    from_m = max(areas.edges(line)[0], 0.0)
    ways = search_ways(segments, line, areas.lets_through, most=1).ways
    exits = [
        segments[index]
        for index in ways
        if areas.is_line(segments[index]) and not segments[index].barred
    ]
    for exit in exits:
        # A line may lead out of this very junction, or back into it: that is another movement.
        turns, (_, to_m) = ways[exit.index][0].turns(), areas.edges(exit)
        ranges = ranges_along(segments, line, from_m, turns, min(to_m, exit.length_m))
        label = f"{line.spans[-1].track} to {exit.spans[0].track}"
        yield label, TRAINS_AN_HOUR / len(exits), ranges, junction
