"""Times of day, as timetables write them."""

import re
from datetime import datetime, timedelta

from junctura.layout.schema.fields import DURATION

_SECONDS = r"(?::([0-5]\d(?:[.,]\d+)?))?"
_CLOCK = re.compile(rf"(\d{{1,4}})[:h]([0-5]\d){_SECONDS}")
_HALF_DAY = re.compile(rf"(0?[1-9]|1[0-2]):([0-5]\d){_SECONDS}\s*([ap])\.?m\.?", re.IGNORECASE)
_ISO_DATE = re.compile(r"\d{4}-\d\d-\d\d[ T]\d.*")
_DOTTED_DATE = re.compile(r"(\d\d?)\.(\d\d?)\.(\d{4}),? +(\d\d?:.*)")
_CLOCK_UNIT = re.compile(r"hh?[.:]?mm")
_RUN_TOGETHER = re.compile(r"(\d\d)([0-5]\d)")
_DOTTED = re.compile(r"(\d\d?)(?:[.,]([0-5]\d?))?")


def read_time(text: str, unit: str = "") -> float | datetime:
    """Read a time, or raise ValueError. A bare number is in `unit`, or else in seconds.

    >>> read_time("25:30"), read_time("90", "min"), read_time("2 h", "min"), read_time("7:30 pm")
    (91800.0, 5400.0, 7200.0, 70200.0)
    """
    if clock := _CLOCK.fullmatch(text):
        return _seconds(int(clock[1]), clock[2], clock[3])
    if clock := _HALF_DAY.fullmatch(text):
        return _seconds(int(clock[1]) % 12 + 12 * (clock[4] in "pP"), clock[2], clock[3])
    if dotted := _DOTTED_DATE.fullmatch(text):
        day, month, year, time = dotted.groups()
        hours, rest = time.split(":", 1)
        text = f"{year}-{month:0>2}-{day:0>2} {hours:0>2}:{rest}"
    if _ISO_DATE.fullmatch(text):
        try:
            return datetime.fromisoformat(text).replace(tzinfo=None)
        except ValueError:
            raise ValueError("is not a date and time") from None
    if _CLOCK_UNIT.fullmatch(unit.lower()):
        return _without_colon(text, "." in unit)
    if ":" in text:
        raise ValueError("is not a time of day")
    return DURATION.read(f"{text} {unit}" if text[-1:].isdigit() else text)


def _without_colon(text: str, dotted: bool) -> float:
    """A spreadsheet drops zeros: 0005 becomes 5, and 7.30 becomes 7.3.

    >>> _without_colon("0730", False), _without_colon("5", False), _without_colon("7.3", True)
    (27000.0, 300.0, 27000.0)
    """
    if dotted and (clock := _DOTTED.fullmatch(text)):
        return _seconds(int(clock[1]), (clock[2] or "").ljust(2, "0"))
    if text and not dotted and (clock := _RUN_TOGETHER.fullmatch(text.zfill(4))):
        return _seconds(int(clock[1]), clock[2])
    raise ValueError(f"is not hours and minutes, such as {'7.30' if dotted else '0730'}")


def _seconds(hours: int, minutes: str, seconds: str | None = None) -> float:
    rest = float((seconds or "0").replace(",", "."))
    return timedelta(hours=hours, minutes=int(minutes), seconds=rest).total_seconds()
