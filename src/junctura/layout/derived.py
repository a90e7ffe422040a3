"""What is derived from the graph and written back to it: sections and the borders assumed."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Mapping, Sequence

from junctura.common.naming import unique
from junctura.layout.directed import DirectedSegment
from junctura.layout.geometry import linestrings
from junctura.layout.graph import TrackGraph, add_pieces
from junctura.layout.ports import JoinedTrack
from junctura.layout.segments import Segment


def add_assumed_detectors(
    graph: TrackGraph, traced: Sequence[Segment], segments: Sequence[DirectedSegment]
) -> None:
    """Give each section border that no signal or detector marks an `assumed` detector."""
    places = []
    for segment, forward in zip(traced, segments[::2], strict=True):
        marked = {*segment.detectors_m, *(signal.at_m for signal, _ in segment.signals)}
        for border_m in forward.borders:
            if border_m not in marked:
                span = next(span for span in segment.spans if span.to_m >= border_m)
                places.append((span.track, span.offset_of(border_m)))
    marks = defaultdict(list)
    names = unique((f"{track}@{offset_m:.1f}" for track, offset_m in places), graph)
    for name, (track, offset_m) in zip(names, places, strict=True):
        graph.add_node(name, kind="detector", track=track, offset_m=offset_m, name="", assumed=True)
        marks[track].append((offset_m, name))
    edges = [edge for edge in graph.edges(keys=True, data=True) if edge[3]["track"] in marks]
    for start, end, key, edge in sorted(edges, key=lambda each: each[3]["offset_m"]):
        to_m, is_last = edge["offset_m"] + edge["length_m"], edge["ports"][1][1] is not None
        left = marks[edge["track"]]
        if own := [mark for mark in left if mark[0] <= to_m or (is_last and edge["length_m"])]:
            left[:] = [mark for mark in left if mark not in own]
            graph.remove_edge(start, end, key)
            add_pieces(graph, edge, sorted(own))


def add_sections(
    graph: TrackGraph, segments: Sequence[DirectedSegment], section_ids: Sequence[str]
) -> None:
    """Write on each edge the section that it lies in."""
    spans = {span.track: (segment, span) for segment in segments[::2] for span in segment.spans}
    for _, _, edge in graph.edges(data=True):
        segment, span = spans[edge["track"]]
        middle_m = span.place_of(edge["offset_m"] + edge["length_m"] / 2)
        # A piece of no length between a switch and a border lies in the switch's section.
        at_start = middle_m == 0 and segment.start in edge["ports"]
        part = 0 if at_start else bisect_right(segment.borders, middle_m)
        edge["section"] = section_ids[segment.sections[part]]


def add_geometry(graph: TrackGraph, tracks: Mapping[str, JoinedTrack]) -> None:
    """Give each edge its centre line, and each signal and detector its coordinates."""
    drawn, lines = [], []
    for _, _, edge in graph.edges(data=True):
        from_m = edge["offset_m"]
        line = tracks[edge["track"]].line_between(from_m, from_m + edge["length_m"])
        edge["geometry"] = None
        node, port = edge["ports"][0]
        if port is None:
            graph.nodes[node]["at"] = line[0] if line else None
        if line:
            drawn.append(edge)
            lines.append(line)
    for edge, geometry in zip(drawn, linestrings(lines), strict=True):
        edge["geometry"] = geometry
