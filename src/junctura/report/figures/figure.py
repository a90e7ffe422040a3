"""A figure with its name and caption, in one house style, as SVG, PNG or PDF."""

import io
import os
import re
import textwrap
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

import matplotlib.style
from matplotlib.figure import Figure
from matplotlib.layout_engine import ConstrainedLayoutEngine

from junctura.common.errors import InputError, input_error
from junctura.formats.files import replacing
from junctura.report.figures.marks import FAINT, INK, QUIET
from junctura.report.suffixes import PICTURES, format_of
from junctura.report.text import printable

WIDTH_IN, HEIGHT_IN = 7.2, 4.0
PNG_DPI = 160
MARGIN_IN, TITLE_LINE_IN, CAPTION_LINE_IN = 0.1, 0.24, 0.16
TITLE_CHARACTERS, CAPTION_CHARACTERS = 72, 108

_STYLE: dict[str, Any] = {
    "font.size": 9.5,
    "text.color": INK,
    "axes.edgecolor": QUIET,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.grid": True,
    "axes.axisbelow": True,
    "axes.titlesize": "medium",
    "axes.formatter.useoffset": False,
    "figure.constrained_layout.w_pad": MARGIN_IN,
    "figure.constrained_layout.h_pad": MARGIN_IN / 2,
    "grid.color": FAINT,
    "grid.linewidth": 0.6,
    "legend.frameon": False,
    "lines.linewidth": 1.8,
    "lines.markersize": 4.5,
    # Users' names may hold dollar signs, and must stay text.
    "text.parse_math": False,
    "svg.fonttype": "none",
    "pdf.fonttype": 42,
}
_UNDATED: dict[str, Any] = {"svg": {"Date": None}, "pdf": {"CreationDate": None}, "png": {}}
_SVG_TAG = re.compile(r"<[^>]+>")
_SVG_ID = re.compile(r'( id="|url\(#|href="#)')
_SVG_HEAD = re.compile(r"<metadata>.*?</metadata>|<style.*?</style>", re.DOTALL)


@dataclass(frozen=True)
class NamedFigure:
    """`paint` draws on an empty figure, and only when the picture is wanted."""

    name: str
    title: str
    caption: str
    paint: Callable[[Figure], None]
    height_in: float = HEIGHT_IN
    subject: str = ""
    """The layout's name, for the title of a picture that stands alone."""

    def svg(self) -> str:
        """Return an svg element for a page: with no title, and ids that no other figure has."""
        text = self.rendered("svg", titled=False).decode()
        text = _SVG_HEAD.sub("", text[text.index("<svg") :])
        return _SVG_TAG.sub(lambda tag: _SVG_ID.sub(rf"\g<1>{self.name}-", tag[0]), text)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the figure in the format that the file's name ends in."""
        picture = self.rendered(format_of(path, None, PICTURES))
        with replacing(path) as file:
            file.write(picture)

    def rendered(self, format: str, *, titled: bool = True) -> bytes:
        """Return the picture: the same bytes each time. Its title and caption stand above it."""
        picture = io.BytesIO()
        with self.drawn(titled=titled) as figure:
            figure.savefig(picture, format=format, dpi=PNG_DPI, metadata=_UNDATED[format])
        return picture.getvalue()

    @contextmanager
    def drawn(self, *, titled: bool = True) -> Iterator[Figure]:
        """Yield the matplotlib figure, with the house style in force and the user's set aside."""
        style = _STYLE | {"svg.hashsalt": self.name}
        with matplotlib.style.context(style, after_reset=True), warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Glyph .* missing")
            figure = Figure(figsize=(WIDTH_IN, self.height_in), layout="constrained")
            self.paint(figure)
            if titled:
                self._add_heading(figure)
            yield figure

    def _add_heading(self, figure: Figure) -> None:
        title = " – ".join(filter(None, (self.title, self.subject)))
        titles = textwrap.wrap(printable(title), TITLE_CHARACTERS)
        captions = textwrap.wrap(printable(self.caption), CAPTION_CHARACTERS)
        title_in = MARGIN_IN + TITLE_LINE_IN * len(titles)
        whole_in = self.height_in + title_in + CAPTION_LINE_IN * len(captions) + MARGIN_IN
        figure.set_size_inches(WIDTH_IN, whole_in)
        figure.set_layout_engine(ConstrainedLayoutEngine(rect=(0, 0, 1, self.height_in / whole_in)))
        left = MARGIN_IN / WIDTH_IN
        top, below = 1 - MARGIN_IN / whole_in, 1 - title_in / whole_in
        figure.text(left, top, "\n".join(titles), va="top", size="large", weight="bold")
        figure.text(left, below, "\n".join(captions), va="top", size=8.5, color=QUIET)


def nothing_to_draw(reason: str) -> InputError:
    return input_error("nothing-to-draw", f"there is nothing to draw: {reason}")
