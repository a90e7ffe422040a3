"""The part of a map within `--bbox`. Track is cut at the edge, where it gets a boundary."""

import re
from collections.abc import Hashable, Iterator, Sequence
from itertools import pairwise

from msgspec import Struct, structs

from junctura.common.errors import input_error
from junctura.formats.lines.sketch import Sketch, SketchLine
from junctura.layout.geometry import XY


class BoundingBox(Struct, frozen=True):
    """A rectangle, in the coordinates of the sketch that it is laid on."""

    west: float
    south: float
    east: float
    north: float

    def __str__(self) -> str:
        return ",".join(f"{side:.8g}" for side in structs.astuple(self))

    def holds(self, point: XY) -> bool:
        return self.west <= point[0] <= self.east and self.south <= point[1] <= self.north

    def shares(self, start: XY, end: XY) -> tuple[float, float] | None:
        """Return how far along a segment it enters and leaves, from 0 to 1, if it does."""
        enters, leaves = 0.0, 1.0
        for axis, low, high in ((0, self.west, self.east), (1, self.south, self.north)):
            if step := end[axis] - start[axis]:
                near, far = sorted(((low - start[axis]) / step, (high - start[axis]) / step))
                enters, leaves = max(enters, near), min(leaves, far)
            elif not low <= start[axis] <= high:
                return None
        return (enters, leaves) if enters < leaves else None


def read_window(bbox: Sequence[float] | str | None) -> BoundingBox | None:
    """Read `--bbox`. Beside semicolons or spaces, a comma is a decimal comma.

    >>> print(read_window("6,9; 50,9; 7; 51"))
    6.9,50.9,7,51
    """
    if bbox is None:
        return None
    text = bbox if isinstance(bbox, str) else ",".join(map(str, bbox))
    parts = re.split(
        "[,;]" if text.count(",") == 3 and ";" not in text else r",?[;\s]+", text.strip()
    )
    try:
        window = BoundingBox(*(float(part.replace(",", ".")) for part in parts))
    except (TypeError, ValueError):
        problem = "is not four numbers"
    else:
        if window.west < window.east and window.south < window.north:
            return window
        problem = "must have its west before its east, and its south before its north"
    fix = "give west,south,east,north, such as 6.94,50.93,6.98,50.95"
    raise input_error("bad-option", f"--bbox '{text}' {problem}", fix, element="--bbox")


def cropped(sketch: Sketch, window: BoundingBox | None, file: str) -> Sketch:
    if window is None:
        return sketch
    strokes = [part for stroke in sketch.strokes for part in _parts_within(stroke, window)]
    if not strokes:
        xs, ys = zip(*(point for stroke in sketch.strokes for point in stroke.points), strict=True)
        whole = BoundingBox(min(xs), min(ys), max(xs), max(ys))
        fix = f"as west,south,east,north, it lies within {whole}"
        raise input_error("no-tracks", f"no track lies within --bbox {window}", fix, file=file)
    marks = [mark for mark in sketch.marks if window.holds(mark.at)]
    return structs.replace(sketch, strokes=strokes, marks=marks)


def _parts_within(stroke: SketchLine, window: BoundingBox) -> Iterator[SketchLine]:
    """Places along a stroke are counted in points: 2.5 is halfway from the third to the fourth."""
    parts: list[list[float]] = []
    for index, segment in enumerate(pairwise(stroke.points)):
        if shares := window.shares(*segment):
            if not parts or parts[-1][-1] != index + shares[0]:
                parts.append([index + shares[0]])
            parts[-1].append(index + shares[1])
    if not parts:
        return
    xs, ys = zip(*stroke.points, strict=True)
    for places in parts:
        points = [(_between(xs, place), _between(ys, place)) for place in places]
        keys: list[Hashable] = [
            point if place % 1 else stroke.keys[int(place)]
            for place, point in zip(places, points, strict=True)
            if stroke.keys
        ]
        heights_m = [_between(stroke.heights_m, place) for place in places if stroke.heights_m]
        yield structs.replace(stroke, points=points, keys=keys, heights_m=heights_m)


def _between(values: Sequence[float], place: float) -> float:
    index, share = int(place), place % 1
    return values[index] + share * (values[index + 1] - values[index]) if share else values[index]
