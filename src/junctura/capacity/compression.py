"""Max-plus compression: each train is pushed up against all those before it, as in UIC 406.

Everything here works on minimum headways t[i, j], which are NaN where two movements do not
conflict. The state of an area is the earliest time at which each movement could run next.
"""

import math
from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from junctura.capacity.headways import Floats

Indices = NDArray[np.intp]

MAX_EXACT_MOVEMENTS = 150
SETTLING_CYCLES = 3
"""For many movements, the last of this many cycles gives the cycle time, as an upper bound."""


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
    if count > MAX_EXACT_MOVEMENTS:
        gaps_s, earliest_s = max_plus(intervals_s), np.zeros((1, count))
        for _ in range(SETTLING_CYCLES):
            before_s, earliest_s = earliest_s, stack(gaps_s, order[:, None], earliest_s)
        return float((earliest_s - before_s).max())
    # The cycle time is the eigenvalue of the order's matrix, which is Karp's greatest cycle mean.
    whole_s = _as_matrix(intervals_s, order)
    walks_s = np.zeros((count + 1, count))
    for n in range(count):
        walks_s[n + 1] = (walks_s[n, :, None] + whole_s).max(axis=0)
    means_s = (walks_s[-1] - walks_s[:-1]) / np.arange(count, 0, -1)[:, None]
    return float(means_s.min(axis=0).max())


def _as_matrix(intervals_s: Floats, order: Indices) -> Floats:
    """Return how long after each movement could run before an order each can run after it.

    A long order is cut into parts, which are stacked side by side and then multiplied.
    """
    count = len(intervals_s)
    parts = max(math.isqrt(len(order) // count), 1)
    # One more movement, which delays nothing, fills up the last part.
    gaps_s = np.vstack([max_plus(intervals_s), np.full(count, -np.inf)]).T
    steps = np.append(order, np.full(-len(order) % parts, count)).reshape(parts, -1).T
    identity_s = np.where(np.eye(count, dtype=bool), 0.0, -np.inf)
    each_s, own = np.repeat(identity_s[:, :, None], parts, axis=2), np.arange(parts)
    for movements in steps:
        starts_s = each_s.reshape(count, -1).take(movements * parts + own, axis=1, mode="clip")
        np.maximum(each_s, starts_s[:, None] + gaps_s.take(movements, axis=1), out=each_s)
    whole_s: Floats = each_s[:, :, 0]
    for part in own[1:]:
        whole_s = np.array([(row_s[:, None] + each_s[:, :, part]).max(axis=0) for row_s in whole_s])
    return whole_s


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
