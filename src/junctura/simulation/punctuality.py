"""Timetabled trains in a run: holding them to their times, and how late each of them is."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import count

from msgspec import Struct

from junctura.motion.blocking_times import Timing
from junctura.motion.timetable.departures import TimetabledTrain
from junctura.motion.timetable.keeping import TIME_DIGITS, CallPoints, Hold, held
from junctura.simulation.reservations import Stage
from junctura.simulation.wait_graph import TimedMove

PUNCTUAL_S = 300.0
"""By default, a train that ends its run no later than this is punctual."""


class TrainDelay(Struct, frozen=True):
    """A train that was due to start at `time_s`. An early one has no delay."""

    train: str
    line: str
    flow: str
    time_s: float
    delay_s: float | None
    """At the end of its run on the layout; None if it had not got there when the run ended."""
    max_delay_s: float | None
    """The most at any of its calls, or at the end."""
    punctual: bool


class Punctuality(Struct, frozen=True):
    """`share` of the trains end their run at most `threshold_s` late."""

    threshold_s: float
    share: float
    mean_delay_s: float
    max_delay_s: float


class TimetabledFlow:
    """The trains of one flow, by their number. With `cycle_s` they come again and again."""

    def __init__(
        self,
        trains: Sequence[TimetabledTrain],
        timings: Sequence[Timing],
        call_places: Sequence[str],
        cycle_s: float | None = None,
        shift_s: float = 0.0,
    ) -> None:
        self._points = {timing: CallPoints(timing, call_places) for timing in timings}
        self._usual, self._cycle_s, self._shift_s = self._points[timings[0]], cycle_s, shift_s
        self._trains = sorted(trains, key=self._usual.start_s)
        self._calls: dict[Stage, list[int]] = {}
        self._held: dict[tuple[TimedMove, tuple[Hold, ...]], TimedMove] = {}
        self._delay_s: dict[int, float] = {}
        self._worst_s = defaultdict[int, float](float)

    def tickets(self) -> Iterator[float]:
        """A train asks ahead of its time, so that it is on time if the way is free."""
        ahead_s = self._usual.timing.requests_s[0]
        return (self._start_s(number) + ahead_s for number in self._numbers())

    def name(self, number: int) -> str:
        cycle, n = divmod(number, len(self._trains))
        return self._trains[n].train + f" (repeat {cycle})" * bool(cycle)

    def keep_time(self, number: int, timed: TimedMove, runs_s: float) -> TimedMove:
        """Return a move with the train's waits for its departure times, and note its delay."""
        stage, trajectory = timed.move.stage, timed.times.trajectory
        calls = self._calls_in(stage)
        if not calls and stage.following:
            return timed
        train, points = self._trains[number % len(self._trains)], self._points[stage.timing]
        zero_s = runs_s - timed.times.request_s - self._offset_s(number)
        if holds := points.holds(train, calls, trajectory, zero_s):
            if (timed, holds) not in self._held:
                times = stage.times_on(held(trajectory, holds))
                self._held[timed, holds] = timed.move.timed_by(times)
            timed = self._held[timed, holds]
            trajectory = timed.times.trajectory
        delays_s = list(points.delays_s(train, calls, trajectory, zero_s))
        if not stage.following:
            late_s = zero_s + trajectory.reaches(stage.timing.path.length_m) - points.end_s(train)
            self._delay_s[number] = max(0.0, round(late_s, TIME_DIGITS))
            delays_s.append(self._delay_s[number])
        self._worst_s[number] = max([self._worst_s[number], *delays_s])
        return timed

    def delays(self, from_s: float, to_s: float, threshold_s: float) -> Iterator[TrainDelay]:
        """Yield the trains that were due to start between two times."""
        for number in self._numbers():
            if (start_s := self._start_s(number)) >= to_s:
                return
            if start_s >= from_s:
                train, delay_s = self._trains[number % len(self._trains)], self._delay_s.get(number)
                yield TrainDelay(
                    self.name(number), train.line, train.flow,
                    train.time_s + self._offset_s(number), delay_s,
                    None if delay_s is None else self._worst_s[number],
                    delay_s is not None and delay_s <= threshold_s,
                )  # fmt: skip

    def _numbers(self) -> Iterator[int]:
        return count() if self._cycle_s else iter(range(len(self._trains)))

    def _offset_s(self, number: int) -> float:
        return self._shift_s + number // len(self._trains) * (self._cycle_s or 0.0)

    def _start_s(self, number: int) -> float:
        return self._usual.start_s(self._trains[number % len(self._trains)]) + self._offset_s(
            number
        )

    def _calls_in(self, stage: Stage) -> list[int]:
        """Return the calls that a train makes after this stage is granted, and before the next."""
        if stage not in self._calls:
            from_m = stage.wait_m if stage.number else -math.inf
            to_m = stage.following.wait_m if stage.following else math.inf
            points = enumerate(self._points[stage.timing].at_m)
            self._calls[stage] = [n for n, at_m in points if from_m < at_m <= to_m]
        return self._calls[stage]


def train_delays(
    flows: Mapping[int, TimetabledFlow], from_s: float, to_s: float, threshold_s: float
) -> tuple[tuple[TrainDelay, ...], Punctuality | None]:
    """Return the delays of the trains that were due to start between two times, and their sum."""
    delays = [each for flow in flows.values() for each in flow.delays(from_s, to_s, threshold_s)]
    if not delays:
        return (), None
    ended_s = [each.delay_s for each in delays if each.delay_s is not None] or [0.0]
    share = sum(each.punctual for each in delays) / len(delays)
    summary = Punctuality(threshold_s, share, sum(ended_s) / len(ended_s), max(ended_s))
    return tuple(sorted(delays, key=lambda each: each.time_s)), summary
