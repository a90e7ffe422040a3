"""Variants side by side, and the gain in plain words."""

from junctura.report.data import records_table
from junctura.report.page import Column, Lines, Page, Table, first_rows
from junctura.report.views.capacity import answer, is_all_traffic, state
from junctura.report.views.explanation import working_blocks
from junctura.report.views.orders import occupancy_table
from junctura.report.words import per_period
from junctura.studies.compare import Comparison, VariantCapacity

MAX_AREAS = 10
MAX_COMPRESSED = 3


def page(result: Comparison) -> Page:
    body: list[Table | Lines | str] = [_variants(result), *_whole_layouts(result), _areas(result)]
    for row in result.variants:
        body.append(
            occupancy_table(
                row.areas,
                f"Occupancy in {row.name}",
                MAX_COMPRESSED,
                note=row is result.variants[-1],
            )
        )
    for row in result.variants:
        if row.working:
            body += [f"Working for {row.name}"]
            body += working_blocks(row.working, row.areas, row.period_s, result.limit)
    answers = [f"{row.name}: {answer(row, result.limit)}" for row in result.variants]
    return Page(f"{result.name}: comparison", body, [*answers, *gain_in_words(result)])


def sheet(result: Comparison) -> Table:
    keys = [key for key in VariantCapacity.__struct_fields__ if key not in ("areas", "working")]
    return records_table(result.variants, keys)


def gain_in_words(result: Comparison) -> list[str]:
    first, last = result.variants[0], result.variants[-1]
    if result.gain is None or first is last or not first.utilisation:
        return []
    return [
        f"Gain: {result.gain:.2f}. At the same mix of trains, {last.name} can carry "
        f"{result.gain:.2f} times as much as {first.name}."
    ]


def _variants(result: Comparison) -> Table:
    columns = [
        Column("variant"),
        Column("bottleneck"),
        Column("trains", 1),
        Column("utilisation", 3),
        Column("random order", 3),
        Column("capacity", 1),
        Column("capacity t", 0),
        Column(""),
    ]
    rows = (
        (
            row.name,
            row.bottleneck and row.areas[0].name,
            row.trains,
            row.utilisation,
            row.random_order_utilisation,
            row.capacity_trains,
            row.capacity_tonnes or None,
            state(row.utilisation, result.limit, row.assumed_traffic),
        )
        for row in result.variants
    )
    note = "Trains and capacity are the bottleneck's own. Random order is the highest of any area."
    return Table("", columns, rows, note)


def _whole_layouts(result: Comparison) -> list[Table]:
    columns = [
        Column("variant"),
        Column("period"),
        Column("trains", 1),
        Column("tonnes", 0),
        Column("trains at the limit", 1),
        Column("tonnes at the limit", 0),
    ]
    rows = [
        (
            row.name,
            per_period(row.period_s),
            row.layout_trains,
            row.layout_tonnes or None,
            row.layout_capacity_trains,
            row.layout_capacity_tonnes or None,
        )
        for row in result.variants
        if not row.assumed_traffic
    ]
    told = not rows or all(map(is_all_traffic, result.variants))
    return [] if told else [Table("The whole layout", columns, rows)]


def _areas(result: Comparison) -> Table:
    loads = [{(a.name, a.kind): a.utilisation for a in row.areas} for row in result.variants]
    areas = dict.fromkeys(area for each in loads for area in each)
    ranked = sorted(areas, key=lambda area: -max(each.get(area, 0.0) for each in loads))
    columns = [Column("area"), Column("kind"), *(Column(row.name, 3) for row in result.variants)]
    rows = ((*area, *(each.get(area) for each in loads)) for area in ranked)
    return first_rows(Table("Utilisation of each area", columns, rows), MAX_AREAS, "areas")
