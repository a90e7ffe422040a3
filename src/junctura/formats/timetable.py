"""A timetable: a table with the flow of each train, and the time at which it starts."""

import os
import re
from collections import Counter
from collections.abc import Collection
from datetime import datetime, timedelta

from msgspec import Struct

from junctura.formats.rows import split_heading
from junctura.formats.sheets import Table, find_table, read_sheets
from junctura.layout.fields import DURATION
from junctura.layout.findings import Finding, InputError, refusal, suggestion

COLUMNS = {"flow": [], "time": ["departure", "start", "time_s"], "train": ["id", "name", "number"]}

_CLOCK = re.compile(r"(\d{1,4}):([0-5]\d)(?::([0-5]\d(?:[.,]\d+)?))?")
_DATED = re.compile(r"\d{4}-\d\d-\d\d[ T]\d.*")


class Departure(Struct, frozen=True):
    """A train whose head is at the start of its flow at `time_s`, counted from midnight."""

    train: str
    flow: str
    time_s: float


def read_timetable(
    path: str | os.PathLike[str], flows: Collection[str], encoding: str | None = None
) -> list[Departure]:
    """Return the departures in order of time, or raise InputError with every faulty row."""
    table = _find(path, encoding)
    unit = split_heading(table.header.cell(table.columns["time"]))[1]
    errors: list[Finding] = []
    read: list[tuple[float | datetime, str, str]] = []

    def fault(line: int, code: str, message: str, fix: str) -> None:
        errors.extend(table.sheet.refusal(code, message, fix, line).findings)

    for row in table.rows:
        flow, text = table.cell(row, "flow"), table.cell(row, "time")
        if flow not in flows:
            message = f"the layout has no flow '{flow}'"
            fault(row.line, "unknown-name", message, suggestion(flow, flows))
        try:
            read.append((_moment(text, unit), flow, table.cell(row, "train")))
        except ValueError as problem:
            fix = "write it as 7:30, 7:30:15, 450 min, or in seconds"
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
    return _named(sorted(departures, key=lambda departure: departure.time_s))


def _find(path: str | os.PathLike[str], encoding: str | None) -> Table:
    for sheet in read_sheets(path, encoding):
        if (table := find_table(sheet, COLUMNS, required=["flow", "time"])) and table.rows:
            return table
    fix = "head one column `flow` and one `time`, and give each train a row below"
    raise refusal("no-timetable", "the file holds no timetable", fix, file=str(path))


def _moment(text: str, unit: str) -> float | datetime:
    """Read a time. A bare number is in the `unit` of its column, or else in seconds.

    >>> _moment("25:30", ""), _moment("90", "min"), _moment("2 h", "min")
    (91800.0, 5400.0, 7200.0)
    """
    if clock := _CLOCK.fullmatch(text):
        seconds = float((clock[3] or "0").replace(",", "."))
        return timedelta(0, seconds, minutes=int(clock[2]), hours=int(clock[1])).total_seconds()
    if _DATED.fullmatch(text):
        try:
            return datetime.fromisoformat(text).replace(tzinfo=None)
        except ValueError:
            raise ValueError("is not a date and time") from None
    return DURATION.read(f"{text} {unit}" if text[-1:].isdigit() else text)


def _named(departures: list[Departure]) -> list[Departure]:
    """Call each train that has no name by its flow and its number in that."""
    counts = Counter[str]()
    named = []
    for each in departures:
        counts[each.flow] += 1
        named.append(
            Departure(each.train or f"{each.flow} {counts[each.flow]}", each.flow, each.time_s)
        )
    return named
