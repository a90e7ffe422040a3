"""What a map or a drawing holds: lines and points, with nothing yet known of how they join."""

from collections.abc import Hashable, Sequence
from typing import Literal

from msgspec import Struct

from junctura.formats.lines.labels import Label
from junctura.layout.geometry import XY
from junctura.layout.schema.node_kinds import KindName
from junctura.layout.schema.track import Facing

BOTH_WAYS: tuple[Facing, ...] = ("forward", "backward")
StationRole = Literal["station", "stop", "platform"]


class SketchLine(Struct, frozen=True):
    """One centre line, called a stroke. Speeds and the gradient are in the units of format 1."""

    id: str
    points: Sequence[XY]
    keys: Sequence[Hashable] = ()
    """Where the source says what is joined: a key for each point. A text is also its id."""
    heights_m: Sequence[float] = ()
    level: str = ""
    """Lines on different levels pass over each other."""
    name: str = ""
    speeds: tuple[float | None, float | None] = (None, None)
    """Forward and backward."""
    gradient: float = 0.0
    one_way: Facing | None = None
    separate: bool = False
    """It stays a track of its own, and is not merged with the line that carries on from it."""
    line: int | None = None
    normal: Facing | None = None
    use: str | None = None
    railway: str = ""
    """The type of railway, such as `tram`. This and the next tell which tracks a station has."""
    service: str = ""
    line_ref: str = ""
    track_ref: str = ""


class SketchMark(Struct, frozen=True):
    """Base of the points. One with a key is at that point of a stroke; others stand nearby."""

    id: str
    at: XY
    key: Hashable = None
    name: str = ""
    line: int | None = None


class NodeMark(SketchMark, frozen=True):
    """Names a junction or an end, and may say what it is."""

    kind: KindName | None = None
    diverging_side: str | None = None
    sprung: bool = False


class SignalMark(SketchMark, frozen=True):
    """A signal for trains that run in `directions` along the stroke, or else on a `heading`."""

    kind: str = "main"
    directions: tuple[Facing, ...] = ()
    heading: float | None = None


class DetectorMark(SketchMark, frozen=True):
    """An axle counter or an insulated joint."""


class DerailerMark(SketchMark, frozen=True):
    """A derailer for vehicles that run in `directions` along the stroke; with none, in both."""

    directions: tuple[Facing, ...] = ()


class StationMark(SketchMark, frozen=True, eq=False):
    """A station as a whole, a stop position on one of its tracks, or a platform's outline."""

    role: StationRole = "station"
    platform: str = ""
    railways: frozenset[str] = frozenset()
    """The types of railway that it may belong to; with none, any."""
    outline: Sequence[XY] = ()
    level: str = ""


class RoadMark(SketchMark, frozen=True):
    """A level crossing."""

    kind: str | None = None
    road: str = ""


class Sketch(Struct, frozen=True):
    """All the lines and points of a file."""

    strokes: Sequence[SketchLine]
    marks: Sequence[SketchMark] = ()
    crs: str = ""
    geodesic: bool = False
    """Lengths are to be measured on the ellipsoid, not in the plane of `crs`."""
    labels: Sequence[Label] = ()
    """Loose text, which may name the ends and switches that have no mark."""

    @property
    def is_joined(self) -> bool:
        """Whether the source states its topology, so that no gap or overlap is a drawing error."""
        return all(stroke.keys for stroke in self.strokes)
