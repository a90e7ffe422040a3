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
