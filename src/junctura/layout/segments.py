"""Segments: the plain track from one switch, crossing or end to the next, traced on the graph."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from heapq import heappop, heappush
from itertools import chain, pairwise

from msgspec import Struct

from junctura.common.units import KM_H, PER_MILLE
from junctura.layout.geometry import Line
from junctura.layout.graph import Attributes, EdgeProfile, TrackGraph, profile_steps
from junctura.layout.ports import JoinedTrack, Port
from junctura.layout.schema.track import SignalKind

Steps = tuple[tuple[float, float, float], ...]
"""A step function along a segment: the start, end and value of each part, in order."""

DIGITS = 6
"""Distances are rounded to so many digits, so that a point has one value from either end."""

_STEPS_A_METRE = 10.0**DIGITS
_OTHER_LINK_PORT = {"a": "b", "b": "a"}


def round_distance(distance_m: float) -> float:
    """Return a distance rounded to DIGITS, in a third of the time that `round` takes for it."""
    return round(distance_m * _STEPS_A_METRE) / _STEPS_A_METRE


def lowest_steps(ranges: Iterable[tuple[float, float, float]], ceiling: float) -> Steps:
    """Return the lowest value of overlapping ranges everywhere, and `ceiling` where there is none.

    >>> lowest_steps([(0, 60, 80), (40, 70, 30)], 99)
    ((-inf, 0, 99), (0, 40, 80), (40, 70, 30), (70, inf, 99))
    """
    waiting = sorted(ranges, reverse=True)
    changes = sorted({-math.inf, math.inf, *(at_m for each in waiting for at_m in each[:2])})
    in_force, steps = [(ceiling, math.inf)], []
    for from_m, to_m in pairwise(changes):
        while waiting and waiting[-1][0] <= from_m:
            _, end_m, value = waiting.pop()
            heappush(in_force, (value, end_m))
        while in_force[0][1] <= from_m:
            heappop(in_force)
        steps.append((from_m, to_m, in_force[0][0]))
    return _joined(steps)


class Span(Struct, frozen=True, gc=False):
    """Where a track lies along a segment, and whether its `forward` is that direction."""

    track: str
    from_m: float
    to_m: float
    forward: bool

    def place_of(self, offset_m: float) -> float:
        """Return the distance along the segment of an offset on this track."""
        at_m = self.from_m + offset_m if self.forward else self.to_m - offset_m
        if at_m <= self.from_m:
            return self.from_m
        return round_distance(at_m) if at_m < self.to_m else self.to_m

    def offset_of(self, at_m: float) -> float:
        """Return the offset on this track of a distance along the segment."""
        return at_m - self.from_m if self.forward else self.to_m - at_m


class SignalPoint(Struct, frozen=True, gc=False):
    """A signal on a segment, and the section border at which its route begins."""

    at_m: float
    id: str
    kind: SignalKind
    border_m: float
    overlap_m: float = 0.0


class Segment(Struct, frozen=True):
    """Tracks end to end between two ports. A ring of plain track is cut open at one link."""

    ports: tuple[Port, Port]
    spans: tuple[Span, ...]
    length_m: float
    one_way: Sequence[Span]
    signals: Sequence[tuple[SignalPoint, bool]]
    """Each signal, and whether it faces the segment's own direction."""
    detectors_m: Sequence[float]
    limits: tuple[Steps, Steps]
    """The speed limits in m/s for running along the segment, and against it."""
    gradients: Steps
    """The rise for each metre along the segment. Level track is left out."""

    def line(self, tracks: Mapping[str, JoinedTrack]) -> Line | None:
        """Return the centre line from the first port to the second, if all of it is drawn."""
        lines = [(tracks[s.track].line or ())[:: 1 if s.forward else -1] for s in self.spans]
        return (lines[0][0], *chain(*(line[1:] for line in lines))) if all(lines) else None


def trace_segments(graph: TrackGraph) -> list[Segment]:
    """Return the segments, in the order in which the file first reaches them."""
    nodes, edges = dict(graph.nodes.items()), defaultdict(list)
    for *_, edge in sorted(graph.edges(data=True), key=lambda each: each[2]["track_number"]):
        edges[edge["track"]].append(edge)
    ends = {name: _ends(pieces) for name, pieces in edges.items()}
    leaving = {port: (name, not side) for name in ends for side, port in enumerate(ends[name])}
    segments = []
    traced: set[str] = set()
    # Links come last, so that only rings of plain track start at one.
    for start in sorted(leaving, key=lambda port: nodes[port[0]]["kind"] == "link"):
        if leaving[start][0] in traced:
            continue
        spans, port, at_m = [], start, 0.0
        while True:
            name, forward = leaving[port]
            traced.add(name)
            to_m = round_distance(at_m + sum([edge["length_m"] for edge in edges[name]]))
            spans.append(Span(name, at_m, to_m, forward))
            at_m, end = to_m, ends[name][forward]
            if nodes[end[0]]["kind"] != "link" or end[0] == start[0]:
                break
            port = (end[0], _OTHER_LINK_PORT[end[1]])
        segments.append(_segment((start, end), spans, nodes, edges))
    return segments


def _ends(edges: Sequence[Attributes]) -> list[Port]:
    """Return the ports at which a track starts and ends. Signals and detectors have none."""
    return [edge["ports"][side] for side in (0, 1) for edge in edges if edge["ports"][side][1]]


def _segment(
    ports: tuple[Port, Port],
    spans: Sequence[Span],
    nodes: Mapping[str, Attributes],
    edges: Mapping[str, Sequence[Attributes]],
) -> Segment:
    signals, detectors_m = [], []
    for span in spans:
        for name in (edge["ports"][0][0] for edge in edges[span.track] if not edge["ports"][0][1]):
            mark = nodes[name]
            at_m = span.place_of(mark["offset_m"])
            if mark["kind"] == "signal":
                signal = SignalPoint(at_m, name, mark["signal_kind"], at_m, mark["overlap_m"])
                signals.append((signal, (mark["facing"] == "forward") == span.forward))
            else:
                detectors_m.append(at_m)
    one_way = [span for span in spans if edges[span.track][0]["one_way"]]
    return Segment(
        ports, tuple(spans), spans[-1].to_m, one_way, signals, sorted(detectors_m),
        *_profiles(spans, edges),
    )  # fmt: skip


def _profiles(
    spans: Sequence[Span], edges: Mapping[str, Sequence[Attributes]]
) -> tuple[tuple[Steps, Steps], Steps]:
    found: list[list[tuple[float, float, float]]] = [[], [], []]
    for span in spans:
        for edge in edges[span.track]:
            speed, backward = edge["speed_km_h"], edge["speed_backward_km_h"]
            if not (speed or backward or edge["gradient_permille"]):
                continue
            found[not span.forward] += _placed(span, edge, speed, KM_H)
            found[span.forward] += _placed(span, edge, backward or speed, KM_H)
            rise = PER_MILLE if span.forward else -PER_MILLE
            found[2] += _placed(span, edge, edge["gradient_permille"], rise)
    along, against, gradients = (_joined(steps) if steps else () for steps in found)
    return (along, against), gradients


def _placed(
    span: Span, edge: Attributes, profile: EdgeProfile, unit: float
) -> Iterator[tuple[float, float, float]]:
    for from_m, to_m, value in profile_steps(profile, edge["length_m"]):
        one, other = (
            span.place_of(edge["offset_m"] + from_m),
            span.place_of(edge["offset_m"] + to_m),
        )
        if one != other and value and math.isfinite(value):
            yield min(one, other), max(one, other), value * unit


def _joined(steps: list[tuple[float, float, float]]) -> Steps:
    """Sort the steps, and make one of neighbours that have the same value."""
    joined: list[tuple[float, float, float]] = []
    for from_m, to_m, value in sorted(steps):
        if joined and joined[-1][1:] == (from_m, value):
            from_m = joined.pop()[0]
        joined.append((from_m, to_m, value))
    return tuple(joined)
