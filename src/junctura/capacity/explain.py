"""The calculation behind an area's utilisation, so that an engineer can check it by hand."""

from collections.abc import Iterator, Sequence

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
    beyond: tuple[BlockingTime, ...] = ()
    """The blocking times outside the area that set a headway."""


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
    pairs, beyond = [], list[BlockingTime]()
    for i, j in [only] if only else np.argwhere(conflicting)[costliest[:MAX_PAIRS]].tolist():
        count, headway_s, block = (
            float(counts[i, j]),
            float(headways_s[i, j]),
            load.deciding_block(i, j),
        )
        pairs.append(Pair(labels[i], labels[j], count, headway_s, block, count * headway_s))
        beyond += _times_beyond(load, labels, i, j)
    left_out = 0 if only else len(costliest) - len(pairs)
    outside = tuple(dict.fromkeys(beyond))
    return Explanation(area.id, area.name, tuple(times), tuple(pairs), left_out, outside)


def _times_beyond(
    load: AreaLoad, labels: Sequence[str], first: int, second: int
) -> Iterator[BlockingTime]:
    headway = load.beyond.get((first, second))
    if headway and headway.area != load.area:
        for row, times_s in zip((first, second), headway.blocked, strict=True):
            movement = load.movements[row]
            start_s, finish_s = (time_s - movement.visit.enter_s for time_s in times_s)
            section = load.block_name(headway.block)
            yield BlockingTime(labels[row], movement.trains, section, start_s, finish_s)
