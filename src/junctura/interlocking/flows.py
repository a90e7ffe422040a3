"""From a layout's traffic to the paths of its flows."""

from collections.abc import Sequence
from dataclasses import replace

from msgspec import Struct, structs

from junctura.common.errors import Assumption, Finding, InputError
from junctura.common.naming import unique
from junctura.common.units import HOUR_S, KM_H
from junctura.interlocking.areas import Areas
from junctura.interlocking.assumed import assumed_flows
from junctura.interlocking.flow_paths import Driver, waypoints_of
from junctura.interlocking.obstacles import find_obstacle, find_own_tail
from junctura.interlocking.paths import FlowPath
from junctura.interlocking.ranges import tracks_of
from junctura.interlocking.sharing import Share, share_flows
from junctura.layout.model import Layout
from junctura.layout.schema.traffic import DEFAULT_PERIOD_S, Flow
from junctura.layout.schema.trains import DEFAULT_TRAIN, Train

REVERSAL_S = 60.0
"""Assumed for a train to change direction, unless the traffic states `reversal`."""


class Flows(Struct, frozen=True):
    """Every path that trains take in a period. `assumed` where the layout states no traffic."""

    paths: Sequence[FlowPath]
    period_s: float
    assumed: bool
    assumptions: tuple[Assumption, ...]


def find_flows(layout: Layout, areas: Areas) -> Flows:
    """Return the paths of all flows, or raise InputError naming each that cannot be driven."""
    traffic = layout.description.traffic
    if not traffic.flows:
        paths, assumption = assumed_flows(layout, areas)
        return Flows(paths, HOUR_S, True, (assumption, *_default_train(layout)))
    shortest: list[FlowPath] = []
    errors: list[Finding] = []
    for name in traffic.flows:
        try:
            shortest.append(shortest_path(layout, name))
        except InputError as error:
            errors += error.findings
    if errors:
        raise InputError(errors)
    shares = share_flows(layout, areas, shortest)
    paths = [p for pair in zip(shortest, shares, strict=True) for p in _shared(layout, *pair)]
    shared = [path.flow for path, each in zip(shortest, shares, strict=True) if each]
    period_s = traffic.period_s or DEFAULT_PERIOD_S
    return Flows(
        paths, period_s, False, (*_default_train(layout), *_assumed(layout, paths, shared))
    )


def shortest_path(layout: Layout, name: str) -> FlowPath:
    """Return all the trains of a flow on the shortest way that they can drive."""
    flow = layout.description.traffic.flows[name]
    train, driver = train_of(layout, flow), _driver(layout, flow)
    if stray := flow.stops.keys() - {flow.origin, flow.destination, *waypoints_of(flow)}:
        problem = f"it stops on {min(stray)}, which is not in its `via`"
        raise InputError(
            [_undrivable(layout, name, problem, "list it there, in the order of travel")]
        )
    path = driver.drive()
    if path is None:
        raise InputError([_undrivable(layout, name, *find_obstacle(driver))])
    if obstacle := find_own_tail(layout, path, train.length_m):
        raise InputError([_undrivable(layout, name, *obstacle)])
    return FlowPath(name, name, flow.trains, train, 0.0 if flow.empty else train.payload_kg, path)


def train_of(layout: Layout, flow: Flow) -> Train:
    trains = layout.description.trains
    return trains[flow.train] if flow.train else next(iter(trains.values()), DEFAULT_TRAIN)


def _driver(layout: Layout, flow: Flow) -> Driver:
    stated_s = layout.description.traffic.reversal_s
    reversal_s = REVERSAL_S if stated_s is None else stated_s
    return Driver(layout, flow, train_of(layout, flow).length_m, reversal_s)


def _undrivable(layout: Layout, name: str, problem: str, fix: str) -> Finding:
    message = f"flow {name} cannot be driven: {problem}"
    return layout.document.finding("error", "undrivable", ("traffic", "flows", name), message, fix)


def _shared(layout: Layout, whole: FlowPath, shares: Sequence[Share]) -> list[FlowPath]:
    if not shares:
        return [whole]
    driver = _driver(layout, layout.description.traffic.flows[whole.flow])
    paths = [replace(driver, shunned=share.shunned).drive() or whole.path for share in shares]
    labels = [whole.flow]
    if len(paths) > 1:
        tracks = [tracks_of(path.ranges) for path in paths]
        common = set(tracks[0]).intersection(*tracks)
        own = ([track for track in each if track not in common] or each for each in tracks)
        labels = unique(
            f"{whole.flow} via {max(each, key=lambda t: layout.tracks[t].length_m)}" for each in own
        )
    return [
        structs.replace(whole, label=label, trains=whole.trains * share.fraction, path=path)
        for label, share, path in zip(labels, shares, paths, strict=True)
    ]


def _default_train(layout: Layout) -> list[Assumption]:
    train = DEFAULT_TRAIN
    message = (
        f"The file describes no train: one of {train.length_m:g} m at "
        f"{train.speed_m_s / KM_H:g} km/h is assumed"
    )
    return [] if layout.description.trains else [Assumption("default-train", message)]


def _assumed(layout: Layout, paths: Sequence[FlowPath], shared: Sequence[str]) -> list[Assumption]:
    traffic, assumptions = layout.description.traffic, []
    if shared:
        message = (
            "Flows with no `via` are shared equally over parallel tracks, opposing flows on "
            "different ones"
        )
        assumptions.append(Assumption("shared-flows", message, tuple(shared)))
    if traffic.period_s is None:
        message = f"The traffic states no period: {DEFAULT_PERIOD_S / HOUR_S:g} h is assumed"
        assumptions.append(Assumption("default-period", message))
    reversing = tuple(dict.fromkeys(path.flow for path in paths if len(path.path.moves) > 1))
    if reversing and traffic.reversal_s is None:
        message = f"A train takes at least {REVERSAL_S:g} s to reverse"
        assumptions.append(Assumption("reversal-time", message, reversing))
    return assumptions
