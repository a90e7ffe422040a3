"""What Junctura has to tell the user: faults in the input, and what it assumed."""

import unicodedata
from collections.abc import Collection, Iterable, Sequence
from difflib import get_close_matches
from typing import Any, Literal

from msgspec import Struct

Level = Literal["error", "warning", "note"]

NAMES_SHOWN = 8
"""How many names a message lists before it says "and N more"."""
MAX_WARNINGS = 10
"""How many of a reader's warnings are shown beside a result or an error."""
MAX_CANDIDATES = 2_000
"""Beyond this many known names, looking for the one that was meant takes too long."""


class Finding(Struct, frozen=True):
    """One fault or remark: where it is, what is wrong and how to fix it."""

    level: Level
    code: str
    element: str
    message: str
    fix: str = ""
    file: str = ""
    line: int | None = None

    def __str__(self) -> str:
        return "\n".join(self.lines())

    def lines(self) -> list[str]:
        place = f"{self.file}:{self.line}" if self.line else self.file
        level = "" if self.level == "error" else self.level
        text = ": ".join(filter(None, (place, level, self.message)))
        return [text, f"  fix: {self.fix}"] if self.fix else [text]


class Assumption(Struct, frozen=True):
    """Something that the input left open, and what was taken in its place."""

    code: str
    message: str
    elements: tuple[str, ...] = ()

    def __str__(self) -> str:
        return f"{self.message}: {listing(self.elements)}." if self.elements else f"{self.message}."


class InputError(ValueError):
    """Input that Junctura refuses. `findings` holds every fault that was found."""

    def __init__(self, findings: Iterable[Finding]) -> None:
        self.findings = tuple(findings)
        super().__init__("\n".join(map(str, self.findings)))

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.findings,)


def input_error(
    code: str,
    message: str,
    fix: str = "",
    *,
    element: str = "",
    file: str = "",
    line: int | None = None,
) -> InputError:
    """Return the error to raise for a single fault."""
    return InputError([Finding("error", code, element, message, fix, file, line)])


def listing(names: Sequence[str], last: str = "and", most: int = NAMES_SHOWN) -> str:
    """Return names as they would stand in a sentence.

    >>> listing(["toe", "straight", "diverging"])
    'toe, straight and diverging'
    """
    if len(names) > most:
        return f"{', '.join(names[:most])} {last} {len(names) - most:,} more"
    return f"{', '.join(names[:-1])} {last} {names[-1]}" if len(names) > 1 else "".join(names)


def suggestion(name: str, known: Collection[str]) -> str:
    """Return the fix for an unknown name: the one probably meant, or those there are."""
    if not known:
        return "define it first"
    if len(known) > MAX_CANDIDATES:
        return "check its spelling"
    folded = {each.casefold(): each for each in known}
    if close := get_close_matches(name.casefold(), folded, n=1):
        return f"did you mean {folded[close[0]]}?{_unseen_difference(name, folded[close[0]])}"
    return f"use {listing(list(known), 'or', most=3 * NAMES_SHOWN)}"


def _unseen_difference(name: str, meant: str) -> str:
    """Name the first letters that differ, where they may look alike.

    >>> _unseen_difference("Face 1", "Face\\u00a01")
    ' It has NO-BREAK SPACE where yours has SPACE.'
    """
    ours, theirs = next(((a, b) for a, b in zip(name, meant, strict=False) if a != b), ("", ""))
    if (ours + theirs).isascii():
        return ""
    theirs, ours = (unicodedata.name(letter, "an unnamed sign") for letter in (theirs, ours))
    return f" It has {theirs} where yours has {ours}."
