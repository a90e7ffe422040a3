"""Trains and locomotives, as a layout file states them."""

from typing import Annotated

from junctura.common import units
from junctura.common.units import KM_H, TONNE_KG, Dimension, Quantity
from junctura.layout.schema.fields import Acceleration, Amount, Duration, Length, Mass, Part, Speed

FORCE = Dimension("force", {"kN": 1000.0, "N": 1.0}, {"кн": "kN"})
POWER = Dimension("power", {"kW": units.KILOWATT_W, "W": 1.0}, {"квт": "kW"})
VOLTAGE = Dimension("voltage", {"V": 1.0, "kV": 1000.0}, {"в": "V"})

Force = Annotated[float, Quantity(FORCE, positive=True, least=1)]
CurveSpeed = Annotated[float, Quantity(units.SPEED, least=0)]
CurveForce = Annotated[float, Quantity(FORCE, least=0)]
Voltage = Annotated[float, Quantity(VOLTAGE, positive=True, least=1)]
Share = Annotated[float, Quantity(units.SHARE, least=0, most=1)]
Fraction = Annotated[float, Quantity(units.SHARE, positive=True, least=0.01, most=1)]


class Locomotive(Part, frozen=True):
    """A trolley locomotive. The first five values stand on its rating plate, for one hour."""

    mass_kg: Annotated[float, Quantity(units.MASS, positive=True, least=1)]
    voltage_v: Voltage
    power_w: Annotated[float, Quantity(POWER, positive=True, least=1)]
    """Of all its motors together."""
    force_n: Force
    speed_m_s: Speed
    wheel_diameter_m: Annotated[float, Quantity(units.LENGTH, positive=True, most=3)] | None = None
    """For the record: only the spread of diameters bears on the speed."""
    efficiency: Fraction = 0.85
    armature_drop: Annotated[float, Quantity(units.SHARE, least=0.01, most=0.5)] = 0.08
    """The share of the rated voltage that the windings take at the hourly current."""
    saturation: Annotated[float, Quantity(units.NUMBER, least=0.1, most=100)] = 1.5
    """The flux at the hourly current is the arc tangent of this."""
    compounding: Share = 0.0
    """The share of the excitation that does not follow the load: 0 in a series motor."""
    adhesion: Fraction = 0.25
    brake_force_n: Force | None = None
    brake_delay_s: Duration = 2.0


K10 = Locomotive(
    mass_kg=10 * TONNE_KG,
    voltage_v=250.0,
    power_w=2 * 33_000.0,
    force_n=19_000.0,
    speed_m_s=11.7 * KM_H,
    wheel_diameter_m=0.68,
)
BUILT_IN_LOCOMOTIVES = {"K10": K10}


class Train(Part, frozen=True):
    """A type of train. Without rates it changes speed at once."""

    length_m: Length
    speed_m_s: Speed
    payload_kg: Mass = 0.0
    acceleration_m_s2: Acceleration | None = None
    braking_m_s2: Acceleration | None = None
    locomotive: str | None = None
    tare_kg: Mass = 0.0
    """The empty cars, without the locomotive."""
    resistance: Annotated[float, Quantity(units.GRADIENT, positive=True, most=0.1)] = 0.007
    """Rolling resistance, as a share of the train's weight."""
    tractive_effort: tuple[tuple[CurveSpeed, CurveForce], ...] = ()
    """The pull at each speed: linear between the points, and the last value beyond them."""
    mass_kg: Annotated[float, Quantity(units.MASS, positive=True, least=1)] | None = None
    """Of the whole loaded train."""
    rotating_mass: Annotated[float, Quantity(units.NUMBER, least=1, most=2)] | None = None
    """The factor on the mass for acceleration, as wheels and armatures must be spun up too."""
    davis: tuple[Amount, Amount, Amount] | None = None
    """A, B and C: the resistance in kN is A + B v + C v², with v in km/h."""


DEFAULT_TRAIN = Train(length_m=100.0, speed_m_s=40 * KM_H)
"""Assumed where a file describes no train."""
MAIN_LINE_TRAIN = Train(
    length_m=200.0, speed_m_s=160 * KM_H, acceleration_m_s2=0.5, braking_m_s2=0.7
)
"""The same for a main line: a passenger train."""
