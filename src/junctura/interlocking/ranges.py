"""Segment ranges: the parts of segments that a route or a path is made of."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby

from msgspec import Struct

from junctura.layout.directed import DirectedSegment, Turn


class SegmentRange(Struct, frozen=True, gc=False):
    """Part of a segment. `entered` says that the train came over the node at its start."""

    segment: DirectedSegment
    from_m: float
    to_m: float
    entered: bool = False
    turn: Turn | None = None
    """The passage by which the train goes on, if it does."""

    @property
    def length_m(self) -> float:
        return self.to_m - self.from_m

    def parts(self, borders: Sequence[float]) -> range:
        """Return which parts of the segment it covers, when that is cut at these rising distances.

        A node that the train passes counts, even if a border leaves its part no length.
        """
        if self.to_m <= self.from_m and not (self.entered or self.turn):
            return range(0)
        first = 0 if self.entered else bisect_right(borders, self.from_m)
        last = len(borders) if self.turn else bisect_left(borders, self.to_m)
        return range(first, last + 1)

    def tracks(self) -> Iterator[str]:
        return (
            s.track for s in self.segment.spans if s.from_m < self.to_m and s.to_m > self.from_m
        )


def ranges_along(
    segments: Sequence[DirectedSegment],
    first: DirectedSegment,
    from_m: float,
    turns: Iterable[Turn],
    to_m: float,
) -> tuple[SegmentRange, ...]:
    """Return the ranges from a point of one segment, by these turns, to a point of the last."""
    ranges: list[SegmentRange] = []
    segment = first
    for turn in turns:
        ranges.append(SegmentRange(segment, from_m, segment.length_m, bool(ranges), turn))
        segment, from_m = segments[turn.segment], 0.0
    return (*ranges, SegmentRange(segment, from_m, to_m, bool(ranges)))


def tracks_of(ranges: Iterable[SegmentRange]) -> tuple[str, ...]:
    """Return the tracks in the order of travel."""
    return tuple(track for track, _ in groupby(t for each in ranges for t in each.tracks()))


def sections_of(ranges: Iterable[SegmentRange]) -> list[int]:
    """Return the sections in the order of travel, each once."""
    held = (s.segment.sections[part] for s in ranges for part in s.parts(s.segment.borders))
    return list(dict.fromkeys(held))
