"""The trains that work a haul, from the slowest to the fastest."""

from itertools import product

from msgspec import Struct

from junctura.layout.schema.trains import Locomotive
from junctura.motion.traction import Consist, drive_of
from junctura.safety.curves import Curve, driven_curve, envelope, steady_curve
from junctura.safety.hauls import Haul
from junctura.safety.supply import Supply


class Spread(Struct, frozen=True):
    """The curves of the trains on a haul, and the latest and earliest time at each point."""

    curves: tuple[Curve, ...]
    """The slowest first, the fastest last."""
    slow: Curve
    fast: Curve

    @property
    def top_speed_m_s(self) -> float:
        return max(curve.top_speed_m_s for curve in self.curves)


class Stock(Struct, frozen=True):
    """What makes the trains of a haul differ. A `mismatch_m_s` replaces the traction model."""

    locomotive: Locomotive
    trailing_kg: float
    resistance: float
    load_spread: float
    wheel_spread: float
    supply: Supply
    mismatch_m_s: float | None = None

    def consist(self, load_sign: int, wheel_sign: int) -> Consist:
        drive = drive_of(self.locomotive, 1 + wheel_sign * self.wheel_spread)
        trailing_kg = self.trailing_kg * (1 + load_sign * self.load_spread)
        return Consist(drive, trailing_kg, self.resistance)

    def spread_on(self, haul: Haul) -> Spread:
        """Run trains heavy and light, on small and large wheels. May raise StalledError."""
        if self.mismatch_m_s is None:
            consists = dict.fromkeys(self.consist(*signs) for signs in product((1, -1), (-1, 1)))
            curves = [driven_curve(haul, consist, self.supply) for consist in consists]
        else:
            curves = [steady_curve(haul), steady_curve(haul, self.mismatch_m_s)]
        curves.sort(key=lambda curve: -curve.time_s[-1])
        return Spread(tuple(curves), *envelope(curves))
