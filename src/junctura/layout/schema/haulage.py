"""Substations and safety sections, as a layout file states them."""

from typing import Annotated

from junctura.common import units
from junctura.common.units import HOUR_S, TONNE_KG, Dimension, Quantity
from junctura.layout.schema.fields import Amount, Length, OnTrack, Part
from junctura.layout.schema.track import Facing
from junctura.layout.schema.trains import Share, Voltage

LINE_RESISTANCE = Dimension("resistance", {"ohm/km": 0.001, "ohm/m": 1.0}, {"ω/km": "ohm/km"})
THROUGHPUT = Quantity(
    Dimension("throughput", {"t/h": TONNE_KG / HOUR_S, "kg/s": 1.0}, {"т/ч": "t/h"}),
    positive=True,
    least=0.001 * TONNE_KG / HOUR_S,
)
MISMATCH = Quantity(
    Dimension("speed", {"m/s": 1.0} | dict(units.SPEED.units), units.SPEED.spellings), least=0
)
"""Unlike other speeds, a bare mismatch is in m/s: it is a fraction of one."""

MAX_LOAD_SPREAD = 0.9
MAX_WHEEL_SPREAD = 0.2
# Placeholders, for a layout that states no prices.
SENSOR_PRICE = 300.0
SWITCHGEAR_PRICE = 2000.0

Count = Annotated[float, Quantity(units.NUMBER, least=1)]


class Substation(OnTrack, frozen=True):
    """Where the trolley wire is fed."""

    voltage_v: Voltage | None = None
    """The locomotive's rated voltage, by default."""
    resistance: Annotated[float, Quantity(LINE_RESISTANCE, least=0, most=0.1)] = 0.0002
    """Of wire and rails together, for each unit of length that it feeds."""


class SafetySection(OnTrack, frozen=True, kw_only=True):
    """A length of trolley wire or signal loop that stops a train which finds it dead.

    It begins at `offset`, and runs on in the direction that it is `facing`.
    """

    length_m: Length
    facing: Facing = "forward"


class Safety(Part, frozen=True):
    """What safety sections are planned for. Prices are in any one currency."""

    load_spread: Annotated[float, Quantity(units.SHARE, least=0, most=MAX_LOAD_SPREAD)] = 0.2
    wheel_spread: Annotated[float, Quantity(units.SHARE, least=0, most=MAX_WHEEL_SPREAD)] = 0.03
    braking_distance_m: Length | None = None
    braking_margin: Share = 0.1
    """Added to a braking distance that is computed."""
    max_braking_goods_m: Length = 40.0
    max_braking_people_m: Length = 20.0
    """A longer braking distance than these two gets a warning."""
    man_riding: tuple[str, ...] | None = None
    """The trains that carry people. By default those with no payload, where others have one."""
    sensor_price: Amount | None = None
    switchgear_price: Amount | None = None
    switching_life: Count = 100_000.0
    """How often a section's switchgear can switch, on or off."""
    level_years: Count = 15.0
    hours_a_year: Annotated[float, Quantity(units.NUMBER, least=1, most=8784)] = 4500.0

    @property
    def prices(self) -> tuple[float, float]:
        """Of a sensor and of a set of switchgear, with placeholders for those not stated."""
        return (
            SENSOR_PRICE if self.sensor_price is None else self.sensor_price,
            SWITCHGEAR_PRICE if self.switchgear_price is None else self.switchgear_price,
        )

    @property
    def has_prices(self) -> bool:
        return self.sensor_price is not None or self.switchgear_price is not None
