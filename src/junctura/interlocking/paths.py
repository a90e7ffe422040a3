"""The path of a flow: the track that its trains cover, and where they stand."""

from collections.abc import Iterator

from msgspec import Struct

from junctura.interlocking.stretches import Stretch
from junctura.layout.trains import Train


class Halt(Struct, frozen=True):
    """A stop, with the head of the train `at_m` along the path."""

    at_m: float
    dwell_s: float


class Move(Struct, frozen=True):
    """Travel in one direction. It begins with the head `head_m` into its first stretch.

    After a reversal the stretches begin where the head stood, so `head_m` is the train's length.
    """

    stretches: tuple[Stretch, ...]
    head_m: float = 0.0

    @property
    def length_m(self) -> float:
        return sum([stretch.to_m - stretch.from_m for stretch in self.stretches])


class Path(Struct, frozen=True):
    """Moves with a reversal between each two. Distances along it add up all their stretches."""

    moves: tuple[Move, ...]
    halts: tuple[Halt, ...] = ()
    starts_standing: bool = False
    ends_standing: bool = False

    @property
    def stretches(self) -> list[Stretch]:
        return [stretch for move in self.moves for stretch in move.stretches]

    @property
    def length_m(self) -> float:
        return sum(move.length_m for move in self.moves)

    def measured(self) -> Iterator[tuple[float, Stretch]]:
        """Yield each stretch with what turns a distance on its lane into one along the path."""
        at_m = 0.0
        for move in self.moves:
            for stretch in move.stretches:
                yield at_m - stretch.from_m, stretch
                at_m += stretch.to_m - stretch.from_m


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
