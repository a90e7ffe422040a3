"""The shortest drivable path from a flow's start, through its waypoints, to its end."""

from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from heapq import heappop, heappush
from itertools import count
from typing import NamedTuple

from msgspec import Struct

from junctura.interlocking import places
from junctura.interlocking.paths import Path, Stop
from junctura.interlocking.places import Spots, Start
from junctura.interlocking.ranges import SegmentRange
from junctura.interlocking.running import running_of
from junctura.interlocking.search import RANKS
from junctura.layout.directed import DirectedSegment, Turn
from junctura.layout.model import Layout
from junctura.layout.schema.node_kinds import NODE_KINDS
from junctura.layout.schema.traffic import Flow
from junctura.layout.segments import round_distance

MAX_STOPS_IN_ANY_ORDER = 6
"""Up to this many stops, every order is tried. With more, the nearest is always taken next."""
MIN_STEERED_STATES = 2000
MAX_STEERED_STATES = 5_000_000
"""Outside this range of pairs of a segment and a waypoint, a bound costs more than it saves."""

_REVERSAL_RANK = RANKS[-1]


class _Waypoint(Struct, frozen=True):
    place: str
    spots: Spots
    reversal_spots: Spots
    """How far a train must draw on before it may reverse there."""
    dwell_s: float | None


class _Progress(NamedTuple):
    """How many places of `via` a train has passed, and which other stops it has made, as bits."""

    passed: int = 0
    stopped: int = 0


class SearchStep(Struct, frozen=True):
    """The train on one segment, with its head from `head_m` on."""

    segment: DirectedSegment
    from_m: float
    head_m: float
    progress: _Progress
    before: "SearchStep | Start"
    left_m: float = 0.0
    """Where the train left the segment before: at its end by `turn`, or else by reversing."""
    turn: Turn | None = None

    @property
    def has_reversed(self) -> bool:
        return self.turn is None and isinstance(self.before, SearchStep)


_Call = tuple[float, _Waypoint, _Progress]
"""Where on a segment a train reaches a waypoint, and its progress after that."""


@dataclass(frozen=True)
class PathFinder:
    """Finds a flow's path. It keeps off the `shunned` directed segments wherever it has the choice.

    Sidings and the wrong side of a double line count as longer than they are.
    """

    layout: Layout
    flow: Flow
    train_m: float
    reversal_s: float
    shunned: Collection[int] = ()
    starts: Sequence[Start] = ()
    """Where the train stands, if the flow before it decides that."""
    within: Collection[int] | None = None
    """The only directed segments to search, if the path is known to lie on them."""

    def find(self) -> Path | None:
        # Entries are ordered by stops left, breaches, length and choices, as in `search_paths`.
        # Breaches and length include the least that is still to come, and then follow without it.
        waiting: list[tuple[int, int, float, bytes, int, int, float, SearchStep, float | None]] = []
        order, greedy = count(), len(self._stops) > MAX_STOPS_IN_ANY_ORDER
        for start in self.starts or places.starts_at(self.layout, self.flow.origin, self.train_m):
            step = SearchStep(start.segment, start.from_m, start.head_m, _Progress(), start)
            heappush(waiting, (0, 0, 0.0, b"", next(order), 0, 0.0, step, None))
        seen, weight, at_least = set(), running_of(self.layout).weight, self.lower_bound()
        while waiting:
            made, _, _, ranks, _, breaches, length_m, step, arrival_m = heappop(waiting)
            if arrival_m is not None:
                return self._path(step, arrival_m)
            passed, stopped = step.progress
            if (state := (step.segment.index, step.head_m, passed, made or stopped)) in seen:
                continue
            seen.add(state)
            for to_m, rank, onward, breach in self._choices(step):
                left: tuple[int, float] | None = (0, 0.0)
                if onward and at_least:
                    left = at_least(onward.segment.index, onward.progress.passed)
                if left and (cost := self.breaches(step.segment, step.head_m, to_m)) is not None:
                    stops = onward.progress.stopped.bit_count() if onward else len(self._stops)
                    total = breaches + breach + cost
                    total_m = round_distance(length_m + (to_m - step.head_m) * weight(step.segment))
                    least = total + left[0], round_distance(total_m + left[1])
                    key = (-stops * greedy, *least, ranks + rank, next(order))
                    end_m = None if onward else to_m
                    heappush(waiting, (*key, total, total_m, onward or step, end_m))
        return None

    def lower_bound(self) -> Callable[[int, int], tuple[int, float] | None] | None:
        """Return the bound that steers a large search. It changes the effort, never the path."""
        states = len(self.layout.segments) * (len(self._via) + 1)
        is_worth_it = MIN_STEERED_STATES <= states <= MAX_STEERED_STATES and not self.within
        if not (is_worth_it and self._via) or self._stops or self.flow.reverse:
            return None
        from junctura.interlocking.remaining import Remaining  # Its graph library is slow to load.

        via = [waypoint.spots for waypoint in self._via]
        return Remaining(self.layout, via, self._goal, self.shunned).at_least

    def breaches(self, segment: DirectedSegment, from_m: float, to_m: float) -> int | None:
        """Return how many rules running here would break; None where it is forbidden."""
        if segment.barred_between(from_m, to_m) or not self._may_enter(segment.index):
            return None
        return int(segment.index in self.shunned)

    def turns(self, segment: DirectedSegment) -> Sequence[tuple[Turn, int]]:
        """Return the moves at the end of a segment, each with how many rules it breaks."""
        return [(turn, 0) for turn in segment.turns if self._may_enter(turn.segment)]

    def _may_enter(self, index: int) -> bool:
        return self.within is None or index in self.within

    @cached_property
    def _via(self) -> list[_Waypoint]:
        return list(map(self._waypoint, self.flow.via))

    @cached_property
    def _stops(self) -> list[_Waypoint]:
        return list(map(self._waypoint, sorted(unordered_stops(self.flow))))

    @cached_property
    def _goal(self) -> Spots:
        return places.end_at(self.layout, self.flow.destination, self.train_m)

    def _waypoint(self, place: str) -> _Waypoint:
        if place in self.flow.stops:
            spots = places.stop_on(self.layout, place, self.train_m)
            return _Waypoint(place, spots, spots, self.flow.stops[place])
        wholly_on = places.passing(self.layout, place, self.train_m)
        return _Waypoint(place, places.passing(self.layout, place), wholly_on, None)

    def _calls(self, step: SearchStep) -> list[_Call]:
        """Return the waypoints that a train would reach if it ran to the end of its segment."""
        index, (passed, stopped) = step.segment.index, step.progress
        found: list[tuple[float, int, _Waypoint]] = []

        def is_ahead(waypoint: _Waypoint, from_m: float) -> bool:
            at_m = waypoint.spots.get(index, -1.0)
            # A stop on the track where a train reverses is made before it does.
            return at_m >= from_m and not (step.has_reversed and at_m == step.head_m)

        for waypoint in (self._via[n] for n in range(passed, len(self._via))):
            if not is_ahead(waypoint, found[-1][0] if found else step.head_m):
                break
            found.append((waypoint.spots[index], 0, waypoint))
        for n, waypoint in enumerate(self._stops):
            if not stopped >> n & 1 and is_ahead(waypoint, step.head_m):
                found.append((waypoint.spots[index], 1 << n, waypoint))
        calls = []
        for at_m, bit, waypoint in sorted(found, key=lambda each: each[0]):
            passed, stopped = passed + (not bit), stopped | bit
            calls.append((at_m, waypoint, _Progress(passed, stopped)))
        return calls

    def _choices(self, step: SearchStep) -> Iterator[tuple[float, bytes, SearchStep | None, int]]:
        """Yield each continuation: its distance here, its rank, the next step, any breach."""
        segment, calls = step.segment, self._calls(step)
        last_m, _, progress = calls[-1] if calls else (step.head_m, None, step.progress)
        goal_m = self._goal.get(segment.index, -1.0)
        has_moved = isinstance(step.before, SearchStep) or goal_m > step.head_m
        if progress == self._done and goal_m >= last_m and has_moved and not self._cuts_short(step):
            yield goal_m, b"", None, 0
        turns, end_m = self.turns(segment), segment.length_m
        for rank, (turn, breach) in enumerate(turns):
            onward = SearchStep(
                self.layout.segments[turn.segment], 0, 0, progress, step, end_m, turn
            )
            yield end_m, RANKS[rank] * (len(turns) > 1), onward, breach
        for onward in self._reversals(step, calls) if self.flow.reverse else ():
            yield onward.left_m, _REVERSAL_RANK, onward, 0

    @cached_property
    def _done(self) -> _Progress:
        return _Progress(len(self._via), (1 << len(self._stops)) - 1)

    def _cuts_short(self, step: SearchStep) -> bool:
        """Tell whether a train has reversed on its last track only to stop at the nearer end."""
        before = step.before
        if not (isinstance(before, SearchStep) and step.has_reversed and before.turn):
            return False
        return before.progress == self._done and self._goal.get(before.segment.index, -1.0) >= 0

    def _reversals(self, step: SearchStep, calls: Sequence[_Call]) -> Iterator[SearchStep]:
        """Yield the train as it reverses: once it is clear of the switch, or at a waypoint."""
        segment = step.segment
        node, port = segment.start
        fouls = NODE_KINDS[self.layout.description.nodes[node].kind].beside(port)
        clear_m = segment.clear_from_m + self.train_m
        if (clear_m if fouls else self.train_m) > segment.length_m:
            return
        for earliest_m in [step.head_m] * bool(step.turn) + [at_m for at_m, _, _ in calls]:
            turning_m, progress = max(min(clear_m, segment.length_m), earliest_m), step.progress
            for at_m, waypoint, after in calls:
                if at_m <= turning_m:
                    turning_m = max(turning_m, waypoint.reversal_spots[segment.index])
                    progress = after
            tail_m, opposite = segment.mirrored(turning_m), self.layout.segments[segment.opposite]
            head_m = round_distance(tail_m + self.train_m)
            yield SearchStep(opposite, tail_m, head_m, progress, step, turning_m)

    def _path(self, last: SearchStep, to_m: float) -> Path:
        chain: list[tuple[SearchStep, float, Turn | None]] = [(last, to_m, None)]
        while isinstance(start := (step := chain[-1][0]).before, SearchStep):
            chain.append((start, step.left_m, step.turn))
        flow, ranges = self.flow, list(start.behind)
        along_m = sum(part.length_m for part in ranges)
        head_m = round_distance(along_m + start.head_m - start.from_m)
        stops = []
        if flow.origin in flow.stops and flow.origin not in (flow.destination, *flow.via):
            stops.append(Stop(head_m, flow.stops[flow.origin], flow.origin))
        for step, left_m, turn in reversed(chain):
            entered = bool(ranges and ranges[-1].turn)
            ranges.append(SegmentRange(step.segment, step.from_m, left_m, entered, turn))
            stops += [
                Stop(round_distance(along_m + at_m - step.from_m), waypoint.dwell_s, waypoint.place)
                for at_m, waypoint, _ in self._calls(step)
                if at_m <= left_m and waypoint.dwell_s is not None
            ]
            along_m += left_m - step.from_m
            if turn is None and step is not last:
                stops += self._reversal(round_distance(along_m), stops, ranges[-1])
        if flow.destination in flow.stops and flow.destination not in flow.via:
            stops.append(
                Stop(round_distance(along_m), flow.stops[flow.destination], flow.destination)
            )
        standing = (places.stands_at(self.layout, end) for end in (flow.origin, flow.destination))
        return Path(tuple(ranges), head_m, self.train_m, tuple(stops), *standing)

    def _reversal(self, at_m: float, stops: Sequence[Stop], part: SegmentRange) -> list[Stop]:
        """The crew changes ends during any stop that is made there anyway."""
        dwells_s = [stop.dwell_s for stop in stops if stop.at_m == at_m]
        if dwells_s and sum(dwells_s) >= self.reversal_s:
            return []
        track = next(span.track for span in part.segment.spans if span.to_m >= part.to_m)
        return [Stop(at_m, self.reversal_s - sum(dwells_s), track, "reversal")]


def unordered_stops(flow: Flow) -> list[str]:
    """Return the stops that are neither at a flow's ends nor in its `via`."""
    return [each for each in flow.stops if each not in (flow.origin, flow.destination, *flow.via)]
