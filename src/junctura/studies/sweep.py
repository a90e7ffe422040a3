"""How do speed, demand, payload, train length and equipment change the load?"""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from concurrent.futures import Executor
from itertools import pairwise as neighbours

from msgspec import Struct

from junctura.capacity import pairwise
from junctura.layout.fields import LIMIT
from junctura.layout.findings import Assumption
from junctura.layout.model import Layout
from junctura.studies.ranges import Values
from junctura.studies.result import Result
from junctura.studies.sweeping.grid import Case, Grid, Setting
from junctura.studies.utilisation import PAIRWISE, Bottleneck, bottleneck
from junctura.studies.workers import Progress, run_all, workers

LITTLE_GAIN = 0.1
"""More speed gains little where, at that rate, twice the speed would add less than this share."""


class Point(Struct, frozen=True, kw_only=True):
    """One point of a sweep. Trains are those at the bottleneck; tonnes, of the whole layout."""

    variant: str
    speed_km_h: float
    demand: float
    payload_t: float
    train_length_m: float
    utilisation: float
    bottleneck: str | None
    trains: float
    tonnes: float
    most_demand: float | None
    """The demand at which the bottleneck reaches the limit; None if no train runs."""
    capacity_trains: float | None
    capacity_tonnes: float | None


class Knee(Struct, frozen=True, kw_only=True):
    """The speed beyond which little is gained; None if the highest of the sweep still gains."""

    variant: str
    train_length_m: float
    speed_km_h: float | None


class Sweep(Result, frozen=True, kw_only=True):
    limit: float
    period_s: float
    points: tuple[Point, ...]
    knees: tuple[Knee, ...]


def sweep(
    layout: Layout,
    *,
    speed: Values | None = None,
    demand: Values | None = None,
    payload: Values | None = None,
    train_length: Values | None = None,
    variants: Sequence[str] = (),
    limit: float | str = pairwise.LIMIT,
    jobs: int = 1,
    scheduler: str | None = None,
    executor: Executor | None = None,
    progress: Progress | None = None,
) -> Sweep:
    """Return the utilisation and capacity at every combination of the values, for each variant.

    Values are numbers, text with units, "5,10,15" or "5:25:5". With none, the speed is swept.
    The work is done here, by `jobs` processes, by a Dask `scheduler` or by any `executor`, with
    the same result. `progress` is told how many tasks are done, and how many there are.
    """
    highest = LIMIT.option("limit", limit)
    grid = Grid(layout, variants, speed, demand, payload, train_length)
    with workers(jobs, scheduler, executor) as pool:
        found = run_all(_timed, grid.cases, pool, progress)
    timed = list(zip(grid.cases, found, strict=True))
    points = [
        _point(case, setting, worst, highest) for case, worst in timed for setting in case.settings
    ]
    knees = tuple(_knees(timed))
    message = f"Speed gains little where doubling it would add under {LITTLE_GAIN:.0%} of capacity"
    return Sweep(
        name=layout.name,
        limit=highest,
        period_s=grid.cases[0].scenario.flows.period_s,
        points=tuple(points),
        knees=knees,
        assumptions=(*grid.assumptions, PAIRWISE, *[Assumption("knee", message)] * bool(knees)),
    )


def _timed(case: Case) -> Bottleneck:
    return bottleneck(case.scenario)


def _point(case: Case, setting: Setting, worst: Bottleneck, limit: float) -> Point:
    # No interval depends on demand or payload, so one timing serves for all of them.
    most = limit / worst.utilisation if worst.utilisation else None
    return Point(
        variant=case.scenario.variant,
        speed_km_h=case.speed_km_h,
        demand=setting.demand,
        payload_t=setting.payload_t,
        train_length_m=case.train_length_m,
        utilisation=worst.utilisation * setting.demand,
        bottleneck=worst.area,
        trains=worst.trains * setting.demand,
        tonnes=setting.own_tonnes * setting.demand,
        most_demand=most,
        capacity_trains=most and most * worst.trains,
        capacity_tonnes=most and most * setting.own_tonnes,
    )


def _knees(timed: Iterable[tuple[Case, Bottleneck]]) -> Iterator[Knee]:
    curves = defaultdict[tuple[str, float], dict[float, float]](dict)
    for case, worst in timed:
        if worst.utilisation:
            curves[case.scenario.variant, case.train_length_m][case.speed_km_h] = worst.utilisation
    for (variant, length_m), curve in curves.items():
        if len(curve) > 1:
            yield Knee(variant=variant, train_length_m=length_m, speed_km_h=_knee(curve))


def _knee(utilisation: dict[float, float]) -> float | None:
    """Return the lowest speed from which every further step gains little.

    >>> _knee({5: 1.242, 10: 1.052, 20: 0.97, 40: 0.93})
    10
    """
    knee = None
    for fast, slow in neighbours(sorted(utilisation, reverse=True)):
        doublings = math.log2(fast / slow)
        if utilisation[slow] / utilisation[fast] >= (1 + LITTLE_GAIN) ** doublings:
            break
        knee = slow
    return knee
