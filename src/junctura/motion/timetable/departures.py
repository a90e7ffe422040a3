"""A timetable read against a layout: its trains, and the scenario whose flows they run."""

import os
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import date
from statistics import fmean

from msgspec import Struct, structs

from junctura.common.errors import Assumption, InputError, input_error, listing
from junctura.common.naming import unique
from junctura.common.units import HOUR_S
from junctura.formats.schedule import Call, Schedule, ScheduledTrain, clock
from junctura.formats.timetable import read_schedule, read_timetable
from junctura.layout.model import Layout
from junctura.layout.schema.traffic import Flow, Traffic
from junctura.motion.scenario import Scenario, prepare, prepare_changed
from junctura.motion.timetable.coverage import Coverage
from junctura.motion.timetable.matching import CallMatcher
from junctura.motion.timetable.opposing import kept_apart
from junctura.motion.timetable.patterns import Pattern, PatternFinder
from junctura.motion.timetable.train_types import TrainTypes

MIN_DWELL_S = 30.0
"""A late train cuts a longer stop to this."""


class TimetabledTrain(Struct, frozen=True):
    """A train of a flow. Times count from midnight."""

    train: str
    flow: str
    time_s: float
    """When it is at the start of its flow; with `calls`, when it leaves the first of them."""
    line: str = ""
    calls: tuple[Call, ...] = ()


class Timetable(Struct, frozen=True):
    """Trains by their time. `places` has, for each flow made from calls, the place of each call."""

    scenario: Scenario
    trains: Sequence[TimetabledTrain]
    assumptions: tuple[Assumption, ...]
    places: Mapping[str, Sequence[str]] = {}

    @property
    def span_s(self) -> float:
        return self.trains[-1].time_s - self.trains[0].time_s


class _Service(Struct, frozen=True):
    """What the trains of one flow have in common."""

    line: str
    type: str
    pattern: Pattern
    stops: tuple[bool, ...]


def load_timetable(
    layout: Layout,
    path: str | os.PathLike[str],
    *,
    variant: str | None = None,
    speed: float | str | None = None,
    day: date | str | None = None,
    encoding: str | None = None,
    keep_traffic: bool = False,
) -> Timetable:
    """Read any kind of timetable. Each stopping pattern of one with calls becomes a flow.

    Those flows replace the layout's own, unless `keep_traffic`.
    """
    if schedule := read_schedule(path, day, encoding):
        return _from_calls(layout, schedule, variant, speed, keep_traffic)
    scenario = prepare(layout, variant, speed)
    if scenario.flows.assumed:
        message = "the layout has no flows for a timetable to name"
        fix = "add them, such as `traffic: {flows: {a: {from: west, to: east, trains: 4}}}`"
        raise input_error("no-traffic", message, fix, file=layout.document.file)
    departures, notes = read_timetable(path, scenario.layout.description.traffic.flows, encoding)
    trains = [TimetabledTrain(each.train, each.flow, each.time_s) for each in departures]
    return Timetable(scenario, trains, tuple(notes))


def busiest_period(timetable: Timetable) -> Scenario:
    """Return the scenario whose flows are the trains of the timetable's busiest period.

    They stand at each stop for their mean scheduled time.
    """
    scenario, trains = timetable.scenario, timetable.trains
    period_s, first, best = scenario.flows.period_s, 0, slice(0, 0)
    for last, train in enumerate(trains):
        while trains[first].time_s <= train.time_s - period_s:
            first += 1
        if last + 1 - first > best.stop - best.start:
            best = slice(first, last + 1)
    by_flow, flows = defaultdict[str, list[TimetabledTrain]](list), {}
    for train in trains[best]:
        by_flow[train.flow].append(train)
    traffic = scenario.layout.description.traffic
    for name, flow in traffic.flows.items():
        stops, own = dict(flow.stops), by_flow[name]
        for n, place in enumerate(timetable.places.get(name, ())):
            if own and place in stops and own[0].calls[n].stops:
                stops[place] = fmean(_dwell_s(train.calls[n]) for train in own)
        flows[name] = structs.replace(flow, trains=len(own), stops=stops)
    message = (
        f"The flows are the {len(trains[best]):,} of the timetable's {len(trains):,} trains that "
        f"start in its busiest {period_s / HOUR_S:.4g} h, from {clock(trains[best.start].time_s)}"
    )
    scenario = scenario.with_traffic(structs.replace(traffic, flows=flows))
    notes = (Assumption("timetable-flows", message), *timetable.assumptions)
    found = structs.replace(scenario.flows, assumptions=(*notes, *scenario.flows.assumptions))
    return structs.replace(scenario, flows=found)


def _from_calls(
    layout: Layout,
    schedule: Schedule,
    variant: str | None,
    speed: float | str | None,
    keep_traffic: bool,
) -> Timetable:
    variant = layout.variant(variant)[0]
    layout = layout.as_in(variant)
    matcher, types = CallMatcher(layout, schedule.file), TrainTypes(layout, schedule.file)
    laid, coverage = _patterns(schedule, matcher, types), Coverage()
    services = defaultdict[_Service, list[TimetabledTrain]](list)
    for train in schedule.trains:
        coverage.add(train, pattern := laid.get(train.name))
        if pattern:
            part = zip(train.calls[pattern.first :], pattern.places, strict=False)
            calls = tuple(call for call, place in part if place)
            service = _Service(train.line, types.of(train), pattern, tuple(c.stops for c in calls))
            services[service].append(
                TimetabledTrain(train.name, "", calls[0].departure_s, train.line, calls)
            )
    if not services:
        raise _nothing_runs(schedule, matcher)
    own = layout.description.traffic
    kept = own if keep_traffic else Traffic(period_s=own.period_s, reversal_s=own.reversal_s)
    names = unique((_flow_name(service, matcher) for service in services), kept.flows)
    named = list(zip(names, services, services.values(), strict=True))
    flows = {name: _flow(service, trains) for name, service, trains in named}
    description = structs.replace(
        layout.description,
        stations=matcher.stations,
        trains=types.trains,
        traffic=structs.replace(kept, flows={**kept.flows, **flows}),
    )
    scenario = prepare_changed(replace(layout, description=description), variant, speed)
    scenario, directions = (scenario, []) if keep_traffic else kept_apart(scenario)
    unused = () if keep_traffic else (*own.flows, *own.fleets)
    notes = (
        *schedule.assumptions,
        *coverage.assumptions(),
        *matcher.assumptions(),
        *types.assumptions(),
        *directions,
        Assumption("not-used", "The timetable replaces the layout's own traffic", unused),
    )
    trains = [structs.replace(each, flow=name) for name, _, own in named for each in own]
    return Timetable(
        scenario,
        sorted(trains, key=lambda train: train.time_s),
        notes if unused else notes[:-1],
        {name: tuple(filter(None, service.pattern.places)) for name, service, _ in named},
    )


def _patterns(
    schedule: Schedule, matcher: CallMatcher, types: TrainTypes
) -> dict[str, Pattern | None]:
    """Return each train's pattern by its name. Trains that call alike are laid only once."""
    alike = defaultdict[object, list[ScheduledTrain]](list)
    for train in schedule.trains:
        if any(places := [matcher.place_of(call) for call in train.calls]):
            calls = ((call.station, call.stops) for call in train.calls)
            alike[types.of(train), train.type, *places, *calls].append(train)
    firsts = [(own[0], types.trains[types.of(own[0])].length_m) for own in alike.values()]
    found = PatternFinder(matcher, schedule.file).patterns(firsts)
    return {t.name: each for own, each in zip(alike.values(), found, strict=True) for t in own}


def _dwell_s(call: Call) -> float:
    return call.departure_s - call.arrival_s


def _flow_name(service: _Service, matcher: CallMatcher) -> str:
    first, *rest = map(matcher.name_of, filter(None, service.pattern.places))
    where = f"{first} to {rest[-1]}" if rest else f"from {first}"
    if not rest and service.pattern.entry:
        where = f"through {first}" if service.pattern.exit else f"to {first}"
    return f"{service.line} {where}".strip()


def _flow(service: _Service, trains: Sequence[TimetabledTrain]) -> Flow:
    """Return a flow that makes the shortest stops. Waiting for its time comes on top of those."""
    pattern, stops = service.pattern, dict[str, float]()
    places = list(filter(None, pattern.places))
    for n in range(not pattern.entry, len(places) - (not pattern.exit)):
        if service.stops[n]:
            dwells_s = (_dwell_s(train.calls[n]) for train in trains)
            stops[places[n]] = min(stops.get(places[n], MIN_DWELL_S), *dwells_s)
    origin, *via, destination = pattern.route
    return Flow(
        origin=origin, destination=destination, trains=len(trains), train=service.type,
        via=tuple(via), stops=stops, reverse=pattern.reverse,
    )  # fmt: skip


def _nothing_runs(schedule: Schedule, matcher: CallMatcher) -> InputError:
    calls = [call for train in schedule.trains for call in train.calls]
    unknown = [call for call in calls if not matcher.place_of(call)]
    if unknown and not unknown[0].stop_id:
        return matcher.unknown(unknown[0].station, unknown[0].file_line)
    stops = listing(list(dict.fromkeys(call.station for call in calls)), most=3)
    message = (
        f"no train of the timetable runs on layout {matcher.layout.name}: its stops are {stops}"
    )
    fix = "check that the timetable and the layout are of the same place"
    if not matcher.position_of(calls[0]):
        fix += "; with no `crs` in the layout, stops are matched by the names of its `stations`"
    return input_error("timetable-elsewhere", message, fix, file=schedule.file)
