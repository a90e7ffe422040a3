"""When trains arrive: endless streams of times, in seconds from the start."""

from collections.abc import Iterator
from itertools import count

import numpy as np

_AT_ONCE = 256


def poisson(interval_s: float, seed: int, flow: str) -> Iterator[float]:
    """Each flow draws its own numbers, so it arrives alike in every variant that is compared."""
    rng = np.random.default_rng([seed, *flow.encode(errors="backslashreplace")])
    time_s = 0.0
    while True:
        times_s = (time_s + rng.exponential(interval_s, _AT_ONCE).cumsum()).tolist()
        time_s = times_s[-1]
        yield from times_s


def even(interval_s: float, phase: float) -> Iterator[float]:
    """Yield times at equal intervals, the first after `phase` of one."""
    return ((n + phase) * interval_s for n in count())
