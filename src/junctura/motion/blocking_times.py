"""Blocking times: from when until when a train keeps others out of each block."""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from functools import cached_property

from junctura.common.errors import Assumption, InputError
from junctura.interlocking.paths import FlowPath
from junctura.motion.blocks import BlockPlan
from junctura.motion.braking import braking_distance_m, braking_rate_m_s2
from junctura.motion.driver import Driver, performance_of
from junctura.motion.exclusion import Reservations
from junctura.motion.forces import StalledError
from junctura.motion.reservations import Occupation, ReservedPath, reserve
from junctura.motion.scenario import Scenario
from junctura.motion.train_faults import cannot_climb, train_warnings
from junctura.motion.trajectory import Trajectory


class Timing:
    """A train on its path. The times are those of a train alone, unless a trajectory is given."""

    def __init__(self, flow: FlowPath, reserved: ReservedPath, plan: BlockPlan) -> None:
        self.flow, self.path, self.plan = flow, reserved.path, plan
        self.covers, self.reservations = reserved.covers, reserved.reservations
        self.occupations = reserved.occupations
        try:
            self.driver = Driver(self.path, performance_of(plan.layout, flow))
        except StalledError as stall:
            raise InputError([cannot_climb(plan.layout, flow, self.path, stall)]) from None
        self.trajectory = self.driver.trajectory

    @cached_property
    def requests_s(self) -> list[float]:
        """When each reservation is asked for. They are granted in the order of travel."""
        times_s = [self.request_s(n, self.trajectory) for n in range(len(self.reservations))]
        for n in reversed(range(len(times_s) - 1)):
            times_s[n] = min(times_s[n], times_s[n + 1])
        return times_s

    @cached_property
    def blocking_times(self) -> list[tuple[float, float]]:
        """The start and finish of each occupation."""
        requests_s, trajectory = self.requests_s, self.trajectory
        return [
            (requests_s[o.reservation], self.release_s(o, trajectory)) for o in self.occupations
        ]

    def arrival_s(self, trajectory: Trajectory | None = None) -> float:
        """Return when the head is at the end of the path, and any stop there is over."""
        return (trajectory or self.trajectory).leaves(self.path.length_m)

    def lead_s(self, number: int) -> float:
        reservation = self.reservations[number]
        return self.plan.equipment[reservation.area].lead_s(reservation.switches)

    def request_s(self, number: int, trajectory: Trajectory) -> float:
        """Return when a reservation must be asked for, if the train is not to be slowed."""
        if not number and self.path.head_m:
            return 0.0  # The track that the train stands on.
        wait_m, kind = (
            self.reservations[number].wait_m,
            self.plan.equipment[self.reservations[number].area],
        )
        approach_m = kind.approach_m
        if kind.signals and self._meets_signals:
            rate_m_s2 = braking_rate_m_s2(self.flow.train)
            approach_m = max(approach_m, braking_distance_m(trajectory.speed_at(wait_m), rate_m_s2))
        # A train that stops on the approach needs the track ahead only as it moves off again.
        asks_m = max(wait_m - approach_m, trajectory.last_departure_m(wait_m))
        return trajectory.leaves(asks_m) - self.lead_s(number)

    def release_s(self, occupation: Occupation, trajectory: Trajectory) -> float:
        """Return when a block is free again."""
        if occupation.covers:
            kind = self.plan.equipment[occupation.covers[-1].area]
            return trajectory.reaches(occupation.clear_m) + kind.release_s
        kind = self.plan.equipment[self.reservations[occupation.reservation].area]
        passed_s = trajectory.leaves(occupation.clear_m) + kind.release_s
        return min(passed_s, self.overlap_timeout_s(occupation, trajectory))

    def overlap_timeout_s(
        self, overlap: Occupation, trajectory: Trajectory, held_s: float = math.inf
    ) -> float:
        """Return when an overlap is released for a train that stops, or is held from `held_s`."""
        route = self.reservations[overlap.reservation]
        # An overlap that reaches into a junction is released by that junction's interlocking.
        kind = self.plan.equipment[self.plan.table.homes(route.overlap[-1])[0]]
        kind = kind if kind.signals else self.plan.equipment[route.area]
        return min(self._stands_s(overlap.clear_m, trajectory), held_s) + kind.overlap_release_s

    def _stands_s(self, signal_m: float, trajectory: Trajectory) -> float:
        """Return when the train stops within its length of a signal; infinity if it does not."""
        stops_m = self._stops_m
        first, last = (
            bisect_left(stops_m, signal_m - self.path.train_m),
            bisect_right(stops_m, signal_m),
        )
        return trajectory.reaches(stops_m[last - 1]) if first < last else math.inf

    @cached_property
    def _meets_signals(self) -> bool:
        """On a path with no signal at all, real or assumed, a train has nothing to brake for."""
        return len(self.reservations) > 1 or any(cover.signal for cover in self.covers)

    @cached_property
    def _stops_m(self) -> list[float]:
        stops_m = [stop.at_m for stop in self.path.stops]
        return stops_m + [self.path.length_m] * self.path.ends_standing


class BlockingTimes(Reservations):
    """The timing of each path of a scenario: times on the entries of its incidence matrix."""

    def __init__(self, scenario: Scenario) -> None:
        super().__init__(scenario)
        pairs = zip(self.flows, self.paths, strict=True)
        self.timings: Sequence[Timing] = [Timing(*each, self.plan) for each in pairs]

    def time(self, flow: FlowPath) -> Timing:
        """Return the timing of a further path, such as one over a spare track."""
        return Timing(self.scenario.at_speed(flow), reserve(flow.path, self.plan), self.plan)

    @property
    def assumptions(self) -> Iterator[Assumption]:
        yield from super().assumptions
        stopping = {s.place for t in self.timings for s in t.path.stops if s.reason == "switches"}
        if stopping:
            message = "Trains stand while the crew throws the switches, once before each of"
            yield Assumption("hand-thrown", message, tuple(sorted(stopping)))
        warnings = (w for each in self.timings for w in train_warnings(self.plan.layout, each))
        for warning in {(w.code, w.element): w for w in warnings}.values():
            yield Assumption(warning.code, f"Warning: {warning.message}; {warning.fix}")
