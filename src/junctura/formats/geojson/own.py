"""Reads back the GeoJSON that Junctura writes, in which nothing has to be guessed."""

from collections.abc import Mapping
from typing import Any

from junctura.formats.choices import Choices
from junctura.formats.geojson.features import features_in, member, positions_of
from junctura.formats.geojson.writer import DERIVED_KEYS, REST
from junctura.formats.lines.mesh import DIGITS
from junctura.formats.lines.projection import Projection
from junctura.formats.native import check_format
from junctura.formats.source import Source
from junctura.layout.document import Document, Origin


def is_own(data: Mapping[str, Any], choices: Choices) -> bool:
    """With a feature added in a GIS, or cut to a box, it is lines and points like any other."""
    described = (member(member(each, "properties"), "part") for each in features_in(data))
    return isinstance(data.get(REST), dict) and choices.bbox is None and all(described)


def read_own(source: Source, data: Mapping[str, Any]) -> Document:
    layout = dict(data[REST])
    crs = layout.get("crs")
    projection = Projection(str(crs), source.name) if crs else None
    parts: dict[str, dict[str, Any]] = {}
    for feature in features_in(data):
        keys = {k: v for k, v in member(feature, "properties").items() if k not in DERIVED_KEYS}
        part, name = (str(member(member(feature, "properties"), key)) for key in ("part", "id"))
        if part == "stations":
            _add_stop(source, parts.setdefault(part, {}).setdefault(name, {}), name, keys)
            continue
        if name in parts.setdefault(part, {}):
            raise source.input_error(
                "duplicate-id", f"two of the {part} are called {name}", "rename one"
            )
        parts[part][name] = keys
        coordinates = member(member(feature, "geometry"), "coordinates")
        try:
            if coordinates is not None and part == "nodes":
                keys["at"] = _in_metres([coordinates], projection)[0]
            elif coordinates is not None and part == "tracks":
                keys["via"] = _in_metres(coordinates, projection)[1:-1] or None
        except ValueError:
            message = f"the coordinates of {name} cannot be read"
            raise source.input_error(
                "bad-value", message, "give each position two numbers"
            ) from None
    document = Document(layout | parts, (Origin(source.name, {}),))
    check_format(document)
    return document


def _add_stop(source: Source, station: dict[str, Any], name: str, keys: dict[str, Any]) -> None:
    """A station is written as one feature for each of its stopping points."""
    if (platform := keys.pop("platform", None)) is not None:
        if str(platform) in station.setdefault("stops", {}):
            message = f"station {name} has platform {platform} twice"
            raise source.input_error("duplicate-id", message, "rename one")
        station["stops"][str(platform)] = {k: keys.pop(k) for k in ("track", "offset") if k in keys}
    station.update(keys)


def _in_metres(coordinates: object, projection: Projection | None) -> list[list[float]]:
    points = [(position[0], position[1]) for position in positions_of(coordinates)]
    if not projection:
        return [list(point) for point in points]
    return [[round(x, DIGITS), round(y, DIGITS)] for x, y in projection.from_degrees(points)]
