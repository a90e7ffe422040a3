"""Writes GeoJSON: in longitude and latitude if the layout has a `crs`, else in its own metres."""

import json
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
import shapely
from shapely.geometry import mapping

from junctura.layout.findings import refusal
from junctura.layout.model import Layout

Feature = tuple[shapely.Geometry | None, Mapping[str, Any]]

DEGREE_DIGITS = 10
"""A hundredth of a millimetre, so that millimetres come back as they were."""
METRE_DIGITS = 6
LOCAL_CRS = 'LOCAL_CS["Layout",UNIT["metre",1]]'
"""Tells a GIS that the coordinates are not degrees."""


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
    shapes = np.array(geometries, dtype=object)
    if not (crs := layout.description.crs):
        return list(shapely.transform(shapes, lambda points: points.round(METRE_DIGITS)))
    from junctura.formats.lines.projection import Projection

    file = layout.document.file
    projection = Projection(crs, file)

    def in_degrees(points: Any) -> Any:
        degrees = np.array(projection.to_degrees(points.tolist())).reshape(-1, 2)
        if not np.isfinite(degrees).all():
            message = f"some coordinates lie outside the reference system {crs}"
            raise refusal("unknown-crs", message, "correct or remove `crs`", file=file)
        return degrees.round(DEGREE_DIGITS)

    return list(shapely.transform(shapes, in_degrees))
