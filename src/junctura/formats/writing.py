"""From a layout to a file, in the format that the file's name asks for."""

import os
from collections.abc import Callable
from importlib import import_module
from pathlib import Path

from junctura.formats.files import replacing
from junctura.formats.json_writer import json_of
from junctura.formats.tidy import tidy_data
from junctura.formats.yaml_writer import yaml_of
from junctura.layout.findings import listing, refusal
from junctura.layout.model import Layout


def _geojson(layout: Layout) -> bytes:
    content: bytes = import_module("junctura.formats.geojson.writer").geojson_of(layout)
    return content


WRITERS: dict[str, Callable[[Layout], bytes]] = {
    "yaml": lambda layout: yaml_of(tidy_data(layout)),
    "json": lambda layout: json_of(tidy_data(layout)),
    "geojson": _geojson,
}


def write_layout(layout: Layout, path: str | os.PathLike[str]) -> None:
    """Write the whole of a layout, with any base laid in, in the format that the suffix names."""
    content = WRITERS[format_of(Path(path))](layout)
    with replacing(path) as file:
        file.write(content)


def format_of(path: Path) -> str:
    """Return the format that a file's name asks for, or refuse the name."""
    suffix = path.suffix.lower().removeprefix(".").replace("yml", "yaml")
    if suffix not in WRITERS:
        fix = f"end it in {listing([f'.{each}' for each in WRITERS], 'or')}"
        raise refusal("bad-option", "the name does not tell the format", fix, file=str(path))
    return suffix
