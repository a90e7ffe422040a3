"""No train moves unless all the trains on the layout could still get off it afterwards.

This is the banker's algorithm, with one change that single lines need: a train may go part of its
way, into a loop, to let others by. The search gives up after a few dead ends, so it can refuse a
move that was safe, but never allows one that is not. It remembers every way out that it has found,
step by step; so from a state that was allowed, some next move is always allowed too.
"""

from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import pairwise

from junctura.simulation.wait_graph import Stand

MAX_STATES = 200_000
"""How many states are remembered, before all but the way out of the present one are forgotten."""
RETRIES = 30
FEW_TRAINS = 8
"""How often a search turns back from a dead end, among the few trains of a closed fleet."""
MANY_TRAINS = 16
QUICK_STEPS = 2
NEAR_HOPS = (8, 32)
"""Among many trains, a search that takes more than a few steps is mostly doomed, and by trains
close to the one that moved. So those within so many hops of it are first tried on their own."""


class Lookahead:
    """Judges states: the sets of stands, one for each train on the layout."""

    def __init__(self, stands: Sequence[Stand]) -> None:
        self._stands = stands
        self.has_laps = any(stand.lap_before for stand in stands)
        """A closed fleet meets a needless refusal in every round, so more care is taken with it."""
        self._way_out: dict[int, int] = {0: 0}
        """For each state that is known to be safe, the next on its way out."""
        self._tried: set[int] = set()
        self._staying: dict[int, int] = {}
        self._near: dict[tuple[Stand, int], int] = {}

    def is_safe(self, state: int, moved: Stand | None = None) -> bool:
        """Judge a state. Knowing which train has just `moved` only makes a refusal quicker."""
        if state in self._way_out:
            return True
        trail: list[int] = []
        forks = [(0, iter([[state]]))]
        retries = RETRIES if self.has_laps and state.bit_count() <= FEW_TRAINS else 0
        while forks:
            depth, options = forks[-1]
            if not (moves := next(options, None)):
                forks.pop()
                continue
            if depth < len(trail) and (retries := retries - 1) < 0:
                break
            state = self._without_leavers(moves[-1])
            trail[depth:] = moves if state == moves[-1] else [*moves, state]
            if state in self._way_out:
                for each, following in pairwise(trail):
                    self._way_out.setdefault(each, following)
                return True
            if moved and len(forks) > QUICK_STEPS:
                if self._is_jammed_near(moved, trail[0]):
                    break
                moved = None
            if state not in self._tried:
                self._tried.add(state)
                forks.append((len(trail), self._make_room(state)))
        return False

    def forget_if_full(self, present: int) -> None:
        if len(self._way_out) + len(self._staying) > MAX_STATES:
            kept = {0: 0}
            while present and self.is_safe(present):
                kept[present] = self._way_out[present]
                present = kept[present]
            self._way_out, self._tried, self._staying = kept, set(), {}
            self._local = Lookahead(self._stands)

    @cached_property
    def _local(self) -> "Lookahead":
        """Parts of a state are judged apart, or they would meet the search that is under way."""
        return Lookahead(self._stands)

    def _is_jammed_near(self, moved: Stand, state: int) -> bool:
        trains = self._trains(state)
        for hops in NEAR_HOPS if len(trains) > MANY_TRAINS else ():
            ahead = self._zones_near(moved, hops)
            near = sum(
                train.bit
                for train in trains
                if train.holds & ahead or self._zones_near(train, hops) & moved.holds
            )
            if not self._local.is_safe(near):
                return True
        return False

    def _zones_near(self, stand: Stand, hops: int) -> int:
        """Return the zones that a train holds, or may need in its next so many hops."""
        if (zones := self._near.get((stand, hops))) is None:
            zones = stand.holds
            for hop in stand.hops if hops and stand.bit else ():
                zones |= hop.needs | self._zones_near(hop.to, hops - 1)
            self._near[stand, hops] = zones
        return zones

    def _trains(self, state: int) -> list[Stand]:
        trains = []
        while state:
            trains.append(train := self._stands[state.bit_length() - 1])
            state ^= train.bit
        return trains[::-1]

    def _without_leavers(self, state: int) -> int:
        """Take away, one after another, the trains that have a clear run off the layout."""
        if (known := self._staying.get(state)) is not None:
            return known
        # The foremost of each course first, as those behind can then follow in the same pass.
        trains = self._trains(state)[::-1]
        held, count = sum(train.holds for train in trains), 0
        while count != len(trains):
            count, staying = len(trains), []
            for train in trains:
                others = held ^ train.holds
                if train.unavoidable & others or not _can_leave(train, others):
                    staying.append(train)
                else:
                    held = others
            trains = staying
        self._staying[state] = sum(train.bit for train in trains)
        return self._staying[state]

    def _make_room(self, state: int) -> Iterator[list[int]]:
        """Yield ways to go on, the likeliest first, each as the states that it passes through."""
        trains = self._trains(state)
        held = wanted = shared = 0
        for train in trains:
            held |= train.holds
            shared |= wanted & train.segments_ahead
            wanted |= train.segments_ahead
        # All draw up to where they face no other train, and leave the junctions clear.
        states, free_of = [state], held
        for train in trains:
            others = shared | wanted & ~train.segments_ahead
            way = _farthest(train, free_of ^ train.holds, others)
            states += [states[-1] ^ train.bit ^ stand.bit for stand in way]
            free_of ^= train.holds ^ way[-1].holds if way else 0
        if states[1:]:
            yield states[1:]
        for train in trains:
            if way := _farthest(train, held ^ train.holds, None):
                yield [state ^ train.bit ^ stand.bit for stand in way]
        for train in trains:
            for hop in train.hops:
                if hop.to.bit and not (hop.spare or hop.needs & held):
                    yield [state ^ train.bit ^ hop.to.bit]


def _can_leave(train: Stand, held: int) -> bool:
    open_, seen = [train], set()
    while open_:
        stand = open_.pop()
        if not (stand.bit and stand.zones_ahead & held):
            return True
        for hop in () if stand.unavoidable & held else stand.hops:
            if not (hop.spare or hop.needs & held or hop.to in seen):
                seen.add(hop.to)
                open_.append(hop.to)
    return False


def _farthest(train: Stand, held: int, wanted_segments: int | None) -> list[Stand]:
    """Return the stands up to the farthest; given wanted segments, to one out of the way."""
    came_from, reached, best = {train: train}, [train], train
    for stand in reached:
        if wanted_segments is None or not (stand.fouls or stand.opposed_segments & wanted_segments):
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
