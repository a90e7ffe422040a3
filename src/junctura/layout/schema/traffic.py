"""Traffic, as a layout file states it."""

from collections.abc import Container, Mapping
from typing import Annotated

from msgspec import field

from junctura.common.units import HOUR_S, NUMBER, Quantity
from junctura.layout.schema.fields import (
    DISTANCE,
    Amount,
    Duration,
    Part,
    Period,
)


class Flow(Part, frozen=True):
    """So many trains in each period between two ends, signals, tracks or stations."""

    origin: str = field(name="from")
    destination: str = field(name="to")
    trains: Amount
    train: str | None = None
    via: tuple[str, ...] = ()
    stops: Mapping[str, Duration] = {}
    reverse: bool = False
    empty: bool = False
    any_of: tuple[str, ...] = ()
    """Tracks that serve alike: the flow is spread over them, in place of the one that it names."""
    service: bool = False
    """Man-riding, supplies and the like: it counts for no tonnes, and no demand scales it."""

    def trains_at(self, demand: float) -> float:
        return at_demand(self.trains, demand, service=self.service)


class Fleet(Part, frozen=True):
    """So many trains that run these flows in turn, again and again."""

    flows: tuple[str, ...]
    trains: int
    loading_s: Duration = 0.0
    tipping_s: Duration = 0.0
    """A train stands for loading after each `empty` flow, and for tipping after each other."""


class Traffic(Part, frozen=True):
    """The flows, and the working time in which their trains must get through."""

    period_s: Period | None = None
    flows: Mapping[str, Flow] = {}
    reversal_s: Duration | None = None
    fleets: Mapping[str, Fleet] = {}
    shifts: Annotated[float, Quantity(NUMBER, positive=True)] | None = None
    """The shifts in a day, where the period is one shift."""


DEFAULT_PERIOD_S = HOUR_S


def at_demand(trains: float, demand: float, *, service: bool) -> float:
    """Return the trains that run when the output is `demand` times the plan."""
    return trains if service else trains * demand


def split_place(place: str, tracks: Container[str]) -> tuple[str, float | None]:
    """Return the track of a place, and the offset if it is written `track@offset`.

    >>> split_place("main@1.2 km", {"main"})
    ('main', 1200.0)
    """
    track, at, offset = place.rpartition("@")
    if place in tracks or not at:
        return place, None
    try:
        return track.strip(), DISTANCE.read(offset)
    except ValueError:
        return place, None
