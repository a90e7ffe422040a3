"""Format 1 as tables, and those as a workbook."""

from collections.abc import Iterator, Mapping
from functools import reduce
from typing import Any

from junctura.common.errors import input_error
from junctura.formats.tables.catalog import (
    ID,
    SETTING_HEADINGS,
    TableColumn,
    TableKind,
    table_kinds,
)
from junctura.formats.tables.cells import Cell, write_cell
from junctura.formats.tables.long_cells import Grid, folded
from junctura.formats.tables.stations import platform_rows
from junctura.formats.xlsx import MAX_ROWS, saved, spooling
from junctura.layout.schema.shapes import quantity_of

STARTER_TABLES = frozenset(("signals", "trains", "traffic", "flows"))
"""Written even when empty: they are what people add to an imported plan."""

_WIDEST_COLUMN = 50
_MEASURED_ROWS = 200


def workbook_of(data: Mapping[str, Any]) -> bytes:
    from openpyxl import Workbook

    tables = [(kind, grid) for kind, grid, wanted in tables_of(data) if wanted]
    if any(len(grid) > MAX_ROWS for _, grid in tables):
        message = f"a table passes the limit of {MAX_ROWS:,} rows that a worksheet holds"
        raise input_error("too-large", message, "write a folder of CSV files")
    book = Workbook(write_only=True)
    with spooling(book):
        for kind, grid in tables:
            _fill(book.create_sheet(kind.name), kind, grid)
        return saved(book)


def tables_of(data: Mapping[str, Any]) -> Iterator[tuple[TableKind, Grid, bool]]:
    """Yield every table, with all its columns or settings, and whether it is worth writing."""
    for kind in table_kinds().values():
        part = reduce(lambda holder, key: holder.get(key, {}), kind.keys, data)
        columns = kind.columns.values()
        grid: list[list[Cell]]
        if kind.has_elements:
            grid = [[ID, *kind.columns]]
            rows = platform_rows(part) if kind.has_platforms else part.items()
            grid += ([write_cell(str, n), *(_cell(c, it) for c in columns)] for n, it in rows)
        else:
            grid = [list(SETTING_HEADINGS), *([each.key, _cell(each, part)] for each in columns)]
        stated = bool(part) if kind.has_elements else not part.keys().isdisjoint(kind.columns)
        yield kind, folded(grid), stated or kind.name in STARTER_TABLES


def _cell(column: TableColumn, element: Mapping[str, Any]) -> Cell:
    value = element.get(column.key)
    if value is None:
        return None
    return write_cell(column.shape, value if column.axis is None else value[column.axis])


def _fill(sheet: Any, kind: TableKind, grid: Grid) -> None:
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.styles import Font
    from openpyxl.utils import get_column_letter

    def cell_of(value: Cell, style: str) -> Any:
        if isinstance(value, bool) or not isinstance(value, int | float):
            return value
        # openpyxl would write 16 digits, where a number may need 17 to come back the same.
        cell = WriteOnlyCell(sheet, repr(value))
        cell.data_type, cell.number_format = "n", style
        return cell

    for number, cells in enumerate(zip(*grid[:_MEASURED_ROWS], strict=True), 1):
        width = max(len(str(cell or "")) for cell in cells) + len(" km/h")
        sheet.column_dimensions[get_column_letter(number)].width = min(width, _WIDEST_COLUMN)
    sheet.freeze_panes = "B2"
    header, *rows = grid
    bold = [WriteOnlyCell(sheet, heading) for heading in header]
    for cell in bold:
        cell.font = Font(bold=True)
    sheet.append(bold)
    styles: Mapping[Cell, str] = {name: _number_style(c) for name, c in kind.columns.items()}
    for row in rows:
        names = header if kind.has_elements else [row[0]] * len(row)
        pairs = zip(row, names, strict=True)
        sheet.append([cell_of(value, styles.get(name, "General")) for value, name in pairs])


def _number_style(column: TableColumn) -> str:
    """Show the unit beside a number, which stays a number."""
    quantity = quantity_of(column.shape)
    unit = quantity.dimension.bare_unit if quantity else ""
    return f'General" {unit}"' if unit else "General"
