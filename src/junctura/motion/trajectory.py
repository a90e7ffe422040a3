"""The one trajectory: when, and how fast, the head of a train is at each chainage of its path."""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Sequence

from msgspec import Struct, structs


class Phase(Struct, frozen=True, gc=False):
    """Motion at one rate: negative while slowing, zero at steady speed."""

    from_m: float
    to_m: float
    start_s: float
    speed_m_s: float
    rate_m_s2: float

    def speed_at(self, at_m: float) -> float:
        gained = 2 * self.rate_m_s2 * (min(max(at_m, self.from_m), self.to_m) - self.from_m)
        return math.sqrt(max(self.speed_m_s**2 + gained, 0.0))

    def time_at(self, at_m: float) -> float:
        distance_m = (at_m if at_m < self.to_m else self.to_m) - self.from_m
        if distance_m <= 0:
            return self.start_s
        if not self.rate_m_s2:
            return self.start_s + distance_m / self.speed_m_s
        return self.start_s + 2 * distance_m / (self.speed_m_s + self.speed_at(at_m))


class Trajectory(Struct, frozen=True, eq=False):
    """A train's progress. The clock starts with its head at the start of its first phase."""

    phases: Sequence[Phase]
    starts_m: Sequence[float]
    departures_m: Sequence[float]
    """Where the head is each time the train moves off from a stand."""
    end_s: float
    """When the train has left the path, or has ended its last stop."""
    rejoins: "Trajectory | None" = None
    """After a restart: the unhindered trajectory, which holds beyond the last phase."""
    shift_s: float = 0.0
    """What is added to the times of that."""

    @property
    def last_m(self) -> float:
        return self.phases[-1].to_m

    def reaches(self, at_m: float) -> float:
        """Return when the head first gets to a point."""
        index = bisect_left(self.starts_m, at_m) - 1
        if index < 0:
            return self._before_start(at_m)
        phase = self.phases[index]
        if at_m > phase.to_m and phase is self.phases[-1]:
            return self.rejoins.reaches(at_m) + self.shift_s if self.rejoins else self.end_s
        return phase.time_at(at_m)

    def leaves(self, at_m: float) -> float:
        """Return when the head goes on from a point, which is later if the train stops there."""
        if at_m >= self.last_m:
            return self.rejoins.leaves(at_m) + self.shift_s if self.rejoins else self.end_s
        index = bisect_right(self.starts_m, at_m) - 1
        return self._before_start(at_m) if index < 0 else self.phases[index].time_at(at_m)

    def speed_at(self, at_m: float) -> float:
        """Return the speed with which the head arrives at a point."""
        if self.rejoins and at_m > self.last_m:
            return self.rejoins.speed_at(at_m)
        return self.phases[max(bisect_left(self.starts_m, at_m) - 1, 0)].speed_at(at_m)

    def last_departure_m(self, at_m: float) -> float:
        """Return where the train last moved off, up to a point; minus infinity if it never did."""
        index = bisect_right(self.departures_m, at_m)
        own_m = self.departures_m[index - 1] if index else -math.inf
        return max(own_m, self.rejoins.last_departure_m(at_m)) if self.rejoins else own_m

    def with_wait(self, at_m: float, wait_s: float) -> "Trajectory":
        """Return the trajectory of a train that stands so much longer at one of its stops."""
        first = bisect_left(self.starts_m, at_m)
        later = (structs.replace(p, start_s=p.start_s + wait_s) for p in self.phases[first:])
        return structs.replace(
            self,
            phases=[*self.phases[:first], *later],
            end_s=self.end_s + wait_s,
            rejoins=self.rejoins and self.rejoins.with_wait(at_m, wait_s),
        )

    def _before_start(self, at_m: float) -> float:
        """A train from outside has come at the speed with which it enters."""
        first = self.phases[0]
        standing = bool(self.departures_m) and self.departures_m[0] == first.from_m
        return 0.0 if standing or not first.speed_m_s else (at_m - first.from_m) / first.speed_m_s
