"""Deadlock avoidance where a fleet never leaves the layout.

A state is the set of waiting points that have a train, as bits. It is live if the trains can go on
from it for ever, each of them moving again and again. That is a search for a cycle in which every
train moves (Couvreur's algorithm), and a fleet's states recur, so each answer is remembered.
"""

import math
from collections import defaultdict
from collections.abc import Hashable, Iterator, Sequence

import networkx as nx

from junctura.simulation.wait_graph import Move, WaitingPoint

MAX_STATES = 1_500
"""A search gives up after so many states, and the move waits."""
MAX_STATES_THOROUGH = 30_000
"""The same when no train can move otherwise, or to tell whether a fleet has room at all."""


class Circulation:
    """Judges the moves into and within one group.

    The usual search lets trains wait only where they are in nobody's way, which is quick and keeps
    the traffic flowing. A thorough one tries every single move.
    """

    def __init__(self, points: Sequence[WaitingPoint]) -> None:
        self.points = points
        self.bit = defaultdict(int, {point: 1 << n for n, point in enumerate(points)})
        self.is_exact = True
        """No thorough search has had to give up."""
        self.searched = 0
        self._live = {0}
        self._dead: tuple[set[int], set[int]] = set(), set()
        self._harmless = _harmless_moves(points)
        self._fewest_stuck = _shortest_circle(points)
        self._state = 0
        self._at: dict[Hashable, int] = {}

    @property
    def in_the_way(self) -> list[Hashable]:
        return list(self._at)

    def clear(self) -> None:
        """Take all trains away, but keep what is known."""
        self._state, self._at = 0, {}

    def place(self, train: Hashable, point: WaitingPoint) -> None:
        self._state ^= self._at.pop(train, 0) ^ self.bit[point]
        if self.bit[point]:
            self._at[train] = self.bit[point]

    def take(self, train: Hashable, move: Move, thorough: bool = False) -> bool:
        """Record a move if it is safe, and tell whether it is."""
        moved = self.bit[move.to]
        state = self._state ^ self._at.get(train, 0) ^ moved
        if move in self._harmless or self.is_live(state, moved, thorough):
            self.place(train, move.to)
            return True
        return False

    def leave(self, train: Hashable, move: Move) -> None:
        self.place(train, move.to)

    def is_live(self, state: int, moved: int, thorough: bool) -> bool:
        """Judge a state. Most dead ones are so because of the train that `moved` and one other."""
        if state in self._live or state in self._dead[thorough]:
            return state in self._live
        if state.bit_count() < self._fewest_stuck:
            return True
        pairs = (moved | self.bit[other] for other in self._trains(state ^ moved))
        if all(self._search(pair, True) for pair in pairs) and self._search(state, thorough):
            return True
        self._dead[thorough].add(state)
        return False

    def _search(self, start: int, thorough: bool) -> bool:
        live, dead = self._live, self._dead[thorough]
        if start in live or start in dead:
            return start in live
        # Each state on the path comes with the trains whose turn it is to move, and its successors.
        number, open_ = {start: 0}, [start]
        path = [(start, start, self._successors(start, start, thorough))]
        # For each component that is still open: its first number, and the points vacated in it
        # and on the way into it.
        roots = [[0, 0, 0]]
        while path and len(number) < (MAX_STATES_THOROUGH if thorough else MAX_STATES):
            state, due, successors = path[-1]
            if (onward := next(successors, None)) is None:
                path.pop()
                if roots[-1][0] == number[state]:
                    roots.pop()
                    while state not in dead:
                        dead.add(open_.pop())
            elif onward in dead and onward not in live:
                continue
            elif onward in live or (
                onward in number and _closes(roots, number[onward], state, onward)
            ):
                live.update(open_)
                return True
            elif onward not in number:
                roots.append([len(number), 0, state & ~onward])
                number[onward] = len(number)
                open_.append(onward)
                due = due & onward or onward
                path.append((onward, due, self._successors(onward, due, thorough)))
                self.searched += 1
        self.is_exact = self.is_exact and not (path and thorough)
        dead.add(start)
        return False

    def _trains(self, state: int) -> list[WaitingPoint]:
        trains = []
        while state:
            trains.append(self.points[state.bit_length() - 1])
            state ^= 1 << state.bit_length() - 1
        return trains

    def _successors(self, state: int, due: int, thorough: bool) -> Iterator[int]:
        trains, bit = self._trains(state), self.bit
        held = sum(train.holds_bits for train in trains)
        if _is_deadlocked(trains):
            return
        for train in trains:
            # A move that takes nothing from anybody might as well be made first.
            if (
                not train.is_origin
                and (to := self._drawn_up(train, held ^ train.holds_bits)) is not train
            ):
                yield state ^ bit[train] ^ bit[to]
                return
        trains.sort(key=lambda train: (train.is_clear, train.is_closed, not bit[train] & due))
        for train in trains:
            for to in self._refuges(train, held ^ train.holds_bits):
                yield state ^ bit[train] ^ bit[to]
        for train in trains if thorough else ():
            for move in train.moves:
                if not move.needs_bits & held:
                    yield state ^ bit[train] ^ bit[move.to]

    def _drawn_up(self, point: WaitingPoint, others: int) -> WaitingPoint:
        """Return how far a train gets by harmless moves, short of starting its next flow."""
        while (
            not point.is_origin and self.bit[point] and (move := point.moves[0]) in self._harmless
        ):
            if move.needs_bits & others:
                break
            point = move.to
        return point

    def _refuges(self, train: WaitingPoint, others: int) -> Iterator[WaitingPoint]:
        """Yield the next points on each path at which a train is in nobody's way, or has left."""
        open_ = [train]
        for point in open_:
            for move in point.moves:
                if move.spare or move.needs_bits & others:
                    continue
                moved = move.to.holds_bits != train.holds_bits or move.to.is_origin
                if (move.to.is_clear and moved) or not self.bit[move.to]:
                    yield move.to
                elif move.to not in open_:
                    open_.append(move.to)


def _closes(roots: list[list[int]], number: int, state: int, onward: int) -> bool:
    """Merge the components on a cycle, and tell whether every train has moved within them."""
    vacated = state & ~onward if state != onward else state * (state.bit_count() == 1)
    while roots[-1][0] > number:
        _, within, into = roots.pop()
        vacated |= within | into
    roots[-1][1] |= vacated
    return not onward & ~roots[-1][1]


def _is_deadlocked(trains: Sequence[WaitingPoint]) -> bool:
    """Tell whether some trains each need a block that another of them holds."""
    stuck, count = trains, -1
    while stuck and len(stuck) != count:
        count, held = len(stuck), sum([train.holds_bits for train in stuck])
        stuck = [
            t
            for t in stuck
            if t.moves[0].needs_bits & held and all(m.needs_bits & held for m in t.moves)
        ]
    return bool(stuck)


def _shortest_circle(points: Sequence[WaitingPoint]) -> float:
    """Return the fewest trains that could wait for each other. On a one-way ring that is many."""
    needs = defaultdict[int, int](int)
    for point in points:
        for move in point.moves:
            needs[point.holds_bits] |= move.needs_bits
    waits_for: nx.DiGraph[int] = nx.DiGraph()
    for holds, needed in needs.items():
        for other in (other for other in needs if other & needed and not other & holds):
            if needs[other] & holds:
                return 2
            waits_for.add_edge(holds, other)
    if not waits_for:
        return math.inf
    from scipy.sparse.csgraph import shortest_path  # It is slow to import, and only rings need it.

    steps = shortest_path(edges := nx.to_scipy_sparse_array(waits_for), unweighted=True)
    return float(steps.T[edges.nonzero()].min() + 1)


def _harmless_moves(points: Sequence[WaitingPoint]) -> set[Move]:
    """Return the moves onto blocks that no other train could take before the mover has left."""
    users = defaultdict[int, list[int]](list)
    for move in (move for point in points for move in point.moves):
        for block in move.needs:
            users[block].append(move.start.holds_bits | move.needs_bits)
    return {
        move
        for point in points
        if len(point.moves) == 1
        for move in point.moves
        if all(used & point.holds_bits for b in move.to.holds - point.holds for used in users[b])
    }
