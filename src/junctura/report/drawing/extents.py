"""Where areas, sections and routes lie on the segments: what a drawing needs to show them."""

from collections.abc import Iterable
from itertools import pairwise
from typing import NamedTuple

from junctura.interlocking.areas import Areas
from junctura.interlocking.ranges import SegmentRange
from junctura.layout.directed import DirectedSegment
from junctura.layout.model import Layout


class Extent(NamedTuple):
    """Part of a segment. Against the segment's direction, `from_m` is the greater."""

    undirected: int
    from_m: float
    to_m: float


def is_forward(segment: DirectedSegment) -> bool:
    """Tell whether a directed segment runs in the forward direction of its segment."""
    return segment.index < segment.opposite


def extent_on(segment: DirectedSegment, from_m: float, to_m: float) -> Extent:
    if is_forward(segment):
        return Extent(segment.undirected, from_m, to_m)
    return Extent(segment.undirected, segment.mirrored(from_m), segment.mirrored(to_m))


def way_extents(ranges: Iterable[SegmentRange]) -> list[Extent]:
    return [extent_on(part.segment, part.from_m, part.to_m) for part in ranges]


def area_extents(layout: Layout, areas: Areas) -> list[list[Extent]]:
    """Return the track of each area. A junction reaches to the clearance points on its lines."""
    extents: list[list[Extent]] = [[] for _ in areas.areas]
    for segment, area in zip(layout.segments[::2], areas.of_segment, strict=True):
        owners = (areas.of_node[segment.start[0]], area, areas.of_node[segment.end[0]])
        bounds = (0.0, segment.clear_from_m, segment.clear_to_m, segment.length_m)
        if len(set(owners)) == 1:
            extents[area].append(Extent(segment.undirected, 0.0, segment.length_m))
            continue
        for owner, (from_m, to_m) in zip(owners, pairwise(bounds), strict=True):
            if from_m < to_m or owner == area:
                extents[owner].append(Extent(segment.undirected, from_m, to_m))
    return extents


def section_extents(layout: Layout) -> list[list[Extent]]:
    extents: list[list[Extent]] = [[] for _ in layout.section_ids]
    for segment in layout.segments[::2]:
        parts = pairwise((0.0, *segment.borders, segment.length_m))
        for section, (from_m, to_m) in zip(segment.sections, parts, strict=True):
            extents[section].append(Extent(segment.undirected, from_m, to_m))
    return extents


def merged(extents: Iterable[Extent]) -> list[Extent]:
    """Return the same track with no part of it twice, all in the direction of its segments."""
    joined: list[Extent] = []
    for segment, from_m, to_m in sorted(
        (segment, min(a, b), max(a, b)) for segment, a, b in extents
    ):
        if joined and joined[-1].undirected == segment and joined[-1].to_m >= from_m:
            from_m, to_m = joined[-1].from_m, max(joined.pop().to_m, to_m)
        joined.append(Extent(segment, from_m, to_m))
    return joined
