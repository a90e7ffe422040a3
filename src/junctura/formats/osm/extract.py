"""The nodes and ways of a map, whatever its encoding, and the sketch that they make."""

from collections.abc import Hashable, Iterator
from dataclasses import dataclass, field
from itertools import groupby

from msgspec import Struct

from junctura.common.errors import input_error, listing
from junctura.formats.choices import Choices
from junctura.formats.draft import Draft
from junctura.formats.lines.projection import is_on_earth, projected
from junctura.formats.lines.sketch import Sketch, SketchLine, SketchMark
from junctura.formats.lines.topology import document_of
from junctura.formats.lines.window import cropped, read_window
from junctura.formats.osm.tags import Tagging, Tags, chosen_railways, railway_of
from junctura.layout.document import Document
from junctura.layout.geometry import XY

CREDIT = (
    "© OpenStreetMap contributors, under the Open Database License: openstreetmap.org/copyright"
)
"""Its licence asks for this on whatever is made from the map."""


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
        if "railway" in tags:
            self.tagged[node] = (tags, line)

    def add_way(self, name: str, way: OsmWay) -> None:
        known = self.ways.get(name, way)
        self.ways[name] = OsmWay(way.nodes or known.nodes, way.tags or known.tags, way.line)

    def document(self, choices: Choices) -> Document:
        draft, tagging, window = self.draft, Tagging(), read_window(choices.bbox)
        railways = chosen_railways((way.tags for way in self.ways.values()), choices, draft)
        ways = {f"w{name}": w for name, w in self.ways.items() if railway_of(w.tags) in railways}
        # The order of the file must not decide which of two ways gives a track its id.
        order = sorted(ways, key=lambda name: (len(name), name))
        strokes = [
            tagging.stroke(part, ways[name].tags)
            for name in order
            for part in self._parts(name, ways[name])
        ]
        self._report_missing(ways, strokes)
        marks = [
            tagging.mark(SketchMark(node, at, at if at in self.places else node, line=line), tags)
            for node, (tags, line) in sorted(self.tagged.items(), key=lambda each: each[0])
            if (at := self.places.get(node)) and (not window or window.holds(at))
        ]
        tagging.report(draft)
        draft.data["credit"] = CREDIT
        sketch = cropped(Sketch(strokes, list(filter(None, marks))), window, draft.file)
        return document_of(projected(sketch, draft), draft, choices)

    def _parts(self, name: str, way: OsmWay) -> Iterator[SketchLine]:
        for known, group in groupby(way.nodes, self.places.__contains__):
            if known and len(nodes := list(group)) > 1:
                yield SketchLine(name, [self.places[node] for node in nodes], nodes, line=way.line)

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
