"""A timetable with a row for each call: train, type, station, platform, arrival and departure."""

from collections.abc import Iterator, Mapping, Sequence
from unicodedata import normalize

from msgspec import structs

from junctura.common.errors import Finding, InputError
from junctura.formats.rows import HeadedTable, Row
from junctura.formats.schedule import (
    Call,
    CallTimer,
    Schedule,
    ScheduledTrain,
    both_times,
    in_order,
)
from junctura.formats.tables.cells import BLANKS
from junctura.formats.time_columns import CellKey, TimeColumns
from junctura.layout.faults import MAX_ERRORS

CALL_COLUMNS = {
    "train": ["train_id", "train_number", "train_no", "train_no.", "number", "trip", "service"],
    "type": ["train_type", "category"],
    "line": ["route"],
    "station": ["stop", "location", "station_name", "stop_name"],
    "platform": ["track", "plat", "plat.", "platform_number"],
    "arrival": ["arr", "arr.", "arrive", "arrives", "arrival_time", "arrival_s"],
    "departure": ["dep", "dep.", "depart", "departs", "departure_time", "departure_s", "time"],
    "pass": ["passing", "passes", "passing_time"],
}
TIME_COLUMNS = ("arrival", "departure", "pass")
_PASSES = frozenset(("pass", "passes", "|"))
"""What timetables print in place of a time where a train does not stop."""


def read_calls(table: HeadedTable) -> Schedule:
    """Return the trains of a table, or raise InputError with every faulty row."""
    table = structs.replace(table, rows=tuple(map(_normalised, table.rows)))
    times = TimeColumns(table, dict(_time_cells(table)))
    errors = list(times.errors)
    timing, trains = CallTimer(table.sheet.place, dated=times.day is not None), []
    for name, rows in {} if errors else _rows_by_train(table).items():
        try:
            calls = timing.completed(name, _calls(table, name, rows, times.seconds))
            type, line = (_one_value(table, name, rows, column) for column in ("type", "line"))
            trains.append(ScheduledTrain(name=name, line=line, type=type, calls=calls))
        except InputError as error:
            errors += error.findings
    refuse(errors)
    return Schedule(
        file=table.sheet.place,
        trains=in_order(trains),
        day=times.day,
        assumptions=(*times.assumptions, *timing.assumptions()),
    )


def refuse(errors: Sequence[Finding]) -> None:
    """Raise the first errors in the order of their lines, if there are any."""
    if errors:
        raise InputError(sorted(errors, key=lambda each: each.line or 0)[:MAX_ERRORS])


def _normalised(row: Row) -> Row:
    """Names that look alike must be alike, whatever their spaces and however accents are coded."""
    return Row(row.line, tuple(" ".join(normalize("NFKC", cell).split()) for cell in row.cells))


def _time_cells(table: HeadedTable) -> Iterator[tuple[CellKey, str]]:
    for row in table.rows:
        for column in TIME_COLUMNS:
            if (text := table.cell(row, column)) not in BLANKS and text.lower() not in _PASSES:
                yield (row.line, column), text


def _rows_by_train(table: HeadedTable) -> dict[str, list[Row]]:
    """People name a train in its first row only. The rows of several trains may be mixed."""
    trains: dict[str, list[Row]] = {}
    name = ""
    for row in table.rows:
        if not (name := table.cell(row, "train") or name):
            raise table.sheet.input_error("empty-id", "a call has no train", "name it", row.line)
        trains.setdefault(name, []).append(row)
    return trains


def _calls(
    table: HeadedTable, train: str, rows: Sequence[Row], seconds: Mapping[CellKey, float]
) -> list[Call]:
    if len(rows) < 2:
        message = f"train {train} has only one call"
        fix = "add a row for where it comes from or goes to, or check its name"
        raise table.sheet.input_error("bad-value", message, fix, rows[0].line)
    return [_call(table, train, row, seconds) for row in rows]


def _call(table: HeadedTable, train: str, row: Row, seconds: Mapping[CellKey, float]) -> Call:
    if (station := table.cell(row, "station")) in BLANKS:
        message = f"a call of train {train} has no station"
        raise table.sheet.input_error("bad-value", message, "name it", row.line)
    arrival, departure, passing = (seconds.get((row.line, column)) for column in TIME_COLUMNS)
    if passing is not None and not {arrival, departure} <= {None, passing}:
        message = f"train {train} both stops at {station} and passes it"
        raise table.sheet.input_error("bad-value", message, "remove one of the times", row.line)
    arrival_s, departure_s = both_times(arrival, departure if passing is None else passing)
    marks = (table.cell(row, column).lower() for column in TIME_COLUMNS)
    platform = table.cell(row, "platform")
    return Call(
        station=station,
        platform="" if platform in BLANKS else platform,
        arrival_s=arrival_s,
        departure_s=departure_s,
        stops=passing is None and _PASSES.isdisjoint(marks),
        file_line=row.line,
    )


def _one_value(table: HeadedTable, train: str, rows: Sequence[Row], column: str) -> str:
    """Return what the rows of a train give in a column that holds for all of it."""
    first = ""
    for row in rows:
        if (text := table.cell(row, column)) not in BLANKS and text != (first := first or text):
            message = f"train {train} has {column} {text} here, and {first} above"
            raise table.sheet.input_error("bad-value", message, "make them the same", row.line)
    return first
