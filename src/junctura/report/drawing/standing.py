"""The side of each signal: right of its track, unless it would seem to belong to the next one."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import shapely

from junctura.layout.geometry import XY
from junctura.report.drawing.fixtures import SIGNAL_KINDS, Fixture
from junctura.report.drawing.symbols import SIGNAL_LENGTH_PX, SIGNAL_SIDE_PX
from junctura.report.drawing.traces import TrackPlan

ROOM_PX = 2 * SIGNAL_SIDE_PX
"""With less room than this beside its track, a signal stands nearer to the next one."""
_CLEAR_AREA = np.array([5j, SIGNAL_LENGTH_PX + 7j, SIGNAL_LENGTH_PX + ROOM_PX * 1j, ROOM_PX * 1j])
"""The corners of that room, on the right of a train that runs towards +x."""
_ZOOMS = 2.0 ** np.arange(10)


class Side(NamedTuple):
    left: bool = False
    zoom: float = 1
    """The least magnification at which the signal has room there."""


def stand_of(plan: TrackPlan, fixture: Fixture) -> tuple[XY, float]:
    """Return the point and the heading of a symbol. Only a signal is ever drawn upside down."""
    trace = plan.traces[fixture.undirected]
    heading = trace.heading_at(fixture.at_m) + (0 if fixture.along else math.pi)
    upright = math.remainder(heading, math.pi)
    return trace.point_at(fixture.at_m), heading if fixture.kind in SIGNAL_KINDS else upright


def signal_sides(plan: TrackPlan, fixtures: Sequence[Fixture]) -> list[Side]:
    """Return a side for each fixture. A schematic leaves room on the right for every signal."""
    sides = [Side()] * len(fixtures)
    signals = [n for n, fixture in enumerate(fixtures) if fixture.kind in SIGNAL_KINDS]
    if plan.automatic or not signals:
        return sides
    points, headings = zip(*(stand_of(plan, fixtures[n]) for n in signals), strict=True)
    places, turns = np.array(points) @ (1, 1j), np.exp(1j * np.array(headings))
    # Work down from the greatest magnification, and drop each signal once it has no room.
    roomy = np.arange(len(signals))
    for zoom in _ZOOMS[::-1]:
        free = []
        for left, area in ((True, _CLEAR_AREA.conj()), (False, _CLEAR_AREA)):
            corners = places[roomy, None] + turns[roomy, None] * area / zoom
            areas = shapely.polygons(np.stack([corners.real, corners.imag], axis=-1))
            free.append(np.delete(roomy, plan.segments.query(areas, "intersects")[0]))
            for n in free[-1]:
                sides[signals[n]] = Side(left, float(zoom))
        roomy = np.union1d(*free)
    return sides
