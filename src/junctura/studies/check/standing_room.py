"""Checks that a standing train has room: clear of the switches, and within its loop."""

from collections.abc import Iterator

from junctura.common.errors import Finding, listing
from junctura.layout.directed import DirectedSegment
from junctura.layout.model import Layout
from junctura.layout.ports import Port
from junctura.layout.schema.node_kinds import NODE_KINDS

SLACK_M = 0.05
"""Offsets are written rounded, so a shortfall up to this is none."""
LOOP_REACH = 6
UNSIGNALLED_LOOP_REACH = 2
"""A path beside a loop track is sought over so many segments: two allow for a siding off it."""


def fouling_detectors(layout: Layout) -> Iterator[Finding]:
    """Find detectors behind which a train counts as clear of a switch, and is not."""
    for name, detector in layout.description.detectors.items():
        for segment, span in layout.spans[detector.track]:
            if fouled := _fouled(
                layout, segment, segment.mirrored(span.place_of(detector.offset_m))
            ):
                yield _fouling(layout, "detector", name, segment, *fouled)


def fouling_signals(layout: Layout) -> Iterator[Finding]:
    """Find signals that stop a train beyond the clearance point of the switch that they guard."""
    for segment in layout.segments:
        for post in segment.signals:
            if fouled := _fouled(layout, segment, segment.mirrored(post.at_m)):
                yield _fouling(layout, "signal", post.id, segment, *fouled)


def _fouled(layout: Layout, segment: DirectedSegment, away_m: float) -> tuple[float, float] | None:
    """Return a distance from a segment's end and that of the clearance point, if it is less."""
    clearance_m = layout.clearances.distance_m.get(segment.end, 0.0)
    inside = away_m < clearance_m - SLACK_M and _is_leg(layout, segment.end)
    return (away_m, clearance_m) if inside else None


def _fouling(
    layout: Layout,
    noun: str,
    name: str,
    segment: DirectedSegment,
    away_m: float,
    clearance_m: float,
) -> Finding:
    node, keys = segment.end[0], (f"{noun}s", name)
    assumed = "" if segment.end in layout.clearances.measured else "assumed "
    message = (
        f"{noun} {name} is {away_m:.1f} m from {node}, inside its {assumed}clearance point at "
        f"{clearance_m:.1f} m: a train that stands there fouls the other leg"
    )
    behind_m = (
        layout.clearances.distance_m[segment.start] if _is_leg(layout, segment.start) else 0.0
    )
    midway = (
        segment.clear_from_m == segment.clear_to_m and abs(away_m - segment.length_m / 2) <= SLACK_M
    )
    if segment.start in layout.clearances.distance_m and (
        midway or clearance_m + behind_m > segment.length_m
    ):
        # As in a crossover, where moving it would not help.
        fix = f"no place is clear of both {segment.start[0]} and {node}; let no train stand there"
        return layout.document.finding("note", "no-clear-place", keys, message, fix)
    fix = f"move it at least {clearance_m - away_m:.1f} m further from {node}"
    return layout.document.finding("warning", f"fouling-{noun}", keys, message, fix)


def short_loops(layout: Layout) -> Iterator[Finding]:
    """Find loop tracks on which the longest train cannot stand while another passes."""
    if not (trains := layout.description.trains):
        return
    longest = max(trains, key=lambda name: trains[name].length_m)
    train_m = trains[longest].length_m
    between_legs = [
        segment
        for segment in layout.segments[::2]
        if _is_leg(layout, segment.start) and _is_leg(layout, segment.end)
    ]
    for segment in between_legs:
        room_m = _room_m(layout, segment)
        if room_m >= train_m - SLACK_M or segment.start[0] == segment.end[0]:
            continue
        # In a throat every track has some way beside it, but only signals make trains wait there.
        reach = LOOP_REACH if _is_signalled(layout, segment) else UNSIGNALLED_LOOP_REACH
        if _has_way_beside(layout, segment, reach):
            tracks = [span.track for span in segment.spans]
            message = (
                f"loop track {listing(tracks)} has room for {room_m:.0f} m between its signals or "
                f"clearance points, but train {longest} is {train_m:g} m long"
            )
            fix = f"lengthen it by {train_m - room_m:.0f} m, or let that train wait elsewhere"
            yield layout.document.finding(
                "warning", "short-loop", ("tracks", tracks[0]), message, fix
            )


def _room_m(layout: Layout, undirected: DirectedSegment) -> float:
    """Return the least room for a train, from the clearance point behind it to where it stops."""
    rooms = []
    for segment in (undirected, layout.segments[undirected.opposite]):
        mains = [post.at_m for post in segment.signals if post.kind == "main"]
        # A signal in the first half lets trains in, and is not where they wait.
        stop_m = mains[-1] if mains and mains[-1] > segment.length_m / 2 else segment.clear_to_m
        rooms += [] if segment.barred else [min(stop_m, segment.clear_to_m) - segment.clear_from_m]
    return max(min(rooms, default=float("inf")), 0.0)


def _is_signalled(layout: Layout, segment: DirectedSegment) -> bool:
    return any(
        post.kind == "main" for post in segment.signals + layout.segments[segment.opposite].signals
    )


def _has_way_beside(layout: Layout, undirected: DirectedSegment, reach: int) -> bool:
    """Tell whether a train can get round a segment from one end to the other in `reach` runs."""
    segments = layout.segments
    after = {turn.segment for turn in undirected.turns}
    front = {turn.segment ^ 1 for turn in segments[undirected.opposite].turns}
    for _ in range(reach):
        front = {
            t.segment
            for index in front
            for t in segments[index].turns
            if segments[t.segment].undirected != undirected.undirected
        }
        if any(turn.segment in after for index in front for turn in segments[index].turns):
            return True
    return False


def _is_leg(layout: Layout, port: Port) -> bool:
    kind = NODE_KINDS[layout.description.nodes[port[0]].kind]
    return kind.is_junction and port[1] != "toe"
