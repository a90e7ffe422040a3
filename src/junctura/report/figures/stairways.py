"""Blocking-time stairways: two trains through one area, as close as they may follow."""

import math
import textwrap
from collections.abc import Mapping, Sequence
from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from junctura.capacity.explain import BlockingTime, Explanation, Pair
from junctura.capacity.succession import Succession
from junctura.report.figures import marks
from junctura.report.figures.figure import TITLE_CHARACTERS, NamedFigure, nothing_to_draw
from junctura.report.figures.loads import ASSUMED_TRAFFIC, NO_TRAINS
from junctura.report.figures.marks import label

MAX_LABELS = 20
LABEL_CHARACTERS = 4
"""So many labels of so many characters fit side by side without a slant."""
MAX_PANELS = 3
BLOCK_WIDTH = 0.94
HEIGHT_IN = 4.4

_SLANTED: dict[str, Any] = {"rotation": 35, "ha": "right", "rotation_mode": "anchor"}


def stairways_figure(result: Succession) -> NamedFigure:
    return working_figure(result.workings, result.assumed_traffic)


def working_figure(workings: Mapping[str, Explanation], assumed_traffic: bool) -> NamedFigure:
    """Show the last variant's costliest pair, beside the same pair in the other variants."""
    busy = [each for each in workings.values() if any(pair.successions for pair in each.pairs)]
    if not busy:
        raise nothing_to_draw(NO_TRAINS)
    last = busy[-1]
    chosen = min(last.pairs, key=lambda pair: (not pair.successions, pair.first == pair.second))
    panels = [
        (name, working, pair)
        for name, working in workings.items()
        for pair in working.pairs
        if (working.area, pair.first, pair.second) == (last.area, chosen.first, chosen.second)
    ][-MAX_PANELS:]

    def paint(figure: Figure) -> None:
        row = figure.subplots(1, len(panels), sharey=True, squeeze=False)[0]
        usual, entries = _sections(last, chosen), dict[str, marks.Entry]()
        for axes, (name, working, pair) in zip(row, panels, strict=True):
            own = _sections(working, pair)
            sections = usual if set(own) == set(usual) else own
            entries |= {entry[1]: entry for entry in _paint(axes, working, pair, sections)}
            _name_sections(axes, sections, MAX_LABELS // len(panels))
            heading = f"{label(name)}: {pair.interval_s:,.0f} s apart"
            axes.set_title(textwrap.fill(heading, TITLE_CHARACTERS // len(panels)))
        row[0].set_ylabel("time after the first train enters, s")
        row[0].invert_yaxis()
        marks.with_thousands(row[0].yaxis)
        marks.legend(figure, list(entries.values()))

    inside = chosen.section in _sections(last, chosen)
    caption = (
        f"Each block is the time for which a train holds a section. In variant "
        f"{label(panels[-1][0])}, {label(chosen.second)} can enter {chosen.interval_s:,.0f} s "
        f"after {label(chosen.first)}; section {label(chosen.section)}"
        f"{'' if inside else ', outside this area,'} sets that interval."
    )
    caption += ASSUMED_TRAFFIC * assumed_traffic
    title = f"Blocking times in area {label(last.area_name)}"
    return NamedFigure("stairways", title, caption, paint, HEIGHT_IN)


def _paint(
    axes: Axes, working: Explanation, pair: Pair, sections: Sequence[str]
) -> list[marks.Entry]:
    first, second = (_passage(working, name) for name in (pair.first, pair.second))
    places = {section: place for place, section in enumerate(sections)}
    trains = (("first", pair.first, first, 0.0), ("second", pair.second, second, pair.interval_s))
    entries: list[marks.Entry] = []
    axes.use_sticky_edges = False
    for number, (turn, name, times, shift_s) in enumerate(trains):
        blocks = axes.bar(
            [places[time.section] for time in times],
            [time.finish_s - time.start_s for time in times],
            BLOCK_WIDTH if len(sections) <= MAX_LABELS else 1.0,
            [time.start_s + shift_s for time in times],
            color=marks.colour(number),
        )
        entries.append((blocks, f"{turn}: {label(name)}"))
    if freed_s := [time.finish_s for time in first if time.section == pair.section]:
        style: dict[str, Any] = {"color": marks.INK, "markeredgecolor": "white", "markersize": 8}
        (touch,) = axes.plot(places[pair.section], max(freed_s), "D", **style)
        entries.append((touch, "sets the interval"))
    return entries


def _name_sections(axes: Axes, sections: Sequence[str], most: int) -> None:
    named = range(0, len(sections), math.ceil(len(sections) / most))
    names = [label(sections[place]) for place in named]
    crowded = len(names) * (max(map(len, names)) + 1) > LABEL_CHARACTERS * most
    axes.set_xticks(named, names, size=marks.SMALL, **(_SLANTED if crowded else {}))
    axes.set_xlabel("section")
    axes.grid(False, axis="x")


def _sections(working: Explanation, pair: Pair) -> list[str]:
    first, second = (_passage(working, name) for name in (pair.first, pair.second))
    return _merged([time.section for time in first], [time.section for time in second])


def _passage(working: Explanation, movement: str) -> list[BlockingTime]:
    """Return a train's blocking times in the order of its run.

    The working lists sections as some train passes them, which settles those freed together.
    """
    times = [time for time in working.blocking_times if time.movement == movement]
    if times and times[0].finish_s > times[-1].finish_s:
        times.reverse()
    return sorted(times, key=lambda time: time.finish_s)


def _merged(first: Sequence[str], second: Sequence[str]) -> list[str]:
    """Return the sections of two trains in one row, in which each passes its own in order.

    >>> "".join(_merged("abc", "xbcy")), "".join(_merged("abc", "xcby"))
    ('axbcy', 'aybcx')
    """
    row = list(dict.fromkeys(first))
    shared = [row.index(section) for section in second if section in row]
    if shared and shared[0] > shared[-1]:
        second = second[::-1]
    place = min(shared, default=len(row))
    for section in second:
        if section not in row:
            row.insert(place, section)
        place = row.index(section) + 1
    return row
