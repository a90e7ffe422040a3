"""Plane geometry of centre lines, which are tuples of points until shapely is needed."""

import math
from collections.abc import Sequence
from itertools import accumulate, pairwise
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from shapely import LineString

XY = tuple[float, float]
Line = tuple[XY, ...]


def drawn_length(line: Sequence[XY]) -> float:
    return sum(map(math.dist, line, line[1:]))


def point_along(line: Sequence[XY], distance: float) -> XY:
    """Return the point at a distance from the start of a line, or its end if it is shorter."""
    for start, end in pairwise(line):
        step = math.dist(start, end)
        if distance <= step and step > 0:
            share = distance / step
            return start[0] + share * (end[0] - start[0]), start[1] + share * (end[1] - start[1])
        distance -= step
    return line[-1]


def part_of(line: Sequence[XY], start: float, end: float) -> Line:
    """Return the line between two distances from its start."""
    distances = accumulate(map(math.dist, line, line[1:]))
    inner = (point for point, at in zip(line[1:], distances, strict=True) if start < at < end)
    return (point_along(line, start), *inner, point_along(line, end))


def bearing(start: XY, end: XY) -> float:
    """Return the direction from one point to another, in radians anticlockwise from the x axis."""
    return math.atan2(end[1] - start[1], end[0] - start[0])


def angle_between(first: float, second: float) -> float:
    """Return the turn from one bearing to another, between -pi and pi; left is positive."""
    return math.remainder(second - first, math.tau)


def linestrings(lines: Sequence[Sequence[XY]]) -> list["LineString"]:
    """Return many lines as shapely objects, made in one call."""
    if not lines:
        return []
    import numpy as np
    import shapely

    indices = np.repeat(np.arange(len(lines)), [len(line) for line in lines])
    points = np.array([point for line in lines for point in line], dtype=float)
    return list(np.asarray(shapely.linestrings(points, indices=indices)))


def turn_between(entry: float, exit: float) -> float:
    """Return how far a train turns through a node, given the bearings on which two tracks leave."""
    return angle_between(entry + math.pi, exit)
