"""From a layout's traffic to the paths of its flows."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from msgspec import Struct, structs

from junctura.common.errors import Assumption, Finding, InputError
from junctura.common.naming import unique
from junctura.common.units import HOUR_S, KM_H
from junctura.interlocking import places
from junctura.interlocking.areas import Areas
from junctura.interlocking.flow_paths import PathFinder
from junctura.interlocking.obstacles import find_obstacle, find_own_tail
from junctura.interlocking.paths import FlowPath, Path
from junctura.interlocking.ranges import tracks_of
from junctura.interlocking.rounds import (
    fleet_faults,
    inferred_fleets,
    successions,
    terminal_stop,
    uneven_rounds,
)
from junctura.interlocking.running import running_of
from junctura.interlocking.sharing import Loops, Share, TrackChoice, share_flows
from junctura.interlocking.wrong_line import running_warnings
from junctura.layout.model import Layout
from junctura.layout.schema.traffic import DEFAULT_PERIOD_S, Fleet, Flow
from junctura.layout.schema.trains import Train

REVERSAL_S = 60.0
"""Assumed for a train to change direction, unless the traffic states `reversal`."""


class FlowOption(Struct, frozen=True):
    """A flow with one start and one track of its `any_of`, on its shortest path."""

    finder: PathFinder
    shortest: FlowPath
    choices: Sequence[TrackChoice] = ()

    def paths(self, shares: Sequence[Share]) -> list[FlowPath]:
        """Return its trains divided among parallel tracks."""
        whole = self.shortest
        used = {part.segment.index for part in whole.path.ranges}
        paths = (
            _found(replace(self.finder, shunned=share.shunned), whole.flow)
            if used & share.shunned
            else None
            for share in shares
        )
        return [
            structs.replace(whole, trains=whole.trains * share.fraction, path=path or whole.path)
            for share, path in zip(shares, paths, strict=True)
        ] or [whole]


class Flows(Struct, frozen=True, kw_only=True):
    """Every path that trains take in a period. `assumed` where the layout states no traffic."""

    stated: Mapping[str, Flow]
    paths: Sequence[FlowPath]
    options: Sequence[FlowOption]
    rounds: Mapping[str, Fleet]
    """The layout's fleets, and one for any other flows that lead out and back."""
    period_s: float
    reversal_s: float
    assumed: bool
    assumptions: tuple[Assumption, ...]
    warnings: tuple[Finding, ...] = ()
    """Flows that cannot keep to their side or to running lines. The assumptions repeat them."""

    def spare_paths(self) -> Iterator[FlowPath]:
        """Yield the paths of each flow over every parallel track, as if it ran alone."""
        for option in self.options:
            yield from option.paths(share_flows([option.shortest], [option.choices])[0])

    def turnaround_s(self, arrival: Path, departure: Path) -> float:
        """Return what a train needs to reverse between two flows, beyond its stops there."""
        if arrival.ranges[-1].segment.opposite != departure.ranges[0].segment.index:
            return 0.0
        stops = [stop for stop in arrival.stops if stop.at_m == arrival.length_m]
        stops += [stop for stop in departure.stops if stop.at_m == departure.head_m]
        return (
            max(self.reversal_s - sum(stop.dwell_s for stop in stops), 0.0) * arrival.ends_standing
        )


def find_flows(layout: Layout, areas: Areas) -> Flows:
    """Return the paths of all flows, or raise InputError naming each that cannot be driven."""
    traffic, stated = layout.description.traffic, dict(layout.description.traffic.flows)
    assumptions = _default_train(layout)
    if stated:
        found, loops = _options(layout, stated), Loops(layout, areas)
        options = [_with_choices(option, loops) for own in found.values() for option in own]
    else:
        options, assumption = _assumed_options(layout, areas)
        stated = {option.shortest.flow: option.finder.flow for option in options}
        assumptions.insert(0, assumption)
    shares = share_flows([each.shortest for each in options], [each.choices for each in options])
    by_flow = defaultdict[str, list[FlowPath]](list)
    for option, own in zip(options, shares, strict=True):
        by_flow[option.shortest.flow] += option.paths(own)
    paths = [path for own in by_flow.values() for path in _labelled(layout, own)]
    shared = [option.shortest.flow for option, own in zip(options, shares, strict=True) if own]
    in_fleets = {name for fleet in traffic.fleets.values() for name in fleet.flows}
    others = {name: flow for name, flow in stated.items() if name not in in_fleets}
    warnings = tuple(
        warning
        for option in (options if traffic.flows else ())
        for warning in running_warnings(layout, areas, option.shortest, option.finder.flow)
    ) + tuple(uneven_rounds(layout))
    assumptions += running_of(layout).assumptions
    assumptions += [Assumption(each.code, f"Warning: {each.message}") for each in warnings]
    assumptions += (
        Assumption(each.code, f"Warning: {each.message}, so its figures may be wrong")
        for each in fleet_faults(layout)
    )
    return Flows(
        stated=stated,
        paths=paths,
        options=options,
        rounds={**traffic.fleets, **inferred_fleets(layout, others)},
        period_s=(traffic.flows and traffic.period_s) or DEFAULT_PERIOD_S,
        reversal_s=_reversal_s(layout),
        assumed=not traffic.flows,
        assumptions=(*assumptions, *_assumed(layout, paths, shared)),
        warnings=warnings,
    )


def shortest_path(layout: Layout, name: str, flow: Flow | None = None) -> FlowOption:
    """Return all the trains of a flow on the shortest path that they can drive."""
    flow = flow or layout.description.traffic.flows[name]
    train = train_of(layout, flow)
    finder = PathFinder(layout, flow, train.length_m, _reversal_s(layout))
    if not (path := _found(finder, name)):
        bare = finder.find()
        problem, fix = (bare and find_own_tail(layout, bare, train.length_m)) or find_obstacle(
            finder
        )
        raise _fault(layout, name, "undrivable", f"cannot be driven: {problem}", fix)
    return _option(finder, name, path)


def _option(finder: PathFinder, name: str, path: Path) -> FlowOption:
    flow, train = finder.flow, train_of(finder.layout, finder.flow)
    whole = FlowPath(
        flow=name, label=name, origin=flow.origin, destination=flow.destination,
        trains=flow.trains, train=train, empty=flow.empty, service=flow.service, path=path,
    )  # fmt: skip
    return FlowOption(finder, whole)


def _assumed_options(layout: Layout, areas: Areas) -> tuple[list[FlowOption], Assumption]:
    """Return the assumed flows, but for any whose train would meet its own tail."""
    from junctura.interlocking.assumed import assumed_flows  # Its graph library is slow to load.

    flows, assumption = assumed_flows(layout, areas)
    options = []
    for name, each in flows.items():
        train_m = train_of(layout, each.flow).length_m
        finder = PathFinder(layout, each.flow, train_m, _reversal_s(layout), within=each.segments)
        if path := _found(finder, name):
            options.append(_option(finder, name, path))
    return options, assumption


def train_of(layout: Layout, flow: Flow) -> Train:
    trains = layout.description.trains
    return trains[flow.train] if flow.train else next(iter(trains.values()), layout.default_train)


def _reversal_s(layout: Layout) -> float:
    stated_s = layout.description.traffic.reversal_s
    return REVERSAL_S if stated_s is None else stated_s


def _found(finder: PathFinder, name: str) -> Path | None:
    """Return a path, with the loading or tipping of the flow's fleet as its last stop."""
    layout, path = finder.layout, finder.find()
    if not path or find_own_tail(layout, path, finder.train_m):
        return None
    stop = terminal_stop(layout.description.traffic.fleets, name, finder.flow)
    if stop.dwell_s and not layout.is_boundary(finder.flow.destination):
        return path.with_stops(structs.replace(stop, at_m=path.length_m))
    return path


def _options(layout: Layout, flows: Mapping[str, Flow]) -> dict[str, list[FlowOption]]:
    """Return the options of each flow."""
    found, errors = {}, list[Finding]()
    for name, flow in flows.items():
        try:
            found[name] = [
                shortest_path(layout, name, f) for f in _alternatives(layout, name, flow)
            ]
        except InputError as error:
            errors += error.findings
    if errors:
        raise InputError(errors)
    arrivals = defaultdict[str, list[Path]](list)
    for fleet in layout.description.traffic.fleets.values():
        for before, name in successions(fleet):
            if flows[before].destination == flows[name].origin:
                arrivals[name] += [option.shortest.path for option in found[before]]
    return {name: _from_arrivals(own, arrivals[name]) for name, own in found.items()}


def _from_arrivals(options: Sequence[FlowOption], arrivals: Sequence[Path]) -> list[FlowOption]:
    """Start a fleet's flow from wherever the flow before has left its train."""
    ends = {(p.ranges[-1].segment, p.ranges[-1].to_m): p for p in arrivals if p.ends_standing}
    moved = []
    for arrival in ends.values():
        for option in options:
            finder = replace(
                option.finder, starts=places.starts_after(option.finder.layout, arrival)
            )
            same_train = arrival.train_m == finder.train_m
            if path := _found(finder, option.shortest.flow) if same_train else None:
                moved.append(FlowOption(finder, structs.replace(option.shortest, path=path)))
    return [
        FlowOption(each.finder, structs.replace(each.shortest, trains=each.shortest.trains / count))
        for count in [len(moved or options)]
        for each in moved or options
    ]


def _alternatives(layout: Layout, name: str, flow: Flow) -> Iterator[Flow]:
    """Yield a flow, then a copy of it for each alternative track in its `any_of`."""
    yield flow
    named = {*flow.via, *flow.stops, flow.destination}.intersection(flow.any_of) - {flow.origin}
    if flow.any_of and len(named) != 1:
        problem, fix = (
            "must name just one track of its `any_of`",
            "name one in `stops`, `via` or `to`",
        )
        raise _fault(layout, name, "bad-value", problem, fix)
    for track in dict.fromkeys(each for each in flow.any_of if each not in named):
        swap = dict.fromkeys(named, track)
        yield structs.replace(
            flow,
            destination=swap.get(flow.destination, flow.destination),
            via=tuple(swap.get(place, place) for place in flow.via),
            stops={swap.get(place, place): dwell_s for place, dwell_s in flow.stops.items()},
        )


def _with_choices(option: FlowOption, loops: Loops) -> FlowOption:
    layout, flow = option.finder.layout, option.finder.flow

    def segments(names: Sequence[str]) -> set[int]:
        return {segment for name in names for segment in places.segments_of(layout, name)}

    named = [places.segments_of(layout, place) for place in (*flow.via, *flow.stops)]
    choices = list(loops.choices(option.shortest, named))
    beside = {track for c in choices if c.beside for track in (*c.tracks, *c.beside)}
    beside |= segments(flow.any_of) if len(flow.any_of) > 1 else set()
    return FlowOption(
        option.finder, structs.replace(option.shortest, loops=frozenset(beside)), choices
    )


def _labelled(layout: Layout, paths: Sequence[FlowPath]) -> Sequence[FlowPath]:
    """Label each path of a flow by the longest track that only it uses."""
    if len(paths) == 1:
        return paths
    tracks = [tracks_of(path.path.ranges) for path in paths]
    common = set(tracks[0]).intersection(*tracks)
    own = ([track for track in each if track not in common] or each for each in tracks)
    labels = unique(
        f"{paths[0].flow} via {max(each, key=lambda t: layout.tracks[t].length_m)}" for each in own
    )
    return [structs.replace(path, label=label) for path, label in zip(paths, labels, strict=True)]


def _fault(layout: Layout, name: str, code: str, problem: str, fix: str) -> InputError:
    keys = ("traffic", "flows", name)
    return InputError([layout.document.finding("error", code, keys, f"flow {name} {problem}", fix)])


def _default_train(layout: Layout) -> list[Assumption]:
    train = layout.default_train
    message = (
        f"The file describes no train: one of {train.length_m:g} m at "
        f"{train.speed_m_s / KM_H:g} km/h is assumed"
    )
    if train.acceleration_m_s2:
        message += (
            f", as this is a main line. It gains {train.acceleration_m_s2:g} m/s² and brakes at "
            f"{train.braking_m_s2:g} m/s²"
        )
    return [] if layout.description.trains else [Assumption("default-train", message)]


def _assumed(
    layout: Layout, paths: Sequence[FlowPath], shared: Sequence[str]
) -> Iterator[Assumption]:
    traffic = layout.description.traffic
    if shared:
        message = (
            "Where a flow names no track of a loop, it is shared equally over the parallel tracks, "
            "opposing flows on different ones"
        )
        yield Assumption("shared-flows", message, tuple(dict.fromkeys(shared)))
    if traffic.flows and traffic.period_s is None:
        message = f"The traffic states no period: {DEFAULT_PERIOD_S / HOUR_S:g} h is assumed"
        yield Assumption("default-period", message)
    reversing = tuple(dict.fromkeys(path.flow for path in paths if path.path.reverses))
    if reversing and traffic.reversal_s is None:
        message = f"A train takes at least {REVERSAL_S:g} s to reverse, any stop there included"
        yield Assumption("reversal-time", message, reversing)
    if unequal := tuple(
        name
        for name, flow in traffic.flows.items()
        for own in [[{n: fleet} for n, fleet in traffic.fleets.items() if name in fleet.flows]]
        if len({terminal_stop(each, name, flow).dwell_s for each in own}) > 1
    ):
        message = "Of the loading or tipping times that its fleets state, a flow takes the longest"
        yield Assumption("terminal-time", message, unequal)
