"""A timetable in one area: the order in which its trains really pass, and their conflicts.

A passage is one train going through, with its movement and the time at which it enters.
"""

from bisect import insort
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
    return np.array(list(_in_turn(movements, times_s, even_s)), dtype=np.intp)


def _in_turn(movements: Indices, times_s: Floats, even_s: Floats) -> Iterator[int]:
    """Yield the movement of the earliest train that no other goes before; else of the earliest."""
    queues = [np.sort(times_s[movements == m])[::-1].tolist() for m in range(len(even_s))]
    heads = sorted((queue.pop(), m) for m, queue in enumerate(queues) if queue)
    reach_s = (-np.nanmin(even_s, axis=0)).tolist()

    def is_free(head: tuple[float, int]) -> bool:
        time_s, movement = head
        for other_s, other in heads:
            if other_s - time_s > reach_s[movement]:
                break
            if time_s - other_s > even_s.item(other, movement):
                return False
        return True

    while heads:
        heads.remove(head := next(filter(is_free, heads), heads[0]))
        yield (movement := head[1])
        if queues[movement]:
            insort(heads, (queues[movement].pop(), movement))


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
