"""Train dynamics: tractive effort against resistance and the mean gradient under the train."""

import math
from collections.abc import Iterator

from msgspec import Struct

from junctura.motion.profile import Limit, Polyline
from junctura.motion.supply import Supply
from junctura.motion.traction import Consist

CRAWL_M_S = 0.05
"""A train that cannot keep this speed has stalled."""
STEP_M = 20.0
STEP_S = 2.0
"""A step of the integration is no longer than the greater of these two."""
SPEED_STEP_M_S = 0.1
SPEED_STEP_SHARE = 0.04
"""Nor does it change the speed by more than the greater of these two."""

_CLOSE = 1 - 1e-9
_BISECTIONS = 30

Piece = tuple[float, float, float, float]
"""Motion at one rate: from where to where, the square of the first speed, and the rate."""


class StalledError(Exception):
    """The locomotive cannot move its train on from chainage `at_m`."""

    def __init__(self, at_m: float, forces: "Forces") -> None:
        super().__init__(f"stalled at {at_m:.0f} m")
        self.at_m, self.consist = at_m, forces.consist
        self.gradient = forces.gradient.at(at_m)
        self.force_n = forces.consist.force_n(CRAWL_M_S, *forces.supply.at(at_m))


class Forces(Struct, frozen=True):
    """A train on a path without reversals."""

    consist: Consist
    gradient: Polyline
    supply: Supply

    def acceleration_m_s2(self, at_m: float, speed_m_s: float) -> float:
        """Return the acceleration at full power."""
        force_n = self.consist.force_n(speed_m_s, *self.supply.at(at_m))
        return self.consist.acceleration_m_s2(force_n, self.gradient.at(at_m), speed_m_s)

    def can_start(self, at_m: float) -> bool:
        return self.acceleration_m_s2(at_m, CRAWL_M_S) > 0

    def held_speed_m_s(self, at_m: float, most_m_s: float) -> float:
        """Return the highest speed, up to a limit, that the train can hold at a point."""
        if self.acceleration_m_s2(at_m, most_m_s) >= 0:
            return most_m_s
        low, high = 0.0, most_m_s
        for _ in range(_BISECTIONS):
            middle = (low + high) / 2
            low, high = (
                (middle, high) if self.acceleration_m_s2(at_m, middle) > 0 else (low, middle)
            )
        return low

    def under(
        self, limit: Limit, square: float, exit: float, down: float | None
    ) -> Iterator[Piece]:
        """Yield the motion under one limit, from a squared speed to at most that of `exit`."""
        top, at_m = limit.speed_m_s**2, limit.from_m
        brake_m = limit.to_m - (top - exit) / (2 * down) if down else limit.to_m
        while at_m < limit.to_m:
            braking = down if down and at_m >= brake_m else 0.0
            most = exit + 2 * braking * (limit.to_m - at_m) if braking else top
            to_m = limit.to_m if braking else brake_m
            square = min(square, most)
            if square >= most * _CLOSE and braking:
                yield at_m, to_m, most, -braking
                return
            to_m = min(to_m, self.gradient.next_x(at_m), self.supply.line_ohm.next_x(at_m))
            if square >= top * _CLOSE and self._holds(limit.speed_m_s, at_m, to_m):
                yield at_m, to_m, top, 0.0
                at_m, square = to_m, top
                continue
            to_m, rate = self._step(at_m, to_m, square)
            if square >= most * _CLOSE:
                rate = min(rate, 0.0)
            elif square + 2 * (rate + braking) * (to_m - at_m) > most:
                to_m = at_m + (most - square) / (2 * (rate + braking))
            yield at_m, to_m, square, rate
            at_m, square = to_m, max(square + 2 * rate * (to_m - at_m), 0.0)

    def _holds(self, speed_m_s: float, from_m: float, to_m: float) -> bool:
        return all(self.acceleration_m_s2(at_m, speed_m_s) >= 0 for at_m in (from_m, to_m))

    def _step(self, at_m: float, most_m: float, square: float) -> tuple[float, float]:
        """Return where the next step ends, and its mean acceleration."""
        speed = math.sqrt(square)
        if speed <= CRAWL_M_S and not self.can_start(at_m):
            raise StalledError(at_m, self)
        step_m = min(max(STEP_M, STEP_S * speed), most_m - at_m)
        if rate := self.acceleration_m_s2(at_m, speed):
            change = math.copysign(max(SPEED_STEP_M_S, SPEED_STEP_SHARE * speed), rate)
            step_m = min(step_m, abs((max(speed + change, speed / 2) ** 2 - square) / (2 * rate)))
        step_m = max(step_m, min(CRAWL_M_S**2, most_m - at_m))
        middle_m, to_m = at_m + step_m / 2, most_m if step_m == most_m - at_m else at_m + step_m
        first = self.acceleration_m_s2(middle_m, speed)
        last = self.acceleration_m_s2(middle_m, math.sqrt(max(square + 2 * first * step_m, 0.0)))
        # Exact if the acceleration is linear in the squared speed. A plain mean would swing about
        # the balancing speed, as the pull of a series motor falls steeply there.
        growth = min(last / first - 1, 1.0) if first else 0.0
        rate = first * (math.expm1(growth) / growth if growth else 1.0)
        if (
            lowest := (min(speed, CRAWL_M_S) ** 2 / 4 - square) / (2 * step_m)
        ) >= rate and not speed:
            raise StalledError(at_m, self)
        return to_m, max(rate, lowest)
