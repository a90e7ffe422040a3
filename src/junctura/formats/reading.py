"""From a file to a layout: recognise its format by content, and lay it over its `base`."""

import os
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from functools import reduce
from pathlib import Path

from msgspec import structs

from junctura.common.errors import Finding, InputError, input_error
from junctura.formats.choices import Choices
from junctura.formats.files import is_folder
from junctura.formats.limits import MAX_BASES, MAX_ELEMENTS
from junctura.formats.recognition import TABLE, Format, read_any
from junctura.formats.tables.own_data import may_be_own_data
from junctura.layout.document import Document, plain_word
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
    include: Sequence[str] | str = (),
    symbols: Mapping[str, str] | Sequence[str] | str = (),
) -> Layout:
    """Read a layout from a file in any supported format.

    Args:
        path: The file, or a folder of CSV tables.
        encoding: The text encoding, such as "cp1250", if the file does not state one.
        bbox: Maps: read only the track within west, south, east and north, in degrees.
        railway: Maps: the railway types to read, such as "rail" and "tram".
        layers: DXF and GIS: the layers that hold track.
        drawing_units: DXF: the unit of the drawing, such as "mm", if it does not state one.
        snap: Maps and DXF: join line ends that miss each other by up to this distance, in m.
        include: Also read track that is "closed", "disabled", "planned" or "disused", or "all".
        symbols: DXF: the kind of element for each block name, such as `{"HP*": "signal"}`.

    Returns:
        The checked layout, with the reader's warnings in `findings`.

    Raises:
        InputError: With every fault that was found in the file.

    >>> import junctura, pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "haul.yaml")
    ...     junctura.write_layout(junctura.example("plain-haul"), path)
    ...     junctura.load(path).name
    'Plain haul'
    """
    choices = Choices(encoding, bbox, railway, layers, drawing_units, snap, include, symbols)
    try:
        return build_layout(read_document(Path(path), choices))
    except InputError as error:
        if may_be_own_data(error.findings):
            with suppress(InputError):
                again = structs.replace(choices, refused=tuple(error.findings))
                return build_layout(read_document(Path(path), again))
        raise


def read_document(path: Path, choices: Choices) -> Document:
    """Return a file as a document, with every `base` beneath it laid in."""
    stack = _Stack(choices)
    document = stack.read((path,))
    _check_size(document)
    if stack.formats == [TABLE]:
        message = "one table is not a whole layout"
        fix = "give the folder of all the tables, or add a row `base,FILE` above the header"
        raise input_error("no-tracks", message, fix, file=document.file)
    idle = _idle_options(choices, stack.formats, document.file)
    return structs.replace(document, findings=(*idle, *document.findings))


@dataclass
class _Stack:
    """Reads files that lie one over another, and keeps the format of each."""

    choices: Choices
    formats: list[Format] = field(default_factory=list)

    def read(self, chain: tuple[Path, ...]) -> Document:
        """Read the last file of a chain in which each is the base of the one before."""
        format, document = read_any(chain[-1], self.choices)
        self.formats.append(format)
        document = _named(document, chain[-1])
        keys = [key for key in document.data if plain_word(key) == "base"]
        if not keys:
            return document
        if keys[1:]:
            raise _refused(document, "duplicate-key", "the layout has base twice", "keep one")
        top = structs.replace(
            document, data={k: v for k, v in document.data.items() if k != keys[0]}
        )
        stated = document.data[keys[0]]
        beneath = []
        for each in stated if stated and isinstance(stated, list) else [stated]:
            base = _base_path(document, each, chain)
            if len(self.formats) >= MAX_BASES:
                message = f"bases lie deeper than the limit of {MAX_BASES} files"
                raise _refused(document, "too-deep", message, "merge some of them")
            beneath.append(self.read((*chain, base)))
        return reduce(overlay, (*beneath, top))


def _named(document: Document, path: Path) -> Document:
    """Call a layout after its file unless it has a name: one from its base would mislead."""
    if any(plain_word(key) == "name" for key in document.data):
        return document
    name = path.resolve().name if is_folder(path) else path.stem.removesuffix(".osm")
    name = name.encode(errors="replace").decode()
    return structs.replace(document, data={"name": name, **document.data})


def _base_path(document: Document, stated: object, chain: tuple[Path, ...]) -> Path:
    if not isinstance(stated, str) or "\0" in stated or not stated.strip():
        raise _refused(document, "bad-value", "base must name a file", "write `base: other.yaml`")
    name = stated.strip().replace("\\", "/")
    if name.startswith("//"):
        # Windows would open a connection to that host merely to see whether the file is there.
        message = f"the base {stated} lies on another computer"
        raise _refused(document, "unreadable", message, "give its path from this file's folder")
    base = (chain[-1] if is_folder(chain[-1]) else chain[-1].parent) / name
    if not (os.path.isfile(base) or is_folder(base)):  # noqa: PTH113 - see is_folder
        what = "is not a file" if os.path.exists(base) else "does not exist"  # noqa: PTH110
        fix = "give its path from the folder of this file"
        raise _refused(document, "unreadable", f"the base {base} {what}", fix)
    if any(base.samefile(each) for each in chain):
        cycle = " -> ".join(each.name for each in (*chain, base))
        message = f"the bases form a cycle: {cycle}"
        raise _refused(document, "base-cycle", message, "remove one `base`")
    return base


def _refused(document: Document, code: str, message: str, fix: str) -> InputError:
    return InputError([document.finding("error", code, ("base",), message, fix)])


def _check_size(document: Document) -> None:
    if sum(len(part) for part in document.data.values() if isinstance(part, dict)) > MAX_ELEMENTS:
        message = f"the layout is larger than the limit of {MAX_ELEMENTS:,} elements"
        raise input_error(
            "too-large", message, "cut out the part to be studied", file=document.file
        )


def _idle_options(choices: Choices, formats: Sequence[Format], file: str) -> Iterator[Finding]:
    """Warn, but do not refuse: one command may read several files with the same options."""
    for option, value in structs.asdict(structs.replace(choices, refused=())).items():
        given = value is not None and not (isinstance(value, tuple | list | dict) and not value)
        if given and not any(option in each.options for each in formats):
            flag = f"--{option.replace('_', '-')}"
            message = f"{flag} has no effect on {formats[0].name}"
            yield Finding("warning", "idle-option", option, message, "leave it out", file)
