"""The layout as a networkx graph: its points as nodes, the pieces of track between as edges."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise
from typing import Any

import networkx as nx

from junctura.common.naming import unique
from junctura.layout.directed import DirectedSegment
from junctura.layout.geometry import linestrings
from junctura.layout.ports import JoinedTrack
from junctura.layout.schema.layout_file import Description
from junctura.layout.segments import Span

_Mark = tuple[float, str, dict[str, Any]]
"""A point on a track: its offset, its id and the attributes of its node."""


def build_graph(
    description: Description,
    tracks: Mapping[str, JoinedTrack],
    segments: Sequence[DirectedSegment],
    section_ids: Sequence[str],
) -> "nx.MultiGraph[str]":
    """Return the frozen graph. An assumed cut that no signal marks is an `assumed` detector."""
    graph: nx.MultiGraph[str] = nx.MultiGraph(name=description.name)
    for name, node in description.nodes.items():
        graph.add_node(name, kind=node.kind, at=node.at, name=node.name)
    marks = _marks(description, segments)
    pieces: list[tuple[str, str, dict[str, Any]]] = []
    for segment in segments[::2]:
        for span in segment.spans:
            track = tracks[span.track]
            on_track = sorted(marks[span.track], key=lambda mark: mark[:2])
            for offset_m, name, attributes in on_track:
                at = track.point_at(offset_m)
                graph.add_node(name, track=span.track, offset_m=offset_m, at=at, **attributes)
            pieces += _pieces(segment, span, track, on_track, section_ids)
    drawn = [attributes for _, _, attributes in pieces if attributes["geometry"]]
    for attributes, line in zip(drawn, linestrings([a["geometry"] for a in drawn]), strict=True):
        attributes["geometry"] = line
    graph.add_edges_from(pieces)
    frozen: nx.MultiGraph[str] = nx.freeze(graph)
    return frozen


def _marks(
    description: Description, segments: Sequence[DirectedSegment]
) -> Mapping[str, list[_Mark]]:
    marks: defaultdict[str, list[_Mark]] = defaultdict(list)
    for name, signal in description.signals.items():
        attributes = {"signal_kind": signal.kind, "facing": signal.facing, "name": signal.name}
        marks[signal.track].append((signal.offset_m, name, {"kind": "signal", **attributes}))
    for name, detector in description.detectors.items():
        stated = {"kind": "detector", "assumed": False, "name": detector.name}
        marks[detector.track].append((detector.offset_m, name, stated))
    unmarked = []
    for segment in segments[::2]:
        marked = {span.place_of(mark[0]) for span in segment.spans for mark in marks[span.track]}
        for border_m in segment.borders:
            if border_m not in marked:
                span = next(span for span in segment.spans if span.to_m >= border_m)
                unmarked.append((span.track, span.offset_of(border_m)))
    taken = (*description.nodes, *description.signals, *description.detectors)
    names = unique((f"{track}@{offset_m:.1f}" for track, offset_m in unmarked), taken)
    for name, (track, offset_m) in zip(names, unmarked, strict=True):
        marks[track].append((offset_m, name, {"kind": "detector", "assumed": True, "name": ""}))
    return marks


def _pieces(
    segment: DirectedSegment,
    span: Span,
    track: JoinedTrack,
    marks: Sequence[_Mark],
    section_ids: Sequence[str],
) -> Iterator[tuple[str, str, dict[str, Any]]]:
    """Yield the edges of one track. `ports` and `geometry` run in the track's own direction."""
    inner = [(min(offset_m, track.length_m), (name, None)) for offset_m, name, _ in marks]
    points = [(0.0, track.ports[0]), *inner, (track.length_m, track.ports[1])]
    for (from_m, start), (to_m, end) in pairwise(points):
        middle_m = span.place_of((from_m + to_m) / 2)
        # A piece of no length between a switch and a cut lies in the switch's section.
        at_start = middle_m == 0 and segment.start in (start, end)
        section = segment.sections[0 if at_start else bisect_right(segment.borders, middle_m)]
        yield start[0], end[0], {
            "track": span.track,
            "ports": (start, end),
            "offset_m": from_m,
            "length_m": to_m - from_m,
            "section": section_ids[section],
            "geometry": track.line_between(from_m, to_m),
        }  # fmt: skip
