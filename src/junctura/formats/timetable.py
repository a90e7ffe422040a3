"""Timetables: a table of flows and times, a table of calls at stations, or a GTFS feed."""

import os
from collections import Counter
from collections.abc import Collection, Iterator, Mapping, Sequence
from datetime import date
from itertools import pairwise
from pathlib import Path

from msgspec import Struct, structs

from junctura.common.errors import Assumption, InputError, input_error, suggestion
from junctura.common.naming import unique
from junctura.common.options import refuse_unused
from junctura.common.units import HOUR_S
from junctura.formats.archives import decompressed
from junctura.formats.calls import CALL_COLUMNS, TIME_COLUMNS, read_calls, refuse
from junctura.formats.files import is_folder
from junctura.formats.gtfs.feed import feed_in_folder, feed_in_zip
from junctura.formats.gtfs.reader import read_gtfs
from junctura.formats.rows import HeadedTable, Sheet, find_table, split_footer
from junctura.formats.schedule import Schedule
from junctura.formats.sheets import read_sheets, sheets_in
from junctura.formats.source import read_source
from junctura.formats.time_columns import TimeColumns

COLUMNS = {
    "flow": [],
    "time": ["departure", "dep", "start", "time_s"],
    "train": ["id", "name", "number"],
}
LONGEST_PAUSE_S = 12 * HOUR_S
"""With no train for longer, those before the pause may be meant for the next day."""


class Departure(Struct, frozen=True):
    """A train whose head is at the start of its flow at `time_s`, counted from midnight."""

    train: str
    flow: str
    time_s: float


def read_schedule(
    path: str | os.PathLike[str], day: date | str | None = None, encoding: str | None = None
) -> Schedule | None:
    """Return the trains of a table of calls, or those of a GTFS feed on `day`, or raise InputError.

    A feed is a zip archive or a folder; with no `day`, its busiest is taken. Returns None for a
    table of flows and times, which is for `read_timetable`.
    """
    if is_folder(Path(path)):
        return read_gtfs(feed_in_folder(Path(path), encoding), day)
    source = decompressed(read_source(Path(path), encoding))
    if feed := feed_in_zip(source):
        return read_gtfs(feed, day)
    sheets = sheets_in(source)
    refuse_unused("applies only to a GTFS feed", date=day)
    if _tables(sheets, COLUMNS, ["flow", "time"]):
        return None
    found = _tables(sheets, CALL_COLUMNS, ["train", "station"])
    if not (tables := [each for each in found if each.columns.keys() & TIME_COLUMNS]):
        raise _no_timetable(path)
    table, unread = _first_of(tables)
    schedule = read_calls(table)
    return structs.replace(schedule, assumptions=(*schedule.assumptions, *unread))


def read_timetable(
    path: str | os.PathLike[str], flows: Collection[str], encoding: str | None = None
) -> tuple[list[Departure], list[Assumption]]:
    """Return the departures in order of time, or raise InputError with every faulty row."""
    if not (tables := _tables(read_sheets(path, encoding), COLUMNS, ["flow", "time"])):
        raise _no_timetable(path)
    table, unread = _first_of(tables)
    times = TimeColumns(table, {(row.line, "time"): table.cell(row, "time") for row in table.rows})
    errors = list(times.errors)
    for row in table.rows:
        if (flow := table.cell(row, "flow")) not in flows:
            message, fix = f"the layout has no flow '{flow}'", suggestion(flow, flows)
            errors += table.sheet.input_error("unknown-name", message, fix, row.line).findings
    refuse(errors)
    departures = [
        Departure(table.cell(r, "train"), table.cell(r, "flow"), times.seconds[r.line, "time"])
        for r in table.rows
    ]
    departures.sort(key=lambda departure: departure.time_s)
    pause = () if times.day else _long_pause(departures)
    return _named(departures), [*times.assumptions, *pause, *unread]


def _tables(
    sheets: Sequence[Sheet], columns: Mapping[str, Collection[str]], required: Collection[str]
) -> list[HeadedTable]:
    found = (find_table(sheet, columns, required) for sheet in sheets)
    return [table for table in found if table and table.rows]


def _no_timetable(path: str | os.PathLike[str]) -> InputError:
    fix = (
        "head its columns `flow` and `time`, with a row for each train; or `train`, `station`, "
        "`arrival` and `departure`, with a row for each call"
    )
    return input_error("no-timetable", "the file holds no timetable", fix, file=str(path))


def _first_of(tables: Sequence[HeadedTable]) -> tuple[HeadedTable, list[Assumption]]:
    """Return the first table without any remarks below it, and all that is then left unread."""
    table, *others = tables
    rows, footer = split_footer(table.rows, needs_cells=True)
    headings = enumerate(table.header.cells)
    unread = {
        "These columns of the timetable are not read": [
            text for n, text in headings if text and n not in table.columns.values()
        ],
        "These lines under the timetable are taken for remarks": [str(row.line) for row in footer],
        f"The timetable is sheet {table.sheet.name}, and not": [each.sheet.name for each in others],
    }
    said = [
        Assumption("not-read", message, tuple(what)) for message, what in unread.items() if what
    ]
    return structs.replace(table, rows=tuple(rows)), said


def _long_pause(departures: Sequence[Departure]) -> Iterator[Assumption]:
    pauses_s = (after.time_s - before.time_s for before, after in pairwise(departures))
    if (pause_s := max(pauses_s, default=0.0)) > LONGEST_PAUSE_S:
        message = (
            f"No train starts for {pause_s / HOUR_S:.3g} h. If the timetable runs over midnight, "
            "write 00:10 of the next day as 24:10"
        )
        yield Assumption("timetable-midnight", message)


def _named(departures: list[Departure]) -> list[Departure]:
    """Call each train that has no name by its flow and its number in that, and no two alike."""
    counts = Counter[str]()
    names = []
    for each in departures:
        counts[each.flow] += 1
        names.append(each.train or f"{each.flow} {counts[each.flow]}")
    pairs = zip(departures, unique(names), strict=True)
    return [structs.replace(each, train=name) for each, name in pairs]
