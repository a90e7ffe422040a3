"""Flank protection: what keeps other vehicles from running into the side of a route."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from heapq import heapify, heappop, heappush
from typing import NamedTuple

from msgspec import Struct

from junctura.common.errors import Assumption
from junctura.interlocking.ranges import SegmentRange
from junctura.layout.directed import DirectedSegment
from junctura.layout.model import Layout
from junctura.layout.schema.node_kinds import NODE_KINDS
from junctura.layout.segments import SignalPoint

FLANK_ASSUMPTION = Assumption(
    "flank",
    "Each flank is protected by the nearest switch that can lead away from it, or by a derailer or "
    "a main or shunt signal if that comes first, however far off; overlaps get no flank protection",
)

Positions = tuple[str, ...]
DERAILING: Positions = ("derailing",)
PASSABLE: Positions = ("passable",)


class _DerailerPoint(NamedTuple):
    """A derailer on a directed segment, and whether it stops vehicles in that direction."""

    at_m: float
    id: str
    stops: bool


class Flank(Struct, frozen=True):
    """The protection of one route."""

    switches: Mapping[str, Positions] = {}
    """Each switch or derailer that protects it, with the positions in which it does."""
    signals: tuple[str, ...] = ()
    unprotected: tuple[str, ...] = ()
    """The switches and crossings on it that a vehicle can reach from a boundary unhindered."""


class Flanks:
    """Finds the protection of routes by searching out along the legs that they do not use."""

    def __init__(self, layout: Layout) -> None:
        self._segments, self._nodes = layout.segments, layout.description.nodes
        self._leaving = {segment.start: segment for segment in layout.segments}
        self._derailers = _derailers_by_segment(layout)

    def of(self, ranges: Sequence[SegmentRange]) -> Flank:
        own = {part.turn.node for part in ranges if part.turn}
        waiting = [
            (segment.length_m, segment.index, segment.start[0]) for segment in self._legs(ranges)
        ]
        heapify(waiting)
        searched = {part.segment.index ^ side for part in ranges for side in (0, 1)}
        switches: dict[str, Positions] = {}
        signals, unprotected = [], []
        # The nearer flank has the first claim on a switch that two need in different positions.
        while waiting:
            distance_m, index, flank = heappop(waiting)
            segment = self._segments[index]
            if index in searched:
                continue
            searched.add(index)
            signal, derailer = self._signal_against(segment), self._derailer_against(segment)
            if derailer and not (signal and signal.at_m > derailer.at_m):
                switches[derailer.id] = DERAILING
            elif signal:
                signals.append(signal.id)
            elif self._nodes[segment.end[0]].kind == "boundary":
                unprotected.append(flank)
            elif segment.end[0] not in own:
                for onward in self._claim(segment, switches):
                    heappush(waiting, (distance_m + onward.length_m, onward.index, flank))
        return Flank(switches, tuple(signals), tuple(dict.fromkeys(unprotected)))

    def derailers_passed(self, ranges: Sequence[SegmentRange]) -> list[tuple[str, Positions]]:
        """Return the derailers that a route runs over, which then cannot protect another."""
        return [
            (derailer.id, PASSABLE)
            for part in (ranges if self._derailers else ())
            for derailer in self._derailers.get(part.segment.index, ())
            if part.from_m <= derailer.at_m < part.to_m
        ]

    def _legs(self, ranges: Sequence[SegmentRange]) -> Iterator[DirectedSegment]:
        for part in ranges:
            if turn := part.turn:
                used = part.segment.end[1], self._segments[turn.segment].start[1]
                ports = NODE_KINDS[self._nodes[turn.node].kind].ports
                yield from (self._leaving[turn.node, port] for port in ports if port not in used)

    def _signal_against(self, segment: DirectedSegment) -> SignalPoint | None:
        """Return the nearest signal that stops a vehicle coming up this segment towards us."""
        posts = reversed(self._segments[segment.opposite].signals)
        return next((post for post in posts if post.kind != "block"), None)

    def _derailer_against(self, segment: DirectedSegment) -> _DerailerPoint | None:
        points = self._derailers.get(segment.opposite, ())
        return max((point for point in points if point.stops), default=None)

    def _claim(
        self, segment: DirectedSegment, switches: dict[str, Positions]
    ) -> list[DirectedSegment]:
        """Set the node at a segment's end to divert vehicles.

        Return the segments left unprotected.
        """
        node = segment.end[0]
        beyond = [self._segments[turn.segment] for turn in segment.turns]
        # Only a vehicle that makes a facing move over the node can be diverted.
        facing = [len(self._segments[each.opposite].turns) > 1 for each in beyond]
        harmful = {turn.position for turn, can in zip(segment.turns, facing, strict=True) if can}
        passages = NODE_KINDS[self._nodes[node].kind].passages
        possible = switches.get(node) or [each.position for each in passages if each.position]
        if not (harmful and (safe := tuple(each for each in possible if each not in harmful))):
            return beyond
        switches[node] = safe
        return [each for each, can in zip(beyond, facing, strict=True) if not can]


def _derailers_by_segment(layout: Layout) -> dict[int, list[_DerailerPoint]]:
    on_track = defaultdict(list)
    for name, derailer in layout.description.derailers.items():
        on_track[derailer.track].append((name, derailer))
    points = defaultdict(list)
    for segment in layout.segments if on_track else ():
        for span in segment.spans:
            for name, derailer in on_track.get(span.track, ()):
                stops = derailer.facing in (None, "forward" if span.forward else "backward")
                at_m = span.place_of(derailer.offset_m)
                points[segment.index].append(_DerailerPoint(at_m, name, stops))
    return points
