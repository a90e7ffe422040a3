"""Formatted worksheets: of text, of a table, and of a grid of crosses."""

import re
import textwrap
from collections.abc import Iterable, Sequence
from itertools import islice
from typing import Any

from openpyxl import Workbook
from openpyxl.cell import WriteOnlyCell
from openpyxl.formatting.rule import Rule
from openpyxl.styles import Alignment, Font, NamedStyle, PatternFill
from openpyxl.styles.differential import DifferentialStyle
from openpyxl.utils import get_column_letter

from junctura.report.data import inert
from junctura.report.page import Cell, Table
from junctura.report.text import printable

MAX_ROWS = 50_000
LONGEST_CELL = 32_767
"""The most characters that a spreadsheet keeps in a cell."""
NARROWEST, WIDEST, TEXT_WIDTH, CROSS_WIDTH = 13, 60, 130, 3.3
MEASURED_ROWS = 200
CHARACTER_PT, LINE_PT, TALLEST_PT = 6.5, 15.5, 409
FILLED = 0.8
"""The share of a column's width that text is sure to find in any font."""

_SHARES = re.compile("occupancy|utilisation|bound")
_UNIT = re.compile("_([ms])$")


def _style(name: str, *, bold: bool = False, colour: str = "000000", **more: Any) -> NamedStyle:
    return NamedStyle(name, Font("Calibri", 11, bold=bold, color=colour), **more)


def _styles() -> list[NamedStyle]:
    dark: dict[str, Any] = {
        "bold": True,
        "colour": "FFFFFF",
        "fill": PatternFill("solid", "1F3A5F"),
    }
    middle = Alignment(horizontal="center")
    return [
        _style("heading", alignment=Alignment(wrap_text=True, vertical="top"), **dark),
        _style("side", **dark),
        _style("upright", alignment=Alignment(text_rotation=90, horizontal="center"), **dark),
        _style("paragraph", alignment=Alignment(wrap_text=True, vertical="top")),
        _style("cross", alignment=middle, fill=PatternFill("solid", "FCE5B8")),
        _style("itself", alignment=middle, fill=PatternFill("solid", "D9D9D9")),
        _style("share", number_format="0.000"),
        _style("amount", number_format="#,##0.0"),
    ]


class Worksheets:
    """A workbook that is written sheet by sheet. Text stays text, and numbers are not rounded."""

    def __init__(self) -> None:
        self.book = Workbook(write_only=True)
        for style in _styles():
            self.book.add_named_style(style)

    def add_text(self, name: str, title: str, paragraphs: Iterable[str]) -> None:
        sheet = self._sheet(name)
        sheet.column_dimensions["A"].width = TEXT_WIDTH
        sheet.append([_cell(sheet, title, "heading")])
        for number, paragraph in enumerate(paragraphs, 2):
            _fit(sheet, number, [paragraph])
            sheet.append([_cell(sheet, paragraph, "paragraph")])

    def add_table(
        self, name: str, table: Table, *, limit: float | None = None, wrapped: bool = False
    ) -> None:
        """Leave out empty columns, and mark each utilisation that is over the `limit`."""
        sheet, rows = self._sheet(name), list(islice(table.rows, MAX_ROWS))
        filled = {
            n: column.heading
            for n, column in enumerate(table.columns)
            if not rows or any(row[n] not in (None, "") for row in rows)
        }
        for place, (n, key) in enumerate(filled.items(), 1):
            letter = get_column_letter(place)
            measured = [*key.split("_"), *(row[n] for row in rows[:MEASURED_ROWS])]
            sheet.column_dimensions[letter].width = _width(measured)
            if limit and rows and key.endswith("utilisation"):
                sheet.conditional_formatting.add(f"{letter}2:{letter}{len(rows) + 1}", _over(limit))
        sheet.freeze_panes, sheet.print_title_rows = "B2", "1:1"
        sheet.auto_filter.ref = f"A1:{get_column_letter(len(filled))}{len(rows) + 1}"
        headings = [_heading(key) for key in filled.values()]
        _fit(sheet, 1, headings)
        sheet.append([_cell(sheet, heading, "heading") for heading in headings])
        numbers = {n: "share" if _SHARES.search(key) else "amount" for n, key in filled.items()}
        text = "paragraph" if wrapped else None
        for number, row in enumerate(rows, 2):
            if wrapped:
                _fit(sheet, number, [row[n] for n in filled])
            styles = (numbers[n] if isinstance(row[n], float) else text for n in filled)
            sheet.append([_cell(sheet, row[n], s) for n, s in zip(filled, styles, strict=True)])

    def add_grid(
        self, name: str, corner: str, ids: Sequence[str], crosses: Sequence[Sequence[bool]]
    ) -> None:
        sheet = self._sheet(name)
        sheet.column_dimensions["A"].width = _width(ids)
        sheet.row_dimensions[1].height = CHARACTER_PT * _width(ids)
        for place in range(len(ids)):
            sheet.column_dimensions[get_column_letter(place + 2)].width = CROSS_WIDTH
        sheet.freeze_panes = "B2"
        sheet.append([_cell(sheet, corner, "heading"), *(_cell(sheet, n, "upright") for n in ids)])
        for row, name_of_row in enumerate(ids):
            marks = [_cell(sheet, "x", "cross") if cross else None for cross in crosses[row]]
            marks[row] = _cell(sheet, "x", "itself")
            sheet.append([_cell(sheet, name_of_row, "side"), *marks])

    def _sheet(self, name: str) -> Any:
        sheet = self.book.create_sheet(name)
        sheet.page_setup.orientation, sheet.page_setup.fitToHeight = "landscape", 0
        sheet.sheet_properties.pageSetUpPr.fitToPage = True
        return sheet


def _cell(sheet: Any, value: Cell, style: str | None) -> Any:
    if isinstance(value, str):
        value = printable(value)
        value = value if len(value) <= LONGEST_CELL else value[: LONGEST_CELL - 1] + "…"
    cell = WriteOnlyCell(sheet, None if value == "" else value)
    if style:
        cell.style = style
    if value and isinstance(value, str):
        cell.data_type = "s"  # Or =1+2 would become a formula, and #N/A an error.
        if inert(value) != value:
            cell.quotePrefix = True  # So it stays text when someone edits the cell.
    return cell


def _fit(sheet: Any, row: int, cells: Sequence[Cell]) -> None:
    """Make a row tall enough for its wrapped text: not every spreadsheet does that by itself."""
    widths = (sheet.column_dimensions[get_column_letter(n + 1)].width for n in range(len(cells)))
    lines = (
        len(textwrap.wrap(str(cell), int(FILLED * width)))
        for cell, width in zip(cells, widths, strict=True)
    )
    sheet.row_dimensions[row].height = min(LINE_PT * max(1, *lines), TALLEST_PT)


def _over(limit: float) -> Rule:
    marked = DifferentialStyle(Font(bold=True), fill=PatternFill("solid", bgColor="FCE5B8"))
    return Rule("cellIs", operator="greaterThan", formula=[repr(limit)], dxf=marked)


def _heading(key: str) -> str:
    """Return a JSON key in words.

    >>> _heading("mean_interval_s"), _heading("capacity_trains")
    ('mean interval (s)', 'capacity trains')
    """
    return _UNIT.sub(r" (\1)", key).replace("_", " ")


def _width(cells: Iterable[Cell]) -> int:
    """Return a width for the longest text, with room for the filter's button."""
    longest = max((len(cell) for cell in cells if isinstance(cell, str)), default=0)
    return min(max(longest + 4, NARROWEST), WIDEST)
