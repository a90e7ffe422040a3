"""Values too long for a spreadsheet's cell, which go on in the columns to their right."""

from collections.abc import Sequence

from msgspec import structs

from junctura.formats.rows import MAX_TITLE_ROWS, Row, Sheet, row_of
from junctura.formats.tables.cells import CONTINUED, Cell, unquoted
from junctura.formats.yaml_writer import quoted

MAX_PIECE_LENGTH = 16_000
"""A cell holds 32,767 characters, and quoting may double a piece."""

Grid = Sequence[Sequence[Cell]]


def folded(grid: Grid) -> Grid:
    """Return a header and its rows with each long cell cut into pieces, each in quotes."""
    header, *rows = grid
    cut = [list(map(_pieces, row)) for row in rows]
    widths = [max((len(row[at]) for row in cut), default=1) for at in range(len(header))]

    def spread(cells: Sequence[list[Cell]], filler: Cell) -> list[Cell]:
        padded = (own + [filler] * (n - len(own)) for own, n in zip(cells, widths, strict=True))
        return [cell for pieces in padded for cell in pieces]

    return [spread([[each] for each in header], CONTINUED), *(spread(row, None) for row in cut)]


def unfolded(sheet: Sheet) -> Sheet:
    header = next((row for row in sheet.rows[:MAX_TITLE_ROWS] if CONTINUED in row.cells[1:]), None)
    if header is None:
        return sheet
    rows = (row if row.line < header.line else _joined(row, header) for row in sheet.rows)
    return structs.replace(sheet, rows=tuple(row for row in rows if row.cells))


def _pieces(cell: Cell) -> list[Cell]:
    if not isinstance(cell, str) or len(cell) <= MAX_PIECE_LENGTH:
        return [cell]
    return [
        quoted(cell[at : at + MAX_PIECE_LENGTH]) for at in range(0, len(cell), MAX_PIECE_LENGTH)
    ]


def _joined(row: Row, header: Row) -> Row:
    groups: list[list[str]] = []
    for index, cell in enumerate(row.cells):
        if not (groups and header.cell(index) == CONTINUED):
            groups.append([cell])
        elif cell and row is not header:
            groups[-1].append(cell)
    return row_of(row.line, ("".join(map(unquoted, g)) if g[1:] else g[0] for g in groups))
