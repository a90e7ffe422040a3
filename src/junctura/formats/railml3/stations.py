"""railML 3 operationalPoints as stations, with a stopping point at each platform edge."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from statistics import fmean

from junctura.formats.railml3.elements import Network
from junctura.formats.railml3.values import name_of, refs
from junctura.formats.signalled.railml import id_of
from junctura.formats.signalled.stations import StopMark, add_station
from junctura.formats.xml_text import Element, attribute, children, descendants

_OWNS = ("ownsPlatform", "ownsStoppingPlace", "ownsTrack", "ownsInfrastructureElement")


class Stations:
    """Gives each platform edge and stopping place to the operationalPoint that has it."""

    def __init__(self, network: Network, root: Element) -> None:
        self._network, self._root = network, root
        self._points = {id_of(each): each for each in descendants(root, "operationalPoint")}
        self._tracks = {id_of(each): each for each in descendants(root, "track")}
        self._parts = {
            id_of(each): [attribute(p, "ref") or "" for p in descendants(each, "elementPart")]
            for each in descendants(root, "netElement")
        }
        self._parent = dict(self._parents())
        self._centres = {name: self._centre_marks(each) for name, each in self._points.items()}
        self._over: defaultdict[str, list[str]] = defaultdict(list)
        for name, point in self._points.items():
            for track in {*self._area(point), *(mark.track for mark in self._centres[name])}:
                self._over[track].append(name)

    def add(self) -> None:
        draft = self._network.draft
        stops: defaultdict[str | None, list[StopMark]] = defaultdict(list)
        served = self._add_platforms(stops)
        self._add_stopping_places(stops, served)
        for name, point in self._points.items():
            marks = stops[name] or self._centres[name]
            add_station(draft, name, point.sourceline, name_of(point), marks)
        draft.inventory.skip("platform or stoppingPlace of no station", count=len(stops[None]))

    def _add_platforms(
        self, stops: Mapping[str | None, list[StopMark]]
    ) -> set[tuple[str | None, str]]:
        """Return each station with each track on which it has a platform."""
        edges = {
            edge: mark
            for edge in descendants(self._root, "platform", "platformEdge")
            if (mark := self._middle(edge))
        }
        # A platform that has edges is only their sum.
        wholes = {self._parent.get(id_of(edge)) for edge in edges}
        served = set()
        for edge, mark in edges.items():
            if id_of(edge) not in wholes:
                station = self._station(edge, mark)
                stops[station].append(mark._replace(platform=name_of(edge, designators=False)))
                tracks = (part.track for _, part in self._network.located(edge))
                served |= {(station, track) for track in (mark.track, *tracks)}
        return served

    def _add_stopping_places(
        self, stops: Mapping[str | None, list[StopMark]], served: set[tuple[str | None, str]]
    ) -> None:
        offsets = defaultdict(list)
        for place in descendants(self._root, "stoppingPlace"):
            if mark := self._middle(place):
                offsets[self._station(place, mark), mark.track].append(mark.offset_m)
        for (station, track), found in offsets.items():
            if (station, track) not in served:
                stops[station].append(StopMark(track, fmean((min(found), max(found)))))

    def _parents(self) -> Iterator[tuple[str, str]]:
        """Yield each element with what it belongs to. Of two for one element, the later holds."""
        for each in descendants(self._root, "platform", "platformEdge", "stoppingPlace"):
            keys = ("belongsToParent", "belongsToPlatform", "platformEdgeRef")
            named = (*(attribute(each, k) for k in keys), *refs(each, "allowsUsageOfPlatformEdge"))
            yield from ((id_of(each), parent) for parent in named if parent)
            yield from ((edge, id_of(each)) for edge in refs(each, "ownsPlatformEdge"))
        for name, point in self._points.items():
            yield from ((each, name) for each in _owned(point))

    def _station(self, element: Element, mark: StopMark) -> str | None:
        """Return the operationalPoint that owns an element, or else the nearest on its track."""
        name, seen = id_of(element), set()
        while name in self._parent and name not in seen:
            seen.add(name)
            name = self._parent[name]
        if name in self._points:
            return name

        def distance_m(point: str) -> float:
            offsets = (each.offset_m for each in self._centres[point] if each.track == mark.track)
            return min((abs(at_m - mark.offset_m) for at_m in offsets), default=float("inf"))

        return min(self._over[mark.track], key=distance_m, default=None)

    def _centre_marks(self, point: Element) -> list[StopMark]:
        """Return a station's own spots; else the middle of each track that it owns or covers."""
        network = self._network
        spots = [StopMark(spot.track, spot.offset_m) for spot in network.spots(point)]
        owned = (self._middle(self._tracks[name]) for name in _owned(point) if name in self._tracks)
        covered = (StopMark(part.track, part.middle_m) for _, part in network.located(point))
        return spots or list(filter(None, owned)) or list(covered)

    def _area(self, point: Element) -> Iterator[str]:
        """Yield the tracks that a station covers, itself or through a coarser netElement."""
        owned = (self._tracks[name] for name in _owned(point) if name in self._tracks)
        for element in (point, *owned):
            for each in descendants(element, "associatedNetElement", "spotLocation"):
                name = attribute(each, "netElementRef") or ""
                yield from (name, *self._parts.get(name, ()))

    def _middle(self, element: Element) -> StopMark | None:
        parts = [part for _, part in self._network.located(element)]
        left_m = sum(part.to_m - part.from_m for part in parts) / 2
        for part in parts:
            if left_m <= part.to_m - part.from_m:
                return StopMark(
                    part.track, part.from_m + left_m if part.along else part.to_m - left_m
                )
            left_m -= part.to_m - part.from_m
        return next((StopMark(s.track, s.offset_m) for s in self._network.spots(element)), None)


def _owned(point: Element) -> list[str]:
    return [name for each in children(point, "opEquipment") for name in refs(each, *_OWNS)]
