"""Max-plus compression: each train is pushed up against all those before it, as in UIC 406.

Everything here works on the least intervals t[i, j], which are NaN where two movements do not
conflict. The state of an area is the earliest time at which each movement could run next.
"""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from junctura.capacity.intervals import Floats

Indices = NDArray[np.intp]


def max_plus(intervals_s: Floats) -> Floats:
    """Return the intervals with minus infinity, which delays nothing, in place of NaN."""
    return np.where(np.isnan(intervals_s), -np.inf, intervals_s)


def stack(gaps_s: Floats, orders: Indices, earliest_s: Floats) -> Floats:
    """Return the states after several orders of trains, which are compressed side by side.

    `gaps_s` comes from `max_plus`. `orders` has a column, and `earliest_s` a row, for each order.
    """
    earliest_s = earliest_s.copy()
    cells = orders + np.arange(len(earliest_s)) * len(gaps_s)
    for movements, own in zip(orders, cells, strict=True):
        pushed_s = gaps_s.take(movements, axis=0)
        pushed_s += earliest_s.take(own)[:, None]
        np.maximum(earliest_s, pushed_s, out=earliest_s)
    return earliest_s


def cycle_time_s(intervals_s: Floats, order: Indices) -> float:
    """Return the least time in which an order of trains can be run again and again.

    In a, b, c the last waits for the first, though b between them conflicts with neither:

    >>> t = np.array([[60, np.nan, 60], [np.nan, 60, np.nan], [60, np.nan, 60]])
    >>> cycle_time_s(t, np.array([0, 1, 2]))
    120.0
    """
    count = len(intervals_s)
    # Stacked on the identity, the order becomes one matrix, whose eigenvalue is Karp's cycle mean.
    whole_s = np.where(np.eye(count, dtype=bool), 0.0, -np.inf)
    gaps_s = max_plus(intervals_s)
    for movement in order.tolist():
        np.maximum(whole_s, whole_s[:, movement, None] + gaps_s[movement], out=whole_s)
    walks_s = np.zeros((count + 1, count))
    for n in range(count):
        walks_s[n + 1] = (walks_s[n, :, None] + whole_s).max(axis=0)
    means_s = (walks_s[-1] - walks_s[:-1]) / np.arange(count, 0, -1)[:, None]
    return float(means_s.min(axis=0).max())


def independent_groups(trains: Floats, intervals_s: Floats) -> Iterator[Indices]:
    """Yield the movements that run, in groups that never wait for each other."""
    conflicting, left = ~np.isnan(intervals_s), trains > 0
    while left.any():
        group = added = np.arange(len(left)) == left.argmax()
        while added.any():
            left = left & ~added
            added = conflicting[added].any(axis=0) & left
            group = group | added
        yield np.flatnonzero(group)
