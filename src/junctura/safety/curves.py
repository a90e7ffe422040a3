"""A trajectory sampled along a haul, so that those of several trains can be held side by side."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from msgspec import Struct

from junctura.layout.segments import DIGITS
from junctura.motion.driver import Driver, Performance
from junctura.safety.hauls import Floats, Haul


class Curve(Struct, frozen=True, eq=False):
    """The time at each chainage of the head. The chainage of a stop appears twice."""

    at_m: Floats
    time_s: Floats

    def position_m(self, time_s: float | Floats) -> Any:
        return np.interp(time_s, self.time_s, self.at_m)

    def reaches_s(self, at_m: float | Floats) -> Any:
        """Return when the head first gets to a chainage."""
        # Of two equal points `interp` takes the later, so the curve is read from its end.
        return np.interp(np.negative(at_m), -self.at_m[::-1], self.time_s[::-1])

    @property
    def top_speed_m_s(self) -> float:
        moving = np.diff(self.time_s) > 0
        return float((np.diff(self.at_m)[moving] / np.diff(self.time_s)[moving]).max())


def curve_of(haul: Haul, performance: Performance) -> Curve:
    """Return the curve of a train that moves off at time 0, or raise StalledError."""
    trajectory = Driver(haul.move, performance).trajectory
    at_m = haul.knots_m()
    starts_m, start_s, speeds_m_s, rates_m_s2 = np.array(
        [(p.from_m, p.start_s, p.speed_m_s, p.rate_m_s2) for p in trajectory.phases]
    ).T
    # The second of two equal chainages is the departure, which lies in the next phase.
    departs = np.append(True, np.diff(at_m) == 0)
    on_path_m = np.round(at_m + haul.move.head_m, DIGITS)
    phase = (
        np.where(
            departs, starts_m.searchsorted(on_path_m, "right"), starts_m.searchsorted(on_path_m)
        )
        - 1
    )
    into_m, first_m_s = np.maximum(on_path_m - starts_m[phase], 0.0), speeds_m_s[phase]
    last_m_s = np.sqrt(np.maximum(first_m_s**2 + 2 * rates_m_s2[phase] * into_m, 0.0))
    taken_s = np.divide(2 * into_m, first_m_s + last_m_s, np.zeros(len(at_m)), where=into_m > 0)
    return Curve(at_m, start_s[phase] + taken_s)


def envelope(curves: Sequence[Curve]) -> tuple[Curve, Curve]:
    """Return the latest and the earliest time of these curves at each point of their haul."""
    times_s = np.array([curve.time_s for curve in curves])
    return Curve(curves[0].at_m, times_s.max(axis=0)), Curve(curves[0].at_m, times_s.min(axis=0))
