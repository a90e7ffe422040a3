"""railML 3 netElements as tracks, and the places on them at which other things stand."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from typing import NamedTuple

from junctura.common.errors import listing
from junctura.formats.draft import SHORTEST_TRACK_M, Draft
from junctura.formats.railml3.drawing import centre_lines
from junctura.formats.railml3.values import name_of, refs
from junctura.formats.signalled.railml import (
    as_number,
    clamped,
    id_of,
    number,
    track_use,
    warn,
    word,
)
from junctura.formats.xml_text import Element, attribute, children, descendants
from junctura.layout.geometry import drawn_length
from junctura.layout.schema.fields import LONGEST_M
from junctura.layout.segments import round_distance

FACINGS = {"normal": "forward", "reverse": "backward"}

SUSPECT_SCALE = 100
"""A length that is this factor above the drawn one may be metres exported as kilometres."""


class SpotLocation(NamedTuple):
    """A point on a track, with the `applicationDirection` of what stands there."""

    track: str
    offset_m: float
    direction: str


class LinearLocation(NamedTuple):
    """A part of a track. `along` says that the location which holds it runs the track's way."""

    track: str
    from_m: float
    to_m: float
    along: bool

    @property
    def middle_m(self) -> float:
        return (self.from_m + self.to_m) / 2


def micro_elements(draft: Draft, root: Element) -> dict[str, Element]:
    """Return the netElements that are single tracks, not stations or lines made up of them."""
    levels: dict[bool, set[str]] = {True: set(), False: set()}
    for level in descendants(root, "level"):
        if kind := word(level, "descriptionLevel"):
            levels[kind == "micro"].update(refs(level, "networkResource"))
    elements: dict[str, Element] = {}
    for element in descendants(root, "netElement"):
        name = id_of(element)
        coarse = name in levels[False] or descendants(element, "elementPart")
        if name in elements:
            message = f"the netElement id {name} is used twice"
            draft.report("error", "duplicate-id", name, message, element.sourceline, "rename one")
        elif name in levels[True] or not coarse:
            elements[name] = element
    return elements


class Network:
    """Adds a track to the draft for each element, still without its nodes."""

    def __init__(self, draft: Draft, root: Element, elements: Mapping[str, Element]) -> None:
        self.draft, self.elements = draft, elements
        self.lines = centre_lines(root, elements)
        self._drawn = {name: drawn_length(line) for name, line in self.lines.items()}
        tracks = descendants(root, "track")
        self.lengths = self._settle_lengths(tracks)
        names = {name: name_of(track) for track in tracks for name in self._covered(track)}
        self.tracks_over: defaultdict[str, list[str]] = defaultdict(list)
        for track in tracks:
            for name in self._covered(track):
                self.tracks_over[name].append(id_of(track))
        for name, element in elements.items():
            draft.add(
                "tracks",
                name,
                element.sourceline,
                length=self.lengths[name],
                via=[list(point) for point in self.lines.get(name, ())[1:-1]],
                name=name_of(element) or names.get(name),
            )
        for track in tracks:
            self._add_use(track)

    def place(
        self, part: str, name: str, element: Element, spot: SpotLocation, /, **keys: object
    ) -> None:
        """Add an element that stands at a point of a track."""
        place = {"track": spot.track, "offset": spot.offset_m, "name": name_of(element)}
        self.draft.add(part, name, element.sourceline, **place | keys)

    def spots(self, element: Element) -> Iterator[SpotLocation]:
        """Yield the places of an element on the tracks. It may have others on coarser levels."""
        for location in children(element, "spotLocation"):
            track = attribute(location, "netElementRef") or ""
            if track not in self.elements:
                continue
            at_m = self._offset(track, location, "pos", "intrinsicCoord", "linearCoordinate")
            if at_m is not None:
                at_m = round_distance(clamped(self.draft, element, at_m, 0.0, self.lengths[track]))
                yield SpotLocation(track, at_m, word(location, "applicationDirection"))

    def spot(self, element: Element) -> SpotLocation | None:
        """Return the first place of an element, which is left out if it has none."""
        if not (spot := next(self.spots(element), None)):
            warn(self.draft, "dropped", element, "has no place on any track, and is left out")
        return spot

    def located(self, element: Element) -> list[tuple[str, LinearLocation]]:
        """Return the parts of tracks that an element covers, each with its direction."""
        return [
            (word(location, "applicationDirection"), extent)
            for location in children(element, "linearLocation", "areaLocation")
            for extent in self._extents(location)
        ]

    def _add_use(self, track: Element) -> None:
        """A netElement under several tracks is what the one over its middle is."""
        use, direction = track_use(self.draft, track), word(track, "mainDirection")
        for _, part in self.located(track):
            if part.from_m <= self.lengths[part.track] / 2 <= part.to_m:
                stated = self.draft.data["tracks"][part.track]
                if use:
                    stated["use"] = use
                if direction in FACINGS:
                    forward = part.along == (direction == "normal")
                    stated["normal"] = "forward" if forward else "backward"

    def _extents(self, location: Element) -> Iterator[LinearLocation]:
        parts = children(location, "associatedNetElement")
        for part in sorted(parts, key=lambda each: as_number(attribute(each, "sequence")) or 0):
            track = attribute(part, "netElementRef") or ""
            if track not in self.elements:
                continue
            begin, end = (
                self._offset(track, part, f"pos{n}", f"intrinsicCoord{n}", f"linearCoordinate{n}")
                for n in ("Begin", "End")
            )
            along = word(part, "keepsOrientation") != "false"
            first, last = (0.0, self.lengths[track])[:: 1 if along else -1]
            begin, end = first if begin is None else begin, last if end is None else end
            from_m, to_m = (min(max(at, 0.0), self.lengths[track]) for at in sorted((begin, end)))
            yield LinearLocation(track, from_m, to_m, along and begin <= end)

    def _offset(self, track: str, at: Element, pos: str, share: str, measure: str) -> float | None:
        """Read a place given in metres, as a share of the length, or by its mileage."""
        if attribute(at, pos):
            return number(self.draft, at, pos)
        if not attribute(at, share):
            found = (_share_at(self.elements[track], each) for each in children(at, measure))
            value = next((each for each in found if each is not None), None)
        else:
            value = number(self.draft, at, share)
        return None if value is None else value * self.lengths[track]

    def _covered(self, track: Element) -> list[str]:
        named = (attribute(e, "netElementRef") for e in descendants(track, "associatedNetElement"))
        return [name for name in dict.fromkeys(named) if name and name in self.elements]

    def _settle_lengths(self, tracks: list[Element]) -> dict[str, float]:
        stated = {
            name: number(self.draft, element, "length") or 0.0
            for name, element in self.elements.items()
            if attribute(element, "length")
        }
        shared: dict[str, float] = {}
        for track in tracks:
            for name, length_m in self._shares(track, stated).items():
                shared[name] = max(length_m, shared.get(name, 0.0))
        known = shared | stated
        self._warn_of_scale(known)
        if drawn := [name for name in self.elements if name not in known and self._drawn.get(name)]:
            message = f"no length is given for {listing(drawn)}; took the drawn lengths as metres"
            self.draft.report("warning", "guessed", drawn[0], message)
        known |= {name: self._drawn[name] for name in drawn}
        return {name: self._length(name, known.get(name)) for name in self.elements}

    def _shares(self, track: Element, stated: Mapping[str, float]) -> dict[str, float]:
        """Share a track's length among those of its elements that state none, as they are drawn."""
        lengths = sorted(children(track, "length"), key=lambda e: word(e, "type") != "physical")
        values = (as_number(attribute(each, "value")) for each in lengths)
        covered = self._covered(track)
        if lengths and word(lengths[0], "type") == "operational" and set(covered) - stated.keys():
            warn(self.draft, "guessed", track, "has no physical length; took its operational one")
        left_m = next(filter(None, values), 0.0) - sum(stated.get(name, 0.0) for name in covered)
        weights = {name: self._drawn.get(name, 0.0) for name in covered if name not in stated}
        if not all(weights.values()):
            weights = dict.fromkeys(weights, 1.0)
        total = sum(weights.values())
        return {name: left_m * weight / total for name, weight in weights.items() if left_m > 0}

    def _length(self, name: str, length_m: float | None) -> float:
        element = self.elements[name]
        if length_m is None:
            spans = (abs(last - first) for first, last in _mileages(element).values())
            length_m = next(spans, None)
        if length_m is None or not 0 <= length_m <= LONGEST_M:
            message = f"netElement {name} has no length" + (
                f" but {length_m:g}" if length_m else ""
            )
            fix = "give it a `length` in metres"
            self.draft.report("error", "no-length", name, message, element.sourceline, fix)
            return SHORTEST_TRACK_M
        if length_m < SHORTEST_TRACK_M:
            warn(self.draft, "no-length", element, f"has no length; took {SHORTEST_TRACK_M} m")
        return max(round_distance(length_m), SHORTEST_TRACK_M)

    def _warn_of_scale(self, lengths: Mapping[str, float]) -> None:
        drawn = [name for name in lengths if self._drawn.get(name)]
        long = [name for name in drawn if lengths[name] > SUSPECT_SCALE * self._drawn[name]]
        if long:
            message = f"more than {SUSPECT_SCALE} times as long as drawn: {listing(long)}"
            fix = "check that metres were not exported as kilometres"
            self.draft.report("warning", "suspect-length", long[0], message, None, fix)


def _mileages(element: Element) -> dict[str | None, tuple[float, float]]:
    """Return the mileage of both ends of an element, in each positioning system that has both."""
    at: dict[float | None, dict[str | None, float]] = {0: {}, 1: {}}
    for coordinate in descendants(element, "intrinsicCoordinate"):
        measures = at.get(as_number(attribute(coordinate, "intrinsicCoord")), {})
        for each in children(coordinate, "linearCoordinate"):
            if (measure := as_number(attribute(each, "measure"))) is not None:
                measures[attribute(each, "positioningSystemRef")] = measure
    return {system: (first, at[1][system]) for system, first in at[0].items() if system in at[1]}


def _share_at(element: Element, coordinate: Element) -> float | None:
    first, last = _mileages(element).get(attribute(coordinate, "positioningSystemRef"), (0, 0))
    measure = as_number(attribute(coordinate, "measure"))
    return None if measure is None or first == last else (measure - first) / (last - first)
