"""A timetable read against a layout: its trains, and the scenario whose flows they run."""

import os
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from datetime import date
from statistics import fmean

from msgspec import Struct, structs

from junctura.common.errors import Assumption, InputError, input_error, listing, suggestion
from junctura.common.naming import unique
from junctura.common.units import HOUR_S, KM_H
from junctura.formats.schedule import Call, Schedule, ScheduledTrain, clock
from junctura.formats.timetable import read_schedule, read_timetable
from junctura.layout.model import Layout
from junctura.layout.schema.traffic import Flow, Traffic
from junctura.layout.schema.trains import Train
from junctura.motion.scenario import Scenario, prepare, prepare_changed
from junctura.motion.timetable.matching import CallMatcher
from junctura.motion.timetable.patterns import Pattern, PatternFinder

MIN_DWELL_S = 30.0
"""A late train cuts a longer stop to this."""

_RAIL = Train(length_m=160, speed_m_s=120 * KM_H, acceleration_m_s2=0.7, braking_m_s2=0.7)
_METRO = Train(length_m=120, speed_m_s=80 * KM_H, acceleration_m_s2=1.0, braking_m_s2=1.0)
_TRAM = Train(length_m=40, speed_m_s=60 * KM_H, acceleration_m_s2=1.0, braking_m_s2=1.2)
ASSUMED_TRAINS = {"metro": _METRO, "monorail": _METRO, "tram": _TRAM, "funicular": _TRAM}
"""Round figures, by a train's type, for a layout that describes no train. Any other is `_RAIL`."""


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
    matcher, types = CallMatcher(layout, schedule.file), _TrainTypes(layout, schedule.file)
    for call in (call for train in schedule.trains for call in train.calls):
        matcher.place_of(call)
    finder, patterns = PatternFinder(matcher, schedule.file), dict[object, Pattern | None]()
    services = defaultdict[_Service, list[TimetabledTrain]](list)
    coverage = _Coverage()
    for train in schedule.trains:
        if not any(map(matcher.place_of, train.calls)):
            coverage.add(train, None)
            continue
        type = types.of(train)
        key = (type, *((c.station, c.platform, c.lon_lat, c.stops) for c in train.calls))
        if key not in patterns:
            patterns[key] = finder.pattern(train.name, train.calls, types.trains[type].length_m)
        coverage.add(train, pattern := patterns[key])
        if pattern:
            part = zip(train.calls[pattern.first :], pattern.places, strict=False)
            calls = tuple(call for call, place in part if place)
            service = _Service(train.line, type, pattern, tuple(call.stops for call in calls))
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
        finder.layout.description,
        trains=types.trains,
        traffic=structs.replace(kept, flows={**kept.flows, **flows}),
    )
    unused = () if keep_traffic else (*own.flows, *own.fleets)
    notes = (
        *schedule.assumptions,
        *coverage.assumptions(),
        *matcher.assumptions(),
        *types.assumptions(),
        Assumption("not-used", "The timetable replaces the layout's own traffic", unused),
    )
    trains = [structs.replace(each, flow=name) for name, _, own in named for each in own]
    return Timetable(
        prepare_changed(replace(layout, description=description), variant, speed),
        sorted(trains, key=lambda train: train.time_s),
        notes if unused else notes[:-1],
        {name: tuple(filter(None, service.pattern.places)) for name, service, _ in named},
    )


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


class _TrainTypes:
    """Chooses the layout's type of train for each train of a schedule."""

    def __init__(self, layout: Layout, file: str) -> None:
        self._own, self._file = layout.description.trains, file
        self._folded = {name.casefold(): name for name in self._own}
        self.trains = dict(self._own)
        self._guessed: dict[str, None] = {}

    def of(self, train: ScheduledTrain) -> str:
        is_feed = bool(train.calls[0].stop_id)
        for name in (train.line, train.type) if is_feed else (train.type or train.line,):
            if found := name if name in self._own else self._folded.get(name.casefold()):
                return found
        if not self._own:
            name = train.type or "rail"
            self.trains[name] = ASSUMED_TRAINS.get(name.casefold(), _RAIL)
            return name
        if train.type and not is_feed:
            message, fix = (
                f"the layout has no train {train.type}",
                suggestion(train.type, self._own),
            )
            line = train.calls[0].file_line
            raise input_error("unknown-name", message, fix, file=self._file, line=line)
        self._guessed[train.line or train.name] = None
        return next(iter(self._own))

    def assumptions(self) -> Iterator[Assumption]:
        if self._guessed:
            message = f"The layout's first train, {next(iter(self._own))}, is taken for"
            yield Assumption("default-train", message, tuple(self._guessed))
        for name, train in () if self._own else self.trains.items():
            message = (
                f"The layout describes no train, so type {name} is taken as {train.length_m:g} m "
                f"long, at up to {train.speed_m_s / KM_H:g} km/h and "
                f"{train.acceleration_m_s2:g} m/s²"
            )
            yield Assumption("default-train", message)


class _Coverage:
    """Counts, line by line, what of a schedule could not be laid on the track."""

    def __init__(self) -> None:
        self._left_out, self._cut, self._broken = Counter[str](), Counter[str](), Counter[str]()
        self._not_made: dict[str, None] = {}

    def add(self, train: ScheduledTrain, pattern: Pattern | None) -> None:
        if not pattern:
            self._left_out[train.line or train.name] += 1
            return
        made = {pattern.first + n for n, place in enumerate(pattern.places) if place}
        if len(made) < len(train.calls):
            (self._broken if pattern.is_broken else self._cut)[train.line or train.name] += 1
            self._not_made |= {c.station: None for n, c in enumerate(train.calls) if n not in made}

    def assumptions(self) -> Iterator[Assumption]:
        for code, message, counts in (
            ("trains-left-out", "have no run on the layout, and are left out", self._left_out),
            ("trains-cut", "are cut to the part that lies on the layout", self._cut),
            (
                "trains-broken",
                "are cut to their longest part, as no track leads on to their other stops here",
                self._broken,
            ),
        ):
            if counts:
                lines = (name if n == 1 else f"{name} ({n:,})" for name, n in counts.items())
                yield Assumption(code, f"These trains {message}", tuple(lines))
        if self._not_made:
            message = "Cut trains enter and leave at a boundary if one lies on their way, and omit"
            yield Assumption("stops-not-matched", message, tuple(self._not_made))
