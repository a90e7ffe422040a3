"""The minimum headway from each movement to each other, from their blocking times."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]

_AT_ONCE = 100_000
"""Up to this many differences, one array operation is faster than a loop over movements."""


def minimum_headways(start_s: Floats, finish_s: Floats) -> Floats:
    """Return t[i, j]: the most that i's finish exceeds j's start, over the sections they share.

    Both arrays have a row for each movement and a column for each section, with NaN where the
    movement does not use the section. Two movements that share none get NaN.

    >>> start = np.array([[0, np.nan, 25, 40], [80, 25, np.nan, 0]])
    >>> finish = np.array([[40, np.nan, 60, 75], [140, 100, np.nan, 35]])
    >>> minimum_headways(start, finish).tolist()
    [[40.0, 75.0], [140.0, 75.0]]
    """
    count, sections = start_s.shape
    if count * count * sections <= _AT_ONCE:
        gaps = finish_s[:, None, :] - start_s[None, :, :]
        return np.asarray(np.fmax.reduce(gaps, axis=2, initial=np.nan))
    # A section that the second does not use is one that it starts on infinitely late.
    starts = np.ascontiguousarray(np.where(np.isnan(start_s), np.inf, start_s).T)
    intervals = np.empty((count, count))
    for row, finishes in zip(intervals, finish_s, strict=True):
        (used,) = np.nonzero(~np.isnan(finishes))
        gaps = starts[used]
        np.subtract(finishes[used, None], gaps, out=gaps).max(axis=0, initial=-np.inf, out=row)
    intervals[np.isneginf(intervals)] = np.nan
    return intervals


def busiest_section_s(trains: Floats, start_s: Floats, finish_s: Floats) -> float:
    """Return how long the most used section is blocked, which no order of trains beats."""
    durations = finish_s - start_s
    return float((trains @ np.where(np.isnan(durations), 0.0, durations)).max(initial=0.0))
