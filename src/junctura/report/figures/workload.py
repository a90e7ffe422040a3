"""A dispatcher's workload with either kind of level crossing."""

import math

from matplotlib.figure import Figure

from junctura.report.figures import marks
from junctura.report.figures.figure import NamedFigure
from junctura.report.figures.marks import MAX_BARS, label
from junctura.studies.workload.study import Workload

AXIS = "workload, train movements a day"


def workload_figure(result: Workload) -> NamedFigure:
    """Show a layout's districts. Without a layout there is only the formula to show."""
    return _by_tracks(result) if result.districts[0].id is None else _by_district(result)


def _by_district(result: Workload) -> NamedFigure:
    districts = result.districts[: MAX_BARS // 3]
    series: list[marks.Series] = [("as it is", [each.workload for each in districts])]
    names = [each.id or "" for each in districts]
    caption = f"{label(names[0])} is the busiest, with {result.workload:,.0f} movements a day."
    if any(crossing.kind != "unstaffed" for crossing in result.crossings):
        series.append(("all crossings classic", [each.classic_workload for each in districts]))
        series.append(("all open by themselves", [each.semi_workload for each in districts]))
        caption += f" {_advantage(result)}"

    def paint(figure: Figure) -> None:
        axes = figure.add_subplot()
        marks.legend(figure, marks.grouped_bars(axes, names, series, 0))
        axes.set(xlabel=AXIS, ylabel="district")
        marks.with_thousands(axes.xaxis)

    height_in = marks.bars_height_in(len(districts), len(series))
    return NamedFigure("workload", "Workload of each dispatcher", caption, paint, height_in)


def _by_tracks(result: Workload) -> NamedFigure:
    tracks = [row.tracks for row in result.by_tracks]
    curves = {
        "classic crossing": [row.classic_workload for row in result.by_tracks],
        "crossing that opens by itself": [row.semi_workload for row in result.by_tracks],
    }

    def paint(figure: Figure) -> None:
        axes, entries = figure.add_subplot(), []
        for n, (name, loads) in enumerate(curves.items()):
            known = [math.nan if load is None else load for load in loads]
            entries.append((axes.plot(tracks, known, **marks.marked_style(n))[0], name))
        marks.legend(figure, entries)
        axes.set(xticks=tracks, xlabel="tracks at the crossing", ylabel=AXIS)
        marks.with_thousands(axes.yaxis)

    caption = f"The district is taken with one crossing. {_advantage(result)}"
    return NamedFigure("workload", "Workload against the tracks at a crossing", caption, paint)


def _advantage(result: Workload) -> str:
    tracks = result.advantage_ends_tracks
    return f"From {tracks} tracks on, a crossing that opens by itself saves no work."
