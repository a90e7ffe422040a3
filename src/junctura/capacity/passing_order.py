"""A timetable in one area: the order in which its trains really pass, and their conflicts.

A passage is one train going through, with its movement and the time at which it enters.
"""

from collections.abc import Iterator

import numpy as np

from junctura.capacity.compression import Indices
from junctura.capacity.headways import Floats

SLACK_S = 0.001
"""Blocking times that overlap by less only touch."""


def passing_order(movements: Indices, times_s: Floats, intervals_s: Floats) -> Indices:
    """Return the movements in the order in which they take the track that they share.

    That need not be the order in which they enter: a slow train can be cut off by a later one.
    """
    # i goes before j where that needs the smaller shift: if j comes more than this after i.
    even_s = (intervals_s - intervals_s.T) / 2
    shifts_s = np.nanmean(even_s, axis=1)
    if np.allclose(np.nan_to_num(shifts_s[:, None] - shifts_s - even_s), 0.0):
        return movements[np.argsort(times_s + shifts_s[movements], kind="stable")]
    queues = [np.sort(times_s[movements == m])[::-1].tolist() for m in range(len(intervals_s))]
    next_s = np.array([queue.pop() if queue else np.nan for queue in queues])
    order = np.empty(len(movements), dtype=np.intp)
    for n in range(len(order)):
        preceded = (next_s - next_s[:, None] > even_s).any(axis=0)
        free_s = np.where(preceded, np.nan, next_s)
        order[n] = first = np.nanargmin(next_s if np.isnan(free_s).all() else free_s)
        next_s[first] = queues[first].pop() if queues[first] else np.nan
    return order


def overlaps(
    movements: Indices, times_s: Floats, intervals_s: Floats
) -> Iterator[tuple[int, int, float]]:
    """Yield the passages that conflict: the first, the second, and by how much that is too early.

    >>> t = np.array([[100.0]])
    >>> list(overlaps(np.array([0, 0, 0]), np.array([0.0, 100.0, 170.0]), t))
    [(1, 2, 30.0)]
    """
    by_time = np.argsort(times_s, kind="stable")
    ends = np.searchsorted(times_s[by_time], times_s[by_time] + np.nanmax(intervals_s))
    (earlier,) = np.nonzero(ends > np.arange(len(ends)) + 1)
    lag = 1
    while len(earlier):
        one, other = by_time[earlier], by_time[earlier + lag]
        apart_s = times_s[other] - times_s[one]
        behind_s = intervals_s[movements[one], movements[other]] - apart_s
        ahead_s = intervals_s[movements[other], movements[one]] + apart_s
        clash, stays = (behind_s > SLACK_S) & (ahead_s > SLACK_S), behind_s <= ahead_s
        found = np.where(stays, one, other), np.where(stays, other, one), np.fmin(behind_s, ahead_s)
        yield from zip(*(column[clash].tolist() for column in found), strict=True)
        lag += 1
        earlier = earlier[ends[earlier] > earlier + lag]
