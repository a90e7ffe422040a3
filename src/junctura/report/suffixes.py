"""Choosing the kind of a file from its name."""

import os
from collections.abc import Sequence
from pathlib import Path

from junctura.common.errors import input_error, listing

PICTURES = ("svg", "png", "pdf")


def format_of(path: str | os.PathLike[str], asked: str | None, formats: Sequence[str]) -> str:
    """Return the format that was asked for, or else the one that the name ends in."""
    format = (asked or Path(path).suffix.lstrip(".")).lower()
    if format in formats:
        return format
    if asked:
        message = f"there is no format {asked}"
        raise input_error("unknown-format", message, f"use {listing(formats, 'or')}")
    fix = f"end it in {listing([f'.{each}' for each in formats], 'or')}"
    raise input_error("unknown-format", "the name does not say what to write", fix, file=str(path))
