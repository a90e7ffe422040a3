"""Layouts written inside a test."""

from pathlib import Path
from textwrap import dedent

import pytest

from junctura import InputError, load
from junctura.formats.native import read_native
from junctura.formats.source import Source
from junctura.layout.document import Document
from junctura.layout.model import build_layout

LAYOUTS = Path(__file__).resolve().parents[2] / "layouts"
CASES = Path(__file__).resolve().parents[1] / "cases"

# loading ------- 2 km, rising 8 per mille -------> shaft
INCLINE = """
    nodes: {loading: {kind: boundary}, shaft: {kind: boundary}}
    tracks:
      road: {from: loading, to: shaft, length: 2000, gradient: 8}
    locomotives:
      K14: {mass: 14, voltage: 250, power: 90, force: 24, speed: 12.6}
    trains:
      coal: {length: 110, speed: 14, payload: 90, tare: 40, locomotive: K14}
    traffic:
      period: 18 h
      flows:
        coal: {from: loading, to: shaft, trains: 160}
"""


def layout_of(*parts):
    """Return the layout that pieces of YAML make together, or that a dict describes."""
    if isinstance(parts[0], dict):
        return build_layout(Document(parts[0]))
    text = "".join(dedent(part).lstrip("\n").rstrip() + "\n" for part in parts)
    return build_layout(read_native(Source("test.yaml", text.encode())))


def refused(action, *arguments, **options):
    """Return the findings with which a call is refused."""
    with pytest.raises(InputError) as caught:
        action(*arguments, **options)
    return caught.value.findings


def case(name):
    """Return a small layout whose file states the right answer."""
    return load(CASES / f"{name}.yaml")
