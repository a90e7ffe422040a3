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
            in_all = [point.tonnes * scale for point in curve.points]
            axes.plot(list(tonnes), in_all, color=marks.colour(n), linewidth=0.8, alpha=0.5)
            top = max([top, *in_all])
            if size := curve.locomotives:
                marks.mark_point(axes, size, tonnes[size], "")
        marks.legend(figure, [*entries, marks.mark_level(axes, result.planned_tonnes, "plan")])
        axes.set(xlim=(0, None), ylim=(0, HEADROOM * top), xlabel="locomotives at work")
        axes.set_ylabel(f"tonnes {words.per_period(result.period_s)}")
        axes.xaxis.set_major_locator(MaxNLocator(integer=True))
        marks.with_thousands(axes.yaxis)

    caption = (
        f"{variants_sentence(result)} Points are tonnes in the plan's proportions, with the best "
        f"split that was tried; thin lines are all tonnes. A ring marks the least fleet that is "
        f"enough."
    )
    return NamedFigure("fleet", "Tonnes against fleet size", caption, paint)
