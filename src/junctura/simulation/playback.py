"""The start of a run, kept so that it can be played back: trains, held blocks and signals.

It is the run that `simulate` makes by default, so its times are those of the event log.
"""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import groupby, pairwise, takewhile
from typing import NamedTuple

from msgspec import Struct

from junctura.common.errors import Assumption
from junctura.common.units import HOUR_S
from junctura.interlocking.ranges import SegmentRange
from junctura.layout.model import Layout
from junctura.motion.blocking_times import BlockingTimes, Timing
from junctura.motion.scenario import prepare
from junctura.simulation.dispatcher import Dispatcher
from junctura.simulation.distance_axis import DistanceAxis
from junctura.simulation.model import Model
from junctura.simulation.positions import HeadPosition, Positions
from junctura.simulation.record import Record
from junctura.simulation.simulate import add_usual_trains
from junctura.simulation.trains import Grant, Runner
from junctura.simulation.wait_graph import Move

SEED = 0
LEAST_JOURNEYS = 3
LEAST_TRAINS = 20
"""A playback lasts whole hours, enough for so many journeys in a row and so many trains."""
MAX_HOURS = 6
MAX_HOLDINGS = 8_000
"""It ends early once blocks have been granted this often, which keeps a page small."""


class Waypoint(NamedTuple):
    """Where the head is on a path, and on the distance axis. With no path the train has left."""

    time_s: float
    timing: Timing | None
    chainage_m: float = 0.0
    distance_m: float = 0.0


class TrainWait(NamedTuple):
    """A request for `blocks` that is not granted at once. `until_s` is infinite if it never is."""

    from_s: float
    until_s: float
    place: str
    blocks: Sequence[int]
    waited_for: str | None = None
    waited_at: int | None = None
    """The train that was last in the way, and the block that it held."""


class PlayedTrain(Struct):
    name: str
    waypoints: list[Waypoint] = []
    waits: list[TrainWait] = []
    holds: list[tuple[int, float, float]] = []
    """Each block that it is granted, from when and until when."""
    finishes: list[tuple[float, float]] = []
    """When it ends each flow, and with what payload in kg."""


class PlayedSignal(NamedTuple):
    """A signal that trains obey. An assumed one has no id."""

    id: str
    segment: int
    """The index of its directed segment."""
    at_m: float


class Playback(Struct, frozen=True, kw_only=True):
    variant: str
    arrivals: str
    end_s: float
    trains: Sequence[PlayedTrain]
    blocks: Mapping[int, tuple[str, Sequence[SegmentRange]]]
    """The name and the track of each block."""
    signals: Mapping[PlayedSignal, Sequence[tuple[float, float]]]
    """From when until when each shows proceed."""
    axis: DistanceAxis


def play(layout: Layout, variants: Sequence[str]) -> tuple[list[Playback], list[Assumption]]:
    """Run each variant on the same arrivals for the same time. Say why any cannot be run."""
    models = [Model(BlockingTimes(prepare(layout, name))) for name in variants]
    if not (models := [model for model in models if any(f.trains for f in model.flows.values())]):
        return [], []
    end_s, runs, omissions = max(map(_length_s, models)), [], []
    for model in models:
        arrivals, dispatcher = add_usual_trains(model, SEED), model.dispatcher()
        if blockage := model.line_up(dispatcher):
            message = f"The replay leaves out variant {model.scenario.variant}: {blockage.message}"
            omissions.append(Assumption("left-out", message))
            continue
        # Whether a train brakes depends on its next grant, so the run goes on beyond the end.
        dispatcher.run(end_s + model.journey_s)
        starts_s = sorted(each.start_s for each in dispatcher.holdings)
        end_s = min([end_s, *starts_s[MAX_HOLDINGS : MAX_HOLDINGS + 1]])
        runs.append((model, dispatcher, arrivals))
    return [_Recorder(model, end_s).playback(run, kind) for model, run, kind in runs], omissions


def _length_s(model: Model) -> float:
    interval_s = model.period_s / sum(flow.trains for flow in model.flows.values())
    wanted_s = max(LEAST_JOURNEYS * model.journey_s, LEAST_TRAINS * interval_s)
    return min(math.ceil(wanted_s / HOUR_S), MAX_HOURS) * HOUR_S


class _Recorder:
    def __init__(self, model: Model, end_s: float) -> None:
        self._model, self._end_s = model, end_s
        self._axis, self._positions = DistanceAxis(model), Positions()
        self._trains: dict[str, PlayedTrain] = {}
        timings = [timing for flow in model.flows.values() for timing in flow.timings]
        self._signals_on = {timing: dict(_signals_on(timing)) for timing in timings}
        self._proceeds: dict[PlayedSignal, list[tuple[float, float]]] = {
            signal: [] for each in self._signals_on.values() for signal in each.values()
        }

    def playback(self, dispatcher: Dispatcher, arrivals: str) -> Playback:
        for runner, own in groupby(Record(dispatcher).grants, lambda grant: grant[0]):
            self._add_run(runner, list(own))
        for runner in (*dispatcher.waiting, *dispatcher.outside):
            self._add_open_request(runner)
        for each in (each for each in dispatcher.holdings if each.start_s <= self._end_s):
            train = self._train(each.train)
            train.holds.append((each.block, each.start_s, each.finish_s))
        return Playback(
            variant=self._model.scenario.variant,
            arrivals=arrivals,
            end_s=self._end_s,
            trains=[train for train in self._trains.values() if train.holds or train.waits],
            blocks=_block_track(self._model),
            signals=self._proceeds,
            axis=self._axis,
        )

    def _train(self, runner: Runner) -> PlayedTrain:
        name = self._model.name_of(runner)
        return self._trains.setdefault(name, PlayedTrain(name))

    def _add_run(self, runner: Runner, grants: Sequence[Grant]) -> None:
        train = self._train(runner)
        points = train.waypoints
        for grant, heads in zip(grants, self._positions.over(grants), strict=True):
            _, timed, ask_s, grant_s, runs_s, cause = grant
            move, timing = timed.move, timed.move.stage.timing
            if grant_s > ask_s:
                self._add_wait(runner, move, ask_s, grant_s, cause)
            if move.start.is_closed and not points:
                points.append(self._waypoint(timing, heads[0])._replace(time_s=0.0))
            if grant_s > self._end_s:
                return
            if move.start.is_outside and timing.path.head_m:
                points.append(self._waypoint(timing, heads[0])._replace(time_s=grant_s))
            points += [self._waypoint(timing, head) for head in heads]
            if not move.stage.following:
                train.finishes.append((runs_s + timed.times.run_s, timing.flow.payload_kg))
            if move.to.is_outside:
                points.append(Waypoint(heads[-1].time_s, None))
            self._clear_signals(move, grant_s, heads)

    def _waypoint(self, timing: Timing, head: HeadPosition) -> Waypoint:
        return Waypoint(head.time_s, timing, head.chainage_m, self._axis.distance_m(head))

    def _clear_signals(self, move: Move, grant_s: float, heads: Sequence[HeadPosition]) -> None:
        """The signals of a stage show proceed from its grant until the head has passed them."""
        stage, timing = move.stage, move.stage.timing
        last = stage.following.number if stage.following else len(timing.reservations)
        for number in range(stage.number, last):
            if signal := self._signals_on[timing].get(number):
                wait_m = timing.reservations[number].wait_m
                before = [head.time_s for head in heads if head.chainage_m <= wait_m]
                self._proceeds[signal].append((grant_s, max(before, default=heads[0].time_s)))

    def _add_wait(
        self,
        runner: Runner,
        move: Move,
        ask_s: float,
        grant_s: float,
        cause: tuple[Runner, int] | None,
    ) -> None:
        if ask_s <= self._end_s:
            other, block = (self._model.name_of(cause[0]), cause[1]) if cause else (None, None)
            wait = TrainWait(ask_s, grant_s, self._model.place_name(move), move.needs, other, block)
            self._train(runner).waits.append(wait)

    def _add_open_request(self, runner: Runner) -> None:
        """Add a train that still waits when the run ends, and those that queue behind it."""
        move, source = runner.point.moves[0], self._model.sources[runner.source]
        self._add_wait(runner, move, runner.ask_s, math.inf, runner.cause)
        if runner.point.is_closed and not self._train(runner).waypoints:
            head = self._positions.unhindered(move.timed_for(None))[0]._replace(time_s=0.0)
            self._train(runner).waypoints.append(self._waypoint(move.stage.timing, head))
        if runner.new and not source.eager:
            arrivals_s = takewhile(lambda time_s: time_s <= self._end_s, source.tickets)
            for number, ask_s in enumerate(arrivals_s, runner.number + 1):
                queued = Runner(runner.source, number, ask_s, runner.point, ask_s)
                self._add_wait(queued, move, ask_s, math.inf, None)


def _signals_on(timing: Timing) -> Iterator[tuple[int, PlayedSignal]]:
    """Yield the signal of each reservation that has one. Moving block has none on the line."""
    plan, measured = timing.plan, list(timing.path.measured())
    for number, each in enumerate(timing.reservations):
        if each.signal:
            yield number, PlayedSignal(each.signal, 0, 0.0)
        elif each.signal is not None and not plan.equipment[each.area].is_moving_block:
            shift_m, part = next(
                (found for found in measured if each.wait_m <= found[0] + found[1].to_m),
                measured[-1],
            )
            yield number, PlayedSignal("", part.segment.index, round(each.wait_m - shift_m, 1))


def _block_track(model: Model) -> dict[int, tuple[str, Sequence[SegmentRange]]]:
    track = defaultdict[int, list[SegmentRange]](list)
    for segment in model.layout.segments[::2]:
        divided = model.times.plan.of(segment)
        bounds_m = (0.0, *divided.borders, segment.length_m)
        for block, ends_m in zip(divided.blocks, pairwise(bounds_m), strict=True):
            track[block].append(SegmentRange(segment, *ends_m))
    needed = {block for point in model.courses.graph.points for block in point.holds}
    needed.update(block for move in model.courses.graph.moves for block in move.needs)
    return {block: (model.block_names([block])[0], track[block]) for block in sorted(needed)}
