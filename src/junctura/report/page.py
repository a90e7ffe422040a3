"""What a result looks like, before it is set as text or CSV: tables and sentences."""

from collections.abc import Iterable, Sequence

from msgspec import Struct

Cell = str | float | None


class Column(Struct, frozen=True):
    """A heading, and the digits after the point if the column holds numbers."""

    heading: str
    digits: int | None = None


class Table(Struct, frozen=True):
    title: str
    columns: Sequence[Column]
    rows: Iterable[Sequence[Cell]]
    note: str = ""


class Lines(Struct, frozen=True):
    """Lines that are shown as they are, unlike a paragraph, which is wrapped."""

    lines: Sequence[str]


class Page(Struct, frozen=True):
    """For the terminal: a title, tables and paragraphs, then the assumptions, then the answer."""

    title: str
    body: Sequence[Table | Lines | str]
    answer: Sequence[str] = ()


def first_rows(table: Table, most: int, what: str) -> Table:
    """Return a table cut to its first rows, with a note that says where the others are."""
    rows = list(table.rows)
    if len(rows) <= most:
        return Table(table.title, table.columns, rows, table.note)
    more = f"{len(rows) - most:,} more {what} are left out; --format json has them all."
    return Table(table.title, table.columns, rows[:most], f"{table.note} {more}".strip())
