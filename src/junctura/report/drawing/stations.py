"""The names of the stations, each placed clear of the tracks at its platforms."""

from statistics import fmean

import shapely

from junctura.layout.geometry import XY
from junctura.layout.model import Layout
from junctura.report.drawing.fixtures import is_code, shortened
from junctura.report.drawing.placing import Spot, Candidate
from junctura.report.drawing.shapes import Anchor, Text, text_width
from junctura.report.drawing.symbols import STATION
from junctura.report.drawing.traces import TrackPlan, place_on_segment

NAME_PX = 14.0
LONGEST_NAME = 36
OPEN_SPACE_PX = 70.0
"""A gap of this height between two tracks counts as the edge of the station."""
_OFFSETS_PX = (34, 20, 50)
_SIDEWAYS: tuple[tuple[Anchor, float], ...] = (("start", 14), ("end", -14))


def station_stops(layout: Layout, plan: TrackPlan) -> list[tuple[str, list[XY]]]:
    """Return the name of each station that has one, with its stopping points on the plan."""
    found = []
    for key, station in layout.description.stations.items():
        places = [place_on_segment(layout, s.track, s.offset_m) for s in station.stops.values()]
        if places and (station.name or not is_code(key)):
            points = [plan.traces[segment].point_at(at_m) for segment, at_m, _ in places]
            found.append((shortened(station.name or key, LONGEST_NAME), points))
    return sorted(found, key=lambda station: -len(station[1]))


def station_names(layout: Layout, plan: TrackPlan) -> list[Candidate]:
    """Return the names, those of the stations with the most platforms first."""
    names = []
    for name, stops in station_stops(layout, plan):
        x, y = (fmean(each) for each in zip(*stops, strict=True))
        reach_px = text_width(name, NAME_PX) / 2 if plan.automatic else 1.0
        edges = [(sign, _edge(plan, x, reach_px, stops, sign)) for sign in (-1, 1)]
        spots = [Spot((x, at), (0, sign * dy)) for dy in _OFFSETS_PX for sign, at in edges]
        spots += [Spot((x, y), (dx, dy), side) for dy in (0, -16, 16) for side, dx in _SIDEWAYS]
        text = Text((0, 0), name, size=NAME_PX, colour=STATION, style="bold")
        names.append(Candidate([text], spots, optional=True))
    return names


def _edge(plan: TrackPlan, x: float, reach_px: float, stops: list[XY], sign: int) -> float:
    """Return the y of the outermost track above (-1) or below (1) the stopping points."""
    edge = max(sign * y for _, y in stops)
    # On a map, a track that far away is another line, and the name must stay near its station.
    while plan.automatic:
        beyond = shapely.box(x - reach_px, sign * edge, x + reach_px, sign * (edge + OPEN_SPACE_PX))
        near = plan.segments.geometries[plan.segments.query(beyond)] & beyond
        further = (sign * shapely.get_coordinates(near)[:, 1]).max(initial=edge)
        if further < edge + 1:
            break
        edge = float(further)
    return sign * edge
