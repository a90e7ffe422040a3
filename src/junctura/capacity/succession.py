"""Which two trains cost most at the bottleneck, and how do they follow in each variant?

The whole working of a city's junction has millions of pairs. This is that of a single one.
"""

from collections.abc import Mapping

import numpy as np

from junctura.capacity.bottleneck import utilisation_of
from junctura.capacity.explain import BlockingTime, Explanation, Pair
from junctura.capacity.occupancy import AreaLoad, Loads
from junctura.capacity.pairwise import successions
from junctura.common.result import Result
from junctura.layout.model import Layout
from junctura.motion.scenario import Scenario, prepare_each


class Succession(Result, frozen=True, kw_only=True):
    assumed_traffic: bool
    workings: Mapping[str, Explanation]
    """The pair and its blocking times, in each variant in which it meets."""


def costliest_succession(layout: Layout) -> Succession:
    """Take the default variant's bottleneck, and two different flows if any conflict there."""
    scenarios = {each.variant: each for each in prepare_each(layout, layout.variant_names)}
    usual = scenarios[layout.variant(None)[0]]
    worst = max(Loads(usual), key=lambda load: utilisation_of(usual, load))
    area, workings = usual.areas.areas[worst.area].id, {}
    if labels := _costliest(worst):
        for name, scenario in scenarios.items():
            load = worst if scenario is usual else _load_of(scenario, area)
            if load and (working := _working(scenario.layout, area, load, labels)):
                workings[name] = working
    return Succession(name=layout.name, assumed_traffic=usual.flows.assumed, workings=workings)


def _costliest(load: AreaLoad) -> tuple[str, str] | None:
    if not load.trains.any():
        return None
    occupied_s = np.nan_to_num(successions(load.trains) * load.intervals_s())
    different_s = occupied_s - np.diag(occupied_s.diagonal())
    among_s = different_s if different_s.max() > 0 else occupied_s
    first, second = divmod(int(among_s.argmax()), len(among_s))
    return load.labels[first], load.labels[second]


def _load_of(scenario: Scenario, area: str) -> AreaLoad | None:
    index = scenario.areas.by_element(scenario.layout).get(area)
    return None if index is None else Loads(scenario).of(index)


def _working(
    layout: Layout, area: str, load: AreaLoad, pair: tuple[str, str]
) -> Explanation | None:
    labels = load.labels
    if not set(pair) <= set(labels):
        return None
    i, j = map(labels.index, pair)
    count, interval_s = float(successions(load.trains)[i, j]), float(load.intervals_s()[i, j])
    if np.isnan(interval_s):
        return None
    times = (
        BlockingTime(labels[row], float(load.trains[row]), zone.name(layout), start_s, finish_s)
        for row in sorted({i, j})
        for zone, start_s, finish_s in zip(
            load.zones, load.start_s[row].tolist(), load.finish_s[row].tolist(), strict=True
        )
        if not np.isnan(start_s)
    )
    section = load.deciding_zone(i, j).name(layout)
    return Explanation(
        area, tuple(times), (Pair(*pair, count, interval_s, section, count * interval_s),)
    )
