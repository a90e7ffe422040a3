"""Settings in a table: rows of a key and its value, such as `period, 15 h`."""

from collections.abc import Iterator, Mapping, Sequence
from functools import cache

from junctura.common.errors import suggestion
from junctura.formats.rows import Row, Sheet, find_table, split_footer, split_heading
from junctura.formats.tables.catalog import SETTING_HEADINGS, TableColumn, TableKind, table_kinds
from junctura.formats.tables.cells import BLANKS
from junctura.formats.tables.filling import Filling
from junctura.formats.tables.headings import suffixed, unit_in
from junctura.formats.tables.numbers import Numbers, has_decimal_comma
from junctura.layout.document import Keys
from junctura.layout.parse import quote
from junctura.layout.schema.shapes import quantity_of

_BASE = TableColumn("base", str)
_UNIT = "unit"


def read_settings(filling: Filling, sheet: Sheet, kind: TableKind) -> None:
    """Read a table of settings, which may lack its header, or lie on its side."""
    table = find_table(sheet, dict.fromkeys((*SETTING_HEADINGS, _UNIT), ()), SETTING_HEADINGS)
    if table:
        names = (*SETTING_HEADINGS, _UNIT)
        rows = [Row(row.line, tuple(table.cell(row, name) for name in names)) for row in table.rows]
    else:
        rows = list(_upright(sheet.rows, kind))
    footer = {row.line for row in split_footer(sheet.rows, needs_cells=False)[1]}
    for row in put_settings(filling, sheet, kind, rows):
        if row.line in footer:
            filling.report_remark(sheet, row)
        elif row.cell(1):
            fix = suggestion(row.cells[0], kind.columns)
            message = f"{kind.name} has no setting {quote(row.cells[0])}"
            filling.report("error", "unknown-key", sheet, row, message, fix)


def put_settings(filling: Filling, sheet: Sheet, kind: TableKind, rows: Sequence[Row]) -> list[Row]:
    """Take the rows that are settings, with any unit in a third cell, and return the others."""
    settings, others = _settings(kind), []
    decimal_comma = has_decimal_comma(sheet, (row.cell(1) for row in rows))
    for row in rows:
        heading, text = row.cells[:2] if row.cells[1:] else row.cells[0].partition(":")[::2]
        keys, column = settings.get(split_heading(heading)[0], ((), None))
        if column is None:
            others.append(row)
        elif (text := text.strip()) not in BLANKS:
            unit = unit_in(heading, column.key, column) or _unit_beside(row, column)
            value = filling.read(keys, column.shape, text, Numbers(unit, decimal_comma), sheet, row)
            filling.put(keys, value, sheet, row)
    return others


def _unit_beside(row: Row, column: TableColumn) -> str:
    """A single word after a quantity is its unit; more words are a remark."""
    return row.cell(2) if quantity_of(column.shape) and " " not in row.cell(2) else ""


def _upright(rows: Sequence[Row], kind: TableKind) -> Iterator[Row]:
    """Turn a row of keys above a row of values into a row for each key."""
    settings = _settings(kind)
    if len(rows) > 1 and all(split_heading(cell)[0] in settings for cell in rows[-2].cells):
        *rows, keys, values = rows
        if split_heading(values.cells[0])[0] in settings:
            yield values
        else:
            yield from (Row(values.line, (k, values.cell(at))) for at, k in enumerate(keys.cells))
    yield from rows


@cache
def _settings(near: TableKind) -> Mapping[str, tuple[Keys, TableColumn]]:
    """Any setting may stand in any table. Where two share a name, the table's own part wins."""
    kinds = [kind for kind in table_kinds().values() if not kind.has_elements]
    kinds.sort(key=lambda kind: (kind.keys != near.keys[:1], kind.keys not in ((), ("traffic",))))
    found: dict[str, tuple[Keys, TableColumn]] = {_BASE.key: ((_BASE.key,), _BASE)}
    for kind in kinds:
        for key, column in kind.columns.items():
            for spelling in (key, ".".join((*kind.keys, key)), *suffixed(key, column)):
                found.setdefault(spelling, ((*kind.keys, key), column))
    return found
