"""Level crossings and control districts, as a layout file states them."""

from typing import Annotated, Literal

from junctura.common.units import NUMBER, Quantity
from junctura.layout.schema.fields import Amount, OnTrack, Part

CrossingKind = Literal["classic", "semi", "unstaffed"]
"""Staff close and open it; staff close it and it opens by itself; or it needs no staff."""

CORRECTION = Quantity(NUMBER)
Correction = Annotated[float, CORRECTION]


class LevelCrossing(OnTrack, frozen=True):
    """Where a road crosses one track. Those with the same `road` are one crossing."""

    road: str = ""
    kind: CrossingKind | None = None


class District(Part, frozen=True):
    """The part of a layout that one dispatcher controls. A figure stated here is not counted."""

    name: str = ""
    controls: tuple[str, ...] = ()
    """Any element of each of its posts, and crossings that lie nearer another's. Empty for all."""
    movements: Amount | None = None
    directions: int | None = None
    posts: int | None = None
    c1: Amount | None = None
    c2: Amount | None = None
    c3: Correction | None = None
    c4: Correction | None = None
