"""Conflicts: which routes, or flows, share a section, and in what way."""

from collections.abc import Iterable, Sequence
from itertools import accumulate
from typing import Any

import numpy as np
from msgspec import Struct
from numpy.typing import NDArray
from scipy import sparse

from junctura.interlocking.stretches import Stretch
from junctura.layout.model import Layout

KINDS = ("following", "diverging", "merging", "crossing", "opposing")
_FOLLOWING, _DIVERGING, _MERGING, _CROSSING, _OPPOSING = range(1, len(KINDS) + 1)


class ConflictMatrix(Struct, frozen=True):
    """`kinds[a, b]`, for a < b, is 1 + the index in KINDS of their conflict. Both are sparse."""

    kinds: Any
    sections: Any
    """The incidence matrix: a row for each route or flow, a column for each section."""


def conflict_matrix(layout: Layout, ways: Iterable[Sequence[Stretch]]) -> ConflictMatrix:
    """Return the conflicts between ways, each given as the stretches that it holds.

    Two that share a section are `opposing` if they run on any track against each other, and
    `crossing` if they share no track. Else they are `following` while they never part or join,
    `diverging` if they part, `merging` if they join, and `crossing` if they join and then part.
    """
    use = _Use(layout, ways)
    sections = use.incidence(use.part_rows, use.section_of[use.parts])
    shared = sparse.triu(sections @ sections.T, k=1, format="csr")
    shared.sort_indices()
    rows, columns = np.repeat(np.arange(use.count), np.diff(shared.indptr)), shared.indices

    def in_common(one: Any, other: Any = None) -> NDArray[np.int32]:
        product = one @ (one if other is None else other).T
        product.sort_indices()
        return np.asarray(product[rows, columns] if len(rows) else [], dtype=np.int32).ravel()

    along = use.incidence(use.part_rows, use.parts)
    against = use.incidence(use.part_rows, use.opposite_of[use.parts])
    same_turns = in_common(use.incidence(use.turn_rows, use.turns))
    part = in_common(use.incidence(use.turn_rows, use.left)) > same_turns
    join = in_common(use.incidence(use.turn_rows, use.entered)) > same_turns
    same_start = use.starts[rows] == use.starts[columns]
    kinds = np.select(
        [
            in_common(along, against) > 0,
            in_common(along) == 0,
            part & join & ~same_start,
            part,
            join,
        ],
        [_OPPOSING, _CROSSING, _CROSSING, _DIVERGING, _MERGING],
        _FOLLOWING,
    )
    matrix = sparse.csr_array((kinds.astype(np.int8), columns, shared.indptr), shape=shared.shape)
    return ConflictMatrix(matrix, sections)


class _Use:
    """What each way uses, as arrays. A part is a lane between two neighbouring cuts."""

    def __init__(self, layout: Layout, ways: Iterable[Sequence[Stretch]]) -> None:
        lanes = layout.lanes
        first = [0, *accumulate(len(lane.sections) for lane in lanes)]
        parts: list[int] = []
        turns: list[tuple[int, int, int]] = []
        ends = [0]
        for row, stretches in enumerate(ways):
            for stretch in stretches:
                lane = stretch.lane
                held, base = stretch.parts(lane.cuts), first[lane.index]
                parts += range(base + held.start, base + held.stop)
                if stretch.turn:
                    turns.append((row, lane.index, stretch.turn.lane))
            ends.append(len(parts))
        self.count = len(ends) - 1
        self.width = max(first[-1], len(lanes) + len(turns))
        self.parts = np.array(parts, dtype=np.int64)
        self.part_rows = np.repeat(np.arange(self.count), np.diff(ends))
        self.starts = np.append(self.parts, -1)[ends[:-1]]
        self.section_of = np.array([section for lane in lanes for section in lane.sections])
        # A run's two lanes follow each other, and list the same parts in opposite order.
        run_bounds = np.array(first[::2])
        mirror = np.repeat(run_bounds[:-1] + run_bounds[1:] - 1, np.diff(run_bounds))
        self.opposite_of = mirror - np.arange(first[-1])
        self.turn_rows, self.left, self.entered = np.array(turns, dtype=np.int64).reshape(-1, 3).T
        self.turns = np.unique(self.left * len(lanes) + self.entered, return_inverse=True)[1]

    def incidence(self, rows: NDArray[Any], columns: NDArray[Any]) -> Any:
        """Return the matrix with a one wherever a row uses a column, however often."""
        ones = np.ones(len(rows), dtype=np.int32)
        matrix = sparse.csr_array((ones, (rows, columns)), shape=(self.count, self.width))
        matrix.data[:] = 1
        return matrix
