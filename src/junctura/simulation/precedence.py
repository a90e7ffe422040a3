"""Precedence among fleets: one that is ahead of its share gives way to one that is behind.

First come, first served alone favours the nearest face: on a single road it gets twice the trains
of the next, whatever the plan. A train gives way only on its own fleet's track, in nobody's way.
"""

from collections.abc import Container, Iterable, Mapping, Sequence
from functools import reduce
from operator import or_

from junctura.simulation.trains import Runner
from junctura.simulation.wait_graph import Move, WaitingPoint

LEAD_FLOWS = 2
"""A fleet is ahead once it leads another by so many of its flows."""


class Precedence:
    """Keeps each fleet's progress, as the time by which its plan has it start so many flows."""

    def __init__(
        self, points: Mapping[int, Sequence[WaitingPoint]], intervals_s: Mapping[int, float]
    ) -> None:
        """Both are by source: a fleet's points, and the planned time between its flows."""
        used = {n: _union(m.needs_bits for p in own for m in p.moves) for n, own in points.items()}
        self._shared = {n: _union(used[k] for k in used if k != n) for n in intervals_s}
        self._intervals_s = intervals_s
        self._progress_s = dict.fromkeys(intervals_s, 0.0)
        self._delayed: set[Runner] = set()

    def note(self, train: Runner, move: Move, *, was_held: bool) -> None:
        """Record a grant."""
        if train.source not in self._progress_s:
            return
        if move.start.is_origin:
            self._progress_s[train.source] += self._intervals_s[train.source]
        if move.to.is_origin:
            self._delayed.discard(train)
        elif was_held:
            self._delayed.add(train)

    def goes_before(
        self, train: Runner, trains: Iterable[Runner], waiting: Container[Runner]
    ) -> Runner | None:
        """Return a delayed train that is to have the track ahead before this one."""
        shared, point = self._shared.get(train.source, 0), train.point
        if point.holds_bits & shared or not (wanted := point.moves[0].needs_bits & shared):
            return None
        behind_s = self._progress_s[train.source] - LEAD_FLOWS * self._intervals_s[train.source]
        for other in trains:
            if (
                other.point.ahead_bits & wanted
                and self._progress_s.get(other.source, behind_s) < behind_s
                and (other in waiting or other in self._delayed)
            ):
                return other
        return None


def _union(bits: Iterable[int]) -> int:
    return reduce(or_, bits, 0)
