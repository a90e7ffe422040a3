"""Rows of many paths in one array, path after path."""

import numpy as np
from numpy.typing import NDArray

from junctura.layout.segments import DIGITS

Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]
Indices = NDArray[np.intp]


def round_distance(distances_m: Floats) -> Floats:
    return distances_m.round(DIGITS)


def changes(*columns: Indices | Floats) -> Flags:
    """Tell which rows differ from the one before in any column. The first always does.

    >>> changes(np.array([4, 4, 7, 7])).tolist()
    [True, False, True, False]
    """
    differs: Flags = np.arange(len(columns[0])) == 0
    for column in columns:
        differs[1:] |= column[1:] != column[:-1]
    return differs


def closing(opens: Flags) -> Flags:
    """Given the rows that open a group, tell which close one."""
    return np.roll(opens, -1)


def group_of(opens: Flags) -> Indices:
    """Given the rows that open a group, return the number of each row's group."""
    return np.cumsum(opens, dtype=np.intp) - 1


def next_marked(marked: Flags) -> Indices:
    """Return the first marked row at or after each row. The last must be marked."""
    rows: Indices = np.flatnonzero(marked)[marked.cumsum() - marked]
    return rows


def spread(counts: Indices, chosen: Indices) -> tuple[Indices, Indices]:
    """List the members of some groups, which have `counts` members each and lie in a row.

    Returns for each the place of its group in `chosen`, and its own place among all members.

    >>> [each.tolist() for each in spread(np.array([2, 1, 2]), np.array([2, 0]))]
    [[0, 0, 1, 1], [3, 4, 0, 1]]
    """
    owner = np.repeat(np.arange(len(chosen)), counts[chosen])
    offsets = counts.cumsum()[chosen] - counts[chosen].cumsum()
    return owner, np.arange(len(owner)) + offsets[owner]


class Marks:
    """Points along paths, in order and at least one on each, among which others are looked up."""

    def __init__(self, path: Indices, at_m: Floats) -> None:
        self._path = path
        # Complex numbers sort by their real part first, so one search covers all paths.
        self._keys = path + 1j * at_m

    def before(self, path: Indices, at_m: Floats) -> Indices:
        """Return the last mark at or before each point, or else the first on its path."""
        last = self._keys.searchsorted(path + 1j * at_m, side="right") - 1
        return np.maximum(last, self._path.searchsorted(path))
