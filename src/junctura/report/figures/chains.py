"""Figures of the Markov chains: what moving block carries, and how likely each state is."""

import math

from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, NullLocator

from junctura.report.figures import marks
from junctura.report.figures.figure import NamedFigure
from junctura.report.figures.marks import MAX_BARS, label
from junctura.studies.moving_block.safety import SolvedChain
from junctura.studies.moving_block.service import Service

MAX_TIMES = 4


def service_figure(result: Service) -> NamedFigure:
    none, every = result.curve[0].capacity_trains_per_h, result.curve[-1].capacity_trains_per_h
    fitted, capacity = 100 * result.fitted_share, result.capacity_trains_per_h

    def paint(figure: Figure) -> None:
        axes = figure.add_subplot()
        shares = [100 * point.fitted_share for point in result.curve]
        capacities = [point.capacity_trains_per_h for point in result.curve]
        (curve,) = axes.plot(shares, capacities, **marks.line_style(0))
        unfitted = marks.mark_level(axes, none, "fixed block alone")
        marks.mark_point(axes, fitted, capacity, f"{capacity:.1f} at {fitted:.4g} %", above=True)
        marks.legend(figure, [(curve, "with the fitted trains in moving block"), unfitted])
        axes.set(xlim=(0, 100), ylim=(0, 1.15 * max(capacities)))
        axes.set(xlabel="trains fitted for moving block, %", ylabel="capacity, trains an hour")

    caption = (
        f"The line takes {none:.1f} trains an hour with none fitted, {capacity:.1f} with "
        f"{fitted:.4g} % and {every:.1f} with all. Radio faults are counted at the given or "
        f"assumed rates; there is no reserve for delays."
    )
    title = f"Moving block on line {label(result.line)}" if result.line else "Moving block"
    return NamedFigure("moving-block", title, caption, paint)


def states_figure(result: SolvedChain) -> NamedFigure:
    kept = sorted(result.states, key=lambda s: (s.id not in result.critical, -s.probability))
    states = sorted(kept[:MAX_BARS], key=lambda state: -state.probability)
    times_h = result.times_h[:MAX_TIMES]
    chances = [p for s in states for p in (s.probability, *s.over_time[:MAX_TIMES]) if p > 0]
    least = 10 ** (math.floor(math.log10(min(chances))) - 1)

    def paint(figure: Figure) -> None:
        axes, rows = figure.add_subplot(xscale="log"), range(len(states))
        colours = [marks.colour(1 if s.id in result.critical else 4) for s in states]
        bars = axes.barh(rows, [max(s.probability, least) for s in states], 0.6, color=colours)
        kinds = ["critical, long run" if s.id in result.critical else "long run" for s in states]
        entries: list[marks.Entry] = [(bars[kinds.index(kind)], kind) for kind in sorted({*kinds})]
        for n, time_h in enumerate(times_h):
            at = [state.over_time[n] or math.nan for state in states]
            (dots,) = axes.plot(at, rows, marks.MARKERS[n], color=marks.INK, clip_on=False)
            entries.append((dots, f"after {time_h:,.4g} h"))
        marks.name_rows(axes, [state.meaning or state.id for state in states])
        side = axes.secondary_yaxis("right")
        side.set_ticks(rows, [f"{state.probability:#.4g}" for state in states])
        side.tick_params(length=0, pad=8)
        axes.set(xlim=(least, 1), xlabel="probability, on a logarithmic scale")
        axes.xaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
        axes.xaxis.set_minor_locator(NullLocator())
        marks.legend(figure, entries)

    caption = "Each bar is the share of time that the system spends in a state in the long run."
    if result.critical_probability is not None:
        caption += f" The critical states have {result.critical_probability:.4g} of it."
    height_in = marks.bars_height_in(len(states), 1)
    return NamedFigure("states", "Probability of each state", caption, paint, height_in)
