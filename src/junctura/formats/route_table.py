"""An interlocking table made by hand, in a CSV file or a workbook, as stated routes."""

import os
import re
from collections.abc import Iterator

from junctura.formats.sheets import Row, Table, find_table, read_sheets
from junctura.layout.findings import Finding, InputError, refusal
from junctura.layout.naming import unique
from junctura.layout.stated import StatedRoute

_COLUMNS = {
    "id": ("route", "route id", "no", "no.", "number", "przebieg", "маршрут"),
    "name": ("route name",),
    "entry": ("from", "start", "entry signal", "start signal", "from signal", "od", "от"),
    "exit": ("to", "end", "exit signal", "end signal", "to signal", "destination", "do", "до"),
    "switches": ("points", "switch positions", "turnouts", "zwrotnice", "стрелки"),
    "normal": ("points normal", "switches normal", "straight"),
    "reverse": ("points reverse", "switches reverse", "diverging"),
    "sections": ("track sections", "track circuits", "odcinki", "секции"),
    "conflicts": ("conflicting routes", "conflicts with", "excludes", "враждебные"),
}
_SEPARATOR = re.compile(r"[;,\n]")
_SETTING = re.compile(r"(.+?)\s*(?:[:=]\s*(\S.*)|\s\(?([^\s()]+)\)?|([+-]))")
_NOTHING = ("", "-", "–", "—")
_LONGEST_SETTING = 200


def read_route_table(
    path: str | os.PathLike[str], encoding: str | None = None
) -> dict[str, StatedRoute]:
    """Return the rows of the first sheet that has the columns `entry` and `exit`."""
    tables = (
        find_table(sheet, _COLUMNS, ("entry", "exit")) for sheet in read_sheets(path, encoding)
    )
    if not (table := next(filter(None, tables), None)):
        message = "the table has no columns `entry` and `exit`"
        fix = "head its columns id, entry, exit, switches, sections and conflicts"
        raise refusal("missing-key", message, fix, file=os.fspath(path))
    # A row with one cell is a subheading or a footnote.
    rows = [row for row in table.rows if sum(map(bool, row.cells)) > 1]
    if errors := [error for row in rows for error in _errors(table, row)]:
        raise InputError(errors)
    routes = [_route(table, row) for row in rows]
    ids = (
        table.cell(row, "id") or r.name or f"{r.entry}-{r.exit}"
        for row, r in zip(rows, routes, strict=True)
    )
    return dict(zip(unique(ids), routes, strict=True))


def _route(table: Table, row: Row) -> StatedRoute:
    switches = dict(filter(None, map(_setting, _items(table, row, "switches"))))
    for position in ("normal", "reverse"):
        switches |= dict.fromkeys(_items(table, row, position), position)
    return StatedRoute(
        entry=table.cell(row, "entry"),
        exit=table.cell(row, "exit"),
        switches=switches,
        sections=_items(table, row, "sections"),
        conflicts=_items(table, row, "conflicts"),
        name=table.cell(row, "name"),
    )


def _errors(table: Table, row: Row) -> Iterator[Finding]:
    def error(message: str, fix: str) -> Finding:
        return Finding(
            "error", "bad-value", table.cell(row, "id"), message, fix, table.sheet.place, row.line
        )

    for column in ("entry", "exit"):
        if not table.cell(row, column):
            yield error(f"the route has no {column}", "name a signal or an end")
    named = [switch for column in ("normal", "reverse") for switch in _items(table, row, column)]
    for item in _items(table, row, "switches"):
        if setting := _setting(item):
            named.append(setting[0])
        else:
            yield error(f"'{item}' gives no position", "write `W1 straight; W2 diverging`")
    if len(set(named)) < len(named):
        yield error(f"the route sets {max(named, key=named.count)} twice", "keep one position")


def _items(table: Table, row: Row, column: str) -> tuple[str, ...]:
    items = (item.strip() for item in _SEPARATOR.split(table.cell(row, column)))
    return tuple(item for item in items if item not in _NOTHING)


def _setting(item: str) -> tuple[str, str] | None:
    """Return a switch and its position.

    >>> _setting("W 1: straight"), _setting("W2 R"), _setting("12+"), _setting("W3")
    (('W 1', 'straight'), ('W2', 'R'), ('12', '+'), None)
    """
    match = _SETTING.fullmatch(item) if len(item) < _LONGEST_SETTING else None
    return (match[1], match[2] or match[3] or match[4]) if match else None
