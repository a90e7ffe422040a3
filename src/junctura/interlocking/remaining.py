"""Lower bounds on what is left of a path through several places, which steer its search (A*)."""

from collections.abc import Collection, Sequence
from weakref import WeakKeyDictionary

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from junctura.interlocking.places import Spots
from junctura.interlocking.running import running_of
from junctura.layout.model import Layout

# Costs are whole millimetres, rounded down, so that their sums are exact and never too high.
_MM_A_METRE = 1000
_BREACH_MM = 10**12
"""A shunned segment counts for more than any length of track."""


class _BackwardMoves:
    """For each directed segment, those that lead into it, as the rows of a sparse matrix."""

    def __init__(self, layout: Layout) -> None:
        segments, weight = layout.segments, running_of(layout).weight
        before: list[list[int]] = [[] for _ in segments]
        for segment in segments:
            for turn in () if segment.barred_between(0.0, segment.length_m) else segment.turns:
                before[turn.segment].append(segment.index)
        self.columns = np.array([index for own in before for index in own], np.int32)
        self.row_starts = np.cumsum([0, *map(len, before)], dtype=np.int32)
        self.costs_mm = np.floor([s.length_m * weight(s) * _MM_A_METRE for s in segments])


_KNOWN = WeakKeyDictionary[Layout, _BackwardMoves]()


class Remaining:
    """The least that a train which does not reverse has left to run, from any segment's start."""

    def __init__(
        self, layout: Layout, via: Sequence[Spots], goal: Spots, shunned: Collection[int]
    ) -> None:
        if layout not in _KNOWN:
            _KNOWN[layout] = _BackwardMoves(layout)
        moves, segments, weight = _KNOWN[layout], layout.segments, running_of(layout).weight
        count = len(segments)
        breaches_mm = np.zeros(count)
        breaches_mm[list(shunned)] = _BREACH_MM
        moves_mm = (moves.costs_mm + breaches_mm)[moves.columns]
        left_mm = breaches_mm.copy()
        for index, at_m in goal.items():
            left_mm[index] += np.floor(at_m * weight(segments[index]) * _MM_A_METRE)
        self._left_mm = []
        for place in (goal, *reversed(via)):
            # One more row leads to each segment of the place, at the cost of all that follows it.
            ends = np.fromiter(place, np.int32)
            columns = np.append(moves.columns, ends)
            rows = np.append(moves.row_starts, np.int32(len(columns)))
            costs_mm = np.append(moves_mm, left_mm[ends])
            graph = csr_array((costs_mm, columns, rows), shape=(count + 1, count + 1))
            left_mm = dijkstra(graph, indices=count)
            self._left_mm.append(left_mm)
        self._left_mm.reverse()

    def at_least(self, segment: int, passed: int) -> tuple[int, float] | None:
        """Return the breaches and weighted metres left after `passed` places; None if no way on."""
        if (left_mm := self._left_mm[passed].item(segment)) == np.inf:
            return None
        breaches, length_mm = divmod(int(left_mm), _BREACH_MM)
        return breaches, length_mm / _MM_A_METRE
