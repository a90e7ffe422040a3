"""The types that the parts of a layout file are made of. They drive reading and checking."""

import re
from typing import Annotated, Any

from msgspec import Struct

from junctura.common import units
from junctura.common.units import Quantity

SLOWEST_M_S = 0.001
LONGEST_M = 1e8

DISTANCE = Quantity(units.LENGTH, least=0, most=LONGEST_M)
LENGTH = Quantity(units.LENGTH, positive=True, least=0.001, most=LONGEST_M)
DURATION = Quantity(units.TIME, least=0)
PERIOD = Quantity(units.TIME, positive=True, least=0.001)
SPEED = Quantity(units.SPEED, positive=True, least=SLOWEST_M_S)
GRADIENT = Quantity(units.GRADIENT, least=-1, most=1)
AMOUNT = Quantity(units.NUMBER, least=0)
LIMIT = Quantity(units.SHARE, positive=True, most=1)


class Along(Struct, frozen=True):
    """Marks a quantity that may change along a track. `none` stands for `unset`, if given."""

    quantity: Quantity
    unset: float | None = None


Profile = tuple[tuple[float, float], ...]
"""Pairs of an offset and the value that holds from there on, by rising offset."""

Distance = Annotated[float, DISTANCE]
Length = Annotated[float, LENGTH]
Coordinate = Annotated[float, Quantity(units.LENGTH, least=-LONGEST_M, most=LONGEST_M)]
Duration = Annotated[float, DURATION]
Period = Annotated[float, PERIOD]
Speed = Annotated[float, SPEED]
Acceleration = Annotated[float, Quantity(units.ACCELERATION, positive=True, least=0.001)]
Mass = Annotated[float, Quantity(units.MASS, least=0)]
Amount = Annotated[float, AMOUNT]
SpeedProfile = Annotated[Profile, Along(SPEED, unset=float("inf"))]
GradientProfile = Annotated[Profile, Along(GRADIENT)]
Point = tuple[Coordinate, Coordinate]
Changes = dict[str, Any]
"""Part of a document that is laid over the layout later, and read only then."""

_UNIT_SUFFIX = re.compile(r"_(m_s2|m_s|m|s|kg|n|w|v)$")


def _file_key(attribute: str) -> str:
    """Attributes name their SI unit (`length_m`); keys in the file do not (`length`)."""
    return _UNIT_SUFFIX.sub("", attribute)


class Part(Struct, frozen=True, rename=_file_key):
    """Base of everything that stands in a layout file."""


class OnTrack(Part, frozen=True):
    """Base of everything that stands at a point on a track, `offset` from its `from` end."""

    track: str
    offset_m: Distance
    name: str = ""
