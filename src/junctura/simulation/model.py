"""A layout's traffic made ready to run: its courses, and the sources of its trains."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

from msgspec import Struct

from junctura.formats.timetable import Departure
from junctura.interlocking.areas import Area
from junctura.layout.model import Layout
from junctura.motion.blocks import Zone
from junctura.simulation import arrivals
from junctura.simulation.choices import Ways
from junctura.simulation.dispatcher import Dispatcher, TrainSource
from junctura.simulation.fleets import is_closed, lay_round
from junctura.simulation.placement import place_trains
from junctura.simulation.record import Record
from junctura.simulation.stages import Stage, find_stages
from junctura.simulation.wait_graph import Courses, Stand, numbers_in

PATIENCE = 2.0
"""A train is overdue once it has waited this many times as long as the longest journey takes."""


class Blockage(Struct, frozen=True):
    """Trains that cannot all run, and the sections that they hold or need."""

    train_ids: tuple[str, ...]
    sections: tuple[str, ...]
    message: str


@dataclass
class Model:
    """Trains are added to it by flow, by fleet or from a timetable."""

    layout: Layout
    areas: Sequence[Area]
    ways: Mapping[str, Ways]
    period_s: float
    courses: Courses = field(init=False)
    sources: list[TrainSource] = field(default_factory=list)
    names: dict[int, Sequence[str]] = field(default_factory=dict)
    """By source, where its trains have names of their own."""
    staying: list[tuple[float, int, int]] = field(default_factory=list)
    """Turn, source and number of each train that never leaves the layout."""

    def __post_init__(self) -> None:
        self.courses = Courses({n for n, area in enumerate(self.areas) if area.kind == "junction"})

    @property
    def journey_s(self) -> float:
        """How long the longest flow takes, from asking for its first stage."""
        legs = (ways.legs[0] for ways in self.ways.values())
        return max(leg.timing.running.end_s - min((0.0, *leg.timing.set_s)) for leg in legs)

    def add_flows(self, names: Sequence[str], kind: str, seed: int) -> None:
        """Let the trains of these flows arrive evenly, at random, or be there in random order."""
        running = [name for name in names if self.ways[name].trains]
        for n, name in enumerate(running):
            interval_s = self.period_s / self.ways[name].trains
            tickets: Iterator[float] = arrivals.poisson(interval_s, seed, name)
            if kind == "even":
                tickets = arrivals.even(interval_s, (n + 1) / len(running))
            self.sources.append(
                TrainSource(name, self._lay(name), tickets, eager=kind == "saturated")
            )

    def add_timetable(self, departures: Sequence[Departure]) -> None:
        for name in dict.fromkeys(each.flow for each in departures):
            own, start = [each for each in departures if each.flow == name], self._lay(name)
            # A train asks ahead of its time, so that it is on time if the way is free.
            ahead_s = start.hops[0].stage.ask_s
            self.names[len(self.sources)] = [each.train for each in own]
            self.sources.append(TrainSource(name, start, iter([d.time_s + ahead_s for d in own])))

    def add_fleet(self, name: str, size: int) -> None:
        fleet = self.layout.description.traffic.fleets[name]
        start = lay_round(self.layout, fleet, self.ways, self.courses)
        turns = [n / size for n in range(size)]  # So the fleets enter in turn.
        if is_closed(self.layout, fleet):
            self.staying += [(turn, len(self.sources), n) for n, turn in enumerate(turns)]
            turns = []
        self.sources.append(TrainSource(name, start, iter(turns), eager=True))

    def stages_a_second(self) -> float:
        """Return a bound on the work of a run. No flow's trains follow closer than they block."""
        total = 0.0
        for name, ways in self.ways.items():
            timing = ways.legs[0].timing
            rate = ways.trains / self.period_s
            if not any(source.name == name and not source.eager for source in self.sources):
                rate = 1 / max(
                    to_s - from_s for v in timing.visits for from_s, to_s in v.blocked.values()
                )
            total += rate * len(timing.steps)
        return total

    def times_stabled(self, record: Record) -> int:
        """Return how often a train that should stay on the layout had to leave it."""
        starts = {self.sources[source].start for _, source, _ in self.staying}
        return sum(len(rows) for hop, rows in record.by_hop() if hop.to in starts)

    def dispatcher(self, in_order: bool) -> Dispatcher:
        return Dispatcher(self.courses, self.sources, PATIENCE * self.journey_s, in_order)

    @cached_property
    def zone_names(self) -> dict[Zone, str]:
        """Name the zones, once all trains are added. A section has a part in each of its areas."""
        names = {zone: zone.name(self.layout) for zone in self.courses.zones}
        parts = Counter(names.values())
        return {
            zone: name if parts[name] == 1 else f"{name} (in {self.areas[zone.area].id})"
            for zone, name in names.items()
        }

    def train_name(self, source: int, number: int) -> str:
        names = self.names.get(source)
        return names[number] if names else f"{self.sources[source].name} {number + 1}"

    def place_name(self, stage: Stage) -> str:
        """Name where a train waits for a stage: its signal, its flow's start, or what is ahead."""
        flow = self.layout.description.traffic.flows[stage.leg.path.flow]
        if stage.signal or not stage.gate_m:
            return stage.signal or flow.origin
        return f"before {self.zone_names[stage.takes[0]]}"

    def section_names(self, zones: int) -> tuple[str, ...]:
        names = list(self.zone_names.values())
        return tuple(names[n] for n in numbers_in(zones))

    def line_up(self, dispatcher: Dispatcher) -> Blockage | None:
        """Bring on the trains that never leave the layout; or return why they do not all fit."""
        trains = [each[1:] for each in sorted(self.staying)]
        starts = [self.sources[source].start for source, _ in trains]
        moves = place_trains(dispatcher.lookahead, starts)
        stands = {train: hop.to for train, hop in moves}
        if len(stands) == len(trains):
            dispatcher.line_up((*trains[train], hop) for train, hop in moves)
            return None
        names = tuple(self.train_name(*train) for train in trains[: len(stands) + 1])
        zones = self.sources[trains[len(stands)][0]].start.hops[0].needs
        zones |= sum(stand.holds for stand in stands.values())
        message = (
            f"Room was found for only {len(stands)} of the {len(trains)} trains: with train "
            f"{names[-1]} on the layout as well, no order of moves was found that frees them all"
        )
        return Blockage(names, self.section_names(zones), message)

    def stall(self, dispatcher: Dispatcher) -> Blockage | None:
        """Return the trains that a run has left unable to move. The look-ahead rules that out."""
        if not dispatcher.stalled:
            return None
        stuck = dispatcher.waiting or dispatcher.outside
        names = tuple(self.train_name(train.source, train.number) for train in stuck)
        sections = self.section_names(sum(train.stand.holds for train in stuck))
        return Blockage(names, sections, "Trains wait for each other, and none can move")

    def _lay(self, name: str) -> Stand:
        ways, start = self.ways[name], Stand()
        self.courses.add([find_stages([leg]) for leg in ways.legs], ways.usual, start, Stand())
        return start
