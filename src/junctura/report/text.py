"""A page as plain text for the terminal."""

import re
import textwrap
from collections.abc import Iterator, Sequence

from rich.cells import cell_len

from junctura.common.errors import Assumption
from junctura.report.page import Cell, Column, Lines, Page, Table

WIDEST_COLUMN = 60
"""A longer cell pushes its own row out, instead of widening the column for all."""

# Control characters and those that reorder text: a name must not be able to steer the terminal.
# The last few are no characters, and XML cannot hold them.
_STEERING = re.compile("[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")


def printable(text: str) -> str:
    r"""Return text with every character that a terminal would obey spelt out.

    >>> print(printable("a\x1b[31mb"))
    a\x1b[31mb
    """
    return _STEERING.sub(lambda found: found[0].encode("unicode_escape").decode(), text)


def page_lines(page: Page, assumptions: Sequence[Assumption], width: int) -> Iterator[str]:
    yield printable(page.title)
    for block in page.body:
        yield ""
        if isinstance(block, Table):
            yield from _table_lines(block, width)
        elif isinstance(block, Lines):
            yield from map(printable, block.lines)
        else:
            yield from _wrapped(block, width)
    if assumptions:
        yield from ("", "Assumed")
        for assumption in assumptions:
            yield from _wrapped(str(assumption), width, bullet="  - ")
    for paragraph in page.answer:
        yield ""
        yield from _wrapped(paragraph, width)


def cell_text(cell: Cell, column: Column) -> str:
    if cell is None:
        return "-"
    return printable(cell) if isinstance(cell, str) else f"{cell:z,.{column.digits or 0}f}"


def _wrapped(text: str, width: int, bullet: str = "") -> Iterator[str]:
    yield from textwrap.wrap(
        printable(text),
        width,
        initial_indent=bullet,
        subsequent_indent=" " * len(bullet),
        break_long_words=False,
        break_on_hyphens=False,
    )


def _table_lines(table: Table, width: int) -> Iterator[str]:
    columns = table.columns
    rows = [[printable(column.heading) for column in columns]]
    rows += [list(map(cell_text, row, columns)) for row in table.rows]
    widths = [min(max(map(cell_len, cells)), WIDEST_COLUMN) for cells in zip(*rows, strict=True)]
    rows.insert(1, ["-" * each for each in widths])
    yield from _wrapped(table.title, width)
    for row in rows:
        yield "  ".join(map(_padded, row, widths, columns)).rstrip()
    yield from _wrapped(table.note, width)


def _padded(text: str, width: int, column: Column) -> str:
    padding = " " * (width - cell_len(text))
    return text + padding if column.digits is None else padding + text
