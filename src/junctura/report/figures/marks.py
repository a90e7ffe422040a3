"""What the figures are made of: colours, labels, bars, limits and legends."""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter

from junctura.report.text import printable

# Okabe and Ito's colours, which stay apart for every kind of colour vision. Each line also has
# its own dash and marker, and bars keep the order of their legend, for print in black and white.
COLOURS = ("#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00")
DASHES = ("-", "--", "-.", (0, (1.5, 1)), (0, (6, 1, 1, 1, 1, 1)))
MARKERS = ("o", "s", "^", "D", "v")
INK, QUIET, GREY, FAINT = "#222222", "#555555", "#b5b5b5", "#e4e4e4"

LONGEST_LABEL = 34
LEGEND_CHARACTERS = 82
KEY_CHARACTERS = 7
"""How much text fits across a legend, and how much of that the key before each name takes."""
SMALL = 8.5
BAR_IN, FRAME_IN = 0.23, 1.25
MAX_BARS = 20

Entry = tuple[Any, str]
"""Something that was drawn, and its name in the legend."""
Series = tuple[str, Sequence[float | None]]


def label(name: str) -> str:
    """Return a user's name as it can stand in a figure. Long ids differ mostly at their ends.

    >>> label("Rangierbahnhof Köln-Gremberg, Einfahrgruppe Nord, W 12")
    'Rangierbahnhof Kö…ruppe Nord, W 12'
    """
    text, half = printable(name), LONGEST_LABEL // 2
    return text if len(text) <= LONGEST_LABEL else f"{text[:half]}…{text[1 - half :]}"


def colour(series: int) -> str:
    return COLOURS[series % len(COLOURS)]


def line_style(series: int) -> dict[str, Any]:
    return {"color": colour(series), "linestyle": DASHES[series % len(DASHES)]}


def marked_style(series: int) -> dict[str, Any]:
    return line_style(series) | {"marker": MARKERS[series % len(MARKERS)]}


def legend(figure: Figure, entries: Sequence[Entry]) -> None:
    """Put a legend under the axes. Naming each entry keeps names that begin with an underscore."""
    names = [printable(name) for _, name in entries]
    widths = [len(name) + KEY_CHARACTERS for name in names]
    fitting = (
        columns
        for columns in range(len(names), 1, -1)
        if sum(map(max, np.array_split(widths, columns))) <= LEGEND_CHARACTERS
    )
    handles = [handle for handle, _ in entries]
    figure.legend(handles, names, loc="outside lower center", ncols=next(fitting, 1))


def mark_level(axes: Axes, level: float, name: str, *, upright: bool = False) -> Entry:
    """Draw a limit right across the axes."""
    across = axes.axvline if upright else axes.axhline
    return across(level, color=INK, linewidth=1.1, linestyle=(0, (5, 3))), name


def mark_limit(axes: Axes, limit: float, *, upright: bool = False) -> Entry:
    return mark_level(axes, limit, f"limit {limit:g}", upright=upright)


def mark_point(axes: Axes, x: float, y: float, text: str, *, above: bool = False) -> None:
    """Ring a point, and write below it to the right, or `above` it to the left."""
    axes.plot(x, y, "o", color=INK, markerfacecolor="white", markersize=7, zorder=5, clip_on=False)
    axes.annotate(
        text,
        (x, y),
        (-6, 6) if above else (6, -6),
        textcoords="offset points",
        ha="right" if above else "left",
        va="bottom" if above else "top",
        **_on_white(),
    )


def bars_height_in(groups: int, series: int) -> float:
    return FRAME_IN + BAR_IN * max(groups * (series + 0.6), 5)


def grouped_bars(
    axes: Axes, groups: Sequence[str], series: Sequence[Series], digits: int = 2
) -> list[Entry]:
    """Draw a level bar with its value for each series in each group."""
    thickness = 0.8 / len(series)
    entries = []
    for number, (name, values) in enumerate(series):
        places = [row - 0.4 + (number + 0.5) * thickness for row in range(len(groups))]
        lengths = [value or 0 for value in values]
        bars = axes.barh(places, lengths, thickness, color=colour(number), edgecolor="white")
        write_on(axes, bars, ("" if v is None else f"{v:,.{digits}f}" for v in values))
        entries.append((bars, name))
    name_rows(axes, groups)
    axes.margins(x=0.1)
    axes.set_xlim(left=0, auto=None)
    return entries


def write_on(axes: Axes, bars: Any, texts: Iterable[str]) -> None:
    axes.bar_label(bars, list(texts), padding=4, **_on_white())


def write_at(axes: Axes, x: float, y: float, text: str) -> None:
    axes.text(x, y, text, ha="center", va="center", **_on_white())


def name_rows(axes: Axes, names: Sequence[str]) -> None:
    """Name the rows 0, 1, 2 and so on from the top down."""
    axes.set_yticks(range(len(names)), [label(name) for name in names])
    axes.set_ylim(len(names) - 0.4, -0.6)
    axes.tick_params(axis="y", length=0)
    axes.grid(False, axis="y")


def with_thousands(axis: Any) -> None:
    axis.set_major_formatter(FuncFormatter(lambda value, _: f"{value + 0.0:,.10g}"))


def spaced(places: Iterable[tuple[float, str]], least: float) -> list[tuple[float, str]]:
    """Return as many of the named places as lie at least so far apart, in order.

    >>> spaced([(0, "a"), (30, "c"), (5, "b")], 10)
    [(0, 'a'), (30, 'c')]
    """
    kept: list[tuple[float, str]] = []
    for place in sorted(places, key=lambda place: place[0]):
        if not kept or place[0] - kept[-1][0] >= least:
            kept.append(place)
    return kept


def _on_white() -> dict[str, Any]:
    """Keep a value legible where it falls on a line."""
    return {"size": SMALL, "bbox": {"facecolor": "white", "edgecolor": "none", "pad": 0.6}}
