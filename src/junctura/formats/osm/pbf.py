"""Reads OpenStreetMap's binary form, through osmium, into a format 1 document."""

from collections.abc import Hashable
from functools import lru_cache
from itertools import count, islice, takewhile
from typing import Any

import osmium

from junctura.formats.choices import Choices
from junctura.formats.draft import Draft
from junctura.formats.osm.extract import RAILWAY_KEYS, Extract, OsmWay
from junctura.formats.osm.tags import Tags, tags_of
from junctura.formats.source import Source
from junctura.layout.document import Document


def read_pbf(source: Source, choices: Choices) -> Document:
    extract = Extract(Draft(source.name, choices.include))
    try:
        _add_elements(extract, osmium.io.FileBuffer(source.data, "pbf"))
    except (RuntimeError, ValueError, IndexError) as error:
        message = f"this is not a valid .pbf file: {error}"
        raise source.input_error("bad-syntax", message, "check that the file is whole") from None
    return extract.document(choices)


def _add_elements(extract: Extract, file: Any) -> None:
    places = osmium.NodeLocationsForWays(osmium.index.create_map("flex_mem"))
    places.ignore_errors()
    railways = osmium.filter.KeyFilter(*RAILWAY_KEYS)
    # Two passes, as nothing obliges a file to hold its nodes before its ways.
    nodes: Any = osmium.FileProcessor(file, osmium.osm.NODE)
    for node in nodes.with_filter(places).with_filter(railways):
        extract.add_tags(_add_place(extract, node.id, node.location), _tags(node.tags))
    others: Any = osmium.FileProcessor(file, osmium.osm.WAY | osmium.osm.RELATION)
    others.with_filter(railways)
    for element in others if _has_locations(others.header) else others.with_filter(places):
        if element.is_way():
            members: list[Hashable] = [
                _add_place(extract, n.ref, n.location) for n in element.nodes
            ]
            extract.add_way(str(element.id), OsmWay(members, _tags(element.tags)))
        else:
            extract.add_relation(_tags(element.tags))


def _has_locations(header: Any) -> bool:
    """Such a file holds coordinates in its ways, and only the nodes that have tags."""
    features = (header.get(f"pbf_optional_feature_{number}") for number in count())
    return "LocationsOnWays" in takewhile(bool, features)


def _tags(tags: Any) -> Tags:
    # Left to run out, osmium's iterator throws in C++, which takes as long as all the tags.
    return dict(map(_tag, islice(tags, len(tags))))


@lru_cache(maxsize=4096)
def _tag(pair: tuple[str, str]) -> tuple[str, str]:
    return tags_of([pair]).popitem()


def _add_place(extract: Extract, node: int, location: Any) -> str:
    name = str(node)
    if name not in extract.places and location.valid():
        extract.places[name] = (location.lon, location.lat)
    return name
