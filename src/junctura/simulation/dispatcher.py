"""The event loop: trains ask for track, and get it first come, first served.

A block is either held by a train that may still be stopped on it, or has a known time at which it
will be free. A request for blocks of the second kind is granted at once, for that later time. So
each stage of each train is one event. A train that is refused waits for a move of those in its way.
"""

import math
from bisect import insort
from collections.abc import Callable, Iterable, Sequence
from heapq import heappop, heappush
from itertools import count
from operator import attrgetter
from typing import Any

from junctura.simulation.circulation import Circulation
from junctura.simulation.exit_order import ExitOrder
from junctura.simulation.precedence import Precedence
from junctura.simulation.trains import Grant, Holding, Pace, Runner, TrainSource, after_wait
from junctura.simulation.wait_graph import Move, WaitingPoint, bits

_EVENTS_PER_REPORT = 256
_SOON_S = 1e-6
_SINCE = attrgetter("since_s", "ticket")

Guard = ExitOrder | Circulation


class Dispatcher:
    """Runs trains, and records each grant and each holding of a block.

    Trains outside queue at their entrance, and the heads of these queues are served in turn; so a
    backlog at one entrance does not hold up the others. Once a train has waited for `patience_s`,
    no later one that needs any of its track is let in. The track then empties, so no train waits
    for ever. `in_order` instead makes the trains outside enter in the order of their tickets.
    """

    def __init__(
        self,
        guards: Sequence[Guard],
        sources: Sequence[TrainSource],
        patience_s: float,
        in_order: bool = False,
        pace: Pace | None = None,
        precedence: Precedence | None = None,
    ) -> None:
        self.grants: list[Grant] = []
        self.holdings: list[Holding] = []
        self.waiting: dict[Runner, None] = {}
        self.outside: list[Runner] = []
        self.now_s = -math.inf
        self._guards, self._sources, self._pace = guards, sources, pace
        self._patience_s, self._in_order, self._precedence = patience_s, in_order, precedence
        self._events: list[tuple[float, int, Runner, bool]] = []
        self._order = count()
        self._holding: dict[int, Holding] = {}
        self._inside: dict[Runner, None] = {}
        self._woken: list[Runner] = []
        self._paced: list[Runner] = []
        self._admitting = False
        self._entered_s: dict[Any, float] = {}
        self._left: dict[str, tuple[float, Runner]] = {}
        self._turn = attrgetter("ticket") if in_order else _SINCE
        for index in range(len(sources)):
            self._call_next(index, 0)

    @property
    def stalled(self) -> bool:
        """Tell whether trains are left that nothing will ever move."""
        return not self._events and bool(self.waiting or self.outside)

    @property
    def on_layout(self) -> int:
        return len(self._inside)

    def line_up(self, trains: Iterable[tuple[int, int, WaitingPoint]]) -> None:
        """Begin with trains at these points, each given by its source and number."""
        for source, number, point in trains:
            train = Runner(source, number, 0.0, point, 0.0, new=False)
            for block in point.holds:
                self._holding[block] = Holding(block, train, 0.0, math.inf)
                self.holdings.append(self._holding[block])
            if isinstance(guard := self._guards[point.group], Circulation):
                guard.place(train, point)
            self._inside[train] = None
            heappush(self._events, (0.0, next(self._order), train, False))

    def run(self, end_s: float, report: Callable[[float], None] | None = None) -> None:
        """Run until a time, or until no train is left. `report` is told the time now and then."""
        events, handled = self._events, 0
        while events and events[0][0] <= end_s:
            self.now_s, _, train, is_alarm = heappop(events)
            if is_alarm:
                self._woken.append(train)
            elif train.point.is_outside:
                self._queue(train)
            elif not self._advance(train):
                self.waiting[train] = None
                self._settle(train, math.inf)
            if self._woken or self._admitting or len(self.waiting) == len(self._inside):
                self._serve()
            handled += 1
            if report and not handled % _EVENTS_PER_REPORT:
                report(self.now_s)

    def _serve(self) -> None:
        """Try again the trains that something has changed for, those on the layout first."""
        while True:
            if self._woken:
                woken, self._woken = sorted(dict.fromkeys(self._woken), key=_SINCE), []
                for train in woken:
                    if train in self.waiting:
                        self._advance(train)
                    self._admitting = self._admitting or train.point.is_outside
            elif self._admitting:
                self._admitting = self._admit()
            elif not (self.waiting and len(self.waiting) == len(self._inside) and self._untangle()):
                return

    def _untangle(self) -> bool:
        """When all wait, move one that is safe, even if it will then stand in another's way."""
        waiting = sorted(self.waiting, key=_SINCE)
        if any(train.point.moves[0].spacing_s and train.alarm_s > self.now_s for train in waiting):
            return False  # That one will go on by itself.
        return any(
            self._advance(train, urgent=True, thorough=thorough)
            for thorough in (False, True)
            for train in waiting
        )

    def _advance(self, train: Runner, *, urgent: bool = False, thorough: bool = False) -> bool:
        """Grant a train its next stage, if that can be done."""
        point = train.point
        moves = point.moves if len(point.moves) == 1 else self._by_promise(train, thorough)
        if (moves[0].is_paced or moves[0].spacing_s) and self._is_held_back(train, moves[0]):
            return False
        if self._precedence and not urgent and self._gives_way(train, self._precedence):
            return False
        is_polite = not (urgent or point.is_opposed)
        for move in moves:
            if (at_s := self._free_s(train, move)) == math.inf:
                continue
            if is_polite and move.to.is_opposed and self._would_obstruct(train, move):
                continue
            if move.to.group == point.group < 0 or self._is_safe(train, move, thorough):
                if self._precedence:
                    self._precedence.note(train, move, was_held=at_s > train.ask_s)
                self._grant(train, move, at_s)
                return True
        return False

    def _free_s(self, train: Runner, move: Move) -> float:
        """Return when a move's blocks can be granted; infinity if the train must wait and see."""
        at_s, last, holding = self.now_s, None, self._holding
        for block in move.needs:
            held = holding.get(block)
            if held and held.finish_s > at_s and held.train is not train:
                at_s, last = held.finish_s, held
        if last:
            train.cause = last.train, last.block
            if at_s == math.inf:
                last.train.watchers.append(train)
            elif train.point.is_outside:
                # Nothing is promised to a train outside: those on the layout go first.
                self._set_alarm(train, at_s)
                return math.inf
        return at_s

    def _is_safe(self, train: Runner, move: Move, thorough: bool) -> bool:
        """Ask the guard of the group that a move leads into. If it agrees, it records the move."""
        group, before = move.to.group, move.start.group
        if group >= 0 and not (guard := self._guards[group]).take(train, move, thorough):
            others: list[Any] = [other for other in guard.in_the_way if other is not train]
            for other in dict.fromkeys(others):
                other.watchers.append(train)
            if not train.cause and (ahead := _first_ahead(move, others)):
                train.cause = ahead
            return False
        if before >= 0 and before != group:
            self._guards[before].leave(train, move)
        return True

    def _would_obstruct(self, train: Runner, move: Move) -> bool:
        """Tell whether a train would have to wait on two-way track, behind one that stands."""
        if self.now_s - train.since_s >= self._patience_s:
            return False
        at_s = self.now_s
        while move.to.is_opposed and move.stage.following:
            at_s += (move.timed.get(None) or move.timed_for(None)).ask_after_s
            standing, free = [], None
            for onward in move.to.moves:
                if held := self._standing_on(onward, train, at_s):
                    standing.append(held)
                    continue
                free = free or onward
                if not onward.spare:
                    break
            else:
                self._wait_behind(train, standing, at_s - self.now_s)
                return True
            move = free
        return False

    def _wait_behind(self, train: Runner, standing: Sequence[Holding], ahead_s: float) -> None:
        """Try a train again when one of these moves, or in time to reach them as they ask to."""
        for held in standing:
            train.cause = held.train, held.block
            held.train.watchers.append(train)
        soonest_s = min(held.train.ask_s for held in standing) - ahead_s
        overdue_s = train.since_s + self._patience_s
        self._set_alarm(train, soonest_s if soonest_s > self.now_s else overdue_s)

    def _standing_on(self, move: Move, train: Runner, at_s: float) -> Holding | None:
        """Return a block of a move whose holder waits, or will not ask to go on before a time."""
        for block in move.needs:
            held = self._holding.get(block)
            if not held or held.finish_s < math.inf or held.train is train:
                continue
            if held.train.ask_s > at_s + _SOON_S or held.train in self.waiting:
                return held
        return None

    def _is_held_back(self, train: Runner, move: Move) -> bool:
        """Tell whether a train must not start yet: for the mix, or as it would only queue.

        It then waits here, where it hinders no other fleet, and not before its terminal.
        """
        if move.is_paced and self._pace and not self._pace.allows(train, len(self._inside)):
            self._paced.append(train)
            train.cause = None
            return True
        left_s, ahead = self._left.get(move.stage.timing.flow.flow, (-math.inf, train))
        free_s = left_s + move.spacing_s
        if move.spacing_s and ahead is not train and free_s > self.now_s + _SOON_S:
            self._set_alarm(train, free_s)
            return True
        return False

    def _gives_way(self, train: Runner, precedence: Precedence) -> bool:
        other = precedence.goes_before(train, self._inside, self.waiting)
        if not other or (overdue_s := train.since_s + self._patience_s) <= self.now_s:
            return False
        other.watchers.append(train)
        train.cause = other, train.point.moves[0].needs[-1]
        self._set_alarm(train, overdue_s)
        return True

    def _set_alarm(self, train: Runner, at_s: float) -> None:
        if at_s > self.now_s and not self.now_s < train.alarm_s <= at_s:
            train.alarm_s = at_s
            heappush(self._events, (at_s, next(self._order), train, True))

    def _by_promise(self, train: Runner, any_track: bool) -> Sequence[Move]:
        """Return a train's moves, the soonest free first; spare ones if no other train is due."""
        moves, free_s = train.point.moves, {}
        for move in moves:
            at_s = self.now_s
            for held in map(self._holding.get, move.own):
                if held and held.finish_s > at_s and held.train is not train:
                    at_s = held.finish_s
            free_s[move] = at_s
            if move is moves[0] and at_s == self.now_s and not any_track:
                return [each for each in moves if not each.spare]
        due = 0
        for other in () if any_track else self._inside:
            due |= 0 if other is train else other.point.ahead_bits
        return sorted(
            (m for m in moves if not (m.spare and bits(m.own) & due)), key=free_s.__getitem__
        )

    def _grant(self, train: Runner, move: Move, at_s: float) -> None:
        timed = move.timed.get(train.since_restart_m) or move.timed_for(train.since_restart_m)
        runs_s, holding, unhindered = at_s, self._holding, timed
        if at_s > train.ask_s:
            timed, runs_s = after_wait(timed, train.ask_s, at_s)
        if train.late_releases:
            self._settle(train, runs_s - train.ask_s if timed is unhindered else math.inf)
        if keep_time := self._sources[train.source].keep_time:
            timed = keep_time(train.number, timed, runs_s)
        self.waiting.pop(train, None)
        self.grants.append((train, timed, train.ask_s, at_s, runs_s, train.cause))
        for block in move.needs:
            held = holding.get(block)
            if held and held.train is train and held.finish_s > at_s:
                held.finish_s = math.inf
            else:
                holding[block] = held = Holding(block, train, at_s, math.inf)
                self.holdings.append(held)
        for block, after_s in timed.releases:
            holding[block].finish_s = runs_s + after_s
        train.point, train.cause = move.to, None
        train.since_s = train.ask_s = runs_s + timed.ask_after_s
        train.since_restart_m, train.late_releases = (
            timed.times.since_restart_m,
            timed.times.late_releases,
        )
        if train.watchers:
            self._woken += train.watchers
            train.watchers = []
        if move.is_paced or move.spacing_s or move.to.is_outside:
            self._note_progress(train, move, at_s)
        if move.to.moves:
            heappush(self._events, (train.ask_s, next(self._order), train, False))

    def _note_progress(self, train: Runner, move: Move, at_s: float) -> None:
        if move.to.is_outside:
            train.ticket = train.ask_s
            self._inside.pop(train, None)
        if move.spacing_s:
            self._left[move.stage.timing.flow.flow] = at_s, train
        if self._pace and move.is_paced:
            self._pace.count(train, at_s)
        self._woken += self._paced
        self._paced = []

    def _settle(self, train: Runner, delay_s: float) -> None:
        """Fix the releases that depended on whether a train would have to brake."""
        for block, after_s, latest_s in train.late_releases:
            self._holding[block].finish_s = train.ask_s + min(after_s + delay_s, latest_s)
        train.late_releases = ()
        self._woken += train.watchers
        train.watchers = []

    def _call_next(self, index: int, number: int) -> None:
        source = self._sources[index]
        if (ticket := next(source.tickets, None)) is not None:
            ask_s = max(self.now_s, 0.0) if source.eager else ticket
            train = Runner(index, number, ticket, source.start, ask_s)
            if ask_s <= self.now_s:
                self._queue(train)
            else:
                heappush(self._events, (ask_s, next(self._order), train, False))

    def _queue(self, train: Runner) -> None:
        train.since_s = max(train.ask_s, self._entered_s.get(_entrance(train), -math.inf))
        insort(self.outside, train, key=self._turn)
        self._admitting = True

    def _admit(self) -> bool:
        """Let in the first train outside that may enter now, and tell whether there was one."""
        overdue = [t for t in self.waiting if self.now_s - t.since_s > self._patience_s and t.cause]
        barred = claimed = 0
        for train in self.outside:
            point, entrance = train.point, _entrance(train)
            if before := [other for other in overdue if other.point.reach_bits & point.reach_bits]:
                before[0].watchers.append(train)
            elif not (point.reach_bits & barred or point.moves[0].needs_bits & claimed):
                self._inside[train] = None
                if self._advance(train):
                    self._entered(train, entrance)
                    return True
                del self._inside[train]
            if train not in self._paced:
                claimed |= point.moves[0].needs_bits
                if self._in_order or self.now_s - train.since_s > self._patience_s:
                    barred |= point.reach_bits
        return False

    def _entered(self, train: Runner, entrance: object) -> None:
        """Note that a train has gone in, so that those behind it start their turn only now."""
        self.outside.remove(train)
        self._entered_s[entrance] = self.now_s
        for other in self.outside:
            if _entrance(other) is entrance:
                other.since_s = self.now_s
        self.outside.sort(key=self._turn)
        if train.new:
            train.new = False
            self._call_next(train.source, train.number + 1)


def _entrance(train: Runner) -> object:
    return train.point.moves[0].stage.timing.path.ranges[0].segment


def _first_ahead(move: Move, others: Sequence[Runner]) -> tuple[Runner, int] | None:
    """Return the first of some trains that a move leads towards, and the block that it holds."""
    while move.stage.following:
        move = move.to.moves[0]
        for other in others:
            if common := other.point.holds.intersection(move.needs):
                return other, min(common)
    return next(((other, min(other.point.holds)) for other in others if other.point.holds), None)
