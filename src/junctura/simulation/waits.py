"""The figures of a simulation by flow, signal and section.

Each `..._margin` is half the width of the 95 % confidence interval of the figure before it.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import takewhile

import numpy as np
from msgspec import Struct, structs

from junctura.common.units import TONNE_KG
from junctura.simulation.confidence import Floats, Window
from junctura.simulation.dispatcher import Dispatcher
from junctura.simulation.model import Model
from junctura.simulation.record import Indices, Record

PERCENTILE = 95

_NO_WAIT_S = 1e-6


class Completions(Struct, frozen=True, kw_only=True):
    """The trains that ended a flow in the measured time. A wait is the total on the way."""

    completed_trains: int
    completed_tonnes: float
    planned_trains: float
    """In one period, as the layout or the timetable has it."""
    trains_per_period: float
    trains_per_period_margin: float | None
    tonnes_per_period: float
    tonnes_per_period_margin: float | None
    mean_wait_s: float
    mean_wait_margin_s: float | None
    p95_wait_s: float
    p95_wait_margin_s: float | None


class FlowWaits(Completions, frozen=True, kw_only=True):
    id: str
    mean_journey_s: float
    """From when a train was due at the start of the flow, to its end: with stops and waits."""
    mean_journey_margin_s: float | None


class SignalWaits(Struct, frozen=True, kw_only=True):
    """A place where trains are held: a signal, the start of a flow, or before a section."""

    id: str
    trains: int
    held_trains: int
    mean_wait_s: float
    mean_wait_margin_s: float | None
    p95_wait_s: float
    p95_wait_margin_s: float | None
    mean_queue: float
    mean_queue_margin: float | None
    max_queue: int


class SectionLoad(Struct, frozen=True):
    """The share of the time for which a section is granted to some train."""

    id: str
    area: str
    area_name: str
    occupancy: float
    occupancy_margin: float | None


class Tally:
    """Sums up a record over the measured time, which is `periods` long."""

    def __init__(self, model: Model, record: Record, window: Window, periods: float) -> None:
        self._model, self._record, self._window, self._periods = model, record, window, periods
        done = window.holds(finish_s := record.finish_s)
        self._finish_s, self._waited_s = finish_s[done], record.waited_s[done]
        self._journey_s = (finish_s - record.start_s)[done]
        moves = record.move[record.journeys[1]][done]
        paths = [timed.move.stage.timing.flow for timed in record.moves]
        numbers = {name: n for n, name in enumerate(model.flows)}
        self._flow = np.array([numbers[path.flow] for path in paths], dtype=int)[moves]
        self._tonnes = np.array([path.output_kg / TONNE_KG for path in paths])[moves]

    def whole(self, planned: Mapping[str, float]) -> Completions:
        return self._completions(np.arange(len(self._flow)), sum(planned.values()))

    def flows(self, planned: Mapping[str, float]) -> Iterator[FlowWaits]:
        for n, name in enumerate(self._model.flows):
            rows = np.flatnonzero(self._flow == n)
            own = structs.asdict(self._completions(rows, planned.get(name, 0.0)))
            mean_s, margin_s = self._window.mean(self._finish_s[rows], self._journey_s[rows])
            yield FlowWaits(id=name, mean_journey_s=mean_s, mean_journey_margin_s=margin_s, **own)

    def signals(self, unserved: Mapping[str, Sequence[float]]) -> list[SignalWaits]:
        """Return the places, longest queue first. `unserved` has the requests still open there."""
        rows = defaultdict[str, list[Indices]](list)
        for timed, own in self._record.by_move():
            if timed.move.needs or timed.move.spacing_s:
                rows[self._model.place_name(timed.move)].append(own)
        none = np.zeros(0, dtype=np.intp)
        places = [
            self._signal(name, np.concatenate([none, *rows[name]]), unserved.get(name, ()))
            for name in dict.fromkeys([*rows, *unserved])
        ]
        return sorted(places, key=lambda place: -place.mean_queue)

    def sections(self) -> list[SectionLoad]:
        """Return the sections that any flow uses, the busiest first."""
        scenario, window, holdings = self._model.scenario, self._window, self._record.holdings
        blocks = np.array([each.block for each in holdings], dtype=np.intp)
        times_s = np.array([[h.start_s for h in holdings], [h.finish_s for h in holdings]])
        size, edges_s = len(scenario.blocks.blocks), window.edges_s
        until_s = [
            np.bincount(blocks, np.diff(times_s.clip(max=s), axis=0)[0], size) for s in edges_s
        ]
        held_s, table = np.diff(until_s, axis=0).T, scenario.blocks
        used = dict.fromkeys(
            b for move in self._model.courses.graph.moves for b in move.stage.takes
        )
        loads = [
            SectionLoad(table.name(b), area.id, area.name, *window.level(held_s[b]))
            for b in used
            for area in [scenario.areas.areas[table.homes(b)[0]]]
        ]
        return sorted(loads, key=lambda load: -round(load.occupancy, 9))

    def _completions(self, rows: Indices, planned: float) -> Completions:
        window, times_s, waits_s = self._window, self._finish_s[rows], self._waited_s[rows]
        trains = window.total(times_s, np.ones(len(rows)))
        tonnes = window.total(times_s, self._tonnes[rows])
        mean, high = window.mean(times_s, waits_s), window.percentile(times_s, waits_s, PERCENTILE)
        return Completions(
            completed_trains=len(rows),
            completed_tonnes=tonnes.value,
            planned_trains=planned,
            trains_per_period=trains.value / self._periods,
            trains_per_period_margin=trains.margin and trains.margin / self._periods,
            tonnes_per_period=tonnes.value / self._periods,
            tonnes_per_period_margin=tonnes.margin and tonnes.margin / self._periods,
            mean_wait_s=mean.value,
            mean_wait_margin_s=mean.margin,
            p95_wait_s=high.value,
            p95_wait_margin_s=high.margin,
        )

    def _signal(self, name: str, rows: Indices, unserved_s: Sequence[float]) -> SignalWaits:
        window, ask_s, grant_s = self._window, self._record.ask_s[rows], self._record.grant_s[rows]
        passed = window.holds(grant_s)
        times_s, waits_s = grant_s[passed], (grant_s - ask_s)[passed]
        mean, high = window.mean(times_s, waits_s), window.percentile(times_s, waits_s, PERCENTILE)
        held = grant_s - ask_s > _NO_WAIT_S
        came_s, went_s = np.concatenate([ask_s[held], unserved_s]), grant_s[held]
        queue = window.level(window.time_after(came_s) - window.time_after(went_s))
        return SignalWaits(
            id=name,
            trains=len(waits_s),
            held_trains=int((held & passed).sum()),
            mean_wait_s=mean.value,
            mean_wait_margin_s=mean.margin,
            p95_wait_s=high.value,
            p95_wait_margin_s=high.margin,
            mean_queue=queue.value,
            mean_queue_margin=queue.margin,
            max_queue=_longest_queue(came_s, went_s, window),
        )


def _longest_queue(came_s: Floats, went_s: Floats, window: Window) -> int:
    times_s = np.append(came_s[window.holds(came_s)], window.start_s)
    came, went = (np.searchsorted(np.sort(s), times_s, side="right") for s in (came_s, went_s))
    return int((came - went).max())


def open_requests(model: Model, dispatcher: Dispatcher, end_s: float) -> dict[str, list[float]]:
    """Return when each train asked that is still waiting at the end, by the place where it is."""
    asked_s = defaultdict[str, list[float]](list)
    for train in (*dispatcher.waiting, *dispatcher.outside):
        queue_s = asked_s[model.place_name(train.point.moves[0])]
        queue_s.append(train.ask_s)
        source = model.sources[train.source]
        if train.new and not source.eager:
            queue_s += takewhile(end_s.__ge__, source.tickets)
    return asked_s
