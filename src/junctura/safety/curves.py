"""Time along a haul: at steady speeds, or from the balance of pull and resistance."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any

import numpy as np
from msgspec import Struct

from junctura.motion.traction import Consist
from junctura.safety.hauls import Floats, Haul, Reach
from junctura.safety.supply import Supply

CRAWL_M_S = 0.05
"""A train that cannot keep this speed has stalled."""
EASING_S = 1.0
"""A driver takes about this long to ease on to the speed limit."""
_RELATIVE_TOLERANCE = 1e-6
_TOLERANCE_M = 1e-3
_TOLERANCE_M_S = 1e-4
_SAMPLES_A_KNOT = 4


class Curve(Struct, frozen=True, eq=False):
    """When the head is where. A chainage stands twice where the train stops."""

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


class StalledError(Exception):
    """The locomotive cannot move its train on."""

    def __init__(self, at_m: float, gradient: float, consist: Consist, force_n: float) -> None:
        super().__init__(f"stalled at {at_m:.0f} m")
        self.at_m, self.gradient, self.consist, self.force_n = at_m, gradient, consist, force_n


def steady_curve(haul: Haul, faster_m_s: float = 0.0) -> Curve:
    """Return the curve of a train that runs so much above the limit, from its very start."""
    times_s = (
        (knots_m - reach.from_m) / (reach.limit_m_s + faster_m_s)
        for reach, knots_m in zip(haul.reaches, haul.knots_m(), strict=True)
    )
    return _joined(haul, times_s)


def driven_curve(haul: Haul, consist: Consist, supply: Supply) -> Curve:
    """Return the curve of a train that starts from rest, or raise StalledError."""
    return _joined(haul, _driven(haul, consist, supply))


def envelope(curves: Sequence[Curve]) -> tuple[Curve, Curve]:
    """Return the latest and the earliest time of these curves at each point of their haul."""
    times_s = np.array([curve.time_s for curve in curves])
    return Curve(curves[0].at_m, times_s.max(axis=0)), Curve(curves[0].at_m, times_s.min(axis=0))


def _joined(haul: Haul, times_s: Iterable[Floats]) -> Curve:
    at_m, time_s, clock_s = [np.zeros(1)], [np.zeros(1)], 0.0
    for reach, knots_m, taken_s in zip(haul.reaches, haul.knots_m(), times_s, strict=True):
        at_m.append(knots_m[1:])
        time_s.append(clock_s + taken_s[1:])
        clock_s += taken_s[-1]
        if reach.dwell_s:
            clock_s += reach.dwell_s
            at_m.append(knots_m[-1:])
            time_s.append(np.array([clock_s]))
    return Curve(np.concatenate(at_m), np.concatenate(time_s))


def _driven(haul: Haul, consist: Consist, supply: Supply) -> Iterator[Floats]:
    speed_m_s = 0.0
    for reach, knots_m in zip(haul.reaches, haul.knots_m(), strict=True):
        # The speedometer reads the wheel, so a driver on large wheels runs above the limit.
        cap_m_s = reach.limit_m_s * consist.drive.wheel
        least_n = consist.drive.force_n(cap_m_s, *supply.weakest(reach.from_m, reach.to_m))
        at_cap = speed_m_s >= cap_m_s - _TOLERANCE_M_S
        if at_cap and least_n >= consist.resistance_n(reach.gradient):
            times_s, speed_m_s = (knots_m - reach.from_m) / cap_m_s, cap_m_s
        else:
            times_s, speed_m_s = _integrated(reach, knots_m, consist, supply, speed_m_s, cap_m_s)
        yield times_s
        speed_m_s *= reach.dwell_s is None


def _integrated(
    reach: Reach, knots_m: Floats, consist: Consist, supply: Supply, entry: float, cap: float
) -> tuple[Floats, float]:
    """Return the time to each knot of a reach, and the speed at its end."""
    from scipy.integrate import solve_ivp
    from scipy.interpolate import CubicHermiteSpline

    crawl_m_s = min(CRAWL_M_S, cap / 2)

    def acceleration(at_m: float, speed_m_s: float) -> float:
        force_n = consist.drive.force_n(speed_m_s, *supply.at(at_m))
        return min(consist.acceleration_m_s2(force_n, reach.gradient), (cap - speed_m_s) / EASING_S)

    def stalled(at_m: float) -> StalledError:
        force_n = consist.drive.force_n(crawl_m_s, *supply.at(at_m))
        return StalledError(at_m, reach.gradient, consist, force_n)

    def arrives(_: float, state: Floats) -> float:
        return float(state[0] - reach.to_m)

    def stalls(_: float, state: Floats) -> float:
        return float(state[1] - crawl_m_s)

    if entry <= crawl_m_s and acceleration(reach.from_m, crawl_m_s) <= 0:
        raise stalled(reach.from_m)
    vars(arrives).update(terminal=True)
    vars(stalls).update(terminal=True, direction=-1)
    solution = solve_ivp(
        lambda _, state: (state[1], acceleration(state[0], max(state[1], 0.0))),
        (0.0, np.inf),
        (reach.from_m, min(entry, cap)),
        method="LSODA",
        events=(arrives, stalls),
        first_step=EASING_S / 10,
        rtol=_RELATIVE_TOLERANCE,
        atol=(_TOLERANCE_M, _TOLERANCE_M_S),
    )
    if not len(solution.t_events[0]):
        raise stalled(float(solution.y[0, -1]))
    steps_s, steps = np.unique(solution.t, return_index=True)
    position_m = CubicHermiteSpline(steps_s, *solution.y[:, steps])
    times_s = np.union1d(steps_s, np.linspace(0.0, steps_s[-1], _SAMPLES_A_KNOT * len(knots_m)))
    return np.interp(knots_m, position_m(times_s), times_s), float(solution.y[1, -1])
