"""Telling a file's format by its content, and handing it to the reader for that."""

import re
from contextlib import suppress
from pathlib import Path, PurePosixPath

from msgspec import Struct, structs

from junctura.common.errors import InputError, listing
from junctura.formats.archives import decompressed, is_zip, members
from junctura.formats.choices import Choices
from junctura.formats.csv_text import read_csv
from junctura.formats.files import is_folder
from junctura.formats.geojson.loose import collected
from junctura.formats.gis import files as gis
from junctura.formats.json_text import is_json, read_json
from junctura.formats.native import native_document, read_native
from junctura.formats.sheets import zipped_sheets
from junctura.formats.source import Source, read_source
from junctura.formats.tables import reader as tables
from junctura.formats.tables.headings import kind_by_columns
from junctura.formats.unsupported import refuse_known
from junctura.formats.xls import is_xls, read_xls
from junctura.layout.document import Document, plain_word

_HEAD_BYTES = 2**16
_MARKS_AND_SPACES = b"\xef\xbb\xbf\xff\xfe \t\r\n"
_PBF = re.compile(rb"....\x0a\x09OSMHeader", re.DOTALL)
_DXF = re.compile(rb"AutoCAD Binary DXF|(?:999[ \t]*\r?[\r\n][^\r\n]*+\s++)*+0\s+SECTION\s", re.I)
_YAML_PART = re.compile(r"""^[ {]*["']?(?:nodes|tracks)["']? *:""", re.IGNORECASE | re.MULTILINE)
_GEOJSON_KEYS = frozenset(("features", "geometry", "geometries", "coordinates"))


class Format(Struct, frozen=True):
    """A format as messages call it, and the reading options that apply to it."""

    name: str
    options: tuple[str, ...] = ("encoding",)


NATIVE = Format("a layout in YAML or JSON")
TABLE = Format("a CSV file")
FOLDER = Format("a set of CSV files")
WORKBOOK = Format("a workbook", ())
GRAPHML = Format("GraphML")
RAILML = Format("railML", ("encoding", "include"))
RAILJSON = Format("RailJSON")
OSM = Format("OpenStreetMap data", ("encoding", "bbox", "railway", "snap", "include"))
PBF = Format("OpenStreetMap data in binary form", ("bbox", "railway", "snap", "include"))
GEOJSON = Format("GeoJSON", ("encoding", "bbox", "railway", "drawing_units", "snap", "include"))
DXF = Format("a DXF drawing", ("encoding", "layers", "symbols", "drawing_units", "snap", "include"))
GIS = Format("a shapefile or GeoPackage", (*GEOJSON.options, "layers"))

Reading = tuple[Format, Document]


def read_any(path: Path, choices: Choices) -> Reading:
    """Read one file or folder. Each reader, and the libraries behind it, is imported on need."""
    if is_folder(path):
        has_tables = any(tables.is_table_file(each.name) for each in path.glob("*"))
        if not has_tables and (sets := gis.sets_in_folder(path)):
            return _read_gis(str(path), sets, choices)
        return FOLDER, tables.read_folder(path, choices)
    source = decompressed(read_source(path, choices.encoding))
    if sets := gis.sets_at(path, source):
        return _read_gis(source.name, sets, choices)
    refuse_known(source)
    return _read_zip(source, choices) if is_zip(source) else _read_file(source, choices)


def _read_gis(file: str, sets: gis.DataSets, choices: Choices) -> Reading:
    from junctura.formats.gis.reader import read_gis

    return GIS, read_gis(file, sets, choices)


def _read_zip(source: Source, choices: Choices) -> Reading:
    """Read a workbook, zipped CSV files, or the one file in an archive."""
    parts = members(source)
    if (sheets := zipped_sheets(source, parts)) is not None:
        return WORKBOOK, tables.read_tables(source.name, sheets, choices)
    names = [name for name in sorted(parts) if not PurePosixPath(name).name.startswith(".")]
    if sets := gis.sets_among({name: parts[name] for name in names}):
        return _read_gis(source.name, sets, choices)
    if csv_files := [name for name in names if tables.is_table_file(PurePosixPath(name).name)]:
        inner = [Source(f"{source.name}/{n}", parts[n], source.encoding) for n in csv_files]
        return FOLDER, tables.read_csv_files(source.name, inner, choices)
    if len(names) != 1:
        message = f"the archive holds {listing(names) or 'nothing'}, not one layout"
        raise source.input_error("unknown-format", message, "unpack it, and name the file to read")
    only = Source(source.name, parts[names[0]], source.encoding)
    refuse_known(only)
    return _read_file(only, choices)


def _read_file(source: Source, choices: Choices) -> Reading:
    format, document = _read_content(source, choices)
    notes = dict.fromkeys(source.notes)
    return format, structs.replace(document, findings=(*notes, *document.findings))


def _read_content(source: Source, choices: Choices) -> Reading:
    if is_xls(source):
        return WORKBOOK, tables.read_tables(source.name, read_xls(source), choices)
    if _PBF.match(source.data):
        from junctura.formats.osm.pbf import read_pbf

        return PBF, read_pbf(source, choices)
    # Without its zeros, the ASCII at the start of any text looks the same in every encoding.
    head = source.data[:_HEAD_BYTES].replace(b"\0", b"").lstrip(_MARKS_AND_SPACES)
    if not source.data:
        raise source.input_error(
            "unknown-format", "the file is empty", "check that it was saved whole"
        )
    if _DXF.match(head):
        from junctura.formats.dxf.reader import read_dxf

        return DXF, read_dxf(source, choices)
    if head.startswith(b"<") and not head.startswith(b"<<"):
        return _read_xml(source, choices)
    if is_json(whole := collected(source)):
        return _read_json(whole, choices)
    if _is_table(source):
        return TABLE, tables.read_tables(source.name, [read_csv(source)], choices)
    return NATIVE, read_native(source)


def _read_xml(source: Source, choices: Choices) -> Reading:
    from junctura.formats.railml2.reader import is_railml2, read_railml2
    from junctura.formats.railml3.reader import is_railml3, read_railml3
    from junctura.formats.xml_text import local_name, namespace, read_xml

    root = read_xml(source)
    if local_name(root) == "osm":
        from junctura.formats.osm.reader import read_osm_xml

        return OSM, read_osm_xml(source, root, choices)
    if local_name(root) == "graphml":
        from lxml.etree import tostring

        from junctura.formats.graphml import read_graphml

        return GRAPHML, read_graphml(source, tostring(root))
    if is_railml2(root):
        return RAILML, read_railml2(source, root, choices)
    if local_name(root).lower() == "railml" and is_railml3(root):
        return RAILML, read_railml3(source, root, choices)
    found = " ".join(filter(None, (local_name(root), root.get("version") or namespace(root))))
    message = f"XML of the kind '{found}' is not supported"
    fix = "export it as railML 2 or 3, or as OpenStreetMap XML"
    raise source.input_error("unknown-format", message, fix, root.sourceline)


def _read_json(source: Source, choices: Choices) -> Reading:
    data, duplicates = read_json(source)
    keys = set(map(plain_word, data))
    if "track_sections" in keys:
        from junctura.formats.railjson.reader import read_railjson

        format, document = RAILJSON, read_railjson(source, data)
    elif "elements" in keys:
        from junctura.formats.osm.reader import read_overpass

        format, document = OSM, read_overpass(source, data, choices)
    elif not _GEOJSON_KEYS.isdisjoint(keys):
        from junctura.formats.geojson.reader import read_geojson

        format, document = GEOJSON, read_geojson(source, data, choices)
    else:
        return NATIVE, native_document(source, data, duplicates)
    fix = "the last one was taken; remove the other"
    warnings = (structs.replace(each, level="warning", fix=fix) for each in duplicates)
    return format, structs.replace(document, findings=(*warnings, *document.findings))


def _is_table(source: Source) -> bool:
    """A table is known by its header. Its name counts only where the content says nothing."""
    if _YAML_PART.search(source.text):
        return False
    with suppress(InputError):
        if kind_by_columns(read_csv(source)):
            return True
    return source.name.lower().endswith(tables.TABLE_SUFFIXES)
