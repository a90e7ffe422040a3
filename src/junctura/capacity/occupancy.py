"""The load on each area: its movements, their blocking times and their minimum headways."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np
from msgspec import Struct, structs
from numpy.typing import NDArray

from junctura.capacity.growth import Growth
from junctura.capacity.headways import Floats, minimum_headways
from junctura.capacity.line_sections import Headway, LineSections
from junctura.capacity.pairwise import Pairwise, pairwise_model
from junctura.capacity.visits import LAP, Visit, closed, joined, visits_of
from junctura.common.errors import Assumption
from junctura.common.naming import unique
from junctura.interlocking.paths import FlowPath
from junctura.interlocking.rounds import successions
from junctura.layout.schema.traffic import at_demand
from junctura.motion.blocking_times import BlockingTimes
from junctura.motion.blocks import BlockTable
from junctura.motion.scenario import Scenario

_NO_TRAINS = 1e-9


class _Joined(NamedTuple):
    """A flow's own visit within a joined movement, and when the flow starts on that one's clock."""

    flow: str
    visit: Visit
    start_s: float = 0.0


class Movement(Struct, frozen=True, kw_only=True):
    """The trains of one path in one of its visits to an area."""

    path: FlowPath
    label: str
    trains: float
    visits: Sequence[Visit]
    index: int
    passages: int = 1
    """2 for a run in and out again as two flows; 0 where the train only holds a block."""
    payload_kg: float = 0.0
    """It counts in a train's first visit to an area only."""
    parts: tuple[_Joined, ...] = ()
    """For several flows of a round as one movement: each of them."""

    @property
    def visit(self) -> Visit:
        return self.visits[self.index]

    @property
    def pieces(self) -> tuple[_Joined, ...]:
        return self.parts or (_Joined(self.path.flow, self.visit),)

    @property
    def cycle_s(self) -> float:
        """If it is a whole round, the time for that; else infinity."""
        again = (each.start_s for each in self.parts[1:] if each.flow == self.parts[0].flow)
        return next(again, math.inf)

    def trains_at(self, demand: float) -> float:
        return at_demand(self.trains, demand, service=self.path.service)


class AreaLoad(Struct, frozen=True):
    """A row for each movement through one area, whose clock starts as its head enters."""

    area: int
    movements: Sequence[Movement]
    trains: Floats
    blocks: Sequence[int]
    start_s: Floats
    finish_s: Floats
    """Both have a column for each block, with NaN where the movement does not use it."""
    headways_s: Floats
    """From each movement to each; NaN where they do not conflict."""
    beyond: Mapping[tuple[int, int], Headway]
    """On a line: what sets each headway, which may lie in another area."""
    table: BlockTable

    @property
    def labels(self) -> list[str]:
        return unique(movement.label for movement in self.movements)

    def passing_trains(self, demand: float = 1.0) -> float:
        return float(sum(each.trains_at(demand) * each.passages for each in self.movements))

    def growth(self, period_s: float, reserve_s: float) -> Growth:
        is_service = np.array([each.path.service for each in self.movements], dtype=float)
        return Growth.of(self.trains, is_service, (self.headways_s + reserve_s) / period_s)

    @property
    def model(self) -> Pairwise:
        return pairwise_model(self.trains, self.headways_s)

    def block_name(self, block: int) -> str:
        return self.table.name(block % LAP)

    def deciding_block(self, first: int, second: int) -> str:
        """Name the block that sets the headway between two movements that conflict."""
        if (first, second) in self.beyond:
            return self.block_name(self.beyond[first, second].block)
        column = int(np.nanargmax(self.finish_s[first] - self.start_s[second]))
        return self.block_name(self.blocks[column])


class Loads:
    """Times every path of a scenario once, and gives the load of any area.

    With `interval_s`, every blocking time is that long and starts at the same instant. Unless
    `rounds` is false, a train that ends one flow of a round on a line stays there for the next.
    """

    def __init__(
        self, scenario: Scenario, interval_s: float | None = None, *, rounds: bool = True
    ) -> None:
        self.scenario, self._interval_s = scenario, interval_s
        self.times, self._sections = BlockingTimes(scenario), LineSections()
        self._movements = defaultdict[int, list[Movement]](list)
        self._visits: list[list[Visit]] = []
        for timing in self.times.timings:
            visits, remote = visits_of(timing)
            self._visits.append(visits)
            self._add(timing.flow, visits, remote)
        if rounds and interval_s is None:
            self._join_rounds()

    def __iter__(self) -> Iterator[AreaLoad]:
        return map(self.of, range(len(self.scenario.areas.areas)))

    def movements(self, area: int) -> Sequence[Movement]:
        return self._movements.get(area, [])

    def of(self, area: int, near: NDArray[np.bool_] | bool = True) -> AreaLoad:
        """Return an area's load. Only pairs that are `near` are followed beyond the area."""
        movements = self.movements(area)
        visits = [movement.visit for movement in movements]
        columns = {b: n for n, b in enumerate(dict.fromkeys(b for v in visits for b in v.blocked))}
        start_s, finish_s = times_s = np.full((2, len(visits), len(columns)), np.nan)
        for row, visit in enumerate(visits):
            own = [columns[block] for block in visit.blocked]
            times_s[:, row, own] = np.array(list(visit.blocked.values())).T - visit.enter_s
        if self._interval_s is not None:
            start_s = np.where(np.isnan(start_s), np.nan, 0.0)
            finish_s = start_s + self._interval_s
        headways_s, beyond = minimum_headways(start_s, finish_s), {}
        if self.scenario.areas.areas[area].kind == "line" and self._interval_s is None:
            passages = [(movement.visits, movement.index) for movement in movements]
            firsts, seconds = np.nonzero(~np.isnan(headways_s) & near)
            pairs = zip(firsts.tolist(), seconds.tolist(), strict=True)
            beyond = {(i, j): self._sections.headway(passages[i], passages[j]) for i, j in pairs}
            gaps_s = np.array([headway.gap_s for headway in beyond.values()])
            enter_s = np.array([visit.enter_s for visit in visits])
            headways_s[firsts, seconds] = gaps_s - enter_s[firsts] + enter_s[seconds]
            # Where the next train of a round has to wait for a whole lap, it can be the same train.
            cycles_s = [movement.cycle_s for movement in movements]
            np.fill_diagonal(headways_s, np.minimum(headways_s.diagonal(), cycles_s))
        trains = np.array([movement.trains for movement in movements], dtype=float)
        return AreaLoad(
            area, movements, trains, list(columns), start_s, finish_s, headways_s, beyond,
            self.scenario.blocks,
        )  # fmt: skip

    def growth(self, load: AreaLoad) -> Growth:
        reserve_s = self.scenario.equipment[load.area].reserve_s
        return load.growth(self.scenario.flows.period_s, reserve_s)

    def utilisation(self, load: AreaLoad, demand: float = 1.0) -> float:
        """Return an area's pairwise utilisation."""
        return self.growth(load).utilisation(demand)

    def utilisations(self, demand: float = 1.0) -> list[float]:
        areas = range(len(self.scenario.areas.areas))
        return [
            self.utilisation(self.of(n), demand) if n in self._movements else 0.0 for n in areas
        ]

    @property
    def assumptions(self) -> list[Assumption]:
        if self._interval_s is not None:
            return [Assumption("interval", f"Every blocking time is set to {self._interval_s:g} s")]
        assumptions = list(self.times.assumptions)
        if any(each.passages > 1 for own in self._movements.values() for each in own):
            message = (
                "A train that ends one flow on a line and begins the next of its round there is "
                "one movement, which holds the track until it has left again"
            )
            assumptions.append(Assumption("rounds", message))
        return assumptions

    def _add(self, path: FlowPath, visits: Sequence[Visit], remote: Sequence[Visit]) -> None:
        own = Movement(path=path, label=path.label, trains=path.trains, visits=visits, index=0)
        passed = set()
        for index, visit in enumerate(visits):
            payload_kg = path.output_kg * (visit.area not in passed)
            passed.add(visit.area)
            self._movements[visit.area].append(
                structs.replace(own, index=index, payload_kg=payload_kg)
            )
        for visit in remote:
            self._movements[visit.area].append(structs.replace(own, visits=[visit], passages=0))

    def _join_rounds(self) -> None:
        """Make one movement of each arrival on a line and the departure that follows it."""
        paths = defaultdict[str, list[int]](list)
        for number, flow in enumerate(self.times.flows):
            paths[flow.flow] += [number] * bool(self._visits[number])
        for fleet in self.scenario.flows.rounds.values():
            for arriving, departing in successions(fleet):
                for a in paths[arriving]:
                    area = self._visits[a][-1].area
                    is_line = self.scenario.areas.areas[area].kind == "line"
                    if is_line and self.times.flows[a].path.ends_standing:
                        for d in (d for d in paths[departing] if self._visits[d][0].area == area):
                            self._join(area, a, d)

    def _join(self, area: int, arriving: int, departing: int) -> None:
        last, first = self._visits[arriving][-1], self._visits[departing][0]
        movements = self._movements[area]
        one = next((each for each in movements if each.pieces[-1].visit is last), None)
        other = next((each for each in movements if each.pieces[0].visit is first), None)
        if not (one and other and (trains := min(one.trains, other.trains))):
            return
        paths = self.times.flows[arriving].path, self.times.flows[departing].path
        after_s = one.pieces[-1].start_s + self.times.timings[arriving].arrival_s()
        after_s += self.scenario.flows.turnaround_s(*paths)
        if one is other:
            if len({each for piece in one.pieces for each in piece.visit.segments or ()}) == 1:
                lap = structs.replace(one, visits=[closed(one.visit, after_s)], parts=one.pieces)
                _replace(movements, one, [lap])
            return
        last.is_terminal = first.is_terminal = one.visit.is_terminal = True
        later = (piece._replace(start_s=piece.start_s + after_s) for piece in other.pieces)
        parts = (*one.pieces, *later)
        both = structs.replace(
            one, label=f"{one.label} + {other.label}", trains=trains, parts=parts,
            passages=len({piece.flow for piece in parts}),
            visits=joined(one.visits, other.visits, after_s),
            payload_kg=one.payload_kg + other.payload_kg,
        )  # fmt: skip
        for each in (one, other):
            left = structs.replace(each, trains=each.trains - trains)
            _replace(movements, each, [left] * (left.trains > _NO_TRAINS * trains))
        movements.append(both)


def _replace(movements: list[Movement], old: Movement, new: Sequence[Movement]) -> None:
    at = next(n for n, movement in enumerate(movements) if movement is old)
    movements[at : at + 1] = new
