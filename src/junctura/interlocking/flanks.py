"""Flank protection: what keeps other vehicles from running into the side of a route."""

from collections.abc import Iterator, Mapping, Sequence
from heapq import heapify, heappop, heappush

from msgspec import Struct

from junctura.common.errors import Assumption
from junctura.interlocking.ranges import SegmentRange
from junctura.layout.directed import DirectedSegment
from junctura.layout.model import Layout
from junctura.layout.schema.node_kinds import NODE_KINDS

FLANK_ASSUMPTION = Assumption(
    "flank",
    "Each flank is protected by the nearest switch that can lead away from it, or by a main or "
    "shunt signal if that comes first, however far off; overlaps get no flank protection",
)

Positions = tuple[str, ...]


class Flank(Struct, frozen=True):
    """The protection of one route."""

    switches: Mapping[str, Positions] = {}
    """Each switch that protects it, with the positions in which it does."""
    signals: tuple[str, ...] = ()
    unprotected: tuple[str, ...] = ()
    """The switches and crossings on it that a vehicle can reach from a boundary unhindered."""


class Flanks:
    """Finds the protection of routes by searching out along the legs that they do not use."""

    def __init__(self, layout: Layout) -> None:
        self._segments, self._nodes = layout.segments, layout.description.nodes
        self._leaving = {segment.start: segment for segment in layout.segments}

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
            if signal := self._signal_against(segment):
                signals.append(signal)
            elif self._nodes[segment.end[0]].kind == "boundary":
                unprotected.append(flank)
            elif segment.end[0] not in own:
                for onward in self._claim(segment, switches):
                    heappush(waiting, (distance_m + onward.length_m, onward.index, flank))
        return Flank(switches, tuple(signals), tuple(dict.fromkeys(unprotected)))

    def _legs(self, ranges: Sequence[SegmentRange]) -> Iterator[DirectedSegment]:
        for part in ranges:
            if turn := part.turn:
                used = part.segment.end[1], self._segments[turn.segment].start[1]
                ports = NODE_KINDS[self._nodes[turn.node].kind].ports
                yield from (self._leaving[turn.node, port] for port in ports if port not in used)

    def _signal_against(self, segment: DirectedSegment) -> str | None:
        """Return the nearest signal that stops a vehicle coming up this segment towards us."""
        posts = reversed(self._segments[segment.opposite].signals)
        return next((post.id for post in posts if post.kind != "block"), None)

    def _claim(
        self, segment: DirectedSegment, switches: dict[str, Positions]
    ) -> list[DirectedSegment]:
        """Set the node at a segment's end to lead away from it. Return the segments left open."""
        node = segment.end[0]
        beyond = [self._segments[turn.segment] for turn in segment.turns]
        # Only a vehicle that meets the node facing can be turned away.
        facing = [len(self._segments[each.opposite].turns) > 1 for each in beyond]
        harmful = {turn.position for turn, can in zip(segment.turns, facing, strict=True) if can}
        passages = NODE_KINDS[self._nodes[node].kind].passages
        possible = switches.get(node) or [each.position for each in passages if each.position]
        if not (harmful and (safe := tuple(each for each in possible if each not in harmful))):
            return beyond
        switches[node] = safe
        return [each for each, can in zip(beyond, facing, strict=True) if not can]
