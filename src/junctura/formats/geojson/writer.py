"""Writes GeoJSON: in longitude and latitude if the layout has a `crs`, else in its own metres."""

import json
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
import shapely
from shapely.geometry import mapping

from junctura.common.errors import input_error
from junctura.layout.geometry import XY
from junctura.layout.model import Layout
from junctura.layout.plain_data import tidy_data
from junctura.layout.schema.fields import OnTrack

Feature = tuple[shapely.Geometry | None, Mapping[str, Any]]

DEGREE_DIGITS = 10
"""A hundredth of a millimetre, so that millimetres come back as they were."""
REST = "junctura"
"""The member that holds what has no place on a map, such as trains and traffic."""
DERIVED_KEYS = ("part", "id", "length_m")
"""The properties that are not keys of format 1."""
LOCAL_CRS = 'LOCAL_CS["Layout",UNIT["metre",1]]'
"""Tells a GIS that the coordinates are not degrees."""


def geojson_of(layout: Layout) -> bytes:
    """Return a whole layout: a feature for each element, with its keys as properties."""
    data, description = tidy_data(layout), layout.description
    features: list[Feature] = []
    for name, keys in data.pop("tracks").items():
        track = layout.tracks[name]
        if track.line:
            keys.pop("via", None)
        about = {"part": "tracks", "id": name, **keys, "length_m": track.length_m}
        features.append((shapely.LineString(track.line) if track.line else None, about))
    for name, keys in data.pop("nodes").items():
        keys.pop("at", None)
        features.append((_point(description.nodes[name].at), {"part": "nodes", "id": name, **keys}))
    for part in list(data):
        elements = getattr(description, part, None)
        if not (
            isinstance(elements, dict) and isinstance(next(iter(elements.values()), None), OnTrack)
        ):
            continue
        for name, keys in data.pop(part).items():
            at = layout.tracks[elements[name].track].point_at(elements[name].offset_m)
            features.append((_point(at), {"part": part, "id": name, **keys}))
    for name, keys in data.pop("stations", {}).items():
        stops, about = keys.pop("stops", {}), {"part": "stations", "id": name, **keys}
        for platform, stop in description.stations[name].stops.items():
            at = layout.tracks[stop.track].point_at(stop.offset_m)
            features.append((_point(at), {**about, "platform": platform, **stops[platform]}))
        features += [] if stops else [(None, about)]
    return feature_collection(layout, features, **{REST: data})


def _point(at: XY | None) -> shapely.Point | None:
    return shapely.Point(at) if at else None


def feature_collection(layout: Layout, features: Iterable[Feature], **members: Any) -> bytes:
    """Return geometries in the layout's metres with their properties, one feature to a line."""
    features = list(features)
    geometries = _as_written(layout, [geometry for geometry, _ in features])
    head = {"type": "FeatureCollection", "name": layout.name, **members}
    if not layout.description.crs:
        head["crs"] = {"type": "name", "properties": {"name": LOCAL_CRS}}
    lines = (
        _json(
            {"type": "Feature", "properties": keys, "geometry": mapping(shape) if shape else None}
        )
        for shape, (_, keys) in zip(geometries, features, strict=True)
    )
    return (_json(head)[:-1] + ', "features": [\n' + ",\n".join(lines) + "\n]}\n").encode()


def _json(value: object) -> str:
    return json.dumps(value, ensure_ascii=False)


def _as_written(layout: Layout, geometries: list[shapely.Geometry | None]) -> list[Any]:
    if not (crs := layout.description.crs):
        return geometries
    from junctura.formats.lines.projection import Projection

    file = layout.document.file
    projection = Projection(crs, file)

    def in_degrees(points: Any) -> Any:
        degrees = np.array(projection.to_degrees(points.tolist())).reshape(-1, 2)
        if not np.isfinite(degrees).all():
            message = f"some coordinates lie outside the reference system {crs}"
            raise input_error("unknown-crs", message, "correct or remove `crs`", file=file)
        return degrees.round(DEGREE_DIGITS)

    return list(shapely.transform(np.array(geometries, dtype=object), in_degrees))
