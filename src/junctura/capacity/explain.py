"""The calculation behind an area's utilisation, so that an engineer can check it by hand."""

import numpy as np
from msgspec import Struct

from junctura.capacity.occupancy import AreaLoad
from junctura.capacity.pairwise import successions
from junctura.interlocking.areas import Area

MAX_PAIRS = 10_000
"""A city's junction has a million pairs. Beyond this many, the cheapest are only counted."""


class BlockingTime(Struct, frozen=True):
    """When a movement blocks a section, counted from its head entering the area."""

    movement: str
    trains: float
    section: str
    start_s: float
    finish_s: float


class Pair(Struct, frozen=True):
    """`second` follows `first` L_ij times, t_ij behind it; `section` sets that interval."""

    first: str
    second: str
    successions: float
    interval_s: float
    section: str
    occupied_s: float


class Explanation(Struct, frozen=True):
    """An area's blocking times, and its conflicting pairs with the costliest first."""

    area: str
    area_name: str
    blocking_times: tuple[BlockingTime, ...]
    pairs: tuple[Pair, ...]
    pairs_left_out: int = 0


def explain_area(area: Area, load: AreaLoad, only: tuple[int, int] | None = None) -> Explanation:
    """Return the calculation for an area, or for `only` one ordered pair of its movements."""
    labels, rows = load.labels, sorted(set(only)) if only else range(len(load.movements))
    times = [
        BlockingTime(
            labels[row], each.trains, load.block_name(block), start_s - enter_s, finish_s - enter_s
        )
        for row in rows
        for each, enter_s in [(load.movements[row], load.movements[row].visit.enter_s)]
        for block, start_s, finish_s in each.visit.times
    ]
    counts, headways_s = successions(load.trains), load.headways_s
    conflicting = ~np.isnan(headways_s)
    costliest = np.argsort(-(counts * headways_s)[conflicting], kind="stable")
    pairs = []
    for i, j in [only] if only else np.argwhere(conflicting)[costliest[:MAX_PAIRS]].tolist():
        count, headway_s, block = (
            float(counts[i, j]),
            float(headways_s[i, j]),
            load.deciding_block(i, j),
        )
        pairs.append(Pair(labels[i], labels[j], count, headway_s, block, count * headway_s))
    left_out = 0 if only else len(costliest) - len(pairs)
    return Explanation(area.id, area.name, tuple(times), tuple(pairs), left_out)
