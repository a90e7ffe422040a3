"""A layout made ready for safety sections: its hauls, how often trains run, and with what."""

import dataclasses
from collections.abc import Sequence

from msgspec import Struct
from msgspec.structs import replace

from junctura.common.errors import Assumption, InputError, input_error, suggestion
from junctura.interlocking.areas import find_areas, trains_in_use
from junctura.interlocking.flows import Flows, find_flows
from junctura.interlocking.paths import FlowPath
from junctura.interlocking.rounds import successions
from junctura.layout.model import Layout
from junctura.layout.schema.traffic import at_demand
from junctura.layout.schema.trains import BUILT_IN_LOCOMOTIVES, Locomotive, Train
from junctura.motion.supply import ideal_supply, supply_along
from junctura.motion.traction import locomotive_of, trailing_kg
from junctura.safety.conflict_points import Neighbours, find_neighbours
from junctura.safety.hauls import Haul, hauls_of
from junctura.safety.pairs import Stock
from junctura.safety.traffic import HaulService, joint_traffic


class TrafficTarget(Struct, frozen=True):
    """The interval or throughput to scale the traffic to. With neither, it is not scaled."""

    interval_s: float | None = None
    throughput_kg_s: float | None = None


class Haulage(Struct, frozen=True):
    services: Sequence[HaulService]
    neighbours: Sequence[Neighbours]
    throughput_kg_s: float
    assumptions: tuple[Assumption, ...]


def prepare_haulage(
    layout: Layout, flow: str | None, target: TrafficTarget, mismatch_m_s: float | None
) -> Haulage:
    layout = dataclasses.replace(layout, as_mine=True)
    flows = find_flows(layout, find_areas(layout))
    paths, assumptions = _paths(layout, flows, flow, target)
    period_s = flows.period_s
    hauls = [haul for path in paths for haul in hauls_of(layout, path, _turnaround_s(flows, path))]
    if not hauls:
        raise input_error(
            "no-traffic", "the trains do not move", "give the flow two different ends"
        )
    neighbours = find_neighbours(layout, hauls)
    rates = [haul.path.trains / period_s for haul in hauls]
    # Where only empty trains run, the throughput is that of the loads they go to fetch.
    carried_kg = sum(path.trains * path.output_kg for path in paths)
    carried_kg = carried_kg or sum(
        path.trains * path.train.payload_kg for path in paths if not path.service
    )
    scale = 1.0
    if target.interval_s:
        scale = min(j.interval_s for j in joint_traffic(rates, neighbours)) / target.interval_s
        rates = [rate * scale for rate in rates]
    elif target.throughput_kg_s:
        if not carried_kg:
            fix = "give the train a `payload`, or use --interval"
            raise input_error("bad-option", "a throughput needs trains that carry something", fix)
        scale = target.throughput_kg_s * period_s / carried_kg
        rates = [at_demand(h.path.trains, scale, service=h.path.service) / period_s for h in hauls]
    stocks = [_stock(layout, haul, mismatch_m_s) for haul in hauls]
    return Haulage(
        [HaulService(*each) for each in zip(hauls, rates, stocks, strict=True)],
        neighbours,
        scale * carried_kg / period_s,
        tuple(assumptions),
    )


def _turnaround_s(flows: Flows, arrival: FlowPath) -> float:
    """Return the time to reverse at the end of a path, for the next flow of its round."""
    pairs = (pair for fleet in flows.rounds.values() for pair in successions(fleet))
    following = {after for before, after in pairs if before == arrival.flow}
    departures = (each.path for each in flows.paths if each.flow in following)
    return max((flows.turnaround_s(arrival.path, each) for each in departures), default=0.0)


def _paths(
    layout: Layout, flows: Flows, flow: str | None, target: TrafficTarget
) -> tuple[Sequence[FlowPath], list[Assumption]]:
    stated = layout.description.traffic.flows
    if flow is not None and flow not in stated:
        message, file = f"there is no flow {flow}", layout.document.file
        raise input_error(
            "unknown-name", message, suggestion(flow, stated), element=flow, file=file
        )
    paths = [path for path in flows.paths if flow in (None, path.flow)]
    assumptions = list(flows.assumptions)
    if flows.assumed:
        paths = paths[:1]
        message = "The file states no flows: only one path is planned, over the longest line"
        if target == TrafficTarget() and paths:
            message += f", with a train every {flows.period_s / paths[0].trains:,.0f} s"
        assumptions[0] = Assumption("assumed-haul", message, tuple(path.label for path in paths))
    elif flow is not None and len(stated) > 1:
        message = f"Only flow {flow} runs: its sections do not guard it against the other flows"
        assumptions.append(Assumption("one-flow", message))
    running = [path for path in paths if path.trains]
    if not running and (target == TrafficTarget() or not paths):
        message, fix = "no train runs", "give a flow some `trains`, or use --interval"
        raise input_error("no-traffic", message, fix, file=layout.document.file)
    if running and (idle := tuple(path.label for path in paths if not path.trains)):
        assumptions.append(Assumption("idle-flows", "Flows with no trains get no sections", idle))
    return running or [replace(path, trains=1.0) for path in paths], assumptions


def _stock(layout: Layout, haul: Haul, mismatch_m_s: float | None) -> Stock:
    train, safety = haul.train, layout.description.safety
    _, locomotive = assumed_locomotive(layout, train)
    supply = ideal_supply(0.0)
    if locomotive:
        supply = supply_along(layout, haul.move, locomotive.voltage_v, haul.path.flow)
    return Stock(
        train=train,
        locomotive=locomotive,
        trailing_kg=trailing_kg(train, locomotive, haul.path.payload_kg),
        load_spread=safety.load_spread,
        wheel_spread=safety.wheel_spread,
        supply=supply,
        mismatch_m_s=mismatch_m_s,
    )


def man_riding_trains(layout: Layout) -> tuple[str, ...]:
    """Return the names of the trains that carry people."""
    trains, stated = layout.description.trains, layout.description.safety.man_riding
    if stated is None:
        in_use = trains_in_use(layout)
        unloaded = tuple(name for name, train in in_use.items() if not train.payload_kg)
        return unloaded if len(unloaded) < len(in_use) else ()
    if unknown := next((name for name in stated if name not in trains), None):
        message, fix = f"there is no train {unknown}", suggestion(unknown, trains)
        keys = ("safety", "man_riding")
        raise InputError([layout.document.finding("error", "unknown-name", keys, message, fix)])
    return stated


def assumed_locomotive(layout: Layout, train: Train) -> tuple[str, Locomotive | None]:
    """Return a train's locomotive. One with no forces is given the file's first, or the K10."""
    first = next(iter(layout.description.locomotives or BUILT_IN_LOCOMOTIVES))
    name = train.locomotive or (None if train.tractive_effort else first)
    return name or "", locomotive_of(layout, replace(train, locomotive=name))
