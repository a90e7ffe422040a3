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


class CrossTable(Struct, frozen=True):
    """A square of marks, one character each, with a row and a column for each name."""

    names: Sequence[str]
    rows: Sequence[str]
    key: str


Block = Table | CrossTable | Lines | str


class Page(Struct, frozen=True):
    """A result for the terminal. `report.outline` sets the order, and what needs --verbose."""

    title: str
    body: Sequence[Block]
    """The main table, and after it the details."""
    answer: Sequence[str]
    """The answer in two or three sentences, and after it remarks that nobody should miss."""
    key_assumptions: Sequence[str] = ()
    """The codes of the assumptions that matter most to the answer, in that order."""
    explanation: Sequence[Block] = ()
    """What the user asked for by an option, such as --explain."""


def first_rows(table: Table, most: int, what: str) -> Table:
    """Return a table cut to its first rows, with a note that says where the others are."""
    rows = list(table.rows)
    if len(rows) <= most:
        return Table(table.title, table.columns, rows, table.note)
    more = f"{len(rows) - most:,} more {what} are left out; --format json has them all."
    return Table(table.title, table.columns, rows[:most], f"{table.note} {more}".strip())
