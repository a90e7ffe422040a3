"""Stretches: the parts of lanes that a route or a path is made of."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby

from msgspec import Struct

from junctura.layout.lanes import Lane, Turn


class Stretch(Struct, frozen=True, gc=False):
    """Part of a lane. `entered` says that the train came over the node at its start."""

    lane: Lane
    from_m: float
    to_m: float
    entered: bool = False
    turn: Turn | None = None
    """The passage by which the train goes on, if it does."""

    @property
    def length_m(self) -> float:
        return self.to_m - self.from_m

    def parts(self, cuts: Sequence[float]) -> range:
        """Return which parts of the lane it covers, when that is cut at these rising distances.

        A node that the train passes counts, even if a cut beside it leaves it a part of no length.
        """
        if self.to_m <= self.from_m and not (self.entered or self.turn):
            return range(0)
        first = 0 if self.entered else bisect_right(cuts, self.from_m)
        last = len(cuts) if self.turn else bisect_left(cuts, self.to_m)
        return range(first, last + 1)

    def tracks(self) -> Iterator[str]:
        return (s.track for s in self.lane.spans if s.from_m < self.to_m and s.to_m > self.from_m)


def stretches_along(
    lanes: Sequence[Lane], first: Lane, from_m: float, turns: Iterable[Turn], to_m: float
) -> tuple[Stretch, ...]:
    """Return the stretches from a point of one lane, by these turns, to a point of the last."""
    stretches: list[Stretch] = []
    lane = first
    for turn in turns:
        stretches.append(Stretch(lane, from_m, lane.length_m, bool(stretches), turn))
        lane, from_m = lanes[turn.lane], 0.0
    return (*stretches, Stretch(lane, from_m, to_m, bool(stretches)))


def tracks_of(stretches: Iterable[Stretch]) -> tuple[str, ...]:
    """Return the tracks in the order of travel."""
    return tuple(track for track, _ in groupby(t for each in stretches for t in each.tracks()))


def sections_of(stretches: Iterable[Stretch]) -> list[int]:
    """Return the sections in the order of travel, each once."""
    held = (s.lane.sections[part] for s in stretches for part in s.parts(s.lane.cuts))
    return list(dict.fromkeys(held))
