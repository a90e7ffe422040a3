"""Stations: gathering their points and platforms, and giving each platform a stopping point."""

import math
import re
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import shapely

from junctura.common.errors import listing
from junctura.common.naming import unique
from junctura.formats.draft import Draft
from junctura.formats.lines.marks import REACH_M
from junctura.formats.lines.mesh import DIGITS, Mesh, MeshEdge
from junctura.formats.lines.nearby import Nearby
from junctura.formats.lines.platforms import (
    TrackPoint,
    beside_platform,
    in_line_with,
    nearest_running_track,
    parallel_tracks,
    serves,
)
from junctura.formats.lines.sketch import StationMark
from junctura.formats.lines.tracks import EdgePlace
from junctura.formats.lines.words import words_of
from junctura.layout.geometry import drawn_length

SAME_NAME_M = 600.0
"""Points of one name that lie within this distance belong to one station."""
NAMELESS_M = 250.0
"""A platform, or a point whose name is missing or spelt otherwise, joins a station this near."""
LONGEST_PLATFORM_M = 400.0
"""Two stopping points in line, closer than this, are at one platform unless numbered apart."""
_PLATFORM_NAME = re.compile(r"\d|\b(platform|gleis|bahnsteig|quai|voie|peron|binario|plataforma)\b")


@dataclass
class _Call:
    """Where trains stop at one platform."""

    point: TrackPoint
    number: str = ""
    at_platform: bool = False
    at_stop: bool = False


@dataclass
class _Site:
    """All that is mapped of one station. Its first mark names it."""

    marks: list[StationMark]
    calls: list[_Call] = field(default_factory=list)

    def gap_m(self, mark: StationMark) -> float:
        return min(math.dist(each.at, mark.at) for each in self.marks)

    @property
    def name(self) -> str:
        return next((mark.name for mark in self.marks if mark.name), "")


def add_stations(
    nearby: Nearby, draft: Draft, marks: Sequence[StationMark], places: Mapping[MeshEdge, EdgePlace]
) -> None:
    """Add a station for each group of marks that lies on or beside the track that was read."""
    # One stroke of each type of railway rules out most of a city's tram stops at once.
    types = {edge.stroke.railway: edge.stroke for edge in places}.values()
    served = [
        mark
        for mark in marks
        if nearby.mesh.vertex_at(mark.key) is not None or any(serves(mark, each) for each in types)
    ]
    points = {mark: _on_track(nearby, mark) for mark in served if mark.role != "platform"}
    placed = {mark: point for mark, point in points.items() if point}
    sites = _sites(list(placed))
    _add_platforms(nearby, sites, [mark for mark in served if mark.role == "platform"])
    guessed = [site for site in sites if _add_calls(nearby, site, placed)]
    for name, site in zip(_ids(sites), sites, strict=True):
        stops = _stops(nearby.mesh, site.calls, places)
        draft.add("stations", name, site.marks[0].line, name=site.name, stops=stops)
    if names := [site.name or site.marks[0].id for site in guessed]:
        message = f"took trains to stop on each running track beside {listing(names)}"
        fix = "if they do not, map a stop position on each platform track"
        draft.report("note", "guessed", names[0], message, fix=fix)
    kept = {mark.name for site in sites for mark in site.marks}
    named = dict.fromkeys(mark.name for mark in marks if mark.name and mark.role != "platform")
    if off := [name for name in named if name not in kept]:
        message = f"left out stations that are not at the track that was read: {listing(off)}"
        draft.report("note", "off-track", off[0], message)


def _on_track(nearby: Nearby, mark: StationMark) -> TrackPoint | None:
    """Return a mark's point on the track: close for a stop position, wider for a station."""
    mesh = nearby.mesh
    vertex = mesh.vertex_at(mark.key)
    if vertex is not None and mesh.arms[vertex]:
        return TrackPoint(mesh.arms[vertex][0], mesh.points[vertex])
    if mark.role == "stop":
        # The stop of a tram that was not read must not pass for one of the railway beside it.
        reach_m = REACH_M if mark.key is None or mark.railways or vertex is not None else 0.0
        edges = (edge for edge in nearby.around(mark.at, reach_m) if serves(mark, edge.stroke))
        return next((TrackPoint(edge, mesh.foot(edge, mark.at)) for edge in edges), None)
    return nearest_running_track(nearby, mark)


def _sites(marks: Sequence[StationMark]) -> list[_Site]:
    by_name: defaultdict[str, list[_Site]] = defaultdict(list)
    for mark in sorted(marks, key=lambda mark: (mark.role != "station", mark.id)):
        namesakes = by_name[words_of(mark.name)]
        reach_m = SAME_NAME_M if mark.name else NAMELESS_M
        if site := next((each for each in namesakes if each.gap_m(mark) <= reach_m), None):
            site.marks.append(mark)
        else:
            namesakes.append(_Site([mark]))
    sites = [site for name in sorted(by_name) for site in by_name[name]]
    index = _SiteIndex(sites)
    for site in sites:
        # A lone station point, such as "Hbf", stands for the stop positions of "Hauptbahnhof".
        lone = all(mark.role == "station" for mark in site.marks)
        if site.marks and (lone or not site.name):
            near = (each for each in index.around(site.marks[0]) if each is not site)
            fits = (each for each in near if not site.name or _is_spelt_otherwise(site, each))
            if other := next(fits, None):
                other.marks[:] = site.marks + other.marks if lone else other.marks + site.marks
                site.marks.clear()
    return [site for site in sites if site.marks]


def _is_spelt_otherwise(station: _Site, stops: _Site) -> bool:
    words, other_words = (set(words_of(each.name).split()) for each in (station, stops))
    return stops.marks[0].role == "stop" and bool(words & other_words or not other_words)


class _SiteIndex:
    """Finds the stations near a mark that the same trains serve."""

    def __init__(self, sites: Sequence[_Site]) -> None:
        self._members = [(site, mark) for site in sites for mark in site.marks]
        self._tree = shapely.STRtree([shapely.Point(mark.at) for _, mark in self._members])

    def around(self, mark: StationMark) -> list[_Site]:
        """Return them with the nearest first."""
        found = self._tree.query(shapely.Point(mark.at), "dwithin", NAMELESS_M)
        members = [self._members[number] for number in sorted(found)]
        members.sort(key=lambda each: math.dist(each[1].at, mark.at))
        return [
            site
            for site, other in members
            if site.marks
            and not (mark.railways and other.railways and mark.railways.isdisjoint(other.railways))
        ]


def _add_platforms(nearby: Nearby, sites: list[_Site], platforms: Sequence[StationMark]) -> None:
    """Give each platform to its station, the longest first. A named one may be a station alone."""
    index, alone = _SiteIndex(sites), list[_Site]()
    for mark in sorted(platforms, key=lambda mark: (-drawn_length(mark.outline), mark.id)):
        near = index.around(mark) or [s for s in alone if s.gap_m(mark) <= NAMELESS_M]
        names_station = mark.name and not _PLATFORM_NAME.search(words_of(mark.name))
        if not (near or names_station) or not (points := beside_platform(nearby, mark)):
            continue
        if not near:
            alone.append(_Site([mark]))
        site = next((s for s in near if s.name == mark.name), (near or alone[::-1])[0])
        for point in points:
            number = point.edge.stroke.track_ref or (mark.platform if len(points) == 1 else "")
            _merge(nearby.mesh, site.calls, _Call(point, number, at_platform=True))
    sites += alone


def _add_calls(nearby: Nearby, site: _Site, placed: Mapping[StationMark, TrackPoint]) -> bool:
    """Add the stop positions. Returns whether the tracks of the station had to be guessed."""
    mesh, has_platforms = nearby.mesh, bool(site.calls)
    for mark in site.marks:
        if mark.role == "stop":
            _merge(mesh, site.calls, _Call(placed[mark], mark.platform, at_stop=True))
    # Where the stop positions are mapped, a platform with neither one nor a number is disused.
    stops = Counter(call.point.edge.stroke.railway for call in site.calls if call.at_stop)
    site.calls = [
        call
        for call in site.calls
        if call.at_stop or call.number or stops[call.point.edge.stroke.railway] < 2
    ]
    if has_platforms or len(site.calls) > 1:
        return False
    # One point is all that many maps have of a station, however many tracks it has.
    if not site.calls:
        for mark in site.marks:
            _merge(mesh, site.calls, _Call(placed[mark]))
    others = [each for call in site.calls for each in parallel_tracks(nearby, call.point)]
    for point in others:
        _merge(mesh, site.calls, _Call(point))
    return bool(others)


def _merge(mesh: Mesh, calls: list[_Call], new: _Call) -> None:
    """Add a call, unless it is at a platform that is known already."""
    line = in_line_with(mesh, new.point.edge, LONGEST_PLATFORM_M) if calls else ()
    same = [
        call
        for call in calls
        if call.point.edge in line
        and math.dist(call.point.at, new.point.at) < LONGEST_PLATFORM_M
        and (call.at_platform or new.number == call.number or not (new.number and call.number))
    ]
    if not same:
        calls.append(new)
        return
    known = min(same, key=lambda call: math.dist(call.point.at, new.point.at))
    if new.at_platform:
        return
    if not known.at_platform:
        # Stop positions at the two ends of a platform, one for each direction.
        (x, y), (x1, y1) = known.point.at, new.point.at
        middle = (x + x1) / 2, (y + y1) / 2
        edge = min(line, key=lambda each: (mesh.gap_m(each, middle), each.start, each.end))
        known.point = TrackPoint(edge, mesh.foot(edge, middle))
    known.number, known.at_stop = new.number or known.number, known.at_stop or new.at_stop


def _ids(sites: Sequence[_Site]) -> list[str]:
    """A station's id is its name. Namesakes are all numbered, so that the name stays ambiguous."""
    names = [site.name or site.marks[0].id for site in sites]
    counts, seen = Counter(names), Counter[str]()
    ids = []
    for name in names:
        seen[name] += 1
        ids.append(f"{name}/{seen[name]}" if counts[name] > 1 else name)
    return ids


def _stops(
    mesh: Mesh, calls: Sequence[_Call], places: Mapping[MeshEdge, EdgePlace]
) -> dict[str, dict[str, object]]:
    """Return the stopping points by platform. One with no number takes the id of its track."""
    stops = []
    for call in calls:
        edge, place = call.point.edge, places[call.point.edge]
        offset_m = place.start_m + mesh.share(edge, call.point.at) * (place.end_m - place.start_m)
        number = call.number or edge.stroke.track_ref or place.track
        stops.append((number, {"track": place.track, "offset": round(offset_m, DIGITS)}))
    stops.sort(key=lambda each: (len(each[0]), each[0]))
    return dict(zip(unique(number for number, _ in stops), (s for _, s in stops), strict=True))
