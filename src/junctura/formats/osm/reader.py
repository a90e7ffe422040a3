"""Reads OpenStreetMap XML and Overpass JSON into a format 1 document."""

from collections.abc import Mapping
from itertools import zip_longest
from typing import Any

from junctura.formats.choices import Choices
from junctura.formats.draft import Draft
from junctura.formats.osm.extract import Extract, OsmWay
from junctura.formats.osm.tags import Tags, tags_of
from junctura.formats.source import Source
from junctura.formats.xml_text import Element, attribute, children
from junctura.layout.document import Document


def read_osm_xml(source: Source, root: Element, choices: Choices) -> Document:
    extract = Extract(Draft(source.name, choices.include))
    for node in _present(root, "node"):
        if name := attribute(node, "id"):
            extract.add_place(name, node.get("lon"), node.get("lat"))
            if len(node):
                extract.add_tags(name, _xml_tags(node), node.sourceline)
    for way in _present(root, "way"):
        nodes = [
            extract.add_place(attribute(each, "ref"), each.get("lon"), each.get("lat"))
            for each in children(way, "nd")
        ]
        name = attribute(way, "id") or f"-line-{way.sourceline}"
        extract.add_way(name, OsmWay(nodes, _xml_tags(way), way.sourceline))
    for relation in _present(root, "relation"):
        extract.add_relation(_xml_tags(relation))
    for remark in children(root, "remark"):
        _pass_on(extract, remark.text)
    return extract.document(choices)


def _present(root: Element, name: str) -> list[Element]:
    """An editor keeps what was deleted in the file until it is uploaded."""
    return [
        each
        for each in children(root, name)
        if each.get("action") != "delete" and each.get("visible") != "false"
    ]


def _xml_tags(element: Element) -> Tags:
    return tags_of((tag.get("k"), tag.get("v")) for tag in children(element, "tag"))


def read_overpass(source: Source, data: Mapping[str, Any], choices: Choices) -> Document:
    extract = Extract(Draft(source.name, choices.include))
    data = _mapping(data)
    for number, entry in enumerate(_list(data.get("elements")), 1):
        element = _mapping(entry)
        name, kind = _id(element.get("id", -number)), str(element.get("type")).strip().lower()
        tags = tags_of(_mapping(element.get("tags")).items())
        if kind == "node":
            extract.add_place(name, element.get("lon"), element.get("lat"))
            extract.add_tags(name, tags)
        elif kind == "way":
            names = map(_id, _list(element.get("nodes")))
            places = map(_mapping, _list(element.get("geometry")))
            nodes = [
                extract.add_place(
                    node, *((place.get("lon"), place.get("lat")) if place else (None, None))
                )
                for node, place in zip_longest(names, places)
            ]
            extract.add_way(name, OsmWay(nodes, tags))
        elif kind == "relation":
            extract.add_relation(tags)
    _pass_on(extract, data.get("remark"))
    return extract.document(choices)


def _list(value: object) -> list[Any]:
    return value if isinstance(value, list) else []


def _mapping(value: object) -> Mapping[str, Any]:
    return {k.strip().lower(): v for k, v in value.items()} if isinstance(value, dict) else {}


def _id(value: object) -> str:
    """A data frame or a spreadsheet turns whole numbers into `12.0`."""
    return str(value).strip().removesuffix(".0")


def _pass_on(extract: Extract, remark: object) -> None:
    """A query that ran out of time still gives a well-formed file, with part of the answer."""
    if remark:
        message = f"the map may be incomplete; its server says: {str(remark).strip()}"
        extract.draft.report("warning", "incomplete", "", message, fix="run the query again")
