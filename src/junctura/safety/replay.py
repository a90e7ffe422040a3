"""Driving trains through the sequencing logic, event by event, with automatic braking."""

import math
from collections import Counter, defaultdict, deque
from collections.abc import Callable, Sequence
from functools import partial
from heapq import heappop, heappush
from itertools import count

from junctura.safety import sequencing
from junctura.safety.gaps import SLACK_M
from junctura.safety.runner import ReplayTrain
from junctura.safety.sequencing import Event, Order, Passed, SequenceState, Vacated
from junctura.safety.trips import Outage, ReplayRecord, StopKind, Trip
from junctura.safety.wiring import Block, Wiring

PICKUP_M = 10 * SLACK_M
"""How far into a section a train detects that it is dead. A sensor at its start acts in time."""
RELAY_S = 0.05
"""Switchgear does not follow a change that is undone sooner than this."""


def replay(
    wiring: Wiring,
    trips: Sequence[Trip],
    braking_m: float,
    outages: Sequence[Outage] = (),
    orders: Sequence[tuple[float, Order]] = (),
) -> ReplayRecord:
    """Run until nothing moves any more. A train that has ended its haul is taken away."""
    world = _World(wiring, braking_m)
    trains = [ReplayTrain(trip) for trip in trips]
    for train in trains:
        world.schedule(train.trip.ready_s, partial(world.join_queue, train))
    for outage in outages:
        world.schedule(outage.from_s, partial(world.count_outage, 1))
        world.schedule(outage.to_s, partial(world.count_outage, -1))
    for at_s, order in orders:
        world.schedule(at_s, partial(world.send, order))
    while world.advance():
        world.settle()
    traces, arrived = tuple(t.trace() for t in trains), tuple(t.arrived for t in trains)
    return ReplayRecord(traces, arrived, world.stops, world.switchings, world.state)


class _World:
    def __init__(self, wiring: Wiring, braking_m: float) -> None:
        self.state = SequenceState()
        self.stops: Counter[StopKind] = Counter()
        self.switchings: Counter[str] = Counter()
        self._wiring, self._braking_m = wiring, braking_m
        self._now_s = 0.0
        self._outages = 0
        self._agenda: list[tuple[float, int, Callable[[], None]]] = []
        self._order = count()
        self._queues: defaultdict[int, deque[ReplayTrain]] = defaultdict(deque)
        self._asking: dict[int, ReplayTrain] = {}
        self._running: list[ReplayTrain] = []
        self._last_on: dict[str, ReplayTrain] = {}
        self._switched_s: dict[str, float] = {}

    def schedule(self, at_s: float, action: Callable[[], None]) -> None:
        if at_s < math.inf:
            heappush(self._agenda, (at_s, next(self._order), action))

    def advance(self) -> bool:
        """Move every train on to the next event, and let that happen."""
        due = [((t.next_s - t.clock_s) / t.rate, t) for t in self._running if t.rate]
        step_s, first = min(due, key=lambda each: each[0], default=(math.inf, None))
        if self._agenda and self._agenda[0][0] - self._now_s <= step_s:
            step_s, first = self._agenda[0][0] - self._now_s, None
        if step_s == math.inf:
            return False
        self._now_s += step_s
        for train in self._running:
            moved_s = train.clock_s + train.rate * step_s
            train.clock_s = train.next_s if train is first else min(moved_s, train.next_s)
            train.log.append((self._now_s, train.clock_s))
        if first is None:
            heappop(self._agenda)[2]()
        elif first.clock_s >= first.marks[0][0]:
            first.marks.popleft()[1]()
        return True

    def settle(self) -> None:
        """Start every train that may move: at the starts, and on sections that have become live."""
        for haul, queue in self._queues.items():
            while not self._outages and (haul in self._asking or queue):
                if haul not in self._asking:
                    self._ask(queue.popleft())
                if (haul, 0) in self.state.waiting:
                    break
                self._start(self._asking.pop(haul))
        for train in self._running:
            if train.before and self._is_live(train.before):
                train.before = None
            if not (train.before or self._outages):
                train.stop_s = None

    def send(self, event: Event) -> None:
        wiring, before = self._wiring, self.state
        self.state = after = sequencing.step(wiring, before, event)
        blocks = {*before.open, *before.waiting, *after.open, *after.waiting}
        sections = {wiring.control(block).section for block in blocks}
        for section in sections | ({event.section} if isinstance(event, Order) else set()):
            if sequencing.is_live(wiring, before, section) != self._is_live(section):
                undone = self._now_s - self._switched_s.pop(section, -math.inf) < RELAY_S
                self.switchings[section] += -1 if undone else 1
                self._switched_s |= {} if undone else {section: self._now_s}

    def join_queue(self, train: ReplayTrain) -> None:
        self._queues[train.trip.haul].append(train)

    def count_outage(self, change: int) -> None:
        self._outages += change
        for train in self._running if change > 0 else ():
            if train.rate == 1:
                self._count(train, "emergency")
            train.brake_to(train.trip.curve.position_m(train.clock_s) + self._braking_m)

    def _is_live(self, section: str) -> bool:
        return sequencing.is_live(self._wiring, self.state, section)

    def _ask(self, train: ReplayTrain) -> None:
        """A train waits for its grant. If it goes unseen, type 1 stays dead until it asks again."""
        block = (train.trip.haul, 0)
        first = self._wiring.control(block)
        self._asking[train.trip.haul] = train
        unseen = first.request and first.request.id in train.trip.unseen
        if unseen and self._wiring.blocking == 2 and self._is_live(first.section):
            return
        self.send(Passed(block, "start"))
        self.schedule(self._now_s + RELAY_S, partial(self._count_if_held, train, block))

    def _count_if_held(self, train: ReplayTrain, block: Block) -> None:
        if not train.log:
            self._count(train, self._why_stopped(block))

    def _start(self, train: ReplayTrain) -> None:
        trip = train.trip
        line = self._wiring.lines[trip.haul]
        marks: list[tuple[float, Callable[[], None]]] = [
            (sensor.at_m, partial(self.send, Passed((trip.haul, number), sensor.role)))
            for number, sensor in list(line.sensors())[1:]
            if sensor.id not in trip.unseen
        ]
        for number, control in enumerate(line.controls[1:], 1):
            marks.append((control.start_m + PICKUP_M, partial(self._meet, train, number)))
        marks += [(at_m, partial(self._stall, train, s)) for at_m, s in trip.stalls.items()]
        marks.append((line.end.at_m, partial(self._arrive, train)))
        marks.sort(key=lambda mark: mark[0])
        train.marks.extend((float(trip.curve.reaches_s(at_m)), action) for at_m, action in marks)
        train.clock_s = float(trip.curve.reaches_s(line.controls[0].start_m))
        train.log.append((self._now_s, train.clock_s))
        self._running.append(train)
        self._last_on[line.controls[0].section] = train

    def _meet(self, train: ReplayTrain, number: int) -> None:
        block = (train.trip.haul, number)
        control = self._wiring.control(block)
        if not self._is_live(control.section):
            self._count(train, self._why_stopped(block))
            train.before = control.section
            train.brake_to(control.start_m + self._braking_m)
        self._last_on[control.section] = train

    def _why_stopped(self, block: Block) -> StopKind:
        """A stop is false if its only cause is a train ahead that has run as it should."""
        control = self._wiring.control(block)
        ahead = self._last_on.get(control.section)
        refused = block in self.state.waiting and control.section not in self.state.forced_off
        if not refused or (ahead and ahead.delayed_by == "emergency" and not ahead.arrived):
            return "emergency"
        queues = ahead is None or ahead.delayed_by == "wait"
        return "wait" if control.guards or queues or self._gives_way(block) else "false"

    def _gives_way(self, block: Block) -> bool:
        """Tell whether a block is held back by a train that did not come over its own section."""
        wiring, own = self._wiring, self._wiring.control(block).section
        return any(
            number == len(wiring.lines[haul].controls)
            or wiring.control((haul, number)).section != own
            for haul, number in wiring.waits_for[block].intersection(self.state.held)
        )

    def _count(self, train: ReplayTrain, kind: StopKind) -> None:
        self.stops[kind] += 1
        train.delayed_by = kind

    def _stall(self, train: ReplayTrain, duration_s: float) -> None:
        train.stalled, train.delayed_by = True, "emergency"
        self.schedule(self._now_s + duration_s, partial(setattr, train, "stalled", False))

    def _arrive(self, train: ReplayTrain) -> None:
        haul = train.trip.haul
        train.arrived = True
        self._running.remove(train)
        self.send(Vacated((haul, len(self._wiring.lines[haul].controls))))
