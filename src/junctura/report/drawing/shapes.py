"""The shapes that every drawing is made of, independent of the file format."""

import math
import unicodedata
from collections.abc import Iterable, Sequence
from typing import Literal, NamedTuple

from msgspec import Struct

from junctura.layout.geometry import XY, Line

INK, MUTED, PAPER = "#1c2530", "#5b6775", "#ffffff"
FONTS = ("Helvetica", "Arial", "Liberation Sans", "DejaVu Sans")
TEXT_PX, SMALL_TEXT_PX = 11.0, 10.0
BASELINE_EMS = 0.35
"""How far the baseline lies under the middle of a line of text."""
DISC_RIM_PX = 1.4

Anchor = Literal["start", "middle", "end"]


class Stroke(Struct, frozen=True):
    """One or more lines. With a `fill`, each is a closed outline."""

    lines: Sequence[Line]
    colour: str = INK
    width: float = 1.4
    fill: str | None = None
    dashes: tuple[float, ...] = ()
    area: int | None = None
    """The area whose track this is, by which the page colours it."""


class Disc(Struct, frozen=True):
    at: XY
    radius: float
    fill: str = PAPER
    colour: str = INK


class Text(Struct, frozen=True):
    """One line of text, with `at` halfway up its height."""

    at: XY
    text: str
    anchor: Anchor = "middle"
    size: float = TEXT_PX
    colour: str = INK
    style: Literal["normal", "bold", "italic"] = "normal"


Shape = Stroke | Disc | Text


class Mark(Struct, frozen=True):
    """A symbol or a label: shapes about a point, which keep their size as the page zooms in."""

    at: XY
    shapes: Sequence[Shape]
    zoom: float = 1
    """The least magnification at which there is room for it."""
    area: int | None = None
    """The area whose utilisation it states."""
    signal: str | None = None
    """The signal that it is the symbol of."""


class Box(NamedTuple):
    left: float
    top: float
    right: float
    bottom: float

    @property
    def width(self) -> float:
        return self.right - self.left

    @property
    def height(self) -> float:
        return self.bottom - self.top

    def moved(self, x: float, y: float) -> "Box":
        return Box(self.left + x, self.top + y, self.right + x, self.bottom + y)

    def grown(self, by: float) -> "Box":
        return Box(self.left - by, self.top - by, self.right + by, self.bottom + by)

    def holds(self, point: XY) -> bool:
        return self.left <= point[0] <= self.right and self.top <= point[1] <= self.bottom

    def meets(self, other: "Box") -> bool:
        across = self.left < other.right and other.left < self.right
        return across and self.top < other.bottom and other.top < self.bottom


class Scene(Struct, frozen=True):
    """A drawing: its track, and the marks over it."""

    title: str
    box: Box
    strokes: Sequence[Stroke]
    marks: Sequence[Mark]


def box_around(points: Iterable[XY]) -> Box:
    xs, ys = zip(*points, strict=True)
    return Box(min(xs), min(ys), max(xs), max(ys))


def box_of(shapes: Iterable[Shape]) -> Box:
    return box_around(point for shape in shapes for point in _corners(shape))


def extent(strokes: Iterable[Stroke], marks: Iterable[Mark]) -> Box:
    boxes = [box_of([stroke]) for stroke in strokes]
    boxes += [box_of(mark.shapes).moved(*mark.at) for mark in marks]
    return box_around(corner for box in boxes for corner in (box[:2], box[2:]))


def text_width(text: str, size: float = TEXT_PX) -> float:
    """Return a width that the text will not exceed in any usual sans-serif font."""
    return size * sum(map(_ems, text))


def turned(points: Iterable[XY], angle: float) -> Line:
    cos, sin = math.cos(angle), math.sin(angle)
    return tuple([(x * cos - y * sin, x * sin + y * cos) for x, y in points])


def _ems(letter: str) -> float:
    if letter in "iljtfrI.,:;!|'()[] -":
        return 0.38
    if letter in "mwMW@%…" or unicodedata.east_asian_width(letter) in "WF":
        return 1.0
    return 0.74 if letter.isupper() else 0.61


def _corners(shape: Shape) -> Iterable[XY]:
    if isinstance(shape, Stroke):
        return (point for line in shape.lines for point in line)
    x, y = shape.at
    if isinstance(shape, Disc):
        return (x - shape.radius, y - shape.radius), (x + shape.radius, y + shape.radius)
    width = text_width(shape.text, shape.size)
    left = x - width * {"start": 0, "middle": 0.5, "end": 1}[shape.anchor]
    return (left, y - shape.size / 2), (left + width, y + shape.size / 2)
