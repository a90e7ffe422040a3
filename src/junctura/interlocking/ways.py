"""The shortest few ways from the end of one lane, found without listing all the others."""

from collections.abc import Callable, Container, Iterable, Mapping, Sequence
from heapq import heappop, heappush

from msgspec import Struct

from junctura.layout.lanes import Lane, Turn
from junctura.layout.runs import exact

RANKS = tuple(bytes([rank]) for rank in range(8))


class Way(Struct, frozen=True, gc=False):
    """A chain of turns, `length_m` long up to the start of the lane that the last leads into."""

    length_m: float
    turn: Turn
    before: "Way | None"

    def turns(self) -> list[Turn]:
        turns, way = [self.turn], self.before
        while way:
            turns.append(way.turn)
            way = way.before
        return turns[::-1]


class Search(Struct, frozen=True):
    """The ways into each lane that was reached, shortest first."""

    ways: Mapping[int, Sequence[Way]]
    crowded: bool
    """Some lane had more ways into it than were followed."""
    looped: bool
    """Some way came back to a switch that it had passed."""


def search_ways(
    lanes: Sequence[Lane],
    start: Lane,
    passes: Callable[[Lane], bool],
    most: int,
    shunned: Container[tuple[str, str | None]] = (),
) -> Search:
    """Follow at most `most` ways into each lane, and on through the lanes that `passes` allows.

    No way takes a switch twice. Of ways equally long, the one that goes straight first comes first.
    `shunned` holds the switch positions that no way may use.
    """
    ways: dict[int, list[Way]] = {}
    switch_bits: dict[str, int] = {}
    crowded = looped = False
    # The ranks hold a byte for each choice made, so no two entries tie and names play no part.
    waiting: list[tuple[float, bytes, int, Way]] = []
    lane, length_m, ranks, passed, way = start, 0.0, b"", 0, None
    while True:
        for rank, turn in enumerate(lane.turns):
            if shunned and (turn.node, turn.position) in shunned:
                continue
            bit = switch_bits.setdefault(turn.node, 1 << len(switch_bits)) if turn.position else 0
            if passed & bit:
                looped = True
                continue
            chosen = ranks + RANKS[rank] if len(lane.turns) > 1 else ranks
            heappush(waiting, (length_m, chosen, passed | bit, Way(length_m, turn, way)))
        while waiting:
            length_m, ranks, passed, way = heappop(waiting)
            lane = lanes[way.turn.lane]
            into = ways.setdefault(lane.index, [])
            if len(into) >= most:
                crowded = True
                continue
            into.append(way)
            if passes(lane):
                length_m = exact(length_m + lane.length_m)
                break
        else:
            return Search(ways, crowded, looped)


def ways_on(lanes: Sequence[Lane], goal: Lane, within: Iterable[int]) -> dict[int, Turn]:
    """Return, for each of the lanes `within` that leads to `goal`, the turn of the shortest way."""
    within = set(within)
    left_m = {goal.index: 0.0}
    turns: dict[int, Turn] = {}
    waiting = [(0.0, goal.index)]
    while waiting:
        distance_m, index = heappop(waiting)
        # Passages work both ways, so the turns of the opposite lane show where one comes from.
        for back in lanes[index ^ 1].turns:
            lane = lanes[back.lane ^ 1]
            if lane.index in within and lane.index not in left_m:
                left_m[lane.index] = exact(distance_m + lane.length_m)
                heappush(waiting, (left_m[lane.index], lane.index))
    for index in left_m.keys() - {goal.index}:
        onward = (turn for turn in lanes[index].turns if turn.lane in left_m)
        turns[index] = min(onward, key=lambda turn: left_m[turn.lane])
    return turns
