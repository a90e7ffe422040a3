"""The exclusion rule: a sparse matrix of paths against what they reserve, overlaps included.

Its product with its transpose is the conflict matrix. For routes the columns are sections; for
flows they are the blocks of `motion/blocks.py`, whose entries get blocking times and are locked by
the simulation.
"""

from collections.abc import Iterable, Sequence
from typing import Any

from msgspec import Struct

from junctura.interlocking.sparse import incidence


class Incidence(Struct, frozen=True):
    """Both matrices have a row for each path, and a column for each of `sections`."""

    own: Any
    """What a path runs over."""
    overlap: Any
    """What it keeps clear beyond its signals."""
    sections: Sequence[str]
    """The id of the section that each column is, or is a part of."""

    @classmethod
    def of(
        cls, own: Sequence[Iterable[int]], overlap: Sequence[Iterable[int]], sections: Sequence[str]
    ) -> "Incidence":
        """Return the incidence of paths that reserve these columns."""
        overlap = overlap or [()] * len(own)
        return cls(incidence(own, len(sections)), incidence(overlap, len(sections)), sections)

    @property
    def reserved(self) -> Any:
        return self.own + self.overlap
