"""The inputs and the record of a replay."""

from collections.abc import Mapping
from typing import Literal

from msgspec import Struct

from junctura.safety.curves import Curve
from junctura.safety.sequencing import SequenceState

StopKind = Literal["false", "emergency", "wait"]


class Trip(Struct, frozen=True):
    """One train: when it is ready to start, and what goes wrong with it."""

    haul: int
    curve: Curve
    ready_s: float
    stalls: Mapping[float, float] = {}
    """Chainages at which it stops dead, and for how long."""
    unseen: frozenset[str] = frozenset()
    """The sensors that miss it."""


class Outage(Struct, frozen=True):
    """The whole wire is dead for a time: every train brakes. The logic runs on its battery."""

    from_s: float
    to_s: float


class ReplayRecord(Struct, frozen=True):
    """What happened in a replay."""

    traces: tuple[Curve | None, ...]
    """For each trip, where its head was in real time; None if it never started."""
    arrived: tuple[bool, ...]
    stops: Mapping[StopKind, int]
    switchings: Mapping[str, int]
    state: SequenceState
