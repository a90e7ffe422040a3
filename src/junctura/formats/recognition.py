"""Telling a file's format by its content, and handing it to the reader for that."""

import re
from importlib import import_module
from pathlib import Path
from typing import Any

from msgspec import structs

from junctura.formats.archives import decompressed
from junctura.formats.choices import Choices
from junctura.formats.json_text import is_json, read_json
from junctura.formats.native import native_document, read_native
from junctura.formats.source import Source, read_source
from junctura.formats.unsupported import refuse_known
from junctura.formats.xml_text import is_xml, local_name, namespace, read_xml
from junctura.layout.document import Document

_HEAD_BYTES = 4096
_PBF = re.compile(rb"....\x0a\x09OSMHeader", re.DOTALL)
_DXF = re.compile(
    rb"AutoCAD Binary DXF|\s*(?:999[ \t]*[\r\n]+[^\r\n]*[\r\n]\s*)*0\s+SECTION\s", re.I
)
_GEOJSON_TYPES = (
    "FeatureCollection",
    "Feature",
    "LineString",
    "MultiLineString",
    "GeometryCollection",
)


def _reader(package: str) -> Any:
    return import_module(f"junctura.formats.{package}.reader")


def read_any(path: Path, choices: Choices) -> Document:
    source = decompressed(read_source(path, choices.encoding))
    refuse_known(source)
    document: Document = _read(source, choices)
    return structs.replace(document, findings=(*source.notes, *document.findings))


def _read(source: Source, choices: Choices) -> Any:
    if _PBF.match(source.data):
        return _reader("osm").read_pbf(source, choices)
    if _DXF.match(source.data[:_HEAD_BYTES].replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe")):
        return _reader("dxf").read_dxf(source, choices)
    if is_xml(source):
        return _read_xml(source, choices)
    if not is_json(source):
        return read_native(source)
    data, findings = read_json(source)
    if "track_sections" in data:
        return _reader("railjson").read_railjson(source, data)
    if "elements" in data:
        return _reader("osm").read_overpass(source, data, choices)
    if data.get("type") in _GEOJSON_TYPES:
        return _reader("geojson").read_geojson(source, data, choices)
    return native_document(source, data, findings)


def _read_xml(source: Source, choices: Choices) -> Any:
    from junctura.formats.railml2.reader import is_railml2, read_railml2

    root = read_xml(source)
    if local_name(root) == "osm":
        return _reader("osm").read_osm_xml(source, root, choices)
    if is_railml2(root):
        return read_railml2(source, root)
    if local_name(root).lower() == "railml" and _reader("railml3").is_railml3(root):
        return _reader("railml3").read_railml3(source, root)
    found = " ".join(filter(None, (local_name(root), root.get("version") or namespace(root))))
    message = f"XML of the kind '{found}' is not supported"
    raise source.refusal("unknown-format", message, "export it as railML", root.sourceline)
