"""Opposing trains on different tracks, where parallel ones have no normal direction.

The side that trains keep to settles a double line, but not the middle tracks of a wider one.
"""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import replace

from msgspec import structs

from junctura.common.errors import Assumption
from junctura.interlocking.flows import Flows, find_flows
from junctura.interlocking.paths import FlowPath
from junctura.interlocking.running import running_of
from junctura.layout.directed import DirectedSegment
from junctura.layout.model import Layout
from junctura.motion.scenario import Scenario

MAX_ROUNDS = 4
"""The most passes over the track. A train that is moved to another track may meet new ones."""


def kept_apart(scenario: Scenario) -> tuple[Scenario, list[Assumption]]:
    """Give a normal direction to each track that opposing trains share, and need not."""
    layout, flows = scenario.layout, scenario.flows
    claims: dict[int, DirectedSegment] = {}
    for _ in range(MAX_ROUNDS):
        if (more := _claims(layout, flows) | claims) == claims:
            break
        claims = more
        flows = find_flows(_with_normal(layout, claims), scenario.areas)
    # Track that trains run both ways after all, or only the other way, needs no direction.
    used = {part.segment.index for path in flows.paths for part in path.path.ranges}
    kept = {index: segment for index, segment in claims.items() if segment.opposite not in used}
    if not kept:
        return scenario, []
    layout = _with_normal(layout, kept)
    flows = find_flows(layout, scenario.areas)
    if sum(_opposed_m(flows).values()) >= sum(_opposed_m(scenario.flows).values()):
        return scenario, []
    message = "To keep opposing trains apart, these tracks are given a normal direction"
    tracks = tuple(span.track for segment in kept.values() for span in segment.spans)
    apart = structs.replace(scenario, layout=layout, flows=flows)
    return apart, [Assumption("normal-direction", message, tracks)]


def _claims(layout: Layout, flows: Flows) -> dict[int, DirectedSegment]:
    """Return a direction for each shared two-way segment: that of the flow most on its own side."""
    running, opposed = running_of(layout), _opposed_m(flows)

    def wrong_line_m(path: FlowPath) -> float:
        return sum(p.length_m for p in path.path.ranges if p.segment.index in running.wrong)

    claims: dict[int, DirectedSegment] = {}
    for path in sorted(flows.paths, key=wrong_line_m):
        for segment in (part.segment for part in path.path.ranges):
            if segment.undirected in opposed and running.is_two_way(segment):
                claims.setdefault(segment.undirected, segment)
    return claims


def _opposed_m(flows: Flows) -> dict[int, float]:
    """Return the undirected segments that are run both ways, with the lesser way's train-metres."""
    run_m = defaultdict[int, float](float)
    for path in flows.paths:
        for part in path.path.ranges:
            run_m[part.segment.index] += path.trains * part.length_m
    return {n // 2: min(m, run_m[n ^ 1]) for n, m in run_m.items() if n ^ 1 in run_m}


def _with_normal(layout: Layout, directions: Mapping[int, DirectedSegment]) -> Layout:
    tracks = dict(layout.description.tracks)
    for span in (span for segment in directions.values() for span in segment.spans):
        normal = "forward" if span.forward else "backward"
        tracks[span.track] = structs.replace(tracks[span.track], normal=normal)
    return replace(layout, description=structs.replace(layout.description, tracks=tracks))
