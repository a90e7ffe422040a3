"""Runs: the plain track from one switch, crossing or end to the next, through any links."""

from collections.abc import Mapping
from itertools import chain

from msgspec import Struct

from junctura.layout.geometry import Line
from junctura.layout.ports import JoinedTrack, Port
from junctura.layout.schema.track import Node

DIGITS = 6
"""Distances are rounded to so many digits, so that a point has one value from either end."""

_STEPS_A_METRE = 10.0**DIGITS
_OTHER_LINK_PORT = {"a": "b", "b": "a"}


def round_distance(distance_m: float) -> float:
    """Return a distance rounded to DIGITS, in a third of the time that `round` takes for it."""
    return round(distance_m * _STEPS_A_METRE) / _STEPS_A_METRE


class Span(Struct, frozen=True, gc=False):
    """Where a track lies along a segment, and whether its `forward` is that direction."""

    track: str
    from_m: float
    to_m: float
    forward: bool

    def place_of(self, offset_m: float) -> float:
        """Return the distance along the segment or segment of an offset on this track."""
        at_m = self.from_m + offset_m if self.forward else self.to_m - offset_m
        if at_m <= self.from_m:
            return self.from_m
        return round_distance(at_m) if at_m < self.to_m else self.to_m

    def offset_of(self, at_m: float) -> float:
        """Return the offset on this track of a distance along the segment or segment."""
        return at_m - self.from_m if self.forward else self.to_m - at_m


class Segment(Struct, frozen=True):
    """Tracks end to end between two ports. A ring of plain track is cut open at one link."""

    ports: tuple[Port, Port]
    spans: tuple[Span, ...]
    length_m: float

    def line(self, tracks: Mapping[str, JoinedTrack]) -> Line | None:
        """Return the centre line from the first port to the second, if all of it is drawn."""
        lines = [(tracks[s.track].line or ())[:: 1 if s.forward else -1] for s in self.spans]
        return (lines[0][0], *chain(*(line[1:] for line in lines))) if all(lines) else None


def trace_segments(nodes: Mapping[str, Node], tracks: Mapping[str, JoinedTrack]) -> list[Segment]:
    """Return the segments, in the order in which the file first reaches them."""
    leaving = {
        port: (name, side == 0)
        for name, track in tracks.items()
        for side, port in enumerate(track.ports)
    }
    segments = []
    traced: set[str] = set()
    # Starting at links last leaves only rings to them.
    for start in sorted(leaving, key=lambda port: nodes[port[0]].kind == "link"):
        if leaving[start][0] in traced:
            continue
        spans, port, at_m = [], start, 0.0
        while True:
            name, forward = leaving[port]
            traced.add(name)
            to_m = round_distance(at_m + tracks[name].length_m)
            spans.append(Span(name, at_m, to_m, forward))
            at_m, end = to_m, tracks[name].ports[forward]
            if nodes[end[0]].kind != "link" or end[0] == start[0]:
                break
            port = (end[0], _OTHER_LINK_PORT[end[1]])
        segments.append(Segment((start, end), tuple(spans), at_m))
    return segments
