"""An area's true occupancy, by compression: in random order, and in the best order found."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
from msgspec import Struct

from junctura.capacity.best_order import best_order
from junctura.capacity.headways import Floats, busiest_section_s
from junctura.capacity.occupancy import AreaLoad, Loads
from junctura.capacity.random_order import only_neighbours_matter, random_order

EFFORT = 6_000
"""One variant's budget for compression. Work is counted, not timed, so results repeat."""
ASSUMED_EFFORT = 600
MAX_SMALL_AREAS = 500
"""The same for assumed traffic on a layout of more areas, where its order matters little."""
PLAIN_EFFORT = 6
"""The cost of an area whose pairwise sums are exact, as most lines' are."""
SAMPLED_EFFORT = 80
MOVEMENT_EFFORT = 4
"""The cost of any other area, and of each of its movements."""


class Batch(Struct, frozen=True):
    """So many trains of each movement a period: side by side, or `in_turn` in the order given."""

    movements: tuple[str, ...]
    trains: tuple[float, ...]
    duration_s: float
    in_turn: bool


def affordable(loads: Loads, areas: Sequence[int]) -> Iterator[tuple[AreaLoad, Floats]]:
    """Yield each area's load and intervals in turn, while the effort lasts: at least one."""
    is_survey = loads.scenario.flows.assumed and len(areas) > MAX_SMALL_AREAS
    left = effort = ASSUMED_EFFORT if is_survey else EFFORT
    for load in map(loads.of, areas):
        plain = only_neighbours_matter(intervals_s := load.headways_s)
        cost = PLAIN_EFFORT if plain else SAMPLED_EFFORT + MOVEMENT_EFFORT * len(load.trains)
        if cost > left and left < effort:
            return
        left -= cost
        yield load, intervals_s


def compressed_figures(
    load: AreaLoad, intervals_s: Floats, period_s: float, reserve_s: float
) -> dict[str, Any]:
    """Return the fields of `AreaCapacity` that compression gives."""
    (running,) = np.nonzero(load.trains)
    trains = load.trains[running]
    if len(running) < len(intervals_s):
        intervals_s = intervals_s[np.ix_(running, running)]
    best = best_order(
        trains, intervals_s, busiest_section_s(load.trains, load.start_s, load.finish_s)
    )
    bare = random_order(trains, intervals_s)
    reserved = random_order(trains, intervals_s + reserve_s) if reserve_s else bare
    # A sample can fall just short of what no order beats.
    random_s = max(bare.occupied_s, best.bound_s)
    labels = load.labels
    batches = tuple(
        Batch(tuple(labels[running[m]] for m in b.movements), b.trains, b.duration_s, b.in_turn)
        for b in best.batches
    )
    beaten = best.occupied_s > random_s and not np.isclose(best.occupied_s, random_s)
    return {
        "random_order_occupancy": random_s / period_s,
        "random_order_occupancy_margin": bare.margin_s / period_s,
        "random_order_utilisation": max(reserved.occupied_s, random_s) / period_s,
        "random_order_utilisation_margin": reserved.margin_s / period_s,
        "best_order_occupancy": min(best.occupied_s, random_s) / period_s,
        "best_order_bound": best.bound_s / period_s,
        "best_order": () if beaten else batches,
    }
