"""Traffic from end to end of a bare track plan, so that it too can be simulated."""

from dataclasses import replace

from msgspec import structs

from junctura.common.errors import Assumption, InputError, input_error
from junctura.common.units import HOUR_S
from junctura.interlocking.assumed import TRAINS_AN_HOUR
from junctura.interlocking.flows import find_flows, shortest_path
from junctura.interlocking.search import search_ways
from junctura.layout.directed import DirectedSegment
from junctura.layout.model import Layout
from junctura.layout.schema.traffic import Flow, Traffic
from junctura.motion.scenario import Scenario

MAX_ENTRIES = 12
MAX_EXITS = 2


def with_through_traffic(scenario: Scenario) -> Scenario:
    """Return the scenario with trains from its main entries to the farthest ends they reach."""
    layout = scenario.layout
    trains = layout.description.trains
    train = max(trains, key=lambda name: trains[name].length_m, default=None)
    entries = [
        segment
        for segment in layout.segments
        if not (layout.segments[segment.opposite].turns or segment.barred)
    ]
    entries.sort(key=lambda segment: (not layout.is_boundary(segment.start[0]), -segment.length_m))
    entries = [segment for segment in entries if layout.is_boundary(segment.start[0])] or entries
    flows = {
        f"{segment.start[0]} to {end}": Flow(
            segment.start[0], end, TRAINS_AN_HOUR / len(ends), train
        )
        for segment in entries[:MAX_ENTRIES]
        for ends in [_exits(layout, segment)]
        for end in ends
    }
    wished = _with_flows(layout, flows)
    flows = {name: flow for name, flow in flows.items() if _drivable(wished, name)}
    if not flows:
        message = "the layout has no traffic, and no train can run from one end of it to another"
        fix = "add flows, such as `traffic: {flows: {a: {from: TRACK, to: TRACK, trains: 4}}}`"
        raise input_error("no-traffic", message, fix, file=layout.document.file)
    layout = _with_flows(layout, flows)
    message = (
        f"The file gives no traffic: {TRAINS_AN_HOUR:g} trains an hour are assumed at each end (at "
        f"most {MAX_ENTRIES}, boundaries if it has any), shared between the {MAX_EXITS} farthest "
        f"ends that they reach. For your own, write a file with `base:` and `traffic:`"
    )
    found = find_flows(layout, scenario.areas)
    assumptions = (Assumption("assumed-traffic", message), *found.assumptions)
    found = structs.replace(found, assumed=True, assumptions=assumptions)
    return structs.replace(scenario, layout=layout, flows=found)


def _exits(layout: Layout, entry: DirectedSegment) -> list[str]:
    ways = search_ways(layout.segments, entry, lambda segment: not segment.barred, most=1).ways
    far_m = {
        segment.end[0]: length_m + segment.length_m
        for index, length_m in ((entry.index, 0.0), *((n, w[0].length_m) for n, w in ways.items()))
        if not (segment := layout.segments[index]).turns and not segment.barred
    }
    ends = [end for end in far_m if layout.is_boundary(end)] or list(far_m)
    return sorted(ends, key=lambda end: -far_m[end])[:MAX_EXITS]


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
