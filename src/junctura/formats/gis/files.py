"""Recognising a GIS data set, and gathering the several files that one shapefile consists of."""

import re
from collections.abc import Mapping
from pathlib import Path, PurePosixPath

from junctura.formats.source import Source, read_source

_SHAPEFILE = b"\0\0\x27\x0a"
_GEOPACKAGE = re.compile(rb"SQLite format 3\0.{52}GP(KG|1\d)", re.DOTALL)
_COMPANIONS = (".shx", ".dbf", ".prj", ".cpg")

DataSets = dict[str, dict[str, bytes]]
"""The files of each data set by their suffix, under the name of the set."""


def sets_at(path: Path, source: Source) -> DataSets:
    """Return the data set that a file is, with the files that lie beside it; or none."""
    files = {path.name: source.data}
    if source.data.startswith(_SHAPEFILE):
        # The index begins as the shapefile does, and may be given in its place.
        for suffix in (".shp", *_COMPANIONS):
            beside = (path.with_suffix(each) for each in (suffix, suffix.upper()))
            if (found := next(filter(Path.is_file, beside), None)) and found != path:
                files[found.name] = read_source(found).data
    return sets_among(files)


def sets_in_folder(folder: Path) -> DataSets:
    """Return the shapefiles of a folder, each as one layer."""
    sets: DataSets = {}
    for path in sorted(folder.glob("[!.]*.[sS][hH][pP]")):
        sets |= sets_at(path, read_source(path))
    return sets


def sets_among(files: Mapping[str, bytes]) -> DataSets:
    """Return the data sets among files that are given by name, as those of an archive."""
    paths = {PurePosixPath(name): data for name, data in sorted(files.items())}
    sets: DataSets = {}
    for path, data in paths.items():
        name = str(path.with_suffix("")) if path.name else ""
        if _GEOPACKAGE.match(data):
            sets[name] = {".gpkg": data}
        elif data.startswith(_SHAPEFILE) and path.suffix.lower() != ".shx":
            same = (each for each in paths if (each.parent, each.stem) == (path.parent, path.stem))
            beside = {each.suffix.lower(): paths[each] for each in same}
            sets[name] = {".shp": data} | {key: beside[key] for key in _COMPANIONS if key in beside}
    return sets
