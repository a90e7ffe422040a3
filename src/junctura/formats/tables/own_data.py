"""Columns and sheets of a user's own that have, or nearly have, the name of one of ours.

Every stored workbook must go on opening, and these names were once free to use. So where a table
is refused, it is read again without them, and a warning says why.
"""

from collections.abc import Iterator, Sequence
from difflib import get_close_matches

from msgspec import structs

from junctura.common.errors import Finding, listing
from junctura.formats.rows import MAX_TITLE_ROWS, Row, Sheet, split_heading
from junctura.formats.tables.catalog import TableKind
from junctura.formats.tables.columns import MIN_SIMILARITY
from junctura.formats.tables.counts import COUNTED_BY
from junctura.layout.parse import quote

SHARED_TABLES = ("stations", "derailers", "costs")
_SHARED_COLUMNS = {
    "nodes": ("sprung",),
    "tracks": ("normal", "normal_direction", "use", "usage"),
    "trains": ("tractive_effort", "mass", "rotating_mass", "davis"),
    "flows": ("service",),
    "equipment": ("hand_thrown", "overlap_release"),
    "variants": (
        *("derailers", "stations", "level_crossings", "retarders", "substations"),
        "safety_sections",
    ),
}


def may_be_own_data(refused: Sequence[Finding]) -> bool:
    """Tell whether every error lies in a worksheet or a CSV file."""
    places = (each.file.lower() for each in refused if each.level == "error")
    return all(place.endswith(("]", ".csv", ".tsv")) for place in places)


def without_own_columns(
    sheet: Sheet, kind: TableKind, refused: Sequence[Finding]
) -> tuple[Sheet, list[Finding]]:
    """Return a sheet that was refused with those columns made remarks, and the warning for that."""
    if fault := next(
        (each for each in refused if each.file == sheet.place and each.level == "error"), None
    ):
        for at, row in enumerate(sheet.rows[:MAX_TITLE_ROWS]):
            if own := list(_own_columns(row, kind)):
                cells = tuple("remark" if n in own else cell for n, cell in enumerate(row.cells))
                rows = (*sheet.rows[:at], Row(row.line, cells), *sheet.rows[at + 1 :])
                names = listing([quote(row.cells[n]) for n in own])
                message = f"took {names} for your own, and left that out: {fault.message}"
                warning = Finding(
                    "warning", "unknown-column", "", message, fault.fix, sheet.place, fault.line
                )
                return structs.replace(sheet, rows=rows), [warning]
    return sheet, []


def _own_columns(header: Row, kind: TableKind) -> Iterator[int]:
    shared, words = _SHARED_COLUMNS.get(kind.name, ()), [split_heading(c)[0] for c in header.cells]
    if sum(word in kind.columns or word == "id" for word in words) < 2:
        return
    for n, word in enumerate(words):
        close = get_close_matches(word, [*kind.columns, *shared], n=1, cutoff=MIN_SIMILARITY)
        if set(close) & set(shared) or (word in COUNTED_BY and "trains" in words):
            yield n
