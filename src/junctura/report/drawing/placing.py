"""Finding room for symbols and labels, so that none lies on another or on the track."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import chain, product
from typing import NamedTuple

import numpy as np
import shapely
from msgspec import Struct, structs
from numpy.typing import NDArray

from junctura.layout.geometry import XY
from junctura.report.drawing.shapes import Anchor, Box, Mark, Shape, Stroke, Text, box_of

TRACK_CLEARANCE_PX = 2.5
_CELL_PX = 48


class Spot(NamedTuple):
    """A place for a mark: its point on the plan, and an offset that keeps its size."""

    at: XY
    offset: XY = (0.0, 0.0)
    anchor: Anchor = "middle"
    on_track: bool = False
    """Whether the mark may cover track here."""


class Candidate(Struct, frozen=True):
    """A mark that takes the first of its spots that is free."""

    shapes: Sequence[Shape]
    spots: Sequence[Spot]
    least_zoom: float = 1
    needs: int | None = None
    """The index of a mark that must be placed first, such as the signal that a label names."""
    forced: bool = False
    """At the last magnification it takes its first spot, free or not."""
    optional: bool = False
    """Nothing important is lost if it finds no room."""
    area: int | None = None
    goes_first: bool = False
    signal: str | None = None


def place(
    candidates: Sequence[Candidate], track: shapely.STRtree, zooms: Sequence[float]
) -> dict[int, Mark]:
    """Return the marks that fit, by candidate index, each at the first zoom that has room."""
    sizes = [box_of(candidate.shapes) for candidate in candidates]
    marks: dict[int, Mark] = {}
    boxes: dict[int, Box] = {}
    for zoom in zooms:
        taken = _BoxIndex()
        for n, mark in marks.items():
            taken.add(boxes[n].moved(mark.at[0] * zoom, mark.at[1] * zoom))
        waiting = [
            n
            for n, candidate in enumerate(candidates)
            if n not in marks and _is_due(candidate, zoom, zooms)
        ]
        waiting.sort(key=lambda n: not candidates[n].goes_first)
        options = [
            (n, spot, _box_at(sizes[n], spot)) for n in waiting for spot in candidates[n].spots
        ]
        clear = _clear_of_track(track, options, zoom)
        for (n, spot, box), is_clear in zip(options, clear, strict=True):
            candidate = candidates[n]
            is_orphan = candidate.needs is not None and candidate.needs not in marks
            if n in marks or is_orphan or not is_clear:
                continue
            here = box.moved(spot.at[0] * zoom, spot.at[1] * zoom)
            if (candidate.forced and zoom == zooms[-1]) or taken.is_free(here):
                taken.add(here)
                shapes = [_shifted(shape, spot) for shape in candidate.shapes]
                marks[n] = Mark(spot.at, shapes, zoom, candidate.area, candidate.signal)
                boxes[n] = box
    return marks


def groups_of(points: Sequence[XY], reach_px: XY) -> Iterator[list[XY]]:
    """Yield the groups of points that touch if each reaches this far along and across the sheet."""
    distinct = np.array(sorted(set(points)))
    cloud = shapely.points(distinct / reach_px)
    for group in shapely.get_parts(shapely.union_all(shapely.buffer(cloud, 1, cap_style="square"))):
        yield [(x, y) for x, y in distinct[shapely.intersects(group, cloud)].tolist()]


def _is_due(candidate: Candidate, zoom: float, zooms: Sequence[float]) -> bool:
    return candidate.least_zoom <= zoom or (candidate.forced and zoom == zooms[-1])


def _box_at(size: Box, spot: Spot) -> Box:
    shift = {"start": 0.5, "middle": 0, "end": -0.5}[spot.anchor] * size.width
    return size.moved(spot.offset[0] + shift, spot.offset[1])


def _clear_of_track(
    track: shapely.STRtree, options: Sequence[tuple[int, Spot, Box]], zoom: float
) -> list[bool]:
    clear = np.ones(len(options), dtype=bool)
    tested = np.array([n for n, (_, spot, _) in enumerate(options) if not spot.on_track], dtype=int)
    if len(tested):
        rows = (spot.at * 2 + box for _, spot, box in options if not spot.on_track)
        points, sizes = np.hsplit(np.fromiter(chain.from_iterable(rows), float).reshape(-1, 8), 2)
        corners = points + (sizes + TRACK_CLEARANCE_PX * np.array([-1, -1, 1, 1])) / zoom
        clear[tested[_crossed(corners, track)]] = False
    return list(clear.tolist())


def _crossed(boxes: NDArray[np.float64], segments: shapely.STRtree) -> NDArray[np.intp]:
    """Return the boxes that a segment meets; several times faster than asking the tree to."""
    box, segment = segments.query(shapely.box(*boxes.T))
    start, end = (shapely.get_coordinates(segments.geometries)[n::2][segment] for n in (0, 1))
    middle, half = (boxes[box, :2] + boxes[box, 2:]) / 2, (boxes[box, 2:] - boxes[box, :2]) / 2
    # Their bounds overlap, so only the segment's own line can still separate the two.
    normal = (end - start)[:, ::-1] * (1, -1)
    off_line = np.abs((normal * (middle - start)).sum(axis=1))
    return np.asarray(box[off_line <= (np.abs(normal) * half).sum(axis=1)])


def _shifted(shape: Shape, spot: Spot) -> Shape:
    dx, dy = spot.offset
    if isinstance(shape, Stroke):
        lines = [tuple((x + dx, y + dy) for x, y in line) for line in shape.lines]
        return structs.replace(shape, lines=lines)
    moved = structs.replace(shape, at=(shape.at[0] + dx, shape.at[1] + dy))
    return structs.replace(moved, anchor=spot.anchor) if isinstance(moved, Text) else moved


class _BoxIndex:
    """An index of the boxes placed so far. Unlike shapely's tree, it can grow."""

    def __init__(self) -> None:
        self._cells: defaultdict[tuple[int, int], list[Box]] = defaultdict(list)

    def add(self, box: Box) -> None:
        for cell in _cells_of(box):
            self._cells[cell].append(box)

    def is_free(self, box: Box) -> bool:
        near = (other for cell in _cells_of(box) for other in self._cells.get(cell, ()))
        return not any(map(box.meets, near))


def _cells_of(box: Box) -> Iterator[tuple[int, int]]:
    left, top, right, bottom = (math.floor(edge / _CELL_PX) for edge in box)
    return product(range(left, right + 1), range(top, bottom + 1))
