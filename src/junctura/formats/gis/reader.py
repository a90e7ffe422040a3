"""Reads shapefiles and GeoPackages into a format 1 document."""

from collections.abc import Iterator, Sequence
from importlib.util import find_spec
from typing import TYPE_CHECKING, Any

import numpy as np
import shapely

from junctura.common.errors import input_error
from junctura.formats.choices import Choices
from junctura.formats.draft import Draft
from junctura.formats.geojson.reader import LAYER_KEY, read_features
from junctura.formats.gis.files import DataSets
from junctura.formats.lines.layers import report_unknown, track_layers
from junctura.formats.lines.projection import Projection
from junctura.formats.lines.words import names_in
from junctura.layout.document import Document

if TYPE_CHECKING:
    from junctura.formats.gis.layers import GisLayer

_OWN_KEYS = frozenset(("railway", "part", "fclass"))
"""With one of these fields, each feature says what it is, whatever its layer is called."""


def read_gis(file: str, sets: DataSets, choices: Choices) -> Document:
    if not find_spec("pyogrio"):
        message = "reading shapefiles and GeoPackages needs the extra `gis`"
        fix = "run `pip install 'junctura[gis]'`, or export the lines as GeoJSON"
        raise input_error("missing-extra", message, fix, file=file)
    from junctura.formats.gis.layers import read_layers

    draft = Draft(file, choices.include)
    layers = read_layers(sets, choices.encoding, draft)
    lines = {layer.name: found for layer in layers if len(found := _lines(layer))}
    if not lines:
        fix = "give the layer of the centre lines too: a folder or a zip file may hold several"
        raise input_error("no-tracks", "no layer holds lines", fix, file=file)
    asked = names_in(choices.layers)
    tagged = [layer.name for layer in layers if layer.name in lines and _is_tagged(layer)]
    chosen = tagged if tagged and not asked else track_layers(lines, (), choices, draft)
    report_unknown(asked, [layer.name for layer in layers], draft)
    crs = next(layer.crs for layer in layers if layer.name in chosen)
    features = [
        feature
        for layer in layers
        for feature in _features(layer, crs, file, with_lines=layer.name in chosen)
    ]
    return read_features({"features": features, "crs": crs}, draft, choices)


def _lines(layer: "GisLayer") -> Sequence[Any]:
    return list(layer.geometries[shapely.get_dimensions(layer.geometries) == 1])


def _is_tagged(layer: "GisLayer") -> bool:
    return any(key.lower() in _OWN_KEYS for key in layer.fields[0])


def _features(layer: "GisLayer", crs: str, file: str, *, with_lines: bool) -> Iterator[Any]:
    """Yield the features of a layer as GeoJSON has them, in one reference system."""
    geometries = layer.geometries
    if crs and layer.crs and layer.crs != crs:
        source, target = Projection(layer.crs, file), Projection(crs, file)

        def moved(points: Any) -> Any:
            plane = target.from_degrees(source.to_degrees(points.tolist()))
            return np.column_stack([np.reshape(plane, (-1, 2)), np.nan_to_num(points[:, 2])])

        geometries = shapely.transform(geometries, moved, include_z=True)
    is_wanted = with_lines or "platform" in layer.name.lower()
    for geometry, fields in zip(geometries, layer.fields, strict=True):
        if is_wanted or shapely.get_dimensions(geometry) != 1:
            shape = geometry and geometry.__geo_interface__
            yield {"geometry": shape, "properties": {**fields, LAYER_KEY: layer.name}}
