"""Level crossings and control districts, as a layout file states them."""

from typing import Literal

from junctura.layout.fields import OnTrack, Part


class LevelCrossing(OnTrack, frozen=True):
    """Where a road crosses one track. Those with the same `road` are one crossing."""

    road: str = ""
    kind: Literal["classic", "semi", "unstaffed"] = "classic"


class District(Part, frozen=True):
    """The part of a layout that one dispatcher controls."""

    name: str = ""
