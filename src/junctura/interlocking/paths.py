"""The path of a flow: the track that its trains cover, and where they stand."""

from collections.abc import Iterator

from msgspec import Struct

from junctura.interlocking.ranges import SegmentRange
from junctura.layout.schema.trains import Train


class Stop(Struct, frozen=True):
    """A stop, with the head of the train `at_m` along the path."""

    at_m: float
    dwell_s: float


class Move(Struct, frozen=True):
    """Travel in one direction. It begins with the head `head_m` into its first range.

    After a reversal the ranges begin where the head stood, so `head_m` is the train's length.
    """

    ranges: tuple[SegmentRange, ...]
    head_m: float = 0.0

    @property
    def length_m(self) -> float:
        return sum([part.to_m - part.from_m for part in self.ranges])


class Path(Struct, frozen=True):
    """Moves with a reversal between each two. Distances along it add up all their ranges."""

    moves: tuple[Move, ...]
    halts: tuple[Stop, ...] = ()
    starts_standing: bool = False
    ends_standing: bool = False

    @property
    def ranges(self) -> list[SegmentRange]:
        return [part for move in self.moves for part in move.ranges]

    @property
    def length_m(self) -> float:
        return sum(move.length_m for move in self.moves)

    def measured(self) -> Iterator[tuple[float, SegmentRange]]:
        """Yield each range with what turns a distance on its segment into one along the path."""
        at_m = 0.0
        for move in self.moves:
            for part in move.ranges:
                yield at_m - part.from_m, part
                at_m += part.to_m - part.from_m


class FlowPath(Struct, frozen=True):
    """The trains of a flow that take one path. A flow shared over parallel tracks has several."""

    flow: str
    label: str
    trains: float
    train: Train
    payload_kg: float
    path: Path
    only_area: int | None = None
    """Assumed traffic counts in one area alone; its path just gives the approach and run-out."""
