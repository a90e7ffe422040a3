"""Products of incidence matrices, in blocks of rows: quick on a long line and in a dense throat."""

import operator
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

PAIRS_AT_ONCE = 1_000_000
"""The approximate number of pairs in one block, which bounds the working memory."""
DENSE_AT_ONCE = 4_000_000
"""The approximate number of entries made dense at a time, at up to 8 bytes each."""
DENSE_SHARE = 0.1
"""Where this share of a product's entries is wanted, it is quicker to work out them all."""
DENSE_STEPS = 3.0
"""A dense product is also quicker where the sparse one takes this many operations per entry."""


def incidence(rows: Sequence[Iterable[int]], width: int) -> Any:
    """Return the sparse matrix that is true in these columns of each row."""
    lists = list(map(list, rows))
    at_rows = np.repeat(np.arange(len(lists)), np.fromiter(map(len, lists), np.intp))
    return true_at(at_rows, np.fromiter(chain.from_iterable(lists), np.int32), (len(rows), width))


def true_at(rows: NDArray[Any], columns: NDArray[Any], shape: tuple[int, int]) -> Any:
    places = rows.astype(np.int32), columns.astype(np.int32)
    return sparse.csr_array((np.ones(len(rows), bool), places), shape)


def row_blocks(one: Any, other: Any) -> Iterator[tuple[int, int]]:
    """Yield ranges of rows in which `one @ other` has at most about PAIRS_AT_ONCE entries."""
    most = np.minimum(one @ np.diff(other.indptr).astype(np.int64), other.shape[1])
    return ranges_within(most, PAIRS_AT_ONCE)


def ranges_within(costs: NDArray[Any], budget: int) -> Iterator[tuple[int, int]]:
    """Yield ranges of indices that each cost at most `budget`, beside their first index."""
    range_of = np.cumsum(costs) // budget
    return pairwise([*np.flatnonzero(np.diff(range_of, prepend=-1)).tolist(), len(costs)])


def above_diagonal(one: Any, other: Any, first_row: int) -> Any:
    """Return the boolean `one @ other` beyond the diagonal, for a block of rows, sorted."""
    steps = np.diff(other.indptr)[one.indices].sum(dtype=np.int64)
    if steps >= DENSE_STEPS * one.shape[0] * other.shape[1]:
        product = _dense_product(one, other)
        return sparse.csr_array(np.triu(product, first_row + 1))
    pairs = one @ other
    pairs.data = pairs.indices > first_row + rows_of(pairs)
    pairs.eliminate_zeros()
    # Transposing it twice sorts each row, in linear time.
    return pairs.tocsc().tocsr()


def rows_of(matrix: Any) -> NDArray[np.intp]:
    """Return the row of each stored entry."""
    return np.repeat(np.arange(matrix.shape[0]), np.diff(matrix.indptr))


def compacted(indices: NDArray[Any]) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
    """Return the distinct indices, and where each stands among them, without sorting."""
    present = np.bincount(indices) > 0
    return np.flatnonzero(present), (np.cumsum(present) - 1)[indices]


class Places:
    """The stored entries of a sparse matrix, as the places at which products are wanted."""

    def __init__(self, pattern: Any) -> None:
        self.rows, self.columns = rows_of(pattern), pattern.indices
        self._wanted, ranks = compacted(self.columns)
        self._dense = pattern.nnz >= DENSE_SHARE * pattern.shape[0] * len(self._wanted)
        self._flat = self.rows * len(self._wanted) + ranks

    def of_product(self, one: Any, other: Any) -> NDArray[Any]:
        """Return the entries of `one @ other` at these places."""
        if self._dense:
            product = _dense_product(one, other, self._wanted)
            return np.asarray(product.ravel()[self._flat])
        product = one @ other
        product.sort_indices()
        return np.asarray(product[self.rows, self.columns])


def _dense_product(one: Any, other: Any, columns: NDArray[Any] | None = None) -> NDArray[Any]:
    """Return `one @ other`, or some of its columns. Only a strip of `other` is dense at a time."""
    inner = np.unique(one.indices)
    left, right = one[:, inner], other[inner] if columns is None else other[inner][:, columns]
    multiply = _bitwise_product if one.dtype == bool else operator.matmul
    # A boolean product gathers one word for each entry of `left` and each 64 columns.
    height = max(len(inner), left.nnz // 64, 1)
    width = max(DENSE_AT_ONCE // height, 64)
    if right.shape[1] <= width:
        return np.asarray(multiply(left, right.toarray()))
    strips = (right[:, low : low + width].toarray() for low in range(0, right.shape[1], width))
    return np.hstack([multiply(left, strip) for strip in strips])


def _bitwise_product(one: Any, other: NDArray[np.bool_]) -> NDArray[np.bool_]:
    """Return `one @ other`, working on 64 columns at a time."""
    width = other.shape[1]
    words = np.packbits(np.pad(other, ((0, 0), (0, -width % 64))), axis=1).view(np.uint64)
    product = np.zeros((one.shape[0], words.shape[1]), np.uint64)
    filled = np.flatnonzero(np.diff(one.indptr))
    product[filled] = np.bitwise_or.reduceat(words[one.indices], one.indptr[filled])
    return np.unpackbits(product.view(np.uint8), axis=1, count=width).view(bool)
