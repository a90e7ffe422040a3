"""How loaded is each area, and how many trains can it take?"""

import math
import os
from collections.abc import Sequence
from datetime import date as Date
from typing import Literal

from msgspec import Struct, structs

from junctura.capacity import pairwise
from junctura.capacity.bottleneck import rank
from junctura.capacity.explain import Explanation, explain_area
from junctura.capacity.growth import most_demand
from junctura.capacity.headways import busiest_section_s
from junctura.capacity.occupancy import AreaLoad, Loads
from junctura.capacity.orders import Batch, affordable, compressed_figures
from junctura.common.errors import Assumption
from junctura.common.options import refuse_unused
from junctura.common.ranges import tidy
from junctura.common.result import Result
from junctura.common.units import TONNE_KG
from junctura.interlocking.areas import AreaKind
from junctura.interlocking.paths import FlowPath
from junctura.layout.model import Layout
from junctura.layout.schema.fields import LIMIT, PERIOD
from junctura.layout.schema.traffic import at_demand
from junctura.motion.demand import Demand
from junctura.motion.scenario import Scenario, prepare
from junctura.motion.timetable.departures import busiest_period, load_timetable
from junctura.simulation.sustained import MARGIN, sustained

LITTLE_USED_SHARE = 0.5
"""A junction is little used below this share of the utilisation of a line that it leads to."""

_PAIRWISE = Assumption(
    "pairwise",
    "Trains come in random order; for utilisation and capacity, each waits only for the one before",
)

_CHECKED = Assumption(
    "capacity-check",
    "The whole layout's capacity is checked by a seeded simulation at the stated mix, with as many "
    f"trains as help; that figure is good to about {MARGIN:.0%}",
)
_UNCHECKED = Assumption(
    "capacity-unchecked",
    "The whole layout's capacity is unchecked: no simulation was run, or one would take too long. "
    "Where areas hinder each other, it is too high",
)


class AreaCapacity(Struct, frozen=True, kw_only=True):
    """One area in one period. Trains count in all directions; an idle area has no capacity.

    The figures for random and best order are None where the area was not compressed.
    """

    id: str
    name: str
    kind: AreaKind
    equipment: str
    trains: float
    tonnes: float
    critical_trains: float
    occupied_s: float
    mean_interval_s: float
    reserve_s: float
    occupancy: float
    utilisation: float
    capacity_trains: float | None
    capacity_tonnes: float | None
    busiest_section_occupancy: float
    random_order_occupancy: float | None = None
    random_order_occupancy_margin: float | None = None
    """A margin is half the width of the 95 % confidence interval; 0 where the figure is exact."""
    random_order_utilisation: float | None = None
    random_order_utilisation_margin: float | None = None
    best_order_occupancy: float | None = None
    best_order_bound: float | None = None
    """No order at all has a lower occupancy."""
    best_order: tuple[Batch, ...] | None = None
    """Empty where no order was found that beats a random one."""
    nodes: tuple[str, ...]
    tracks: tuple[str, ...]
    approach_m: float = 0.0
    """How far before its signal the equipment has a train ask for a route."""
    hand_thrown: bool = False
    """Trains stand before this junction while the crew throws the switches."""


class Capacity(Result, frozen=True, kw_only=True):
    """Every area of one variant, the bottleneck first."""

    variant: str
    period_s: float
    limit: float
    assumed_traffic: bool
    bottleneck: str | None
    """The most loaded area; None if no train runs."""
    layout_trains: float | None
    layout_tonnes: float | None
    """What all flows carry in a period, each train counted once; None for assumed traffic."""
    layout_capacity_trains: float | None
    layout_capacity_tonnes: float | None
    """What the layout carries at the limit, with the same mix and services: the lower figure."""
    layout_capacity_method: Literal["pairwise", "simulation"] | None
    """Which that is: the bottleneck's, or the limit times what a simulation sustains."""
    layout_capacity_checked: bool
    """False where no simulation was run, so that the pairwise figure stands alone."""
    pairwise_capacity_trains: float | None
    pairwise_capacity_tonnes: float | None
    limiting_area: str | None
    """The bottleneck, or the area that causes the queue where the simulation is the lower."""
    areas: tuple[AreaCapacity, ...]
    working: Explanation | None = None


def assess_capacity(
    layout: Layout,
    *,
    variant: str | None = None,
    speed: float | str | None = None,
    interval: float | str | None = None,
    limit: float | str = pairwise.LIMIT,
    explain: bool = False,
    area: str | None = None,
    timetable: str | os.PathLike[str] | None = None,
    date: Date | str | None = None,
    encoding: str | None = None,
) -> Capacity:
    """Return the utilisation and capacity of each area, and the capacity of the whole layout.

    Any quantity may also be text with a unit.

    Args:
        layout: The layout. Without `traffic`, flows between its ends are assumed.
        variant: The name of a variant: by default `equipped`, or else the last.
        speed: Replaces every train's top speed, in km/h.
        interval: Replaces every blocking time, in s, to follow a calculation by hand.
        limit: The highest utilisation allowed, as a share of 1.
        explain: Add the calculation for the bottleneck, as `working`.
        area: Add the calculation for the area that holds this element instead.
        timetable: A table or GTFS feed, whose busiest period replaces the layout's traffic.
        date: The day to take from a GTFS feed: by default its busiest.
        encoding: The text encoding of the table, if it does not state one.

    Returns:
        The `areas`, bottleneck first, by the pairwise model and by compression. Times are in s, and
        capacities in trains and tonnes per period.

    Twelve trains an hour that each block the line for 150 s occupy it half of the time:

    >>> import junctura
    >>> haul = junctura.example("plain-haul")
    >>> round(junctura.assess_capacity(haul, interval=150).areas[0].occupancy, 3)
    0.5
    """
    interval_s = None if interval is None else PERIOD.option("interval", interval)
    highest = LIMIT.option("limit", limit)
    if timetable is None:
        refuse_unused("is only for a timetable", date=date)
        scenario = prepare(layout, variant, speed)
    else:
        table = load_timetable(
            layout, timetable, variant=variant, speed=speed, day=date, encoding=encoding
        )
        scenario = busiest_period(table)
    return assess(scenario, highest, interval_s, area or explain, thorough=True)


def assess(
    scenario: Scenario,
    limit: float,
    interval_s: float | None = None,
    explain: bool | str = False,
    *,
    thorough: bool = False,
) -> Capacity:
    """Assess every area: by the quick pairwise model alone, unless `thorough`."""
    loads = Loads(scenario, interval_s)
    assessed = [(assess_area(scenario, load, limit), loads.growth(load)) for load in loads]
    areas = [area for area, _ in assessed]
    if thorough:
        areas = _compressed(areas, loads, scenario.flows.period_s)
    areas.sort(key=lambda area: rank(area.utilisation, area.kind, area.id))
    working = None
    if explain:
        index = scenario.areas.named(scenario.layout, areas[0].id if explain is True else explain)
        working = explain_area(scenario.areas.areas[index], loads.of(index))
    paths, stated = scenario.flows.paths, not scenario.flows.assumed
    tonnes = scenario.tonnes
    growth = most_demand((each for _, each in assessed), limit) if stated else None
    bottleneck = areas[0].id if areas[0].utilisation else None
    check = None
    if growth and thorough and interval_s is None:
        check = sustained(loads.times, enough=growth / limit, services=1 / limit)
    carried, cause = growth, bottleneck
    if growth is not None and any(path.service for path in paths):
        cause = min(assessed, key=lambda each: each[1].most_demand(limit))[0].id
    if is_lower := bool(growth and check and limit * check.factor < growth):
        assert check is not None
        carried = limit * check.factor
        # Within its margin the simulation confirms the bottleneck, wherever trains wait most.
        if check.cause is not None and carried < (1 - MARGIN) * (growth or 0):
            cause = _behind(check.cause, scenario, areas)
    return Capacity(
        name=scenario.layout.name,
        variant=scenario.variant,
        period_s=scenario.flows.period_s,
        limit=limit,
        assumed_traffic=scenario.flows.assumed,
        bottleneck=bottleneck,
        layout_trains=_trains(paths, 1.0) if stated else None,
        layout_tonnes=tonnes if stated else None,
        layout_capacity_trains=carried and _trains(paths, carried),
        layout_capacity_tonnes=carried and tonnes * carried,
        layout_capacity_method=("simulation" if is_lower else "pairwise") if growth else None,
        layout_capacity_checked=check is not None,
        pairwise_capacity_trains=growth and _trains(paths, growth),
        pairwise_capacity_tonnes=growth and tonnes * growth,
        limiting_area=cause,
        areas=tuple(areas),
        working=working,
        assumptions=(
            *scenario.assumptions,
            *loads.assumptions,
            *Demand.on(scenario).assumptions(1.0),
            _PAIRWISE,
            *([_CHECKED if check else _UNCHECKED] if growth else []),
        ),
    )


def _behind(cause: int, scenario: Scenario, areas: Sequence[AreaCapacity]) -> str:
    """Trains that wait for a little-used junction wait for the busy line that it leads to."""
    plan, loads = scenario.areas, {area.id: area.utilisation for area in areas}
    lines = (
        plan.areas[plan.of_segment[segment.undirected]].id
        for segment in filter(plan.is_line, scenario.layout.segments)
        if plan.junction_at(segment.start[0]) == cause
    )
    own = plan.areas[cause].id
    busiest = max(lines, key=loads.__getitem__, default=own)
    return busiest if loads[own] < LITTLE_USED_SHARE * loads[busiest] else own


def assess_area(scenario: Scenario, load: AreaLoad, limit: float) -> AreaCapacity:
    area, kind = scenario.areas.areas[load.area], scenario.equipment[load.area]
    period_s = scenario.flows.period_s
    model = load.model
    utilisation = model.utilisation(period_s, kind.reserve_s)
    most = load.growth(period_s, kind.reserve_s).most_demand(limit)
    trains = load.passing_trains()
    at_limit = load.passing_trains(most) if math.isfinite(most) else None
    if at_limit is None and utilisation:  # Nothing but services runs here.
        at_limit = trains * limit / utilisation
    tonnes = sum(each.trains * each.payload_kg for each in load.movements) / TONNE_KG
    return AreaCapacity(
        id=area.id,
        name=area.name,
        kind=area.kind,
        equipment=kind.name,
        trains=trains,
        tonnes=tonnes,
        critical_trains=model.critical_trains,
        occupied_s=model.occupied_s,
        mean_interval_s=model.mean_interval_s,
        reserve_s=kind.reserve_s,
        occupancy=model.occupied_s / period_s,
        utilisation=utilisation,
        capacity_trains=most and at_limit,
        capacity_tonnes=tonnes and tonnes * most if utilisation else None,
        busiest_section_occupancy=busiest_section_s(load.trains, load.start_s, load.finish_s)
        / period_s,
        nodes=area.nodes,
        tracks=area.tracks,
        approach_m=kind.approach_m,
        hand_thrown=kind.hand_thrown and area.kind == "junction",
    )


def _trains(paths: Sequence[FlowPath], demand: float) -> float:
    return sum(at_demand(path.trains, demand, service=path.service) for path in paths)


def _compressed(areas: list[AreaCapacity], loads: Loads, period_s: float) -> list[AreaCapacity]:
    """Add the figures of compression: to the bottleneck, then to the most loaded areas first."""
    worst = min(areas, key=lambda area: rank(area.utilisation, area.kind, area.id))
    # Pairwise sums underrate a wide junction; its busiest section shows the true load.
    loaded = [max(area.utilisation, area.busiest_section_occupancy) for area in areas]
    in_turn = sorted(range(len(areas)), key=lambda n: (areas[n] is not worst, -loaded[n]))
    areas = list(areas)
    for load, intervals_s in affordable(loads, in_turn):
        area = areas[load.area]
        figures = compressed_figures(load, intervals_s, period_s, area.reserve_s)
        areas[load.area] = structs.replace(area, **figures)
    return areas


def worst_in_random_order(areas: Sequence[AreaCapacity]) -> AreaCapacity:
    """Return the area with the highest utilisation by compression; of equals, the first."""
    return max(areas, key=lambda area: tidy(area.random_order_utilisation or 0.0))
