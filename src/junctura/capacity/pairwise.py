"""The pairwise model of Potthoff, as Seweryn applied it to mine junctions."""

import numpy as np
from msgspec import Struct

from junctura.capacity.headways import Floats

LIMIT = 0.75
"""The highest utilisation that leaves room for delays. Seweryn allows 0.75 to 0.80."""


class Pairwise(Struct, frozen=True):
    """What trains in random order demand of an area, if each waits only for the one before."""

    critical_trains: float
    occupied_s: float

    @property
    def mean_interval_s(self) -> float:
        return self.occupied_s / self.critical_trains if self.critical_trains else 0.0

    def utilisation(self, period_s: float, reserve_s: float) -> float:
        return (self.occupied_s + self.critical_trains * reserve_s) / period_s


def successions(trains: Floats) -> Floats:
    """Return L[i, j]: how often a train of i is followed by one of j, in random order."""
    total = trains.sum()
    return np.outer(trains, trains / total if total else trains)


def pairwise_model(trains: Floats, intervals_s: Floats) -> Pairwise:
    """Sum over the ordered pairs that conflict, which are those whose interval is not NaN.

    >>> pairwise_model(np.array([10.0, 2.0]), np.array([[390, np.nan], [np.nan, 390]])).occupied_s
    3380.0
    """
    total = float(trains.sum())
    if not total:
        return Pairwise(0.0, 0.0)
    conflicting = ~np.isnan(intervals_s)
    critical = trains @ conflicting @ trains
    occupied = trains @ np.where(conflicting, intervals_s, 0.0) @ trains
    return Pairwise(float(critical) / total, float(occupied) / total)
