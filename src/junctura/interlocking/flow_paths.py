"""The shortest way that a train can drive from one place, through others, to a last."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from heapq import heappop, heappush
from itertools import count

from msgspec import Struct

from junctura.interlocking import places
from junctura.interlocking.paths import Move, Path, Stop
from junctura.interlocking.places import Spots
from junctura.interlocking.ranges import SegmentRange
from junctura.interlocking.search import RANKS
from junctura.layout.directed import DirectedSegment, Turn
from junctura.layout.model import Layout
from junctura.layout.schema.node_kinds import NODE_KINDS
from junctura.layout.schema.traffic import Flow
from junctura.layout.segments import round_distance

_REVERSAL_RANK = RANKS[-1]


class _Waypoint(Struct, frozen=True):
    spots: Spots
    dwell_s: float | None


class SearchStep(Struct, frozen=True):
    """The train on one segment, from `head_m` on, having passed `stage` waypoints before it."""

    segment: DirectedSegment
    from_m: float
    head_m: float
    stage: int
    before: "SearchStep | None" = None
    left_m: float = 0.0
    """Where the train left the segment before: at its end by `turn`, or else by reversing."""
    turn: Turn | None = None


@dataclass(frozen=True)
class Driver:
    """Finds a flow's path. It keeps off the `shunned` runs wherever it has the choice."""

    layout: Layout
    flow: Flow
    train_m: float
    reversal_s: float
    shunned: Collection[int] = ()

    def drive(self) -> Path | None:
        flow, layout = self.flow, self.layout
        waypoints, goal = self._waypoints(), places.end_at(layout, flow.destination)
        # Entries hold breaches, length and choices, as in `search_ways`; an arrival has its point.
        waiting: list[tuple[int, float, bytes, int, SearchStep, float | None]] = []
        order = count()
        for start in places.starts_at(layout, flow.origin, self.train_m):
            leg = SearchStep(start.segment, start.from_m, start.head_m, 0)
            heappush(waiting, (0, 0.0, b"", next(order), leg, None))
        seen = set()
        while waiting:
            breaches, length_m, ranks, _, leg, arrival_m = heappop(waiting)
            if arrival_m is not None:
                return self._path(leg, arrival_m, waypoints)
            if (state := (leg.segment.index, leg.head_m, leg.stage)) in seen:
                continue
            seen.add(state)
            for to_m, rank, onward, breach in self._choices(leg, waypoints, goal):
                cost = self.breaches(leg.segment, leg.head_m, to_m)
                if cost is not None:
                    total_m = round_distance(length_m + to_m - leg.head_m)
                    key = (breaches + breach + cost, total_m, ranks + rank, next(order))
                    heappush(waiting, (*key, onward or leg, None if onward else to_m))
        return None

    def breaches(self, segment: DirectedSegment, from_m: float, to_m: float) -> int | None:
        """Return what counts against running here; None where it is forbidden."""
        return (
            None
            if segment.barred_between(from_m, to_m)
            else int(segment.undirected in self.shunned)
        )

    def turns(self, segment: DirectedSegment) -> Sequence[Turn]:
        return segment.turns

    def _waypoints(self) -> list[_Waypoint]:
        flow, layout = self.flow, self.layout
        return [
            _Waypoint(places.stop_on(layout, place), flow.stops[place])
            if place in flow.stops
            else _Waypoint(places.passing(layout, place), None)
            for place in waypoints_of(flow)
        ]

    def _choices(
        self, leg: SearchStep, waypoints: Sequence[_Waypoint], goal: Spots
    ) -> Iterator[tuple[float, bytes, SearchStep | None, int]]:
        """Yield each choice: how far the train goes here, its rank, the next step, a breach."""
        segment = leg.segment
        passed = _passed(leg, waypoints, segment.length_m)
        stage, last_m = leg.stage + len(passed), passed[-1] if passed else leg.head_m
        goal_m = goal.get(segment.index, -1.0)
        if stage == len(waypoints) and goal_m >= last_m and (leg.before or goal_m > leg.head_m):
            yield goal_m, b"", None, 0
        turns = self.turns(segment)
        for rank, turn in enumerate(turns):
            onward = SearchStep(
                self.layout.segments[turn.segment], 0.0, 0.0, stage, leg, segment.length_m, turn
            )
            yield (
                segment.length_m,
                RANKS[rank] * (len(turns) > 1),
                onward,
                int(turn not in segment.turns),
            )
        if self.flow.reverse:
            for reached, at_m in enumerate((leg.head_m, *passed)):
                turning_m = self._turning_point(leg, at_m)
                if turning_m is not None and (leg.turn or reached):
                    back_m = segment.mirrored(turning_m)
                    head_m = round_distance(back_m + self.train_m)
                    done = leg.stage + len(_passed(leg, waypoints, turning_m))
                    opposite = self.layout.segments[segment.opposite]
                    yield (
                        turning_m,
                        _REVERSAL_RANK,
                        SearchStep(opposite, back_m, head_m, done, leg, turning_m),
                        0,
                    )

    def _turning_point(self, leg: SearchStep, earliest_m: float) -> float | None:
        """Return where the head stands when the train can reverse; None if there is no room."""
        segment = leg.segment
        node, port = segment.start
        fouls = NODE_KINDS[self.layout.description.nodes[node].kind].beside(port)
        clear_m = segment.clear_from_m + self.train_m
        if (clear_m if fouls else self.train_m) > segment.length_m:
            return None
        return max(min(clear_m, segment.length_m), earliest_m)

    def _path(self, last: SearchStep, to_m: float, waypoints: Sequence[_Waypoint]) -> Path:
        chain: list[tuple[SearchStep, float, Turn | None]] = [(last, to_m, None)]
        while (leg := chain[-1][0]).before:
            chain.append((leg.before, leg.left_m, leg.turn))
        first, flow = chain[-1][0], self.flow
        halts = (
            {first.head_m - first.from_m: flow.stops[flow.origin]} if self._waits_first() else {}
        )
        moves: list[Move] = []
        ranges: list[SegmentRange] = []
        head_m = along_m = 0.0
        for leg, left_m, turn in reversed(chain):
            if not ranges:
                head_m = leg.head_m - leg.from_m
            ranges.append(SegmentRange(leg.segment, leg.from_m, left_m, leg.turn is not None, turn))
            for stage, at_m in enumerate(_passed(leg, waypoints, left_m), leg.stage):
                if (dwell_s := waypoints[stage].dwell_s) is not None:
                    halts[along_m + at_m - leg.from_m] = dwell_s
            along_m = along_m + left_m - leg.from_m
            if turn is None:
                moves.append(Move(tuple(ranges), head_m))
                ranges = []
                if leg is not last:
                    # The crew changes ends during a stop that is made there anyway.
                    halts[along_m] = max(halts.get(along_m, 0.0), self.reversal_s)
        if flow.destination in flow.stops and flow.destination not in flow.via:
            halts[along_m] = flow.stops[flow.destination]
        return Path(
            tuple(moves),
            tuple(Stop(*each) for each in sorted(halts.items())),
            places.stands_at(self.layout, flow.origin),
            places.stands_at(self.layout, flow.destination),
        )

    def _waits_first(self) -> bool:
        flow = self.flow
        return flow.origin in flow.stops and flow.origin not in (flow.destination, *flow.via)


def waypoints_of(flow: Flow) -> tuple[str, ...]:
    """Return the places between a flow's ends: those in `via`, or else its stops."""
    return flow.via or tuple(t for t in flow.stops if t not in (flow.origin, flow.destination))


def _passed(leg: SearchStep, waypoints: Sequence[_Waypoint], to_m: float) -> list[float]:
    """Return where on this segment the train passes its next waypoints, up to `to_m`."""
    passed: list[float] = []
    for stage in range(leg.stage, len(waypoints)):
        at_m = waypoints[stage].spots.get(leg.segment.index)
        if at_m is None or not (passed[-1] if passed else leg.head_m) <= at_m <= to_m:
            break
        passed.append(at_m)
    return passed
