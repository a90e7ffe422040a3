"""Hauls: a flow's travel in one direction, measured by the chainage of the train's head."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

import numpy as np
from msgspec import Struct
from numpy.typing import NDArray

from junctura.interlocking.paths import FlowPath, Move, Stop
from junctura.layout.directed import DirectedSegment
from junctura.layout.model import Layout
from junctura.layout.schema.trains import Train
from junctura.layout.segments import round_distance
from junctura.motion.profile import head_limits, profile_on

Floats = NDArray[np.float64]

STEP_M = 5.0
MAX_STEPS = 4_000
"""A longer haul is reckoned in longer steps."""


class HaulRange(Struct, frozen=True):
    """The part of a haul on one segment, which starts at chainage `origin_m`."""

    segment: DirectedSegment
    from_m: float
    to_m: float
    origin_m: float


class HaulTrack(Struct, frozen=True):
    """A part of one track, between two offsets in the order of travel."""

    track: str
    from_m: float
    to_m: float
    forward: bool


class Reach(Struct, frozen=True):
    """Track with one gradient and one speed limit. The train stands at its end for `dwell_s`."""

    from_m: float
    to_m: float
    gradient: float
    limit_m_s: float
    dwell_s: float | None = None

    @property
    def steps(self) -> float:
        return (self.to_m - self.from_m) / STEP_M


class Haul(Struct, frozen=True, eq=False):
    """Chainage 0 is where the head starts, so the first piece reaches back under the train."""

    id: str
    path: FlowPath
    move: Move
    pieces: tuple[HaulRange, ...]
    reaches: tuple[Reach, ...]
    start_dwell_s: float
    end_dwell_s: float
    runs_out: bool
    """Its trains leave the layout through a boundary."""

    @property
    def train(self) -> Train:
        return self.path.train

    @property
    def length_m(self) -> float:
        return self.pieces[-1].to_m

    def piece_at(self, at_m: float) -> HaulRange:
        """Return the piece on which a train goes on from a chainage."""
        return next((piece for piece in self.pieces if at_m < piece.to_m), self.pieces[-1])

    def chainages_of(self, segment: DirectedSegment, on_segment_m: float) -> list[float]:
        """Return each chainage of a point of a segment: negative under the train at its start."""
        return [
            at_m
            for piece in self.pieces
            if piece.segment is segment
            and piece.from_m <= (at_m := round_distance(piece.origin_m + on_segment_m)) < piece.to_m
        ]

    def covers(self, from_m: float, to_m: float) -> Iterator[HaulTrack]:
        """Yield the tracks between two chainages. A point at a joint lies on both."""
        for piece in self.pieces:
            for span in piece.segment.spans:
                low = max(from_m, piece.from_m, piece.origin_m + span.from_m)
                high = min(to_m, piece.to_m, piece.origin_m + span.to_m)
                if round_distance(high - low) > 0 or (
                    from_m == to_m and round_distance(high - low) == 0
                ):
                    first, last = (
                        round_distance(span.offset_of(m - piece.origin_m)) for m in (low, high)
                    )
                    yield HaulTrack(span.track, first, last, span.forward)

    def knots_m(self) -> list[Floats]:
        """Return, for each reach, the chainages at which times are reckoned."""
        thinning = max(self.length_m / STEP_M / MAX_STEPS, 1.0)
        return [
            np.linspace(reach.from_m, reach.to_m, int(reach.steps / thinning) + 2)
            for reach in self.reaches
        ]


def hauls_of(layout: Layout, path: FlowPath) -> Iterator[Haul]:
    """Yield a haul for each move of a path: a train that reverses starts anew."""
    moves, base_m = path.path.moves, 0.0
    for number, move in enumerate(moves, 1):
        pieces = tuple(_pieces(move, path.train))
        start_m = base_m + move.head_m
        halts = [
            Stop(round_distance(halt.at_m - start_m), halt.dwell_s) for halt in path.path.halts
        ]
        base_m += move.length_m
        if pieces[-1].to_m > 0:
            name = path.label if len(moves) == 1 else f"{path.label}/{number}"
            reaches = tuple(_reaches(layout, move, path.train, pieces, halts))
            dwells = {halt.at_m: halt.dwell_s for halt in halts}
            at_ends_s = dwells.get(0.0, 0.0), dwells.get(pieces[-1].to_m, 0.0)
            yield Haul(name, path, move, pieces, reaches, *at_ends_s, _runs_out(layout, pieces[-1]))


def _runs_out(layout: Layout, last: HaulRange) -> bool:
    at_node = round_distance(last.to_m - last.origin_m - last.segment.length_m) == 0
    return at_node and layout.is_boundary(last.segment.end[0])


def _pieces(move: Move, train: Train) -> Iterator[HaulRange]:
    at_m = -move.head_m
    for number, part in enumerate(move.ranges):
        origin_m = round_distance(at_m - part.from_m)
        from_m = at_m if number else max(origin_m, -train.length_m)
        at_m += part.length_m
        yield HaulRange(part.segment, round_distance(from_m), round_distance(at_m), origin_m)


def _reaches(
    layout: Layout, move: Move, train: Train, pieces: Sequence[HaulRange], halts: Sequence[Stop]
) -> Iterator[Reach]:
    length_m = pieces[-1].to_m
    tracks = layout.description.tracks
    limits = {
        round_distance(max(limit.from_m, 0.0)): limit.speed_m_s
        for limit in head_limits(move, -move.head_m, train, tracks)
    }
    gradients: dict[float, float] = {}
    for piece in pieces:
        for span in piece.segment.spans:
            # A profile that starts further on leaves the track before it level.
            profile = tuple(({0.0: 0.0} | dict(tracks[span.track].gradient)).items())
            for from_m, to_m, rise in profile_on(span, profile):
                low = max(piece.origin_m + from_m, piece.from_m)
                if low < min(piece.origin_m + to_m, piece.to_m):
                    gradients[round_distance(low)] = rise if span.forward else -rise
    dwells = {halt.at_m: halt.dwell_s for halt in halts if 0 < halt.at_m < length_m}
    gradient, limit_m_s = 0.0, train.speed_m_s
    starts: list[tuple[float, float, float]] = []
    for at_m in sorted({0.0, *limits, *gradients, *dwells}):
        gradient, limit_m_s = gradients.get(at_m, gradient), limits.get(at_m, limit_m_s)
        changed = not starts or at_m in dwells or starts[-1][1:] != (gradient, limit_m_s)
        if 0 <= at_m < length_m and changed:
            starts.append((at_m, gradient, limit_m_s))
    for (from_m, gradient, limit_m_s), (to_m, _, _) in pairwise([*starts, (length_m, 0, 0)]):
        yield Reach(from_m, to_m, gradient, limit_m_s, dwells.get(to_m))
