"""A page as plain text, for a pipe or a file."""

import re
import textwrap
from collections.abc import Iterable, Iterator

from junctura.report.outline import Paragraph
from junctura.report.page import Block, Cell, Column, CrossTable, Lines, Table

WIDEST_TEXT = 100
"""Paragraphs are wrapped here even on a wider terminal."""
GRID_PITCHES = (3, 2, 1)
"""The characters for each column of a grid: the first of these with which it fits."""
PARTIAL_GRID_PITCH = 2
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


def page_lines(parts: Iterable[Paragraph], width: int) -> Iterator[str]:
    for part in parts:
        yield from block_lines(part.block, width, part.bullet)


def block_lines(block: Block, width: int, bullet: str = "") -> Iterable[str]:
    if isinstance(block, Table):
        return _table_lines(block, width)
    if isinstance(block, CrossTable):
        return _grid_lines(block, width)
    if isinstance(block, Lines):
        return map(printable, block.lines)
    return wrapped(block, width, bullet)


def cell_text(cell: Cell, column: Column) -> str:
    if cell is None:
        return "-"
    return printable(cell) if isinstance(cell, str) else f"{cell:z,.{column.digits or 0}f}"


def wrapped(text: str, width: int, bullet: str = "") -> list[str]:
    return textwrap.wrap(
        printable(text),
        min(width, WIDEST_TEXT),
        initial_indent=bullet,
        subsequent_indent=" " * len(bullet),
        break_long_words=False,
        break_on_hyphens=False,
    )


def _table_lines(table: Table, width: int) -> Iterator[str]:
    columns = table.columns
    rows = [[printable(column.heading) for column in columns]]
    rows += [list(map(cell_text, row, columns)) for row in table.rows]
    widths = [min(max(map(_width, cells)), WIDEST_COLUMN) for cells in zip(*rows, strict=True)]
    rows.insert(1, ["-" * each for each in widths])
    yield from wrapped(table.title, width)
    for row in rows:
        yield "  ".join(map(_padded, row, widths, columns)).rstrip()
    yield from wrapped(table.note, width)


def _grid_lines(grid: CrossTable, width: int) -> Iterator[str]:
    """Yield as many rows and columns as fit. Short names head their columns; others get numbers."""
    names, count = list(map(printable, grid.names)), len(grid.names)
    heads = labels = names
    if max(map(len, names)) >= GRID_PITCHES[0]:
        heads = [str(n) for n in range(1, count + 1)]
        labels = [f"{n:>{len(heads[-1])}} {name}" for n, name in zip(heads, names, strict=True)]
    margin = max(map(_width, labels))
    # Names give way to the marks, down to a quarter of the width.
    least = min(margin, width // 4)
    pitch = next((p for p in GRID_PITCHES if least + p * count < width), PARTIAL_GRID_PITCH)
    margin = min(margin, max(width - pitch * count - 1, least))
    shown = min(count, (width - margin - 1) // pitch)
    digits = max(map(len, heads[:shown]))
    upright = zip(*(head.rjust(digits) for head in heads[:shown]), strict=True)
    for line in [heads[:shown]] if digits < pitch else upright:
        yield (" " * (margin + 1) + "".join(each.rjust(pitch) for each in line)).rstrip()
    for label, row in zip(labels[:shown], grid.rows, strict=False):
        marks = "".join(mark.rjust(pitch) for mark in row[:shown])
        yield _padded(_shortened(label, margin), margin + 1, Column("")) + marks
    cut = f" Only the first {shown} of {count} fit this width; --plot draws them all."
    yield from wrapped(grid.key + cut * (shown < count), width)


def _shortened(text: str, width: int) -> str:
    """Leave out the middle of a long name, as a route is known by its two ends."""
    keep = min(len(text), width) // 2
    short = text
    while _width(short) > width:
        keep -= 1
        short = f"{text[: keep + 1]}~{text[len(text) - keep :]}"
    return short


def _padded(text: str, width: int, column: Column) -> str:
    padding = " " * (width - _width(text))
    return text + padding if column.digits is None else padding + text


def _width(text: str) -> int:
    if text.isascii():
        return len(text)
    from rich.cells import cell_len

    return cell_len(text)
