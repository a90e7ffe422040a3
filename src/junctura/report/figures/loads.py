"""Figures of the load on the areas: utilisation, and the four occupancies."""

from collections.abc import Sequence

from matplotlib.figure import Figure

from junctura.common.errors import listing
from junctura.report.figures import marks
from junctura.report.figures.figure import NamedFigure, nothing_to_draw
from junctura.report.figures.marks import MAX_BARS, Series, label
from junctura.studies.capacity import Capacity
from junctura.studies.compare import Comparison, VariantCapacity
from junctura.studies.timetable.study import CompressedTimetable

MAX_AREAS = 6
ASSUMED_TRAFFIC = " The layout states no traffic, so the trains are assumed."
NO_TRAINS = "no train runs"

OCCUPANCIES = {
    "busiest section": "busiest_section_occupancy",
    "best order": "best_order_occupancy",
    "pairwise": "occupancy",
    "random order": "random_order_occupancy",
}


def utilisation_figure(result: Comparison) -> NamedFigure:
    rows = loaded_variants(result)
    loads = [{area.name: area.utilisation for area in row.areas} for row in rows]
    # Each variant's own bottleneck comes first, or a good variant's might not be seen at all.
    first = [row.areas[0].name for row in rows]
    highest = {area: max(each.get(area, 0.0) for each in loads) for one in loads for area in one}
    ranked = sorted(filter(highest.get, highest), key=lambda a: (a not in first, -highest[a]))
    shown = sorted(ranked[: _areas_shown(len(rows))], key=lambda area: -highest[area])
    series = [
        (label(row.name), [each.get(area) for area in shown])
        for row, each in zip(rows, loads, strict=True)
    ]
    worst = [f"{r.utilisation:.2f} at {label(r.areas[0].name)} ({label(r.name)})" for r in rows]
    caption = (
        f"An area is overloaded where its bar passes the limit. By the pairwise model, the highest "
        f"utilisation is {listing(worst)}."
    )
    return _against_limit(caption + assumed_note(rows), shown, series, result.limit)


def capacity_figure(result: Capacity) -> NamedFigure:
    areas = [area for area in result.areas if area.utilisation][:MAX_AREAS]
    if not areas:
        raise nothing_to_draw(NO_TRAINS)
    series: list[Series] = [
        ("pairwise", [area.utilisation for area in areas]),
        ("random order", [area.random_order_utilisation for area in areas]),
    ]
    caption = (
        f"An area is overloaded where its bar passes the limit. In variant {label(result.variant)} "
        f"the bottleneck is {label(areas[0].name)}, with {areas[0].utilisation:.2f} pairwise."
    )
    caption += ASSUMED_TRAFFIC * result.assumed_traffic
    return _against_limit(caption, [area.name for area in areas], series, result.limit)


def timetable_figure(result: CompressedTimetable) -> NamedFigure:
    areas = result.areas[:MAX_AREAS]
    if not areas:
        raise nothing_to_draw(NO_TRAINS)
    series: list[Series] = [
        ("occupancy", [area.occupancy for area in areas]),
        ("utilisation, with the reserve", [area.utilisation for area in areas]),
    ]
    caption = (
        f"Pushed together in their own order, the timetable's trains take {areas[0].occupancy:.0%} "
        f"of the period at {label(areas[0].name)}, and {areas[0].utilisation:.0%} with the reserve."
    )
    return _against_limit(caption, [area.name for area in areas], series, result.limit)


def occupancy_figure(result: Comparison) -> NamedFigure:
    rows = loaded_variants(result)
    if all(row.areas[0].random_order_occupancy is None for row in rows):
        raise nothing_to_draw("the bottleneck's trains were not compressed")
    series = [(name, [getattr(r.areas[0], key) for r in rows]) for name, key in OCCUPANCIES.items()]

    def paint(figure: Figure) -> None:
        axes = figure.add_subplot()
        marks.legend(figure, marks.grouped_bars(axes, [row.name for row in rows], series))
        names = [f"{label(row.name)}\nat {label(row.areas[0].name)}" for row in rows]
        axes.set_yticks(range(len(rows)), names)
        axes.set_xlabel("occupancy: the share of the period, without the reserve for braking")

    caption = (
        "Random order is what to expect without a timetable, and the best order what one could "
        "reach: the gap between them is what timetabling can win. No order beats the busiest "
        "section; the pairwise figure can be checked by hand."
    )
    title, height_in = "Occupancy of the bottleneck", marks.bars_height_in(len(rows), len(series))
    return NamedFigure("occupancy", title, caption + assumed_note(rows), paint, height_in)


def loaded_variants(result: Comparison) -> list[VariantCapacity]:
    if rows := [row for row in result.variants if row.utilisation]:
        return rows
    raise nothing_to_draw(NO_TRAINS)


def assumed_note(rows: Sequence[VariantCapacity]) -> str:
    return ASSUMED_TRAFFIC * any(row.assumed_traffic for row in rows)


def _areas_shown(variants: int) -> int:
    return min(MAX_AREAS, max(MAX_BARS // variants, 1))


def _against_limit(
    caption: str, areas: Sequence[str], series: Sequence[Series], limit: float
) -> NamedFigure:
    def paint(figure: Figure) -> None:
        axes = figure.add_subplot()
        line = marks.mark_limit(axes, limit, upright=True)
        marks.legend(figure, [*marks.grouped_bars(axes, areas, series), line])
        axes.set(xlabel="share of the period", ylabel="area")

    height_in = marks.bars_height_in(len(areas), len(series))
    return NamedFigure("utilisation", "Utilisation of the busiest areas", caption, paint, height_in)
