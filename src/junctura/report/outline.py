"""The one shape of every result as text: the answer, one table, remarks, and key assumptions."""

from collections.abc import Iterator, Sequence
from typing import Literal

from msgspec import Struct, structs

from junctura.common.errors import Assumption
from junctura.report.page import Block, Lines, Page, Table
from junctura.report.words import counted

MAX_KEY_ASSUMPTIONS = 3
"""Shown without --verbose, besides the cautions."""

CAUTIONS = frozenset(
    {
        # Input that was not used, or that may have been misread.
        *("not-used", "not-read", "left-out", "trips-left-out", "stops-not-matched"),
        *("trains-left-out", "trains-broken"),
        *("idle-flows", "idle-sections", "not-counted", "timetable-unit", "alternatives-cut"),
        # Figures that were made up, calibrated elsewhere or not checked.
        *("assumed-traffic", "assumed-demand", "assumed-haul", "default-train", "default-period"),
        *("default-locomotive", "default-costs", "default-rollers", "default-prices", "interval"),
        *("default-equipment", "capacity-unchecked", "not-checked", "not-tried"),
        # Limits of a safety plan.
        *("one-flow", "man-riding", "even-intervals"),
    }
)
"""The codes of assumptions that are never left to --verbose. Nor is any warning."""

_WARNING = "Warning: "
_BLANK = Lines([""])

Role = Literal["answer", "heading", "warning", "hint", "plain"]


class Paragraph(Struct, frozen=True):
    """A block, with the role by which a terminal colours it."""

    block: Block
    role: Role = "plain"
    bullet: str = ""


def outline(page: Page, assumptions: Sequence[Assumption], verbose: bool) -> Iterator[Paragraph]:
    """Yield what is shown of a page, in order, with blank lines between."""
    answer, *remarks = page.answer
    main, details = page.body[:1], page.body[1:]
    yield Paragraph(answer, "answer")
    if main:
        yield from (
            Paragraph(_BLANK),
            Paragraph(page.title, "heading"),
            Paragraph(_filled(main[0])),
        )
    for block in (*remarks, *(details if verbose else ()), *page.explanation):
        yield Paragraph(_BLANK)
        yield Paragraph(block, _role(block) if isinstance(block, str) else "plain")
    assumptions = _merged(assumptions)
    shown = assumptions if verbose else _foremost(assumptions, page.key_assumptions)
    if shown:
        yield from (Paragraph(_BLANK), Paragraph("Assumed", "heading"))
        for text in sorted(map(str, shown), key=lambda text: _WARNING not in text):
            yield Paragraph(text, _role(text), "  - ")
    hidden = len(assumptions) - len(shown)
    more = ["the details"] * bool(details) + [counted(hidden, "more assumption")] * bool(hidden)
    if more and not verbose:
        yield from (Paragraph(_BLANK), Paragraph(f"--verbose shows {' and '.join(more)}.", "hint"))


def _filled(block: Block) -> Block:
    """Drop a table's empty columns, such as the tonnes of a passenger railway."""
    if not isinstance(block, Table):
        return block
    rows = list(block.rows)
    kept = [n for n in range(len(block.columns)) if any(row[n] not in (None, "") for row in rows)]
    columns, rows = [block.columns[n] for n in kept], [[row[n] for n in kept] for row in rows]
    return structs.replace(block, columns=columns, rows=rows) if kept else block


def _merged(assumptions: Sequence[Assumption]) -> list[Assumption]:
    """Join those that differ only in their elements, as those of several variants do."""
    elements: dict[tuple[str, str], dict[str, None]] = {}
    for each in assumptions:
        elements.setdefault((each.code, each.message), {}).update(dict.fromkeys(each.elements))
    return [Assumption(*key, tuple(names)) for key, names in elements.items()]


def _role(text: str) -> Role:
    return "warning" if _WARNING in text else "plain"


def _foremost(assumptions: Sequence[Assumption], codes: Sequence[str]) -> list[Assumption]:
    """Return the cautions, then the first few with these codes; with no codes, of any."""
    cautions = [each for each in assumptions if each.code in CAUTIONS or _WARNING in each.message]
    others = [each for each in assumptions if each not in cautions]
    if codes:
        others = [each for code in codes for each in others if each.code == code]
    return cautions + others[:MAX_KEY_ASSUMPTIONS]
