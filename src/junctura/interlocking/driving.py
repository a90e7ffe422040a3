"""The shortest way that a train can drive from one place, through others, to a last."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from heapq import heappop, heappush
from itertools import count

from msgspec import Struct

from junctura.interlocking import places
from junctura.interlocking.paths import Halt, Move, Path
from junctura.interlocking.places import Spots
from junctura.interlocking.stretches import Stretch
from junctura.interlocking.ways import RANKS
from junctura.layout.kinds import NODE_KINDS
from junctura.layout.lanes import Lane, Turn
from junctura.layout.model import Layout
from junctura.layout.runs import exact
from junctura.layout.traffic import Flow

_REVERSAL_RANK = RANKS[-1]


class _Waypoint(Struct, frozen=True):
    spots: Spots
    dwell_s: float | None


class Leg(Struct, frozen=True):
    """The train on one lane, from `head_m` on, having passed `stage` waypoints before it."""

    lane: Lane
    from_m: float
    head_m: float
    stage: int
    before: "Leg | None" = None
    left_m: float = 0.0
    """Where the train left the lane before: at its end by `turn`, or else by reversing."""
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
        waiting: list[tuple[int, float, bytes, int, Leg, float | None]] = []
        order = count()
        for start in places.starts_at(layout, flow.origin, self.train_m):
            leg = Leg(start.lane, start.from_m, start.head_m, 0)
            heappush(waiting, (0, 0.0, b"", next(order), leg, None))
        seen = set()
        while waiting:
            breaches, length_m, ranks, _, leg, arrival_m = heappop(waiting)
            if arrival_m is not None:
                return self._path(leg, arrival_m, waypoints)
            if (state := (leg.lane.index, leg.head_m, leg.stage)) in seen:
                continue
            seen.add(state)
            for to_m, rank, onward, breach in self._choices(leg, waypoints, goal):
                cost = self.breaches(leg.lane, leg.head_m, to_m)
                if cost is not None:
                    total_m = exact(length_m + to_m - leg.head_m)
                    key = (breaches + breach + cost, total_m, ranks + rank, next(order))
                    heappush(waiting, (*key, onward or leg, None if onward else to_m))
        return None

    def breaches(self, lane: Lane, from_m: float, to_m: float) -> int | None:
        """Return what counts against running here; None where it is forbidden."""
        return None if lane.barred_between(from_m, to_m) else int(lane.run in self.shunned)

    def turns(self, lane: Lane) -> Sequence[Turn]:
        return lane.turns

    def _waypoints(self) -> list[_Waypoint]:
        flow, layout = self.flow, self.layout
        return [
            _Waypoint(places.stop_on(layout, place), flow.stops[place])
            if place in flow.stops
            else _Waypoint(places.passing(layout, place), None)
            for place in waypoints_of(flow)
        ]

    def _choices(
        self, leg: Leg, waypoints: Sequence[_Waypoint], goal: Spots
    ) -> Iterator[tuple[float, bytes, Leg | None, int]]:
        """Yield how far the train goes on this lane, the choice's rank, its next leg, a breach."""
        lane = leg.lane
        passed = _passed(leg, waypoints, lane.length_m)
        stage, last_m = leg.stage + len(passed), passed[-1] if passed else leg.head_m
        goal_m = goal.get(lane.index, -1.0)
        if stage == len(waypoints) and goal_m >= last_m and (leg.before or goal_m > leg.head_m):
            yield goal_m, b"", None, 0
        turns = self.turns(lane)
        for rank, turn in enumerate(turns):
            onward = Leg(self.layout.lanes[turn.lane], 0.0, 0.0, stage, leg, lane.length_m, turn)
            yield lane.length_m, RANKS[rank] * (len(turns) > 1), onward, int(turn not in lane.turns)
        if self.flow.reverse:
            for reached, at_m in enumerate((leg.head_m, *passed)):
                turning_m = self._turning_point(leg, at_m)
                if turning_m is not None and (leg.turn or reached):
                    back_m = lane.mirrored(turning_m)
                    head_m = exact(back_m + self.train_m)
                    done = leg.stage + len(_passed(leg, waypoints, turning_m))
                    opposite = self.layout.lanes[lane.opposite]
                    yield (
                        turning_m,
                        _REVERSAL_RANK,
                        Leg(opposite, back_m, head_m, done, leg, turning_m),
                        0,
                    )

    def _turning_point(self, leg: Leg, earliest_m: float) -> float | None:
        """Return where the head stands when the train can reverse; None if there is no room."""
        lane = leg.lane
        node, port = lane.start
        fouls = NODE_KINDS[self.layout.description.nodes[node].kind].beside(port)
        clear_m = lane.clear_from_m + self.train_m
        if (clear_m if fouls else self.train_m) > lane.length_m:
            return None
        return max(min(clear_m, lane.length_m), earliest_m)

    def _path(self, last: Leg, to_m: float, waypoints: Sequence[_Waypoint]) -> Path:
        chain: list[tuple[Leg, float, Turn | None]] = [(last, to_m, None)]
        while (leg := chain[-1][0]).before:
            chain.append((leg.before, leg.left_m, leg.turn))
        first, flow = chain[-1][0], self.flow
        halts = (
            {first.head_m - first.from_m: flow.stops[flow.origin]} if self._waits_first() else {}
        )
        moves: list[Move] = []
        stretches: list[Stretch] = []
        head_m = along_m = 0.0
        for leg, left_m, turn in reversed(chain):
            if not stretches:
                head_m = leg.head_m - leg.from_m
            stretches.append(Stretch(leg.lane, leg.from_m, left_m, leg.turn is not None, turn))
            for stage, at_m in enumerate(_passed(leg, waypoints, left_m), leg.stage):
                if (dwell_s := waypoints[stage].dwell_s) is not None:
                    halts[along_m + at_m - leg.from_m] = dwell_s
            along_m = along_m + left_m - leg.from_m
            if turn is None:
                moves.append(Move(tuple(stretches), head_m))
                stretches = []
                if leg is not last:
                    # The crew changes ends during a stop that is made there anyway.
                    halts[along_m] = max(halts.get(along_m, 0.0), self.reversal_s)
        if flow.destination in flow.stops and flow.destination not in flow.via:
            halts[along_m] = flow.stops[flow.destination]
        return Path(
            tuple(moves),
            tuple(Halt(*each) for each in sorted(halts.items())),
            places.stands_at(self.layout, flow.origin),
            places.stands_at(self.layout, flow.destination),
        )

    def _waits_first(self) -> bool:
        flow = self.flow
        return flow.origin in flow.stops and flow.origin not in (flow.destination, *flow.via)


def waypoints_of(flow: Flow) -> tuple[str, ...]:
    """Return the places between a flow's ends: those in `via`, or else its stops."""
    return flow.via or tuple(t for t in flow.stops if t not in (flow.origin, flow.destination))


def _passed(leg: Leg, waypoints: Sequence[_Waypoint], to_m: float) -> list[float]:
    """Return where on this lane the train passes its next waypoints, up to `to_m`."""
    passed: list[float] = []
    for stage in range(leg.stage, len(waypoints)):
        at_m = waypoints[stage].spots.get(leg.lane.index)
        if at_m is None or not (passed[-1] if passed else leg.head_m) <= at_m <= to_m:
            break
        passed.append(at_m)
    return passed
