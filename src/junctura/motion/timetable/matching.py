"""Which place of a layout each call of a schedule means: by position and by name."""

import math
import re
from collections import defaultdict
from collections.abc import Iterator
from difflib import get_close_matches
from functools import cached_property
from typing import TYPE_CHECKING
from unicodedata import combining, normalize

import shapely

from junctura.common.errors import Assumption, InputError, input_error, listing, suggestion
from junctura.formats.schedule import Call
from junctura.layout.geometry import XY, linestrings
from junctura.layout.model import Layout
from junctura.layout.names import stations_called
from junctura.layout.schema.track import Station, StoppingPoint

if TYPE_CHECKING:
    from junctura.formats.lines.projection import Projection

NAMESAKE_M = 500.0
"""A stop is a station that shares a word of its name, if it lies this near to a platform."""
SAME_SITE_M = 100.0
"""This near to a platform, it is that station whatever its name."""
BESIDE_TRACK_M = 40.0
"""A stop at no station gets a stopping point on each track this near."""
MIN_SIMILARITY = 0.8
"""An unknown name that is at least this similar to a station's is taken for a misspelling."""


def folded(name: str) -> str:
    """Return a name without case, accents and punctuation.

    >>> folded("Japão - Liberdade")
    'japao liberdade'
    """
    bare = "".join(each for each in normalize("NFKD", name) if not combining(each))
    return " ".join(re.findall(r"[^\W_]+", bare.casefold())) or name


class CallMatcher:
    """Finds the place of each call. `stations` has the layout's own, and those made for calls."""

    def __init__(self, layout: Layout, file: str = "") -> None:
        self.layout, self._file = layout, file
        self.stations = dict(layout.description.stations)
        self._places: dict[object, str | None] = {}
        self._notes = defaultdict[tuple[str, str], dict[str, None]](dict)

    def place_of(self, call: Call) -> str | None:
        """Return a place that a flow can name, or None if the call is not on the layout."""
        if (key := (call.station, call.platform, call.lon_lat)) not in self._places:
            if at := self.position_of(call):
                place = self._by_position(call, at)
            else:
                place = self.named(call.station, call.file_line)
                if not (place or call.stop_id) and self._is_misspelt(call.station):
                    raise self.unknown(call.station, call.file_line)
            self._places[key] = place and self._platform(place, call)
        return self._places[key]

    def named(self, name: str, line: int | None = None) -> str | None:
        """Return the station of that id or name; else the end, track or signal of that id."""
        description = self.layout.description
        if len(found := stations_called(description.stations, name)) > 1:
            message, fix = f"{len(found)} stations are called {name}", f"use {listing(found, 'or')}"
            raise input_error("ambiguous-name", message, fix, file=self._file, line=line)
        others = (description.nodes, description.tracks, description.signals)
        return found[0] if found else name if any(name in each for each in others) else None

    def unknown(self, name: str, line: int | None = None) -> InputError:
        known = [each.name or key for key, each in self.layout.description.stations.items()]
        fix = suggestion(name, known) if known else "add `stations`, or name an end or a track"
        message = f"the layout has no station {name}"
        return input_error("unknown-name", message, fix, element=name, file=self._file, line=line)

    def name_of(self, place: str) -> str:
        return (place in self.stations and self.stations[place].name) or place

    def position_of(self, call: Call) -> XY | None:
        """Return where a call lies in the layout's coordinates, if both are on the map."""
        if not (call.lon_lat and self._projection):
            return None
        return self._projection.from_degrees([call.lon_lat])[0]

    def points_of(self, place: str) -> list[XY]:
        """Return where the platforms of a station are drawn."""
        stops = self.stations[place].stops.values() if place in self.stations else ()
        points = (self.layout.tracks[stop.track].point_at(stop.offset_m) for stop in stops)
        return [point for point in points if point]

    def is_near_track(self, at: XY) -> bool:
        return bool(len(self._tracks[1].query(shapely.Point(at), "dwithin", NAMESAKE_M)))

    def assumptions(self) -> Iterator[Assumption]:
        return (Assumption(*key, tuple(names)) for key, names in self._notes.items())

    @cached_property
    def _projection(self) -> "Projection | None":
        from junctura.formats.lines.projection import Projection  # It is slow to import.

        description = self.layout.description
        return (
            Projection(description.crs) if description.crs and not description.schematic else None
        )

    @cached_property
    def _platforms(self) -> tuple[list[str], shapely.STRtree]:
        pairs = [
            (key, at) for key in self.layout.description.stations for at in self.points_of(key)
        ]
        return [key for key, _ in pairs], shapely.STRtree([shapely.Point(at) for _, at in pairs])

    @cached_property
    def _tracks(self) -> tuple[list[str], shapely.STRtree]:
        lines = {name: track.line for name, track in self.layout.tracks.items() if track.line}
        return list(lines), shapely.STRtree(linestrings(list(lines.values())))

    def _is_misspelt(self, name: str) -> bool:
        """Names that differ in a number, such as Halt 2 and Halt 12, are different names."""
        known = [folded(self.name_of(key)) for key in self.layout.description.stations]
        close = get_close_matches(folded(name), known, cutoff=MIN_SIMILARITY)
        return any(re.findall(r"\d+", each) == re.findall(r"\d+", name) for each in close)

    def _by_position(self, call: Call, at: XY) -> str | None:
        if not all(map(math.isfinite, at)):
            return None
        point, words, (keys, tree) = shapely.Point(at), _words(call.station), self._platforms
        ranked: list[tuple[bool, bool, float, str]] = []
        for n in tree.query(point, "dwithin", NAMESAKE_M):
            theirs, apart_m = _words(self.name_of(keys[n])), point.distance(tree.geometries[n])
            likeness = len(words & theirs) / min(len(words), len(theirs))
            # Half the words in common are not enough: Vila Madalena is not Vila Mariana.
            is_namesake = likeness > 0.5
            if is_namesake or apart_m <= SAME_SITE_M:
                ranked.append((words != theirs, not is_namesake, apart_m, keys[n]))
        if not ranked:
            return self._beside_track(call.station, point)
        _, renamed, _, key = min(ranked)
        if renamed:
            message = "These stops are matched to a station by their position alone"
            self._notes["stops-by-position", message][f"{call.station} ({self.name_of(key)})"] = (
                None
            )
        return key

    def _beside_track(self, name: str, point: shapely.Point) -> str | None:
        (keys, tree), stops = self._tracks, {}
        found = tree.query(point, "dwithin", BESIDE_TRACK_M)
        for n in sorted(found, key=lambda n: -point.distance(tree.geometries[n])):
            share = tree.geometries[n].project(point, normalized=True)
            offset_m = round(share * self.layout.tracks[keys[n]].length_m, 3)
            # Of the tracks that make up one segment, the nearest comes last and stays.
            segment = self.layout.spans[keys[n]][0][0].undirected
            stops[segment] = StoppingPoint(track=keys[n], offset_m=offset_m)
        if not stops:
            return None
        message = (
            "The layout has no station at these stops, so trains stop on the track beside them"
        )
        self._notes["stops-beside-track", message][name] = None
        return self._add(name, Station(name=name, stops={s.track: s for s in stops.values()}))

    def _platform(self, place: str, call: Call) -> str:
        """Return a station that has only the call's platform, if it names one."""
        if not (call.platform and place in self.stations):
            return place
        stops, name = self.stations[place].stops, self.name_of(place)
        wanted = call.platform.casefold()
        if own := {k: s for k, s in stops.items() if wanted in (k.casefold(), *k.split(";"))}:
            return self._add(f"{name} {call.platform}", Station(name=name, stops=own))
        if not call.stop_id:
            message = f"station {name} has no platform {call.platform}"
            fix = suggestion(call.platform, stops)
            raise input_error("unknown-name", message, fix, file=self._file, line=call.file_line)
        message = "The layout lacks these platforms, so trains take one that suits their direction"
        self._notes["unknown-platforms", message][f"{name} {call.platform}"] = None
        return place

    def _add(self, key: str, station: Station) -> str:
        description = self.layout.description
        taken = (description.nodes, description.tracks, description.signals)
        while any(key in each for each in taken) or self.stations.get(key, station) != station:
            key += "'"
        self.stations[key] = station
        return key


def _words(name: str) -> set[str]:
    return set(folded(name).split()) or {name}
