"""Checks of distances: between signals, and against the drawing."""

import math
from collections.abc import Iterator, Sequence
from heapq import heappop, heappush
from itertools import pairwise

from junctura.common.errors import Finding
from junctura.interlocking.areas import trains_in_use
from junctura.layout.directed import DirectedSegment
from junctura.layout.geometry import drawn_length
from junctura.layout.model import Layout
from junctura.layout.schema.trains import Train
from junctura.layout.segments import SignalPoint
from junctura.motion.braking import braking_distance_m, braking_rate_m_s2

LENGTH_TOLERANCE = 0.05
LENGTH_TOLERANCE_M = 2.0
"""A length disagrees with the drawing when it is further off than both of these."""


def lengths_off_the_drawing(layout: Layout) -> Iterator[Finding]:
    if layout.description.schematic:
        return
    for name, track in layout.tracks.items():
        if not track.line:
            continue
        drawn_m = drawn_length(track.line)
        if abs(track.length_m - drawn_m) > max(LENGTH_TOLERANCE * drawn_m, LENGTH_TOLERANCE_M):
            message = (
                f"track {name} is {track.length_m:,.1f} m long, but drawn {drawn_m:,.1f} m long"
            )
            fix = "correct `length`, `at` or `via`; for a mere diagram, write `schematic: true`"
            yield layout.document.finding(
                "warning", "length-mismatch", ("tracks", name), message, fix
            )


def close_signals(layout: Layout) -> Iterator[Finding]:
    """Find signals at which a train, warned by the one before, cannot stop on level track."""
    trains = trains_in_use(layout)
    for segment in layout.segments if trains else ():
        for signal in _spacing(segment):
            found = [
                (gap, name)
                for name, t in trains.items()
                if (gap := _too_close(layout, segment, signal, t))
            ]
            if not found:
                continue
            (needed_m, distance_m, following), name = max(
                found, key=lambda each: each[0][0] - each[0][1]
            )
            message = (
                f"signal {following} stands {distance_m:,.0f} m beyond {signal.id}, but train "
                f"{name} needs {needed_m:,.0f} m to stop"
            )
            fix = f"move them apart, lower the speed, or warn of {following} before {signal.id}"
            yield layout.document.finding(
                "warning", "close-signals", ("signals", signal.id), message, fix
            )


def _spacing(segment: DirectedSegment) -> Sequence[SignalPoint]:
    return [signal for signal in segment.signals if signal.kind != "shunt"]


def _too_close(
    layout: Layout, first: DirectedSegment, signal: SignalPoint, train: Train
) -> tuple[float, float, str] | None:
    """Return the braking distance, the distance to a next signal that is less, and its id."""
    rate_m_s2 = braking_rate_m_s2(train)
    waiting = [
        (-signal.at_m, braking_distance_m(train.speed_m_s, rate_m_s2), first.index, signal.at_m)
    ]
    searched = set()
    while waiting:
        base_m, needed_m, index, from_m = heappop(waiting)
        segment = layout.segments[index]
        ahead = next((each for each in _spacing(segment) if each.at_m > from_m), None)
        to_m = ahead.at_m if ahead else segment.length_m
        if index in searched or segment.barred_between(from_m, to_m):
            continue
        searched.add(index)
        # A train that keeps to a limit on the way stops within that limit's own braking distance.
        for start_m, end_m, speed_m_s in segment.limits:
            if end_m >= from_m and start_m <= to_m:
                stops_m = base_m + max(start_m, from_m) + braking_distance_m(speed_m_s, rate_m_s2)
                needed_m = min(needed_m, stops_m)
        if base_m + to_m >= needed_m:
            continue
        if ahead:
            return needed_m, base_m + to_m, ahead.id
        for turn in segment.turns:
            heappush(waiting, (base_m + to_m, needed_m, turn.segment, -math.inf))
    return None


def signals_at_one_detector(layout: Layout) -> Iterator[Finding]:
    """Find signals that follow each other with no section between them."""
    for segment in layout.segments:
        for first, second in pairwise(_spacing(segment)):
            if first.at_m < second.at_m and second.border_m <= first.border_m:
                message = (
                    f"signals {first.id} and {second.id} work from one detector, so no section "
                    f"lies between them"
                )
                fix = "give each a detector of its own, or remove one"
                keys = ("signals", second.id)
                yield layout.document.finding("warning", "shared-detector", keys, message, fix)
