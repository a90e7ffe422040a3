"""How long an area is occupied when its trains come in random order, in the long run."""

import numpy as np
from msgspec import Struct

from junctura.capacity.compression import Indices, independent_groups, max_plus, stack
from junctura.capacity.headways import Floats
from junctura.capacity.pairwise import pairwise_model

ORDERS = 128
"""How many random orders are compressed side by side."""
STUDENT_T = 1.98
"""For 95 % confidence from that many orders."""
WANTED_MARGIN = 0.003
FIRST_TRAINS = 128
MAX_TRAINS = 16_384
"""The trains in the first round of each order, and in the round after which sampling ends."""
MAX_IN_FULL_PRECISION = 100
"""More movements are stacked in single precision: twice as fast, and far inside the margin."""

MAX_CHECKED_MOVEMENTS = 200
"""Checking every three of more movements than this takes longer than sampling does."""

_SEED = 406
_SLACK_S = 1e-9


class Expectation(Struct, frozen=True, order=True):
    """The time occupied in a period, and half the width of its 95 % confidence interval."""

    occupied_s: float
    margin_s: float = 0.0


def random_order(trains: Floats, intervals_s: Floats) -> Expectation:
    """Return the expected time that so many trains of each movement take, once compressed.

    >>> random_order(np.array([10.0, 2.0]), np.array([[390, np.nan], [np.nan, 390]]))
    Expectation(occupied_s=3900.0, margin_s=0.0)
    """
    groups = independent_groups(trains, intervals_s)
    return max(
        (_of_group(trains[group], intervals_s[np.ix_(group, group)]) for group in groups),
        default=Expectation(0.0),
    )


def only_neighbours_matter(intervals_s: Floats) -> bool:
    """Tell whether no train can wait for any but the one before: then pairwise sums are exact."""
    if len(intervals_s) > MAX_CHECKED_MOVEMENTS:
        return bool(np.ptp(intervals_s) <= _SLACK_S)
    return not np.isnan(intervals_s).any() and all(
        (intervals_s <= intervals_s[:, j, None] + intervals_s[j] + _SLACK_S).all()
        for j in range(len(intervals_s))
    )


def draw_orders(rng: np.random.Generator, trains: Floats, length: int) -> Indices:
    """Return a column of movements for each order, drawn in proportion to their trains."""
    return rng.choice(len(trains), (length, ORDERS), p=trains / trains.sum())


def _of_group(trains: Floats, intervals_s: Floats) -> Expectation:
    pairwise_s = pairwise_model(trains, intervals_s).occupied_s
    if only_neighbours_matter(intervals_s):
        return Expectation(pairwise_s)
    rng, total = np.random.default_rng(_SEED), float(trains.sum())
    gaps_s, pairs_s = max_plus(intervals_s), np.where(np.isnan(intervals_s), 0.0, intervals_s)
    if len(trains) > MAX_IN_FULL_PRECISION:
        gaps_s = gaps_s.astype(np.float32)
    earliest_s = np.zeros((ORDERS, len(trains)), gaps_s.dtype)
    length, before = FIRST_TRAINS, Expectation(np.inf)
    # Each round is twice as long as the last, which is its warm-up. Where a rare flow links two
    # busy ones, the empty start is forgotten slowly; so two rounds must also agree.
    while True:
        orders = draw_orders(rng, trains, length)
        began_s, earliest_s = earliest_s, stack(gaps_s, orders, earliest_s)
        taken_s = (earliest_s.max(axis=1) - began_s.max(axis=1)) * total / length
        control_s = pairs_s[orders[:-1], orders[1:]].mean(axis=0) * total - pairwise_s
        now = _corrected(taken_s, control_s)
        drift_s = abs(now.occupied_s - before.occupied_s) / 2
        if max(now.margin_s, drift_s) <= WANTED_MARGIN * now.occupied_s or length >= MAX_TRAINS:
            return now
        length, before = 2 * length, now


def _corrected(taken_s: Floats, control_s: Floats) -> Expectation:
    """Reduce the variance of the samples, with each order's pairwise sum as a control variate."""
    spread = control_s.var()
    slope = np.cov(taken_s, control_s, bias=True)[0, 1] / spread if spread > _SLACK_S else 0.0
    corrected_s = taken_s - slope * control_s
    margin_s = STUDENT_T * corrected_s.std(ddof=2) / np.sqrt(ORDERS)
    return Expectation(float(corrected_s.mean()), float(margin_s))
