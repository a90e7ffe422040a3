"""A scenario's traffic made ready to run: its wait graph, and the sources of its trains."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from itertools import tee

from msgspec import Struct

from junctura.interlocking.rounds import terminal_stop
from junctura.layout.schema.traffic import Fleet
from junctura.motion.blocking_times import BlockingTimes
from junctura.motion.timetable.departures import Timetable, TimetabledTrain
from junctura.simulation import arrivals
from junctura.simulation.circulation import Circulation
from junctura.simulation.courses import Courses
from junctura.simulation.dispatcher import Dispatcher, Guard
from junctura.simulation.exit_order import ExitOrder
from junctura.simulation.placement import Placer, round_from
from junctura.simulation.precedence import Precedence
from junctura.simulation.punctuality import TimetabledFlow
from junctura.simulation.trains import Pace, Runner, TrainSource
from junctura.simulation.wait_graph import Move, WaitingPoint

PATIENCE = 2.0
"""A train is overdue once it has waited this many times as long as the longest journey takes."""


class Blockage(Struct, frozen=True):
    """Trains that cannot all run, and the sections that they hold or need."""

    train_ids: tuple[str, ...]
    sections: tuple[str, ...]
    message: str


class Model:
    """Trains are added to it by flow, by fleet or from a timetable. Then it makes dispatchers."""

    def __init__(self, times: BlockingTimes) -> None:
        self.times, self.scenario = times, times.scenario
        self.layout, self.period_s = self.scenario.layout, self.scenario.flows.period_s
        self.courses = Courses(times)
        self.flows = self.courses.flows
        self.sources: list[TrainSource] = []
        self.timetabled: dict[int, TimetabledFlow] = {}
        """By source, the trains of a timetable."""
        self.rounds: dict[int, list[WaitingPoint]] = {}
        """By source, the first points of each fleet that never leaves the layout."""
        self.sizes: dict[int, int] = {}
        """By source, the trains of each such fleet."""
        self._tickets: dict[int, Iterator[float]] = {}

    @cached_property
    def journey_s(self) -> float:
        """How long the longest flow takes, from asking for its first stage."""
        timings = [flow.timings[0] for flow in self.flows.values()]
        return max((t.trajectory.end_s - min(0.0, t.requests_s[0]) for t in timings), default=0.0)

    @property
    def states_searched(self) -> int:
        return sum(each.searched for each in self._circulations if each)

    def add_flows(self, names: Sequence[str], kind: str, seed: int) -> None:
        """Let the trains of these flows arrive evenly, at random, or be there in random order."""
        running = [name for name in names if self.flows[name].trains]
        for n, name in enumerate(running):
            interval_s = self.period_s / self.flows[name].trains
            tickets: Iterator[float] = arrivals.poisson(interval_s, seed, name)
            if kind == "even":
                tickets = arrivals.even(interval_s, (n + 1) / len(running))
            start = self.courses.lay([name])[0]
            eager = kind == "saturated" and not self.scenario.flows.stated[name].service
            self.sources.append(TrainSource(name, start, tickets, eager=eager))

    def add_timetable(self, timetable: Timetable, cycle_s: float | None = None) -> None:
        """Add a timetable that is run once, or else again and again from the run's start."""
        by_flow = defaultdict[str, list[TimetabledTrain]](list)
        for each in timetable.trains:
            by_flow[each.flow].append(each)
        shift_s = -(timetable.trains[0].time_s // cycle_s * cycle_s) if cycle_s else 0.0
        for name, own in by_flow.items():
            timings, calls = self.flows[name].timings, timetable.places.get(name, ())
            flow = TimetabledFlow(own, timings, calls, cycle_s, shift_s)
            self.timetabled[len(self.sources)], start = flow, self.courses.lay([name])[0]
            self.sources.append(TrainSource(name, start, flow.tickets(), keep_time=flow.keep_time))

    def add_fleet(self, name: str, fleet: Fleet, size: int) -> None:
        stated, flows = self.scenario.flows.stated, self.from_outside(fleet.flows)
        pauses_s = [terminal_stop({name: fleet}, each, stated[each]).dwell_s for each in flows]
        starts = self.courses.lay(flows, pauses_s)
        if self.courses.is_closed(flows):
            self.rounds[len(self.sources)] = starts
        self.sources.append(TrainSource(name, starts[0], iter(()), eager=True))
        self._resize(len(self.sources) - 1, size)

    def restart(self, sizes: Mapping[int, int]) -> None:
        """Make ready for a run with other fleet sizes, by source. Call it before the first too.

        All other trains then arrive alike in each run.
        """
        for n, source in enumerate(self.sources):
            self._tickets[n], tickets = tee(self._tickets.get(n, source.tickets))
            self.sources[n] = replace(source, tickets=tickets)
        for n, size in sizes.items():
            self._resize(n, size)

    def _resize(self, source: int, size: int) -> None:
        if source in self.rounds:
            self.sizes[source] = size
        else:
            turns = (n / size for n in range(size))  # So the fleets enter in turn.
            self.sources[source] = replace(self.sources[source], tickets=turns)

    def from_outside(self, flows: Sequence[str]) -> list[str]:
        """Return a round so that it begins at a boundary, if it has one."""
        origins = [self.scenario.flows.stated[name].origin for name in flows]
        first = next((n for n, origin in enumerate(origins) if self.layout.is_boundary(origin)), 0)
        return [*flows[first:], *flows[:first]]

    def stages_a_second(self) -> float:
        """Return a bound on the work of a run. No flow's trains follow closer than they block."""
        total, timed = 0.0, {source.name for source in self.sources if not source.eager}
        for name, flow in self.flows.items():
            timing, rate = flow.timings[0], flow.trains / self.period_s
            if name not in timed:
                rate = 1 / max(finish_s - start_s for start_s, finish_s in timing.blocking_times)
            total += rate * len(timing.reservations)
        return total

    def dispatcher(
        self, in_order: bool = False, pace: Pace | None = None, precedence: Precedence | None = None
    ) -> Dispatcher:
        """Return a dispatcher with an empty layout. No trains can be added after this."""
        guards: list[Guard] = []
        for n, circulation in enumerate(self._circulations):
            if circulation:
                circulation.clear()
            guards.append(circulation or ExitOrder(n))
        patience_s = PATIENCE * self.journey_s
        return Dispatcher(guards, self.sources, patience_s, in_order, pace, precedence)

    def line_up(self, dispatcher: Dispatcher, *, only_clear: bool = False) -> Blockage | None:
        """Bring on the trains that never leave the layout; or return why they do not all fit."""
        by_group = defaultdict[int, list[tuple[float, int, int]]](list)
        for source, size in self.sizes.items():
            turns = [(n / size, source, n) for n in range(size)]
            by_group[self.rounds[source][0].group] += turns
        placed = []
        for group, turns in by_group.items():
            trains, circulation = [each[1:] for each in sorted(turns)], self._circulations[group]
            if circulation and trains:
                placer = Placer(circulation, [self._points[source] for source, _ in trains])
                if not (points := placer.place(only_clear=only_clear)):
                    return self._no_room(trains, placer)
                placed += [(*train, point) for train, point in zip(trains, points, strict=True)]
        dispatcher.line_up(placed)
        return None

    def stall(self, dispatcher: Dispatcher) -> Blockage | None:
        """Return the trains that a run has left unable to move. The guards rule that out."""
        if not dispatcher.stalled:
            return None
        stuck = list(dispatcher.waiting or dispatcher.outside)
        sections = self.block_names([block for train in stuck for block in train.point.holds])
        message = "Trains wait for each other, and none can move"
        return Blockage(tuple(map(self.name_of, stuck)), sections, message)

    def name_of(self, train: Runner) -> str:
        return self._train_name(train.source, train.number)

    def block_names(self, blocks: Sequence[int]) -> tuple[str, ...]:
        return tuple(map(self.scenario.blocks.name, blocks))

    def place_name(self, move: Move) -> str:
        """Name where a train waits for a move: its signal, its flow's start, or what is ahead."""
        stage = move.stage
        timing = stage.timing
        if signal := timing.reservations[stage.number].signal:
            return signal
        if stage.wait_m <= timing.path.head_m or not stage.takes:
            return timing.flow.origin
        return f"before {self.scenario.blocks.name(stage.takes[0])}"

    @cached_property
    def _circulations(self) -> list[Circulation | None]:
        (graph := self.courses.graph).finish()
        return [Circulation(g) if any(p.is_closed for p in g) else None for g in graph.groups]

    @cached_property
    def _points(self) -> Mapping[int, list[WaitingPoint]]:
        return {source: round_from(starts) for source, starts in self.rounds.items()}

    def _train_name(self, source: int, number: int) -> str:
        flow = self.timetabled.get(source)
        return flow.name(number) if flow else f"{self.sources[source].name} {number + 1}"

    def _no_room(self, trains: Sequence[tuple[int, int]], placer: Placer) -> Blockage:
        names = tuple(self._train_name(*train) for train in trains[: len(placer.most) + 1])
        verdict = "no arrangement lets them all keep running"
        if not placer.is_exact:
            verdict = "a long search found no arrangement that lets them all keep running"
        message = (
            f"There is room for only {len(placer.most)} of the {len(trains)} trains: with train "
            f"{names[-1]} on the layout as well, {verdict}"
        )
        blocks = sorted({block for point in placer.most for block in point.holds})
        return Blockage(names, self.block_names(blocks), message)
