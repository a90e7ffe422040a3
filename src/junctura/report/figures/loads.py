"""Figures of the load on the areas: utilisation, the gain, and the four occupancies."""

from collections.abc import Sequence

from matplotlib.axes import Axes

from junctura.report.figures.figure import NamedFigure, grouped_bars, legend, mark_level
from junctura.studies.capacity import AreaCapacity, Capacity
from junctura.studies.compare import Comparison

MOST_BARS = 18
MOST_AREAS = 8

OCCUPANCIES = {
    "busiest section": "busiest_section_occupancy",
    "best order": "best_order_occupancy",
    "pairwise": "occupancy",
    "random order": "random_order_occupancy",
}


def utilisation_figure(result: Comparison) -> NamedFigure:
    def paint(axes: Axes) -> None:
        loads = [{area.id: area.utilisation for area in row.areas} for row in result.variants]
        areas = dict.fromkeys(area for each in loads for area in each)
        ranked = sorted(areas, key=lambda area: -max(each.get(area, 0.0) for each in loads))
        shown = ranked[: min(MOST_AREAS, max(MOST_BARS // len(loads), 1))]
        series = [
            (row.name, [each.get(area) for area in shown])
            for row, each in zip(result.variants, loads, strict=True)
        ]
        bars = grouped_bars(axes, shown, series)
        axes.set_xlabel("utilisation")
        legend(
            axes, [*bars, mark_level(axes, result.limit, f"limit {result.limit:g}", upright=True)]
        )

    caption = "The most loaded areas in each variant, by the pairwise model."
    return NamedFigure("utilisation", "Utilisation of the busiest areas", caption, paint)


def occupancy_figure(result: Capacity | Comparison) -> NamedFigure:
    groups: Sequence[tuple[str, AreaCapacity]]
    if isinstance(result, Capacity):
        groups = [(area.id, area) for area in result.areas]
    else:
        groups = [(f"{row.name}: {row.areas[0].id}", row.areas[0]) for row in result.variants]
    groups = groups[: MOST_BARS // len(OCCUPANCIES)]

    def paint(axes: Axes) -> None:
        series = [(name, [getattr(a, key) for _, a in groups]) for name, key in OCCUPANCIES.items()]
        legend(axes, grouped_bars(axes, [name for name, _ in groups], series))
        axes.set_xlabel("occupancy: the share of the period, without the reserve for braking")

    caption = (
        "No order of trains beats the busiest section. The pairwise model is the one to check by "
        "hand; random order is what to expect without a timetable."
    )
    return NamedFigure("occupancy", "Four figures of occupancy", caption, paint)
