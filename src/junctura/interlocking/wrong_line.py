"""Warnings for flows that cannot keep to their own side of a double line, or to running lines."""

from collections.abc import Iterator, Sequence

from junctura.common.errors import Finding, listing
from junctura.interlocking.areas import Areas
from junctura.interlocking.paths import FlowPath
from junctura.interlocking.places import segments_of
from junctura.interlocking.ranges import SegmentRange, tracks_of
from junctura.interlocking.running import running_of
from junctura.layout.model import Layout
from junctura.layout.schema.traffic import Flow

TRACKS_NAMED = 3
MAX_PLATFORM_M = 1000.0
"""A longer run from the last junction to a train's stand is on the open line."""


def running_warnings(layout: Layout, areas: Areas, path: FlowPath, flow: Flow) -> Iterator[Finding]:
    """Yield a flow's warnings. Moves in a junction, and sidings that it names, are no fault."""
    running, ranges = running_of(layout), path.path.ranges
    # A train that turns back at a platform has to use it in both directions.
    under_way = [
        part
        for n, (shift_m, part) in enumerate(path.path.measured(), 1)
        for starts in [path.path.starts_standing and shift_m + part.from_m < path.path.head_m]
        for ends in [path.path.ends_standing and n == len(ranges)]
        if areas.is_line(part.segment) and (part.length_m > MAX_PLATFORM_M or not (starts or ends))
    ]
    if wrong := [part for part in under_way if part.segment.index in running.wrong]:
        fix = "check its ends and stops, and `normal` or `running_side`"
        yield _warning(layout, path.flow, "wrong-line", "against the normal direction", wrong, fix)
    if aside := [part for part in under_way if not running.is_main(part.segment)]:
        places = (flow.origin, flow.destination, *flow.via, *flow.stops)
        named = {index for place in places for index in segments_of(layout, place)}
        if aside := [part for part in aside if part.segment.undirected not in named]:
            fix = "check its ends and stops, and the `use` of these tracks"
            yield _warning(layout, path.flow, "off-running-line", "over sidings", aside, fix)


def _warning(
    layout: Layout, flow: str, code: str, how: str, parts: Sequence[SegmentRange], fix: str
) -> Finding:
    length_m = sum(part.length_m for part in parts)
    tracks = listing(list(dict.fromkeys(tracks_of(parts))), most=TRACKS_NAMED)
    message = f"flow {flow} has to run {how} for {length_m:,.0f} m, on {tracks}"
    return layout.document.finding("warning", code, ("traffic", "flows", flow), message, fix)
