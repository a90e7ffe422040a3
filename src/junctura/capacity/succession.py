"""The pair of trains that occupies the bottleneck longest, and its headway in each variant.

The full calculation for a city's junction has millions of pairs, so only this one is made.
"""

from collections.abc import Mapping

import numpy as np

from junctura.capacity.bottleneck import rank
from junctura.capacity.explain import Explanation, explain_area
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
    loads = Loads(usual)
    figures, areas = loads.utilisations(), usual.areas.areas
    worst = loads.of(
        min(range(len(areas)), key=lambda n: rank(figures[n], areas[n].kind, areas[n].id))
    )
    area, workings = areas[worst.area], {}
    if labels := _costliest(worst):
        for name, scenario in scenarios.items():
            load = worst if scenario is usual else _load_of(scenario, area.id)
            if load and set(labels) <= set(load.labels):
                first, second = map(load.labels.index, labels)
                if not np.isnan(load.headways_s[first, second]):
                    workings[name] = explain_area(area, load, (first, second))
    return Succession(name=layout.name, assumed_traffic=usual.flows.assumed, workings=workings)


def _costliest(load: AreaLoad) -> tuple[str, str] | None:
    if not load.trains.any():
        return None
    occupied_s = np.nan_to_num(successions(load.trains) * load.headways_s)
    different_s = occupied_s - np.diag(occupied_s.diagonal())
    among_s = different_s if different_s.max() > 0 else occupied_s
    first, second = divmod(int(among_s.argmax()), len(among_s))
    return load.labels[first], load.labels[second]


def _load_of(scenario: Scenario, area: str) -> AreaLoad | None:
    index = scenario.areas.by_element(scenario.layout).get(area)
    return None if index is None else Loads(scenario).of(index)
