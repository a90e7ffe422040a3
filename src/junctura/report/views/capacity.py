"""The load on each area, and the answer in plain words."""

from junctura.report.data import records_table
from junctura.report.page import Column, Page, Table, first_rows
from junctura.report.views.working import working_blocks
from junctura.report.words import counted, figure, per_period
from junctura.studies.capacity import AreaCapacity, Capacity

MOST_AREAS = 20


def page(result: Capacity) -> Page:
    columns = [
        Column("area"),
        Column("kind"),
        Column("equipment"),
        Column("trains", 1),
        Column("critical", 1),
        Column("interval s", 1),
        Column("utilisation", 3),
        Column("capacity", 1),
        Column(""),
    ]
    rows = (
        (
            area.id,
            area.kind,
            area.equipment,
            area.trains,
            area.critical_trains,
            area.mean_interval_s,
            area.utilisation,
            area.capacity_trains,
            state(area.utilisation, result.limit),
        )
        for area in result.areas
    )
    note = f"Trains and capacity are {per_period(result.period_s)}, in all directions together."
    table = first_rows(Table("", columns, rows, note), MOST_AREAS, "areas")
    working = working_blocks(result.working, result.areas, result.period_s, result.limit)
    answer = verdict(result.areas[0], result.period_s, result.limit, result.assumed_traffic)
    return Page(f"{result.name}: capacity of variant {result.variant}", [table, *working], [answer])


def sheet(result: Capacity) -> Table:
    return records_table(result.areas, AreaCapacity.__struct_fields__)


def state(utilisation: float, limit: float) -> str:
    return "overload" if utilisation > 1 else "over the limit" if utilisation > limit else ""


def verdict(worst: AreaCapacity, period_s: float, limit: float, assumed: bool) -> str:
    """Say which area is the bottleneck, what it can take, and how that compares with its load."""
    if worst.capacity_trains is None:
        return "No train runs, so there is no bottleneck."
    period = per_period(period_s)
    load = _trains(worst.trains, worst.tonnes)
    capacity = f"{_trains(worst.capacity_trains, worst.capacity_tonnes)} {period}"
    spare = worst.capacity_trains - worst.trains
    margin = f"a reserve of {counted(spare, 'train')} ({spare / worst.trains:.0%})"
    if spare < 0:
        how = "an overload" if worst.utilisation > 1 else "over the limit"
        margin = f"{how}, with {counted(-spare, 'train')} too many"
    return (
        f"The bottleneck is {worst.kind} {worst.id}, which can take {capacity} at the limit of "
        f"{limit:g}. {'An assumed load' if assumed else 'Its load'} of {load} gives a utilisation "
        f"of {worst.utilisation:.2f}: {margin}."
    )


def _trains(trains: float, tonnes: float | None) -> str:
    return counted(trains, "train") + (f" ({figure(tonnes)} t)" if tonnes else "")
