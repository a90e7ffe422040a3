"""The order of trains that occupies an area least, and a bound on any order."""

import math
from itertools import groupby

import numpy as np
from msgspec import Struct
from numpy.typing import NDArray

from junctura.capacity.batches import TrainBatch, fewest_batches, greedy_batches
from junctura.capacity.compression import Indices, cycle_time_s, max_plus, stack
from junctura.capacity.headways import Floats

MAX_TRAINS = 5_000
MAX_TRAINS_IN_TURN = 400
"""An order of more trains than this, in batches or in turn, is made for a part of the period."""
MAX_PERIODS = 12
"""Where a period has fractions of trains, an order spans up to so many to make them whole."""
TRIALS = 32
"""How many orders in turn are tried."""
MIN_PREFERENCE = 0.01
"""The first trial's preference for movements with many trains left, in headways."""
JITTER = 0.1
"""The share by which each trial varies that preference at random."""
MAX_MOVEMENTS = 150
"""With more movements, only batches are tried and one clique gives the bound, to save time."""
CLIQUES = 8
"""How many cliques (sets of movements that all conflict) are grown for the lower bound."""

_SEED = 406
_CLOSE = 1 + 1e-9


class BestOrder(Struct, frozen=True):
    """Batches, one after another. No order at all takes less than `bound_s`."""

    batches: tuple[TrainBatch, ...]
    occupied_s: float
    bound_s: float


def best_order(trains: Floats, intervals_s: Floats, bound_s: float = 0.0) -> BestOrder:
    """Return the best order found. `bound_s` is a lower bound that the caller already knows.

    Its time is that of compressing the order and repeating it each period, as for a timetable.
    """
    if not trains @ intervals_s.diagonal():
        return BestOrder((), 0.0, 0.0)
    bound_s = max(bound_s, _clique_bound_s(trains, intervals_s))
    counts, periods = _whole_trains(trains, MAX_TRAINS)
    best = _in_batches(greedy_batches(counts, intervals_s), intervals_s, periods)
    if _duration_s(best) > bound_s * _CLOSE:
        equal = np.nanmax(intervals_s) <= np.nanmin(intervals_s) * _CLOSE
        if equal and (exact := fewest_batches(counts, intervals_s)):
            bound_s = max(bound_s, _duration_s(exact) * float((trains / counts).min()))
            best = min(best, _in_batches(exact, intervals_s, periods), key=_duration_s)
    if _duration_s(best) > bound_s * _CLOSE and len(trains) <= MAX_MOVEMENTS:
        best = min(best, _in_turn(trains, intervals_s), key=_duration_s)
    return BestOrder(tuple(best), max(_duration_s(best), bound_s), bound_s)


def _duration_s(batches: list[TrainBatch]) -> float:
    return math.fsum(batch.duration_s for batch in batches)


def _whole_trains(trains: Floats, most: int) -> tuple[Floats, float]:
    """Return whole numbers of trains, and the periods of traffic that they carry at least."""
    spans = [n for n in range(1, MAX_PERIODS + 1) if n * trains.sum() <= most]
    whole = (n for n in spans if np.allclose(n * trains, np.round(n * trains)))
    periods = next(whole, spans[-1] if spans else most / trains.sum())
    counts = np.ceil(periods * trains / _CLOSE)
    return counts, float((counts / trains).min())


def _in_batches(batches: list[TrainBatch], intervals_s: Floats, periods: float) -> list[TrainBatch]:
    """Round batches to whole trains, and time them with the changes from each to the next."""
    run, own_s, rounded, order = np.zeros(len(intervals_s)), intervals_s.diagonal(), [], []
    for batch in batches:
        before = np.round(run)
        run[list(batch.movements)] += batch.trains
        if counts := {m: int(n) for m in batch.movements if (n := round(run[m]) - before[m])}:
            rounded.append((counts, max(n * own_s[m] for m, n in counts.items())))
            turns = sorted((k * own_s[m], m) for m, n in counts.items() for k in range(n))
            order += [movement for _, movement in turns]
    scale = cycle_time_s(intervals_s, np.array(order)) / sum(s for _, s in rounded) / periods
    return [
        TrainBatch(tuple(counts), tuple(n / periods for n in counts.values()), float(s * scale))
        for counts, s in rounded
    ]


def _clique_bound_s(trains: Floats, intervals_s: Floats) -> float:
    """Return a lower bound: movements that all conflict must run a minimum headway apart."""
    conflicting, work_s = ~np.isnan(intervals_s), trains * intervals_s.diagonal()
    bound_s = float(work_s.max())
    rivalry_s = conflicting @ work_s
    cliques = CLIQUES if len(trains) <= MAX_MOVEMENTS else 1
    for first in np.argsort(-rivalry_s, kind="stable")[:cliques].tolist():
        rivals = _grow_clique(first, conflicting, work_s, rivalry_s)
        among_s = intervals_s[np.ix_(rivals, rivals)]
        after_s = among_s.min(axis=1)
        before_s = (among_s - after_s[:, None]).min(axis=0)
        bound_s = max(bound_s, float(trains[rivals] @ (after_s + before_s)))
    return bound_s


def _grow_clique(
    first: int, conflicting: NDArray[np.bool_], work_s: Floats, rivalry_s: Floats
) -> list[int]:
    """Grow a clique greedily, each time by the movement with most work among those it excludes."""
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
    """Interleave the trains, which helps where another movement can follow sooner than the same."""
    counts, periods = _whole_trains(trains, MAX_TRAINS_IN_TURN)
    gaps_s = max_plus(intervals_s)
    orders, earliest_s = _dispatched(counts, gaps_s)
    again_s = (stack(gaps_s, orders, earliest_s) - earliest_s).max(axis=1)
    order = orders[:, again_s.argmin()]
    duration_s = cycle_time_s(intervals_s, order) / periods
    turns = [(movement, len(list(same)) / periods) for movement, same in groupby(order.tolist())]
    movements, each = zip(*turns, strict=True)
    return [TrainBatch(movements, each, duration_s, in_turn=True)]


def _dispatched(counts: Floats, gaps_s: Floats) -> tuple[Indices, Floats]:
    """Return trial orders and their states: next goes the train that can go first.

    Each trial favours, by its own measure, the movements that have most of their trains left.
    """
    rng, trials = np.random.default_rng(_SEED), np.arange(TRIALS)
    left = np.tile(counts, (TRIALS, 1))
    favour_s = (
        gaps_s.diagonal().mean() * np.geomspace(MIN_PREFERENCE, counts.sum(), TRIALS)[:, None]
    )
    favour_s = favour_s * rng.uniform(1 - JITTER, 1 + JITTER, left.shape) / np.maximum(counts, 1)
    earliest_s = np.zeros(left.shape)
    orders = np.empty((int(counts.sum()), TRIALS), dtype=np.intp)
    for chosen in orders:
        chosen[:] = np.where(left > 0, earliest_s - favour_s * left, np.inf).argmin(axis=1)
        left[trials, chosen] -= 1
        earliest_s = np.maximum(earliest_s, gaps_s[chosen] + earliest_s[trials, chosen, None])
    return orders, earliest_s
