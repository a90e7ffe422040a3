"""How many trains get through, and how long do they wait?"""

import math
import os
from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from concurrent.futures import Executor
from datetime import date as Date
from functools import partial

from msgspec import Struct, structs

from junctura.common import units
from junctura.common.errors import Assumption, InputError, input_error, listing
from junctura.common.options import refuse_unused, whole_number
from junctura.common.parallel import workers
from junctura.common.result import Result
from junctura.interlocking.places import station_at
from junctura.interlocking.rounds import fleet_faults
from junctura.layout.model import Layout
from junctura.layout.schema.fields import DURATION
from junctura.layout.schema.traffic import Fleet, Flow
from junctura.motion.blocking_times import BlockingTimes
from junctura.motion.scenario import Scenario, prepare
from junctura.motion.timetable.departures import Timetable, load_timetable
from junctura.motion.timetable.keeping import KEEPING
from junctura.simulation.confidence import Window
from junctura.simulation.dispatcher import Dispatcher
from junctura.simulation.event_log import Event, TimeDistance, event_log, time_distance
from junctura.simulation.fleets import fleet_sizes
from junctura.simulation.model import PATIENCE, Blockage, Model
from junctura.simulation.punctuality import PUNCTUAL_S, Punctuality, TrainDelay, train_delays
from junctura.simulation.record import Record
from junctura.simulation.replications import replicate
from junctura.simulation.waits import FlowWaits, SectionLoad, SignalWaits, Tally, open_requests

ARRIVALS = {
    "poisson": "Trains arrive at random, each flow at its own mean rate",
    "even": "The trains of each flow arrive at equal intervals, and the flows are staggered",
    "saturated": (
        "Trains are always ready, in the flows' proportions, and enter in a random order; a wait "
        "counts from when the flow's train before has entered"
    ),
    "fleet": "Fleets run their rounds without a break; trains of other flows arrive at random",
    "timetable": "Trains start as the timetable says, and its day is run once",
}
PERIODS = 20
WARM_UP_JOURNEYS = 5
"""The warm-up is one period, or so many times the longest journey if that is more."""
MAX_STAGES = 15_000_000
"""A longer run would take many minutes, and gigabytes."""
MIN_TRAINS_DUE = 5
"""With fewer planned in a run, it may be chance that none arrives."""
MAX_FLEET = 10_000

_PERIODS = units.Quantity(units.NUMBER, positive=True, least=0.001)


class Simulation(Result, frozen=True, kw_only=True):
    """One or more runs. Each `..._margin` is half the width of a 95 % confidence interval."""

    variant: str
    arrivals: str
    seed: int
    replications: int = 1
    """The runs, with seeds from `seed` upwards. Periods and counts are of all of them together."""
    period_s: float
    periods: float
    warm_up_s: float
    assumed_traffic: bool
    fleets: Mapping[str, int]
    """The trains of each fleet that ran."""
    fleet_flows: tuple[str, ...] = ()
    """The flows that those fleets work."""
    deadlock: bool
    blockage: Blockage | None
    completed_trains: int
    completed_tonnes: float
    """Over all the periods, without the warm-up."""
    planned_trains: float
    trains_per_period: float
    trains_per_period_margin: float | None
    tonnes_per_period: float
    tonnes_per_period_margin: float | None
    mean_wait_s: float
    mean_wait_margin_s: float | None
    p95_wait_s: float
    p95_wait_margin_s: float | None
    waiting_trains: int
    """Those that are held, or queue outside, when the run ends."""
    flows: tuple[FlowWaits, ...]
    signals: tuple[SignalWaits, ...]
    sections: tuple[SectionLoad, ...]
    punctuality: Punctuality | None = None
    delays: tuple[TrainDelay, ...] = ()
    """With a timetable: each of its trains, by time."""
    events: tuple[Event, ...] | None = None
    time_distance: TimeDistance | None = None


class RunPlan(Struct, frozen=True):
    """What is to be run, and for how long."""

    window: Window
    periods: float
    planned: Mapping[str, float]
    fleets: Mapping[str, int] = {}
    fleet_flows: tuple[str, ...] = ()


def simulate(
    layout: Layout,
    *,
    variant: str | None = None,
    speed: float | str | None = None,
    arrivals: str | None = None,
    periods: float | str | None = None,
    warm_up: float | str | None = None,
    seed: int = 0,
    fleet: int | None = None,
    timetable: str | os.PathLike[str] | None = None,
    encoding: str | None = None,
    date: Date | str | None = None,
    punctual: float | str | None = None,
    log: bool = False,
    graph: bool = False,
    replications: int = 1,
    jobs: int = 1,
    scheduler: str | None = None,
    executor: Executor | None = None,
    progress: Callable[[int, int], None] | None = None,
) -> Simulation:
    """Run trains through the whole layout, and measure their throughput and waiting times.

    Any quantity may also be text with a unit.

    Args:
        layout: The layout. Without `traffic`, flows between its ends are assumed.
        variant: The name of a variant: by default `equipped`, or else the last.
        speed: Replaces every train's top speed, in km/h.
        arrivals: "poisson", "even", "saturated", "fleet" or "timetable". By default "fleet" if the
            layout has fleets, else the timetable if one is given, else "poisson".
        periods: The number of traffic periods to measure: 20 by default.
        warm_up: The time before measuring starts, in s: by default at least one period.
        seed: The same seed gives the same run.
        fleet: The number of trains in all fleets together.
        timetable: A table or GTFS feed. Its trains run instead of the flows, or beside the fleets
            whose flows it does not name.
        encoding: The text encoding of the table, if it does not state one.
        date: The day to take from a GTFS feed: by default its busiest.
        punctual: The longest delay that counts as punctual, in s: 300 by default.
        log: Add every event, as `events`.
        graph: Add the first period's `time_distance` lines.
        replications: The number of runs to pool, with seeds from `seed` upwards.
        jobs: The number of processes that share the work.
        scheduler: The address of a Dask scheduler to send the work to.
        executor: A `concurrent.futures.Executor` to do the work. The result is the same on any.
        progress: Called with the seconds simulated, or the runs finished, and the total.

    Returns:
        Trains and tonnes per period and waits in s, with 95 % margins, for the layout and for each
        flow. With a timetable, also each train's delay.

    >>> import junctura
    >>> junction = junctura.example("cross-cut-junction")
    >>> run = junctura.simulate(junction, arrivals="even", periods=1)
    >>> run.deadlock, [flow.id for flow in run.flows]
    (False, ['a', 'b', 'c', 'd', 'e', 'f'])
    """
    seed = whole_number("seed", seed, 0)
    if timetable is None:
        refuse_unused("is only for a timetable", date=date, punctual=punctual)
    punctual_s = PUNCTUAL_S if punctual is None else DURATION.option("punctual", punctual)
    if (replications, jobs, scheduler, executor) != (1, 1, None, None):
        single = {"timetable": timetable, "log": log or None, "graph": graph or None}
        refuse_unused("is for a single run in this process", **single)
        once = partial(
            simulate, layout, variant=variant, speed=speed, arrivals=arrivals, periods=periods,
            warm_up=warm_up, fleet=fleet,
        )  # fmt: skip
        with workers(jobs, scheduler, executor) as pool:
            return replicate(once, seed, replications, pool, progress)
    table = None
    if timetable is not None:
        has_fleets = bool(layout.as_in(layout.variant(variant)[0]).description.traffic.fleets)
        table = load_timetable(
            layout, timetable, variant=variant, speed=speed, day=date, encoding=encoding,
            keep_traffic=has_fleets and str(arrivals).casefold() != "timetable",
        )  # fmt: skip
    scenario = table.scenario if table else prepare(layout, variant, speed)
    kind = _arrivals(scenario.layout, arrivals, fleet, table)
    rounds: tuple[Assumption, ...] = ()
    if kind == "fleet" and not scenario.layout.description.traffic.fleets:
        scenario, rounds = with_fleets(scenario, is_sized=fleet is not None)
    if not scenario.flows.paths:
        message = "the layout has no traffic, and no train can run from one end of it to another"
        fix = "add flows, such as `traffic: {flows: {a: {from: TRACK, to: TRACK, trains: 4}}}`"
        raise input_error("no-traffic", message, fix, file=layout.document.file)
    model = Model(BlockingTimes(scenario))
    if not table or kind == "fleet":
        plan = periodic_plan(model, kind, seed, fleet, periods, warm_up, table)
    elif periods is None and warm_up is None:
        plan = _timetabled(model, table)
    else:
        raise input_error("bad-option", "a timetable is run once", "leave out periods and warm-up")
    dispatcher = model.dispatcher(in_order=kind == "saturated")
    if not (blockage := model.line_up(dispatcher)):
        _run(dispatcher, plan.window, progress)
        blockage = model.stall(dispatcher)
    record, window = Record(dispatcher), plan.window
    if not window.sampled:
        window = Window(window.start_s, record.last_release_s, sampled=False)
    tally = Tally(model, record, window, plan.periods)
    waiting = open_requests(model, dispatcher, window.end_s)
    # A train that was due just before the end of a run has had no time to finish.
    due_s = (window.start_s, window.end_s - model.journey_s - punctual_s)
    delays, punctuality = train_delays(
        model.timetabled, *(due_s if window.sampled else (-math.inf, math.inf)), punctual_s
    )
    shown_s = window.start_s + model.period_s if window.sampled else window.end_s
    shown = Window(window.start_s, min(shown_s, window.end_s))
    flows = tuple(tally.flows(plan.planned))
    notes = (*_of_timetable(table, kind), *rounds, *_shut_out(plan, flows))
    return Simulation(
        name=layout.name,
        variant=scenario.variant,
        arrivals=kind,
        seed=seed,
        period_s=model.period_s,
        periods=plan.periods,
        warm_up_s=window.start_s if window.sampled else 0.0,
        assumed_traffic=scenario.flows.assumed,
        fleets=plan.fleets,
        fleet_flows=plan.fleet_flows,
        deadlock=blockage is not None,
        blockage=blockage,
        **structs.asdict(tally.whole(plan.planned)),
        waiting_trains=sum(map(len, waiting.values())),
        flows=flows,
        signals=tuple(tally.signals(waiting)),
        sections=tuple(tally.sections()),
        punctuality=punctuality,
        delays=delays,
        events=event_log(model, record, window.end_s) if log else None,
        time_distance=time_distance(model, record, shown) if graph else None,
        assumptions=(*notes, *run_assumptions(model, kind)),
    )


def add_usual_trains(model: Model, seed: int) -> str:
    """Give a model the trains that `simulate` runs by default, and return how they arrive."""
    kind = _arrivals(model.layout, None, None, None)
    periodic_plan(model, kind, seed, None, 1, None)
    return kind


def _arrivals(layout: Layout, asked: str | None, fleet: int | None, table: Timetable | None) -> str:
    has_fleets = bool(_running_fleets(layout, table))
    usual = "fleet" if has_fleets or fleet is not None else "timetable" if table else "poisson"
    kind = usual if asked is None else str(asked).casefold()
    if kind not in ARRIVALS:
        fix = f"use {listing(list(ARRIVALS), 'or')}"
        raise input_error("bad-option", f"arrivals '{asked}' is unknown", fix)
    if table and kind == "fleet" and not has_fleets:
        message = "the layout has no fleet to run beside the timetable"
        raise input_error("no-fleet", message, "add one whose flows the timetable does not name")
    if kind != "fleet" and bool(table) != (kind == "timetable"):
        fix = "give a timetable, or choose other arrivals, but not both"
        raise input_error("bad-option", f"arrivals '{kind}' and the timetable do not agree", fix)
    if fleet is not None and kind != "fleet":
        raise input_error(
            "bad-option", f"a fleet's size has no bearing on {kind} arrivals", "leave one out"
        )
    return kind


def with_fleets(scenario: Scenario, *, is_sized: bool = True) -> tuple[Scenario, tuple[Assumption]]:
    """Make fleets of the flows that lead out and back, for a layout that states none."""
    stated, rounds = scenario.flows.stated, scenario.flows.rounds
    fleets = {name: each for name, each in rounds.items() if not stated[each.flows[0]].service}
    if not (fleets and is_sized):
        problem = "the layout has no fleet" + ", and no flows that lead out and back" * (not fleets)
        fix = "add under `traffic`, for example, `fleets: {coal: {flows: [out, back], trains: 3}}`"
        raise input_error("no-fleet", problem, fix, file=scenario.layout.document.file)
    message = (
        "The layout has no `fleets`. Trains stand only for their `stops`, and are back at once "
        "from beyond a boundary. A given total is dealt in proportion to the flows of these rounds"
    )
    traffic = structs.replace(
        scenario.layout.description.traffic, flows=scenario.flows.stated, fleets=fleets
    )
    changed = scenario.with_traffic(traffic)
    flows = structs.replace(changed.flows, assumed=scenario.flows.assumed)
    return structs.replace(changed, flows=flows), (Assumption("rounds", message, tuple(fleets)),)


def _running_fleets(layout: Layout, table: Timetable | None) -> dict[str, Fleet]:
    """Return the fleets, but for those whose trains a timetable gives."""
    named = {train.flow for train in table.trains} if table else set()
    fleets = layout.description.traffic.fleets
    return {name: fleet for name, fleet in fleets.items() if named.isdisjoint(fleet.flows)}


def _repeats_after(table: Timetable) -> int:
    """Return the fewest whole periods that hold a timetable."""
    return int(table.span_s // table.scenario.flows.period_s) + 1


def periodic_plan(
    model: Model,
    kind: str,
    seed: int = 0,
    fleet: int | None = None,
    periods: float | str | None = None,
    warm_up: float | str | None = None,
    table: Timetable | None = None,
) -> RunPlan:
    """Add the fleets to a model, then the other flows, and return what is to be measured."""
    cycle = _repeats_after(table) if table else 1
    usual = math.ceil(PERIODS / cycle) * cycle
    count = usual if periods is None else _PERIODS.option("periods", periods)
    warm_up_s = max(model.period_s, WARM_UP_JOURNEYS * model.journey_s)
    if warm_up is not None:
        warm_up_s = DURATION.option("warm-up", warm_up)
    window = Window(warm_up_s, warm_up_s + count * model.period_s)
    fleets = _running_fleets(model.layout, table) if kind == "fleet" else {}
    if fleets:
        size = sum(each.trains for each in fleets.values()) if fleet is None else fleet
        whole_number("fleet", size, 0, MAX_FLEET)
        if faults := fleet_faults(model.layout):
            raise InputError(faults)
    sizes = fleet_sizes(fleets, fleet)
    for name, size in sizes.items():
        model.add_fleet(name, fleets[name], size)
    closed = {flow for each in fleets.values() for flow in each.flows}
    timetabled = Counter(train.flow for train in table.trains) if table else Counter[str]()
    model.add_flows([n for n in model.flows if n not in closed and n not in timetabled], kind, seed)
    if table:
        model.add_timetable(table, cycle * model.period_s)
    if (stages := model.stages_a_second() * window.end_s) > MAX_STAGES:
        message = f"the run is too long: trains would ask for track up to {stages:.2g} times"
        raise input_error("too-long", message, "simulate fewer periods, or shorten the warm-up")
    planned = {name: flow.trains for name, flow in model.flows.items()}
    planned |= {name: trains / cycle for name, trains in timetabled.items()}
    return RunPlan(window, count, planned, sizes, tuple(n for n in model.flows if n in closed))


def _timetabled(model: Model, table: Timetable) -> RunPlan:
    model.add_timetable(table)
    start_s = min(next(flow.tickets()) for flow in model.timetabled.values())
    window = Window(start_s, table.trains[-1].time_s + model.journey_s, sampled=False)
    return RunPlan(window, 1, Counter(each.flow for each in table.trains))


def _run(
    dispatcher: Dispatcher, window: Window, progress: Callable[[int, int], None] | None
) -> None:
    start_s = 0.0 if window.sampled else window.start_s

    def report(now_s: float) -> None:
        if progress:
            progress(
                math.ceil(min(now_s, window.end_s) - start_s), math.ceil(window.end_s - start_s)
            )

    dispatcher.run(window.end_s if window.sampled else math.inf, report)
    report(math.inf)


def _is_bound(layout: Layout, flow: Flow) -> bool:
    return not flow.any_of and any(not station_at(layout, place) for place in flow.stops)


def _of_timetable(table: Timetable | None, kind: str) -> Iterator[Assumption]:
    if not table:
        return
    yield from table.assumptions
    if table.places:
        yield KEEPING
    if kind == "fleet":
        layout, period_s = table.scenario.layout, table.scenario.flows.period_s
        hours = _repeats_after(table) * period_s / units.HOUR_S
        message = f"The timetable repeats every {hours:.4g} h, with no priority over the fleets"
        yield Assumption("timetable-period", message)
        running = _running_fleets(layout, table)
        if idle := tuple(n for n in layout.description.traffic.fleets if n not in running):
            yield Assumption("not-used", "The timetable names flows of these fleets", idle)


def _shut_out(plan: RunPlan, flows: Sequence[FlowWaits]) -> Iterator[Assumption]:
    """Fleets that fill every place to stand leave none for a train from outside."""
    idle = tuple(
        flow.id
        for flow in flows
        if flow.id not in plan.fleet_flows
        and not flow.completed_trains
        and flow.planned_trains * plan.periods >= MIN_TRAINS_DUE
    )
    if idle and plan.fleets and any(flow.completed_trains for flow in flows):
        size = sum(plan.fleets.values())
        message = f"Warning: with {size} trains in the fleets, there is never room for"
        yield Assumption("shut-out", message, idle)


def run_assumptions(model: Model, kind: str) -> Iterator[Assumption]:
    scenario = model.scenario
    yield Assumption("arrivals", ARRIVALS[kind])
    message = (
        f"Track is granted first come, first served, but to trains on the layout before those "
        f"outside, and never so that a deadlock could follow. A train waits clear of two-way track "
        f"rather than on it; while one has waited over {PATIENCE * model.journey_s:,.0f} s, no "
        f"later one enters its way"
    )
    yield Assumption("dispatching", message)
    message = (
        "A train that is held brakes, stands and starts again, and loses at least the time that it "
        "waits. The pairwise reserve is left out"
    )
    yield Assumption("no-reserve", message)
    if choosing := tuple(name for name, flow in model.flows.items() if len(flow.timings) > 1):
        message = (
            "Trains take the first free one of parallel tracks, opposing flows different ones; "
            "another flow's track only while no train is due on it"
        )
        yield Assumption("free-track", message, choosing)
    flows = scenario.flows.stated
    if bound := tuple(name for name, flow in flows.items() if _is_bound(scenario.layout, flow)):
        message = "Trains wait for the tracks of their `stops`, as no `any_of` offers them others"
        yield Assumption("own-track", message, bound)
    if kind != "fleet" and (fleets := tuple(scenario.layout.description.traffic.fleets)):
        message = "Each flow runs on its own, so only loading and tipping times are used of fleets"
        yield Assumption("not-used", message, fleets)
    yield from (each for each in scenario.assumptions if each.code != "shared-flows")
    yield from model.times.assumptions
