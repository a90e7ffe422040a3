"""Traffic from end to end of a bare track plan, so that it too can be simulated."""

from dataclasses import replace

from msgspec import structs

from junctura.interlocking.assumed import TRAINS_AN_HOUR
from junctura.interlocking.flows import find_flows, shortest_path
from junctura.interlocking.ways import search_ways
from junctura.layout.findings import Assumption, InputError, refusal
from junctura.layout.lanes import Lane
from junctura.layout.model import Layout
from junctura.layout.traffic import Flow, Traffic
from junctura.layout.units import HOUR_S
from junctura.studies.scenario import Scenario

MOST_ENTRIES = 12
MOST_EXITS = 2


def with_through_traffic(scenario: Scenario) -> Scenario:
    """Return the scenario with trains from its main entries to the farthest ends they reach."""
    layout = scenario.layout
    trains = layout.description.trains
    train = max(trains, key=lambda name: trains[name].length_m, default=None)
    entries = [
        lane for lane in layout.lanes if not (layout.lanes[lane.opposite].turns or lane.barred)
    ]
    entries.sort(key=lambda lane: (not layout.is_boundary(lane.start[0]), -lane.length_m))
    entries = [lane for lane in entries if layout.is_boundary(lane.start[0])] or entries
    flows = {
        f"{lane.start[0]} to {end}": Flow(lane.start[0], end, TRAINS_AN_HOUR / len(ends), train)
        for lane in entries[:MOST_ENTRIES]
        for ends in [_exits(layout, lane)]
        for end in ends
    }
    wished = _with_flows(layout, flows)
    flows = {name: flow for name, flow in flows.items() if _drivable(wished, name)}
    if not flows:
        message = "the layout has no traffic, and no train can run from one end of it to another"
        fix = "add flows, such as `traffic: {flows: {a: {from: TRACK, to: TRACK, trains: 4}}}`"
        raise refusal("no-traffic", message, fix, file=layout.document.file)
    layout = _with_flows(layout, flows)
    message = (
        f"The file gives no traffic: {TRAINS_AN_HOUR:g} trains an hour are assumed at each end (at "
        f"most {MOST_ENTRIES}, boundaries if it has any), shared between the {MOST_EXITS} farthest "
        f"ends that they reach. For your own, write a file with `base:` and `traffic:`"
    )
    found = find_flows(layout, scenario.areas)
    assumptions = (Assumption("assumed-traffic", message), *found.assumptions)
    found = structs.replace(found, assumed=True, assumptions=assumptions)
    return structs.replace(scenario, layout=layout, flows=found)


def _exits(layout: Layout, entry: Lane) -> list[str]:
    ways = search_ways(layout.lanes, entry, lambda lane: not lane.barred, most=1).ways
    far_m = {
        lane.end[0]: length_m + lane.length_m
        for index, length_m in ((entry.index, 0.0), *((n, w[0].length_m) for n, w in ways.items()))
        if not (lane := layout.lanes[index]).turns and not lane.barred
    }
    ends = [end for end in far_m if layout.is_boundary(end)] or list(far_m)
    return sorted(ends, key=lambda end: -far_m[end])[:MOST_EXITS]


def _with_flows(layout: Layout, flows: dict[str, Flow]) -> Layout:
    return replace(
        layout, description=structs.replace(layout.description, traffic=Traffic(HOUR_S, flows))
    )


def _drivable(layout: Layout, name: str) -> bool:
    try:
        shortest_path(layout, name)
    except InputError:
        return False
    return True
