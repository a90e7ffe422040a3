"""One train under way in a replay.

Its own clock gives its position on its curve. That clock runs with real time, at half the rate
while the train brakes, and not at all while it stands.
"""

import math
from collections import deque
from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from junctura.safety.curves import Curve
from junctura.safety.trips import StopKind, Trip

CLOCK_RATE_BRAKING = 0.5
"""Even braking takes twice as long as running the same distance."""


@dataclass(eq=False)
class ReplayTrain:
    trip: Trip
    marks: deque[tuple[float, Callable[[], None]]] = field(default_factory=deque)
    clock_s: float = 0.0
    stop_s: float | None = None
    """The reading of its own clock at which it will stand, while it brakes or stands."""
    before: str | None = None
    """The dead section that it has met."""
    stalled: bool = False
    delayed_by: StopKind | None = None
    arrived: bool = False
    log: list[tuple[float, float]] = field(default_factory=list)

    @property
    def rate(self) -> float:
        if self.stalled or (self.stop_s is not None and self.clock_s >= self.stop_s):
            return 0.0
        return 1.0 if self.stop_s is None else CLOCK_RATE_BRAKING

    @property
    def next_s(self) -> float:
        return min(self.marks[0][0], math.inf if self.stop_s is None else self.stop_s)

    def brake_to(self, at_m: float) -> None:
        stop_s = max(float(self.trip.curve.reaches_s(at_m)), self.clock_s)
        self.stop_s = stop_s if self.stop_s is None else min(self.stop_s, stop_s)

    def trace(self) -> Curve | None:
        if not self.log:
            return None
        real_s, own_s = np.array(self.log).T
        curve = self.trip.curve
        inner_s = curve.time_s[(curve.time_s > own_s[0]) & (curve.time_s < own_s[-1])]
        times_s = np.union1d(real_s, np.interp(inner_s, own_s, real_s))
        return Curve(curve.position_m(np.interp(times_s, real_s, own_s)), times_s)
