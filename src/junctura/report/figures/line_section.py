"""The blocking-time diagram of a line section: as scheduled, and compressed."""

import textwrap
from collections.abc import Sequence

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, MaxNLocator

from junctura.common.units import MINUTE_S
from junctura.formats.schedule import clock
from junctura.report.figures import loads, marks
from junctura.report.figures.figure import NamedFigure
from junctura.report.figures.marks import label
from junctura.studies.timetable.section import LineSection, Stairway
from junctura.studies.timetable.study import CompressedTimetable

MAX_STATIONS = 10
NAME_CHARACTERS = 18
ROW_IN, NAMES_IN = 3.0, 1.6


def timetable_figure(result: CompressedTimetable) -> NamedFigure:
    if not (section := result.section):
        return loads.timetable_figure(result)
    rows = _by_track(section.stairways)

    def paint(figure: Figure) -> None:
        grid = figure.subplots(len(rows), 2, sharex=True, squeeze=False)
        for (scheduled, compressed), stairways in zip(grid, rows, strict=True):
            towards = label(section.destination if stairways[0].forward else section.origin)
            heading = f"to {towards}, " if rows[1:] else ""
            scheduled.set_title(f"{heading}as scheduled")
            compressed.set_title(f"{heading}compressed")
            _paint_row(scheduled, compressed, stairways)
        for axes in grid.flat:
            _name_stations(axes, section)

    caption = (
        f"Each block is the time for which a train holds a section; trains differ by colour. These "
        f"are the {len(section.stairways)} of {section.trains:,} trains that run closest together. "
        f"Compressed, all of them take {section.occupancy:.0%} of the period."
    )
    title = f"Blocking times from {label(section.origin)} to {label(section.destination)}"
    return NamedFigure("line-section", title, caption, paint, ROW_IN * len(rows) + NAMES_IN)


def _by_track(stairways: Sequence[Stairway]) -> list[Sequence[Stairway]]:
    """Return the two directions apart if they share no block, as on double track."""
    ways = [[each for each in stairways if each.forward == forward] for forward in (True, False)]
    up, down = ({step.section for each in way for step in each.steps} for way in ways)
    return [*ways] if up and down and up.isdisjoint(down) else [stairways]


def _paint_row(scheduled: Axes, compressed: Axes, stairways: Sequence[Stairway]) -> None:
    starts_s = [min(step.start_s for step in each.steps) for each in stairways]
    zero_s = min(start_s + each.shift_s for start_s, each in zip(starts_s, stairways, strict=True))
    for number, each in enumerate(stairways):
        _paint(scheduled, each, 0.0, number)
        _paint(compressed, each, each.shift_s - zero_s, number)
    length_min = max(axes.dataLim.height for axes in (scheduled, compressed))
    for axes, top_min in ((scheduled, min(starts_s) / MINUTE_S), (compressed, 0.0)):
        axes.set_ylim(top_min + length_min, top_min)
        axes.yaxis.set_major_locator(MaxNLocator(8, steps=[1, 2, 3, 5, 6, 10], integer=True))
    scheduled.yaxis.set_major_formatter(FuncFormatter(lambda at, _: clock(at * MINUTE_S)))
    scheduled.set_ylabel("time")
    compressed.set_ylabel("min")


def _paint(axes: Axes, stairway: Stairway, shift_s: float, number: int) -> None:
    steps = stairway.steps
    axes.bar(
        [step.from_m for step in steps],
        [(step.finish_s - step.start_s) / MINUTE_S for step in steps],
        [step.to_m - step.from_m for step in steps],
        [(step.start_s + shift_s) / MINUTE_S for step in steps],
        align="edge",
        color=marks.colour(number),
        alpha=0.7,
    )


def _name_stations(axes: Axes, section: LineSection) -> None:
    least_m = section.length_m / MAX_STATIONS
    inner = ((m, name) for name, m in section.stations_m.items() if m <= section.length_m - least_m)
    named = [*marks.spaced(inner, least_m), (section.length_m, section.destination)]
    axes.set_xticks(
        [at_m for at_m, _ in named],
        [textwrap.fill(label(name), NAME_CHARACTERS) for _, name in named],
        size=marks.SMALL, rotation=40, ha="right", rotation_mode="anchor",
    )  # fmt: skip
    axes.set_xlim(0, section.length_m)
