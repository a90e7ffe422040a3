"""Tonnes against fleet size, for each variant."""

from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from junctura.report import words
from junctura.report.figures import marks
from junctura.report.figures.figure import NamedFigure, nothing_to_draw
from junctura.report.figures.marks import label
from junctura.report.views.fleet import variants_sentence
from junctura.studies.fleet.study import FleetSize

HEADROOM = 1.15
"""The tonnes axis runs so far beyond the highest point."""


def fleet_figure(result: FleetSize) -> NamedFigure:
    if not any(curve.points for curve in result.curves):
        raise nothing_to_draw("the layout has no room for a train on each round")

    def paint(figure: Figure) -> None:
        axes, entries, top = figure.add_subplot(), [], result.planned_tonnes
        for n, curve in enumerate(result.curves):
            scale = result.period_s / curve.period_s
            tonnes = {point.locomotives: point.tonnes_at_mix * scale for point in curve.points}
            (line,) = axes.plot(list(tonnes), list(tonnes.values()), **marks.marked_style(n))
            entries.append((line, label(curve.variant)))
            top = max([top, *tonnes.values()])
            if size := curve.locomotives:
                marks.mark_point(axes, size, tonnes[size], str(size), above=True)
        marks.legend(figure, [*entries, marks.mark_level(axes, result.planned_tonnes, "plan")])
        axes.set(xlim=(0, None), ylim=(0, HEADROOM * top), xlabel="locomotives at work")
        axes.set_ylabel(f"tonnes {words.per_period(result.period_s)}, in the plan's proportions")
        axes.xaxis.set_major_locator(MaxNLocator(integer=True))
        marks.with_thousands(axes.yaxis)

    caption = (
        f"{variants_sentence(result)} Each point is the best split among the rounds that was "
        f"tried, and a ring marks the least fleet that meets the plan."
    )
    return NamedFigure("fleet", "Tonnes against fleet size", caption, paint)
