"""Between longitude and latitude and the planar metres of a layout."""

from collections.abc import Callable, Sequence
from itertools import islice
from statistics import median_low

import numpy as np
import pyproj
from msgspec import structs
from pyproj.exceptions import ProjError

from junctura.common.errors import input_error, listing
from junctura.formats.draft import Draft
from junctura.formats.lines.sketch import Sketch, SketchMark, StationMark
from junctura.layout.geometry import XY

WGS84 = "OGC:CRS84"
ZONE_DEGREES = 6
ZONES = 60
FARTHEST_DEGREES = 45
"""A zone's projection is of no use further than this from it."""
TRUE_SCALE = 0.002
"""A projection whose scale is within this of 1 gives lengths that can be used as they are."""


class Projection:
    """A coordinate reference system, by any name that PROJ knows."""

    def __init__(self, crs: str, file: str = "") -> None:
        # Told to by its environment, PROJ would fetch datum grids.
        pyproj.network.set_network_enabled(False)  # type: ignore[attr-defined]
        try:
            self._crs = pyproj.CRS(crs)
            self._from_degrees = pyproj.Transformer.from_crs(WGS84, self._crs, always_xy=True)
        except (ProjError, UnicodeError):
            message = f"the coordinate reference system '{crs}' is unknown"
            fix = "name it by its code, such as EPSG:25832"
            raise input_error("unknown-crs", message, fix, element="crs", file=file) from None

    @property
    def is_planar(self) -> bool:
        return self._crs.is_projected

    @property
    def name(self) -> str:
        return self._crs.to_string()

    def from_degrees(self, points: Sequence[XY]) -> list[XY]:
        return list(zip(*self._columns(points, "FORWARD"), strict=True))

    def to_degrees(self, points: Sequence[XY]) -> list[XY]:
        return list(zip(*self._columns(points, "INVERSE"), strict=True))

    def _columns(self, points: Sequence[XY], direction: str) -> tuple[list[float], list[float]]:
        columns = [point[0] for point in points], [point[1] for point in points]
        xs, ys = self._from_degrees.transform(*columns, direction=direction)
        return xs, ys

    def distances_m(self, points: Sequence[XY], pairs: Sequence[tuple[int, int]]) -> list[float]:
        """Return the distance on the ellipsoid between each pair of points, given by index."""
        degrees = np.array(self._columns(points, "INVERSE"))
        first, last = (degrees[:, list(ends)].tolist() for ends in zip(*pairs, strict=True))
        return list(pyproj.Geod(ellps="WGS84").inv(*first, *last)[2])

    def is_true_at(self, point: XY) -> bool:
        """Whether one unit of the coordinates is one metre on the ground there."""
        x, y = point
        steps_m = self.distances_m([point, (x + 1, y), (x, y + 1)], [(0, 1), (0, 2)])
        return all(abs(step_m - 1) <= TRUE_SCALE for step_m in steps_m)


def is_on_earth(point: XY) -> bool:
    return abs(point[0]) <= 180 and abs(point[1]) <= 90


def projected(sketch: Sketch, draft: Draft) -> Sketch:
    """Return a sketch in degrees as one in metres, in the UTM zone of its middle."""
    starts = [stroke.points[0] for stroke in sketch.strokes if is_on_earth(stroke.points[0])]
    longitude, latitude = median_low(starts or [(0.0, 0.0)])
    zone = int((longitude + 180) // ZONE_DEGREES) % ZONES + 1
    crs = f"EPSG:{326 if latitude >= 0 else 327}{zone:02d}"

    def in_reach(point: XY) -> bool:
        return (
            is_on_earth(point) and abs((point[0] - longitude + 180) % 360 - 180) < FARTHEST_DEGREES
        )

    if far := {s.id: None for s in sketch.strokes if not all(map(in_reach, s.points))}:
        message = f"left out lines that lie too far from the others: {listing(list(far))}"
        draft.report("warning", "dropped", next(iter(far)), message, fix="check their coordinates")
    strokes = [stroke for stroke in sketch.strokes if stroke.id not in far]
    marks = [mark for mark in sketch.marks if in_reach(mark.at)]
    if not strokes:
        message = "no line lies where a map can show it"
        raise input_error(
            "no-tracks", message, "check the coordinates and their system", file=draft.file
        )
    moved = moved_by(Projection(crs).from_degrees, Sketch(strokes, marks))
    return structs.replace(moved, crs=crs, geodesic=True)


def moved_by(transform: Callable[[Sequence[XY]], list[XY]], sketch: Sketch) -> Sketch:
    """Return a sketch with all its points transformed in one call."""
    points = [point for stroke in sketch.strokes for point in stroke.points]
    points += [point for mark in sketch.marks for point in (mark.at, *_outline(mark))]
    moved = iter(transform(points))
    strokes = [
        structs.replace(s, points=list(islice(moved, len(s.points)))) for s in sketch.strokes
    ]
    marks = []
    for mark in sketch.marks:
        at, *outline = islice(moved, 1 + len(_outline(mark)))
        marks.append(structs.replace(mark, at=at, **{"outline": outline} if outline else {}))
    return Sketch(strokes, marks)


def _outline(mark: SketchMark) -> Sequence[XY]:
    return mark.outline if isinstance(mark, StationMark) else ()
