"""Assumed traffic, so that a bare track plan still gets an answer.

Trains run through from end to end of the running lines, on their own side. Paths are added, the
longest line first, until each running line has trains and each single line has them both ways.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from operator import attrgetter

import numpy as np
from msgspec import Struct
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from junctura.common.errors import Assumption
from junctura.common.naming import unique
from junctura.interlocking.areas import Areas
from junctura.interlocking.running import running_of
from junctura.layout.directed import DirectedSegment
from junctura.layout.model import Layout
from junctura.layout.schema.traffic import Flow

TRAINS_AN_HOUR = 4.0
"""The most trains an hour that enter at one end, and the most that leave at one."""
MAX_SEGMENTS = 20_000
"""No path is added once all of them together pass so many segments. This bounds the time."""
MAX_DEAD_ENDS = 24
"""Of a larger fan of dead ends at one junction, only so many get trains: the longest."""
MIN_BRANCH_M = 1000.0
"""On a main line, a shorter dead end with no platform is a siding."""

_UNUSED_WEIGHT = 0.8
"""The search cost of a metre of line that has no trains yet."""
_SHARING_WEIGHT = 0.25
"""The cost added for each path already on a line, so that parallel lines share the trains."""
_OPPOSED_WEIGHT = 8.0
"""The cost of running against the only direction in use, which keeps opposing trains apart."""
_USED_END_M = 1e6
_BUFFER_END_M = 2e6
"""Distance penalties that rank the ends: one with no trains yet first, a bare buffer last."""


class AssumedFlow(Struct, frozen=True):
    """A flow, and the directed segments on which its path was found."""

    flow: Flow
    segments: frozenset[int]


def assumed_flows(layout: Layout, areas: Areas) -> tuple[dict[str, AssumedFlow], Assumption]:
    """Return flows that cover the running lines, and the assumption that says so."""
    trains = layout.description.trains
    train = max(trains, key=lambda name: trains[name].length_m, default=None)
    train_m = (trains[train] if train else layout.default_train).length_m
    cover = _PathCover(layout, areas)
    paths = list(cover.paths())
    ends = [(_origin(layout, path[0], train_m), _destination(layout, path[-1])) for path in paths]
    entering, leaving = (Counter(pair[side] for pair in ends) for side in (0, 1))
    names = unique(f"{origin} to {destination}" for origin, destination in ends)
    flows = {}
    for name, (origin, destination), path in zip(names, ends, paths, strict=True):
        count = TRAINS_AN_HOUR / max(entering[origin], leaving[destination])
        via = tuple(each.spans[0].track for each in path[1:-1] if areas.is_line(each))
        flow = Flow(origin, destination, count, train, via)
        flows[name] = AssumedFlow(flow, frozenset(each.index for each in path))
    left_out = f" ({cover.left_out:,} tracks get none, to save time)" if cover.left_out else ""
    message = (
        f"The file gives no traffic: up to {TRAINS_AN_HOUR:g} trains an hour are assumed to enter "
        f"and to leave at each end of the running lines, and to run through without a stop"
        f"{left_out}. For your own, write a file with `base:` and `traffic:`"
    )
    return flows, Assumption("assumed-traffic", message)


def _origin(layout: Layout, segment: DirectedSegment, train_m: float) -> str:
    """Return the end behind a segment; or a place on it, where the running line just stops."""
    if not layout.segments[segment.opposite].turns:
        return segment.start[0]
    return _place(segment, min(segment.clear_from_m + train_m, segment.length_m / 2))


def _destination(layout: Layout, segment: DirectedSegment) -> str:
    return segment.spans[-1].track if segment.turns else segment.end[0]


def _place(segment: DirectedSegment, at_m: float) -> str:
    span = next(span for span in segment.spans if span.to_m >= at_m)
    return f"{span.track}@{int(span.offset_of(at_m))}"


class _PathCover:
    """Adds shortest paths through the running lines, each over a line that has no trains yet."""

    def __init__(self, layout: Layout, areas: Areas) -> None:
        self._layout, self._areas, self._running = layout, areas, running_of(layout)
        stops = (stop for s in layout.description.stations.values() for stop in s.stops.values())
        self._platforms = {layout.spans[stop.track][0][0].undirected for stop in stops}
        # Ties go by the ends, so that the order and direction of tracks in a file change nothing.
        drivable = sorted((s for s in layout.segments if not s.barred), key=attrgetter("start"))
        lines = [each for each in drivable if areas.is_line(each)] or drivable
        running = [each for each in lines if self._is_running(each)] or lines
        self._lines = self._without_fans(running)
        self.left_out = len({s.undirected for s in running} - {s.undirected for s in self._lines})
        self._used = Counter[int]()
        self._served: set[tuple[int, int]] = set()
        inner = filter(areas.lets_through, drivable)
        self._build_graph([*self._lines, *self._loops(lines), *inner])

    def paths(self) -> Iterator[list[DirectedSegment]]:
        """Yield each path as its segments."""
        budget, running = MAX_SEGMENTS, self._running
        allowed = {each.index for each in self._lines}
        in_turn = sorted(self._lines, key=lambda s: (not running.is_main(s), -s.length_m))
        for line in in_turn * 2:  # A line's first path may run the other way.
            if budget <= 0 or not self._needs_trains(line):
                continue
            seeds = [line]
            if (is_idle := self._is_idle(line)) and line.opposite in allowed:
                # A platform or loop serves the direction on whose side it lies.
                seeds.append(self._layout.segments[line.opposite])
            path = min(map(self._through, seeds), key=self._faults)
            if not is_idle and len(path) == 1 and self._faults(path)[0]:
                continue  # Nothing leads to it or from it in this direction.
            self._add(path)
            budget -= len(path)
            yield path
        self.left_out += len({s.undirected for s in self._lines if self._is_idle(s)})

    def _is_running(self, line: DirectedSegment) -> bool:
        if line.index in self._running.wrong:
            return False
        if line.undirected in self._platforms:
            return True
        is_stub = self._layout.is_main_line and line.length_m < MIN_BRANCH_M and self._is_dead(line)
        return self._running.is_main(line) and not is_stub

    def _is_dead(self, line: DirectedSegment) -> bool:
        nodes = self._layout.description.nodes
        return "buffer" in (nodes[line.start[0]].kind, nodes[line.end[0]].kind)

    def _without_fans(self, lines: Sequence[DirectedSegment]) -> list[DirectedSegment]:
        fans = defaultdict[int | None, dict[int, float]](dict)
        for line in lines:
            if self._is_dead(line) and line.undirected not in self._platforms and line.turns:
                fans[self._areas.junction_at(line.end[0])][line.undirected] = -line.length_m
        dropped = {n for f in fans.values() for n in sorted(f, key=f.__getitem__)[MAX_DEAD_ENDS:]}
        return [line for line in lines if line.undirected not in dropped]

    def _loops(self, lines: Sequence[DirectedSegment]) -> Iterator[DirectedSegment]:
        """Yield the sidings beside single lines, in which trains can meet."""
        running = self._running
        single = {self._direction(line) for line in self._lines if running.is_two_way(line)}
        for line in lines:
            is_siding = running.uses[line.undirected] == "siding"
            if is_siding and line.index not in running.wrong and self._direction(line) in single:
                yield line

    def _build_graph(self, segments: Sequence[DirectedSegment]) -> None:
        """The nodes are directed segments, and each move costs the segment that it leads into."""
        self._nodes = list({each.index: each for each in segments}.values())
        self._number = number = {each.index: n for n, each in enumerate(self._nodes)}
        moves = [
            (n, number[turn.segment])
            for n, each in enumerate(self._nodes)
            for turn in each.turns
            if turn.segment in number
        ]
        tails, heads = np.array(moves, dtype=np.int32).reshape(-1, 2).T
        ones, shape = np.ones(len(moves)), (len(number),) * 2
        self._ahead = csr_array((ones, (tails, heads)), shape=shape)
        self._behind = csr_array((ones, (heads, tails)), shape=shape)
        self._plain = np.array([s.length_m * self._running.weight(s) for s in self._nodes])
        self._is_line = np.array([self._areas.is_line(each) for each in self._nodes], dtype=bool)
        self._costs = self._plain * np.where(self._is_line, _UNUSED_WEIGHT, 1.0)
        opposites = (self._layout.segments[each.opposite] for each in self._nodes)
        self._exits_m = np.array(list(map(self._end_cost_m, self._nodes)))
        self._entries_m = np.array(list(map(self._end_cost_m, opposites)))

    def _end_cost_m(self, segment: DirectedSegment) -> float:
        if segment.turns:
            return np.inf
        is_open = self._layout.is_boundary(segment.end[0]) or segment.undirected in self._platforms
        return 0.0 if is_open else _BUFFER_END_M

    def _through(self, line: DirectedSegment) -> list[DirectedSegment]:
        seed = self._number[line.index]
        ahead = self._to_end(self._ahead, seed, self._exits_m)
        behind = self._to_end(self._behind, seed, self._entries_m)
        if np.isinf(self._entries_m[behind[-1]]) and not set(behind[1:]).isdisjoint(ahead):
            behind = [seed]  # A ring: once round is enough.
        return [self._nodes[n] for n in (*behind[:0:-1], *ahead)]

    def _to_end(self, graph: csr_array, seed: int, ends_m: np.ndarray) -> list[int]:
        """Return the nodes from the seed to the best end; with none, to the farthest line."""
        graph.data = self._costs[graph.indices]
        distances_m, before = dijkstra(graph, indices=seed, return_predecessors=True)
        last = int(np.argmin(distances_m + ends_m))
        if np.isinf(distances_m[last] + ends_m[last]):
            reached = np.isfinite(distances_m) & (self._is_line | (distances_m == 0))
            last = int(np.argmax(np.where(reached, distances_m, -1.0)))
        chain = [last]
        while chain[-1] != seed:
            chain.append(int(before[chain[-1]]))
        return self._short_of_tight_loop(chain[::-1])

    def _short_of_tight_loop(self, chain: list[int]) -> list[int]:
        """End at the line before a balloon so short that a train would meet its own tail."""
        last_line, passed = 0, set[str]()
        for position, segment in enumerate(map(self._nodes.__getitem__, chain)):
            ends = {segment.start[0], segment.end[0]}
            if self._areas.is_line(segment):
                last_line, passed = position, set()
            elif len(ends) == 1 or ends <= passed:
                return chain[: last_line + 1]
            else:
                passed |= ends
        return chain

    def _add(self, path: Sequence[DirectedSegment]) -> None:
        self._used.update(each.index for each in path)
        for line in filter(self._areas.is_line, path):
            self._served.add(self._direction(line))
            own, opposite = self._number[line.index], self._number.get(line.opposite)
            self._costs[own] = self._plain[own] * (1 + _SHARING_WEIGHT * self._used[line.index])
            if opposite is not None and line.opposite not in self._used:
                self._costs[opposite] = self._plain[opposite] * _OPPOSED_WEIGHT
        for ends_m, end in ((self._entries_m, path[0]), (self._exits_m, path[-1])):
            n = self._number[end.index]
            ends_m[n] += _USED_END_M * (ends_m[n] in (0.0, _BUFFER_END_M))

    def _direction(self, line: DirectedSegment) -> tuple[int, int]:
        """Return the two areas that a line joins, which parallel tracks have in common."""
        of_node = self._areas.of_node
        start, end = of_node[line.start[0]], of_node[line.end[0]]
        is_alone = start == end and self._areas.junction_at(line.start[0]) is None
        return (start, -line.index - 1) if is_alone else (start, end)

    def _is_idle(self, line: DirectedSegment) -> bool:
        return line.index not in self._used and line.opposite not in self._used

    def _needs_trains(self, line: DirectedSegment) -> bool:
        return self._is_idle(line) or self._direction(line) not in self._served

    def _faults(self, path: Sequence[DirectedSegment]) -> tuple[int, float, bool]:
        """Return the ends that a path misses, its metres of wrong line, and if it starts short."""
        ends = (self._layout.segments[path[0].opposite], path[-1])
        wrong_m = sum(each.length_m for each in path if each.index in self._running.wrong)
        return sum(bool(end.turns) for end in ends), wrong_m, bool(ends[0].turns)
