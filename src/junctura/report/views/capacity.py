"""The load on each area, and the answer in plain words."""

from collections.abc import Sequence

from junctura.common.errors import listing
from junctura.report.data import records_table
from junctura.report.page import Column, Page, Table, first_rows
from junctura.report.views.explanation import working_blocks
from junctura.report.views.orders import occupancy_table, order_in_words
from junctura.report.words import counted, figure, per_period
from junctura.studies.capacity import AreaCapacity, Capacity, worst_in_random_order
from junctura.studies.compare import VariantCapacity

MAX_AREAS = 20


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
            area.name,
            area.kind,
            area.equipment,
            area.trains,
            area.critical_trains,
            area.mean_interval_s,
            area.utilisation,
            area.capacity_trains,
            state(area.utilisation, result.limit, result.assumed_traffic),
        )
        for area in result.areas
    )
    note = f"Trains and capacity are {per_period(result.period_s)}, in all directions together."
    table = first_rows(Table("", columns, rows, note), MAX_AREAS, "areas")
    working = working_blocks(result.working, result.areas, result.period_s, result.limit)
    body = [table, occupancy_table(result.areas), *order_in_words(result.areas[0]), *working]
    title = f"{result.name}: capacity of variant {result.variant}"
    return Page(title, body, [answer(result, result.limit)])


def sheet(result: Capacity) -> Table:
    keys = [key for key in AreaCapacity.__struct_fields__ if key != "best_order"]
    return records_table(result.areas, keys)


def answer(result: Capacity | VariantCapacity, limit: float) -> str:
    """Say what the bottleneck can take, what the whole layout can, and what compression adds."""
    sentences = [
        verdict(result.areas[0], result.period_s, limit, result.assumed_traffic),
        _whole_layout(result),
        "" if result.assumed_traffic else hidden_overload(result.areas, limit),
    ]
    return " ".join(filter(None, sentences))


def is_all_traffic(result: Capacity | VariantCapacity) -> bool:
    """Tell whether the bottleneck's figures are those of the whole layout too."""
    worst = result.areas[0]
    return (worst.trains, worst.tonnes) == (result.layout_trains, result.layout_tonnes)


def state(utilisation: float, limit: float, assumed: bool = False) -> str:
    """Say whether a load is too high. Traffic that is only assumed overloads nothing."""
    if assumed:
        return ""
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
    if assumed:
        margin = "the traffic is only assumed, so that ranks the places but shows no overload"
    elif spare < 0:
        how = "an overload" if worst.utilisation > 1 else "over the limit"
        margin = f"{how}, with {counted(-spare, 'train')} too many"
    return (
        f"The bottleneck is {worst.kind} {worst.name}, which can take {capacity} at the limit of "
        f"{limit:g}. {'An assumed load' if assumed else 'Its load'} of {load} gives a utilisation "
        f"of {worst.utilisation:.2f}: {margin}."
    )


def _whole_layout(result: Capacity | VariantCapacity) -> str:
    if not (result.layout_trains and result.layout_capacity_trains) or is_all_traffic(result):
        return ""
    return (
        f"The whole layout carries {_trains(result.layout_trains, result.layout_tonnes)} "
        f"{per_period(result.period_s)}, and would carry "
        f"{_trains(result.layout_capacity_trains, result.layout_capacity_tonnes)} at the limit."
    )


def hidden_overload(areas: Sequence[AreaCapacity], limit: float) -> str:
    hidden = [a for a in areas if a.utilisation <= limit < (a.random_order_utilisation or 0.0)]
    if not hidden:
        return ""
    worst = worst_in_random_order(hidden)
    others = [area.name for area in hidden if area is not worst]
    return (
        f"But the pairwise figure is too hopeful: {worst.kind} {worst.name} is under the limit by "
        f"that ({worst.utilisation:.3f}), and over it when trains in random order are compressed "
        f"({worst.random_order_utilisation:.3f})."
    ) + (f" The same holds for {listing(others)}." if others else "")


def _trains(trains: float, tonnes: float | None) -> str:
    return counted(trains, "train") + (f" ({figure(tonnes)} t)" if tonnes else "")
