"""The shortest few paths from the end of one segment, found without listing all the others."""

from collections.abc import Callable, Container, Iterable, Mapping, Sequence
from heapq import heappop, heappush

import networkx as nx
from msgspec import Struct

from junctura.layout.directed import DirectedSegment, Turn
from junctura.layout.segments import round_distance

RANKS = tuple(bytes([rank]) for rank in range(8))


class TurnChain(Struct, frozen=True, gc=False):
    """A chain of turns, `length_m` long up to the start of the segment that the last leads into."""

    length_m: float
    turn: Turn
    before: "TurnChain | None"

    def turns(self) -> list[Turn]:
        turns, path = [self.turn], self.before
        while path:
            turns.append(path.turn)
            path = path.before
        return turns[::-1]


class PathSearch(Struct, frozen=True):
    """The paths into each segment that was reached, shortest first."""

    paths: Mapping[int, Sequence[TurnChain]]
    crowded: bool
    """Some segment had more paths into it than were followed."""
    looped: bool
    """Some path came back to a switch that it had passed."""


def search_paths(
    segments: Sequence[DirectedSegment],
    start: DirectedSegment,
    passes: Callable[[DirectedSegment], bool],
    limit: int,
    shunned: Container[tuple[str, str | None]] = (),
) -> PathSearch:
    """Follow at most `limit` paths into each segment, and on through those that `passes` allows.

    No path takes a switch twice. Equally long paths are ordered straight first.
    `shunned` holds the switch positions that no path may use.
    """
    paths: dict[int, list[TurnChain]] = {}
    switch_bits: dict[str, int] = {}
    crowded = looped = False
    # The ranks hold a byte for each choice made, so no two entries tie and names play no part.
    waiting: list[tuple[float, bytes, int, TurnChain]] = []
    segment, length_m, ranks, passed, path = start, 0.0, b"", 0, None
    while True:
        for rank, turn in enumerate(segment.turns):
            if shunned and (turn.node, turn.position) in shunned:
                continue
            bit = switch_bits.setdefault(turn.node, 1 << len(switch_bits)) if turn.position else 0
            if passed & bit:
                looped = True
                continue
            chosen = ranks + RANKS[rank] if len(segment.turns) > 1 else ranks
            heappush(waiting, (length_m, chosen, passed | bit, TurnChain(length_m, turn, path)))
        while waiting:
            length_m, ranks, passed, path = heappop(waiting)
            segment = segments[path.turn.segment]
            into = paths.setdefault(segment.index, [])
            if len(into) >= limit:
                crowded = True
                continue
            into.append(path)
            if passes(segment):
                length_m = round_distance(length_m + segment.length_m)
                break
        else:
            return PathSearch(paths, crowded, looped)


def first_turns_to(
    segments: Sequence[DirectedSegment], goal: DirectedSegment, within: Iterable[int]
) -> dict[int, Turn]:
    """Return the first turn of the shortest path to `goal` from each of the segments `within`."""
    backwards: nx.DiGraph[int] = nx.DiGraph()
    backwards.add_node(goal.index)
    backwards.add_weighted_edges_from(
        (turn.segment, index, segments[index].length_m)
        for index in within
        for turn in segments[index].turns
    )
    distances_m = nx.single_source_dijkstra_path_length(backwards, goal.index)
    left_m = {index: round_distance(distance_m) for index, distance_m in distances_m.items()}
    return {
        index: min(
            (turn for turn in segments[index].turns if turn.segment in left_m),
            key=lambda turn: left_m[turn.segment],
        )
        for index in left_m.keys() - {goal.index}
    }
