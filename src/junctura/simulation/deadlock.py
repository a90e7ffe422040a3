"""No train moves unless all the trains on the layout could still get off it afterwards.

This is the banker's algorithm, with one change that single lines need: a train may go part of its
way, into a loop, to let others by. The search is greedy, so it can refuse a move that was safe, but
never allows one that is not. It remembers every way out that it has found, step by step; so from a
state that was allowed, some next move is always allowed too.
"""

from collections.abc import Sequence

from junctura.simulation.courses import Stand, numbers_in

MOST_STATES = 200_000
"""How many states are remembered, before all but the way out of the present one are forgotten."""


class Lookahead:
    """Judges states: the sets of stands, one for each train on the layout."""

    def __init__(self, stands: Sequence[Stand]) -> None:
        self._stands = stands
        self._way_out: dict[int, int] = {0: 0}
        """For each state that is known to be safe, the next on its way out."""
        self._hopeless: set[int] = set()
        self._staying: dict[int, int] = {}

    def is_safe(self, state: int) -> bool:
        trail: list[int] = []
        tried = []
        while state not in self._way_out:
            trail.append(state)
            if (staying := self._without_leavers(state)) != state:
                state = staying
                continue
            tried.append(state)
            if state in self._hopeless or not (moves := self._make_room(state)):
                self._hopeless.update(tried)
                return False
            trail += moves[:-1]
            state = moves[-1]
        for each in reversed(trail):
            self._way_out.setdefault(each, state)
            state = each
        return True

    def forget_if_full(self, present: int) -> None:
        if len(self._way_out) + len(self._staying) > MOST_STATES:
            kept = {0: 0}
            while present and self.is_safe(present):
                kept[present] = self._way_out[present]
                present = kept[present]
            self._way_out, self._hopeless, self._staying = kept, set(), {}

    def _trains(self, state: int) -> list[Stand]:
        return [self._stands[n] for n in numbers_in(state)]

    def _without_leavers(self, state: int) -> int:
        """Take away, one after another, the trains that have a clear run off the layout."""
        if (known := self._staying.get(state)) is not None:
            return known
        trains = self._trains(state)
        held, count = sum(train.holds for train in trains), 0
        while count != len(trains):
            count, staying = len(trains), []
            for train in trains:
                if _can_leave(train, held ^ train.holds):
                    held ^= train.holds
                else:
                    staying.append(train)
            trains = staying
        self._staying[state] = sum(train.bit for train in trains)
        return self._staying[state]

    def _make_room(self, state: int) -> list[int]:
        """Return the states as each train draws up to where it faces no other; else as one does."""
        trains = self._trains(state)
        held = wanted = shared = 0
        for train in trains:
            held |= train.holds
            shared |= wanted & train.lanes_ahead
            wanted |= train.lanes_ahead
        for careful in (True, False):
            states = []
            for train in trains:
                others = shared | wanted & ~train.lanes_ahead if careful else 0
                at = train
                for stand in _farthest(train, held ^ train.holds, others):
                    state ^= at.bit ^ stand.bit
                    held ^= at.holds ^ stand.holds
                    states.append(state)
                    at = stand
                if states and not careful:
                    break
            if states:
                return states
        return []


def _can_leave(train: Stand, held: int) -> bool:
    open_, seen = [train], set()
    while open_:
        stand = open_.pop()
        if not (stand.bit and stand.zones_ahead & held):
            return True
        for hop in stand.hops:
            if not (hop.spare or hop.needs & held or hop.to in seen):
                seen.add(hop.to)
                open_.append(hop.to)
    return False


def _farthest(train: Stand, held: int, wanted_lanes: int) -> list[Stand]:
    """Return the stands up to the farthest at which a train faces none of the wanted lanes."""
    came_from, reached, best = {train: train}, [train], train
    for stand in reached:
        if not stand.opposed_lanes & wanted_lanes:
            best = stand
        for hop in stand.hops:
            if hop.to.bit and not (hop.spare or hop.needs & held or hop.to in came_from):
                came_from[hop.to] = stand
                reached.append(hop.to)
    way = []
    while best is not train:
        way.append(best)
        best = came_from[best]
    return way[::-1]
