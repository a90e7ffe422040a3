"""Traffic, as a layout file states it."""

from collections.abc import Mapping

from msgspec import field

from junctura.common.units import HOUR_S
from junctura.layout.schema.fields import (
    Amount,
    Duration,
    Part,
    Period,
)


class Flow(Part, frozen=True):
    """So many trains in each period between two ends, signals or tracks."""

    origin: str = field(name="from")
    destination: str = field(name="to")
    trains: Amount
    train: str | None = None
    via: tuple[str, ...] = ()
    stops: Mapping[str, Duration] = {}
    reverse: bool = False
    empty: bool = False
    any_of: tuple[str, ...] = ()
    """Tracks that serve alike: a simulated train may take a free one for the one that is named."""


class Fleet(Part, frozen=True):
    """So many trains that run these flows in turn, again and again, in a simulation."""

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


DEFAULT_PERIOD_S = HOUR_S
