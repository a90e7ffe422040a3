"""A run train by train: the log of its events, and the lines of a time-distance graph."""

import math
from collections.abc import Iterator, Mapping
from heapq import heappop, heappush
from itertools import groupby
from typing import Literal

import numpy as np
from msgspec import Struct

from junctura.layout.kinds import NODE_KINDS
from junctura.layout.lanes import Lane
from junctura.layout.model import Layout
from junctura.layout.runs import exact
from junctura.simulation.estimates import Window
from junctura.simulation.model import Model
from junctura.simulation.record import Record
from junctura.simulation.stages import Stage

MOST_LINES = 500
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
    lanes = {stretch.lane for hop in record.hops for stretch in hop.stage.leg.path.path.stretches}
    first_lane = (start := max(paths, key=lambda path: path.length_m).stretches[0]).lane
    origin = (first_lane.start if start.from_m <= first_lane.length_m / 2 else first_lane.end)[0]
    far_m = _chainages(model.layout, lanes, origin)
    begin_s = record.grant_s[record.first_rows]
    (seen,) = np.nonzero((record.finish_s > window.start_s) & (begin_s < window.end_s))
    seen = seen[np.argsort(begin_s[seen], kind="stable")]
    end_s = float(begin_s[seen[MOST_LINES]]) if len(seen) > MOST_LINES else window.end_s
    shapes: dict[Stage, list[tuple[float, float]]] = {}
    lines = []
    for n in seen[:MOST_LINES]:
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


def _chainages(layout: Layout, lanes: set[Lane], origin: str) -> dict[str, float]:
    """Let chainages fall along track that leads back, unless a ring would then not close."""
    far_m = _distances(layout, lanes, origin, back=-1)
    gaps_m = (abs(far_m[lane.end[0]] - far_m[lane.start[0]]) - lane.length_m for lane in lanes)
    return (
        far_m if exact(max(gaps_m, default=0.0)) <= 0 else _distances(layout, lanes, origin, back=1)
    )


def _distances(layout: Layout, lanes: set[Lane], origin: str, back: int) -> dict[str, float]:
    """Return how far each node is from the origin. Track that leads back counts `back` times.

    A separate part, such as the other track of a double line, counts from its nearest node.
    """
    links: dict[str, list[Lane]] = {}
    for index in sorted({each for lane in lanes for each in (lane.index, lane.opposite)}):
        links.setdefault(layout.lanes[index].start[0], []).append(layout.lanes[index])
    far_m: dict[str, float] = {}
    apart_m = {node: _apart_m(layout, origin, node) for node in (origin, *links)}
    for first in sorted(apart_m, key=apart_m.__getitem__):
        open_: list[tuple[float, str, float, int, tuple[str, ...]]]
        open_ = [(0.0, first, apart_m[first], 1, ())]
        while open_:
            run_m, node, at_m, sense, behind = heappop(open_)
            if node not in far_m:
                far_m[node] = at_m
                for lane in links.get(node, ()):
                    onward = back * sense if lane.start[1] in behind else sense
                    end, port = lane.end
                    beside = NODE_KINDS[layout.description.nodes[end].kind].beside(port)
                    end_m = at_m + onward * lane.length_m
                    heappush(open_, (run_m + lane.length_m, end, end_m, onward, beside))
    return far_m


def _apart_m(layout: Layout, one: str, other: str) -> float:
    """Return the straight distance between two nodes, or 0 where the layout has no places."""
    here, there = (layout.description.nodes[node].at for node in (one, other))
    return math.dist(here, there) if here and there else 0.0


def _shape(stage: Stage, far_m: Mapping[str, float]) -> list[tuple[float, float]]:
    """Return the time after the grant and the head's distance, wherever the line bends."""
    path, running = stage.leg.path.path, stage.leg.timing.running
    measured = list(path.measured())
    ends_m = [stretch.to_m + shift_m for shift_m, stretch in measured]
    from_m = max(stage.gate_m, path.moves[0].head_m)
    to_m = max(path.length_m if stage.next_gate_m is None else stage.next_gate_m, from_m)
    bends_m = {m for m in (*running.starts_m, *ends_m) if from_m < m < to_m}
    points = []
    for at_m in (from_m, *sorted(bends_m), to_m):
        shift_m, stretch = measured[min(int(np.searchsorted(ends_m, at_m)), len(measured) - 1)]
        lane, on_m = stretch.lane, at_m - shift_m
        distance_m = min(far_m[lane.start[0]] + on_m, far_m[lane.end[0]] + lane.length_m - on_m)
        times_s = (running.reaches(at_m), running.leaves(at_m))
        if at_m == to_m:
            times_s = (
                times_s[0],
                times_s[0] if stage.next_gate_m is not None else stage.leg.arrival_s,
            )
        points += [(time_s - stage.clock_s, round(distance_m, 1)) for time_s in times_s]
    return points
