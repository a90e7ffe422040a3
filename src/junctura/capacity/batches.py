"""Trains in batches: movements that do not conflict run side by side, each at its own interval."""

from itertools import islice

import numpy as np
from msgspec import Struct

from junctura.capacity.headways import Floats

MAX_SETS = 5_000
"""The linear programme is left out where more sets of movements than this can run together."""

_NOTHING = 1e-9


class TrainBatch(Struct, frozen=True):
    """So many trains of each movement: side by side, or else `in_turn` in the order given."""

    movements: tuple[int, ...]
    trains: tuple[float, ...]
    duration_s: float
    in_turn: bool = False


def greedy_batches(trains: Floats, intervals_s: Floats) -> list[TrainBatch]:
    """Form each batch from the movements with the most work left, counting conflicting ones too."""
    own_s, conflicting = intervals_s.diagonal(), ~np.isnan(intervals_s)
    left_s = trains * own_s
    least_s = _NOTHING * left_s.max()
    batches, urgency_s = [], conflicting @ left_s + left_s
    while (waiting := left_s > least_s).any():
        members = []
        while waiting.any():
            members.append(int(np.where(waiting, urgency_s, -np.inf).argmax()))
            waiting &= ~conflicting[members[-1]]
        batches.append(_take(sorted(members), float(left_s[members].min()), left_s, own_s))
        urgency_s -= batches[-1].duration_s * conflicting[members].sum(axis=0)
        urgency_s[members] -= batches[-1].duration_s
    return batches


def fewest_batches(trains: Floats, intervals_s: Floats) -> list[TrainBatch] | None:
    """Return the batches that take least time, by linear programming; None if there are too many.

    Where all intervals are equal, no order of any kind is better.
    """
    # Slow to import, and seldom needed.
    import networkx as nx
    from scipy.optimize import linprog

    together = nx.from_numpy_array(np.isnan(intervals_s))
    sets = sorted(map(sorted, islice(nx.find_cliques(together), MAX_SETS + 1)))
    if len(sets) > MAX_SETS:
        return None
    member = np.zeros((len(trains), len(sets)))
    for column, members in enumerate(sets):
        member[members, column] = 1.0
    own_s = intervals_s.diagonal()
    left_s = trains * own_s
    scale_s = left_s.max()
    shares = linprog(np.ones(len(sets)), A_ub=-member, b_ub=-left_s / scale_s).x
    return [
        _take([m for m in members if left_s[m] > _NOTHING * scale_s], duration_s, left_s, own_s)
        for members, duration_s in zip(sets, (shares * scale_s).tolist(), strict=True)
        if duration_s > _NOTHING * scale_s
    ]


def _take(members: list[int], duration_s: float, left_s: Floats, own_s: Floats) -> TrainBatch:
    """Run these movements for a time, and take that from the work that they have left."""
    worked_s = np.minimum(left_s[members], duration_s)
    left_s[members] -= worked_s
    return TrainBatch(tuple(members), tuple((worked_s / own_s[members]).tolist()), duration_s)
