"""A run train by train: the log of its events, and the lines of a time-distance graph."""

import math
from collections import defaultdict
from collections.abc import Mapping
from heapq import heappop, heappush
from typing import Literal

import numpy as np
from msgspec import Struct
from msgspec.structs import replace

from junctura.layout.directed import DirectedSegment
from junctura.layout.model import Layout
from junctura.layout.schema.node_kinds import NODE_KINDS
from junctura.layout.segments import round_distance
from junctura.simulation.confidence import Window
from junctura.simulation.model import Model
from junctura.simulation.positions import head_positions
from junctura.simulation.record import Record
from junctura.simulation.trains import Runner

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
    waited_for: str | None = None
    waited_at: str | None = None
    """After a wait: the train that was last in the way, and the section that it held."""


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
    taken = defaultdict[tuple[Runner, float], set[int]](set)
    for each in record.holdings:
        taken[each.train, each.start_s].add(each.block)
    events, flows = [], dict[tuple[Runner, int], list[tuple[float, str]]]()
    first_flow: dict[Runner, str] = {}
    for train, timed, ask_s, grant_s, runs_s, cause in record.grants:
        move, name = timed.move, model.name_of(train)
        flow, place = move.stage.timing.flow, model.place_name(move)
        first_flow.setdefault(train, flow.flow)
        for block in move.needs:
            flows.setdefault((train, block), []).append((grant_s, flow.flow))
        if move.needs:
            new = [block for block in move.needs if block in taken[train, grant_s]]
            taken[train, grant_s].difference_update(new)
            asks = Event(_rounded(ask_s), name, flow.flow, "request", place, model.block_names(new))
            wait_s = _rounded(grant_s - ask_s)
            events += [asks, replace(asks, time_s=_rounded(grant_s), event="grant", wait_s=wait_s)]
            if wait_s and cause:
                blocker = {
                    "waited_for": model.name_of(cause[0]),
                    "waited_at": model.block_names([cause[1]])[0],
                }
                events[-1] = replace(events[-1], **blocker)
        if not move.stage.following:
            finish_s = _rounded(runs_s + timed.times.run_s)
            events.append(Event(finish_s, name, flow.flow, "finish", flow.destination, ()))
    # What no move has taken, a train of a fleet stood on from the start.
    for (train, at_s), blocks in taken.items():
        if blocks:
            names = model.block_names(sorted(blocks))
            events.append(
                Event(
                    at_s, model.name_of(train), first_flow.get(train, ""), "grant", "", names, 0.0
                )
            )
    released = defaultdict[tuple[float, Runner, str], list[int]](list)
    for each in (each for each in record.holdings if each.finish_s < math.inf):
        own = [f for at_s, f in flows.get((each.train, each.block), ()) if at_s <= each.finish_s]
        flow_id = own[-1] if own else first_flow[each.train]
        released[_rounded(each.finish_s), each.train, flow_id].append(each.block)
    events += [
        Event(at_s, model.name_of(train), flow_id, "release", "", model.block_names(blocks))
        for (at_s, train, flow_id), blocks in released.items()
    ]
    # At one instant a section is freed before it is granted again.
    events.sort(key=lambda e: (e.time_s, ("release", "request", "grant", "finish").index(e.event)))
    return tuple(event for event in events if event.time_s <= _rounded(end_s))


def _rounded(time_s: float) -> float:
    return round(time_s, _TIME_DIGITS)


def time_distance(model: Model, record: Record, window: Window) -> TimeDistance:
    """Return the lines of the first trains that end their flows in the window, or run into it."""
    paths = [flow.timings[0].path for flow in model.flows.values()]
    used = {timing for flow in model.flows.values() for timing in flow.timings}
    segments = {part.segment for timing in used for part in timing.path.ranges}
    first = (start := max(paths, key=lambda path: path.length_m).ranges[0]).segment
    origin = (first.start if start.from_m <= first.length_m / 2 else first.end)[0]
    far_m = _chainages(model.layout, segments, origin)
    firsts, lasts = record.journeys
    begin_s = record.grant_s[firsts]
    (seen,) = np.nonzero((record.finish_s > window.start_s) & (begin_s < window.end_s))
    seen = seen[np.argsort(begin_s[seen], kind="stable")]
    end_s = float(begin_s[seen[MAX_LINES]]) if len(seen) > MAX_LINES else window.end_s
    lines = []
    for n in seen[:MAX_LINES]:
        grants = record.grants[firsts[n] : lasts[n] + 1]
        points = (
            (_rounded(each.time_s), round(_distance_m(each.segment, each.at_m, far_m), 1))
            for each in head_positions(grants)
        )
        times_s, distances_m = zip(*dict.fromkeys(points), strict=True)
        train, flow = model.name_of(grants[0][0]), grants[0][1].move.stage.timing.flow.flow
        lines.append(TrainLine(train, flow, times_s, distances_m))
    return TimeDistance(origin, window.start_s, end_s, far_m, tuple(lines))


def _distance_m(segment: DirectedSegment, at_m: float, far_m: Mapping[str, float]) -> float:
    return min(far_m[segment.start[0]] + at_m, far_m[segment.end[0]] + segment.length_m - at_m)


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
