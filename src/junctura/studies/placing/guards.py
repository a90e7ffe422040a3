"""The main signals and detectors that protect each junction at its clearance points."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence

from junctura.interlocking.areas import standing_length_m
from junctura.layout.cuts import DETECTOR_REACH_M
from junctura.layout.lanes import Lane
from junctura.layout.runs import exact
from junctura.studies.placing.sites import PER_METRE, Site, site_at
from junctura.studies.scenario import Scenario

BrakingDistance = Callable[[Lane], float]

_SLACK_M = 1 / PER_METRE
"""Covers the rounding of offsets."""


class Guards:
    """Signals each way into a junction, with no two signals nearer than a braking distance.

    Where the next signal is too near, a signal stands further back. Where its line has no room
    for that, it is left out, and the route from the signal before runs on over both junctions.
    """

    def __init__(
        self, scenario: Scenario, detectors: Mapping[int, Sequence[float]], braking: BrakingDistance
    ) -> None:
        layout, areas = scenario.layout, scenario.areas
        self._lanes, self._detectors, self._braking = layout.lanes, detectors, braking
        lengths_m = (train.length_m for train in layout.description.trains.values())
        self._standing_m = max((standing_length_m(layout), *lengths_m))
        self._nodes = layout.description.nodes
        self._clearances_m = layout.clearances.distance_m
        self._farthest_m = max(map(braking, layout.lanes))
        self.signals_m = [
            [post.at_m for post in lane.signals if post.kind != "shunt"] for lane in layout.lanes
        ]
        """Where each lane's signals stand, the layout's own among them."""
        self.approaches = [
            lane
            for lane in filter(areas.is_line, layout.lanes)
            if lane.turns and areas.junction_at(lane.end[0]) is not None
        ]
        self.placed: dict[Lane, Site] = {}
        self.left_out: list[Lane] = []
        for lane in sorted(filter(_needs_signal, self.approaches), key=self._urgency):
            if (at_m := self._place_on(lane)) is None:
                self.left_out.append(lane)
            else:
                self.signals_m[lane.index].append(at_m)
                self.move(lane, at_m)

    def move(self, lane: Lane, at_m: float) -> None:
        """Put the signal that was placed on a lane at another point of it."""
        self.placed[lane] = site_at(lane, at_m, or_before=True)
        self.signals_m[lane.index][-1] = at_m

    def setback_m(self, lane: Lane) -> float:
        back_m = lane.clear_to_m - self.signals_m[lane.index][-1]
        return math.ceil(exact(back_m * PER_METRE)) / PER_METRE

    def further_back_m(self, lane: Lane) -> float:
        """Return how far back a placed signal can stand and still be the junction's own."""
        *before_m, at_m = self.signals_m[lane.index]
        wished_m = max(at_m - self._braking(lane), (lane.clear_from_m + at_m) / 2)
        return min(
            max(wished_m, self._room_from_m(lane), self._spaced_from_m(lane, before_m)), at_m
        )

    def borders(self) -> Iterator[Site]:
        """Yield the clearance point of each way into or out of a junction that has no detector."""
        for lane in filter(self._has_clear_track, self.approaches):
            if not self._detectors_near_end(lane):
                yield site_at(lane, lane.clear_to_m, or_before=True)

    def _urgency(self, lane: Lane) -> tuple[bool, float]:
        """Short lines go first, as long ones have room to give way; of those, the entries."""
        room_m = lane.clear_to_m - self._room_from_m(lane)
        enters = not self._lanes[lane.opposite].turns
        return not (enters and room_m < self._farthest_m + _SLACK_M), room_m

    def _room_from_m(self, lane: Lane) -> float:
        """A train that waits at the signal must fit, unless the line runs on out of the layout."""
        if self._nodes[lane.start[0]].kind == "boundary":
            return _SLACK_M
        return min(lane.clear_from_m + self._standing_m + _SLACK_M, lane.clear_to_m)

    def _place_on(self, lane: Lane) -> float | None:
        if not self._has_clear_track(lane):
            return None
        clear = [at_m for at_m in self._detectors_near_end(lane) if at_m <= lane.clear_to_m]
        at_m = max(clear, default=lane.clear_to_m)
        earliest_m = min(self._room_from_m(lane), at_m)
        for _, gap_m in self._next_signals(lane, behind=False):
            at_m = min(at_m, lane.length_m + gap_m - self._braking(lane) - _SLACK_M)
        spaced_m = self._spaced_from_m(lane, self.signals_m[lane.index])
        return at_m if at_m >= max(earliest_m, spaced_m) else None

    def _spaced_from_m(self, lane: Lane, before_m: Sequence[float]) -> float:
        """Return the first point of a lane that is a braking distance from every signal behind."""
        behind = [(lane, -before_m[-1])] if before_m else self._next_signals(lane, behind=True)
        return max((self._braking(each) + _SLACK_M - gap_m for each, gap_m in behind), default=0.0)

    def _next_signals(self, lane: Lane, *, behind: bool) -> Iterator[tuple[Lane, float]]:
        """Yield the lanes of the nearest signals beyond one end of a lane, and how far they are."""
        reached: dict[int, float] = {}
        waiting = [(self._lanes[lane.index ^ behind], 0.0)]
        while waiting:
            last, gone_m = waiting.pop()
            for turn in last.turns:
                other = self._lanes[turn.lane ^ behind]
                if other.barred or reached.get(other.index, self._farthest_m + _SLACK_M) <= gone_m:
                    continue
                reached[other.index] = gone_m
                if signals_m := self.signals_m[other.index]:
                    yield (
                        other,
                        gone_m + (other.mirrored(signals_m[-1]) if behind else signals_m[0]),
                    )
                else:
                    waiting.append((self._lanes[turn.lane], gone_m + other.length_m))

    def _has_clear_track(self, lane: Lane) -> bool:
        """Tell whether a line reaches beyond the clearance point; a very short stub does not."""
        return lane.length_m - self._clearances_m[lane.end] > _SLACK_M

    def _detectors_near_end(self, lane: Lane) -> list[float]:
        from_m = max(lane.clear_to_m - DETECTOR_REACH_M, (lane.clear_from_m + lane.clear_to_m) / 2)
        return [at_m for at_m in self._detectors[lane.index] if at_m >= from_m]


def _needs_signal(lane: Lane) -> bool:
    last = [post.kind for post in lane.signals if post.kind != "shunt"][-1:]
    return not lane.barred and last != ["main"]
