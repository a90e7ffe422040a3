"""A long schematic cut into rows, so that it can be read at the width of a screen or a sheet."""

import math
from collections.abc import Iterator, Sequence
from itertools import accumulate, count, pairwise
from typing import NamedTuple

import numpy as np
import shapely
from msgspec import structs
from shapely.geometry.base import BaseGeometry

from junctura.report.drawing.scene import Picture, clipped
from junctura.report.drawing.shapes import (
    MUTED,
    Anchor,
    Box,
    Mark,
    Stroke,
    Text,
    box_around,
    box_of,
    extent,
)

WIDEST_PX = 2600.0
"""A schematic up to this width stays in one piece."""
ROW_PX = 1800.0
LEEWAY = 0.3
"""A cut may move by this share of a row, to where it meets the fewest tracks and labels."""
MAX_ROWS = 12
"""A longer schematic stays in one piece, as it can only be read by zooming in."""
_MARK_COST = 3
"""Cutting a symbol, a label or a slanting track is as bad as cutting this many tracks."""
_PLACES_TRIED = 121
_PART_GAP_PX = 40.0
_NUMBER_GAP_PX = 8.0


class SheetRow(NamedTuple):
    strokes: Sequence[Stroke]
    marks: Sequence[Mark]


def rows_of(picture: Picture) -> list[SheetRow]:
    """Return the rows, part by part. A track that is cut has the same number on both sides."""
    whole = SheetRow(picture.strokes, picture.marks)
    box = extent(*whole).grown(1)
    if not WIDEST_PX < box.width <= MAX_ROWS * ROW_PX:
        return [whole]
    numbers = count(1)
    return [row for part in _parts(whole, box) for row in _cut(part, numbers)]


def _parts(whole: SheetRow, box: Box) -> Iterator[SheetRow]:
    """Yield the unconnected parts, which lie one under the other."""
    lines = sorted(
        (box_around(line) for s in whole.strokes for line in s.lines), key=lambda b: b.top
    )
    lowest = accumulate((line.bottom for line in lines), max)
    gaps = [
        (a + b.top) / 2 for a, b in zip(lowest, lines[1:], strict=False) if b.top - a > _PART_GAP_PX
    ]
    for top, bottom in pairwise([box.top, *gaps, box.bottom]):
        yield _inside(whole, box._replace(top=top, bottom=bottom))


def _cut(part: SheetRow, numbers: Iterator[int]) -> Iterator[SheetRow]:
    box = extent(*part).grown(1)
    pieces = math.ceil(box.width / ROW_PX)
    track = shapely.MultiLineString([line for stroke in part.strokes for line in stroke.lines])
    leeway = np.array(sorted(np.linspace(-LEEWAY, LEEWAY, _PLACES_TRIED), key=abs))
    cuts = [
        _best_cut(part.marks, track, box.left + (n + leeway) * box.width / pieces)
        for n in range(1, pieces)
    ]
    starts: list[tuple[float, int]] = []
    for left, right in pairwise([box.left, *cuts, box.right]):
        strokes, marks = _inside(part, box._replace(left=left, right=right))
        ends = list(zip(_tracks_at(track, right), numbers, strict=False))
        marks = [*marks, *(_number(n, left - _NUMBER_GAP_PX, y, "end") for y, n in starts)]
        marks += [_number(n, right + _NUMBER_GAP_PX, y, "start") for y, n in ends]
        starts = ends
        yield SheetRow(strokes, marks)


def _inside(row: SheetRow, window: Box) -> SheetRow:
    strokes = [structs.replace(each, lines=clipped(each.lines, window)) for each in row.strokes]
    marks = [mark for mark in row.marks if window.holds(mark.at)]
    return SheetRow([stroke for stroke in strokes if stroke.lines], marks)


def _best_cut(marks: Sequence[Mark], track: BaseGeometry, places: np.ndarray) -> float:
    boxes = [box_of(mark.shapes).moved(*mark.at) for mark in marks]
    left, _, right, _ = np.reshape(boxes, (-1, 4)).T

    def cost(x: float) -> int:
        tracks = _tracks_at(track, x)
        slanting = set(tracks).difference(_tracks_at(track, x + 1))
        return len(tracks) + _MARK_COST * (len(slanting) + int(((left < x) & (x < right)).sum()))

    return float(min(places, key=cost))


def _tracks_at(track: BaseGeometry, x: float) -> list[float]:
    _, top, _, bottom = track.bounds
    met = track & shapely.LineString([(x, top - 1), (x, bottom + 1)])
    return sorted({round(y, 1) for y in shapely.get_coordinates(met)[:, 1].tolist()})


def _number(number: int, x: float, y: float, anchor: Anchor) -> Mark:
    return Mark((x, y), [Text((0, 0), f"({number})", anchor, colour=MUTED)])
