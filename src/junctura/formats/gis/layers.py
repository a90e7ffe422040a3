"""The layers of shapefiles and GeoPackages, as GDAL reads them."""

import math
import warnings
from collections.abc import Iterator, Mapping
from pathlib import Path, PurePosixPath
from tempfile import TemporaryDirectory
from typing import Any

import pyogrio
import shapely
from msgspec import Struct
from shapely.errors import ShapelyError

from junctura.common.errors import input_error
from junctura.formats.draft import Draft
from junctura.formats.gis.files import DataSets
from junctura.formats.limits import MAX_ELEMENTS

_MISSING = {
    ".dbf": "its features have no names, kinds or speeds",
    ".prj": "its reference system is unknown",
}
_DAMAGE = (RuntimeError, ValueError, LookupError, ShapelyError)
"""pyogrio's own errors are all of the first kind."""


class GisLayer(Struct, frozen=True):
    """One layer: a geometry, or None, and the fields of each feature."""

    name: str
    crs: str
    geometries: Any
    fields: list[dict[str, Any]]


def read_layers(sets: DataSets, encoding: str | None, draft: Draft) -> list[GisLayer]:
    layers: list[GisLayer] = []
    for name, files in sets.items():
        # GDAL opens copies, so that it sees only files whose size and kind have been checked.
        with TemporaryDirectory() as folder, warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always", RuntimeWarning)
            try:
                layers += _layers_of(Path(folder), name, files, encoding, draft)
            except _DAMAGE as error:
                reason = str(error).replace(str(Path(folder, "layer")), name).partition(";")[0]
                message = f"{name} cannot be read: {reason}"
                fix = "check that the file is whole, or export it again"
                raise input_error("bad-syntax", message, fix, file=draft.file) from None
        for text in dict.fromkeys(str(w.message) for w in caught if w.category is RuntimeWarning):
            draft.report("note", "damaged", name, text.replace(str(Path(folder, "layer")), name))
    return layers


def _layers_of(
    folder: Path, name: str, files: Mapping[str, bytes], encoding: str | None, draft: Draft
) -> Iterator[GisLayer]:
    for suffix, data in files.items():
        (folder / f"layer{suffix}").write_bytes(data)
    if ".gpkg" in files:
        for layer, geometry in pyogrio.list_layers(path := folder / "layer.gpkg"):
            if geometry:
                yield _layer(str(layer), draft, path, layer=layer)
            else:
                draft.inventory.skip(f"table {layer}")
        return
    if ".shx" not in files:
        message, fix = f"{name}.shx is missing", "keep all the files of a shapefile together"
        raise input_error("unreadable", message, fix, file=draft.file)
    for suffix in sorted(_MISSING.keys() - files.keys()):
        message = f"{name}{suffix} is missing, so {_MISSING[suffix]}"
        draft.report("warning", "incomplete", name, message, fix="put it beside the .shp file")
    if not encoding and ".cpg" not in files and _is_utf8(files.get(".dbf", b"")):
        encoding = "UTF-8"
    yield _layer(PurePosixPath(name).name, draft, folder / "layer.shp", encoding=encoding)


def _is_utf8(table: bytes) -> bool:
    """GDAL would take a table that states no encoding for Latin-1."""
    records = table[int.from_bytes(table[8:10], "little") :]
    return "\N{REPLACEMENT CHARACTER}" not in records.decode(errors="replace")


def _layer(name: str, draft: Draft, path: Path, **options: Any) -> GisLayer:
    about, _, wkb, columns = pyogrio.raw.read(
        path, max_features=MAX_ELEMENTS + 1, datetime_as_string=True, **options
    )
    if len(wkb) > MAX_ELEMENTS:
        message = f"layer {name} is larger than the limit of {MAX_ELEMENTS:,} features"
        raise input_error("too-large", message, "cut out the part to be studied", file=draft.file)
    values = {key: column.tolist() for key, column in zip(about["fields"], columns, strict=True)}
    fields = [{key: _plain(values[key][row]) for key in values} for row in range(len(wkb))]
    return GisLayer(name, about["crs"] or "", shapely.from_wkb(wkb, on_invalid="ignore"), fields)


def _plain(value: object) -> object:
    """A column of whole numbers with gaps comes as floats, with NaN in the gaps."""
    if not isinstance(value, float):
        return value
    return None if math.isnan(value) else int(value) if value.is_integer() else value
