"""Checks that a standing train has room: clear of the switches, and within its loop."""

import math
from collections.abc import Iterator

from junctura.common.errors import Finding, listing
from junctura.interlocking.areas import is_leg, is_loop_track, trains_in_use
from junctura.layout.directed import DirectedSegment
from junctura.layout.model import Layout
from junctura.safety.loops import short_loops_for_safety

SLACK_M = 0.05
"""Offsets are written rounded, so a shortfall up to this is ignored."""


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
        for signal in segment.signals:
            if fouled := _fouled(layout, segment, segment.mirrored(signal.at_m)):
                yield _fouling(layout, "signal", signal.id, segment, *fouled)


def _fouled(layout: Layout, segment: DirectedSegment, away_m: float) -> tuple[float, float] | None:
    """Return a distance from a segment's end and that of the clearance point, if it is less."""
    clearance_m = layout.clearances.distance_m.get(segment.end, 0.0)
    inside = away_m < clearance_m - SLACK_M and is_leg(layout, segment.end)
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
    behind_m = layout.clearances.distance_m[segment.start] if is_leg(layout, segment.start) else 0.0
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
    trains = trains_in_use(layout)
    for segment, missing_m in _too_short_for_trains(layout):
        longest = max(trains, key=lambda name: trains[name].length_m)
        train_m, tracks = trains[longest].length_m, [span.track for span in segment.spans]
        message = (
            f"loop track {listing(tracks)} has room for {train_m - missing_m:.0f} m between its "
            f"signals or clearance points, but train {longest} is {train_m:g} m long"
        )
        fix = f"lengthen it by {missing_m:.0f} m, or let that train wait elsewhere"
        yield layout.document.finding("warning", "short-loop", ("tracks", tracks[0]), message, fix)


def loop_shortfalls(layout: Layout) -> list[tuple[DirectedSegment, float]]:
    """Return each loop track too short for a train or for safety, and the metres missing."""
    unsafe = ((loop.segment, loop.missing_m) for loop in short_loops_for_safety(layout))
    return [*_too_short_for_trains(layout), *unsafe]


def _too_short_for_trains(layout: Layout) -> Iterator[tuple[DirectedSegment, float]]:
    train_m = max((train.length_m for train in trains_in_use(layout).values()), default=0.0)
    for segment in layout.segments[::2]:
        missing_m = train_m - _room_m(layout, segment)
        is_short = missing_m > SLACK_M and segment.start[0] != segment.end[0]
        if is_short and is_loop_track(layout, segment):
            yield segment, missing_m


def loops_too_short_for_safety(layout: Layout) -> Iterator[Finding]:
    """Find loop tracks of a mine level that cannot hold a train and a safety section."""
    for loop in short_loops_for_safety(layout):
        message = (
            f"loop track {loop.track} has {loop.segment.clear_length_m:.0f} m of clear track, but "
            f"a train of {loop.room.train_m:g} m and a safety section of {loop.room.braking_m:g} m "
            f"need {loop.room.spacing_m:.0f} m"
        )
        fix = f"lengthen it by {math.ceil(loop.missing_m)} m, or shorten the braking distance"
        keys = ("tracks", loop.track)
        yield layout.document.finding("warning", "short-loop-for-safety", keys, message, fix)


def _room_m(layout: Layout, loop: DirectedSegment) -> float:
    """Return the least room for a train, from the clearance point behind it to where it stops."""
    rooms = []
    for segment in (loop, layout.segments[loop.opposite]):
        mains = [signal.at_m for signal in segment.signals if signal.kind == "main"]
        # A signal in the first half lets trains in, and is not where they wait.
        stop_m = mains[-1] if mains and mains[-1] > segment.length_m / 2 else segment.clear_to_m
        rooms += [] if segment.barred else [min(stop_m, segment.clear_to_m) - segment.clear_from_m]
    return max(min(rooms, default=float("inf")), 0.0)
