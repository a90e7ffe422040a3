"""An interlocking table made by hand, in a CSV file or a workbook, as stated routes."""

import os
import re
from collections.abc import Collection, Iterator
from itertools import zip_longest

from junctura.common.errors import Assumption, Finding, InputError, input_error
from junctura.common.naming import unique
from junctura.formats.rows import HeadedTable, Row, find_table
from junctura.formats.sheets import read_sheets
from junctura.layout.schema.stated import POSITION_WORDS, StatedRoute

_COLUMNS = {
    "id": ("route", "route id", "route no", "route no.", "route number", "przebieg", "маршрут"),
    "number": ("no", "no.", "nr", "nr.", "lp", "lp.", "№", "#"),
    "name": ("route name", "nazwa", "наименование"),
    "entry": ("from", "start", "entry signal", "start signal", "from signal", "od", "от"),
    "exit": ("to", "end", "exit signal", "end signal", "to signal", "destination", "do", "до"),
    "switches": ("points", "switch positions", "turnouts", "zwrotnice", "стрелки"),
    "flank": ("flank protection", "flank switches", "flank points", "ochronne", "охранные"),
    "normal": ("points normal", "switches normal", "straight"),
    "reverse": ("points reverse", "switches reverse", "diverging"),
    "sections": ("track sections", "track circuits", "odcinki", "секции"),
    "conflicts": ("conflicting routes", "conflicts with", "excludes", "sprzeczne", "враждебные"),
}
_SEPARATOR = re.compile(r"[;,\n]")
_SPELT_OUT = re.compile(r"(.+?)\s*(?:[:=]\s*(\S.*)|\s\(?([^\s()]+)\)?|\(([^\s()]+)\))")
_SHORT = re.compile(r"([^:=]+)([-+−–]|(?<=\d)[NRnr])|([-+−–])(.+)")
_BRACKETED = re.compile(r"(?<!\S)[(\[]([^()\[\]]+)[)\]]")
_POSITION = re.compile("|".join([*map(re.escape, POSITION_WORDS), "[ab][12]-[ab][12]"]), re.I)
_NOTHING = ("", "-", "–", "—")
_LONGEST_SETTING = 200

_Setting = tuple[str, str]


def read_route_table(
    path: str | os.PathLike[str], switches: Collection[str], encoding: str | None = None
) -> tuple[dict[str, StatedRoute], list[Assumption]]:
    """Return the rows of every sheet that has the columns `entry` and `exit`.

    A column that is headed by one of `switches` gives that switch's position.
    """
    found = (find_table(each, _COLUMNS, ("entry", "exit")) for each in read_sheets(path, encoding))
    folded = {switch.casefold() for switch in switches}
    sheets = [_Routes(table, folded) for table in found if table]
    if not any(sheet.rows for sheet in sheets):
        message = "the table has no routes under columns `entry` and `exit`"
        fix = "head its columns id, entry, exit, switches, sections and conflicts"
        raise input_error("missing-key", message, fix, file=os.fspath(path))
    rows = [(sheet, row) for sheet in sheets for row in sheet.rows]
    if errors := [error for sheet, row in rows for error in sheet.errors(row)]:
        raise InputError(errors)
    ids = unique(sheet.id_of(row) for sheet, row in rows)
    routes = {name: sheet.route(row) for name, (sheet, row) in zip(ids, rows, strict=True)}
    unread = tuple(dict.fromkeys(heading for sheet in sheets for heading in sheet.unread))
    message = "These columns of the table are not checked"
    return routes, [Assumption("not-checked", message, unread)] if unread else []


class _Routes:
    """One sheet of routes."""

    def __init__(self, table: HeadedTable, switches: Collection[str]) -> None:
        self._table = table
        # A row with one cell is a subheading or a footnote.
        self.rows = [row for row in table.rows if sum(map(bool, row.cells)) > 1]
        others = {
            index: heading
            for index, heading in enumerate(table.header.cells)
            if heading and index not in table.columns.values()
        }
        self._grid = {n: heading for n, heading in others.items() if heading.casefold() in switches}
        self.unread = [heading for n, heading in others.items() if n not in self._grid]
        if not all(_flank_in(item) for row in self.rows for item in self._items(row, "flank")):
            heading = table.header.cell(table.columns["flank"])
            self.unread.append(f"{heading} (but for its switch positions)")

    def id_of(self, row: Row) -> str:
        keys = ("id", "number", "name", "entry", "exit")
        *names, entry, exit = (self._table.cell(row, key) for key in keys)
        return next(filter(None, names), f"{entry}-{exit}")

    def route(self, row: Row) -> StatedRoute:
        return StatedRoute(
            entry=self._table.cell(row, "entry"),
            exit=self._table.cell(row, "exit"),
            switches=dict(self._settings(row)),
            sections=self._items(row, "sections"),
            conflicts=self._items(row, "conflicts"),
            # Beside an id, a running number is what the conflicts may refer to.
            name=self._table.cell(row, "name") or self._number_beside_id(row),
        )

    def errors(self, row: Row) -> Iterator[Finding]:
        def error(message: str, fix: str) -> Finding:
            place = self._table.sheet.place
            return Finding("error", "bad-value", self.id_of(row), message, fix, place, row.line)

        for column in ("entry", "exit"):
            if not self._table.cell(row, column):
                yield error(f"the route has no {column}", "name a signal or an end")
        for item in self._items(row, "switches"):
            if not _settings_in(item):
                yield error(f"'{item}' gives no position", "write `W1 straight; W2 diverging`")
        named = [switch for switch, _ in dict.fromkeys(self._settings(row))]
        if len(set(named)) < len(named):
            yield error(f"the route sets {max(named, key=named.count)} twice", "keep one position")

    def _number_beside_id(self, row: Row) -> str:
        return self._table.cell(row, "number") if self._table.cell(row, "id") else ""

    def _settings(self, row: Row) -> Iterator[_Setting]:
        for item in self._items(row, "switches"):
            yield from _settings_in(item)
        for item in self._items(row, "flank"):
            yield from _flank_in(item)
        for position in ("normal", "reverse"):
            yield from ((switch, position) for switch in self._items(row, position))
        yield from ((switch, row.cell(n)) for n, switch in self._grid.items() if row.cell(n))

    def _items(self, row: Row, column: str) -> tuple[str, ...]:
        items = (item.strip() for item in _SEPARATOR.split(self._table.cell(row, column)))
        return tuple(item for item in items if item not in _NOTHING)


def _flank_in(item: str) -> list[_Setting]:
    """Return the switch positions in a cell that may also hold signals, such as `S2 at stop`."""
    settings = _settings_in(item)
    return settings if all(_POSITION.fullmatch(word) for _, word in settings) else []


def _settings_in(item: str) -> list[_Setting]:
    """Return each switch with its position; nothing if the text gives none.

    >>> _settings_in("W 1: straight"), _settings_in("W1 N W2 R"), _settings_in("W3")
    ([('W 1', 'straight')], [('W1', 'N'), ('W2', 'R')], [])
    >>> _settings_in("12+ -14 101N")
    [('12', '+'), ('14', '-'), ('101', 'N')]
    """
    # Brackets round a whole setting mark a flank switch; round a position, they mean nothing.
    if len(item) < _LONGEST_SETTING:
        item = _BRACKETED.sub(lambda found: found[1] if _settings_in(found[1]) else found[0], item)
    words = item.split()
    pairs = list(zip_longest(words[::2], words[1::2], fillvalue=""))
    if all(position.casefold() in POSITION_WORDS for _, position in pairs):
        return [(switch.rstrip(":="), position) for switch, position in pairs]
    for parts in (words, [item]):
        if len(short := list(filter(None, map(_SHORT.fullmatch, parts)))) == len(parts):
            return [((match[1] or match[4]).strip(), match[2] or match[3]) for match in short]
    match = _SPELT_OUT.fullmatch(item) if len(item) < _LONGEST_SETTING else None
    return [(match[1], match[2] or match[3] or match[4])] if match else []
