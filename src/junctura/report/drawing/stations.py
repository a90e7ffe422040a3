"""The names of the stations, each beside its platforms."""

from statistics import fmean

from junctura.layout.geometry import XY
from junctura.layout.model import Layout
from junctura.report.drawing.fixtures import station_label
from junctura.report.drawing.placing import Candidate, Spot, groups_of
from junctura.report.drawing.shapes import PAPER, TEXT_PX, Anchor, Disc, Text
from junctura.report.drawing.symbols import PLATFORM_PX, STATION, STATION_TEXT_PX
from junctura.report.drawing.traces import TrackPlan, place_on_segment

LONGEST_PLATFORM_M = 400.0
"""Where the symbol of a platform would cover more than this, a dot marks the station instead."""
REACH_PX = (130.0, 70.0)
"""Platforms that are drawn more than twice this far apart each get the station's name."""
_DOT = Disc((0, 0), 4, STATION, PAPER)
_OFFSETS_PX = (15, 30, 44, 62, 80)
_SIDEWAYS: tuple[tuple[Anchor, float], ...] = (("start", 9), ("end", -9))


def platform_zoom(plan: TrackPlan) -> float:
    """Return the least magnification at which platforms are drawn."""
    return PLATFORM_PX[0] / (LONGEST_PLATFORM_M * plan.scale.along) if plan.scale else 1


def station_stops(layout: Layout, plan: TrackPlan) -> list[tuple[str, list[XY]]]:
    """Return the name and the stopping points of each named station, the largest first."""
    found = []
    for key, station in layout.description.stations.items():
        places = [place_on_segment(layout, s.track, s.offset_m) for s in station.stops.values()]
        if places and (name := station_label(key, station)):
            found.append((name, [plan.traces[n].point_at(at_m) for n, at_m, _ in places]))
    return sorted(found, key=lambda station: -len(station[1]))


def station_marks(layout: Layout, plan: TrackPlan) -> list[Candidate]:
    """Return the names, and a dot for each where the scale is too small for platforms."""
    dots, names, dotted = [], [], platform_zoom(plan) > 1
    for name, all_stops in station_stops(layout, plan):
        for stops in groups_of(all_stops, REACH_PX) if plan.automatic else [all_stops]:
            x, y = (fmean(each) for each in zip(*stops, strict=True))
            by_height = sorted(stops, key=lambda at: at[1])
            above = [Spot(by_height[0], (0, -dy)) for dy in _OFFSETS_PX]
            below = [Spot(by_height[-1], (0, dy)) for dy in _OFFSETS_PX]
            beside = [Spot((x, y), (dx, dy), side) for dy in (0, -11, 11) for side, dx in _SIDEWAYS]
            near, far = [*above[:2], *below[:2]], [*above[2:], *below[2:]]
            # Among the dots of a map, a name further off would be taken for the next station's.
            spots = [above[0], below[0], *beside] if dotted else [*near, *far]
            size = TEXT_PX if dotted else STATION_TEXT_PX
            text = Text((0, 0), name, size=size, colour=STATION, style="bold")
            names.append(Candidate([text], spots, optional=True))
            dots += [Candidate([_DOT], [Spot((x, y), on_track=True)], optional=True)] * dotted
    return [*dots, *names]
