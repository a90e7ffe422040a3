"""A timetable: a table with the flow of each train, and the time at which it starts."""

import os
import re
from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from datetime import datetime
from itertools import pairwise

from msgspec import Struct, structs

from junctura.common.errors import Assumption, Finding, InputError, input_error, suggestion
from junctura.common.naming import unique
from junctura.common.units import HOUR_S
from junctura.formats.rows import HeadedTable, find_table, split_heading
from junctura.formats.sheets import read_sheets
from junctura.formats.times import read_time

COLUMNS = {
    "flow": [],
    "time": ["departure", "dep", "start", "time_s"],
    "train": ["id", "name", "number"],
}
LONGEST_PAUSE_S = 12 * HOUR_S
"""With no train for longer, those before the pause may be meant for the next day."""

_PLAINLY_A_CLOCK = {"hhmm": re.compile(r"0\d[0-5]\d"), "h.mm": re.compile(r"[0-2]?\d[.,][0-5]\d")}
_MAYBE_A_CLOCK = re.compile(r"[0-2]?\d([0-5]\d|[.,]\d+)")


class Departure(Struct, frozen=True):
    """A train whose head is at the start of its flow at `time_s`, counted from midnight."""

    train: str
    flow: str
    time_s: float


def read_timetable(
    path: str | os.PathLike[str], flows: Collection[str], encoding: str | None = None
) -> tuple[list[Departure], list[Assumption]]:
    """Return the departures in order of time, or raise InputError with every faulty row."""
    table, *others = _find(path, encoding)
    unit = _unit_of_times(table)
    errors: list[Finding] = []
    read: list[tuple[float | datetime, str, str]] = []

    def fault(line: int, code: str, message: str, fix: str) -> None:
        errors.extend(table.sheet.input_error(code, message, fix, line).findings)

    for row in table.rows:
        flow, text = table.cell(row, "flow"), table.cell(row, "time")
        if flow not in flows:
            message = f"the layout has no flow '{flow}'"
            fault(row.line, "unknown-name", message, suggestion(flow, flows))
        try:
            read.append((read_time(text, unit), flow, table.cell(row, "train")))
        except ValueError as problem:
            fix = "write it as 7:30, 7:30:15, 450 min, 2026-03-01 07:30, or in seconds"
            fault(row.line, "bad-value", f"time '{text}' {problem}", fix)
    dates = [moment for moment, *_ in read if isinstance(moment, datetime)]
    if dates and len(dates) < len(read):
        message = "some times have a date and some have none"
        fault(table.header.line, "bad-value", message, "give all of them one, or none")
    if errors:
        raise InputError(errors)
    midnight = datetime.combine(min(dates, default=datetime.min), datetime.min.time())
    departures = [
        Departure(name, flow, (at - midnight).total_seconds() if isinstance(at, datetime) else at)
        for at, flow, name in read
    ]
    departures.sort(key=lambda departure: departure.time_s)
    doubts = () if dates else _doubts(table, unit, departures)
    return _named(departures), [*doubts, *_unread(table, others)]


def _find(path: str | os.PathLike[str], encoding: str | None) -> list[HeadedTable]:
    found = (find_table(sheet, COLUMNS, ["flow", "time"]) for sheet in read_sheets(path, encoding))
    if tables := [table for table in found if table and table.rows]:
        return tables
    fix = "head one column `flow` and one `time`, and give each train a row below"
    raise input_error("no-timetable", "the file holds no timetable", fix, file=str(path))


def _unit_of_times(table: HeadedTable) -> str:
    """Return the unit in the heading. Without one, refuse to take 0730 or 7.30 for seconds."""
    word, unit = split_heading(table.header.cell(table.columns["time"]))
    if unit or word == "time_s":
        return unit or "s"
    for form, clock in _PLAINLY_A_CLOCK.items():
        for row in table.rows:
            if clock.fullmatch(text := table.cell(row, "time")):
                message = f"time '{text}' could be a time of day, or so many seconds"
                fix = f"write it with a colon, or head the column `time ({form})` or `time (s)`"
                raise table.sheet.input_error("bad-value", message, fix, row.line)
    return ""


def _doubts(table: HeadedTable, unit: str, departures: Sequence[Departure]) -> Iterator[Assumption]:
    if not unit and all(_MAYBE_A_CLOCK.fullmatch(table.cell(row, "time")) for row in table.rows):
        message = (
            f"The timetable's {table.cell(table.rows[0], 'time')} is in seconds, like all its "
            "times; if not, head the column `time (hhmm)`, `time (h.mm)` or `time (min)`"
        )
        yield Assumption("timetable-unit", message)
    pauses_s = (after.time_s - before.time_s for before, after in pairwise(departures))
    if (pause_s := max(pauses_s, default=0.0)) > LONGEST_PAUSE_S:
        message = (
            f"No train starts for {pause_s / HOUR_S:.3g} h. If the timetable runs over midnight, "
            "write 00:10 of the next day as 24:10"
        )
        yield Assumption("timetable-midnight", message)


def _unread(table: HeadedTable, others: Sequence[HeadedTable]) -> Iterator[Assumption]:
    headings = enumerate(table.header.cells)
    if columns := tuple(text for n, text in headings if text and n not in table.columns.values()):
        yield Assumption("not-read", "These columns of the timetable are not read", columns)
    if sheets := tuple(other.sheet.name for other in others):
        yield Assumption("not-read", f"The timetable is sheet {table.sheet.name}, and not", sheets)


def _named(departures: list[Departure]) -> list[Departure]:
    """Call each train that has no name by its flow and its number in that, and no two alike."""
    counts = Counter[str]()
    names = []
    for each in departures:
        counts[each.flow] += 1
        names.append(each.train or f"{each.flow} {counts[each.flow]}")
    pairs = zip(departures, unique(names), strict=True)
    return [structs.replace(each, train=name) for each, name in pairs]
