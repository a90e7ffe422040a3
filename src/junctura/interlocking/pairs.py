"""The conflicts of a matrix as records, made as they are read: there may be millions."""

from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from itertools import chain, pairwise
from typing import Any, NamedTuple

import numpy as np
from msgspec import Struct
from numpy.typing import NDArray
from scipy import sparse

from junctura.interlocking.conflicts import KINDS, SHARING_KINDS
from junctura.interlocking.sparse import Places, compacted, incidence, row_blocks, rows_of

_Indices = NDArray[np.integer[Any]]


class Conflict(Struct, frozen=True, gc=False):
    """Two routes or flows that exclude each other, and the sections or flank switches at stake."""

    a: str
    b: str
    kind: str
    shared: tuple[str, ...]


class Coded(NamedTuple):
    """A column with few distinct values: these, and which of them each row has."""

    values: Sequence[Any]
    codes: _Indices

    def spelt_out(self) -> NDArray[np.object_]:
        return np.fromiter(self.values, object, len(self.values))[self.codes]


class Stakes:
    """What a and b contend for: the columns true in both row a of `one` and row b of `other`."""

    def __init__(self, one: Any, other: Any, names: Sequence[str]) -> None:
        self.one, self._other, self._names = one, other, names

    @cached_property
    def users(self) -> Any:
        return self._other.T.tocsr()

    @cached_property
    def _weighted(self) -> Any:
        weights = np.random.default_rng(0).integers(2**64, size=len(self._names), dtype=np.uint64)
        weighted = self.one.astype(np.uint64)
        weighted.data = weights[weighted.indices]
        return weighted

    @cached_property
    def _alphabetical(self) -> tuple[list[str], Any]:
        """The names in order, and the matrix that takes each column to its name."""
        rank = {name: n for n, name in enumerate(sorted({*self._names}))}
        return list(rank), incidence([[rank[name]] for name in self._names], len(rank))

    def of(self, pairs: Any, low: int) -> Coded:
        """Name what is at stake for each entry of a block of rows that begins at row `low`."""
        # Millions of pairs share a few thousand sets of sections. With a random 64-bit weight on
        # each section, the product tells the sets apart, and each is then listed only once.
        places = Places(pairs)
        marks = places.of_product(self._weighted[low : low + pairs.shape[0]], self.users)
        distinct, codes = np.unique(marks, return_inverse=True)
        examples = np.empty(len(distinct), np.intp)
        examples[codes] = np.arange(len(codes))
        both = self.one[low + places.rows[examples]].multiply(self._other[places.columns[examples]])
        alphabet, naming = self._alphabetical
        named = both @ naming
        named.sort_indices()
        names = tuple(Coded(alphabet, named.indices).spelt_out().tolist())
        return Coded([names[start:end] for start, end in pairwise(named.indptr.tolist())], codes)


class Conflicts:
    """Each unordered pair once. `further` tells what is at stake where no section is shared."""

    def __init__(
        self, ids: Sequence[str], kinds: Any, sections: Stakes, further: Mapping[str, Stakes]
    ) -> None:
        self._ids, self._kinds, self._sections, self._further = ids, kinds, sections, further

    def __len__(self) -> int:
        return int(self._kinds.nnz)

    def __iter__(self) -> Iterator[Conflict]:
        blocks = (map(Conflict, *map(Coded.spelt_out, block)) for block in self.blocks())
        return chain.from_iterable(blocks)

    def blocks(self) -> Iterator[tuple[Coded, ...]]:
        """Yield the pairs a block at a time, as a column for each field of Conflict."""
        for low, high in row_blocks(self._sections.one, self._sections.users):
            block = self._kinds[low:high]
            partners, codes = compacted(block.indices)
            yield (
                Coded(self._ids[low:high], rows_of(block)),
                Coded([self._ids[n] for n in partners], codes),
                Coded(KINDS, block.data - 1),
                self._shared(block, low),
            )

    def _shared(self, block: Any, low: int) -> Coded:
        groups = [(block.data <= len(SHARING_KINDS), self._sections)]
        groups += [(block.data == KINDS.index(k) + 1, each) for k, each in self._further.items()]
        sets: list[tuple[str, ...]] = []
        codes = np.empty(block.nnz, np.intp)
        for chosen, stakes in groups:
            pairs = sparse.csr_array((chosen, block.indices, block.indptr), block.shape, copy=True)
            pairs.eliminate_zeros()
            found = stakes.of(pairs, low)
            codes[chosen] = found.codes + len(sets)
            sets += found.values
        return Coded(sets, codes)
