"""From a GTFS feed to the trains of one service day.

A service day runs past 24:00, so it has its own night trains and not those of the day before.
Its times count from noon less 12 h, so a change of clocks never falls between them.
"""

from collections import Counter
from collections.abc import Callable, Container, Iterable, Iterator, Mapping, Sequence
from datetime import date
from functools import partial
from itertools import chain
from operator import add

from msgspec import Struct

from junctura.common.errors import Assumption, input_error, listing
from junctura.formats.gtfs.feed import STOP_TIMES, Feed, FeedRecord
from junctura.formats.gtfs.service_days import WEEKDAYS, ServiceDays
from junctura.formats.gtfs.stop_times import TIME_FORM, read_stop_times, seconds_of
from junctura.formats.limits import MAX_CALLS
from junctura.formats.schedule import (
    DAY_S,
    Call,
    CallTimer,
    Schedule,
    ScheduledTrain,
    clock,
    in_order,
    retimed,
)
from junctura.formats.times import read_date

ON_RAILS = ("rail", "metro", "tram", "monorail", "funicular")
_MODES = {
    0: "tram", 1: "metro", 2: "rail", 3: "bus", 4: "ferry", 5: "tram", 6: "aerial lift",
    7: "funicular", 11: "bus", 12: "monorail", 405: "monorail",
}  # fmt: skip
_EXTENDED_MODES = {
    1: "rail", 2: "bus", 3: "rail", 4: "metro", 5: "metro", 6: "metro", 7: "bus", 8: "bus",
    9: "tram", 10: "ferry", 11: "air", 12: "ferry", 13: "aerial lift", 14: "funicular", 15: "taxi",
}  # fmt: skip
"""By the hundreds of an extended route type."""


class _FeedTrip(Struct, frozen=True):
    id: str
    service: str
    line: str
    mode: str
    number: str
    headsign: str
    starts_s: Sequence[range]
    """When it leaves its first stop, if it runs by frequency."""

    @property
    def runs(self) -> int:
        return sum(map(len, self.starts_s)) if self.starts_s else 1


def read_gtfs(feed: Feed, day: date | str | None) -> Schedule:
    """Return the trains that run on `day`, or else on the feed's busiest day."""
    trips, days = _trips(feed), ServiceDays(feed)
    by_service = _trains_by_service(feed, trips)
    chosen = days.busiest(by_service) if day is None else read_date("date", day)
    days.require_trains(by_service, chosen)
    running = days.running_on(chosen)
    wanted = {t.id: t for t in trips if t.mode in ON_RAILS and t.service in running}
    timing = CallTimer(file := feed.files[STOP_TIMES].name)
    calls = read_stop_times(feed, wanted, timing)
    _check_size(feed, sum(wanted[name].runs * len(each) for name, each in calls.items()))
    trains = in_order([train for name in calls for train in _trains(wanted[name], calls[name])])
    assumptions = (
        *_about_day(chosen, day is None, trains),
        *_about_frequencies([wanted[name] for name in calls]),
        *_left_out(trips, running, days.services(), calls),
        *timing.assumptions(),
        Assumption("not-read", "The feed's shapes, transfers and vehicle blocks are not read"),
    )
    return Schedule(file=file, trains=trains, day=chosen, assumptions=assumptions)


def _trips(feed: Feed) -> list[_FeedTrip]:
    routes, starts = feed.by_id("routes.txt", "route_id", "route_type"), _starts(feed)
    trips = []
    for name, trip in feed.by_id("trips.txt", "trip_id", "route_id", "service_id").items():
        route = trip.find("route_id", routes, "routes.txt")
        line = route["route_short_name"] or route["route_long_name"] or route["route_id"]
        named = trip["trip_short_name"], trip["trip_headsign"]
        starts_s = starts.get(name, ())
        trips.append(_FeedTrip(name, trip["service_id"], line, _mode(route), *named, starts_s))
    return trips


def _mode(route: FeedRecord) -> str:
    code = route.read("route_type", int, "a whole number")
    return _MODES.get(code) or _EXTENDED_MODES.get(code // 100, f"route type {code}")


def _starts(feed: Feed) -> dict[str, list[range]]:
    """A trip that runs by frequency starts at each headway before the end time, but not at it."""
    starts: dict[str, list[range]] = {}
    for row in feed.records("frequencies.txt", "trip_id", "start_time", "end_time", "headway_secs"):
        start_s, end_s = (row.read(n, seconds_of, TIME_FORM) for n in ("start_time", "end_time"))
        if end_s < start_s:
            message = f"the times run backwards: {clock(start_s)} to {clock(end_s)}"
            raise row.error(message, "times-backwards")
        if (headway_s := row.read("headway_secs", int, "a whole number")) <= 0:
            raise row.error("headway_secs must be above zero")
        own = starts.setdefault(row["trip_id"], [])
        if (times := range(start_s, end_s, headway_s)) not in own:
            own.append(times)
    return starts


def _runs_by(key: Callable[[_FeedTrip], str], trips: Iterable[_FeedTrip]) -> Counter[str]:
    counts = Counter[str]()
    for trip in trips:
        counts[key(trip)] += trip.runs
    return counts


def _trains_by_service(feed: Feed, trips: Sequence[_FeedTrip]) -> Counter[str]:
    if counts := _runs_by(lambda trip: trip.service, (t for t in trips if t.mode in ON_RAILS)):
        return counts
    modes = listing(sorted({trip.mode for trip in trips}))
    message = "the feed has no trips on rails" + (f", only by {modes}" if modes else "")
    raise input_error("no-trains", message, "get the rail operator's feed", file=feed.name)


def _check_size(feed: Feed, calls: int) -> None:
    if calls > MAX_CALLS:
        raise feed.files[STOP_TIMES].too_large(f"{MAX_CALLS:,} calls of trains in a day")
    if not calls:
        message, fix = "no train of that day has two calls", "check that the file is whole"
        raise feed.files[STOP_TIMES].input_error("no-trains", message, fix)


def _trains(trip: _FeedTrip, calls: tuple[Call, ...]) -> Iterator[ScheduledTrain]:
    """Yield each run of a trip. It goes by its number, or else by its line, time and goal."""
    first_s = calls[0].departure_s
    for start_s in chain(*trip.starts_s) if trip.starts_s else [first_s]:
        shift = partial(add, start_s - first_s)
        own = tuple([retimed(call, shift) for call in calls]) if trip.starts_s else calls
        name = f"{trip.line} {clock(start_s)} to {trip.headsign or calls[-1].station}"
        if trip.number and not trip.starts_s:
            name = trip.number if trip.line in trip.number else f"{trip.line} {trip.number}"
        yield ScheduledTrain(name=name, line=trip.line, type=trip.mode, calls=own)


def _about_day(day: date, guessed: bool, trains: Sequence[ScheduledTrain]) -> Iterator[Assumption]:
    if guessed:
        named = f"{WEEKDAYS[day.weekday()].title()} {day}"
        yield Assumption("feed-date", f"No date is given, so the feed's busiest is taken: {named}")
    if late := sum(train.calls[-1].arrival_s > DAY_S for train in trains):
        message = (
            f"The day keeps its own trains that run past midnight ({late:,}), and leaves out "
            "those of the day before"
        )
        yield Assumption("service-day", message)


def _about_frequencies(trips: Iterable[_FeedTrip]) -> Iterator[Assumption]:
    if lines := tuple(dict.fromkeys(trip.line for trip in trips if trip.starts_s)):
        message = "Where the feed gives a frequency, trains leave at exactly that headway, on"
        yield Assumption("even-headways", message, lines)


def _left_out(
    trips: Sequence[_FeedTrip],
    running: Container[str],
    dated: Container[str],
    calls: Mapping[str, object],
) -> Iterator[Assumption]:
    on_rails = [trip for trip in trips if trip.mode in ON_RAILS]
    others = (trip for trip in trips if trip.mode not in ON_RAILS and trip.service in running)
    by_mode = _runs_by(lambda trip: trip.mode, others)
    reasons = {
        "that do not run on rails": [f"{count:,} by {mode}" for mode, count in by_mode.items()],
        "with fewer than two calls": [
            trip.id for trip in on_rails if trip.service in running and trip.id not in calls
        ],
        "whose service is in no calendar": [t.id for t in on_rails if t.service not in dated],
    }
    for reason, which in reasons.items():
        if which:
            yield Assumption("trips-left-out", f"Trips {reason} are left out", tuple(which))
