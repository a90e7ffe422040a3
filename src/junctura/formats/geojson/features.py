"""The features of any GeoJSON, flattened to single lines and points with tags."""

import re
from collections import Counter
from collections.abc import Iterator, Mapping
from typing import Any

from msgspec import Struct, structs

from junctura.common.errors import listing
from junctura.common.naming import unique
from junctura.formats.draft import Draft
from junctura.formats.osm.tags import Tags, tags_of
from junctura.layout.geometry import XY
from junctura.layout.schema.fields import LONGEST_M

Position = tuple[float, ...]
"""x and y, and the height if there is one."""

_ID_KEYS = ("@id", "id", "osm_id", "ref", "name")
_OTHER_TAGS = re.compile(r'"([^"]*)"=>"([^"]*)"')
_ROW = (list, tuple)
_OSM_WAY = re.compile(r"way/\d+(/\d+)?")


class Shape(Struct, frozen=True):
    """One line, point or outline. `named` tells that the id is the file's own."""

    id: str
    named: bool
    tags: Tags
    positions: list[Position]

    @property
    def points(self) -> list[XY]:
        return [(position[0], position[1]) for position in self.positions]

    @property
    def is_from_osm(self) -> bool:
        return bool(_OSM_WAY.fullmatch(self.id)) or "osm_id" in self.tags


def member(data: object, key: str) -> Any:
    """Return a member of an object in any letter case, or None."""
    if not isinstance(data, dict):
        return None
    if key in data:
        return data[key]
    return next((value for name, value in data.items() if name.strip().lower() == key), None)


def features_in(data: Mapping[str, Any]) -> list[Any]:
    """Return the features of a collection; a lone feature or geometry is a collection of one."""
    if isinstance(features := member(data, "features"), list):
        return features
    return [data if member(data, "geometry") else {"geometry": data}]


def positions_of(coordinates: object) -> list[Position]:
    """Read a row of positions, or raise ValueError."""
    if not isinstance(coordinates, _ROW) or not all(isinstance(p, _ROW) for p in coordinates):
        raise ValueError
    positions = [tuple(_number(each) for each in p[:3] if each is not None) for p in coordinates]
    if any(
        len(position) < 2 or None in p[:2]
        for position, p in zip(positions, coordinates, strict=True)
    ):
        raise ValueError
    return positions


def _number(value: object) -> float:
    number = value if isinstance(value, float) else float(str(value).replace(",", "."))
    if not abs(number) <= LONGEST_M:
        raise ValueError
    return number


def shapes_in(data: Mapping[str, Any], draft: Draft) -> tuple[list[Shape], ...]:
    """Return the lines, the points and the outer rings of the areas."""
    shapes: dict[str, list[Shape]] = {"linestring": [], "point": [], "polygon": []}
    others = Counter[str]()
    faulty: dict[str, None] = {}
    for number, feature in enumerate(features_in(data), 1):
        tags = _tags(member(feature, "properties"))
        ids = (tags_of([("id", member(feature, "id"))]).get("id"), *map(tags.get, _ID_KEYS))
        own = next(filter(None, ids), "")
        for kind, coordinates in _simple(member(feature, "geometry")):
            name = own or f"f{number}"
            if kind not in shapes:
                others[kind] += 1
                continue
            try:
                positions = positions_of(_outer(kind, coordinates))
            except ValueError:
                positions = []
            if len(positions) > (kind != "point"):
                shapes[kind].append(Shape(name, bool(own), tags, positions))
            else:
                faulty[name] = None
    if faulty:
        message = f"left out features whose coordinates cannot be read: {listing(list(faulty))}"
        draft.report("warning", "dropped", next(iter(faulty)), message)
    if others:
        kinds = listing([f"{kind} ({count:,})" for kind, count in others.most_common()])
        draft.report("note", "dropped", "", f"left out what is no line or point: {kinds}")
    # Messages and tracks need ids that tell lines of one name apart.
    lines = shapes["linestring"]
    names = unique(line.id for line in lines)
    lines = [structs.replace(line, id=name) for line, name in zip(lines, names, strict=True)]
    return lines, shapes["point"], shapes["polygon"]


def _outer(kind: str, coordinates: object) -> object:
    if kind == "polygon" and isinstance(coordinates, _ROW):
        return next(iter(coordinates), None)
    return [coordinates] if kind == "point" else coordinates


def _simple(geometry: object) -> Iterator[tuple[str, object]]:
    ahead = [geometry]
    for each in ahead:
        kind = str(member(each, "type") or "no geometry").strip().lower()
        coordinates, parts = member(each, "coordinates"), member(each, "geometries")
        if isinstance(parts, list):
            ahead += parts
        elif kind.startswith("multi") and isinstance(coordinates, _ROW):
            yield from ((kind.removeprefix("multi"), part) for part in coordinates)
        else:
            yield kind, coordinates


def _tags(properties: object) -> Tags:
    """Some converters nest OpenStreetMap's tags, and GDAL packs the rarer ones into one text."""
    if not isinstance(properties, dict):
        return {}
    nested, packed = properties.get("tags"), properties.get("other_tags")
    tags = tags_of(
        (
            *(nested.items() if isinstance(nested, dict) else ()),
            *(_OTHER_TAGS.findall(packed) if isinstance(packed, str) else ()),
            *properties.items(),
        )
    )
    # Data exported from a table has every column in every row, even if empty.
    return {key: value for key, value in tags.items() if value}
