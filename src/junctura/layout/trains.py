"""Trains, as a layout file states them."""

from junctura.layout.fields import (
    Acceleration,
    Length,
    Mass,
    Part,
    Speed,
)
from junctura.layout.units import KM_H


class Locomotive(Part, frozen=True):
    """A locomotive, by its rating plate."""

    mass_kg: Mass


class Train(Part, frozen=True):
    """A type of train. Without rates it changes speed at once."""

    length_m: Length
    speed_m_s: Speed
    payload_kg: Mass = 0.0
    acceleration_m_s2: Acceleration | None = None
    braking_m_s2: Acceleration | None = None


DEFAULT_TRAIN = Train(length_m=100.0, speed_m_s=40 * KM_H)
"""Assumed where a file describes no train."""
