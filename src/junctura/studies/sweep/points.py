"""The points of a sweep, and where along it more speed or more trains stop paying."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from itertools import pairwise

from msgspec import Struct, structs

from junctura.studies.sweep.grid import Case, Setting
from junctura.studies.sweep.simulations import Outcome
from junctura.studies.sweep.timing import TimedCase

KNEE_GAIN = 0.1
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
    utilisation: float | None
    """None, like the other results, where a train stalls or cannot be driven."""
    bottleneck: str | None
    bottleneck_name: str | None
    trains: float | None
    layout_tonnes: float
    """What the demand asks for."""
    most_demand: float | None
    """The demand at which the bottleneck reaches the limit; None if no train runs."""
    capacity_trains: float | None
    layout_capacity_tonnes: float | None
    reached_speed_km_h: float | None
    """The highest speed that the trains of every flow reach."""
    problem: str | None
    """Says that a train stalls, could not restart or stop, or never reaches the speed."""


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
    payload_t: float | None = None
    """Where payloads are swept and bear on the running times."""


def point_at(case: Case, setting: Setting, found: TimedCase, limit: float) -> Point:
    # No headway depends on the demand, so one timing serves for every setting of a case.
    areas = found.areas
    worst, most = (areas.at(setting.demand), areas.most_demand(limit)) if areas else (None, None)
    return Point(
        variant=case.scenario.variant,
        speed_km_h=case.speed_km_h,
        demand=setting.demand,
        payload_t=setting.payload_t,
        train_length_m=case.train_length_m,
        utilisation=worst.utilisation if worst else None,
        bottleneck=worst.area if worst else None,
        bottleneck_name=worst.name if worst else None,
        trains=worst.trains if worst else None,
        layout_tonnes=setting.own_tonnes * setting.demand,
        most_demand=most,
        capacity_trains=areas.at(most).trains if areas and most else most,
        layout_capacity_tonnes=most and most * setting.own_tonnes,
        reached_speed_km_h=found.reached_km_h,
        problem=found.problem,
    )


def with_outcomes(point: Point, by_fleet: Mapping[int | None, Outcome]) -> list[SimulatedPoint]:
    trains = {size: each.trains_per_period for size, each in by_fleet.items() if size is not None}
    least = ENOUGH * max(trains.values(), default=0.0)
    enough = min((size for size in trains if trains[size] >= least > 0), default=None)
    return [
        SimulatedPoint(**structs.asdict(point), fleet=size, enough_fleet=enough, simulation=outcome)
        for size, outcome in by_fleet.items()
    ]


def knees_of(timed: Iterable[tuple[Case, TimedCase]]) -> Iterator[Knee]:
    curves = defaultdict[tuple[str, float, float | None], dict[float, float]](dict)
    for case, found in timed:
        if found.areas and (utilisation := found.areas.at(1.0).utilisation):
            key = case.scenario.variant, case.train_length_m, case.payload_t
            curves[key][case.speed_km_h] = utilisation
    for (name, length_m, payload_t), curve in curves.items():
        if len(curve) > 1:
            yield Knee(
                variant=name, train_length_m=length_m, speed_km_h=_knee(curve), payload_t=payload_t
            )


def _knee(utilisation: Mapping[float, float]) -> float | None:
    """Return the lowest speed from which every further step gains little.

    >>> _knee({5: 1.242, 10: 1.052, 20: 0.97, 40: 0.93})
    10
    """
    knee = None
    for fast, slow in pairwise(sorted(utilisation, reverse=True)):
        doublings = math.log2(fast / slow)
        if utilisation[slow] / utilisation[fast] >= (1 + KNEE_GAIN) ** doublings:
            break
        knee = slow
    return knee
