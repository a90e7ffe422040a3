"""A figure with its name and caption, in one house style, as SVG, PNG or PDF."""

import io
import os
import re
import warnings
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import matplotlib
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from junctura.formats.files import replacing
from junctura.layout.findings import refusal
from junctura.report.text import printable

FORMATS = ("svg", "png", "pdf")
SIZE_IN = (7.2, 4.0)
PNG_DPI = 160
LONGEST_LABEL = 32

# Okabe and Ito's colours, which stay apart for every kind of colour vision. Each series also
# has its own dash, marker and hatch, for print in black and white.
COLOURS = ("#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00")
DASHES = ("-", "--", "-.", ":")
MARKERS = ("o", "s", "^", "D", "v")
HATCHES = ("", "///", "...", "xxx", "\\\\\\")
INK, FAINT = "#222222", "#dddddd"

_STYLE: dict[Any, Any] = {
    "font.size": 9.5,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.grid": True,
    "axes.axisbelow": True,
    "grid.color": FAINT,
    "grid.linewidth": 0.6,
    "legend.frameon": False,
    "hatch.linewidth": 0.5,
    "lines.markersize": 4,
    # Users' names may hold dollar signs, and must stay text.
    "text.parse_math": False,
    "svg.fonttype": "none",
}
_UNDATED: dict[str, Any] = {"svg": {"Date": None}, "pdf": {"CreationDate": None}, "png": {}}
_SVG_TAG = re.compile(r"<[^>]+>")
_SVG_ID = re.compile(r'( id="|url\(#|href="#)')
_SVG_HEAD = re.compile(r"<metadata>.*?</metadata>|<style.*?</style>", re.DOTALL)


@dataclass(frozen=True)
class NamedFigure:
    """`paint` draws on the axes that it is given, and only when the figure is wanted."""

    name: str
    title: str
    caption: str
    paint: Callable[[Axes], None]

    def svg(self) -> str:
        """Return an svg element for a page: with no title, and ids that no other figure has."""
        text = self.rendered("svg", titled=False).decode()
        text = _SVG_HEAD.sub("", text[text.index("<svg") :])
        return _SVG_TAG.sub(lambda tag: _SVG_ID.sub(rf"\g<1>{self.name}-", tag[0]), text)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the figure in the format that the file's name ends in."""
        picture = self.rendered(picture_format(path))
        with replacing(path) as file:
            file.write(picture)

    def rendered(self, format: str, *, titled: bool = True) -> bytes:
        picture = io.BytesIO()
        style: dict[Any, Any] = _STYLE | {"svg.hashsalt": self.name}
        with matplotlib.rc_context(style), warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Glyph .* missing")
            figure = Figure(figsize=SIZE_IN, layout="constrained")
            self.paint(figure.add_subplot())
            if titled:
                figure.suptitle(printable(self.title), x=0.01, ha="left", fontweight="bold")
            figure.savefig(picture, format=format, dpi=PNG_DPI, metadata=_UNDATED[format])
        return picture.getvalue()


def picture_format(path: str | os.PathLike[str]) -> str:
    format = Path(path).suffix.lower().lstrip(".")
    if format not in FORMATS:
        fix = "end its name in .svg, .png or .pdf"
        raise refusal("unknown-format", "this is no name for a picture", fix, file=str(path))
    return format


def label(name: str) -> str:
    """Return a user's name as it can stand in a figure."""
    text = printable(name)
    return text if len(text) <= LONGEST_LABEL else text[: LONGEST_LABEL - 1] + "…"


def line_style(series: int) -> dict[str, Any]:
    return {"color": _nth(COLOURS, series), "linestyle": _nth(DASHES, series)}


def marked_style(series: int) -> dict[str, Any]:
    return line_style(series) | {"marker": _nth(MARKERS, series)}


def bar_style(series: int) -> dict[str, Any]:
    return {"color": _nth(COLOURS, series), "hatch": _nth(HATCHES, series), "edgecolor": "white"}


def legend(axes: Axes, entries: Sequence[tuple[Any, str]]) -> None:
    """Put a legend under the axes. Naming each entry keeps names that begin with an underscore."""
    handles: list[Artist] = [handle for handle, _ in entries]
    names = [label(name) for _, name in entries]
    columns = min(len(names), max(1, 90 // (max(map(len, names), default=0) + 8)))
    if handles:
        axes.figure.legend(handles, names, loc="outside lower center", ncols=columns)


def mark_level(axes: Axes, level: float, name: str, *, upright: bool = False) -> tuple[Any, str]:
    """Draw a limit right across the axes, and return its entry for the legend."""
    across = axes.axvline if upright else axes.axhline
    return across(level, color=INK, linewidth=1, linestyle=(0, (5, 3))), name


def grouped_bars(
    axes: Axes, groups: Sequence[str], series: Sequence[tuple[str, Sequence[float | None]]]
) -> list[tuple[Any, str]]:
    """Draw a level bar with its value for each series in each group; return legend entries."""
    thickness = 0.8 / len(series)
    entries = []
    for number, (name, values) in enumerate(series):
        places = [row - 0.4 + (number + 0.5) * thickness for row in range(len(groups))]
        bars = axes.barh(places, [value or 0 for value in values], thickness, **bar_style(number))
        texts = ["" if value is None else f"{value:.2f}" for value in values]
        axes.bar_label(bars, texts, padding=3, fontsize=8)
        entries.append((bars, name))
    axes.set_yticks(range(len(groups)), [label(group) for group in groups])
    axes.invert_yaxis()
    axes.grid(False, axis="y")
    axes.margins(x=0.1)
    return entries


def _nth(choices: Sequence[str], number: int) -> str:
    return choices[number % len(choices)]
