"""The event loop: trains ask for track, and get it first come, first served.

A zone is either held by a train that may still be stopped on it, or has a known time at which it
will be free. A request for zones of the second kind is granted at once, for that later time. So
each stage of each train is one event, on a plain heap.
"""

import math
from array import array
from bisect import insort
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from heapq import heappop, heappush
from itertools import count
from operator import attrgetter

from junctura.simulation.deadlock import Lookahead
from junctura.simulation.wait_graph import Courses, Hop, Stand

_EVENTS_PER_REPORT = 256
_REFUSAL_LIFE = 0.1
"""For what share of the patience a refusal stands, as the look-ahead may have erred."""


@dataclass(frozen=True, eq=False)
class TrainSource:
    """The trains of one flow or fleet, which arrive at the times in `tickets`.

    Those of an `eager` source are all there from the start, and the tickets only give their order.
    """

    name: str
    start: Stand
    tickets: Iterator[float]
    eager: bool = False


@dataclass(eq=False, slots=True)
class Runner:
    """A train. `source` is its source's index, and `number` its own among those trains."""

    source: int
    number: int
    ticket: float
    stand: Stand
    ask_s: float
    since_s: float = 0.0
    """Its turn counts from here: when it asked, or came to the head of its entrance's queue."""
    new: bool = True
    alarm_s: float = -math.inf


class Dispatcher:
    """Runs trains. `grants` gets source, number, hop, time asked and time granted for each stage.

    Trains outside queue at their entrance, and the heads of these queues are served in turn; so a
    backlog at one entrance does not hold up the others. Once a train has waited for `patience_s`,
    no later one that needs any of its track is let in. The track then empties, so no train waits
    for ever. `in_order` instead makes the trains outside enter in the order of their tickets.
    """

    def __init__(
        self,
        courses: Courses,
        sources: Sequence[TrainSource],
        patience_s: float,
        in_order: bool = False,
    ) -> None:
        self.grants = array("d")
        self.waiting: list[Runner] = []
        self.outside: list[Runner] = []
        self.now_s = -math.inf
        self._sources, self._patience_s, self._in_order = sources, patience_s, in_order
        self.lookahead = Lookahead(courses.stands)
        self._events: list[tuple[float, int, Runner | None]] = []
        self._order = count()
        self._free_s = [-math.inf] * len(courses.zones)
        self._held = self._state = 0
        self._inside: dict[Runner, None] = {}
        self._refused_until_s: dict[Hop, float] = {}
        self._entered_s: dict[int, float] = {}
        self._turn = attrgetter("ticket") if in_order else attrgetter("since_s", "ticket")
        for index in range(len(sources)):
            self._call_next(index, 0)

    @property
    def stalled(self) -> bool:
        """Tell whether trains are left that nothing will ever move."""
        return not self._events and bool(self.waiting or self.outside)

    @property
    def _all_wait(self) -> bool:
        return len(self.waiting) == len(self._inside)

    def line_up(self, moves: Iterable[tuple[int, int, Hop]]) -> None:
        """Begin with these hops, which lead to a safe state, each by a source and a number."""
        trains: dict[tuple[int, int], Runner] = {}
        for source, number, hop in moves:
            entering = Runner(source, number, 0.0, self._sources[source].start, 0.0, new=False)
            train = trains.setdefault((source, number), entering)
            self._book(train, hop, max(train.ask_s, self._free_at(hop.takes)))
        for train in trains.values():
            self._inside[train] = None
            heappush(self._events, (train.ask_s, next(self._order), train))

    def run(self, end_s: float, report: Callable[[float], None]) -> None:
        """Run until a time, or until no train is left. `report` is told the time now and then."""
        events, handled = self._events, 0
        while events and events[0][0] <= end_s:
            self.now_s, _, train = heappop(events)
            if train is None:
                pass
            elif not train.stand.bit:
                self._queue(train)
            elif self._advance(train):
                self._serve_waiting()
            else:
                self.waiting.append(train)
                if self._all_wait:
                    self._serve_waiting()
            while self.outside and self._admit():
                self._serve_waiting()
            handled += 1
            if not handled % _EVENTS_PER_REPORT:
                self.lookahead.forget_if_full(self._state)
                report(self.now_s)

    def _call_next(self, index: int, number: int) -> None:
        source = self._sources[index]
        if (ticket := next(source.tickets, None)) is None:
            return
        ask_s = max(self.now_s, 0.0) if source.eager else ticket
        train = Runner(index, number, ticket, source.start, ask_s)
        if ask_s <= self.now_s:
            self._queue(train)
        else:
            heappush(self._events, (ask_s, next(self._order), train))

    def _queue(self, train: Runner) -> None:
        train.since_s = max(train.ask_s, self._entered_s.get(train.stand.entrance, -math.inf))
        insort(self.outside, train, key=self._turn)

    def _move_up(self, entrance: int) -> None:
        """Note that a train has gone in, so that those behind it start their turn only now."""
        self._entered_s[entrance] = self.now_s
        for train in self.outside:
            if train.stand.entrance == entrance:
                train.since_s = self.now_s
        self.outside.sort(key=self._turn)

    def _serve_waiting(self) -> None:
        while served := next(filter(self._advance, self.waiting), None):
            self.waiting.remove(served)

    def _advance(self, train: Runner) -> bool:
        """Grant a train on the layout its next stage, if that can be done."""
        if hop := self._open_hop(train):
            self._grant(train, hop, self._free_at(hop.takes))
        return hop is not None

    def _admit(self) -> bool:
        """Let in the first train outside that may enter now, if there is one."""
        barred, claimed = self._overdue(self.waiting), 0
        for train in self.outside:
            stand = train.stand
            first = stand.hops[0]
            if not (stand.reach & barred or first.needs & claimed) and self._enter(train):
                return True
            claimed |= first.needs
            if self._in_order or self.now_s - train.since_s > self._patience_s:
                barred |= stand.reach
        return False

    def _enter(self, train: Runner) -> bool:
        if train.alarm_s > self.now_s or not (hop := self._open_hop(train)):
            return False
        if (free_s := self._free_at(hop.takes)) > self.now_s:
            # Nothing is promised to a train outside: those on the layout go first.
            train.alarm_s = free_s
            heappush(self._events, (free_s, next(self._order), None))
            return False
        self.outside.remove(train)
        self._move_up(train.stand.entrance)
        self._inside[train] = None
        self._grant(train, hop, free_s)
        if train.new:
            train.new = False
            self._call_next(train.source, train.number + 1)
        return True

    def _overdue(self, trains: Sequence[Runner]) -> int:
        """Return the zones that lie ahead of the trains which have waited too long."""
        zones = 0
        for train in trains:
            if self.now_s - train.since_s > self._patience_s:
                zones |= train.stand.reach
        return zones

    def _open_hop(self, train: Runner) -> Hop | None:
        stand = train.stand
        for hop in stand.hops if len(stand.hops) == 1 else self._by_promise(train):
            if not hop.needs & self._held and self._is_safe(stand, hop):
                return hop
        return None

    def _is_safe(self, stand: Stand, hop: Hop) -> bool:
        """Ask the look-ahead, unless it has refused this hop and no train has used its track since.

        Any other moves could as well have followed the hop, so they cannot have made it safe.
        """
        if self.now_s < self._refused_until_s.get(hop, -math.inf) and not self._all_wait:
            return False
        safe = self.lookahead.is_safe(self._state ^ stand.bit ^ hop.to.bit, hop.to)
        if not (safe or self.lookahead.has_laps):
            self._refused_until_s[hop] = self.now_s + _REFUSAL_LIFE * self._patience_s
        return safe

    def _by_promise(self, train: Runner) -> list[Hop]:
        """Return a train's ways on, the soonest free first; spare ones if no other train is due."""
        due = 0
        for other in self._inside:
            due |= 0 if other is train else other.stand.zones_ahead
        held = self._held ^ train.stand.holds
        return sorted(
            (hop for hop in train.stand.hops if not (hop.spare and hop.own_zones & due)),
            key=lambda hop: math.inf if hop.own_zones & held else self._free_at(hop.own),
        )

    def _free_at(self, zones: Sequence[int]) -> float:
        free_s = self.now_s
        for zone in zones:
            if self._free_s[zone] > free_s:
                free_s = self._free_s[zone]
        return free_s

    def _grant(self, train: Runner, hop: Hop, at_s: float) -> None:
        self._book(train, hop, at_s)
        stand = hop.to
        if stand.lap_before and self._may_stay_on(stand, stand.lap_before):
            self._state ^= stand.bit ^ stand.lap_before.bit
            train.stand = stand.lap_before
        if not stand.bit:
            train.ticket = train.ask_s
            del self._inside[train]
        if stand.hops:
            heappush(self._events, (train.ask_s, next(self._order), train))

    def _book(self, train: Runner, hop: Hop, at_s: float) -> None:
        self.grants.extend((train.source, train.number, hop.index, train.ask_s, at_s))
        if self._refused_until_s:
            self._refused_until_s = {
                other: until_s
                for other, until_s in self._refused_until_s.items()
                if not (other.to.holds & hop.needs or other in train.stand.hops)
            }
        for zone, after_s in hop.frees:
            self._free_s[zone] = at_s + after_s
        self._held ^= train.stand.holds ^ hop.to.holds
        self._state ^= train.stand.bit ^ hop.to.bit
        train.stand, train.ask_s = hop.to, at_s + hop.stage.run_s
        train.since_s = train.ask_s

    def _may_stay_on(self, stand: Stand, lap_before: Stand) -> bool:
        """Tell whether a fleet's train may have one more round before it must leave the layout."""
        overdue = self._overdue(self.waiting) | self._overdue(self.outside)
        return not lap_before.reach & overdue and self.lookahead.is_safe(
            self._state ^ stand.bit ^ lap_before.bit
        )
