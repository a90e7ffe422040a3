"""What a CSV file or a worksheet holds: rows of text, and the table under a header row."""

import re
from collections.abc import Collection, Iterable, Mapping, Sequence

from msgspec import Struct

from junctura.common.errors import InputError, input_error
from junctura.layout.document import plain_word

MAX_TITLE_ROWS = 50
"""How far down a header row is looked for."""

_UNIT = re.compile(r"(.+?)(?:[(\[]([^()\[\]]*)[)\]]|,([^,]*))")
_LONGEST_HEADING = 100
_REMARK = re.compile(
    r"[^\W\d][^\d:]*:(?:\s|$)|\*+ ?\w|(?:\w+ed|drawn|made) (?:by|on)\b"
    r"|(?:opracowa|sporządzi|sprawdzi|zatwierdzi)ł|(?:состави|провери|утверди)л|erstellt|geprüft",
    re.IGNORECASE,
)
_SENTENCE_WORDS = 4


class Row(Struct, frozen=True):
    """The cells of one row, without stray spaces and without the empty cells at its end."""

    line: int
    cells: tuple[str, ...]

    def cell(self, index: int) -> str:
        return self.cells[index] if index < len(self.cells) else ""


class Sheet(Struct, frozen=True):
    """The rows that are not empty. `separator` is that of a CSV file; a worksheet has none."""

    file: str
    name: str
    rows: tuple[Row, ...]
    separator: str = ""

    @property
    def place(self) -> str:
        """What messages call it: `flows.csv`, or `yard.xlsx[flows]`."""
        return self.file if self.separator else f"{self.file}[{self.name}]"

    def input_error(
        self, code: str, message: str, fix: str = "", line: int | None = None
    ) -> InputError:
        return input_error(code, message, fix, file=self.place, line=line)


class HeadedTable(Struct, frozen=True):
    """The rows under a header. `columns` gives the index of each column that was asked for."""

    sheet: Sheet
    header: Row
    columns: Mapping[str, int]
    rows: tuple[Row, ...]

    def cell(self, row: Row, column: str) -> str:
        """Return a row's text in a column; nothing if the table has no such column."""
        return row.cell(self.columns[column]) if column in self.columns else ""


def row_of(line: int, cells: Iterable[str]) -> Row:
    trimmed = [cell.rstrip("\0").strip() for cell in cells]
    while trimmed and not trimmed[-1]:
        trimmed.pop()
    return Row(line, tuple(trimmed))


def sheet_of(
    file: str, name: str, grid: dict[int, list[str]], merged: Iterable[tuple[int, int, int]]
) -> Sheet:
    """Return a worksheet from its cells by line.

    A cell that is `merged` over several rows holds for each. It is given by the index of its
    column, and by its first and last line.
    """
    grid = {line: texts for line, texts in grid.items() if any(texts)}
    for index, top, bottom in merged:
        first, line = grid.get(top, []), top + 1
        while index < len(first) and line <= bottom and line in grid:
            grid[line] += [""] * (index + 1 - len(grid[line]))
            grid[line][index] = first[index]
            line += 1
    rows = (row_of(line, texts) for line, texts in grid.items())
    return Sheet(file, name, tuple(row for row in rows if row.cells))


def split_footer(rows: Sequence[Row], needs_cells: bool) -> tuple[Sequence[Row], Sequence[Row]]:
    """Return the rows of a table, and the remarks below it, such as "Prepared by ...".

    `needs_cells` tells that a single cell cannot be a row of the table. An incomplete row must
    still be reported as one, so a remark has to stand apart or to read like a sentence.
    """
    start = len(rows)
    for at in reversed(range(1, len(rows))):
        first, *others = filter(None, rows[at].cells)
        lone = needs_cells and not others
        if not (_REMARK.match(first) or (lone and " " in first)):
            break
        is_sentence = _REMARK.match(first) or len(first.split()) >= _SENTENCE_WORDS
        if rows[at].line > rows[at - 1].line + 1 or (lone and is_sentence):
            start = at
    return rows[:start], rows[start:]


def split_heading(heading: str) -> tuple[str, str]:
    """Return a heading as a plain word, and the unit that follows it.

    >>> split_heading("Standing Length [km]"), split_heading("speed, m/s")
    (('standing_length', 'km'), ('speed', 'm/s'))
    """
    match = _UNIT.fullmatch(heading) if len(heading) < _LONGEST_HEADING else None
    word, unit = (match[1], match[2] or match[3] or "") if match else (heading, "")
    return plain_word(word.rstrip(" :?*")), unit.strip()


def find_table(
    sheet: Sheet, columns: Mapping[str, Collection[str]], required: Collection[str] = ()
) -> HeadedTable | None:
    """Return the table under the row that names most of `columns`, and all that are `required`.

    `columns` maps each name to the other headings that it goes by. Letter case, spaces and a unit
    in brackets do not matter.
    """
    names = {plain_word(other): name for name, others in columns.items() for other in others}
    names |= {plain_word(name): name for name in columns}
    named = [
        (at, [names.get(split_heading(cell)[0]) for cell in row.cells])
        for at, row in enumerate(sheet.rows[:MAX_TITLE_ROWS])
    ]
    headers = [(at, found) for at, found in named if any(found) and set(required) <= set(found)]
    if not headers:
        return None
    at, found = max(headers, key=lambda each: len(set(each[1]) - {None}))
    header, indices = sheet.rows[at], dict[str, int]()
    for index, name in enumerate(found):
        if name and indices.setdefault(name, index) != index:
            both = f"'{header.cells[indices[name]]}' and '{header.cells[index]}'"
            message = f"the columns {both} both give {name}"
            raise sheet.input_error("duplicate-key", message, "keep one", header.line)
    # Printed lists repeat their header on every page.
    rows = tuple(row for row in sheet.rows[at + 1 :] if row.cells != header.cells)
    return HeadedTable(sheet, header, indices, rows)
