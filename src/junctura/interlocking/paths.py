"""The one path type: directed track with a chainage. Routes, flows and hauls all lie on one."""

from collections.abc import Iterator

from msgspec import Struct, structs

from junctura.interlocking.ranges import SegmentRange
from junctura.layout.schema.trains import Train
from junctura.layout.segments import round_distance


class Stop(Struct, frozen=True):
    """A train stands for `dwell_s` with its head at chainage `at_m`."""

    at_m: float
    dwell_s: float
    place: str = ""
    reason: str = "stop"
    """`stop`, `loading`, `tipping`, `reversal` or `switches`."""


class Path(Struct, frozen=True):
    """Segment ranges end to end. The chainage counts from the start of the first.

    A train that starts from a stand has the track under it on its path, so its head begins at
    `head_m`. A range with no `turn` before the last ends at a reversal. The next range then begins
    where the head stood, which is now the tail, so the head's chainage jumps by `train_m`.
    """

    ranges: tuple[SegmentRange, ...]
    head_m: float = 0.0
    train_m: float = 0.0
    stops: tuple[Stop, ...] = ()
    """By rising chainage. Several at one point follow each other."""
    starts_standing: bool = False
    ends_standing: bool = False

    @property
    def length_m(self) -> float:
        return round_distance(sum([part.to_m - part.from_m for part in self.ranges]))

    @property
    def reverses(self) -> bool:
        return not all(part.turn for part in self.ranges[:-1])

    def measured(self) -> Iterator[tuple[float, SegmentRange]]:
        """Yield each range with the offset that turns a distance on its segment into a chainage."""
        at_m = 0.0
        for part in self.ranges:
            yield at_m - part.from_m, part
            at_m += part.to_m - part.from_m

    def moves(self) -> list[tuple[float, "Path"]]:
        """Return the parts between reversals, each with the chainage at which it begins."""
        if not self.reverses:
            return [(0.0, self)]
        moves, first, base_m = [], 0, 0.0
        for last in (n for n, part in enumerate(self.ranges, 1) if not part.turn):
            head_m = self.train_m if first else self.head_m
            move = Path(self.ranges[first:last], head_m, self.train_m)
            length_m = move.length_m
            stops = (structs.replace(s, at_m=round_distance(s.at_m - base_m)) for s in self.stops)
            move = structs.replace(
                move,
                stops=tuple(stop for stop in stops if 0 <= stop.at_m <= length_m),
                starts_standing=bool(first) or self.starts_standing,
                ends_standing=last < len(self.ranges) or self.ends_standing,
            )
            moves.append((base_m, move))
            first, base_m = last, round_distance(base_m + length_m)
        return moves

    def between(self, from_m: float, to_m: float) -> list[SegmentRange]:
        """Return the ranges between two chainages."""
        found: list[SegmentRange] = []
        for shift_m, part in self.measured():
            low_m = max(round_distance(from_m - shift_m), part.from_m)
            high_m = min(round_distance(to_m - shift_m), part.to_m)
            if low_m < high_m:
                found.append(SegmentRange(part.segment, low_m, high_m, bool(found), part.turn))
        return [*found[:-1], *(structs.replace(part, turn=None) for part in found[-1:])]

    def with_stops(self, *stops: Stop) -> "Path":
        """Return the path with further stops, after any that it has at the same points."""
        ordered = sorted((*self.stops, *stops), key=lambda stop: stop.at_m)
        return structs.replace(self, stops=tuple(ordered))


class FlowPath(Struct, frozen=True, kw_only=True):
    """The trains of a flow that take one path. A flow shared over parallel tracks has several."""

    flow: str
    label: str
    origin: str
    destination: str
    trains: float
    train: Train
    empty: bool = False
    service: bool = False
    path: Path
    loops: frozenset[int] = frozenset()
    """The undirected segments beside which the flow could take another track."""

    @property
    def payload_kg(self) -> float:
        return 0.0 if self.empty else self.train.payload_kg

    @property
    def output_kg(self) -> float:
        """What a train adds to the tonnes. The load of a service has weight, but is no output."""
        return 0.0 if self.service else self.payload_kg
