"""The load on each area, and the answer in plain words."""

from collections.abc import Sequence

from junctura.common.errors import listing
from junctura.report.data import ending_with, records_table
from junctura.report.page import Column, Page, Table, first_rows
from junctura.report.views.explanation import working_blocks
from junctura.report.views.orders import occupancy_table, order_table
from junctura.report.words import per_period, traffic, train_count
from junctura.simulation.sustained import MARGIN
from junctura.studies.capacity import AreaCapacity, Capacity, worst_in_random_order
from junctura.studies.compare import VariantCapacity

MAX_AREAS = 10
MAX_DETAILED = 40
KEY_ASSUMPTIONS = ("hand-thrown", "assumed-blocks", "unguarded-junction", "services", "pairwise")
ONLY_ASSUMED = "The traffic is only assumed, so it ranks the places but shows no overload."

Assessed = Capacity | VariantCapacity


def page(result: Capacity) -> Page:
    details = [_terms(result), occupancy_table(result.areas), *order_table(result.areas[0])]
    hidden = "" if result.assumed_traffic else hidden_overload(result.areas, result.limit)
    return Page(
        f"{result.name}: capacity of variant {result.variant}",
        [_areas(result), *details],
        [answer(result, result.limit), *filter(None, [hidden])],
        KEY_ASSUMPTIONS,
        working_blocks(result.working, result.areas, result.period_s, result.limit),
    )


def sheet(result: Capacity) -> Table:
    keys = [key for key in AreaCapacity.__struct_fields__ if key != "best_order"]
    return records_table(result.areas, ending_with(keys, "name"))


def answer(result: Assessed, limit: float) -> str:
    """Say what the whole layout can carry, how that compares with the plan, and what limits it."""
    if result.layout_capacity_trains is None or not result.layout_trains:
        return verdict(result.areas[0], result.period_s, limit, result.assumed_traffic)
    capacity = traffic(result.layout_capacity_trains, result.layout_capacity_tonnes)
    unchecked = "" if result.layout_capacity_checked else "; this figure is unchecked by simulation"
    return (
        f"The layout can carry {capacity} {per_period(result.period_s)} at the utilisation limit "
        f"of {limit:g}{unchecked}. That is {against_plan(result)} of "
        f"{traffic(result.layout_trains, result.layout_tonnes)}. {_cause(result, limit)}"
    )


def spare_share(result: Assessed) -> float:
    """Return by what share the capacity exceeds the plan: in tonnes, or else in trains."""
    most, plan = result.layout_capacity_tonnes, result.layout_tonnes
    if not plan:
        most, plan = result.layout_capacity_trains, result.layout_trains
    return (most or 0.0) / (plan or 1.0) - 1


def against_plan(result: Assessed) -> str:
    """Return "29% short of the plan" or "78% more than the plan"."""
    spare = spare_share(result)
    return f"{share_in_words(spare)} {'short of' if spare < 0 else 'more than'} the plan"


def limiting(result: Assessed) -> AreaCapacity:
    """Return the area that limits the whole layout."""
    return next((a for a in result.areas if a.id == result.limiting_area), result.areas[0])


def queues(result: Assessed) -> bool:
    """Tell whether the simulation is below the pairwise figure by more than its margin."""
    most = result.layout_capacity_tonnes or result.layout_capacity_trains or 0.0
    pairwise = result.pairwise_capacity_tonnes or result.pairwise_capacity_trains or 0.0
    return most < (1 - MARGIN) * pairwise


def queue_in_words(result: Assessed) -> str:
    """Return the end of a sentence about a layout whose simulation is the lower figure."""
    area = limiting(result)
    pairwise = traffic(result.pairwise_capacity_trains or 0.0, result.pairwise_capacity_tonnes)
    return (
        f"simulation is lower than the pairwise figure of {pairwise}, as trains queue for "
        f"{area.kind} {area.name}"
    )


def _cause(result: Assessed, limit: float) -> str:
    if queues(result):
        return f"The {queue_in_words(result)}."
    area = limiting(result)
    return f"The bottleneck is {area.kind} {area.name}, with {_load(area, limit)}."


def state(utilisation: float, limit: float, assumed: bool = False) -> str:
    """Say whether a load is too high. Traffic that is only assumed overloads nothing."""
    if assumed:
        return ""
    return "overload" if utilisation > 1 else "over the limit" if utilisation > limit else ""


def verdict(worst: AreaCapacity, period_s: float, limit: float, assumed: bool) -> str:
    """Say which area is the bottleneck, what it can take, and how that compares with its load."""
    if worst.capacity_trains is None:
        return "No train runs, so there is no bottleneck."
    load = f"Its load of {traffic(worst.trains, worst.tonnes)} gives {_load(worst, limit)}."
    if assumed:
        load = ONLY_ASSUMED
    return (
        f"The bottleneck is {worst.kind} {worst.name}, which can take "
        f"{traffic(worst.capacity_trains, worst.capacity_tonnes)} {per_period(period_s)} at the "
        f"utilisation limit of {limit:g}. {load}"
    )


def _load(area: AreaCapacity, limit: float) -> str:
    how = "an overload" if area.utilisation > 1 else state(area.utilisation, limit)
    return f"a utilisation of {area.utilisation:.2f}: {how or 'within the limit'}"


def share_in_words(share: float) -> str:
    return f"{abs(share):.0%}" if abs(share) >= 0.01 else "under 1%"


def hidden_overload(areas: Sequence[AreaCapacity], limit: float) -> str:
    hidden = [a for a in areas if a.utilisation <= limit < (a.random_order_utilisation or 0.0)]
    if not hidden:
        return ""
    worst = worst_in_random_order(hidden)
    others = [area.name for area in hidden if area is not worst]
    return (
        f"Warning: the pairwise figure is optimistic. {worst.kind.capitalize()} {worst.name} is "
        f"under the limit by it ({worst.utilisation:.3f}), but over the limit when trains in "
        f"random order are compressed ({worst.random_order_utilisation:.3f})."
    ) + (f" The same holds for {listing(others)}." if others else "")


def _areas(result: Capacity) -> Table:
    columns = [Column("area"), Column("kind"), Column("trains", 0), Column("can take", 0)]
    columns += [Column("utilisation", 2), Column("")]
    rows = (
        (
            area.name,
            area.kind,
            train_count(area.trains),
            None if area.capacity_trains is None else train_count(area.capacity_trains),
            area.utilisation,
            state(area.utilisation, result.limit, result.assumed_traffic),
        )
        for area in result.areas
    )
    note = f"Trains {per_period(result.period_s)} in all directions, for each area alone."
    return first_rows(Table("", columns, rows, note), MAX_AREAS, "areas")


def _terms(result: Capacity) -> Table:
    columns = [Column("area"), Column("equipment"), Column("critical trains", 0)]
    columns += [Column("interval s", 1), Column("reserve s", 0), Column("utilisation", 3)]
    rows = (
        (a.name, a.equipment, trains, a.mean_interval_s, a.reserve_s, a.utilisation)
        for a in result.areas
        for trains in [train_count(a.critical_trains)]
    )
    note = "A critical train conflicts with the one before, and takes the interval and the reserve."
    return first_rows(Table("The pairwise model", columns, rows, note), MAX_DETAILED, "areas")
