"""Hauls: a flow's travel in one direction, measured by the chainage of the train's head."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np
from msgspec import Struct, structs
from numpy.typing import NDArray

from junctura.interlocking.paths import FlowPath, Path
from junctura.layout.directed import DirectedSegment
from junctura.layout.model import Layout
from junctura.layout.schema.trains import Train
from junctura.layout.segments import Span, round_distance
from junctura.motion.profile import Limit, Polyline, head_limits, mean_gradient

Floats = NDArray[np.float64]

STEP_M = 5.0
MAX_STEPS = 4_000
"""A longer haul is sampled in longer steps."""


class HaulRange(Struct, frozen=True):
    """A range of the haul's path, in chainages. Its segment starts at chainage `origin_m`."""

    segment: DirectedSegment
    from_m: float
    to_m: float
    origin_m: float


class Haul(Struct, frozen=True, eq=False):
    """Chainage 0 is where the head starts, so the first range reaches back under the train."""

    id: str
    path: FlowPath
    move: Path
    ranges: tuple[HaulRange, ...]
    start_dwell_s: float
    end_dwell_s: float
    runs_out: bool
    """Its trains leave the layout through a boundary."""

    @property
    def train(self) -> Train:
        return self.path.train

    @property
    def length_m(self) -> float:
        return self.ranges[-1].to_m

    def range_at(self, at_m: float) -> HaulRange:
        """Return the range on which a train goes on from a chainage."""
        return next((part for part in self.ranges if at_m < part.to_m), self.ranges[-1])

    def chainages_of(self, segment: DirectedSegment, on_segment_m: float) -> list[float]:
        """Return each chainage of a point of a segment: negative under the train at its start."""
        return [
            at_m
            for part in self.ranges
            if part.segment is segment
            and part.from_m <= (at_m := round_distance(part.origin_m + on_segment_m)) < part.to_m
        ]

    def track_at(self, at_m: float) -> tuple[Span, float]:
        """Return the track on which a train goes on from a chainage, and the offset on it."""
        part = self.range_at(at_m)
        on_segment_m = round_distance(at_m - part.origin_m)
        spans = [span for span in part.segment.spans if part.origin_m + span.from_m < part.to_m]
        span = next((span for span in spans if on_segment_m < span.to_m), None)
        span = span or (spans or part.segment.spans)[-1]
        return span, round_distance(span.offset_of(on_segment_m))

    def limits(self) -> list[Limit]:
        """Return the speed limits at each chainage."""
        move, train = self.move, self.train
        limits = head_limits(move, -move.head_m, train.length_m, train.speed_m_s)
        return [each for each in limits if each.to_m > 0 and each.from_m < self.length_m]

    def gradient(self) -> Polyline:
        """Return the mean gradient under the train at each chainage."""
        return mean_gradient(self.move, -self.move.head_m, self.train.length_m)

    def knots_m(self) -> Floats:
        """Return the chainages at which times are compared: twice that of each stop."""
        stops_m = sorted({round_distance(s.at_m - self.move.head_m) for s in self.move.stops})
        changes_m = {0.0, self.length_m, *stops_m, *(max(e.from_m, 0.0) for e in self.limits())}
        step_m = max(STEP_M, self.length_m / MAX_STEPS)
        knots_m = [
            np.linspace(from_m, to_m, int((to_m - from_m) / step_m) + 2)[1:]
            for from_m, to_m in pairwise(sorted(changes_m))
        ]
        return np.sort(np.concatenate([[0.0], stops_m, *knots_m]))


def hauls_of(layout: Layout, path: FlowPath, turnaround_s: float = 0.0) -> Iterator[Haul]:
    """Yield a haul for each part of a path between reversals.

    A stop at a reversal counts once, at the end of the haul that arrives.
    """
    moves = path.path.moves()
    for number, (_, move) in enumerate(moves, 1):
        ranges = tuple(_ranges(move))
        if ranges and ranges[-1].to_m > 0:
            name = path.label if len(moves) == 1 else f"{path.label}/{number}"
            start_s, end_s = (
                sum(stop.dwell_s for stop in move.stops if stop.at_m == at_m)
                for at_m in (move.head_m, move.length_m)
            )
            end_s += turnaround_s * (number == len(moves))
            between = tuple(s for s in move.stops if move.head_m < s.at_m < move.length_m)
            own = structs.replace(move, stops=between)
            yield Haul(name, path, own, ranges, start_s, end_s, _runs_out(layout, ranges[-1]))


def _runs_out(layout: Layout, last: HaulRange) -> bool:
    at_node = round_distance(last.to_m - last.origin_m - last.segment.length_m) == 0
    return at_node and layout.is_boundary(last.segment.end[0])


def _ranges(move: Path) -> Iterator[HaulRange]:
    """Yield the ranges from the one that the head starts on."""
    for shift_m, part in move.measured():
        origin_m = round_distance(shift_m - move.head_m)
        to_m = round_distance(origin_m + part.to_m)
        if to_m >= 0:
            yield HaulRange(part.segment, max(origin_m, -move.train_m), to_m, origin_m)
