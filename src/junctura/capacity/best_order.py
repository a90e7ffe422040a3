"""The order of trains that occupies an area least in the long run, and a bound on any order."""

import math

import numpy as np
from msgspec import Struct
from numpy.typing import NDArray

from junctura.capacity.batches import TrainBatch, fewest_batches, greedy_batches
from junctura.capacity.compression import Indices, cycle_time_s, max_plus, stack
from junctura.capacity.headways import Floats

ROUND_TRAINS = 100
"""About how many trains are arranged in turn, as one round that is repeated."""
TRIALS = 32
"""How many such rounds are tried."""
LEAST_FAVOUR = 0.01
JITTER = 0.1
"""The first trial's favour, in intervals, and the share by which chance varies each."""
MAX_MOVEMENTS = 150
"""More than these are only put in batches, and bounded by one set of rivals, to save time."""
CLIQUES = 8
"""From how many movements a set of mutual rivals is grown, for the bound."""

_SEED = 406
_CLOSE = 1 + 1e-9


class BestOrder(Struct, frozen=True):
    """Batches, one after another. No order at all takes less than `bound_s`."""

    batches: tuple[TrainBatch, ...]
    occupied_s: float
    bound_s: float


def best_order(trains: Floats, intervals_s: Floats, bound_s: float = 0.0) -> BestOrder:
    """Return the best order found. `bound_s` is a lower bound that the caller already knows.

    The change from one batch to the next is not counted: it vanishes as batches grow long.
    """
    if not trains @ intervals_s.diagonal():
        return BestOrder((), 0.0, 0.0)
    bound_s = max(bound_s, _rivals_bound_s(trains, intervals_s))
    batches = greedy_batches(trains, intervals_s)
    if _duration_s(batches) > bound_s * _CLOSE:
        equal = np.nanmax(intervals_s) <= np.nanmin(intervals_s) * _CLOSE
        if equal and (exact := fewest_batches(trains, intervals_s)):
            batches, bound_s = exact, _duration_s(exact)
        elif len(trains) <= MAX_MOVEMENTS:
            batches = min(batches, _in_turn(trains, intervals_s), key=_duration_s)
    return BestOrder(tuple(batches), max(_duration_s(batches), bound_s), bound_s)


def _duration_s(batches: list[TrainBatch]) -> float:
    return math.fsum(batch.duration_s for batch in batches)


def _rivals_bound_s(trains: Floats, intervals_s: Floats) -> float:
    """Movements that all conflict run one at a time, each at least its shortest interval apart."""
    conflicting, work_s = ~np.isnan(intervals_s), trains * intervals_s.diagonal()
    bound_s = float(work_s.max())
    rivalry_s = conflicting @ work_s
    cliques = CLIQUES if len(trains) <= MAX_MOVEMENTS else 1
    for first in np.argsort(-rivalry_s, kind="stable")[:cliques].tolist():
        rivals = _grow_rivals(first, conflicting, work_s, rivalry_s)
        among_s = intervals_s[np.ix_(rivals, rivals)]
        after_s = among_s.min(axis=1)
        before_s = (among_s - after_s[:, None]).min(axis=0)
        bound_s = max(bound_s, float(trains[rivals] @ (after_s + before_s)))
    return bound_s


def _grow_rivals(
    first: int, conflicting: NDArray[np.bool_], work_s: Floats, rivalry_s: Floats
) -> list[int]:
    """Add, while one conflicts with all so far, the movement with most work among its rivals."""
    rivals, open_, rivalry_s = [first], work_s > 0, rivalry_s.copy()
    while True:
        closed = open_ & ~conflicting[rivals[-1]]
        closed[rivals[-1]] = True
        open_ &= ~closed
        if not open_.any():
            return rivals
        rivalry_s -= work_s[closed] @ conflicting[closed]
        rivals.append(int(np.where(open_, rivalry_s, -np.inf).argmax()))


def _in_turn(trains: Floats, intervals_s: Floats) -> list[TrainBatch]:
    """Interleave the trains, which pays where a rival can follow sooner than one's own kind."""
    periods = max(ROUND_TRAINS, 2 * len(trains)) / trains.sum()
    periods = math.floor(periods) if periods >= 1 else 1 / math.ceil(1 / periods)
    counts = np.floor(trains * periods * _CLOSE)
    gaps_s = max_plus(intervals_s)
    orders, earliest_s = _dispatched(counts, gaps_s)
    again_s = (stack(gaps_s, orders, earliest_s) - earliest_s).max(axis=1)
    order = orders[:, again_s.argmin()]
    duration_s = cycle_time_s(intervals_s, order) / periods
    turns = TrainBatch(tuple(order.tolist()), (1 / periods,) * len(order), duration_s, in_turn=True)
    rest = np.where(trains > counts / periods * _CLOSE, trains - counts / periods, 0.0)
    return [turns, *greedy_batches(rest, intervals_s)]


def _dispatched(counts: Floats, gaps_s: Floats) -> tuple[Indices, Floats]:
    """Return trial orders and their states: next goes the train that can go first.

    Each trial favours, by its own measure, the movements that have most of their trains left.
    """
    rng, trials = np.random.default_rng(_SEED), np.arange(TRIALS)
    left = np.tile(counts, (TRIALS, 1))
    favour_s = gaps_s.diagonal().mean() * np.geomspace(LEAST_FAVOUR, counts.sum(), TRIALS)[:, None]
    favour_s = favour_s * rng.uniform(1 - JITTER, 1 + JITTER, left.shape) / np.maximum(counts, 1)
    earliest_s = np.zeros(left.shape)
    orders = np.empty((int(counts.sum()), TRIALS), dtype=np.intp)
    for chosen in orders:
        chosen[:] = np.where(left > 0, earliest_s - favour_s * left, np.inf).argmin(axis=1)
        left[trials, chosen] -= 1
        earliest_s = np.maximum(earliest_s, gaps_s[chosen] + earliest_s[trials, chosen, None])
    return orders, earliest_s
