"""A run train by train: the log of its events, and the lines of a time-distance graph."""

import math
from collections import defaultdict
from collections.abc import Mapping
from typing import Literal

import numpy as np
from msgspec import Struct
from msgspec.structs import replace

from junctura.simulation.confidence import Window
from junctura.simulation.distance_axis import DistanceAxis
from junctura.simulation.model import Model
from junctura.simulation.positions import Positions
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
    stations_m: Mapping[str, float] = {}
    """The stations that they pass, by name."""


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
    axis, positions = DistanceAxis(model), Positions()
    firsts, lasts = record.journeys
    begin_s = record.grant_s[firsts]
    (seen,) = np.nonzero((record.finish_s > window.start_s) & (begin_s < window.end_s))
    seen = seen[np.argsort(begin_s[seen], kind="stable")]
    end_s = float(begin_s[seen[MAX_LINES]]) if len(seen) > MAX_LINES else window.end_s
    lines = []
    for n in seen[:MAX_LINES]:
        grants = record.grants[firsts[n] : lasts[n] + 1]
        points = (
            (_rounded(each.time_s), axis.distance_m(each))
            for grant, stage in zip(grants, positions.over(grants), strict=True)
            for each in stage
            if each.chainage_m <= grant[1].move.stage.timing.path.length_m
        )
        times_s, distances_m = zip(*dict.fromkeys(points), strict=True)
        train, flow = model.name_of(grants[0][0]), grants[0][1].move.stage.timing.flow.flow
        lines.append(TrainLine(train, flow, times_s, distances_m))
    stations_m = axis.stations_m()
    return TimeDistance(axis.origin, window.start_s, end_s, axis.places_m, tuple(lines), stations_m)
