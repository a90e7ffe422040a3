"""Courses: where a train can stand on its journey, and the hops between, with its choices of track.

Sets of zones, segments and stands are integers with a bit for each, as dispatching compares them at
every event.
"""

from collections.abc import Container, Hashable, Iterable, Sequence
from dataclasses import dataclass, field
from functools import reduce
from operator import and_

from junctura.motion.blocks import Zone
from junctura.simulation.stages import Stage


@dataclass(eq=False, slots=True)
class Stand:
    """A place on a course at which a train asks for its next stage; `bit` is 0 off the layout."""

    bit: int = 0
    holds: int = 0
    opposed_segments: int = 0
    """The segments on which another train would meet this one head-on."""
    fouls: bool = False
    """A train that stands here is in a junction."""
    hops: list["Hop"] = field(default_factory=list)
    """The ways on, the usual one first."""
    zones_ahead: int = 0
    segments_ahead: int = 0
    """Both for the usual way, to the end of the course."""
    unavoidable: int = 0
    """The zones ahead on every way but the spare ones."""
    reach: int = 0
    """The zones ahead on any way."""
    entrance: int = 0
    """Off the layout: the segment by which the course enters it."""
    lap_before: "Stand | None" = None
    """For a fleet: the same place one round earlier."""


@dataclass(eq=False, slots=True)
class Hop:
    """A stage between two stands. A `spare` one leads to a track that is meant for other trains."""

    index: int
    stage: Stage
    to: Stand
    spare: bool
    takes: tuple[int, ...]
    frees: tuple[tuple[int, float], ...]
    needs: int
    own: tuple[int, ...] = ()
    own_zones: int = 0
    """Where there is a choice: the zones ahead that set this way apart from the others."""


class Courses:
    """The courses of all trains, with the numbers that they give to zones, stands and hops."""

    def __init__(self, junctions: Container[int]) -> None:
        self._junctions = junctions
        self.zones: dict[Zone, int] = {}
        self.stands: list[Stand] = []
        self.hops: list[Hop] = []
        self._runs: dict[int, int] = {}

    def add(
        self, ways: Sequence[Sequence[Stage]], usual: int, start: Stand, end: Stand
    ) -> list[Stand]:
        """Lay a course between two stands off the layout, and return the stands of its first way.

        The first `usual` ways are the flow's own and the rest spare. Ways are joined wherever they
        meet the first, so that a train chooses afresh at each loop.
        """
        spine = [start, *map(self._stand, ways[0][1:]), end]
        start.entrance = ways[0][0].leg.path.path.ranges[0].segment.index
        meetings: dict[Hashable, list[int]] = {}
        for n, stage in enumerate(ways[0]):
            self._hop(spine[n], stage, spine[n + 1], spare=False)
            meetings.setdefault(_situation(stage), []).append(n)
        for number, way in enumerate(ways[1:], 1):
            self._branch(way, number >= usual, spine, meetings)
        for stand in reversed(spine[:-1]):
            self._look_ahead(stand)
        return spine

    def _branch(
        self,
        way: Sequence[Stage],
        spare: bool,
        spine: list[Stand],
        meetings: dict[Hashable, list[int]],
    ) -> None:
        stand, passed = spine[0], 0
        for stage, following in zip(way, [*way[1:], None], strict=True):
            later = meetings.get(_situation(following), ()) if following else [len(spine) - 1]
            meeting = next((n for n in later if n > passed), None)
            to = spine[meeting] if meeting else self._stand(following or stage)
            needs = self._zone_bits(stage.takes)
            if not any(hop.to is to and hop.needs == needs for hop in stand.hops):
                self._hop(stand, stage, to, spare and bool(stand.hops))
            stand, passed = to, meeting or passed

    def _stand(self, stage: Stage) -> Stand:
        opposed = self._segment_bits(segment ^ 1 for segment in stage.standing_segments)
        stand = Stand(1 << len(self.stands), self._zone_bits(sorted(stage.standing)), opposed)
        stand.segments_ahead = self._segment_bits(stage.standing_segments)
        stand.fouls = any(zone.area in self._junctions for zone in stage.standing)
        self.stands.append(stand)
        return stand

    def _hop(self, stand: Stand, stage: Stage, to: Stand, spare: bool) -> None:
        needs = self._zone_bits(stage.takes)
        takes = tuple(self.zones[zone] for zone in stage.takes)
        frees = tuple((self.zones[zone], after_s) for zone, after_s in stage.frees)
        stand.hops.append(Hop(len(self.hops), stage, to, spare, takes, frees, needs))
        self.hops.append(stand.hops[-1])

    def _look_ahead(self, first: Stand) -> None:
        """Fill in what lies ahead of a stand, once that is known where its ways meet again."""
        branches = [hop.to for hop in first.hops if hop.to.bit and not hop.to.reach]
        for stand in branches:
            branches += [hop.to for hop in stand.hops if hop.to.bit and not hop.to.reach]
        for stand in (*reversed(branches), first):
            ways = [hop.needs | (hop.to.zones_ahead if hop.to.bit else 0) for hop in stand.hops]
            usual = stand.hops[0]
            stand.zones_ahead = ways[0]
            stand.segments_ahead |= self._segment_bits(usual.stage.segments)
            stand.segments_ahead |= usual.to.segments_ahead if usual.to.bit else 0
            own = (hop for hop in stand.hops if not hop.spare)
            stand.unavoidable = reduce(
                and_, (hop.needs | (hop.to.unavoidable if hop.to.bit else 0) for hop in own)
            )
            common = reduce(and_, ways)
            for hop, zones in zip(stand.hops, ways, strict=True):
                stand.reach |= stand.holds | hop.needs | (hop.to.reach if hop.to.bit else 0)
                hop.own_zones = zones & ~common
                hop.own = tuple(numbers_in(hop.own_zones))

    def _zone_bits(self, zones: Iterable[Zone]) -> int:
        return sum({1 << self.zones.setdefault(zone, len(self.zones)) for zone in zones})

    def _segment_bits(self, segments: Iterable[int]) -> int:
        runs = self._runs
        return sum(
            {
                1 << 2 * runs.setdefault(segment // 2, len(runs)) + segment % 2
                for segment in segments
            }
        )


def numbers_in(bits: int) -> list[int]:
    """Return the members of a set of bits.

    >>> numbers_in(0b10110)
    [1, 2, 4]
    """
    numbers = []
    while bits:
        lowest = bits & -bits
        numbers.append(lowest.bit_length() - 1)
        bits ^= lowest
    return numbers


def _situation(stage: Stage) -> Hashable:
    """Trains that hold the same track in the same direction can go on in the same ways."""
    return stage.number, frozenset(stage.standing), frozenset(stage.standing_segments)
