"""Variants side by side, and the gain in plain words."""

from collections.abc import Iterator

from junctura.common.errors import listing
from junctura.report.data import ending_with, records_table
from junctura.report.page import Block, Column, Page, Table, first_rows
from junctura.report.views import capacity
from junctura.report.views.capacity import against_plan, hidden_overload, limiting, state
from junctura.report.views.explanation import working_blocks
from junctura.report.views.orders import occupancy_table
from junctura.report.words import per_period, traffic, train_count
from junctura.studies.capacity import AreaCapacity
from junctura.studies.compare import Comparison, VariantCapacity, layout_gain

MAX_AREAS = 10
MAX_COMPRESSED = 3
MAX_NAMED = 3
SAME_SHARE = 0.005
"""Capacities that differ by less than this are called the same."""


def page(result: Comparison) -> Page:
    rows = result.variants
    details = [
        occupancy_table(row.areas, f"Occupancy in {row.name}", MAX_COMPRESSED, row is rows[-1])
        for row in rows
    ]
    working: list[Block] = []
    for row in rows:
        if row.working:
            working += [f"Working for {row.name}"]
            working += working_blocks(row.working, row.areas, row.period_s, result.limit)
    return Page(
        f"{result.name}: comparison",
        [_variants(result), _areas(result), *details],
        [_answer(result), *_remarks(result)],
        capacity.KEY_ASSUMPTIONS,
        working,
    )


def sheet(result: Comparison) -> Table:
    keys = [key for key in VariantCapacity.__struct_fields__ if key not in ("areas", "working")]
    checks = keys[keys.index("layout_capacity_method") : keys.index("period_s")]
    return records_table(result.variants, ending_with(keys, *checks))


def _answer(result: Comparison) -> str:
    first, last = result.variants[0], result.variants[-1]
    gain = result.layout_gain or result.gain
    if first is last or not gain:
        return f"In {last.name}: {capacity.answer(last, result.limit)}"
    change = "the same" if abs(gain - 1) < SAME_SHARE else f"{gain:.2f} times as much"
    if not result.layout_gain:
        area = last.areas[0]
        assumed = f" {capacity.ONLY_ASSUMED}"
        return (
            f"At its bottleneck, {last.name} can take {change} as {first.name}. That is "
            f"{area.kind} {area.name}, with room for {_carries(last)} {per_period(last.period_s)}."
        ) + assumed * any(row.assumed_traffic for row in result.variants)
    other_period = f" {per_period(first.period_s)}" * (first.period_s != last.period_s)
    unchecked = [row.name for row in result.variants if not _is_checked(row)]
    names = "both" if unchecked == [first.name, last.name] else listing(unchecked)
    area = limiting(last)
    cause = f"It is limited by {area.kind} {area.name}"
    if capacity.queues(last):
        cause = f"Its {capacity.queue_in_words(last)}"
    pairwise = f"; the pairwise gain at the bottleneck is {result.gain:.2f}" if result.gain else ""
    return (
        f"Variant {last.name} can carry {change} as {first.name}: {_carries(last)} "
        f"{per_period(last.period_s)}, against {_carries(first)}{other_period}"
        f"{f'; unchecked by simulation for {names}' * bool(unchecked)}. "
        f"That is {against_plan(last)}; {first.name} is "
        f"{against_plan(first).replace('the plan', 'it')}. {cause}{pairwise}."
    )


def _is_checked(row: VariantCapacity) -> bool:
    return row.layout_capacity_checked or not row.layout_capacity_trains


def _most(row: VariantCapacity) -> tuple[float | None, float | None]:
    """Return the capacity in trains and tonnes: the bottleneck's, if the layout's is not known."""
    if row.layout_capacity_trains is None:
        return row.capacity_trains, row.capacity_tonnes
    return row.layout_capacity_trains, row.layout_capacity_tonnes


def _carries(row: VariantCapacity) -> str:
    trains, tonnes = _most(row)
    return traffic(trains or 0.0, tonnes)


def _remarks(result: Comparison) -> Iterator[str]:
    first, *others = result.variants
    for row in others:
        pairwise = row.utilisation and first.utilisation / row.utilisation
        if 0 < (layout_gain(first, row) or pairwise) < 1 - SAME_SHARE:
            yield _why_less(first, row)
    queues = [
        f"In {row.name} the {capacity.queue_in_words(row)}."
        for row in result.variants[:-1]
        if capacity.queues(row)
    ]
    if queues:
        yield " ".join(queues)
    for row in result.variants:
        if not row.assumed_traffic and (hidden := hidden_overload(row.areas, result.limit)):
            yield hidden.replace("Warning:", f"Warning: in {row.name},", 1)


def _why_less(first: VariantCapacity, row: VariantCapacity) -> str:
    area = limiting(row)
    lead, place = f"Why {row.name} carries less than {first.name}:", f"{area.kind} {area.name}"
    before = next((each for each in first.areas if each.id == area.id), None)
    if before is None:
        return f"{lead} it is limited by {place}, which {first.name} does not have."
    fact = f"trains queue longer for {place}"
    if area.utilisation > before.utilisation:
        fact = (
            f"the utilisation of {place} rises from {before.utilisation:.2f} to "
            f"{area.utilisation:.2f}"
        )
    causes = list(_causes(first, before, row, area))
    return f"{lead} {fact}. {' '.join(causes)}".strip()


def _causes(
    first: VariantCapacity, before: AreaCapacity, row: VariantCapacity, area: AreaCapacity
) -> Iterator[str]:
    """Name what has changed for the worse in the area that limits a variant."""
    if area.trains / row.period_s > before.trains / first.period_s * (1 + SAME_SHARE):
        yield f"It has {traffic(area.trains)}, against {train_count(before.trains)}."
    if area.approach_m > before.approach_m:
        yield (
            f"Its approach is longer: with {area.equipment}, trains claim it {area.approach_m:g} m "
            f"ahead, against {before.approach_m:g} m."
        )
    if area.reserve_s > before.reserve_s:
        yield f"Its reserve is {area.reserve_s:g} s a train, against {before.reserve_s:g} s."
    kinds = {each.id: each.equipment for each in first.areas}
    is_refitted = any(kinds.get(each.id) != each.equipment for each in row.areas)
    if is_refitted and (stands := [a.name for a in row.areas if a.hand_thrown and a.trains]):
        yield (
            f"Trains stand at the hand-thrown switches of {listing(stands, most=MAX_NAMED)}, and "
            f"hold the track behind them meanwhile."
        )
    if area.mean_interval_s > before.mean_interval_s:
        yield (
            f"Conflicting trains follow at {area.mean_interval_s:,.0f} s there, against "
            f"{before.mean_interval_s:,.0f} s."
        )


def _variants(result: Comparison) -> Table:
    periods = dict.fromkeys(per_period(row.period_s) for row in result.variants)
    columns = [Column("variant"), Column("trains", 0), Column("tonnes", 0)]
    columns += [Column("limited by"), Column("utilisation", 2), Column("")]
    rows = (
        (
            row.name + f", {per_period(row.period_s)}" * (len(periods) > 1),
            None if trains is None else train_count(trains),
            tonnes or None,
            row.bottleneck and limiting(row).name,
            row.utilisation,
            _state(row, result.limit),
        )
        for row in result.variants
        for trains, tonnes in [_most(row)]
    )
    whose = "bottleneck" if all(row.assumed_traffic for row in result.variants) else "layout"
    period = f" {next(iter(periods))}" * (len(periods) == 1)
    note = (
        f"What the {whose} can carry{period} at the limit of {result.limit:g}. Utilisation is the "
        f"busiest area's."
    )
    return Table("", columns, rows, note)


def _state(row: VariantCapacity, limit: float) -> str:
    is_short = (row.layout_capacity_trains or 0.0) < (row.layout_trains or 0.0)
    short = "short of the plan" * (is_short and row.layout_capacity_method == "simulation")
    return state(row.utilisation, limit, row.assumed_traffic) or short


def _areas(result: Comparison) -> Table:
    loads = [{(a.name, a.kind): a.utilisation for a in row.areas} for row in result.variants]
    areas = dict.fromkeys(area for each in loads for area in each)
    ranked = sorted(areas, key=lambda area: -max(each.get(area, 0.0) for each in loads))
    columns = [Column("area"), Column("kind"), *(Column(row.name, 3) for row in result.variants)]
    rows = ((*area, *(each.get(area) for each in loads)) for area in ranked)
    return first_rows(Table("Utilisation of each area", columns, rows), MAX_AREAS, "areas")
