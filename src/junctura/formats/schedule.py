"""Trains with their calls at stations, as a table of calls or a GTFS feed gives them."""

from collections.abc import Callable, Sequence
from datetime import date
from functools import partial
from itertools import accumulate, pairwise
from math import cos, hypot, radians

from msgspec import Struct, structs

from junctura.common.errors import Assumption, input_error
from junctura.common.naming import unique
from junctura.common.units import HOUR_S

DAY_S = 24 * HOUR_S
MIDNIGHT_DROP_S = 12 * HOUR_S
"""A train's clock that goes back by more than this has passed midnight."""
UNTIMED = -1.0
"""The times of a call that states none, until `CallTimer` has interpolated them."""


class Call(Struct, frozen=True, gc=False, kw_only=True):
    """A train at a station. Times are seconds from the first day's midnight, and may pass 24 h."""

    station: str
    """Its name; in a feed, that of the parent station if the stop has one."""
    stop_id: str = ""
    """A feed's own id for the stop or platform."""
    platform: str = ""
    lon_lat: tuple[float, float] | None = None
    """In WGS 84 degrees."""
    arrival_s: float
    departure_s: float
    stops: bool = True
    """False where the train only passes."""
    interpolated: bool = False
    """The file gives no time here, so the train need not wait for this one."""
    file_line: int


class ScheduledTrain(Struct, frozen=True, kw_only=True):
    """One run of a train. It has at least two calls, and its times never run backwards."""

    name: str
    """No other train of the schedule has it."""
    line: str = ""
    type: str = ""
    """As a table gives it; in a feed rail, metro, tram, monorail or funicular."""
    calls: tuple[Call, ...]


class Schedule(Struct, frozen=True, kw_only=True):
    """Trains in the order in which they start. `file` is where their calls stand."""

    file: str
    trains: tuple[ScheduledTrain, ...]
    day: date | None = None
    """The day from whose midnight the times count, if the file has dates."""
    assumptions: tuple[Assumption, ...] = ()


class CallTimer:
    """Completes and checks the times of each train's calls, and remembers what it assumed."""

    def __init__(self, file: str, *, dated: bool = False) -> None:
        self._file, self._dated = file, dated
        self._past_midnight: dict[str, None] = {}
        self._interpolated: dict[str, None] = {}

    def completed(
        self, train: str, calls: Sequence[Call], distances: Sequence[float] | None = None
    ) -> tuple[Call, ...]:
        """Return calls with all their times, or raise InputError.

        A call without times gets them by its share of the `distances` from the start, in any unit;
        without those, by the straight lines between the stops, or else evenly.
        """
        for call, which in ((calls[0], "first"), (calls[-1], "last")):
            if call.arrival_s == UNTIMED:
                message = f"train {train} has no time at {call.station}, its {which} call"
                raise input_error(
                    "bad-value", message, "give it one", file=self._file, line=call.file_line
                )
        done = self._rising(train, calls)
        timed = [at for at, call in enumerate(done) if call.arrival_s != UNTIMED]
        if len(timed) < len(done):
            self._interpolated[train] = None
            for start, end in pairwise(timed):
                part = slice(start, end + 1)
                done[start + 1 : end] = _between(done[part], distances and distances[part])
        return tuple(done)

    def assumptions(self) -> list[Assumption]:
        midnight = (
            f"A time over {MIDNIGHT_DROP_S / HOUR_S:g} h before the last is the next day's in"
        )
        between = (
            "Calls without a time get one between their neighbours, and are not waited for, in"
        )
        made = (
            Assumption("timetable-midnight", midnight, tuple(self._past_midnight)),
            Assumption("interpolated-times", between, tuple(self._interpolated)),
        )
        return [each for each in made if each.elements]

    def _rising(self, train: str, calls: Sequence[Call]) -> list[Call]:
        latest_s, latest_at = 0.0, ""

        def follow(call: Call, time_s: float) -> float:
            nonlocal latest_s, latest_at
            if not self._dated and time_s < DAY_S and latest_s - time_s > MIDNIGHT_DROP_S:
                self._past_midnight[train] = None
                time_s += (latest_s - time_s + MIDNIGHT_DROP_S) // DAY_S * DAY_S
            if time_s < latest_s:
                message = (
                    f"the times of train {train} run backwards: {clock(time_s)} at {call.station} "
                    f"comes after {clock(latest_s)} at {latest_at}"
                )
                fix = "correct the time or the order of the calls; each run needs its own name"
                raise input_error(
                    "times-backwards", message, fix, file=self._file, line=call.file_line
                )
            latest_s, latest_at = time_s, call.station
            return time_s

        return [c if c.arrival_s == UNTIMED else retimed(c, partial(follow, c)) for c in calls]


def retimed(call: Call, change: Callable[[float], float]) -> Call:
    """Return a call with its arrival changed, and then its departure."""
    arrival_s = change(call.arrival_s)
    return structs.replace(call, arrival_s=arrival_s, departure_s=change(call.departure_s))


def both_times(arrival_s: float | None, departure_s: float | None) -> tuple[float, float]:
    """Return a call's arrival and departure, where one stands for the other if that is missing."""
    given = [each for each in (arrival_s, departure_s) if each is not None] or [UNTIMED]
    return given[0], given[-1]


def in_order(trains: Sequence[ScheduledTrain]) -> tuple[ScheduledTrain, ...]:
    """Return trains by their first departure, with a number after each name that is repeated."""
    trains = sorted(trains, key=lambda train: train.calls[0].departure_s)
    names = unique(train.name for train in trains)
    return tuple(structs.replace(t, name=name) for t, name in zip(trains, names, strict=True))


def clock(time_s: float) -> str:
    """Return a time as timetables print it.

    >>> clock(90_600), clock(27_015)
    ('25:10', '07:30:15')
    """
    minutes, seconds = divmod(round(time_s), 60)
    return f"{minutes // 60:02}:{minutes % 60:02}" + (f":{seconds:02}" if seconds else "")


def _between(calls: Sequence[Call], distances: Sequence[float] | None) -> list[Call]:
    """Return the calls between the first and the last, which are the only ones with times."""
    choices = (distances, _straight_distances(calls), range(len(calls)))
    along = next(d for d in choices if d and d[0] < d[-1] and list(d) == sorted(d))
    start_s = calls[0].departure_s
    pace = (calls[-1].arrival_s - start_s) / (along[-1] - along[0])
    times_s = (min(start_s + pace * (at - along[0]), calls[-1].arrival_s) for at in along[1:-1])
    return [
        structs.replace(call, arrival_s=time_s, departure_s=time_s, interpolated=True)
        for call, time_s in zip(calls[1:-1], times_s, strict=True)
    ]


def _straight_distances(calls: Sequence[Call]) -> list[float] | None:
    """Return how far along each call lies, in degrees of latitude, if all have a position."""
    points = [call.lon_lat for call in calls if call.lon_lat]
    if len(points) < len(calls):
        return None
    steps = (hypot((b[0] - a[0]) * cos(radians(a[1])), b[1] - a[1]) for a, b in pairwise(points))
    return [0.0, *accumulate(steps)]
