"""The trains that work a haul, from the slowest to the fastest."""

from itertools import product

from msgspec import Struct
from msgspec.structs import replace

from junctura.layout.schema.trains import Locomotive, Train
from junctura.motion.driver import Performance
from junctura.motion.supply import Supply
from junctura.motion.traction import Consist, consist_of
from junctura.safety.curves import Curve, curve_of, envelope
from junctura.safety.hauls import Haul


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
    """The differences between a haul's trains. A `mismatch_m_s` replaces the traction model."""

    train: Train
    locomotive: Locomotive | None
    trailing_kg: float
    load_spread: float
    wheel_spread: float
    supply: Supply
    mismatch_m_s: float | None = None

    def consist(self, load_sign: int, wheel_sign: int) -> Consist:
        behind_kg = self.trailing_kg * (1 + load_sign * self.load_spread)
        consist = consist_of(self.train, self.locomotive, behind_kg, self._wheel(wheel_sign))
        assert consist is not None, "a train with no tractive effort is given a locomotive"
        return consist

    def spread_on(self, haul: Haul) -> Spread:
        """Run trains heavy and light, on small and large wheels. May raise StalledError."""
        steady = Performance(top_speed_m_s=self.train.speed_m_s)
        if self.mismatch_m_s is None:
            loads, wheels = (
                (1, -1)[: 1 + bool(self.load_spread)],
                (-1, 1)[: 1 + bool(self.wheel_spread)],
            )
            from_rest = replace(haul, move=replace(haul.move, starts_standing=True))
            curves = [curve_of(from_rest, self._driven(*signs)) for signs in product(loads, wheels)]
        else:
            faster = replace(steady, excess_m_s=self.mismatch_m_s)
            curves = [curve_of(haul, steady), curve_of(haul, faster)]
        curves.sort(key=lambda curve: -curve.time_s[-1])
        return Spread(tuple(curves), *envelope(curves))

    def _driven(self, load_sign: int, wheel_sign: int) -> Performance:
        return Performance(
            top_speed_m_s=self.train.speed_m_s,
            braking_m_s2=self.train.braking_m_s2,
            consist=self.consist(load_sign, wheel_sign),
            supply=self.supply,
            wheel=self._wheel(wheel_sign),
        )

    def _wheel(self, sign: int) -> float:
        return 1 + sign * self.wheel_spread
