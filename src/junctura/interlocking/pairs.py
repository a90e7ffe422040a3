"""The conflicts of a matrix as records, made as they are read: there may be millions."""

from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from itertools import chain, pairwise, starmap
from typing import Any, NamedTuple

import numpy as np
from msgspec import Struct
from numpy.typing import NDArray
from scipy import sparse

from junctura.interlocking.conflicts import KINDS, SHARING_KINDS
from junctura.interlocking.sparse import Places, compacted, ranges_within, row_blocks, rows_of

NAMES_AT_ONCE = 2_000_000
"""About this many section names are in memory at once, however long the routes are."""

_Indices = NDArray[np.integer[Any]]


class Conflict(Struct, frozen=True, gc=False):
    """Two routes or flows that exclude each other, and the sections or switches that both need."""

    a: str
    b: str
    kind: str
    shared: tuple[str, ...]


class Coded(NamedTuple):
    """A dictionary-encoded column: its distinct values, and an index into them for each row."""

    values: Sequence[Any]
    codes: _Indices

    def spelt_out(self) -> NDArray[np.object_]:
        return np.fromiter(self.values, object, len(self.values))[self.codes]


class SharedResources:
    """What paths a and b both need: the columns true in row a of `one` and row b of `other`."""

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
    def _shares_names(self) -> bool:
        return len(set(self._names)) < len(self._names)

    @cached_property
    def _alphabetical(self) -> tuple[NDArray[np.object_], Any, Any]:
        """The names, `one` and `other`, with the columns in the order of their names."""
        order = np.array(sorted(range(len(self._names)), key=self._names.__getitem__), np.intp)
        one, other = (each[:, order].sorted_indices() for each in (self.one, self._other))
        return Coded(self._names, order).spelt_out(), one, other

    def distinct(self, pairs: Any, low: int) -> tuple["_DistinctSets", _Indices]:
        """Return the distinct shared sets in a block of rows from `low` on, and each pair's."""
        # Millions of pairs share a few thousand sets of sections. With a random 64-bit weight on
        # each section, the product tells the sets apart, and each is then listed only once.
        places = Places(pairs)
        marks = places.of_product(self._weighted[low : low + pairs.shape[0]], self.users)
        distinct, codes = np.unique(marks, return_inverse=True)
        examples = np.empty(len(distinct), np.intp)
        examples[codes] = np.arange(len(codes))
        return _DistinctSets(self, low + places.rows[examples], places.columns[examples]), codes

    def sizes(self, a: _Indices, b: _Indices) -> _Indices:
        """Return how many columns must be compared to name what each pair shares."""
        return np.asarray(np.diff(self.one.indptr)[a] + np.diff(self._other.indptr)[b], np.int64)

    def names(self, a: _Indices, b: _Indices) -> list[tuple[str, ...]]:
        """Name what each pair shares, in alphabetical order."""
        alphabet, one, other = self._alphabetical
        both = one[a].multiply(other[b])
        names = tuple(alphabet[both.indices].tolist())
        named = [names[start:end] for start, end in pairwise(both.indptr.tolist())]
        # Several columns may bear one name, as the two positions of a switch do.
        return [tuple(dict.fromkeys(each)) for each in named] if self._shares_names else named


class _DistinctSets(NamedTuple):
    """Sets that are not yet named, each given by one pair (a, b) that contends for it."""

    stakes: SharedResources
    a: _Indices
    b: _Indices


class Conflicts:
    """Each unordered pair once. `further` names what a pair needs where it shares no section."""

    def __init__(
        self,
        ids: Sequence[str],
        kinds: Any,
        sections: SharedResources,
        further: Mapping[str, SharedResources],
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
            rows, (groups, codes) = rows_of(block), self._shared(block, low)
            for part in _parts(groups, codes):
                yield (
                    self._named(rows[part], low),
                    self._named(block.indices[part]),
                    Coded(KINDS, block.data[part] - 1),
                    _named_sets(groups, codes[part]),
                )

    def _named(self, rows: _Indices, low: int = 0) -> Coded:
        distinct, codes = compacted(rows)
        return Coded([self._ids[low + n] for n in distinct], codes)

    def _shared(self, block: Any, low: int) -> tuple[list[_DistinctSets], _Indices]:
        """Return the shared sets, in groups, and the index of each pair's set among them all."""
        kinds = [(block.data <= len(SHARING_KINDS), self._sections)]
        kinds += [(block.data == KINDS.index(k) + 1, each) for k, each in self._further.items()]
        groups: list[_DistinctSets] = []
        codes = np.empty(block.nnz, np.intp)
        for chosen, stakes in kinds:
            pairs = sparse.csr_array((chosen, block.indices, block.indptr), block.shape, copy=True)
            pairs.eliminate_zeros()
            group, found = stakes.distinct(pairs, low)
            codes[chosen] = found + sum(len(each.a) for each in groups)
            groups.append(group)
        return groups, codes


def _parts(groups: Sequence[_DistinctSets], codes: _Indices) -> Iterator[slice]:
    """Divide a block's pairs if naming all its sets together would take too much memory."""
    sizes = np.concatenate([each.stakes.sizes(each.a, each.b) for each in groups])
    if sizes.sum() <= NAMES_AT_ONCE:
        return iter([slice(None)])
    return starmap(slice, ranges_within(sizes[codes], NAMES_AT_ONCE))


def _named_sets(groups: Sequence[_DistinctSets], codes: _Indices) -> Coded:
    wanted, codes = compacted(codes)
    sets: list[tuple[str, ...]] = []
    for stakes, a, b in groups:
        own = wanted[(wanted >= 0) & (wanted < len(a))]
        sets += stakes.names(a[own], b[own])
        wanted = wanted - len(a)
    return Coded(sets, codes)
