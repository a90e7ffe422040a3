"""The working behind an area's utilisation, so that an engineer can check it by hand."""

import numpy as np
from msgspec import Struct

from junctura.capacity.occupancy import AreaLoad
from junctura.capacity.pairwise import successions
from junctura.layout.model import Layout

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
    blocking_times: tuple[BlockingTime, ...]
    pairs: tuple[Pair, ...]
    pairs_left_out: int = 0


def explain_area(layout: Layout, area: str, load: AreaLoad) -> Explanation:
    labels, sections = load.labels, [zone.name(layout) for zone in load.zones]
    times = [
        BlockingTime(
            labels[row],
            float(load.trains[row]),
            sections[column],
            float(load.start_s[row, column]),
            float(load.finish_s[row, column]),
        )
        for row, column in np.argwhere(~np.isnan(load.start_s)).tolist()
    ]
    counts, intervals = successions(load.trains), load.intervals_s()
    conflicting = ~np.isnan(intervals)
    costliest = np.argsort(-(counts * intervals)[conflicting], kind="stable")
    pairs = []
    for i, j in np.argwhere(conflicting)[costliest[:MAX_PAIRS]].tolist():
        section = load.deciding_zone(i, j).name(layout)
        count, interval_s = float(counts[i, j]), float(intervals[i, j])
        pairs.append(Pair(labels[i], labels[j], count, interval_s, section, count * interval_s))
    return Explanation(area, tuple(times), tuple(pairs), len(costliest) - len(pairs))
