"""Continuous-time Markov chains, solved without subtraction to keep small probabilities.

`rates[i, j]` is the rate from state i to state j; the diagonal is zero.
"""

import math

import numpy as np
from numpy.typing import NDArray
from scipy.sparse.csgraph import shortest_path

from junctura.capacity.headways import Floats

_SERIES_TERMS = 20
_MAX_JUMPS = 2.0**-8
"""Time is halved until a step holds fewer jumps than this; the series then converges at once."""


def closed_classes(rates: Floats) -> list[list[int]]:
    """Return the sets of states that are never left. A steady state needs there to be just one."""
    reaches = _reaches(rates)
    closed = ~(reaches & ~reaches.T).any(axis=1)
    return [np.flatnonzero(row).tolist() for row in np.unique(reaches[closed], axis=0)[::-1]]


def steady_state(rates: Floats) -> Floats:
    """Return the long-run probability of each state, in a chain with one closed class.

    >>> steady_state(np.array([[0.0, 1.0], [3.0, 0.0]])).tolist()
    [0.75, 0.25]
    """
    (closed,) = closed_classes(rates)
    probabilities = np.zeros(len(rates))
    probabilities[closed] = _eliminate(rates[np.ix_(closed, closed)])
    return probabilities


def mean_time(rates: Floats, start: int, targets: list[int]) -> float:
    """Return the mean time from a state to the first of the targets; infinite if it may never come.

    The targets are made to lead straight back to the start, at a rate of one. The mean time is
    then the ratio of the time spent outside them to that spent inside.
    """
    if start in targets:
        return 0.0
    renewed = rates.copy()
    renewed[targets] = 0.0
    renewed[targets, start] = 1.0
    reaches = _reaches(renewed)
    reached = np.flatnonzero(reaches[start])
    arrived = np.isin(reached, targets)
    if not arrived.any() or not reaches[reached, start].all():
        return math.inf
    probabilities = _eliminate(renewed[np.ix_(reached, reached)])
    inside = float(probabilities[arrived].sum())
    return float(probabilities[~arrived].sum()) / inside if inside else math.inf


def probabilities_at(rates: Floats, start: int, time: float) -> Floats:
    """Return the probability of each state after a time: uniformisation, then squaring."""
    leaving = rates.sum(axis=1)
    jumps = float(leaving.max()) * time
    halvings = math.ceil(math.log2(jumps / _MAX_JUMPS)) if jumps > _MAX_JUMPS else 0
    step = (rates + np.diag(leaving.max() - leaving)) * math.ldexp(time, -halvings)
    moves = term = np.eye(len(rates))
    for order in range(1, _SERIES_TERMS):
        term = term @ step / order
        moves = moves + term
    for _ in range(halvings):
        # Rows must sum to one, or their rounding would double with every squaring.
        moves = moves / moves.sum(axis=1, keepdims=True)
        moves = moves @ moves
    return np.asarray(moves[start] / moves[start].sum())


def _reaches(rates: Floats) -> NDArray[np.bool_]:
    """Return whether each state leads to each, itself included."""
    return np.asarray(np.isfinite(shortest_path(rates > 0, unweighted=True)))


def _eliminate(rates: Floats) -> Floats:
    """Solve an irreducible chain by the algorithm of Grassmann, Taksar and Heyman."""
    rates, count = rates.copy(), len(rates)
    leaving = np.zeros(count)
    for last in range(count - 1, 0, -1):
        leaving[last] = rates[last, :last].sum()
        if leaving[last]:
            rates[:last, :last] += np.outer(rates[:last, last], rates[last, :last] / leaving[last])
    probabilities = np.ones(count)
    for last in range(1, count):
        entering = probabilities[:last] @ rates[:last, last]
        # Scaled as it grows, since the ratios along a long chain would overflow.
        total = entering + leaving[last]
        probabilities[:last] *= leaving[last] / total
        probabilities[last] = entering / total
    return probabilities
