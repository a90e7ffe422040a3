"""On which days each service of a feed runs."""

import datetime
from collections.abc import Iterator, Mapping
from datetime import date

from msgspec import Struct

from junctura.common.errors import input_error
from junctura.formats.gtfs.feed import Feed, FeedRecord

WEEKDAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
_SATURDAY = WEEKDAYS.index("saturday")
_ADDED, _REMOVED = "1", "2"
_WEEKS_TRIED = 3
"""How long after each service's start the busiest day is looked for: the first may be holidays."""


class _Weekly(Struct, frozen=True):
    first: date
    last: date
    weekdays: tuple[bool, ...]


class ServiceDays:
    """calendar.txt, with the exceptions of calendar_dates.txt. A feed may have either or both."""

    def __init__(self, feed: Feed) -> None:
        self._feed = feed.name
        rows = feed.by_id("calendar.txt", "service_id", *WEEKDAYS, "start_date", "end_date")
        self._weekly = {service: _weekly(record) for service, record in rows.items()}
        self._exceptions: dict[date, dict[str, bool]] = {}
        for record in feed.records("calendar_dates.txt", "service_id", "date", "exception_type"):
            added = record.read("exception_type", (_REMOVED, _ADDED).index, "1 or 2")
            self._exceptions.setdefault(_date(record, "date"), {})[record["service_id"]] = added > 0

    def services(self) -> set[str]:
        added = (name for day in self._exceptions.values() for name in day if day[name])
        return {*self._weekly, *added}

    def running_on(self, day: date) -> set[str]:
        usual = {
            service: each.first <= day <= each.last and each.weekdays[day.weekday()]
            for service, each in self._weekly.items()
        }
        return {name for name, runs in (usual | self._exceptions.get(day, {})).items() if runs}

    def busiest(self, trains: Mapping[str, int]) -> date:
        """Return a day with the most `trains`, given by service: the first weekday of equals."""
        counts = {day: self._count(trains, day) for day in sorted(set(self._candidates()))}
        if not any(counts.values()):
            fix = "check calendar.txt and calendar_dates.txt"
            raise input_error("no-trains", "no train runs on any day", fix, file=self._feed)
        return max(counts, key=lambda day: (counts[day], day.weekday() < _SATURDAY))

    def require_trains(self, trains: Mapping[str, int], day: date) -> None:
        """Refuse a day on which none of the `trains` runs, and name one on which they do."""
        if self._count(trains, day):
            return
        fix = f"give another date, such as {self.busiest(trains)}"
        weekly = [each for name, each in self._weekly.items() if name in trains]
        days = [end for each in weekly for end in (each.first, each.last)]
        days += (d for d, added in self._exceptions.items() if any(map(added.get, trains)))
        if min(days) <= day <= max(days):
            message = f"no train of the feed runs on {WEEKDAYS[day.weekday()].title()} {day}"
            raise input_error("no-trains", message, fix, element="date", file=self._feed)
        message = f"{day} is outside the feed, whose trains run from {min(days)} to {max(days)}"
        raise input_error("date-outside-feed", message, fix, element="date", file=self._feed)

    def _count(self, trains: Mapping[str, int], day: date) -> int:
        return sum(trains.get(service, 0) for service in self.running_on(day))

    def _candidates(self) -> Iterator[date]:
        """More trains run only after a service begins, or on a day with exceptions."""
        yield from self._exceptions
        for first, last in {(each.first, each.last) for each in self._weekly.values()}:
            days = min(_WEEKS_TRIED * len(WEEKDAYS), (last - first).days + 1)
            yield from (first + datetime.timedelta(days=n) for n in range(days))


def _weekly(record: FeedRecord) -> _Weekly:
    weekdays = tuple(record.read(day, ("0", "1").index, "0 or 1") > 0 for day in WEEKDAYS)
    return _Weekly(_date(record, "start_date"), _date(record, "end_date"), weekdays)


def _date(record: FeedRecord, name: str) -> date:
    return record.read(name, date.fromisoformat, "a date such as 20260301")
