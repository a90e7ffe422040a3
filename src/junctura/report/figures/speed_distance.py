"""The speed of one train against distance, under its limits and over the gradient profile."""

from collections.abc import Sequence
from itertools import accumulate

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from junctura.common.units import PER_MILLE
from junctura.report.figures import marks
from junctura.report.figures.figure import NamedFigure, nothing_to_draw
from junctura.report.figures.marks import label
from junctura.report.views.running_time import in_words
from junctura.studies.running_time.profile import Grade
from junctura.studies.running_time.study import Journey, RunningTimes

HEIGHT_IN = 4.8
HEADROOM = 1.1
MAX_STOPS = 8
MAX_GRADES = 18
"""A stop or a gradient is named if the journey has room for no more than so many like it."""


def speed_distance_figure(result: RunningTimes) -> NamedFigure:
    """Return the figure of the flow that was asked for, or else of the one that takes longest."""
    longest = max(result.flows, key=lambda each: each.running_time_s, default=None)
    journey = result.journey or longest
    if not (journey and journey.distance_m):
        raise nothing_to_draw("no train moves")

    def paint(figure: Figure) -> None:
        above, below = figure.subplots(2, sharex=True, height_ratios=(5, 2))
        marks.legend(figure, _speeds(above, journey))
        _heights(below, journey.gradients, journey.distance_m)
        below.set(xlim=(0, journey.distance_m), xlabel="distance run by the head, m")
        marks.with_thousands(below.xaxis)

    caption = f"{in_words(journey)} Limits hold for the whole train. Gradients are in ‰."
    caption += " This flow takes longest of all." * (not result.journey)
    return NamedFigure("speed-distance", "Speed against distance", caption, paint, HEIGHT_IN)


def _speeds(axes: Axes, journey: Journey) -> list[marks.Entry]:
    steps = [(m, each.speed_km_h) for each in journey.limits for m in (each.from_m, each.to_m)]
    at_m, allowed = zip(*steps, strict=True)
    (limits,) = axes.plot(at_m, allowed, color=marks.GREY, linewidth=3.5)
    points = [(point.at_m, point.speed_km_h) for point in journey.profile]
    (speeds,) = axes.plot(*zip(*points, strict=True), **marks.line_style(0))
    axes.set(ylabel="speed, km/h", ylim=(0, HEADROOM * max(allowed)))
    stops = ((stop.at_m, label(stop.place)) for stop in journey.stops)
    if named := marks.spaced(stops, journey.distance_m / MAX_STOPS):
        top = axes.secondary_xaxis("top")
        top.set_ticks([m for m, _ in named], [name for _, name in named])
        top.tick_params(labelsize=marks.SMALL)
    return [(speeds, "speed"), (limits, "speed limit, or the train's top speed")]


def _heights(axes: Axes, grades: Sequence[Grade], distance_m: float) -> None:
    at_m = [0.0, *(grade.to_m for grade in grades)]
    rises_m = ((g.to_m - g.from_m) * g.gradient_permille * PER_MILLE for g in grades)
    heights_m = list(accumulate(rises_m, initial=0.0))
    low_m, high_m = min(heights_m), max(heights_m)
    margin_m = max((high_m - low_m) / 3, 1.0)
    axes.fill_between(at_m, heights_m, low_m - margin_m, color=marks.FAINT)
    axes.plot(at_m, heights_m, color=marks.QUIET, linewidth=1.2)
    axes.set(ylabel="height, m", ylim=(low_m - margin_m, high_m + 2 * margin_m))
    for n, grade in enumerate(grades):
        if grade.to_m - grade.from_m >= distance_m / MAX_GRADES:
            middle = (grade.from_m + grade.to_m) / 2, sum(heights_m[n : n + 2]) / 2 + margin_m
            marks.write_at(axes, *middle, f"{grade.gradient_permille:z.3g}")
