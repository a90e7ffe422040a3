"""Where the trains of the closed fleets start: points from which all of them can keep running."""

from collections.abc import Iterator, Sequence

from junctura.simulation.circulation import Circulation
from junctura.simulation.wait_graph import WaitingPoint

MAX_EFFORT = 150_000
"""How many positions and states are tried for the trains of one group, before giving up."""
MAX_EFFORT_CLEAR = 15_000
"""The same while only points in nobody's way are tried."""


class Placer:
    """Tries every arrangement, so the order of the fleets does not decide whether one is found."""

    def __init__(self, circulation: Circulation, rounds: Sequence[Sequence[WaitingPoint]]) -> None:
        """`rounds` has, for each train, the points of its fleet's round."""
        self._circulation, self._rounds = circulation, rounds
        self._trials = self._most_effort = 0
        self.most: list[WaitingPoint] = []
        """The most trains for which room was found, in the order given."""

    @property
    def is_exact(self) -> bool:
        return not self._is_spent and self._circulation.is_exact

    @property
    def _is_spent(self) -> bool:
        return self._trials + self._circulation.searched > self._most_effort

    def place(self, *, only_clear: bool = False) -> list[WaitingPoint] | None:
        """Return a point for each train, or None. With `only_clear`, none may obstruct another."""
        for thorough in (False,) if only_clear else (False, True):
            self._trials, self._most_effort = 0, self._circulation.searched
            self._most_effort += MAX_EFFORT if thorough else MAX_EFFORT_CLEAR
            if found := next(self._arrangements([], 0, thorough), None):
                return found
        return None

    def _arrangements(
        self, placed: list[WaitingPoint], state: int, thorough: bool
    ) -> Iterator[list[WaitingPoint]]:
        self.most = max(self.most, placed, key=len)
        if len(placed) == len(self._rounds):
            yield placed
            return
        own, held = self._rounds[len(placed)], sum(point.holds_bits for point in placed)
        # Trains of one fleet are alike, so each takes a later point than the one before.
        alike = [n for n, points in enumerate(self._rounds[: len(placed)]) if points is own]
        for point in own[own.index(placed[alike[-1]]) + 1 if alike else 0 :]:
            if point.holds_bits & held or not (thorough or point.is_clear):
                continue
            if self._is_spent:
                return
            self._trials, bit = self._trials + 1, self._circulation.bit[point]
            # A state is dead if any part of it is, so a dead one need not be added to.
            if not state & bit and self._circulation.is_live(state | bit, bit, thorough):
                yield from self._arrangements([*placed, point], state | bit, thorough)


def points_from(starts: Sequence[WaitingPoint]) -> list[WaitingPoint]:
    """Return all the points of a round."""
    points, seen = list(starts), set(starts)
    for point in points:
        for move in point.moves:
            if move.to not in seen:
                seen.add(move.to)
                points.append(move.to)
    return points


def round_from(starts: Sequence[WaitingPoint]) -> list[WaitingPoint]:
    """Return where a round's trains can start: between flows first, then where they are clear."""
    points, distinct = points_from(starts), dict[object, WaitingPoint]()
    for point in sorted(points, key=lambda point: (not point.is_origin, not point.is_clear)):
        # A train that has drawn nothing new is where it was, and need not be tried again.
        distinct.setdefault(
            (point.holds, point.moves[0].stage.timing.flow.flow, point.is_clear), point
        )
    return list(distinct.values())
