"""The calls of a feed's trips, from stop_times.txt and stops.txt."""

import re
from collections.abc import Container, Iterator, Mapping
from contextlib import suppress
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

from msgspec import structs

from junctura.formats.gtfs.feed import STOP_TIMES, Feed, FeedRecord
from junctura.formats.schedule import UNTIMED, Call, CallTimer, both_times

TIME_FORM = "a time such as 07:30:00"
_TIME = re.compile(r"(\d{1,3}):([0-5]\d)(?::([0-5]\d))?")
_NO_PASSENGERS = "1"
_PARENT_LEVELS = 2
"""The levels above a stop: a boarding area lies on a platform, and that in a station."""


class _StopTime(NamedTuple):
    sequence: int
    call: Call
    distance: float | None


@lru_cache(maxsize=2**16)
def seconds_of(text: str) -> int:
    """Return a feed's time in seconds of the service day, or raise ValueError.

    >>> seconds_of("25:35:00")
    92100
    """
    if not (time := _TIME.fullmatch(text)):
        raise ValueError
    return (int(time[1]) * 60 + int(time[2])) * 60 + int(time[3] or 0)


def read_stop_times(
    feed: Feed, trips: Container[str], timing: CallTimer
) -> dict[str, tuple[Call, ...]]:
    """Return the calls of each of these trips that has at least two, with all their times."""
    stops = feed.by_id("stops.txt", "stop_id")
    places: dict[str, Call] = {}
    found: dict[str, list[_StopTime]] = {}
    for record in feed.records(STOP_TIMES, "trip_id", "stop_id", "stop_sequence", only=trips):
        if (stop := record["stop_id"]) not in places:
            places[stop] = _place(record.find("stop_id", stops, "stops.txt"), stops)
        found.setdefault(record["trip_id"], []).append(_stop_time(record, places[stop]))
    calls = {}
    for trip, unordered in found.items():
        if len(times := list(_in_sequence(feed, trip, unordered))) > 1:
            distances = [each.distance for each in times if each.distance is not None]
            whole = distances if len(distances) == len(times) else None
            calls[trip] = timing.completed(trip, [each.call for each in times], whole)
    return calls


def _place(stop: FeedRecord, stops: Mapping[str, FeedRecord]) -> Call:
    """Return what all the calls at a stop have in common."""
    levels = [stop]
    while len(levels) <= _PARENT_LEVELS and (parent := stops.get(levels[-1]["parent_station"])):
        levels.append(parent)
    names = (each["stop_name"] for each in reversed(levels))
    return Call(
        station=next(filter(None, names), stop["stop_id"]),
        stop_id=stop["stop_id"],
        platform=next(filter(None, (each["platform_code"] for each in levels)), ""),
        lon_lat=next(filter(None, map(_lon_lat, levels)), None),
        arrival_s=UNTIMED,
        departure_s=UNTIMED,
        file_line=stop.line,
    )


def _lon_lat(stop: FeedRecord) -> tuple[float, float] | None:
    if not (stop["stop_lon"] or stop["stop_lat"]):
        return None
    lon, lat = (stop.read(name, float, "a number") for name in ("stop_lon", "stop_lat"))
    if not (abs(lon) <= 180 and abs(lat) <= 90):
        raise stop.error(f"longitude {lon:g} and latitude {lat:g} are not on the Earth")
    # Publishers write zeros where they know no position.
    return (lon, lat) if lon or lat else None


def _stop_time(record: FeedRecord, place: Call) -> _StopTime:
    arrival_s, departure_s = both_times(
        _time(record, "arrival_time"), _time(record, "departure_time")
    )
    closed = record["pickup_type"] == record["drop_off_type"] == _NO_PASSENGERS
    call = structs.replace(
        place,
        arrival_s=arrival_s,
        departure_s=departure_s,
        stops=not closed or departure_s != arrival_s,
        file_line=record.line,
    )
    distance = None
    if text := record["shape_dist_traveled"]:
        with suppress(ValueError):  # It only refines an interpolation.
            distance = float(text)
    return _StopTime(record.read("stop_sequence", int, "a whole number"), call, distance)


def _time(record: FeedRecord, name: str) -> float | None:
    return float(record.read(name, seconds_of, TIME_FORM)) if record[name] else None


def _in_sequence(feed: Feed, trip: str, times: list[_StopTime]) -> Iterator[_StopTime]:
    """Yield a trip's rows in order, and one that is repeated only once."""
    times.sort(key=lambda each: each.sequence)
    yield times[0]
    for before, after in pairwise(times):
        if before.sequence != after.sequence:
            yield after
        elif structs.replace(after.call, file_line=before.call.file_line) != before.call:
            message = f"trip {trip} has stop_sequence {after.sequence} twice"
            fix = f"correct this row or line {before.call.file_line}"
            raise feed.files[STOP_TIMES].input_error(
                "duplicate-id", message, fix, after.call.file_line
            )
