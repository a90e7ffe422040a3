"""Which tracks form a double line, and on which side of it each lies, from the drawing."""

from collections.abc import Sequence

import numpy as np
import shapely
from numpy.typing import NDArray

from junctura.layout.directed import DirectedSegment
from junctura.layout.geometry import XY, linestrings
from junctura.layout.model import Layout

MAX_SPACING_M = 40.0
"""Tracks farther apart are separate lines. Twin tunnels lie about 30 m apart."""
MIN_COSINE = 0.97
"""Two tracks are parallel up to about 14 degrees."""
SAMPLES = (0.1, 0.3, 0.5, 0.7, 0.9)
"""Where along a segment its neighbours are counted, as shares of its length."""

_TANGENT = 0.005


def right_hand_tracks(layout: Layout, segments: Sequence[DirectedSegment]) -> set[int]:
    """Return the directions in which these segments are the right-hand track of a double line.

    Of four or six tracks only the outer two are found, as the inner ones may be paired either way.
    """
    drawn = {each.index: line for each in segments if (line := _centre_line(layout, each))}
    if not drawn:
        return set()
    lines = np.array(linestrings([tuple(line) for line in drawn.values()]))
    # A diagram has no scale, so any track across it is a neighbour.
    schematic = layout.description.schematic
    reach = float(np.ptp(shapely.total_bounds(lines))) if schematic else MAX_SPACING_M
    left, right = _neighbours(lines, reach)
    even = (left + right) % 2 == 1
    votes = (even & (right == 0)).astype(int) - (even & (left == 0))
    totals = votes.reshape(-1, len(SAMPLES)).sum(axis=1)
    return {
        index ^ int(total < 0)
        for index, total in zip(drawn, totals, strict=True)
        if abs(total) > len(SAMPLES) / 2
    }


def _centre_line(layout: Layout, segment: DirectedSegment) -> list[XY]:
    lines = [(layout.tracks[span.track].line, span.forward) for span in segment.spans]
    if not all(line for line, _ in lines):
        return []
    return [point for line, forward in lines for point in (line or ())[:: 1 if forward else -1]]


def _neighbours(lines: NDArray[np.object_], reach: float) -> list[NDArray[np.intp]]:
    """Return how many parallel lines lie to the left of each sample, and to its right."""
    owner = np.repeat(np.arange(len(lines)), len(SAMPLES))
    at, heading = _place_and_heading(lines[owner], np.tile(SAMPLES, len(lines)))
    to_left, tree, counts = heading[:, ::-1] * (-reach, reach), shapely.STRtree(lines), []
    for tip in (at + to_left, at - to_left):
        rays = np.asarray(shapely.linestrings(np.stack([at, tip], axis=1)))
        ray, line = tree.query(rays, predicate="intersects")
        ray, line = ray[owner[ray] != line], line[owner[ray] != line]
        with np.errstate(invalid="ignore"):  # Older GEOS warns of a point that a line repeats.
            points = shapely.points(at[ray])
            nearest = shapely.line_locate_point(lines[line], points, normalized=True)
        _, theirs = _place_and_heading(lines[line], np.asarray(nearest))
        parallel = np.abs((theirs * heading[ray]).sum(axis=1)) >= MIN_COSINE
        counts.append(np.bincount(ray[parallel], minlength=len(at)))
    return counts


def _place_and_heading(
    lines: NDArray[np.object_], shares: NDArray[np.float64]
) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    behind, ahead = (
        shapely.get_coordinates(
            shapely.line_interpolate_point(lines, np.clip(shares + step, 0, 1), normalized=True)
        )
        for step in (-_TANGENT, _TANGENT)
    )
    length = np.hypot(*(ahead - behind).T)[:, None]
    return (behind + ahead) / 2, (ahead - behind) / np.where(length > 0, length, 1)
