"""Checks that a standing train has room: clear of the switches, and within its loop."""

from collections.abc import Iterator

from junctura.layout.findings import Finding, listing
from junctura.layout.joining import Port
from junctura.layout.kinds import NODE_KINDS
from junctura.layout.lanes import Lane
from junctura.layout.model import Layout

SLACK_M = 0.05
"""Offsets are written rounded, so a shortfall up to this is none."""
LOOP_REACH = 6
UNSIGNALLED_LOOP_REACH = 2
"""The way beside a loop track is looked for over so many runs: two allow for a siding off it."""


def fouling_detectors(layout: Layout) -> Iterator[Finding]:
    """Find detectors behind which a train counts as clear of a switch, and is not."""
    for name, detector in layout.description.detectors.items():
        for lane, span in layout.spans[detector.track]:
            if fouled := _fouled(layout, lane, lane.mirrored(span.place_of(detector.offset_m))):
                yield _fouling(layout, "detector", name, lane, *fouled)


def fouling_signals(layout: Layout) -> Iterator[Finding]:
    """Find signals that stop a train beyond the clearance point of the switch that they guard."""
    for lane in layout.lanes:
        for post in lane.signals:
            if fouled := _fouled(layout, lane, lane.mirrored(post.at_m)):
                yield _fouling(layout, "signal", post.id, lane, *fouled)


def _fouled(layout: Layout, lane: Lane, away_m: float) -> tuple[float, float] | None:
    """Return a distance from a lane's end with that of the clearance point, if it is the less."""
    clearance_m = layout.clearances.distance_m.get(lane.end, 0.0)
    inside = away_m < clearance_m - SLACK_M and _is_leg(layout, lane.end)
    return (away_m, clearance_m) if inside else None


def _fouling(
    layout: Layout, noun: str, name: str, lane: Lane, away_m: float, clearance_m: float
) -> Finding:
    node, keys = lane.end[0], (f"{noun}s", name)
    assumed = "" if lane.end in layout.clearances.measured else "assumed "
    message = (
        f"{noun} {name} is {away_m:.1f} m from {node}, inside its {assumed}clearance point at "
        f"{clearance_m:.1f} m: a train that stands there fouls the other leg"
    )
    behind_m = layout.clearances.distance_m[lane.start] if _is_leg(layout, lane.start) else 0.0
    midway = lane.clear_from_m == lane.clear_to_m and abs(away_m - lane.length_m / 2) <= SLACK_M
    if lane.start in layout.clearances.distance_m and (
        midway or clearance_m + behind_m > lane.length_m
    ):
        # As in a crossover, where moving it would not help.
        fix = f"no place is clear of both {lane.start[0]} and {node}; let no train stand there"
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
        run for run in layout.lanes[::2] if _is_leg(layout, run.start) and _is_leg(layout, run.end)
    ]
    for run in between_legs:
        room_m = _room_m(layout, run)
        if room_m >= train_m - SLACK_M or run.start[0] == run.end[0]:
            continue
        # In a throat every track has some way beside it, but only signals make trains wait there.
        reach = LOOP_REACH if _is_signalled(layout, run) else UNSIGNALLED_LOOP_REACH
        if _has_way_beside(layout, run, reach):
            tracks = [span.track for span in run.spans]
            message = (
                f"loop track {listing(tracks)} has room for {room_m:.0f} m between its signals or "
                f"clearance points, but train {longest} is {train_m:g} m long"
            )
            fix = f"lengthen it by {train_m - room_m:.0f} m, or let that train wait elsewhere"
            yield layout.document.finding(
                "warning", "short-loop", ("tracks", tracks[0]), message, fix
            )


def _room_m(layout: Layout, run: Lane) -> float:
    """Return the least room for a train, from the clearance point behind it to where it stops."""
    rooms = []
    for lane in (run, layout.lanes[run.opposite]):
        mains = [post.at_m for post in lane.signals if post.kind == "main"]
        # A signal in the first half lets trains in, and is not where they wait.
        stop_m = mains[-1] if mains and mains[-1] > lane.length_m / 2 else lane.clear_to_m
        rooms += [] if lane.barred else [min(stop_m, lane.clear_to_m) - lane.clear_from_m]
    return max(min(rooms, default=float("inf")), 0.0)


def _is_signalled(layout: Layout, run: Lane) -> bool:
    return any(post.kind == "main" for post in run.signals + layout.lanes[run.opposite].signals)


def _has_way_beside(layout: Layout, run: Lane, reach: int) -> bool:
    """Tell whether a train can get round a run from one end to the other in `reach` runs."""
    lanes = layout.lanes
    after = {turn.lane for turn in run.turns}
    front = {turn.lane ^ 1 for turn in lanes[run.opposite].turns}
    for _ in range(reach):
        front = {
            t.lane for index in front for t in lanes[index].turns if lanes[t.lane].run != run.run
        }
        if any(turn.lane in after for index in front for turn in lanes[index].turns):
            return True
    return False


def _is_leg(layout: Layout, port: Port) -> bool:
    kind = NODE_KINDS[layout.description.nodes[port[0]].kind]
    return kind.is_junction and port[1] != "toe"
