"""The options that tell the readers about a file, added to every command that takes one."""

import inspect
from collections.abc import Callable, Mapping
from contextvars import ContextVar
from typing import Annotated, Any

from typer import Option

from junctura.cli.options import with_shared

FILE_PARAMETERS = {"file", "files"}

_OPTIONS = {
    "encoding": ("NAME", "The file's text encoding, such as cp1250, where it does not say."),
    "bbox": ("W,S,E,N", "Maps: read only the track within these longitudes and latitudes."),
    "railway": ("TYPES", "Maps: the railway types to read, such as rail,tram."),
    "layers": ("NAMES", "DXF and GIS: the layers that hold track, with commas between."),
    "symbols": ("NAME=KIND", "DXF: what blocks stand for, such as HP*=signal,AC=detector."),
    "drawing_units": ("UNIT", "DXF: the unit of the drawing, such as mm, where it does not say."),
    "snap": ("M", "Maps and DXF: join line ends that miss by no more than this."),
    "include": ("STATES", "Also read what is closed, disabled, planned or disused; or all."),
}

_chosen: ContextVar[Mapping[str, Any]] = ContextVar("reading_options")


def chosen() -> Mapping[str, Any]:
    """Return the options that the running command was given, as arguments for `load`."""
    return _chosen.get({})


def with_options(command: Callable[..., None]) -> Callable[..., None]:
    """Return the command with the reading options after its own, if it takes a layout file."""
    if FILE_PARAMETERS.isdisjoint(inspect.signature(command).parameters):
        return command
    added = {
        name: Annotated[str | None, Option(metavar=metavar, help=text)]
        for name, (metavar, text) in _OPTIONS.items()
    }
    return with_shared(command, added, _chosen)
