"""The gap, from head to head, between the slowest train and the fastest behind it."""

import math

import numpy as np
from msgspec import Struct

from junctura.safety.curves import Curve
from junctura.safety.hauls import Floats

SLACK_M = 0.001
"""Sections are placed with nothing to spare, so lengths are compared to the millimetre."""


class SectionRoom(Struct, frozen=True):
    """The lengths that decide where sections and sensors can go."""

    braking_m: float
    train_m: float

    @property
    def spacing_m(self) -> float:
        """From a section's start to its exit sensor: the least to the next section."""
        return self.braking_m + self.train_m

    @property
    def gap_m(self) -> float:
        """The paper's l_c: the least gap that holds two sections."""
        return 2 * self.spacing_m


class TrainPair(Struct, frozen=True):
    """A leading and a following train on one haul, timed from the leader's start."""

    leader: Curve
    follower: Curve

    @property
    def length_m(self) -> float:
        return float(self.leader.at_m[-1])

    def ahead_m(self, at_m: float) -> float:
        """Return where the leader is as the follower gets to a point; infinite once it has left."""
        time_s = self.follower.reaches_s(at_m)
        left = time_s >= self.leader.time_s[-1]
        return math.inf if left else float(self.leader.position_m(time_s))

    def gaps_m(self) -> tuple[Floats, Floats]:
        """Return the leader's chainages and the gaps there, while both trains are on the haul."""
        times_s = np.union1d(self.leader.time_s, self.follower.time_s)
        first_s = max(self.follower.time_s[0], 0.0)
        times_s = times_s[(times_s >= first_s) & (times_s <= self.leader.time_s[-1])]
        leader_m = self.leader.position_m(times_s)
        return leader_m, leader_m - self.follower.position_m(times_s)

    def least_gap_m(self) -> float:
        """Infinite if the leader has left before the follower starts."""
        return float(self.gaps_m()[1].min(initial=math.inf))

    def runs_out_m(self, gap_m: float) -> float | None:
        """Return where the leader is when the gap first falls below a length, if it does."""
        leader_m, gaps_m = self.gaps_m()
        (short,) = np.nonzero(gaps_m < gap_m - SLACK_M)
        if not len(short):
            return None
        around = [short[0], max(short[0] - 1, 0)]
        return float(np.interp(gap_m, gaps_m[around], leader_m[around]))

    def time_short_s(self, gap_m: float) -> float:
        """Return how much later the follower must start to keep a gap; negative if it has more."""
        at_m = np.union1d(self.follower.at_m, self.leader.at_m - gap_m).clip(min=0.0)
        at_m = at_m[at_m <= max(self.length_m - gap_m, 0.0)]
        return float((self.leader.reaches_s(at_m + gap_m) - self.follower.reaches_s(at_m)).max())


def chase(leader: Curve, follower: Curve, interval_s: float) -> TrainPair:
    """Return a leader with a follower that starts an interval after it."""
    return TrainPair(leader, Curve(follower.at_m, follower.time_s + interval_s))
