"""A path in stages: what a train asks for at each place where it can be held, and what it frees.

The blocks and times are those of `motion`. A train that is held brakes, stands and starts again,
and is never ahead of where it would be if it were simply late by its wait.
"""

import math
from bisect import bisect_left, bisect_right
from dataclasses import dataclass, field
from itertools import pairwise
from typing import NamedTuple

from junctura.layout.segments import round_distance
from junctura.motion.blocking_times import Timing
from junctura.motion.braking import braking_distance_m
from junctura.motion.forces import StalledError
from junctura.motion.reservations import Occupation
from junctura.motion.trajectory import Trajectory

_NO_TIME_S = 1e-6


class Restart(NamedTuple):
    """What a wait costs a train that needs time to start again."""

    stands_after_s: float
    """After a wait of this length the train has come to a stand."""
    loss_s: float
    """What it then loses by braking and starting."""
    lag_s: float
    """How much later than its grant it then runs by the restart's trajectory."""


@dataclass(eq=False, slots=True)
class StageTimes:
    """The times of a stage on one trajectory. They count from when it is asked for."""

    trajectory: Trajectory
    request_s: float
    """What the trajectory's own clock shows then."""
    run_s: float
    """Until the train asks for its next stage, or has ended its flow."""
    releases: list[tuple[int, float]]
    late_releases: list[tuple[int, float, float]]
    """Blocks that are freed later if the next stage is refused: the usual time and the latest."""
    since_restart_m: float | None
    """How far the train will have run at its next stage, if it has not regained its speed."""


@dataclass(eq=False, slots=True)
class Stage:
    """One reservation, with what the train holds while it waits for it."""

    timing: Timing
    number: int
    following: "Stage | None" = None
    takes: list[int] = field(default_factory=list)
    standing: set[int] = field(default_factory=set)
    directions: dict[int, int] = field(default_factory=dict)
    """The directed segment on which it runs over each block that it takes or holds."""
    ending: list[Occupation] = field(default_factory=list)
    """What it gives up before it could be held again."""

    @property
    def wait_m(self) -> float:
        return self.timing.reservations[self.number].wait_m

    def times(self, since_restart_m: float | None) -> StageTimes:
        """Return the times of a train that runs unhindered, or has started again so far back."""
        return self.times_on(self._trajectory(since_restart_m))

    def times_on(self, trajectory: Trajectory) -> StageTimes:
        timing = self.timing
        request_s, onward_m = self._request_s(trajectory), None
        next_s = (
            self.following._request_s(trajectory)
            if self.following
            else timing.arrival_s(trajectory)
        )
        if self.following and trajectory.rejoins and next_s < trajectory.reaches(trajectory.last_m):
            onward_m = round_distance(self.following.wait_m - trajectory.starts_m[0])
        times = StageTimes(trajectory, request_s, max(next_s - request_s, 0.0), [], [], onward_m)
        for occupation in self.ending:
            release_s = max(timing.release_s(occupation, trajectory), request_s)
            latest_s = self._latest_release_s(occupation, trajectory) if release_s > next_s else 0.0
            if release_s > next_s and latest_s > release_s + _NO_TIME_S:
                times.late_releases.append(
                    (occupation.block, release_s - next_s, latest_s - next_s)
                )
            else:
                times.releases.append((occupation.block, release_s - request_s))
        return times

    def restart(self, times: StageTimes) -> Restart | None:
        """Return what being held here costs; None if it costs no more than the wait."""
        trajectory, wait_m = times.trajectory, self.wait_m
        stops = trajectory.last_departure_m(wait_m) == wait_m
        if stops or not self.number or not (restarted := self._trajectory(0.0)).rejoins:
            return None
        far_m = max(restarted.last_m, trajectory.last_m if trajectory.rejoins else wait_m)
        passes_s = trajectory.reaches(wait_m)
        starting_s = restarted.reaches(far_m) - (trajectory.reaches(far_m) - passes_s)
        braking_s = self.stands_s(trajectory) - passes_s
        ahead_s = passes_s - times.request_s + self._request_s(restarted)
        lag_s = max(ahead_s - starting_s, 0.0)
        return Restart(ahead_s + braking_s - lag_s, braking_s + starting_s, lag_s)

    def stands_s(self, trajectory: Trajectory, before_m: float = 0.0) -> float:
        """Return when a train that brakes for this stage stands, or is so far short of that."""
        rate_m_s2, speed_m_s = self.timing.flow.train.braking_m_s2, trajectory.speed_at(self.wait_m)
        unhindered_s = trajectory.reaches(self.wait_m - before_m)
        if not rate_m_s2 or before_m >= braking_distance_m(speed_m_s, rate_m_s2):
            return unhindered_s
        stands_s = trajectory.reaches(self.wait_m) + speed_m_s / (2 * rate_m_s2)
        return max(stands_s - math.sqrt(2 * before_m / rate_m_s2), unhindered_s)

    def _request_s(self, trajectory: Trajectory) -> float:
        timing, number = self.timing, self.number
        if trajectory is timing.trajectory:
            return timing.requests_s[number]
        early_s = timing.request_s(number, timing.trajectory) - timing.requests_s[number]
        return timing.request_s(number, trajectory) - early_s

    def _trajectory(self, since_restart_m: float | None) -> Trajectory:
        timing = self.timing
        if since_restart_m is not None and not timing.driver.starts_at_once:
            from_m = round_distance(self.wait_m - since_restart_m)
            if from_m > max(timing.trajectory.last_departure_m(from_m), timing.path.head_m):
                try:
                    return timing.driver.restart(from_m)
                except StalledError:
                    pass  # The result warns of such a train, which is then only made late.
        return timing.trajectory

    def _latest_release_s(self, occupation: Occupation, trajectory: Trajectory) -> float:
        if not (held_at := self.following):
            return 0.0
        if occupation.covers:
            short_m = max(held_at.wait_m - occupation.clear_m, 0.0)
            braking_s = held_at.stands_s(trajectory, short_m) - trajectory.reaches(
                held_at.wait_m - short_m
            )
            return self.timing.release_s(occupation, trajectory) + braking_s
        return self.timing.overlap_timeout_s(occupation, trajectory, held_at.stands_s(trajectory))


def find_stages(timing: Timing, stays: bool) -> tuple[list[Stage], dict[int, float]]:
    """Return the stages of a path, and what a train that `stays` on the track holds at its end.

    Those blocks come with how long after the end they would have been free.
    """
    numbers = sorted({0, *(occupation.reservation for occupation in timing.occupations)})
    stages = [Stage(timing, number) for number in numbers]
    waits_m, kept = [stage.wait_m for stage in stages], {}
    for stage, following in pairwise(stages):
        stage.following = following
    for occupation, (_, finish_s) in zip(timing.occupations, timing.blocking_times, strict=True):
        block, first = occupation.block, bisect_right(numbers, occupation.reservation) - 1
        last = (
            max(bisect_left(waits_m, occupation.clear_m) - 1, first) if occupation.covers else first
        )
        if not occupation.covers and block in (*stages[first].standing, *stages[first].takes):
            continue
        stages[first].takes.append(block)
        for stage in stages[first + 1 : last + 1]:
            stage.standing.add(block)
        for stage in stages[first : last + 1] if occupation.covers else ():
            stage.directions[block] = occupation.covers[0].segment.index
        if stays and occupation.covers and occupation.clear_m > timing.path.length_m:
            kept[block] = max(finish_s - timing.arrival_s(), 0.0)
        else:
            stages[last].ending.append(occupation)
    return stages, kept
