"""Blocking-time stairways: two trains through one area, as close as they may follow."""

from typing import Any

from matplotlib.axes import Axes

from junctura.report.figures.figure import INK, NamedFigure, bar_style, label, legend
from junctura.studies.working import Pair, Working

MOST_LABELS = 16
BLOCK_WIDTH = 0.94


def stairway_figure(working: Working) -> Any:
    """Show the costliest pair of different flows, or else a flow behind itself."""
    pair = min(working.pairs, key=lambda each: each.first == each.second, default=None)
    if pair is None:
        return None
    caption = (
        f"The pair that costs most in area {working.area}. {pair.second} can enter "
        f"{pair.interval_s:.0f} s after {pair.first}; section {pair.section} sets that interval."
    )
    title = f"Blocking times: {label(pair.first)}, then {label(pair.second)}"
    return NamedFigure("stairways", title, caption, lambda axes: _paint(axes, working, pair))


def _paint(axes: Axes, working: Working, pair: Pair) -> None:
    trains = [
        ([time for time in working.blocking_times if time.movement == name], shift_s, name)
        for name, shift_s in ((pair.first, 0.0), (pair.second, pair.interval_s))
    ]
    sections = list(dict.fromkeys(time.section for times, _, _ in trains for time in times))
    entries = []
    for number, (times, shift_s, name) in enumerate(trains):
        blocks = axes.bar(
            [sections.index(time.section) for time in times],
            [time.finish_s - time.start_s for time in times],
            BLOCK_WIDTH,
            bottom=[time.start_s + shift_s for time in times],
            **bar_style(number),
        )
        entries.append((blocks, f"{('first', 'second')[number]}: {name}"))
    for time in trains[0][0]:
        if time.section == pair.section:
            place = sections.index(time.section)
            ends = (place - BLOCK_WIDTH / 2, place + BLOCK_WIDTH / 2)
            entries.append(
                (
                    axes.hlines(time.finish_s, ends[0], ends[1], INK, linewidth=3),
                    "sets the interval",
                )
            )
    step = -(-len(sections) // MOST_LABELS)
    names = [label(section) for section in sections[::step]]
    axes.set_xticks(range(0, len(sections), step), names, rotation=30, ha="right")
    axes.set(xlabel="section", ylabel="time from the first train entering, s")
    axes.use_sticky_edges = False
    axes.invert_yaxis()
    axes.grid(False, axis="x")
    legend(axes, entries)
