"""The conflicts of a matrix as records, made as they are read: there may be millions."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from itertools import chain, pairwise
from typing import Any

import numpy as np
from msgspec import Struct
from numpy.typing import NDArray

from junctura.interlocking.conflicts import KINDS, SHARING_KINDS, ConflictMatrix, row_blocks

Shared = Callable[[int, int], tuple[str, ...]]
"""Names what the two routes with these indices contend for."""


class Conflict(Struct, frozen=True, gc=False):
    """Two routes or flows that exclude each other, and the sections or flank switches at stake."""

    a: str
    b: str
    kind: str
    shared: tuple[str, ...]


class Conflicts:
    """Each unordered pair once. `further` names what is at stake where no section is."""

    def __init__(
        self,
        ids: Sequence[str],
        matrix: ConflictMatrix,
        sections: Sequence[str],
        further: Mapping[str, Shared],
    ) -> None:
        self._ids, self._matrix, self._sections, self._further = ids, matrix, sections, further

    def __len__(self) -> int:
        return int(self._matrix.kinds.nnz)

    def __iter__(self) -> Iterator[Conflict]:
        return chain.from_iterable(self._blocks())

    def _blocks(self) -> Iterator[Iterator[Conflict]]:
        kinds, incidence = self._matrix.kinds, self._matrix.sections
        ids, words = np.array(self._ids, dtype=object), np.array(("", *KINDS), dtype=object)
        names = [self._sections[index] for index in incidence.indices.tolist()]
        held = [frozenset(names[low:high]) for low, high in pairwise(incidence.indptr.tolist())]
        # Millions of pairs share a few thousand sets of sections. With a random 64-bit weight on
        # each section, the product tells the sets apart, and each is then listed only once.
        weights = np.random.default_rng(0).integers(2**64, size=incidence.shape[1], dtype=np.uint64)
        weighted = incidence.astype(np.uint64)
        weighted.data, users = weights[weighted.indices], incidence.T.tocsr().astype(np.uint64)
        for low, high in row_blocks(incidence @ np.diff(users.indptr)):
            block = kinds[low:high]
            a, b = np.repeat(np.arange(low, high), np.diff(block.indptr)), block.indices
            marks = _values_at(block, weighted[low:high] @ users)
            _, first, which = np.unique(marks, return_index=True, return_inverse=True)
            examples = zip(a[first].tolist(), b[first].tolist(), strict=True)
            sets = (tuple(sorted(held[one] & held[other])) for one, other in examples)
            shared = np.fromiter(sets, dtype=object, count=len(first))[which]
            for n in np.flatnonzero(block.data > len(SHARING_KINDS)).tolist():
                shared[n] = self._further[words[block.data[n]]](a[n], b[n])
            yield map(Conflict, ids[a], ids[b], words[block.data], shared)


def _values_at(pattern: Any, values: Any) -> NDArray[np.uint64]:
    """Return the entry of `values` for each entry of `pattern`, in its order, with 1 added."""
    ones = pattern.astype(bool).astype(np.uint64)
    found = values.multiply(ones) + ones
    found.sort_indices()
    return np.asarray(found.data)
