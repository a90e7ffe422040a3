"""The distance axis of a time-distance graph: one chainage for all the track that trains use."""

import math
from heapq import heappop, heappush

from junctura.layout.directed import DirectedSegment
from junctura.layout.model import Layout
from junctura.layout.schema.node_kinds import NODE_KINDS
from junctura.layout.segments import round_distance
from junctura.simulation.model import Model
from junctura.simulation.positions import HeadPosition


class DistanceAxis:
    """Counts along the track from `origin`, the node at which the longest flow starts."""

    def __init__(self, model: Model) -> None:
        paths = [flow.timings[0].path for flow in model.flows.values()]
        used = {timing for flow in model.flows.values() for timing in flow.timings}
        segments = {part.segment for timing in used for part in timing.path.ranges}
        first = (start := max(paths, key=lambda path: path.length_m).ranges[0]).segment
        self.origin = (first.start if start.from_m <= first.length_m / 2 else first.end)[0]
        self.places_m = _chainages(model.layout, segments, self.origin)
        self._layout, self._segments = model.layout, segments

    def distance_m(self, head: HeadPosition) -> float:
        return self._along_m(head.segment, head.at_m)

    def stations_m(self) -> dict[str, float]:
        """Return where each station lies that trains pass, by its name."""
        return {
            station.name or key: self._along_m(segment, span.place_of(stop.offset_m))
            for key, station in self._layout.description.stations.items()
            for stop in station.stops.values()
            for segment, span in self._layout.spans[stop.track]
            if segment in self._segments
        }

    def _along_m(self, segment: DirectedSegment, at_m: float) -> float:
        start_m, end_m = (self.places_m[node] for node, _ in (segment.start, segment.end))
        return round(min(start_m + at_m, end_m + segment.length_m - at_m), 1)


def _chainages(layout: Layout, segments: set[DirectedSegment], origin: str) -> dict[str, float]:
    """Let chainages fall along track that leads back, unless a ring would then not close."""
    far_m = _distances(layout, segments, origin, back=-1)
    gaps_m = (
        abs(far_m[segment.end[0]] - far_m[segment.start[0]]) - segment.length_m
        for segment in segments
    )
    return (
        far_m
        if round_distance(max(gaps_m, default=0.0)) <= 0
        else _distances(layout, segments, origin, back=1)
    )


def _distances(
    layout: Layout, segments: set[DirectedSegment], origin: str, back: int
) -> dict[str, float]:
    """Return how far each node is from the origin. Track that leads back counts `back` times.

    A separate part, such as the other track of a double line, counts from its nearest node.
    """
    links: dict[str, list[DirectedSegment]] = {}
    for index in sorted(
        {each for segment in segments for each in (segment.index, segment.opposite)}
    ):
        links.setdefault(layout.segments[index].start[0], []).append(layout.segments[index])
    far_m: dict[str, float] = {}
    apart_m = {node: _apart_m(layout, origin, node) for node in (origin, *links)}
    for first in sorted(apart_m, key=apart_m.__getitem__):
        open_: list[tuple[float, str, float, int, tuple[str, ...]]]
        open_ = [(0.0, first, apart_m[first], 1, ())]
        while open_:
            run_m, node, at_m, sense, behind = heappop(open_)
            if node not in far_m:
                far_m[node] = at_m
                for segment in links.get(node, ()):
                    onward = back * sense if segment.start[1] in behind else sense
                    end, port = segment.end
                    beside = NODE_KINDS[layout.description.nodes[end].kind].beside(port)
                    end_m = at_m + onward * segment.length_m
                    heappush(open_, (run_m + segment.length_m, end, end_m, onward, beside))
    return far_m


def _apart_m(layout: Layout, one: str, other: str) -> float:
    """Return the straight distance between two nodes, or 0 where the layout has no places."""
    here, there = (layout.description.nodes[node].at for node in (one, other))
    return math.dist(here, there) if here and there else 0.0
