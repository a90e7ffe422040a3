"""Elements in a table: a header, and a row for each."""

from collections.abc import Sequence
from typing import Any

from junctura.common.errors import listing
from junctura.common.naming import unique
from junctura.formats.rows import HeadedTable, Row, Sheet, split_footer, split_heading
from junctura.formats.tables.catalog import AXES, ID, TableKind
from junctura.formats.tables.cells import BLANKS, NULL, unquoted
from junctura.formats.tables.columns import check_columns, check_units
from junctura.formats.tables.counts import counted_by
from junctura.formats.tables.filling import Filling
from junctura.formats.tables.headings import (
    NODE_SHEETS,
    PORT_COLUMNS,
    Heading,
    headings_of,
    table_of,
    under_units,
)
from junctura.formats.tables.numbers import Numbers, has_decimal_comma
from junctura.formats.tables.settings import put_settings
from junctura.formats.tables.stations import put_platform
from junctura.layout.document import Keys, plain_word
from junctura.layout.schema.shapes import mark_of

_TOTALS = frozenset(("total", "totals", "sum", "razem", "suma", "итого", "всего", "summe"))


def read_elements(filling: Filling, sheet: Sheet, kind: TableKind) -> None:
    table = table_of(sheet, kind)
    if table is None or (len(table.columns) == 1 and kind.required and ID not in table.columns):
        message = f"the table of {kind.name} has no header row"
        fix = f"name its columns: {listing([ID, *kind.columns])}"
        filling.report("error", "no-header", sheet, sheet.rows[0], message, fix)
        return
    put_settings(filling, sheet, kind, [row for row in sheet.rows if row.line < table.header.line])
    rows = [row for row in table.rows if row.cells[1:] or not row.cells[0].startswith("# ")]
    rows = [row for row in rows if not BLANKS.issuperset(row.cells)]
    headings = headings_of(table, kind)
    if rows and (with_units := under_units(headings, rows[0])):
        headings, rows = with_units, rows[1:]
    rows = _without_footer(filling, sheet, kind, headings, rows)
    check_columns(filling, table, kind, rows)
    check_units(filling, table, headings, rows)
    numeric = [each.index for each in headings if mark_of(each.column.shape)]
    comma = has_decimal_comma(sheet, (row.cell(index) for row in rows for index in numeric))
    readers = [(each, Numbers(each.unit, comma)) for each in headings]
    name = ""
    for written, row in zip(_ids(table, rows), rows, strict=True):
        # People name a station in its first row only.
        name = written or (name if kind.has_platforms else "")
        if not name:
            message = f"one of the {kind.name} has no id"
            filling.report("error", "empty-id", sheet, row, message, "give it one")
            continue
        keys = (*kind.keys, name)
        element = _element(filling, keys, sheet, row, readers)
        if element is None:
            filling.put(keys, None, sheet, row)
        elif kind.has_platforms:
            put_platform(filling, keys, element, sheet, row)
        else:
            filling.put(keys, _completed(element, table, row), sheet, row)
    if kind.name == "flows" and (time := counted_by(table.cell(table.header, "trains"))):
        filling.counted.append((table, _ids(table, rows), time))


def _without_footer(
    filling: Filling, sheet: Sheet, kind: TableKind, headings: Sequence[Heading], rows: list[Row]
) -> list[Row]:
    id_suffices = kind.has_platforms or NODE_SHEETS.get(plain_word(sheet.name))
    body, footer = split_footer(rows, needs_cells=bool(kind.required) and not id_suffices)
    for row in footer:
        filling.report_remark(sheet, row)
    rows = list(body)
    if rows and _is_total(rows[-1], headings):
        filling.report("note", "total-row", sheet, rows.pop(), "the row of totals is left out")
    return rows


def _element(
    filling: Filling, keys: Keys, sheet: Sheet, row: Row, readers: Sequence[tuple[Heading, Numbers]]
) -> dict[str, Any] | None:
    """Return the keys of one row; None, which removes it from a base, if all its cells say so."""
    element: dict[str, Any] = {}
    filled = [(each, text) for each in readers if (text := row.cell(each[0].index)) not in BLANKS]
    if len(filled) == len(readers) > 0 and all(text.casefold() == NULL for _, text in filled):
        return None
    for (heading, numbers), text in filled:
        key, axis = heading.column.key, heading.column.axis
        value = filling.read((*keys, key), heading.column.shape, text, numbers, sheet, row)
        if axis is None or value is None:
            element[key] = value
        elif isinstance(point := element.setdefault(key, [""] * len(AXES)), list):
            element[key] = [*point[:axis], value, *point[axis + 1 :]]
    return element


def _completed(element: dict[str, Any], table: HeadedTable, row: Row) -> dict[str, Any]:
    """Add what the sheet's name says, and the ports that stand in columns of their own."""
    kind = NODE_SHEETS.get(plain_word(table.sheet.name))
    ends = {
        end: f"{element[end]}.{port}"
        for end, column in PORT_COLUMNS.items()
        if (port := table.cell(row, column)) not in BLANKS and element.get(end)
    }
    return ({"kind": kind} if kind else {}) | element | ends


def _is_total(row: Row, headings: Sequence[Heading]) -> bool:
    at, first = next((at, cell) for at, cell in enumerate(row.cells) if cell not in BLANKS)
    texts = (row.cell(h.index) for h in headings if h.index > at and not mark_of(h.column.shape))
    return split_heading(first)[0] in _TOTALS and not any(texts)


def _ids(table: HeadedTable, rows: Sequence[Row]) -> list[str]:
    """Without a column of ids, an element goes by its name, its two ends or its number."""
    if column := next((each for each in (ID, "name") if each in table.columns), None):
        return [unquoted(table.cell(row, column)).strip() for row in rows]
    if {"from", "to"} <= table.columns.keys():
        return unique(f"{table.cell(row, 'from')}-{table.cell(row, 'to')}" for row in rows)
    return [f"{table.sheet.name}{number}" for number in range(1, len(rows) + 1)]
