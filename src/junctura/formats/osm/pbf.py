"""OpenStreetMap's binary form. osmium picks out the railways and hands them over as OPL text.

Splitting that text is several times faster than fetching each tag and node from osmium's objects.
"""

import re
from collections.abc import Hashable
from functools import lru_cache
from itertools import count, takewhile
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import osmium

from junctura.formats.choices import Choices
from junctura.formats.draft import Draft
from junctura.formats.osm.extract import RAILWAY_KEYS, Extract, OsmWay
from junctura.formats.osm.tags import tags_of
from junctura.formats.source import Source
from junctura.layout.document import Document

_OPL = "opl,add_metadata=false,locations_on_ways=true"
_ESCAPE = re.compile("%([0-9a-f]+)%")
_WAY_NODE = re.compile(r"n(-?\d+)x([^y]*)y([^,]*)")


def read_pbf(source: Source, choices: Choices) -> Document:
    extract = Extract(Draft(source.name, choices.include))
    try:
        with TemporaryDirectory() as folder:
            _write_railways(source.data, path := Path(folder, "railways.opl"))
            with path.open(encoding="utf-8", errors="replace", newline="\n") as lines:
                for line in lines:
                    _add_element(extract, *line.rstrip("\n").split(" "))
    except (RuntimeError, ValueError, IndexError) as error:
        message = f"this is not a valid .pbf file: {error}"
        raise source.input_error("bad-syntax", message, "check that the file is whole") from None
    return extract.document(choices)


def _write_railways(data: bytes, path: Path) -> None:
    file = osmium.io.FileBuffer(data, "pbf")
    places = osmium.NodeLocationsForWays(osmium.index.create_map("flex_mem"))
    places.ignore_errors()
    railways = osmium.filter.KeyFilter(*RAILWAY_KEYS)
    with osmium.SimpleWriter(osmium.io.File(str(path), _OPL)) as writer:
        # Two passes, as nothing obliges a file to hold its nodes before its ways.
        with osmium.io.Reader(file, osmium.osm.NODE) as nodes:
            osmium.apply(nodes, places, railways, writer)
        with osmium.io.Reader(file, osmium.osm.WAY | osmium.osm.RELATION) as ways:
            locate = () if _has_locations(ways.header()) else (places,)
            osmium.apply(ways, railways, *locate, writer)


def _has_locations(header: Any) -> bool:
    """Such a file holds coordinates in its ways, and only the nodes that have tags."""
    features = (header.get(f"pbf_optional_feature_{number}") for number in count())
    return "LocationsOnWays" in takewhile(bool, features)


def _add_element(extract: Extract, element: str, pairs: str, *rest: str) -> None:
    """Add one line of OPL, such as `w2 Trailway=rail Nn1x6.9y50.9,n2x7y51`."""
    kind, name, tags = element[0], element[1:], dict(map(_tag, pairs[1:].split(",")))
    if kind == "n":
        extract.add_place(name, rest[0][1:], rest[1][1:])
        extract.add_tags(name, tags)
    elif kind == "w":
        nodes: list[Hashable] = []
        for node, longitude, latitude in _WAY_NODE.findall(rest[0]):
            nodes.append(node)
            if longitude:
                extract.places[node] = float(longitude), float(latitude)
        extract.add_way(name, OsmWay(nodes, tags))
    else:
        extract.add_relation(tags)


@lru_cache(maxsize=4096)
def _tag(pair: str) -> tuple[str, str]:
    key, value = (_ESCAPE.sub(lambda code: chr(int(code[1], 16)), each) for each in pair.split("="))
    return tags_of([(key, value)]).popitem()
