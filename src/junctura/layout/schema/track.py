"""The fixed elements of a track plan, as a layout file states them."""

from collections.abc import Mapping
from typing import Literal

from msgspec import field

from junctura.layout.schema.fields import (
    Distance,
    GradientProfile,
    Length,
    OnTrack,
    Part,
    Point,
    Profile,
    SpeedProfile,
)
from junctura.layout.schema.node_kinds import KindName

SignalKind = Literal["main", "block", "shunt"]
Facing = Literal["forward", "backward"]


class Node(Part, frozen=True):
    """A switch, a crossing, a joint between two tracks, or an end."""

    kind: KindName
    at: Point | None = None
    name: str = ""
    clearance_m: Distance | None = None
    hand: Literal["left", "right"] | None = None
    """For the drawing: the side on which `diverging` leaves, seen from the toe; or b2 beside b1."""
    sprung: bool = False
    """The switch sets itself, so that nobody has to throw it."""


class Track(Part, frozen=True):
    """Plain track between two ports. `forward` runs from `from` to `to`."""

    start: str = field(name="from")
    end: str = field(name="to")
    length_m: Length | None = None
    via: tuple[Point, ...] = ()
    one_way: bool = False
    speed_m_s: SpeedProfile = ()
    speed_backward_m_s: SpeedProfile | None = None
    gradient: GradientProfile = ()
    name: str = ""
    normal: Facing | None = None
    """The usual direction of running. It forbids nothing."""
    use: Literal["main", "siding", "yard"] | None = None

    def speeds(self, forward: bool) -> Profile:
        """Return the speed limits that hold in one direction."""
        back = self.speed_backward_m_s
        return self.speed_m_s if forward or back is None else back


class Signal(OnTrack, frozen=True, kw_only=True):
    """A signal, which applies to trains that run in the direction it is `facing`."""

    facing: Facing
    kind: SignalKind = "main"
    overlap_m: Distance = 0.0


class Detector(OnTrack, frozen=True):
    """An axle counter or an insulated joint: the border between two sections."""


class Derailer(OnTrack, frozen=True, kw_only=True):
    """A derailer or trap point. It stops vehicles that run in the direction it is `facing`."""

    facing: Facing | None = None
    """Left out, it stops them in both directions."""


class StoppingPoint(Part, frozen=True):
    """The middle of one platform, `offset` from the `from` end of its track."""

    track: str
    offset_m: Distance


class Station(Part, frozen=True):
    """A named place where trains call, with a stopping point for each platform."""

    name: str = ""
    stops: Mapping[str, StoppingPoint] = {}
