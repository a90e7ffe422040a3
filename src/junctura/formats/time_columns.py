"""A timetable's time columns, read together because one cell shows the format of the others."""

import re
from collections.abc import Collection, Iterator, Mapping
from datetime import date, datetime, time, timezone

from junctura.common.errors import Assumption, Finding
from junctura.formats.rows import HeadedTable, split_heading
from junctura.formats.schedule import DAY_S, clock
from junctura.formats.times import NO_DATE, read_time

CellKey = tuple[int, str]
"""The line of a cell, and the name of its column."""

_PLAINLY_A_CLOCK = {"hhmm": re.compile(r"0\d[0-5]\d"), "h.mm": re.compile(r"[0-2]?\d[.,][0-5]\d")}
_MAYBE_A_CLOCK = re.compile(r"[0-2]?\d([0-5]\d|[.,]\d+)")
# Less than two days, or a spreadsheet's number for a date of this century.
_DAYS = re.compile(r"(?:[01]|[3-7]\d{4})(?:[.,](\d+))?")
_DAY_DIGITS = 6
"""Nobody types seconds with so many decimals, but a spreadsheet's fraction of a day has them."""
_FIX = "write it as 7:30, 7:30:15, 450 min, 2026-03-01 07:30, or in seconds"


class TimeColumns:
    """The time of each cell in `seconds`, from the first day's midnight, and the `errors`."""

    def __init__(self, table: HeadedTable, texts: Mapping[CellKey, str]) -> None:
        self._table, self._texts = table, texts
        self.errors: list[Finding] = []
        self.assumptions: list[Assumption] = []
        self.day: date | None = None
        units = {column: _unit_in(table, column) for _, column in texts}
        bare = {key: text for key, text in texts.items() if not units[key[1]]}
        in_days = _are_days(bare.values())
        if in_days:
            message = "The timetable's times are fractions of a day, in which 0.25 is 06:00"
            self.assumptions.append(Assumption("timetable-unit", message))
        elif bare:
            self._doubt_seconds(bare)
        moments = dict(self._read({name: u or "d" * in_days for name, u in units.items()}))
        self.seconds = self._from_midnight(moments)

    def _doubt_seconds(self, texts: Mapping[CellKey, str]) -> None:
        """Report 0730 or 7.30 under a heading with no unit: they may be clock times."""
        for form, pattern in _PLAINLY_A_CLOCK.items():
            for (line, column), text in texts.items():
                if pattern.fullmatch(text):
                    message = f"{column} '{text}' could be a time of day, or so many seconds"
                    fix = f"write it with a colon, or head the column `{column} ({form})` or "
                    fix += f"`{column} (s)`"
                    if _DAYS.fullmatch(text):
                        meant = clock(float(text.replace(",", ".")) * DAY_S)
                        fix += f"; `{column} (d)` reads it as a fraction of a day, {meant}"
                    raise self._table.sheet.input_error("bad-value", message, fix, line)
        if all(map(_MAYBE_A_CLOCK.fullmatch, texts.values())):
            (_, column), text = next(iter(texts.items()))
            message = (
                f"The timetable's {text} is in seconds, like all its times; if not, head the "
                f"column `{column} (hhmm)`, `{column} (h.mm)`, `{column} (min)` or "
                f"`{column} (d)`"
            )
            self.assumptions.append(Assumption("timetable-unit", message))

    def _read(self, units: Mapping[str, str]) -> Iterator[tuple[CellKey, float | datetime]]:
        for (line, column), text in self._texts.items():
            try:
                yield (line, column), read_time(text, units[column])
            except ValueError as problem:
                self._fault(line, f"{column} '{text}' {problem}", _FIX)

    def _from_midnight(self, moments: Mapping[CellKey, float | datetime]) -> dict[CellKey, float]:
        """Where the clocks change, time goes on by the clock of the earliest train."""
        full = {key: at for key, at in moments.items() if isinstance(at, datetime)}
        if not full:
            return {key: at for key, at in moments.items() if not isinstance(at, datetime)}
        dated = sum(at.year > NO_DATE.year + 1 for at in full.values())
        zoned = sum(at.tzinfo is not None for at in full.values())
        for count, what in ((dated, "a date"), (zoned, "a time zone")):
            if 0 < count < len(moments):
                message = f"some times have {what} and some have none"
                self._fault(self._table.header.line, message, "give all of them one, or none")
                return {}
        first = min(full.values())
        offset = first.utcoffset()
        midnight = datetime.combine(first, time(), None if offset is None else timezone(offset))
        self.day = first.date() if dated else None
        if len({at.utcoffset() for at in full.values()}) > 1:
            message = f"The timetable has several UTC offsets; all times are given in {midnight:%Z}"
            self.assumptions.append(Assumption("timetable-zone", message))
        return {key: (at - midnight).total_seconds() for key, at in full.items()}

    def _fault(self, line: int, message: str, fix: str) -> None:
        self.errors += self._table.sheet.input_error("bad-value", message, fix, line).findings


def _unit_in(table: HeadedTable, column: str) -> str:
    word, unit = split_heading(table.cell(table.header, column))
    return unit or ("s" if word.endswith("_s") else "")


def _are_days(texts: Collection[str]) -> bool:
    """Tell times that have lost their spreadsheet format, and show as fractions of a day."""
    found = [match for match in map(_DAYS.fullmatch, texts) if match]
    return len(found) == len(texts) and any(len(each[1] or "") >= _DAY_DIGITS for each in found)
