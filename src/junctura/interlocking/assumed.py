"""Assumed traffic, so that a bare track plan still gets an answer."""

from junctura.common.errors import Assumption
from junctura.interlocking.search import search_paths
from junctura.layout.directed import DirectedSegment
from junctura.layout.model import Layout
from junctura.layout.schema.traffic import Flow

TRAINS_AN_HOUR = 4.0
"""Assumed to enter at each end."""
MAX_ENTRIES = 12
MAX_EXITS = 2


def assumed_flows(layout: Layout) -> tuple[dict[str, Flow], Assumption]:
    """Return flows from the main entries to the farthest ends that they reach."""
    trains, segments = layout.description.trains, layout.segments
    train = max(trains, key=lambda name: trains[name].length_m, default=None)
    entries = [each for each in segments if not (segments[each.opposite].turns or each.barred)]
    entries.sort(key=lambda entry: -entry.length_m)
    entries = [entry for entry in entries if layout.is_boundary(entry.start[0])] or entries
    flows = {
        f"{entry.start[0]} to {end}": Flow(entry.start[0], end, TRAINS_AN_HOUR / len(ends), train)
        for entry in entries[:MAX_ENTRIES]
        for ends in [_exits(layout, entry)]
        for end in ends
    }
    message = (
        f"The file gives no traffic: {TRAINS_AN_HOUR:g} trains an hour are assumed at each end (at "
        f"most {MAX_ENTRIES}, boundaries if it has any), shared between the {MAX_EXITS} farthest "
        f"ends that they reach. For your own, write a file with `base:` and `traffic:`"
    )
    return flows, Assumption("assumed-traffic", message)


def _exits(layout: Layout, entry: DirectedSegment) -> list[str]:
    ways = search_paths(layout.segments, entry, lambda segment: not segment.barred, limit=1).paths
    far_m = {
        segment.end[0]: length_m + segment.length_m
        for index, length_m in ((entry.index, 0.0), *((n, w[0].length_m) for n, w in ways.items()))
        if not (segment := layout.segments[index]).turns and not segment.barred
    }
    ends = [end for end in far_m if layout.is_boundary(end)] or list(far_m)
    return sorted(ends, key=lambda end: -far_m[end])[:MAX_EXITS]
