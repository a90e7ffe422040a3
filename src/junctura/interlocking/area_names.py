"""Readable names for areas, from the stations near them or from their own elements."""

import math
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from statistics import fmean
from typing import TYPE_CHECKING, NamedTuple

import networkx as nx

from junctura.common.errors import listing
from junctura.interlocking.running import running_of
from junctura.layout.directed import DirectedSegment
from junctura.layout.geometry import XY
from junctura.layout.model import Layout
from junctura.layout.names import distinctive_names, is_code, station_name

if TYPE_CHECKING:
    from junctura.interlocking.areas import Area, Areas

STATION_REACH_M = 1200.0
"""A switch no farther than this along the track from a platform belongs to its station."""
NEARBY_M = 10_000.0
"""A station farther away is no help in finding a place."""
MAX_NAMES = 2
"""How many of its own elements' names an area takes."""

_COMPASS = ("east", "north", "west", "south")

_Station = tuple[str]
"""A station's name as a node of a graph, where a switch may have the same name."""


class _Platform(NamedTuple):
    at_m: float
    station: str
    name: str
    """Empty where the source gives the platform no name of its own."""


class _Nearest(NamedTuple):
    distance_m: float
    station: str


def area_names(layout: Layout, areas: "Areas") -> list[str]:
    """Return a different name for each area. Those that would be alike get their id added."""
    namer = _Namer(layout, areas)
    lines = dict(zip(areas.of_segment, layout.segments[::2], strict=True))
    names = [
        (namer.line(area, lines[n]) if area.kind == "line" else namer.junction(area, n)) or area.id
        for n, area in enumerate(areas.areas)
    ]
    counts = Counter(names)
    return [
        name if counts[name] == 1 or name == area.id else f"{name} ({area.id})"
        for name, area in zip(names, areas.areas, strict=True)
    ]


class _Namer:
    def __init__(self, layout: Layout, areas: "Areas") -> None:
        described = layout.description
        self._layout, self._areas = layout, areas
        self._node_names = distinctive_names(described.nodes)
        self._track_names = distinctive_names(described.tracks)
        self._platforms = defaultdict[int, list[_Platform]](list)
        self._points = defaultdict[str, list[XY]](list)
        for key, station in described.stations.items():
            label = station_name(key, station)
            for name, stop in station.stops.items() if label else ():
                segment, span = layout.spans[stop.track][0]
                at_m = span.place_of(stop.offset_m)
                at_m = segment.mirrored(at_m) if segment.index % 2 else at_m
                own = "" if name == stop.track or is_code(name) else name
                self._platforms[segment.undirected].append(_Platform(at_m, label, own))
                if point := layout.tracks[stop.track].point_at(stop.offset_m):
                    self._points[label].append(point)
        self._sizes = Counter(each.station for own in self._platforms.values() for each in own)
        self._nearest = _nearest_stations(layout, self._platforms)
        self._of_junction = {
            n: self._main_station(found)
            for n, area in enumerate(areas.areas)
            if area.kind == "junction"
            and (found := [self._nearest[node] for node in area.nodes if node in self._nearest])
        }
        self._throats = self._find_throats()

    def _main_station(self, found: Sequence[_Nearest]) -> _Nearest:
        """Of the stations that a junction reaches, take that with most platforms."""
        within = [each for each in found if each.distance_m <= STATION_REACH_M]
        return min(within, key=lambda n: (-self._sizes[n.station], n)) if within else min(found)

    def _find_throats(self) -> dict[int, str]:
        """Return the side of each station's two largest junctions."""
        areas, sides = self._areas.areas, defaultdict[str, dict[str, int]](dict)
        for n in sorted(self._of_junction, key=lambda n: -len(areas[n].nodes)):
            distance_m, station = self._of_junction[n]
            is_open = distance_m <= STATION_REACH_M and len(sides[station]) < 2
            if is_open and (side := self._side(station, areas[n].nodes)):
                sides[station].setdefault(side, n)
        return {n: side for own in sides.values() for side, n in own.items()}

    def junction(self, area: "Area", index: int) -> str:
        own = _some(area.nodes, self._node_names)
        if not (near := self._of_junction.get(index)):
            return own
        if near.distance_m > STATION_REACH_M:
            return f"{own or area.id}, near {near.station}"
        if index in self._throats:
            return f"{near.station}, {self._throats[index]} throat"
        return f"{near.station}, junction {own or area.id}"

    def line(self, area: "Area", segment: DirectedSegment) -> str:
        own = _some(area.tracks, self._track_names) or self._ends(area.nodes)
        longest = max(segment.spans, key=lambda span: span.to_m - span.from_m).track
        if not self._nearest:
            # The id of a line may be that of a link in it, which no drawing shows.
            node = self._layout.description.nodes.get(area.id)
            return own or (longest if node and node.kind == "link" else "")
        running, platforms = running_of(self._layout), sorted(self._platforms[segment.undirected])
        if platforms and segment.length_m <= STATION_REACH_M:
            _, station, name = platforms[0]
            return f"{station}, platform {name or 'track'}"
        nodes = [segment.start[0], segment.end[0]]
        first, last = (self._station_at(node) for node in nodes)
        along = [first, *(each.station for each in platforms), last]
        stations = list(dict.fromkeys(filter(None, along)))
        if len(stations) > 1:
            ends = (stations[0], stations[-1])
            return " to ".join(ends[::-1] if segment.index in running.wrong else ends)
        if not stations:
            return own
        if not running.is_main(segment):
            use = running.uses[segment.undirected]
            return f"{stations[0]}, {'yard track' if use == 'yard' else use}"
        beyond = [node for node in nodes if self._layout.is_boundary(node)]
        if side := self._side(stations[0], beyond):
            is_inward = (segment.index in running.wrong) == (beyond[0] == nodes[1])
            way = "from" if is_inward and not running.is_two_way(segment) else "to"
            return f"{stations[0]}, line {way} the {side}"
        return f"{stations[0]}, track {own or longest * longest.isalpha()}".strip()

    def _ends(self, nodes: Sequence[str]) -> str:
        names = [self._node_names[node] for node in nodes if node in self._node_names]
        return " to ".join(dict.fromkeys(names[:1] + names[-1:]))

    def _station_at(self, node: str) -> str:
        near = self._of_junction.get(self._areas.of_node[node])
        return near.station if near else ""

    def _side(self, station: str, nodes: Sequence[str]) -> str:
        """Return the point of the compass at which nodes lie from a station, if they are mapped."""
        described = self._layout.description
        points = [at for node in nodes if (at := described.nodes[node].at)]
        if described.schematic or not (points and self._points[station]):
            return ""
        (x, y), (own_x, own_y) = (
            map(fmean, zip(*each, strict=True)) for each in (points, self._points[station])
        )
        return _COMPASS[round(math.atan2(y - own_y, x - own_x) / (math.pi / 2)) % len(_COMPASS)]


def _some(elements: Sequence[str], names: Mapping[str, str]) -> str:
    found = list(dict.fromkeys(names[each] for each in elements if each in names))
    return listing(found, most=MAX_NAMES)


def _nearest_stations(
    layout: Layout, platforms: Mapping[int, Sequence[_Platform]]
) -> dict[str, _Nearest]:
    """Return the station nearest along the track to each switch, crossing and end."""
    graph: nx.MultiGraph[str | _Station] = nx.MultiGraph()
    for index, own in platforms.items():
        segment = layout.segments[2 * index]
        for each in own:
            graph.add_edge((each.station,), segment.start[0], weight=each.at_m)
            graph.add_edge((each.station,), segment.end[0], weight=segment.mirrored(each.at_m))
    if not (stations := sorted(node for node in graph if isinstance(node, tuple))):
        return {}
    graph.add_weighted_edges_from((s.start[0], s.end[0], s.length_m) for s in layout.segments[::2])
    paths = nx.multi_source_dijkstra_path(graph, stations, cutoff=NEARBY_M)
    return {
        node: _Nearest(nx.path_weight(graph, path, "weight"), path[0][0])
        for node, path in paths.items()
        if isinstance(node, str)
    }
