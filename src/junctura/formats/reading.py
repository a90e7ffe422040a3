"""From a file to a layout: recognise its format by content, and lay it over its `base`."""

import os
from collections.abc import Sequence
from pathlib import Path

from msgspec import structs

from junctura.formats.choices import Choices
from junctura.formats.limits import MOST_BASES
from junctura.formats.recognition import read_any
from junctura.layout.document import Document, plain_word
from junctura.layout.findings import InputError
from junctura.layout.model import Layout, build_layout
from junctura.layout.overlay import overlay


def load(
    path: str | os.PathLike[str],
    *,
    encoding: str | None = None,
    bbox: Sequence[float] | str | None = None,
    railway: Sequence[str] | str = (),
    layers: Sequence[str] | str = (),
    drawing_units: str | None = None,
    snap: float | str | None = None,
) -> Layout:
    """Read a layout file of any known format, or raise InputError with all that is wrong in it."""
    choices = Choices(encoding, bbox, railway, layers, drawing_units, snap)
    return build_layout(read_document(Path(path), choices))


def read_document(path: Path, choices: Choices, above: tuple[Path, ...] = ()) -> Document:
    """Return a file as a document, with every `base` beneath it laid in."""
    document = _named(read_any(path, choices), path)
    key = next((key for key in document.data if plain_word(key) == "base"), None)
    if key is None:
        return document
    top = structs.replace(document, data={k: v for k, v in document.data.items() if k != key})
    chain = (*above, path)
    base = _base_path(document, document.data[key], chain)
    return overlay(read_document(base, choices, chain), top)


def _named(document: Document, path: Path) -> Document:
    """Call a layout after its file unless it has a name: one from its base would mislead."""
    if any(plain_word(key) == "name" for key in document.data):
        return document
    return structs.replace(document, data={"name": path.stem, **document.data})


def _base_path(document: Document, stated: object, chain: tuple[Path, ...]) -> Path:
    def refused(code: str, message: str, fix: str) -> InputError:
        return InputError([document.finding("error", code, ("base",), message, fix)])

    if not isinstance(stated, str) or "\0" in stated:
        raise refused("bad-value", "base must name one file", "write `base: other.yaml`")
    base = chain[-1].parent / stated.strip().replace("\\", "/")
    if not os.path.exists(base):  # noqa: PTH110 - Path.exists raises on a name that is too long
        fix = "give its path from the folder of this file"
        raise refused("unreadable", f"the base {base} does not exist", fix)
    if any(base.samefile(each) for each in chain):
        cycle = " -> ".join(each.name for each in (*chain, base))
        raise refused("base-cycle", f"the bases form a cycle: {cycle}", "remove one `base`")
    if len(chain) >= MOST_BASES:
        message = f"bases lie deeper than the limit of {MOST_BASES} files"
        raise refused("too-deep", message, "merge some of them")
    return base
