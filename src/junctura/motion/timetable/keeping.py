"""Keeping to a schedule: a train runs as fast as it may, and never leaves a stop early."""

from bisect import bisect_left
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from junctura.common.errors import Assumption
from junctura.interlocking import places
from junctura.interlocking.paths import Path
from junctura.layout.model import Layout
from junctura.layout.segments import round_distance
from junctura.motion.blocking_times import Timing
from junctura.motion.timetable.departures import MIN_DWELL_S, TimetabledTrain
from junctura.motion.trajectory import Trajectory

TIME_DIGITS = 3

KEEPING = Assumption(
    "schedule-keeping",
    f"Trains run as fast as they may and wait at each stop for its departure time. A late one cuts "
    f"its stops to {MIN_DWELL_S:g} s, or to the shortest that its flow has there. None waits for a "
    f"passing time. A train is on the layout only from its first call to its last",
)


class Hold(NamedTuple):
    """A train stands this much longer at a chainage, to wait for its time."""

    at_m: float
    extra_s: float


class CallPoints:
    """Where on one path the calls of a flow lie, and how a train keeps their times there."""

    def __init__(self, timing: Timing, call_places: Sequence[str]) -> None:
        self.timing, path = timing, timing.path
        self.at_m = list(_chainages(timing, call_places))
        standing_m = {stop.at_m for stop in timing.flow.path.stops}
        standing_m |= {path.head_m} if path.starts_standing else set()
        standing_m |= {path.length_m} if path.ends_standing else set()
        self._stands = [at_m in standing_m for at_m in self.at_m]
        # A train that reverses moves off with its other end as the head.
        onward_m = [*timing.trajectory.departures_m, path.length_m]
        self._leaves_m = [
            onward_m[bisect_left(onward_m, at_m)] if stands else at_m
            for at_m, stands in zip(self.at_m, self._stands, strict=True)
        ]

    def start_s(self, train: TimetabledTrain) -> float:
        """Return when a train must be at the start of its path, to make its first call on time."""
        if not train.calls:
            return train.time_s
        first = train.calls[0]
        due_s = first.arrival_s if self._stands[0] else first.departure_s
        return due_s - self.timing.trajectory.reaches(self.at_m[0])

    def end_s(self, train: TimetabledTrain) -> float:
        """Return when a train is due at the end of its path."""
        trajectory, length_m = self.timing.trajectory, self.timing.path.length_m
        if not train.calls:
            return train.time_s + trajectory.reaches(length_m)
        if self.at_m[-1] == length_m:
            return train.calls[-1].arrival_s
        onward_s = trajectory.reaches(length_m) - trajectory.leaves(self._leaves_m[-1])
        return train.calls[-1].departure_s + onward_s

    def holds(
        self, train: TimetabledTrain, calls: Iterable[int], trajectory: Trajectory, zero_s: float
    ) -> tuple[Hold, ...]:
        """Return the waits at some calls, on a trajectory whose clock starts at `zero_s`."""
        holds = []
        for n in calls:
            call = train.calls[n]
            if self._stands[n] and not call.interpolated:
                leaves_s = zero_s + trajectory.leaves(self._leaves_m[n])
                if (extra_s := round(call.departure_s - leaves_s, TIME_DIGITS)) > 0:
                    holds.append(Hold(self.at_m[n], extra_s))
                    zero_s += extra_s
        return tuple(holds)

    def delays_s(
        self, train: TimetabledTrain, calls: Iterable[int], trajectory: Trajectory, zero_s: float
    ) -> Iterator[float]:
        """Yield how late a train arrives at each of some calls that has a time of its own."""
        for n in (n for n in calls if not train.calls[n].interpolated):
            call = train.calls[n]
            due_s = call.arrival_s if n and self._stands[n] else call.departure_s
            yield round(zero_s + trajectory.reaches(self.at_m[n]) - due_s, TIME_DIGITS)


def held(trajectory: Trajectory, holds: Iterable[Hold]) -> Trajectory:
    for at_m, extra_s in holds:
        trajectory = trajectory.with_wait(at_m, extra_s)
    return trajectory


def passes_m(layout: Layout, path: Path, place: str) -> list[float]:
    """Return each chainage at which a path passes a place, in rising order."""
    spots = places.passing(layout, place)
    if layout.is_boundary(place):
        spots = {**spots, **{index ^ 1: 0.0 for index in spots}}
    # A train that starts or ends at a platform may stand a little short of its stopping point.
    reach_m = path.train_m
    return [
        round_distance(shift_m + min(max(at_m, part.from_m), part.to_m))
        for shift_m, part in path.measured()
        if (at_m := spots.get(part.segment.index)) is not None
        and part.from_m - reach_m <= at_m <= part.to_m + reach_m
    ]


def _chainages(timing: Timing, call_places: Sequence[str]) -> Iterator[float]:
    flow, path, last = timing.flow, timing.flow.path, len(call_places) - 1
    stated = timing.plan.layout.description.traffic.flows[flow.flow]
    # The calls are the flow's `via`, and each of its ends that is not merely a boundary on the way.
    has_origin = bool(call_places) and call_places[0] == stated.origin
    stops_m = [
        stop.at_m for stop in path.stops if stop.reason == "stop" and stop.at_m > path.head_m
    ]
    stops_m.reverse()
    at_m = path.head_m
    for n, place in enumerate(call_places):
        if n == last and place == stated.destination and (n or not has_origin):
            at_m = path.length_m
        elif n or not has_origin:
            ahead_m = (m for m in passes_m(timing.plan.layout, path, place) if m >= at_m)
            at_m = stops_m.pop() if place in stated.stops and stops_m else next(ahead_m, at_m)
        yield at_m
