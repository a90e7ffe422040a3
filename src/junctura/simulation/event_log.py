"""A run train by train: the log of its events, and the lines of a time-distance graph."""

import math
from collections.abc import Iterator, Mapping
from heapq import heappop, heappush
from itertools import groupby
from typing import Literal

import numpy as np
from msgspec import Struct

from junctura.layout.directed import DirectedSegment
from junctura.layout.model import Layout
from junctura.layout.schema.node_kinds import NODE_KINDS
from junctura.layout.segments import round_distance
from junctura.simulation.confidence import Window
from junctura.simulation.model import Model
from junctura.simulation.record import Record
from junctura.simulation.stages import Stage

MAX_LINES = 500
"""How many trains a time-distance graph holds."""

_TIME_DIGITS = 3


class Event(Struct, frozen=True, gc=False):
    """A train asks for sections at `place`, is granted them, frees some, or ends its flow."""

    time_s: float
    train: str
    flow: str
    event: Literal["request", "grant", "release", "finish"]
    place: str
    sections: tuple[str, ...]
    wait_s: float | None = None


class TrainLine(Struct, frozen=True):
    train: str
    flow: str
    times_s: tuple[float, ...]
    distances_m: tuple[float, ...]


class TimeDistance(Struct, frozen=True):
    """Where the head of each train is, by its chainage along the track from `origin`."""

    origin: str
    start_s: float
    end_s: float
    places_m: Mapping[str, float]
    """The switches, crossings and ends that the trains pass."""
    lines: tuple[TrainLine, ...]


def event_log(model: Model, record: Record, end_s: float) -> tuple[Event, ...]:
    """Return every event up to a time, with those of the warm-up."""
    events = []
    for hop, rows in record.by_hop():
        stage, place = hop.stage, model.place_name(hop.stage)
        flow, taken = stage.leg.path.flow, tuple(model.zone_names[zone] for zone in stage.takes)
        later = list(_after_grant(model, stage))
        columns = (record.source, record.number, record.ask_s, record.grant_s)
        for source, number, ask_s, grant_s in zip(
            *(c[rows].tolist() for c in columns), strict=True
        ):
            train = model.train_name(source, number)
            if taken:
                events.append(Event(_rounded(ask_s), train, flow, "request", place, taken))
                wait_s = _rounded(grant_s - ask_s)
                events.append(Event(_rounded(grant_s), train, flow, "grant", place, taken, wait_s))
            events += [
                Event(_rounded(grant_s + after_s), train, flow, kind, at, freed)
                for after_s, kind, at, freed in later
            ]
    # At one instant a section is freed before it is granted again.
    events.sort(key=lambda e: (e.time_s, ("release", "request", "grant", "finish").index(e.event)))
    return tuple(event for event in events if event.time_s <= _rounded(end_s))


def _rounded(time_s: float) -> float:
    return round(time_s, _TIME_DIGITS)


def _after_grant(
    model: Model, stage: Stage
) -> Iterator[tuple[float, Literal["release", "finish"], str, tuple[str, ...]]]:
    frees = sorted(stage.frees, key=lambda free: free[1])
    for after_s, zones in groupby(frees, key=lambda free: free[1]):
        yield after_s, "release", "", tuple(model.zone_names[zone] for zone, _ in zones)
    if stage.next_gate_m is None:
        end = model.layout.description.traffic.flows[stage.leg.path.flow].destination
        yield stage.leg.arrival_s - stage.clock_s, "finish", end, ()


def time_distance(model: Model, record: Record, window: Window) -> TimeDistance:
    """Return the lines of the first trains that end their flows in the window, or run into it."""
    paths = [ways.legs[0].path.path for ways in model.ways.values()]
    segments = {part.segment for hop in record.hops for part in hop.stage.leg.path.path.ranges}
    first_segment = (start := max(paths, key=lambda path: path.length_m).ranges[0]).segment
    origin = (
        first_segment.start if start.from_m <= first_segment.length_m / 2 else first_segment.end
    )[0]
    far_m = _chainages(model.layout, segments, origin)
    begin_s = record.grant_s[record.first_rows]
    (seen,) = np.nonzero((record.finish_s > window.start_s) & (begin_s < window.end_s))
    seen = seen[np.argsort(begin_s[seen], kind="stable")]
    end_s = float(begin_s[seen[MAX_LINES]]) if len(seen) > MAX_LINES else window.end_s
    shapes: dict[Stage, list[tuple[float, float]]] = {}
    lines = []
    for n in seen[:MAX_LINES]:
        first, points = record.first_rows[n], []
        for row in range(first, record.last_rows[n] + 1):
            stage, grant_s = record.hops[record.hop[row]].stage, float(record.grant_s[row])
            if stage not in shapes:
                shapes[stage] = _shape(stage, far_m)
            points += [(_rounded(grant_s + after_s), at_m) for after_s, at_m in shapes[stage]]
        times_s, distances_m = zip(*dict.fromkeys(points), strict=True)
        name = model.train_name(record.source[first], record.number[first])
        times_s = tuple(np.maximum.accumulate(times_s).tolist())
        lines.append(TrainLine(name, stage.leg.path.flow, times_s, distances_m))
    return TimeDistance(origin, window.start_s, end_s, far_m, tuple(lines))


def _chainages(layout: Layout, segments: set[DirectedSegment], origin: str) -> dict[str, float]:
    """Let chainages fall along track that leads back, unless a ring would then not close."""
    far_m = _distances(layout, segments, origin, back=-1)
    gaps_m = (
        abs(far_m[segment.end[0]] - far_m[segment.start[0]]) - segment.length_m
        for segment in segments
    )
    return (
        far_m
        if round_distance(max(gaps_m, default=0.0)) <= 0
        else _distances(layout, segments, origin, back=1)
    )


def _distances(
    layout: Layout, segments: set[DirectedSegment], origin: str, back: int
) -> dict[str, float]:
    """Return how far each node is from the origin. Track that leads back counts `back` times.

    A separate part, such as the other track of a double line, counts from its nearest node.
    """
    links: dict[str, list[DirectedSegment]] = {}
    for index in sorted(
        {each for segment in segments for each in (segment.index, segment.opposite)}
    ):
        links.setdefault(layout.segments[index].start[0], []).append(layout.segments[index])
    far_m: dict[str, float] = {}
    apart_m = {node: _apart_m(layout, origin, node) for node in (origin, *links)}
    for first in sorted(apart_m, key=apart_m.__getitem__):
        open_: list[tuple[float, str, float, int, tuple[str, ...]]]
        open_ = [(0.0, first, apart_m[first], 1, ())]
        while open_:
            run_m, node, at_m, sense, behind = heappop(open_)
            if node not in far_m:
                far_m[node] = at_m
                for segment in links.get(node, ()):
                    onward = back * sense if segment.start[1] in behind else sense
                    end, port = segment.end
                    beside = NODE_KINDS[layout.description.nodes[end].kind].beside(port)
                    end_m = at_m + onward * segment.length_m
                    heappush(open_, (run_m + segment.length_m, end, end_m, onward, beside))
    return far_m


def _apart_m(layout: Layout, one: str, other: str) -> float:
    """Return the straight distance between two nodes, or 0 where the layout has no places."""
    here, there = (layout.description.nodes[node].at for node in (one, other))
    return math.dist(here, there) if here and there else 0.0


def _shape(stage: Stage, far_m: Mapping[str, float]) -> list[tuple[float, float]]:
    """Return the time after the grant and the head's distance, wherever the line bends."""
    path, running = stage.leg.path.path, stage.leg.timing.running
    measured = list(path.measured())
    ends_m = [part.to_m + shift_m for shift_m, part in measured]
    from_m = max(stage.gate_m, path.moves[0].head_m)
    to_m = max(path.length_m if stage.next_gate_m is None else stage.next_gate_m, from_m)
    bends_m = {m for m in (*running.starts_m, *ends_m) if from_m < m < to_m}
    points = []
    for at_m in (from_m, *sorted(bends_m), to_m):
        shift_m, part = measured[min(int(np.searchsorted(ends_m, at_m)), len(measured) - 1)]
        segment, on_m = part.segment, at_m - shift_m
        distance_m = min(
            far_m[segment.start[0]] + on_m, far_m[segment.end[0]] + segment.length_m - on_m
        )
        times_s = (running.reaches(at_m), running.leaves(at_m))
        if at_m == to_m:
            times_s = (
                times_s[0],
                times_s[0] if stage.next_gate_m is not None else stage.leg.arrival_s,
            )
        points += [(time_s - stage.clock_s, round(distance_m, 1)) for time_s in times_s]
    return points
