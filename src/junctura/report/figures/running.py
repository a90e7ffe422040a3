"""Figures of a simulation: the time-distance graph, and the waits."""

import math
import statistics
from collections.abc import Sequence

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from junctura.common.units import MINUTE_S
from junctura.formats.schedule import clock
from junctura.report.figures import marks
from junctura.report.figures.figure import NamedFigure, nothing_to_draw
from junctura.report.figures.loads import ASSUMED_TRAFFIC
from junctura.report.figures.marks import MAX_BARS, label
from junctura.simulation.event_log import TimeDistance, TrainLine
from junctura.simulation.simulate import Simulation

MAX_TRAINS = 16
MAX_RUNS = 12
"""The graph ends before more trains start, or more runs would fit into it end to end."""
MAX_FLOWS = 10
MAX_PLACES = 20
HEIGHT_IN = 4.6
NONE_FINISHED = "no train finished its run in the time that was simulated"


def time_distance_figure(result: Simulation) -> NamedFigure:
    graph = result.time_distance
    if not graph or not graph.lines:
        raise nothing_to_draw(NONE_FINISHED)
    start_s, end_s = _busiest_time(graph)
    lines = [e for e in graph.lines if e.times_s[0] <= end_s and e.times_s[-1] >= start_s]
    running = {line.flow for line in lines}
    flows = [flow.id for flow in result.flows if flow.id in running][:MAX_FLOWS]

    by_clock = result.arrivals == "timetable"
    zero_s = 0.0 if by_clock else graph.start_s

    def paint(figure: Figure) -> None:
        axes, entries = figure.add_subplot(), {}
        for line in lines:
            named = line.flow in flows
            style = marks.line_style(flows.index(line.flow)) if named else {"color": marks.GREY}
            minutes = [(time_s - zero_s) / MINUTE_S for time_s in line.times_s]
            (drawn,) = axes.plot(minutes, line.distances_m, linewidth=1.4, **style)
            entries[line.flow if named else None] = drawn
        axes.set(xlim=[(each - zero_s) / MINUTE_S for each in (start_s, end_s)])
        axes.set_xlabel("time after the warm-up, min" if result.warm_up_s else "time, min")
        axes.xaxis.set_major_locator(MaxNLocator(steps=[1, 2, 3, 6, 10], integer=True))
        if by_clock:
            axes.xaxis.set_major_formatter(lambda minutes, _: clock(minutes * MINUTE_S))
            axes.set_xlabel("time")
        start = "" if graph.stations_m else f" from {label(graph.origin)}"
        axes.set_ylabel(f"distance{start}, m")
        marks.with_thousands(axes.yaxis)
        _name_places(axes, graph, lines)
        others = [(entries[None], "other flows")] if None in entries else []
        marks.legend(figure, [*((entries[flow], label(flow)) for flow in flows), *others])

    caption = (
        f"{_worst_wait(result)} Each line is the head of a train, and level where it stands. This "
        f"is the busiest time in variant {label(result.variant)} ({result.arrivals} arrivals, seed "
        f"{result.seed}). Lines cross where trains are on different tracks."
    )
    return NamedFigure(
        "time-distance", "Time-distance graph", caption + _notes(result), paint, HEIGHT_IN
    )


def waits_figure(result: Simulation) -> NamedFigure:
    flows = [flow for flow in result.flows if flow.completed_trains]
    flows = sorted(flows, key=lambda flow: -flow.mean_wait_s)[: MAX_BARS // 2]
    if not flows:
        raise nothing_to_draw(NONE_FINISHED)
    series = [
        ("mean", [flow.mean_wait_s for flow in flows]),
        ("19 trains in 20 wait no longer", [flow.p95_wait_s for flow in flows]),
    ]

    def paint(figure: Figure) -> None:
        axes = figure.add_subplot()
        marks.legend(figure, marks.grouped_bars(axes, [flow.id for flow in flows], series, 0))
        axes.set(xlabel="time lost on the way, s", ylabel="flow")
        marks.with_thousands(axes.xaxis)

    caption = (
        f"In variant {label(result.variant)}, with {result.arrivals} arrivals, a train waits "
        f"{result.mean_wait_s:,.0f} s on average; those of {label(flows[0].id)} wait longest."
    )
    height_in = marks.bars_height_in(len(flows), len(series))
    return NamedFigure("waits", "Waits by flow", caption + _notes(result), paint, height_in)


def _worst_wait(result: Simulation) -> str:
    if not result.signals or result.mean_wait_s < 1:
        return "Trains hardly ever wait."
    place = label(result.signals[0].id)
    where = place if place.startswith("before ") else f"at {place}"
    return f"A train waits {result.mean_wait_s:,.0f} s on average, and most time is lost {where}."


def _notes(result: Simulation) -> str:
    return ASSUMED_TRAFFIC * result.assumed_traffic + " The run ends in deadlock." * result.deadlock


def _busiest_time(graph: TimeDistance) -> tuple[float, float]:
    """Return the time in which most trains start, short enough to tell their lines apart."""
    starts_s = sorted(max(line.times_s[0], graph.start_s) for line in graph.lines)
    run_s = statistics.median(line.times_s[-1] - line.times_s[0] for line in graph.lines)
    spans_s = [last - first for first, last in zip(starts_s, starts_s[MAX_TRAINS:], strict=False)]
    length_s = min(MAX_RUNS * run_s, min(spans_s, default=math.inf) + run_s)
    length_s = min(length_s or math.inf, graph.end_s - graph.start_s)
    first_s = max(starts_s, key=lambda s: sum(s <= t <= s + length_s - run_s for t in starts_s))
    start_s = min(first_s, graph.end_s - length_s)
    return start_s, start_s + length_s


def _name_places(axes: Axes, graph: TimeDistance, lines: Sequence[TrainLine]) -> None:
    """Rule the graph at the stations, or else the switches and ends, as far as names fit."""
    passed_m = [at_m for line in lines for at_m in line.distances_m]
    low_m, high_m = axes.get_ylim()
    known_m = graph.stations_m or graph.places_m
    places = ((at_m, name) for name, at_m in known_m.items() if low_m <= at_m <= high_m)
    named = marks.spaced(places, (max(passed_m) - min(passed_m)) / MAX_PLACES)
    side = axes.secondary_yaxis("right")
    side.set_ticks([at_m for at_m, _ in named], [label(name) for _, name in named])
    side.tick_params(labelsize=marks.SMALL)
    axes.grid(False, axis="y")
    axes.set_yticks([at_m for at_m, _ in named], [""] * len(named), minor=True)
    axes.yaxis.remove_overlapping_locs = False
    axes.tick_params(axis="y", which="minor", length=0)
    axes.grid(True, axis="y", which="minor")
