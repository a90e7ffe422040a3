"""Faults in a table's headings. Each is reported once, and not again in every row."""

from collections.abc import Sequence
from difflib import get_close_matches

from junctura.common.errors import Level, listing
from junctura.formats.rows import HeadedTable, Row, split_heading
from junctura.formats.tables.catalog import ID, TableKind
from junctura.formats.tables.filling import Filling
from junctura.formats.tables.headings import NODE_SHEETS, Heading
from junctura.formats.tables.numbers import is_bare
from junctura.layout.document import plain_word
from junctura.layout.parse import quote
from junctura.layout.schema.shapes import quantity_of

REMARKS = frozenset((
    "note", "notes", "comment", "comments", "remark", "remarks", "description", "readme", "read_me",
    "uwagi", "opis", "примечание", "примечания", "описание", "bemerkung", "bemerkungen",
))  # fmt: skip
"""Columns and sheets that are meant for people only."""
_ROW_NUMBERS = frozenset(("#", "no", "no.", "nr", "nr.", "lp", "lp.", "l.p.", "№", "№_п/п"))
MIN_SIMILARITY = 0.75


def check_columns(
    filling: Filling, table: HeadedTable, kind: TableKind, rows: Sequence[Row]
) -> None:
    """People keep columns of their own, which are left out; a misspelt one is an error."""
    sheet, header = table.sheet, table.header
    unused = [name for name in (ID, *kind.columns) if name not in table.columns]
    # Where nothing else names the elements, their numbers may have been meant to.
    ignored = REMARKS | _ROW_NUMBERS if table.columns.keys() & {ID, "name"} else REMARKS
    lacking, unknown = _lacking(filling, table, kind), []
    for index, cell in enumerate(header.cells):
        word = split_heading(cell)[0]
        if index in table.columns.values() or word in ignored:
            continue
        if close := get_close_matches(word, unused, n=1, cutoff=MIN_SIMILARITY):
            message, fix = f"{kind.name} have no column {quote(cell)}", f"did you mean {close[0]}?"
            filling.report("error", "unknown-key", sheet, header, message, fix)
            lacking = [name for name in lacking if name != close[0]]
        elif any(row.cell(index) for row in rows):
            unknown.append(quote(cell))
    if lacking and unknown:
        message = f"{kind.name} need a column {listing([f'`{name}`' for name in lacking])}"
        fix = f"if {listing(unknown, 'or')} is meant, rename it"
        filling.report("error", "missing-column", sheet, header, message, fix)
    for cell in unknown:
        message = f"{kind.name} have no column {cell}; left out"
        fix = f"if it matters, call it {listing(unused, 'or')}" if unused else ""
        filling.report("warning", "unknown-column", sheet, header, message, fix)
    _check_width(filling, table, rows)


def check_units(
    filling: Filling, table: HeadedTable, headings: Sequence[Heading], rows: Sequence[Row]
) -> None:
    """Refuse a heading whose unit does not fit its column, if some number there needs it."""
    for each in headings:
        quantity = quantity_of(each.column.shape)
        if quantity and each.unit and any(is_bare(row.cell(each.index)) for row in rows):
            try:
                quantity.parts(f"1 {each.unit}")
            except ValueError as problem:
                message = f"{each.column.key} in {quote(each.unit)} {problem}"
                fix = "change the unit in the heading"
                filling.report("error", "bad-value", table.sheet, table.header, message, fix)


def _lacking(filling: Filling, table: HeadedTable, kind: TableKind) -> list[str]:
    """Return the required columns that are missing. A table of changes to a base requires none."""
    present = set(table.columns) | ({ID} if "name" in table.columns else set())
    if NODE_SHEETS.get(plain_word(table.sheet.name)):
        present.add("kind")
    # Tracks refer to their nodes, so these cannot go by their numbers.
    needed = kind.required | {ID} if kind.name == "nodes" else kind.required
    adds_elements = filling.is_whole or len(needed & present) > len(needed) / 2
    return sorted(needed - present) if adds_elements and not kind.has_platforms else []


def _check_width(filling: Filling, table: HeadedTable, rows: Sequence[Row]) -> None:
    for row in rows:
        if len(row.cells) > len(table.header.cells):
            # In a CSV file, a decimal comma without quotes shifts every cell after it.
            message = f"{quote(row.cells[-1])} stands beyond the last heading"
            fix = "give its column a heading, or put a cell that holds the separator in quotes"
            level: Level = "error" if table.sheet.separator else "warning"
            filling.report(level, "unknown-column", table.sheet, row, message, fix)
