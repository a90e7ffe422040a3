"""The symbols of a signalling plan, each about its point on the track.

They are given for a train that runs towards +x, whose right-hand side is +y, and then turned.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

from junctura.layout.geometry import XY, Line, angle_between
from junctura.report.drawing.fixtures import SIGNAL_KINDS, Fixture
from junctura.report.drawing.shapes import (
    INK,
    MUTED,
    PAPER,
    SMALL_TEXT_PX,
    Disc,
    Shape,
    Stroke,
    Text,
    text_width,
    turned,
)

SIGNAL_SIDE_PX = 12.0
SIGNAL_LENGTH_PX = 20.0
NEXT_HEAD_PX = 22.0
"""Signals that share a mast are drawn in a row, this far apart."""
BLADE_PX = 15.0
"""The length of the filled wedge between the legs of a switch."""
PLATFORM_PX = (44.0, 11.0)
PLATFORM_SIDE_PX = 11.0
"""The middle of a platform lies this far from its track."""
STATION_TEXT_PX = 14.0
SAFETY, PLATFORM, STATION = "#7a4fb5", "#d3e3d6", "#1d6b3c"

_Y = SIGNAL_SIDE_PX
_MAST = Stroke([((0, _Y - 4), (0, _Y + 4)), ((0, _Y), (11, _Y))])

SYMBOLS: dict[str, Sequence[Shape]] = {
    "main": [_MAST, Disc((15.5, _Y), 4.3, INK)],
    "block": [_MAST, Disc((15.5, _Y), 4.3)],
    "shunt": [_MAST, Stroke([((10, _Y - 4), (18, _Y), (10, _Y + 4))], fill=PAPER)],
    "detector": [Stroke([((0, -5), (0, 5)), ((-2, -5), (2, -5)), ((-2, 5), (2, 5))], width=1.1)],
    "safety": [Stroke([((-7, -4), (7, -4), (7, 4), (-7, 4))], SAFETY, 1.8, PAPER),
               Stroke([((-3, 4), (3, -4))], SAFETY, 1.8)],
    "substation": [Stroke([((0, 0), (0, -7))]), Disc((0, -11), 4), Disc((0, -16), 4)],
    "road": [Stroke([((-4, -10), (-4, 10)), ((4, -10), (4, 10))], MUTED)],
    "retarder": [Stroke([((-9, -5), (9, -5)), ((-9, 5), (9, 5))], width=2.6)],
    "derailer": [Stroke([((-6, 0), (6, 0), (0, -9))], fill=INK)],
    "platform": [Stroke([((-14, -4), (14, -4), (14, 4), (-14, 4))], STATION, 0.8, PLATFORM)],
    "buffer": [Stroke([((5, -7), (0, -7), (0, 7), (5, 7))], width=2.2)],
    "boundary": [Stroke([((5, 0), (7, 0)), ((12, 0), (14, 0))], MUTED, 2.4)],
    "one_way": [Stroke([((-3, -5), (3, 0), (-3, 5))], width=1.5)],
}  # fmt: skip

MEANINGS = {
    "main": "main signal",
    "block": "block signal",
    "shunt": "shunting signal",
    "detector": "detector",
    "safety": "safety section",
    "substation": "substation",
    "road": "level crossing",
    "retarder": "retarder",
    "derailer": "derailer",
    "platform": "platform",
    "buffer": "buffer stop",
    "one_way": "one way",
}


class Room(NamedTuple):
    """What a fixture and its label take up on level track. Side -1 is above it, and 1 below."""

    side: int
    west_px: float
    east_px: float


def symbol(kind: str, heading: float) -> list[Shape]:
    return [_turned(shape, heading) for shape in SYMBOLS[kind]]


def platform(label: str, heading: float) -> list[Shape]:
    """Return a platform about its own middle, with its number on it."""
    bar = Stroke([platform_outline(label, heading)], STATION, 0.8, PLATFORM)
    number = Text((0, 0), label, size=SMALL_TEXT_PX, colour=STATION, style="bold")
    return [bar, number] if label else [bar]


def platform_outline(label: str, heading: float) -> Line:
    x, y = _platform_length_px(label) / 2, PLATFORM_PX[1] / 2
    return turned([(-x, -y), (x, -y), (x, y), (-x, y)], heading)


def _platform_length_px(label: str) -> float:
    return max(PLATFORM_PX[0], text_width(label))


def blade(one: float, other: float) -> Stroke:
    """Return the wedge between two tracks that leave a switch with these headings."""
    middle = one + angle_between(one, other) / 2
    reach = BLADE_PX * max(math.cos(angle_between(one, middle)), 0) ** 2
    tips = [turned([(reach, 0)], heading)[0] for heading in (one, other)]
    return Stroke([((0, 0), *tips)], width=0.6, fill=INK)


def slip(one: float, other: float) -> Stroke:
    """Return the short line by which a slip lets trains turn from one track to the other."""
    tips = tuple(turned([(BLADE_PX, 0)], heading)[0] for heading in (one, other))
    return Stroke([tips], width=2)


def room_for(fixture: Fixture, eastbound: bool) -> Room:
    label_px = text_width(fixture.label)
    if fixture.kind == "detector":
        return Room(0, 0, 0)
    if fixture.kind == "platform":
        name_px = text_width(fixture.station, STATION_TEXT_PX)
        label_px = max(_platform_length_px(fixture.label), name_px)
    if fixture.kind not in SIGNAL_KINDS:
        half_px = max(label_px, SIGNAL_LENGTH_PX) / 2
        return Room(-1, half_px, half_px)
    behind_px, ahead_px = label_px + 4, SIGNAL_LENGTH_PX
    if fixture.rank:
        behind_px, ahead_px = 0, fixture.rank * NEXT_HEAD_PX + ahead_px + behind_px
    return Room(1, behind_px, ahead_px) if eastbound else Room(-1, ahead_px, behind_px)


def _turned(shape: Shape, heading: float) -> Shape:
    if isinstance(shape, Stroke):
        lines = [turned(line, heading) for line in shape.lines]
        return Stroke(lines, shape.colour, shape.width, shape.fill)
    assert isinstance(shape, Disc)
    at: XY = turned([shape.at], heading)[0]
    return Disc(at, shape.radius, shape.fill)
