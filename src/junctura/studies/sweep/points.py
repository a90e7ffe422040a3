"""The points of a sweep, and where along it more speed or more trains stop paying."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from itertools import pairwise

from msgspec import Struct, structs

from junctura.capacity.bottleneck import Bottlenecks
from junctura.studies.sweep.grid import Case, Setting
from junctura.studies.sweep.simulations import Outcome

LITTLE_GAIN = 0.1
"""More speed gains little where, at that rate, twice the speed would add less than this share."""
ENOUGH = 0.95
"""A fleet is large enough when it runs this share of the trains that the best one does."""


class Point(Struct, frozen=True, kw_only=True):
    """One point of a sweep. Trains are those at the bottleneck; tonnes, of the whole layout."""

    variant: str
    speed_km_h: float
    demand: float
    payload_t: float
    train_length_m: float
    utilisation: float
    bottleneck: str | None
    bottleneck_name: str | None
    trains: float
    layout_tonnes: float
    most_demand: float | None
    """The demand at which the bottleneck reaches the limit; None if no train runs."""
    capacity_trains: float | None
    layout_capacity_tonnes: float | None


class SimulatedPoint(Point, frozen=True, kw_only=True):
    """A point with what a simulation of it gave, and the smallest fleet that is enough there."""

    fleet: int | None
    enough_fleet: int | None
    simulation: Outcome


class Knee(Struct, frozen=True, kw_only=True):
    """The speed beyond which little is gained; None if the highest of the sweep still gains."""

    variant: str
    train_length_m: float
    speed_km_h: float | None


def point_at(case: Case, setting: Setting, areas: Bottlenecks, limit: float) -> Point:
    # No interval depends on demand or payload, so one timing serves for all of them.
    worst, most = areas.at(setting.demand), areas.most_demand(limit)
    return Point(
        variant=case.scenario.variant,
        speed_km_h=case.speed_km_h,
        demand=setting.demand,
        payload_t=setting.payload_t,
        train_length_m=case.train_length_m,
        utilisation=worst.utilisation,
        bottleneck=worst.area,
        bottleneck_name=worst.name,
        trains=worst.trains,
        layout_tonnes=setting.own_tonnes * setting.demand,
        most_demand=most,
        capacity_trains=most and areas.at(most).trains,
        layout_capacity_tonnes=most and most * setting.own_tonnes,
    )


def with_outcomes(point: Point, by_fleet: Mapping[int | None, Outcome]) -> list[SimulatedPoint]:
    trains = {size: each.trains_per_period for size, each in by_fleet.items() if size is not None}
    least = ENOUGH * max(trains.values(), default=0.0)
    enough = min((size for size in trains if trains[size] >= least > 0), default=None)
    return [
        SimulatedPoint(**structs.asdict(point), fleet=size, enough_fleet=enough, simulation=outcome)
        for size, outcome in by_fleet.items()
    ]


def knees_of(timed: Iterable[tuple[Case, Bottlenecks]]) -> Iterator[Knee]:
    curves = defaultdict[tuple[str, float], dict[float, float]](dict)
    for case, areas in timed:
        if (worst := areas.at(1.0)).utilisation:
            curves[case.scenario.variant, case.train_length_m][case.speed_km_h] = worst.utilisation
    for (variant, length_m), curve in curves.items():
        if len(curve) > 1:
            yield Knee(variant=variant, train_length_m=length_m, speed_km_h=_knee(curve))


def _knee(utilisation: Mapping[float, float]) -> float | None:
    """Return the lowest speed from which every further step gains little.

    >>> _knee({5: 1.242, 10: 1.052, 20: 0.97, 40: 0.93})
    10
    """
    knee = None
    for fast, slow in pairwise(sorted(utilisation, reverse=True)):
        doublings = math.log2(fast / slow)
        if utilisation[slow] / utilisation[fast] >= (1 + LITTLE_GAIN) ** doublings:
            break
        knee = slow
    return knee
