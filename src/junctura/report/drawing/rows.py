"""A long schematic cut into rows, so that it can be read at the width of a screen or a sheet."""

import math
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import shapely
from msgspec import structs
from shapely.geometry.base import BaseGeometry

from junctura.report.drawing.scene import Picture, clipped
from junctura.report.drawing.shapes import MUTED, Anchor, Box, Mark, Stroke, Text, box_of, extent

WIDEST_PX = 2600.0
"""A schematic up to this width stays in one piece."""
ROW_PX = 1800.0
LEEWAY = 0.3
"""A cut may move by this share of a row, to where it meets the fewest tracks and labels."""
MAX_ROWS = 12
"""A longer schematic stays in one piece, as it can only be read by zooming in."""
_MARK_COST = 3
"""Cutting through a symbol or a label is as bad as cutting this many tracks."""
_PLACES_TRIED = 121


class Row(NamedTuple):
    strokes: Sequence[Stroke]
    marks: Sequence[Mark]


def rows_of(picture: Picture) -> list[Row]:
    """Return the rows from the west. Tracks that are cut have the same number on both sides."""
    box = extent(picture.strokes, picture.marks).grown(1)
    count = math.ceil(box.width / ROW_PX)
    if box.width <= WIDEST_PX or count > MAX_ROWS:
        return [Row(picture.strokes, picture.marks)]
    track = shapely.MultiLineString([line for stroke in picture.strokes for line in stroke.lines])
    leeway = np.linspace(-LEEWAY, LEEWAY, _PLACES_TRIED)
    leeway = leeway[np.argsort(abs(leeway))]
    cuts = [
        _best_cut(picture.marks, track, box.left + (n + leeway) * box.width / count)
        for n in range(1, count)
    ]
    rows, first, numbers = [], 1, list[Mark]()
    for left, right in pairwise([box.left, *cuts, box.right]):
        window = Box(left, box.top, right, box.bottom)
        strokes = [structs.replace(s, lines=clipped(s.lines, window)) for s in picture.strokes]
        marks = [*numbers, *(mark for mark in picture.marks if left <= mark.at[0] < right)]
        ends = list(enumerate(_tracks_at(track, right), first))
        marks += [_number(n, right + 8, y, "start") for n, y in ends]
        numbers, first = [_number(n, right - 8, y, "end") for n, y in ends], first + len(ends)
        rows.append(Row([stroke for stroke in strokes if stroke.lines], marks))
    return rows


def _best_cut(marks: Sequence[Mark], track: BaseGeometry, places: np.ndarray) -> float:
    left, _, right, _ = np.array([box_of(mark.shapes).moved(*mark.at) for mark in marks]).T

    def cost(x: float) -> int:
        return len(_tracks_at(track, x)) + _MARK_COST * int(((left < x) & (x < right)).sum())

    return float(min(places, key=cost))


def _tracks_at(track: BaseGeometry, x: float) -> list[float]:
    _, top, _, bottom = track.bounds
    met = track & shapely.LineString([(x, top - 1), (x, bottom + 1)])
    return sorted({round(y, 1) for y in shapely.get_coordinates(met)[:, 1].tolist()})


def _number(number: int, x: float, y: float, anchor: Anchor) -> Mark:
    return Mark((x, y), [Text((0, 0), f"({number})", anchor, colour=MUTED)])
