"""Clearance points: how far from a switch or crossing a train must stand to foul no other leg."""

import math
from collections.abc import Mapping, Sequence

from msgspec import Struct

from junctura.layout.geometry import Line, drawn_length, linestrings, part_of, point_along
from junctura.layout.ports import JoinedTrack, Port
from junctura.layout.schema.layout_file import Description
from junctura.layout.schema.node_kinds import NODE_KINDS
from junctura.layout.segments import Segment

MAX_CLEARANCE_M = 200.0
"""The search for a clearance point ends here. Legs that are still too close get the default."""
SCALE_TOLERANCE = 0.25
"""A segment whose drawn length is further than this share from its stated one is not to scale."""
SCAN_STEP_M = 10.0
_BISECTIONS = 11
_DIGITS = 2


class Clearances(Struct, frozen=True):
    """The distance to the clearance point from each port of each switch and crossing."""

    distance_m: Mapping[Port, float]
    measured: frozenset[Port]
    """The ports whose distance is stated for the node or comes from the geometry."""


def find_clearances(
    description: Description, tracks: Mapping[str, JoinedTrack], segments: Sequence[Segment]
) -> Clearances:
    lines = {} if description.schematic else _lines_to_scale(tracks, segments)
    distance_m: dict[Port, float] = {}
    measured: dict[Port, float] = {}
    pairs: list[tuple[Port, Port]] = []
    neighbours = {
        name: [(port, kind.beside(port)) for port in kind.ports if kind.is_junction]
        for name, kind in NODE_KINDS.items()
    }
    for name, node in description.nodes.items():
        for port, beside in neighbours[node.kind]:
            here = (name, port)
            distance_m[here] = description.clearance_m
            if beside and node.clearance_m is not None:
                measured[here] = node.clearance_m
            elif here in lines:
                pairs += [(here, (name, other)) for other in beside if (name, other) in lines]
    legs = [(lines[leg], lines[other]) for leg, other in pairs]
    for (leg, _), at_m in zip(pairs, _partings(legs, description.clearance_width_m), strict=True):
        if at_m <= MAX_CLEARANCE_M:
            measured[leg] = max(round(at_m, _DIGITS), measured.get(leg, 0.0))
    return Clearances(distance_m | measured, frozenset(measured))


def _lines_to_scale(
    tracks: Mapping[str, JoinedTrack], segments: Sequence[Segment]
) -> dict[Port, Line]:
    """Return the centre line that leaves each port, where it is drawn to scale."""
    lines = {}
    for segment in segments:
        line = segment.line(tracks)
        if line and abs(drawn_length(line) / segment.length_m - 1) <= SCALE_TOLERANCE:
            if segment.ports[0][0] == segment.ports[1][0]:
                # A balloon loop forms both legs, so each port gets the half that starts at it.
                lines[segment.ports[0]], lines[segment.ports[1]] = (
                    _first_half(line),
                    _first_half(line[::-1]),
                )
            else:
                lines[segment.ports[0]], lines[segment.ports[1]] = line, line[::-1]
    return lines


def _first_half(line: Line) -> Line:
    return part_of(line, 0, drawn_length(line) / 2)


def _partings(legs: Sequence[tuple[Line, Line]], width_m: float) -> list[float]:
    """Return the distance along the first line of each pair at which it is `width_m` from the
    other.
    """
    found = [_straight_parting(leg, other, width_m) for leg, other in legs]
    curved = [pair for pair, at_m in zip(legs, found, strict=True) if at_m is None]
    searched = iter(_searched_partings(curved, width_m) if curved else ())
    return [next(searched) if at_m is None else at_m for at_m in found]


def _straight_parting(leg: Line, other: Line, width_m: float) -> float | None:
    """Solve the common case, in which the legs are far enough apart before either bends."""
    (x, y), (x1, y1), (x2, y2) = leg[0], leg[1], other[1]
    leg_m, other_m = math.hypot(x1 - x, y1 - y), math.hypot(x2 - x, y2 - y)
    cross = abs((x1 - x) * (y2 - y) - (y1 - y) * (x2 - x))
    if not cross:
        return None
    acute = (x1 - x) * (x2 - x) + (y1 - y) * (y2 - y) > 0
    at_m = width_m * leg_m * other_m / cross if acute else width_m
    straight = (at_m <= leg_m or len(leg) == 2) and (at_m <= other_m or len(other) == 2)
    return at_m if straight else None


def _searched_partings(legs: Sequence[tuple[Line, Line]], width_m: float) -> list[float]:
    """Step along all legs at once until each is clear, then refine the point by bisection."""
    import numpy as np
    import shapely

    own = np.array(linestrings([_extended(leg) for leg, _ in legs]))
    others = np.array(linestrings([_extended(other) for _, other in legs]))
    clear_m = np.full(len(legs), np.inf)
    for at_m in np.arange(SCAN_STEP_M, MAX_CLEARANCE_M + SCAN_STEP_M, SCAN_STEP_M):
        (open_,) = np.nonzero(np.isinf(clear_m))
        apart = shapely.distance(shapely.line_interpolate_point(own[open_], at_m), others[open_])
        clear_m[open_[apart >= width_m]] = at_m
    (found,) = np.nonzero(np.isfinite(clear_m))
    for halving in range(1, _BISECTIONS + 1):
        nearer = clear_m[found] - SCAN_STEP_M / 2**halving
        apart = shapely.distance(shapely.line_interpolate_point(own[found], nearer), others[found])
        clear_m[found] = np.where(apart >= width_m, nearer, clear_m[found])
    return [float(at_m) for at_m in clear_m]


def _extended(line: Line) -> Line:
    """Carry a short leg straight on, as the track beyond the next switch would."""
    if drawn_length(line) >= MAX_CLEARANCE_M:
        return line
    (x, y), (back_x, back_y) = line[-1], point_along(line[::-1], 1.0)
    scale = MAX_CLEARANCE_M / (math.hypot(x - back_x, y - back_y) or 1.0)
    return (*line, (x + scale * (x - back_x), y + scale * (y - back_y)))
