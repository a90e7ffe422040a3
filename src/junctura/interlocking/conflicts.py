"""Conflicts: which routes, or flows, share a section, and in what way."""

from collections.abc import Iterable, Mapping, Sequence
from itertools import accumulate
from typing import Any

import numpy as np
from msgspec import Struct
from numpy.typing import NDArray
from scipy import sparse

from junctura.common.errors import input_error
from junctura.interlocking.incidence import Incidence
from junctura.interlocking.ranges import SegmentRange
from junctura.interlocking.sparse import Places, above_diagonal, row_blocks, true_at
from junctura.layout.model import Layout

SHARING_KINDS = ("following", "diverging", "merging", "crossing", "opposing")
KINDS = (*SHARING_KINDS, "overlap", "flank")
"""A pair that conflicts in several ways has the kind of its shared sections, else the first."""
MAX_PAIRS = 100_000_000
"""The most conflicting pairs in one table. This many take about 1 GB."""

_SHARE, _OPPOSE, _ALONG, _PART, _JOIN, _SAME_START, _OVERLAP, _FLANK = (1 << n for n in range(8))
_FURTHER_FACTS = {"overlap": _OVERLAP, "flank": _FLANK}

Factors = tuple[Any, Any]
"""Two sparse matrices whose product is symmetric, and true for each pair that conflicts."""


class ConflictMatrix(Struct, frozen=True):
    """`kinds[a, b]`, for a < b, is 1 + the index in KINDS of their conflict. Both are sparse."""

    kinds: Any
    sections: Any
    """The incidence matrix: a row for each route or flow, a column for each section."""


def conflict_matrix(
    layout: Layout,
    paths: Iterable[Sequence[SegmentRange]],
    reserved: Incidence,
    further: Mapping[str, Factors] | None = None,
) -> ConflictMatrix:
    """Return the conflicts between paths. Their incidence decides who conflicts; their track, how.

    Two that share a section are `opposing` if they run on any track against each other, and
    `crossing` if they share no track. Else they are `following` while they never part or join,
    `diverging` if they part, `merging` if they join, and `crossing` if they join and then part.
    `further` gives the pairs for each of `overlap` and `flank`, if wanted.
    """
    use, sections = _PathUsage(layout, paths), reserved.own
    along = use.incidence(use.part_rows, use.parts)
    turns = use.incidence(use.turn_rows, use.turns)
    # Each fact is a product of what the one path uses with what the other does.
    causes = {_SHARE: (sections, sections.T.tocsr())}
    causes |= {_FURTHER_FACTS[kind]: factors for kind, factors in (further or {}).items()}
    details = {
        _ALONG: (along, along.T.tocsr()),
        _OPPOSE: (along, use.incidence(use.part_rows, use.opposite_of[use.parts]).T.tocsr()),
        _PART: (turns, use.other_turns(use.left) @ turns.T.tocsr()),
        _JOIN: (turns, use.other_turns(use.entered) @ turns.T.tocsr()),
    }
    kind_of = np.array([_kind(facts) for facts in range(2 * _FLANK)], dtype=np.int8)
    ones, others = zip(*causes.values(), strict=True)
    one, other = sparse.hstack(ones, format="csr"), sparse.vstack(others, format="csr")
    blocks, count = [sparse.csr_array((0, use.count), dtype=np.int8)], 0
    for low, high in row_blocks(one, other):
        block = above_diagonal(one[low:high], other, low)
        places = Places(block)
        facts = (use.starts[low + places.rows] == use.starts[places.columns]) * np.uint8(
            _SAME_START
        )
        for fact, (first, second) in (causes | details).items():
            facts |= places.of_product(first[low:high], second) * np.uint8(fact)
        block.data = kind_of[facts]
        blocks.append(block)
        if (count := count + block.nnz) > MAX_PAIRS:
            message = f"more than {MAX_PAIRS:,} pairs conflict, which is the limit"
            raise input_error(
                "too-large", message, "read a part of the layout, or keep fewer alternatives"
            )
    return ConflictMatrix(sparse.vstack(blocks, format="csr"), sections)


def _kind(facts: int) -> int:
    """Return 1 + the index in KINDS for a pair of which these facts hold; 0 for no conflict."""
    if not facts & _SHARE:
        kind = next((kind for kind, fact in _FURTHER_FACTS.items() if facts & fact), None)
    elif facts & _OPPOSE:
        kind = "opposing"
    elif not facts & _ALONG or (facts & _PART and facts & _JOIN and not facts & _SAME_START):
        kind = "crossing"
    else:
        kind = "diverging" if facts & _PART else "merging" if facts & _JOIN else "following"
    return KINDS.index(kind) + 1 if kind else 0


class _PathUsage:
    """What each path uses, as arrays. A part is a segment between two neighbouring borders."""

    def __init__(self, layout: Layout, ways: Iterable[Sequence[SegmentRange]]) -> None:
        segments = layout.segments
        first = [0, *accumulate(len(segment.sections) for segment in segments)]
        parts: list[int] = []
        turns: list[tuple[int, int, int]] = []
        ends = [0]
        for row, ranges in enumerate(ways):
            for part in ranges:
                segment = part.segment
                held, base = part.parts(segment.borders), first[segment.index]
                parts += range(base + held.start, base + held.stop)
                if part.turn:
                    turns.append((row, segment.index, part.turn.segment))
            ends.append(len(parts))
        self.count = len(ends) - 1
        self.width = max(first[-1], len(segments) + len(turns))
        self.parts = np.array(parts, dtype=np.int64)
        self.part_rows = np.repeat(np.arange(self.count), np.diff(ends))
        self.starts = np.append(self.parts, -1)[ends[:-1]]
        # A segment's two directions are adjacent, and list the same parts in opposite order.
        run_bounds = np.array(first[::2])
        mirror = np.repeat(run_bounds[:-1] + run_bounds[1:] - 1, np.diff(run_bounds))
        self.opposite_of = mirror - np.arange(first[-1])
        self.turn_rows, left, entered = np.array(turns, dtype=np.int64).reshape(-1, 3).T
        passages, self.turns = np.unique(left * len(segments) + entered, return_inverse=True)
        self.left, self.entered = np.divmod(passages, len(segments))

    def incidence(self, rows: NDArray[Any], columns: NDArray[Any]) -> Any:
        """Return the matrix that is true wherever a row uses a column, however often."""
        return true_at(rows, columns, (self.count, self.width))

    def other_turns(self, segments: NDArray[Any]) -> Any:
        """Return the matrix of pairs of different turns that have the same entry in `segments`."""
        turns = np.arange(len(segments))
        on_segment = true_at(turns, segments, (self.width, self.width))
        return (on_segment @ on_segment.T) > true_at(turns, turns, on_segment.shape)
