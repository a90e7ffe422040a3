"""The busiest hour of a timetable, which the mean over a day would hide."""

import numpy as np
from msgspec import Struct

from junctura.capacity.headways import Floats
from junctura.common.units import HOUR_S

_ROUNDING_S = 1e-3


class Peak(Struct, frozen=True):
    """The trains of the hour from `from_s`, and the share of an hour that they take."""

    from_s: float
    trains: int
    share: float


def busiest_hour(times_s: Floats, weights: Floats) -> slice:
    """Return those of some rising times that lie within one hour and weigh most.

    >>> busiest_hour(np.array([0, 4000, 5000, 7599, 7600]), np.array([2, 1, 1, 1, 1]))
    slice(1, 4, None)
    """
    ends = np.searchsorted(times_s, times_s + HOUR_S - _ROUNDING_S)
    sums = np.append(0.0, np.cumsum(weights))
    first = int(np.argmax((sums[ends] - sums[:-1]).round(3)))
    return slice(first, int(ends[first]))
