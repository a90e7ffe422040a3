"""From a layout to a file, in the format that the file's name asks for."""

import os
from collections.abc import Callable
from pathlib import Path

from junctura.common.errors import input_error, listing
from junctura.formats.files import is_folder, replacing
from junctura.formats.json_writer import json_of
from junctura.formats.tables.folder import write_folder
from junctura.formats.tables.writer import workbook_of
from junctura.formats.yaml_writer import yaml_of
from junctura.layout.model import Layout
from junctura.layout.plain_data import tidy_data

FOLDER = "csv"
"""The one format that is not a file: a folder, with a CSV file for each table."""


def _geojson(layout: Layout) -> bytes:
    from junctura.formats.geojson.writer import geojson_of

    return geojson_of(layout)


def _graphml(layout: Layout) -> bytes:
    from junctura.formats.graphml import graphml_of

    return graphml_of(layout)


WRITERS: dict[str, Callable[[Layout], bytes]] = {
    "yaml": lambda layout: yaml_of(tidy_data(layout)),
    "json": lambda layout: json_of(tidy_data(layout)),
    "xlsx": lambda layout: workbook_of(tidy_data(layout)),
    "geojson": _geojson,
    "graphml": _graphml,
}


def write_layout(
    layout: Layout, path: str | os.PathLike[str], *, format: str | None = None
) -> None:
    """Write a complete layout to a file, merged with its `base` if it has one.

    Args:
        layout: The layout.
        path: The file to write. An existing one is replaced.
        format: "yaml", "json", "xlsx", "geojson", "graphml", or "csv" for a folder of tables. By
            default the suffix of `path` decides, and no suffix means "csv".

    Raises:
        InputError: If the file is read-only, the disk is full, or the folder holds an unrelated
            file under a table's name. Nothing is changed then.

    >>> import junctura, pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "haul.json")
    ...     junctura.write_layout(junctura.example("plain-haul"), path)
    ...     "Plain haul" in path.read_text()
    True
    """
    format = format_of(Path(path)) if format is None else format.lower()
    if format == FOLDER:
        write_folder(tidy_data(layout), Path(path))
        return
    if format not in WRITERS:
        fix = f"use {listing([*WRITERS, FOLDER], 'or')}"
        raise input_error("unknown-format", f"format '{format}' is unknown", fix, element="format")
    with replacing(path) as file:
        file.write(WRITERS[format](layout))


def format_of(path: Path) -> str:
    """Return the format that a name asks for, or refuse the name."""
    suffix = path.suffix.lower().removeprefix(".").replace("yml", "yaml")
    if not suffix or is_folder(path):
        return FOLDER
    if suffix not in WRITERS:
        message = (
            "a layout is several tables, so it cannot be one CSV file"
            if suffix == FOLDER
            else f"a layout cannot be written as .{suffix}"
        )
        endings = listing([f".{each}" for each in WRITERS], "or")
        fix = f"end the name in {endings}; or in nothing, for a folder of CSV files"
        raise input_error("unknown-format", message, fix, file=str(path))
    return suffix
