"""A wagon that rolls from the last retarder to its target, computed in energy height."""

import numpy as np
from msgspec import Struct

from junctura.capacity.headways import Floats

REDUCED_GRAVITY_M_S2 = 9.25
"""g′: gravity, reduced for the rotating mass of the wheelsets."""

_SEARCH_POINTS = 1_000
_SEARCH_ROUNDS = 4
_ROUNDING_M = 1e-9


def height_of(speed_m_s: float) -> float:
    """Return the energy height of a speed.

    >>> round(height_of(1.4), 3)
    0.106
    """
    return speed_m_s**2 / (2 * REDUCED_GRAVITY_M_S2)


def speed_of(height_m: Floats) -> Floats:
    return np.sqrt(2 * REDUCED_GRAVITY_M_S2 * height_m)


class Slope(Struct, frozen=True):
    """The gradients from a retarder on: `falls[n]` holds from `at_m[n]` to `at_m[n + 1]`."""

    at_m: Floats
    falls: Floats

    def fall_before(self, distance_m: Floats) -> Floats:
        part = np.searchsorted(self.at_m, distance_m) - 1
        return self.falls[np.clip(part, 0, len(self.falls) - 1)]

    def drop_m(self, distance_m: Floats) -> Floats:
        drops_m = np.cumsum([0, *(self.falls * np.diff(self.at_m))])
        return np.asarray(np.interp(distance_m, self.at_m, drops_m))


class Aim(Struct, frozen=True, kw_only=True):
    """The target arrival speed, the highest impact speed allowed, and the bound of each error."""

    arrival_speed_m_s: float
    impact_speed_m_s: float
    speed_error_m_s: float
    resistance_error: float
    distance_error_m: float


class Rolls(Struct, frozen=True):
    """Energy heights for each of several distances. `errors_m` has a row for each cause."""

    release_m: Floats
    arrival_m: Floats
    errors_m: Floats
    """From the retarder, the resistance and the distance."""

    @property
    def hardest_m(self) -> Floats:
        """The height with which a wagon arrives when every error adds to it."""
        return np.asarray(self.arrival_m + self.errors_m.sum(axis=0))


class Outcomes(Struct, frozen=True, kw_only=True):
    """The shares of wagons in a Monte Carlo, and the errors in energy height that they had."""

    short_share: float
    safe_share: float
    hard_share: float
    least_error_m: float
    greatest_error_m: float
    standard_deviation_m: float


class Roller(Struct, frozen=True):
    """One kind of wagon on one slope."""

    slope: Slope
    resistance: float
    aim: Aim

    def loss_m(self, distance_m: Floats) -> Floats:
        return self.resistance * distance_m - self.slope.drop_m(distance_m)

    def rolls(self, distance_m: Floats) -> Rolls:
        """Release each wagon at the lowest speed that takes it over every rise to its target."""
        aim, slope, loss_m = self.aim, self.slope, self.loss_m(distance_m)
        crests_m = np.maximum.accumulate(self.loss_m(slope.at_m))
        crest_m = crests_m[np.searchsorted(slope.at_m, distance_m, side="right") - 1]
        arrival_m = np.maximum(crest_m - loss_m, height_of(aim.arrival_speed_m_s))
        release_m = np.maximum(arrival_m + loss_m, 0.0)
        errors_m = [
            speed_of(release_m) * aim.speed_error_m_s / REDUCED_GRAVITY_M_S2,
            distance_m * aim.resistance_error,
            np.abs(self.resistance - slope.fall_before(distance_m)) * aim.distance_error_m,
        ]
        return Rolls(release_m, arrival_m, np.array(errors_m))

    def speeds_up(self, distance_m: float) -> bool:
        """Tell whether the fall makes a wagon arrive faster than it ran somewhere before."""
        passed_m = self.slope.at_m[self.slope.at_m < distance_m]
        losses_m = self.loss_m(np.append(passed_m, distance_m))
        return bool(losses_m.max() > losses_m[-1] + _ROUNDING_M)

    def longest_shot_m(self) -> float:
        """Return the distance up to which no wagon hits too hard; the slope's end at most."""
        allowed_m = height_of(self.aim.impact_speed_m_s)
        low_m, high_m = 0.0, float(self.slope.at_m[-1])
        # On a profile the impact can fall again further on, so bisection could miss the first.
        for _ in range(_SEARCH_ROUNDS):
            corners_m = np.clip(self.slope.at_m, low_m, high_m)
            at_m = np.union1d(np.linspace(low_m, high_m, _SEARCH_POINTS), corners_m)
            (hard,) = np.nonzero(self.rolls(at_m).hardest_m > allowed_m)
            if not hard.size:
                return high_m
            low_m, high_m = float(at_m[max(hard[0] - 1, 0)]), float(at_m[hard[0]])
        return low_m

    def outcomes(self, distance_m: float, draws: Floats) -> Outcomes:
        """Roll a wagon for each column of `draws`: its errors, from -1 to 1 of their bounds."""
        roll = self.rolls(np.array([distance_m]))
        errors_m = roll.errors_m[:, 0] @ draws
        arrivals_m = roll.arrival_m[0] + errors_m
        short = arrivals_m < 0
        on_the_way_m = self.slope.at_m[(self.slope.at_m > 0) & (self.slope.at_m < distance_m)]
        for at_m, loss_m in zip(on_the_way_m, self.loss_m(on_the_way_m), strict=True):
            bounds_m = np.array([roll.errors_m[0, 0], at_m * self.aim.resistance_error])
            spare_m = roll.release_m[0] - loss_m + _ROUNDING_M
            if spare_m < bounds_m.sum():
                short |= spare_m + bounds_m @ draws[:2] < 0
        hard = ~short & (arrivals_m > height_of(self.aim.impact_speed_m_s))
        return Outcomes(
            short_share=float(short.mean()),
            safe_share=float((~short & ~hard).mean()),
            hard_share=float(hard.mean()),
            least_error_m=float(errors_m.min()),
            greatest_error_m=float(errors_m.max()),
            standard_deviation_m=float(errors_m.std()),
        )
