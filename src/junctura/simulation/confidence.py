"""Figures with confidence intervals, by batch means: the measured time is cut into equal parts."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]

BATCHES = 10
STUDENT_T = 2.262
"""For 95 % confidence from that many batches."""


class Estimate(NamedTuple):
    """A figure, and half the width of its 95 % confidence interval where there is one."""

    value: float
    margin: float | None = None


class Window(NamedTuple):
    """The time that is measured. A run that is not `sampled`, as of a timetable, has no margins."""

    start_s: float
    end_s: float
    sampled: bool = True

    @property
    def length_s(self) -> float:
        return self.end_s - self.start_s

    @property
    def edges_s(self) -> Floats:
        return np.linspace(self.start_s, self.end_s, BATCHES + 1)

    def holds(self, times_s: Floats) -> NDArray[np.bool_]:
        return (self.start_s < times_s) & (times_s <= self.end_s) | (not self.sampled)

    def total(self, times_s: Floats, values: Floats) -> Estimate:
        """Return the sum of values that fall at these times, which are all in the window."""
        sums = np.bincount(self._batches(times_s), values, BATCHES)
        return Estimate(float(values.sum()), self._margin(sums.astype(float) * BATCHES))

    def mean(self, times_s: Floats, values: Floats) -> Estimate:
        if not len(values):
            return Estimate(0.0)
        mean = float(values.mean())
        excess = np.bincount(self._batches(times_s), values - mean, BATCHES)
        return Estimate(
            mean, self._margin(excess * BATCHES / len(values)) if len(values) > 1 else None
        )

    def percentile(self, times_s: Floats, values: Floats, percent: float) -> Estimate:
        if not len(values):
            return Estimate(0.0)
        batches = self._batches(times_s)
        parts = [values[batches == n] for n in range(BATCHES)]
        margin = None
        if all(map(len, parts)):
            margin = self._margin(np.array([np.percentile(part, percent) for part in parts]))
        return Estimate(float(np.percentile(values, percent)), margin)

    def time_after(self, times_s: Floats) -> Floats:
        """Return, for each batch, how much of it lies after each of these times, summed."""
        return np.diff([np.maximum(edge_s - times_s, 0.0).sum() for edge_s in self.edges_s])

    def level(self, batch_times_s: Floats) -> Estimate:
        """Return how many things are present on average, from their time in each batch."""
        levels = batch_times_s * BATCHES / self.length_s
        return Estimate(max(float(levels.mean()), 0.0), self._margin(levels))

    def _batches(self, times_s: Floats) -> NDArray[np.intp]:
        shares = (times_s - self.start_s) / self.length_s
        return np.clip(shares * BATCHES, 0, BATCHES - 1).astype(np.intp)

    def _margin(self, batches: Floats) -> float | None:
        return float(STUDENT_T * batches.std(ddof=1) / BATCHES**0.5) if self.sampled else None
