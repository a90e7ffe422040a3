"""Times of day, as timetables write them."""

import re
from contextlib import suppress
from datetime import date, datetime, timedelta, timezone, tzinfo
from functools import lru_cache
from zoneinfo import ZoneInfo

from junctura.common.errors import input_error
from junctura.layout.schema.fields import DURATION

NO_DATE = datetime(100, 1, 1)
"""Stands in for the date of a time that has only a zone."""

_SECONDS = r"(?::([0-5]\d(?:[.,]\d+)?))?"
_CLOCK = re.compile(rf"(\d{{1,4}})[:h]([0-5]\d){_SECONDS}")
_HALF_DAY = re.compile(rf"(0?[1-9]|1[0-2]):([0-5]\d){_SECONDS}\s*([ap])\.?m\.?", re.IGNORECASE)
_ISO_DATE = re.compile(r"\d{4}-\d\d-\d\d(?:[ T]\d.*)?")
_DOTTED_DATE = re.compile(r"(\d\d?)\.(\d\d?)\.(\d{4})(?:,? +(\d\d?:.*))?")
_SHORT_HOUR = re.compile(r"(?<=-\d\d[ T])(?=\d:)")
# Without a date, 07:00-07:30 is more likely a span than an offset, and is refused.
_SPAN = re.compile(r"[\d:]+ ?- ?\d\d?:\d\d")
_ZONED = re.compile(
    r"(.*:\d\d(?:[.,]\d+)?(?: ?[ap]m)?) ?\[?([-+−][\d:]+|(?![ap]m$)[A-Z][\w/+:-]*)\]?",
    re.IGNORECASE,
)
_OFFSET = re.compile(r"(?:UTC|GMT)? ?([-+−])(1[0-4]|0?\d)(?::?(00|30|45))?")
_LIKE_A_ZONE = re.compile(r"[A-Z]{2,3}T|[A-Z][a-z]+/[A-Z].*|(?:UTC|GMT).+")
_ABBREVIATIONS = {
    "Z": 0, "UTC": 0, "GMT": 0, "WET": 0, "WEST": 1, "BST": 1, "CET": 1, "CEST": 2, "EET": 2,
    "EEST": 3, "MSK": 3,
}  # fmt: skip
"""Hours ahead of UTC. Others, such as CST and IST, stand for several zones."""
_DECIMAL = re.compile(r"\d{1,5}(?:[.,]\d+)?")
_SPREADSHEET_EPOCH = datetime(1899, 12, 30)
_FIRST_DATE = 30_000
"""A smaller number of days is a duration."""
_CLOCK_UNIT = re.compile(r"hh?[.:]?mm")
_RUN_TOGETHER = re.compile(r"(\d\d)([0-5]\d)")
_DOTTED = re.compile(r"(\d\d?)(?:[.,]([0-5]\d?))?")


def read_time(text: str, unit: str = "") -> float | datetime:
    """Read a time, or raise ValueError. A bare number is in `unit`, or else in seconds.

    `unit` may also be the zone of times that name none. A time with a zone but no date is
    returned on NO_DATE.

    >>> read_time("25:30"), read_time("90", "min"), read_time("2 h", "min"), read_time("7:30 pm")
    (91800.0, 5400.0, 7200.0, 70200.0)
    >>> str(read_time("1.7.2026 7:30", "Europe/Rome"))
    '2026-07-01 07:30:00+02:00'
    """
    zone = _zone(unit)
    if not zone and _LIKE_A_ZONE.fullmatch(unit):
        raise ValueError(f"is headed {unit}, a zone that is not known, unlike UTC+1 or Europe/Rome")
    unit = "" if zone else unit
    zoned = None if _SPAN.fullmatch(text) else _ZONED.fullmatch(text)
    if zoned and (own := _zone(zoned[2])):
        text, zone = zoned[1], own
    local = _local_time(text, unit)
    if zone is None or (isinstance(local, datetime) and local.tzinfo):
        return local
    if not isinstance(local, datetime):
        if isinstance(zone, ZoneInfo) and zoned:
            raise ValueError(f"needs a date to tell the offset of {zone}")
        if isinstance(zone, ZoneInfo):
            return local
        local = NO_DATE + timedelta(seconds=local)
    offsets = {local.replace(tzinfo=zone, fold=fold).utcoffset() for fold in (0, 1)}
    if len(offsets) > 1:
        raise ValueError("falls in the change of clocks, and needs its UTC offset, such as +01:00")
    return local.replace(tzinfo=timezone(offsets.pop() or timedelta()))


def read_date(name: str, value: date | str) -> date:
    """Return the date in an option, or refuse it by its name.

    >>> {str(read_date("date", text)) for text in ("2026-03-01", "20260301", "1.3.2026")}
    {'2026-03-01'}
    """
    try:
        return datetime.fromisoformat(_iso(str(value).strip())).date()
    except ValueError:
        message, fix = f"{name} '{value}' is not a date", "write it as 2026-03-01"
        raise input_error("bad-option", message, fix, element=name) from None


def _local_time(text: str, unit: str) -> float | datetime:
    if clock := _CLOCK.fullmatch(text):
        return _seconds(int(clock[1]), clock[2], clock[3])
    if clock := _HALF_DAY.fullmatch(text):
        return _seconds(int(clock[1]) % 12 + 12 * (clock[4] in "pP"), clock[2], clock[3])
    if _ISO_DATE.fullmatch(iso := _iso(text)):
        try:
            return datetime.fromisoformat(iso)
        except ValueError:
            raise ValueError("is not a date and time") from None
    if _CLOCK_UNIT.fullmatch(unit.lower()):
        return _without_colon(text, "." in unit)
    if ":" in text:
        raise ValueError("is not a time of day")
    if unit == "d" and _DECIMAL.fullmatch(text):
        return _in_days(float(text.replace(",", ".")))
    return DURATION.read(f"{text} {unit}" if text[-1:].isdigit() else text)


def _iso(text: str) -> str:
    """Return a date with dots in ISO form, and an hour after a date with two digits."""
    if dotted := _DOTTED_DATE.fullmatch(text):
        day, month, year, time = dotted.groups()
        text = f"{year}-{month:0>2}-{day:0>2} {time or ''}".strip()
    return _SHORT_HOUR.sub("0", text)


def _in_days(days: float) -> float | datetime:
    """Spreadsheets count time in days, and dates in days since 1900."""
    span = timedelta(seconds=round(days * timedelta(days=1).total_seconds()))
    return span.total_seconds() if days < _FIRST_DATE else _SPREADSHEET_EPOCH + span


@lru_cache
def _zone(name: str) -> tzinfo | None:
    """Return the zone of `UTC`, `+02:00`, `CEST` or `Europe/Rome`, or None for any other text."""
    if (hours := _ABBREVIATIONS.get(name.upper())) is not None:
        return timezone(timedelta(hours=hours))
    if offset := _OFFSET.fullmatch(name):
        span = timedelta(hours=int(offset[2]), minutes=int(offset[3] or 0))
        return timezone(span if offset[1] == "+" else -span)
    with suppress(LookupError, ValueError, OSError):
        return ZoneInfo(name) if "/" in name else None
    return None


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
