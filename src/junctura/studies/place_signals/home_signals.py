"""The main signals and detectors that protect each junction at its clearance points."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence

from junctura.interlocking.areas import standing_length_m
from junctura.layout.borders import DETECTOR_REACH_M
from junctura.layout.directed import DirectedSegment
from junctura.layout.segments import round_distance
from junctura.motion.scenario import Scenario
from junctura.studies.place_signals.sites import PER_METRE, Site, site_at

BrakingDistance = Callable[[DirectedSegment], float]

_SLACK_M = 1 / PER_METRE
"""Covers the rounding of offsets."""


class Guards:
    """Signals every entry to a junction, with no two signals nearer than a braking distance.

    Where the next signal is too near, a signal stands further back. Where its line has no room
    for that, it is left out, and the route from the signal before runs on over both junctions.
    """

    def __init__(
        self, scenario: Scenario, detectors: Mapping[int, Sequence[float]], braking: BrakingDistance
    ) -> None:
        layout, areas = scenario.layout, scenario.areas
        self._segments, self._detectors, self._braking = layout.segments, detectors, braking
        lengths_m = (train.length_m for train in layout.description.trains.values())
        self._standing_m = max((standing_length_m(layout), *lengths_m))
        self._nodes = layout.description.nodes
        self._clearances_m = layout.clearances.distance_m
        self._farthest_m = max(map(braking, layout.segments))
        self.signals_m = [
            [post.at_m for post in segment.signals if post.kind != "shunt"]
            for segment in layout.segments
        ]
        """Where each segment's signals stand, the layout's own among them."""
        self.approaches = [
            segment
            for segment in filter(areas.is_line, layout.segments)
            if segment.turns and areas.junction_at(segment.end[0]) is not None
        ]
        self.placed: dict[DirectedSegment, Site] = {}
        self.left_out: list[DirectedSegment] = []
        for segment in sorted(filter(_needs_signal, self.approaches), key=self._urgency):
            if (at_m := self._place_on(segment)) is None:
                self.left_out.append(segment)
            else:
                self.signals_m[segment.index].append(at_m)
                self.move(segment, at_m)

    def move(self, segment: DirectedSegment, at_m: float) -> None:
        """Put the signal that was placed on a segment at another point of it."""
        self.placed[segment] = site_at(segment, at_m, or_before=True)
        self.signals_m[segment.index][-1] = at_m

    def setback_m(self, segment: DirectedSegment) -> float:
        back_m = segment.clear_to_m - self.signals_m[segment.index][-1]
        return math.ceil(round_distance(back_m * PER_METRE)) / PER_METRE

    def further_back_m(self, segment: DirectedSegment) -> float:
        """Return how far back a placed signal can stand and still be the junction's own."""
        *before_m, at_m = self.signals_m[segment.index]
        wished_m = max(at_m - self._braking(segment), (segment.clear_from_m + at_m) / 2)
        return min(
            max(wished_m, self._room_from_m(segment), self._spaced_from_m(segment, before_m)), at_m
        )

    def borders(self) -> Iterator[Site]:
        """Yield the clearance point of each junction entry or exit that has no detector."""
        for segment in filter(self._has_clear_track, self.approaches):
            if not self._detectors_near_end(segment):
                yield site_at(segment, segment.clear_to_m, or_before=True)

    def _urgency(self, segment: DirectedSegment) -> tuple[bool, float]:
        """Sort key: short lines first, as long ones have more room; among them, entries first."""
        room_m = segment.clear_to_m - self._room_from_m(segment)
        enters = not self._segments[segment.opposite].turns
        return not (enters and room_m < self._farthest_m + _SLACK_M), room_m

    def _room_from_m(self, segment: DirectedSegment) -> float:
        """A train that waits at the signal must fit, unless the line runs on out of the layout."""
        if self._nodes[segment.start[0]].kind == "boundary":
            return _SLACK_M
        return min(segment.clear_from_m + self._standing_m + _SLACK_M, segment.clear_to_m)

    def _place_on(self, segment: DirectedSegment) -> float | None:
        if not self._has_clear_track(segment):
            return None
        clear = [at_m for at_m in self._detectors_near_end(segment) if at_m <= segment.clear_to_m]
        at_m = max(clear, default=segment.clear_to_m)
        earliest_m = min(self._room_from_m(segment), at_m)
        for _, gap_m in self._next_signals(segment, behind=False):
            at_m = min(at_m, segment.length_m + gap_m - self._braking(segment) - _SLACK_M)
        spaced_m = self._spaced_from_m(segment, self.signals_m[segment.index])
        return at_m if at_m >= max(earliest_m, spaced_m) else None

    def _spaced_from_m(self, segment: DirectedSegment, before_m: Sequence[float]) -> float:
        """Return a segment's first point that is a braking distance from every signal behind."""
        behind = (
            [(segment, -before_m[-1])] if before_m else self._next_signals(segment, behind=True)
        )
        return max((self._braking(each) + _SLACK_M - gap_m for each, gap_m in behind), default=0.0)

    def _next_signals(
        self, segment: DirectedSegment, *, behind: bool
    ) -> Iterator[tuple[DirectedSegment, float]]:
        """Yield the segments of the nearest signals beyond one end of this, and their distances."""
        reached: dict[int, float] = {}
        waiting = [(self._segments[segment.index ^ behind], 0.0)]
        while waiting:
            last, gone_m = waiting.pop()
            for turn in last.turns:
                other = self._segments[turn.segment ^ behind]
                if other.barred or reached.get(other.index, self._farthest_m + _SLACK_M) <= gone_m:
                    continue
                reached[other.index] = gone_m
                if signals_m := self.signals_m[other.index]:
                    yield (
                        other,
                        gone_m + (other.mirrored(signals_m[-1]) if behind else signals_m[0]),
                    )
                else:
                    waiting.append((self._segments[turn.segment], gone_m + other.length_m))

    def _has_clear_track(self, segment: DirectedSegment) -> bool:
        """Tell whether a line reaches beyond the clearance point; a very short stub does not."""
        return segment.length_m - self._clearances_m[segment.end] > _SLACK_M

    def _detectors_near_end(self, segment: DirectedSegment) -> list[float]:
        from_m = max(
            segment.clear_to_m - DETECTOR_REACH_M, (segment.clear_from_m + segment.clear_to_m) / 2
        )
        return [at_m for at_m in self._detectors[segment.index] if at_m >= from_m]


def _needs_signal(segment: DirectedSegment) -> bool:
    last = [post.kind for post in segment.signals if post.kind != "shunt"][-1:]
    return not segment.barred and last != ["main"]
