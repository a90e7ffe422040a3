"""A layout as plain data in format 1, with the place in its file that each key came from."""

from collections.abc import Mapping
from typing import Any, Protocol

from msgspec import Struct, structs

from junctura.common.errors import Finding, Level

Keys = tuple[str, ...]
"""The path of keys to a value in a document, such as `("tracks", "t7", "to")`."""

ELEMENT_DEPTH = {"traffic": 3}
"""How many keys lead to an element's id, for parts where that is not two."""


def plain_word(text: str) -> str:
    """Return a key, kind or port as format 1 spells it.

    >>> plain_word(" One-Way")
    'one_way'
    """
    return "_".join(text.casefold().replace("-", " ").split())


class LineNumbers(Protocol):
    """Maps a path of keys to its line in a file. A dict satisfies this protocol."""

    def get(self, keys: Keys, /) -> int | None: ...


class Origin(Struct, frozen=True):
    """One file or worksheet. Keys are looked up under `prefix`, as a variant's are."""

    file: str
    lines: LineNumbers
    prefix: Keys = ()
    sheet: str = ""

    @property
    def place(self) -> str:
        return f"{self.file}[{self.sheet}]" if self.sheet else self.file


class Document(Struct, frozen=True):
    """What every reader makes: dicts, lists, text and numbers, in the units of format 1.

    `origins` lists the files, topmost first; `findings` holds what the readers had to say.
    """

    data: Mapping[str, Any]
    origins: tuple[Origin, ...] = ()
    findings: tuple[Finding, ...] = ()

    @property
    def file(self) -> str:
        return self.origins[0].file if self.origins else ""

    @property
    def files(self) -> list[str]:
        return list(dict.fromkeys(origin.file for origin in self.origins))

    def locate(self, keys: Keys) -> tuple[str, int | None]:
        """Return the file and line of `keys`, or of the nearest key above them."""
        for depth in range(len(keys), 0, -1):
            for origin in self.origins:
                if line := origin.lines.get(origin.prefix + keys[:depth]):
                    return origin.place, line
        return self.file, None

    def finding(self, level: Level, code: str, keys: Keys, message: str, fix: str = "") -> Finding:
        """Return a finding about the value at `keys`, with its place filled in."""
        element = keys[: ELEMENT_DEPTH.get(keys[0], 2)][-1] if keys else ""
        return Finding(level, code, element, message, fix, *self.locate(keys))

    def under(self, prefix: Keys) -> tuple[Origin, ...]:
        """Return the origins of the part at `prefix`, for when it is laid over the whole."""
        return tuple(structs.replace(origin, prefix=prefix) for origin in self.origins)
