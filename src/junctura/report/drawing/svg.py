"""A scene as SVG. Styles are attributes, so that it looks the same in any program."""

import re
from collections.abc import Iterable
from html import escape
from itertools import starmap

from junctura.layout.geometry import Line
from junctura.report.drawing.shapes import (
    BASELINE_EMS,
    DISC_RIM_PX,
    FONTS,
    PAPER,
    Disc,
    Mark,
    Scene,
    Shape,
    Stroke,
    Text,
)
from junctura.report.text import printable

_NOT_IN_XML = re.compile("[\ufffe\uffff]")
_IDLE_ZEROS = re.compile(r"\.?0+(?![\d.])")
_STYLES = {"normal": "", "bold": ' font-weight="bold"', "italic": ' font-style="italic"'}


def svg_of(scene: Scene) -> str:
    box = scene.box
    left, top, width, height = (_number(n) for n in (box.left, box.top, box.width, box.height))
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="{left} {top} {width} {height}" '
        f'width="{width}" height="{height}" style="max-width:100%;height:auto" role="img">\n'
        f"<title>{_text(scene.title)}</title>\n"
        f'<rect x="{left}" y="{top}" width="{width}" height="{height}" fill="{PAPER}"/>\n'
        f"{track_group(scene.strokes)}\n{mark_group(scene.marks)}\n</svg>\n"
    )


def track_group(strokes: Iterable[Stroke], digits: int = 1) -> str:
    paths = "\n".join(_stroke(stroke, digits) for stroke in strokes)
    return f'<g class="track" fill="none" stroke-linejoin="round">\n{paths}\n</g>'


def mark_group(marks: Iterable[Mark], digits: int = 1) -> str:
    groups = "\n".join(_mark(mark, digits) for mark in marks)
    fonts = f"{', '.join(FONTS)}, sans-serif"
    look = f'fill="none" stroke-linejoin="round" font-family="{fonts}"'
    return f'<g class="marks" {look}>\n{groups}\n</g>'


def _mark(mark: Mark, digits: int) -> str:
    x, y = (_number(each, digits) for each in mark.at)
    zoom = f' data-zoom="{mark.zoom:g}"' if mark.zoom > 1 else ""
    area = "" if mark.area is None else f' data-area="{mark.area}"'
    signal = "" if mark.signal is None else f' data-signal="{_text(mark.signal)}"'
    shapes = "".join(map(_shape, mark.shapes))
    return f'<g transform="translate({x} {y})"{zoom}{area}{signal}>{shapes}</g>'


def _shape(shape: Shape) -> str:
    if isinstance(shape, Stroke):
        return _stroke(shape, 1)
    return _disc(shape) if isinstance(shape, Disc) else _label(shape)


def _stroke(stroke: Stroke, digits: int) -> str:
    path = "".join(_path(line, digits) + ("Z" if stroke.fill else "") for line in stroke.lines)
    attributes = {
        "stroke": stroke.colour,
        "stroke-width": _number(stroke.width),
        "stroke-dasharray": " ".join(map(_number, stroke.dashes)) or None,
        "fill": stroke.fill,
        "data-area": stroke.area,
    }
    stated = "".join(f' {key}="{value}"' for key, value in attributes.items() if value is not None)
    return f'<path d="{path}"{stated}/>'


def _path(line: Line, digits: int) -> str:
    form = f"{{:z.{digits}f}},{{:z.{digits}f}}".format
    return "M" + _IDLE_ZEROS.sub("", " ".join(starmap(form, line)))


def _disc(disc: Disc) -> str:
    x, y = map(_number, disc.at)
    paint = f'fill="{disc.fill}" stroke="{disc.colour}" stroke-width="{DISC_RIM_PX}"'
    return f'<circle cx="{x}" cy="{y}" r="{_number(disc.radius)}" {paint}/>'


def _label(text: Text) -> str:
    x, y = _number(text.at[0]), _number(text.at[1] + BASELINE_EMS * text.size)
    look = f'font-size="{text.size:g}" fill="{text.colour}"{_STYLES[text.style]}'
    return f'<text x="{x}" y="{y}" text-anchor="{text.anchor}" {look}>{_text(text.text)}</text>'


def _text(text: str) -> str:
    return escape(_NOT_IN_XML.sub("\ufffd", printable(text)))


def _number(value: float, digits: int = 1) -> str:
    return f"{value:z.{digits}f}".rstrip("0").rstrip(".")
