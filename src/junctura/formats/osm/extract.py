"""The nodes and ways of a map, whatever its encoding, and the sketch that they make."""

from collections import Counter
from collections.abc import Hashable, Iterator
from dataclasses import dataclass, field
from itertools import groupby, pairwise

from msgspec import Struct

from junctura.common.errors import input_error, listing
from junctura.formats.choices import Choices
from junctura.formats.draft import Draft
from junctura.formats.lines.projection import is_on_earth, projected
from junctura.formats.lines.sketch import Sketch, SketchLine, SketchMark
from junctura.formats.lines.topology import document_of
from junctura.formats.lines.window import BoundingBox, cropped, read_window
from junctura.formats.osm.points import Marked, marks_of, outline_marks
from junctura.formats.osm.tags import LIFECYCLE_KEYS, TRACK_TYPES, Tags, as_in_use, railway_of
from junctura.formats.osm.vocabulary import account_for
from junctura.formats.osm.ways import WayReader, chosen_track
from junctura.layout.document import Document
from junctura.layout.geometry import XY

CREDIT = (
    "© OpenStreetMap contributors, under the Open Database License: openstreetmap.org/copyright"
)
"""Its licence asks for this on whatever is made from the map."""
RAILWAY_KEYS = frozenset(("railway", "public_transport", *LIFECYCLE_KEYS))
"""An element with none of these keys has nothing to do with a railway."""


class OsmWay(Struct, frozen=True):
    nodes: list[Hashable]
    tags: Tags
    line: int | None = None


@dataclass
class Extract:
    """Elements may come in any order and more than once, so they are merged by id."""

    draft: Draft
    places: dict[Hashable, XY] = field(default_factory=dict)
    tagged: dict[str, tuple[Tags, int | None]] = field(default_factory=dict)
    ways: dict[str, OsmWay] = field(default_factory=dict)
    relations: list[Tags] = field(default_factory=list)

    def add_place(self, node: Hashable, longitude: object, latitude: object) -> Hashable:
        """Note where a node is, if that is said. One with no id is known by its place."""
        try:
            point = float(str(longitude).replace(",", ".")), float(str(latitude).replace(",", "."))
        except ValueError:
            return node
        if is_on_earth(point):
            self.places[node or point] = point
        return node or point

    def add_tags(self, node: str, tags: Tags, line: int | None = None) -> None:
        if not RAILWAY_KEYS.isdisjoint(tags):
            self.tagged[node] = (tags, line)

    def add_way(self, name: str, way: OsmWay) -> None:
        known = self.ways.get(name, way)
        self.ways[name] = OsmWay(way.nodes or known.nodes, way.tags or known.tags, way.line)

    def add_relation(self, tags: Tags) -> None:
        """Relations are not read. Those that are part of a railway are counted."""
        if railway := tags.get("railway"):
            self.relations.append({"railway": f"{railway} as a relation"})

    def document(self, choices: Choices) -> Document:
        draft, window = self.draft, read_window(choices.bbox)
        # The order of the file must not decide which of two ways gives a track its id.
        ways = {f"w{n}": self.ways[n] for n in sorted(self.ways, key=lambda n: (len(n), n))}
        track = chosen_track({name: way.tags for name, way in ways.items()}, choices, draft)
        reader = WayReader(track.values())
        strokes = [
            reader.stroke(part, tags)
            for name, tags in track.items()
            for part in self._parts(name, ways[name])
        ]
        self._report_missing({name: ways[name] for name in track}, strokes)
        reader.report(draft)
        others = {name: way for name, way in ways.items() if name not in track}
        found = [*self._points(window), *self._outlines(others)]
        account_for(track.values(), found + [(tags, None) for tags in self.relations], draft)
        draft.data["credit"] = CREDIT
        self._report_kept_switches(strokes)
        marks = [mark for _, marks in found for mark in marks or ()]
        sketch = cropped(Sketch(strokes, marks), window, draft.file)
        return document_of(projected(sketch, draft), draft, choices)

    def _points(self, window: BoundingBox | None) -> Iterator[Marked]:
        for node, (tags, line) in sorted(self.tagged.items(), key=lambda each: each[0]):
            if (at := self.places.get(node)) and (not window or window.holds(at)):
                bare = SketchMark(node, at, at if at in self.places else node, line=line)
                yield tags, marks_of(bare, tags, self.draft)

    def _outlines(self, ways: dict[str, OsmWay]) -> Iterator[Marked]:
        for name, way in ways.items():
            if railway_of(way.tags) not in TRACK_TYPES:
                outline = [self.places[node] for node in way.nodes if node in self.places]
                yield way.tags, outline_marks(name, outline, way.tags, self.draft)

    def _parts(self, name: str, way: OsmWay) -> Iterator[SketchLine]:
        for known, group in groupby(way.nodes, self.places.__contains__):
            if known and len(nodes := list(group)) > 1:
                yield SketchLine(name, [self.places[node] for node in nodes], nodes, line=way.line)

    def _report_kept_switches(self, strokes: list[SketchLine]) -> None:
        """The map does not say which way such a switch lies, so no move over it is ruled out."""
        stated = {node: as_in_use(tags) for node, (tags, _) in self.tagged.items()}
        idle = {
            node
            for node, (state, tags) in stated.items()
            if tags.get("railway") == "switch" and not self.draft.inventory.takes(state)
        }
        pairs = (pair for line in strokes if idle for pair in pairwise(line.keys))
        legs = Counter(node for pair in pairs for node in pair if node in idle)
        if kept := [str(node) for node, count in legs.items() if count > 2]:
            message = f"switches that are out of use join track in use, and stay: {listing(kept)}"
            fix = "if no train takes one of their legs, tag that track `railway=disused`"
            self.draft.report("warning", "kept-switch", kept[0], message, fix=fix)

    def _report_missing(self, ways: dict[str, OsmWay], strokes: list[SketchLine]) -> None:
        fix = "export the ways with their nodes; in Overpass, end with `(._;>;); out;`"
        if not strokes:
            message = "the file has railway ways, but not the places of their nodes"
            raise input_error("no-tracks", message, fix, file=self.draft.file)
        places = self.places.keys()
        if cut := [
            name for name, w in ways.items() if len(w.nodes) < 2 or not places >= {*w.nodes}
        ]:
            message = f"the file lacks nodes of {listing(cut)}; ended the track where they begin"
            self.draft.report("warning", "missing-nodes", cut[0], message, fix=fix)
