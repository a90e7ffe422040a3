"""Formats that users may try but no reader supports. Each gets an error that says what to do."""

from junctura.formats.source import Source

_TO_GEOJSON = "export its lines as GeoJSON"
_NO_PICTURES = "export the plan from its CAD program as DXF"

# What a file starts with, and what else stands in its first bytes.
_KNOWN = (
    (b"AC10", b"\0", "a DWG drawing", "save it as DXF"),
    (b"%PDF-", b"", "a PDF document", _NO_PICTURES),
    (b"\x89PNG", b"", "a picture", _NO_PICTURES),
    (b"\xff\xd8\xff", b"", "a picture", _NO_PICTURES),
    (b"SQLite format 3\0", b"", "a database other than a GeoPackage", _TO_GEOJSON),
    (b"\xff\xe0\x04o5", b"", "OpenStreetMap data as o5m", "convert it to .osm.pbf"),
    (b"7z\xbc\xaf", b"", "a 7-Zip archive", "unpack it"),
    (b"Rar!\x1a", b"", "a RAR archive", "unpack it"),
    (b"{\\rtf", b"", "rich text", "save it as plain text"),
    (b"<!DOCTYPE html", b"", "a web page", "download the file itself, not the page that shows it"),
    (b"version https://git-lfs", b"", "a Git LFS pointer", "fetch the file with `git lfs pull`"),
)
_HEAD_BYTES = 128


def refuse_known(source: Source) -> None:
    head = source.data[:_HEAD_BYTES].lstrip()
    for start, within, what, fix in _KNOWN:
        if head.startswith(start) and within in head:
            raise source.input_error("unknown-format", f"this is {what}, which is not read", fix)
