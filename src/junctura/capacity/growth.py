"""How the pairwise utilisation of an area grows with demand, while its services stay the same."""

import math
from collections.abc import Iterable

import numpy as np
from msgspec import Struct

from junctura.capacity.headways import Floats


class Growth(Struct, frozen=True):
    """At demand d, the utilisation is (a d² + b d + c) / (g d + s): with no services, d a / g.

    Two trains of output and one service an hour, each of which takes 10 minutes:

    >>> growth = Growth.of(np.array([2.0, 1.0]), np.array([False, True]), np.full((2, 2), 1 / 6))
    >>> round(growth.utilisation(2), 3), round(growth.most_demand(0.75), 3)
    (0.833, 1.75)
    """

    pairs: tuple[float, float, float]
    """a, b and c: from pairs of two trains of output, of one of each, and of two services."""
    output: float
    services: float
    """g and s: the trains of each kind at a demand of 1."""

    @classmethod
    def of(cls, trains: Floats, is_service: Floats, shares: Floats) -> "Growth":
        """`shares` has the share of the period that each succession takes; NaN if none."""
        services = trains * is_service
        kinds = np.array([trains - services, services])
        (a, b), (b_reversed, c) = (kinds @ np.nan_to_num(shares) @ kinds.T).tolist()
        return cls((a, b + b_reversed, c), *kinds.sum(axis=1).tolist())

    def utilisation(self, demand: float) -> float:
        (a, b, c), trains = self.pairs, self.output * demand + self.services
        return (a * demand**2 + b * demand + c) / trains if trains else 0.0

    def most_demand(self, limit: float) -> float:
        """Return the highest demand within the limit: 0 if the services alone exceed it."""
        a, b, c = self.pairs
        b, c = b - limit * self.output, c - limit * self.services
        if not a:
            return 0.0 if c > 0 else math.inf
        discriminant = b**2 - 4 * a * c
        return max((math.sqrt(discriminant) - b) / (2 * a), 0.0) if discriminant >= 0 else 0.0


def most_demand(growths: Iterable[Growth], limit: float) -> float | None:
    """Return the highest demand that keeps all areas within the limit; None if none bounds it."""
    most = min((growth.most_demand(limit) for growth in growths), default=math.inf)
    return most if math.isfinite(most) else None
