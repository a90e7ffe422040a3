"""The worksheets of an Excel 97-2003 workbook (.xls) as rows of text."""

import datetime
import io
from collections.abc import Iterator
from typing import Any

from junctura.formats.cell_text import cell_text
from junctura.formats.limits import MAX_VALUES
from junctura.formats.rows import Sheet, sheet_of
from junctura.formats.source import Source
from junctura.formats.xlsx import refusing_damage

_FIRST_DATE = 366
"""A smaller number of days in a cell that is formatted as a time is a duration."""


def is_xls(source: Source) -> bool:
    """Other Office files, and any workbook with a password, begin alike and are refused later."""
    return source.data.startswith(b"\xd0\xcf\x11\xe0")


def read_xls(source: Source) -> list[Sheet]:
    import xlrd

    with refusing_damage(source, "the file is no .xls workbook, is damaged or has a password"):
        book = xlrd.open_workbook(
            file_contents=source.data,
            formatting_info=True,
            ragged_rows=True,
            on_demand=True,
            logfile=io.StringIO(),
        )
        return list(_sheets(source, book))


def _sheets(source: Source, book: Any) -> Iterator[Sheet]:
    cells_left = MAX_VALUES
    for sheet in book:
        cells_left -= sum(map(sheet.row_len, range(sheet.nrows)))
        if cells_left < 0:
            raise source.too_large(f"{MAX_VALUES:,} cells")
        grid = {n: [_text(book, cell) for cell in row] for n, row in enumerate(sheet, 1)}
        merged = ((column, top + 1, bottom) for top, bottom, column, _ in sheet.merged_cells)
        yield sheet_of(source.name, sheet.name, grid, merged)


def _text(book: Any, cell: Any) -> str:
    import xlrd

    match cell.ctype:
        case xlrd.XL_CELL_BOOLEAN:
            return cell_text(bool(cell.value))
        case xlrd.XL_CELL_ERROR:
            return str(xlrd.error_text_from_code[cell.value])
        case xlrd.XL_CELL_DATE if cell.value < _FIRST_DATE:
            return cell_text(datetime.timedelta(days=cell.value))
        case xlrd.XL_CELL_DATE:
            return cell_text(xlrd.xldate_as_datetime(cell.value, book.datemode))
        case xlrd.XL_CELL_NUMBER:
            style = book.format_map.get(book.xf_list[cell.xf_index].format_key)
            return cell_text(cell.value, (style and style.format_str) or "")
    return str(cell.value)
