"""The store: a networkx graph that holds the whole layout.

Switches, crossings, links, ends, signals and detectors are its nodes, and the pieces of track
between them its edges. All else, such as trains and traffic, is in its graph attributes as plain
format 1 data. Segments, sections, areas and routes are derived from it.
"""

import math
from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterator, Mapping
from itertools import pairwise
from typing import Any, TypeAlias

import networkx as nx

from junctura.common.units import KM_H, PER_MILLE
from junctura.layout.ports import JoinedTrack, Port
from junctura.layout.schema.fields import Profile
from junctura.layout.schema.layout_file import Description
from junctura.layout.schema.track import Track

TrackGraph: TypeAlias = "nx.MultiGraph[str]"
Attributes = dict[str, Any]
EdgeProfile = float | Profile | None
"""One value for a whole edge, or pairs of a distance from its start and the value from there on."""

TRACK_PARTS = ("nodes", "tracks", "signals", "detectors")
"""The parts of a layout file that become nodes and edges."""
PROFILES = ("speed_km_h", "speed_backward_km_h", "gradient_permille")

_UNIT_DIGITS = 9


def build_graph(
    description: Description, tracks: Mapping[str, JoinedTrack], others: Mapping[str, Any]
) -> TrackGraph:
    """Return the graph of what a file states. `others` holds its parts that are not track."""
    graph: TrackGraph = nx.MultiGraph()
    graph.graph.update(others, name=description.name)
    graph.add_nodes_from(_nodes(description))
    marks = defaultdict(list)
    for name, offset_m, on in _marks(description, graph):
        marks[on].append((min(offset_m, tracks[on].length_m), name))
    for number, (name, track) in enumerate(tracks.items()):
        whole = _whole_edge(number, name, description.tracks[name], track)
        add_pieces(graph, whole, sorted(marks.get(name, ())))
    return graph


def add_pieces(graph: TrackGraph, edge: Attributes, marks: list[tuple[float, str]]) -> None:
    """Add an edge to the graph, cut at these nodes, which are given by offset along its track."""
    first_m, (first, last) = edge["offset_m"], edge["ports"]
    points: list[tuple[float, Port | tuple[str, None]]] = [(first_m, first)]
    points += [(offset_m, (name, None)) for offset_m, name in marks]
    points.append((first_m + edge["length_m"], last))
    varying = [key for key in PROFILES if isinstance(edge[key], tuple)]
    for (from_m, start), (to_m, end) in pairwise(points):
        piece = dict(edge, ports=(start, end), offset_m=from_m, length_m=max(to_m - from_m, 0.0))
        for key in varying:
            piece[key] = _sliced(edge[key], from_m - first_m, to_m - first_m)
        graph.add_edge(start[0], end[0], **piece)


def profile_steps(profile: EdgeProfile, length_m: float) -> list[tuple[float, float, float]]:
    """Return the start, end and value of each part of an edge's profile.

    >>> profile_steps(((0, 60), (400, 40)), 500)
    [(0, 400, 60), (400, 500, 40)]
    """
    if not isinstance(profile, tuple):
        return [] if profile is None else [(0.0, length_m, profile)]
    ends_m = [*(from_m for from_m, _ in profile[1:]), length_m]
    return [(from_m, to_m, value) for (from_m, value), to_m in zip(profile, ends_m, strict=True)]


def _nodes(description: Description) -> Iterator[tuple[str, Attributes]]:
    for name, node in description.nodes.items():
        attributes = {"kind": node.kind, "at": node.at, "name": node.name}
        yield name, attributes | {
            "clearance_m": node.clearance_m, "hand": node.hand, "sprung": node.sprung or None,
        }  # fmt: skip


def _marks(description: Description, graph: TrackGraph) -> Iterator[tuple[str, float, str]]:
    """Add the signals and detectors as nodes, and yield where each stands."""
    for name, signal in description.signals.items():
        graph.add_node(
            name, kind="signal", track=signal.track, offset_m=signal.offset_m, name=signal.name,
            signal_kind=signal.kind, facing=signal.facing, overlap_m=signal.overlap_m,
        )  # fmt: skip
        yield name, signal.offset_m, signal.track
    for name, detector in description.detectors.items():
        graph.add_node(
            name, kind="detector", track=detector.track, offset_m=detector.offset_m,
            name=detector.name, assumed=False,
        )  # fmt: skip
        yield name, detector.offset_m, detector.track


def _whole_edge(number: int, name: str, stated: Track, track: JoinedTrack) -> Attributes:
    speed, backward = stated.speed_m_s, stated.speed_backward_m_s
    return {
        "track": name,
        "track_number": number,
        "ports": track.ports,
        "offset_m": 0.0,
        "length_m": track.length_m,
        "one_way": stated.one_way,
        "speed_km_h": _in_unit(speed, KM_H, math.inf) if speed else None,
        "speed_backward_km_h": None if backward is None else _in_unit(backward, KM_H, math.inf),
        "gradient_permille": _in_unit(stated.gradient, PER_MILLE, 0.0) if stated.gradient else 0.0,
        "name": stated.name,
        "normal": stated.normal,
        "use": stated.use,
    }


def _in_unit(profile: Profile, unit: float, unstated: float) -> EdgeProfile:
    """Convert a profile from SI. Before its first offset, the value is `unstated`."""
    values = {0.0: unstated} | {at_m: round(si / unit, _UNIT_DIGITS) for at_m, si in profile}
    return values[0.0] if len(values) == 1 else tuple(values.items())


def _sliced(profile: Profile, from_m: float, to_m: float) -> EdgeProfile:
    first = profile[max(bisect_right(profile, from_m, key=lambda step: step[0]) - 1, 0)][1]
    later = [(at_m - from_m, value) for at_m, value in profile if from_m < at_m < to_m]
    return ((0.0, first), *later) if later else first
