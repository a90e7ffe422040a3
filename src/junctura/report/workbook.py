"""A study as a workbook: the answer, capacity, routes and conflicts, each on its own sheet."""

import io
from collections.abc import Iterable, Sequence
from itertools import islice
from typing import Any

from openpyxl import Workbook
from openpyxl.cell import WriteOnlyCell
from openpyxl.styles import Alignment, Font, PatternFill
from openpyxl.utils import get_column_letter

from junctura.layout.model import Layout
from junctura.report.data import records_table
from junctura.report.page import Cell, Column, Table
from junctura.report.text import printable
from junctura.report.views import compare as compare_view
from junctura.report.views import conflicts as conflicts_view
from junctura.report.views import routes as routes_view
from junctura.studies.check import check
from junctura.studies.compare import Comparison, compare
from junctura.studies.conflicts import ConflictTable, find_conflicts
from junctura.studies.routes import find_routes

LARGEST_GRID = 500
MOST_ROWS = 100_000
LONGEST_CELL = 32_767
"""The most characters that a spreadsheet keeps in a cell."""
WIDEST_COLUMN = 60
TEXT_WIDTH = 130
MEASURED_ROWS = 200

_HEADING: dict[str, Any] = {
    "font": Font(bold=True, color="FFFFFF"),
    "fill": PatternFill("solid", "1F3A5F"),
}
_UPRIGHT: dict[str, Any] = _HEADING | {
    "alignment": Alignment(text_rotation=90, horizontal="center")
}
_WRAPPED: dict[str, Any] = {"alignment": Alignment(wrap_text=True, vertical="top")}
_CROSS: dict[str, Any] = {
    "fill": PatternFill("solid", "FCE5B8"),
    "alignment": Alignment(horizontal="center"),
}
_SHARE_ENDINGS = ("occupancy", "utilisation")


def workbook_of(layout: Layout) -> bytes:
    comparison, review = compare(layout), check(layout)
    routes, conflicts = find_routes(layout), find_conflicts(layout)
    book = Workbook(write_only=True)
    _add_text(book, "Answer", layout.name, compare_view.page(comparison).answer)
    _add_table(book, "Variants", compare_view.sheet(comparison))
    _add_table(book, "Capacity", _capacity(comparison))
    _add_table(book, "Routes", routes_view.sheet(routes))
    _add_grid(book, "Conflict grid", conflicts)
    _add_table(book, "Conflicts", conflicts_view.sheet(conflicts))
    if layout.description.traffic.flows:
        _add_grid(book, "Flow grid", find_conflicts(layout, of="flows"))
    assumptions = dict.fromkeys((*comparison.assumptions, *routes.assumptions))
    _add_text(book, "Assumptions", "Assumed", map(str, assumptions))
    _add_table(
        book, "Findings", records_table(review.findings, ("level", "element", "message", "fix"))
    )
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()


def _capacity(comparison: Comparison) -> Table:
    first = comparison.variants[0].areas[0]
    keys = [key for key in first.__struct_fields__ if not isinstance(getattr(first, key), tuple)]
    rows = (
        (variant.name, *row)
        for variant in comparison.variants
        for row in records_table(variant.areas, keys).rows
    )
    return Table("", [Column("variant"), *map(Column, keys)], rows)


def _cell(sheet: Any, value: Cell, heading: str = "", **style: Any) -> Any:
    cell = WriteOnlyCell(
        sheet, printable(value)[:LONGEST_CELL] if isinstance(value, str) else value
    )
    if isinstance(value, str):
        cell.data_type = "s"  # Or a name that begins with = would become a formula.
    elif isinstance(value, float):
        cell.number_format = "0.000" if heading.endswith(_SHARE_ENDINGS) else "#,##0.0"
    for name, setting in style.items():
        setattr(cell, name, setting)
    return cell


def _add_text(book: Workbook, name: str, title: str, paragraphs: Iterable[str]) -> None:
    sheet = book.create_sheet(name)
    sheet.column_dimensions["A"].width = TEXT_WIDTH
    sheet.append([_cell(sheet, title, **_HEADING)])
    for paragraph in paragraphs:
        sheet.append([_cell(sheet, paragraph, **_WRAPPED)])


def _add_table(book: Workbook, name: str, table: Table) -> None:
    sheet = book.create_sheet(name)
    headings = [column.heading for column in table.columns]
    rows = list(islice(table.rows, MOST_ROWS + 1))
    for number, cells in enumerate(zip(headings, *rows[:MEASURED_ROWS], strict=True), 1):
        sheet.column_dimensions[get_column_letter(number)].width = _width(cells)
    sheet.freeze_panes = "B2"
    sheet.auto_filter.ref = f"A1:{get_column_letter(len(headings))}{min(len(rows), MOST_ROWS) + 1}"
    sheet.append([_cell(sheet, heading, **_HEADING) for heading in headings])
    for row in rows[:MOST_ROWS]:
        sheet.append([_cell(sheet, *each) for each in zip(row, headings, strict=True)])
    if len(rows) > MOST_ROWS:
        sheet.append(
            [f"Only the first {MOST_ROWS:,} rows stand here; --format csv gives them all."]
        )


def _add_grid(book: Workbook, name: str, table: ConflictTable) -> None:
    sheet, ids = book.create_sheet(name), table.ids
    if len(ids) > LARGEST_GRID:
        sheet.append(
            [f"{len(ids):,} {table.of} are too many for a grid; see the list of conflicts."]
        )
        return
    sheet.column_dimensions["A"].width = _width([table.of, *ids])
    for number in range(len(ids)):
        sheet.column_dimensions[get_column_letter(number + 2)].width = _width(["x"]) - 1
    sheet.freeze_panes = "B2"
    corner = _cell(sheet, table.of, **_HEADING)
    sheet.append([corner, *(_cell(sheet, each, **_UPRIGHT) for each in ids)])
    for row, crosses in enumerate(table.matrix.toarray().tolist()):
        crosses[row] = True
        marks = (_cell(sheet, "x", **_CROSS) if cross else None for cross in crosses)
        sheet.append([_cell(sheet, ids[row], **_HEADING), *marks])


def _width(cells: Sequence[Cell]) -> int:
    """Return a width for the longest text, with room for the filter's button."""
    return min(max(len(cell) for cell in cells if isinstance(cell, str)) + 4, WIDEST_COLUMN)
