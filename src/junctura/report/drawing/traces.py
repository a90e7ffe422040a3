"""Where each segment lies on the paper. Units are pixels, with y downwards."""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate, pairwise

import shapely
from msgspec import Struct

from junctura.layout.geometry import XY, Line, bearing, linestrings
from junctura.layout.model import Layout
from junctura.report.drawing.extents import Extent, is_forward
from junctura.report.drawing.shapes import Box

TRACK_SPACING_M = 4.5
INSET_M = 0.01
"""Equipment at a node is moved this far into its segment, so that a schematic separates them."""


class Trace(Struct, frozen=True):
    """The line of one segment, with the distance along the real track at each of its points."""

    points: Line
    at_m: tuple[float, ...]
    gaps: tuple[tuple[float, float], ...] = ()
    """Where the line is broken, as it passes another track without meeting it."""

    def point_at(self, at_m: float) -> XY:
        n = self._step(at_m)
        (x0, y0), (x1, y1) = self.points[n : n + 2]
        step_m = self.at_m[n + 1] - self.at_m[n]
        share = min(max((at_m - self.at_m[n]) / step_m, 0), 1) if step_m else float(at_m > 0)
        return (x1, y1) if share == 1 else (x0 + share * (x1 - x0), y0 + share * (y1 - y0))

    def heading_at(self, at_m: float) -> float:
        n = self._step(at_m)
        return bearing(self.points[n], self.points[n + 1])

    def between(self, from_m: float, to_m: float) -> Line:
        """Return the line between two rising distances."""
        inner = self.points[bisect_right(self.at_m, from_m) : bisect_left(self.at_m, to_m)]
        return (self.point_at(from_m), *inner, self.point_at(to_m))

    def _step(self, at_m: float) -> int:
        return min(max(bisect_right(self.at_m, at_m) - 1, 0), len(self.points) - 2)


class Scale(Struct, frozen=True):
    """Pixels per metre along the sheet, the factor on that across it, and the plan's rotation."""

    along: float
    stretch: float
    turned_rad: float

    @property
    def track_spacing_px(self) -> float:
        """How far apart neighbouring tracks are drawn where they run along the sheet."""
        return TRACK_SPACING_M * self.along * self.stretch


@dataclass(frozen=True)
class TrackPlan:
    """A trace for each segment. Only a plan that is to scale has a `scale`."""

    traces: Sequence[Trace]
    scale: Scale | None = None
    automatic: bool = False
    note: str = ""

    @cached_property
    def segments(self) -> shapely.STRtree:
        """Every straight piece of track, for finding what is near."""
        return shapely.STRtree(
            linestrings([ends for t in self.traces for ends in pairwise(t.points)])
        )

    def meets(self, area: shapely.Polygon) -> bool:
        return bool(self.segments.query(area, "intersects").size)

    def segments_in(self, window: Box | None) -> Collection[int]:
        """Return the segments that reach into a window; without one, all of them."""
        if window is None:
            return range(len(self.traces))
        lines = linestrings([trace.points for trace in self.traces])
        return set(shapely.intersects(shapely.box(*window), lines).nonzero()[0].tolist())

    def line_of(self, extent: Extent) -> Line:
        line = self.traces[extent.undirected].between(*sorted(extent[1:]))
        return line if extent.from_m <= extent.to_m else line[::-1]

    def visible_lines(self, extent: Extent) -> list[Line]:
        trace = self.traces[extent.undirected]
        from_m, to_m = sorted(extent[1:])
        edges = [min(max(at_m, from_m), to_m) for gap in trace.gaps for at_m in gap]
        bounds = [from_m, *edges, to_m]
        parts = zip(bounds[::2], bounds[1::2], strict=True)
        return [trace.between(start, end) for start, end in parts if start < end]


def measured(points: Sequence[XY], from_m: float, to_m: float) -> list[float]:
    """Return a distance for each point of a line, spread evenly from one figure to the other."""
    drawn = [0.0, *accumulate(map(math.dist, points, points[1:]))]
    inner = (from_m + (to_m - from_m) * each / (drawn[-1] or 1) for each in drawn[:-1])
    return [*inner, to_m]


def place_on_segment(layout: Layout, track: str, offset_m: float) -> tuple[int, float, bool]:
    """Return a point's segment, its distance along that, and whether its track runs with it."""
    segment, span = next(each for each in layout.spans[track] if is_forward(each[0]))
    inset_m = min(INSET_M, segment.length_m / 4)
    at_m = min(max(span.place_of(offset_m), inset_m), segment.length_m - inset_m)
    return segment.undirected, at_m, span.forward
