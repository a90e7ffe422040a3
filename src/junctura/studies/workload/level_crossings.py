"""Level crossings over all their tracks, and how long trains keep each shut to the road."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import get_args

from msgspec import Struct

from junctura.common.naming import unique
from junctura.common.units import HOUR_S, TIME
from junctura.interlocking.paths import FlowPath
from junctura.layout.model import Layout
from junctura.layout.schema.districts import CrossingKind
from junctura.layout.segments import DIGITS
from junctura.motion.blocking_times import BlockingTimes, Timing
from junctura.motion.scenario import Scenario
from junctura.studies.workload.formula import CLASSIC_ACTIONS
from junctura.studies.workload.grouping import side_by_side

_Passages = dict[tuple[str, str], list[tuple[float, float]]]
"""For a road and a track: from when until when one train needs the road shut."""


class Road(Struct, frozen=True):
    """One crossing. `points` are its entries in the layout."""

    id: str
    kinds: tuple[CrossingKind, ...]
    """Those that its entries state, the one that most depends on staff first."""
    points: tuple[str, ...]
    tracks: tuple[str, ...]


class Barriers(Struct, frozen=True):
    lowering_s: float
    raising_s: float
    reaction_s: float
    """How long the dispatcher takes to open a classic crossing once the train has gone."""


class Closure(Struct, frozen=True):
    """How one kind of crossing would be worked."""

    shut_min_per_h: float
    closures_per_h: float
    actions_per_h: float


class Closures(Struct, frozen=True):
    trains_per_h: float
    classic: Closure
    semi: Closure


def find_roads(layout: Layout) -> list[Road]:
    """Gather the entries of each road. Those that name none go by their place, if it is drawn."""
    stated, places = layout.description.level_crossings, {}
    for name, point in stated.items():
        at = layout.tracks[point.track].point_at(point.offset_m)
        if at and not (point.road or layout.description.schematic):
            places[name] = at
    groups = side_by_side({name: point.road for name, point in stated.items()}, places)
    ids = unique(stated[names[0]].road or names[0] for names in groups)
    roads = []
    for road, names in zip(ids, groups, strict=True):
        said = {stated[name].kind for name in names}
        kinds = tuple(kind for kind in get_args(CrossingKind) if kind in said)
        tracks = tuple(dict.fromkeys(stated[name].track for name in names))
        roads.append(Road(road, kinds, tuple(names), tracks))
    return roads


def time_closures(
    scenario: Scenario, roads: Sequence[Road], barriers: Barriers
) -> dict[str, Closures]:
    """Return each road's closures under both kinds of crossing."""
    layout = scenario.layout
    on_segment = defaultdict(list)
    for road in roads:
        for point in (layout.description.level_crossings[name] for name in road.points):
            for segment, span in layout.spans[point.track]:
                on_segment[segment.index].append(
                    (road.id, point.track, span.place_of(point.offset_m))
                )
    # For each road and track: the trains a second, and the share of time that they need.
    rates: defaultdict[tuple[str, str], float] = defaultdict(float)
    needed: defaultdict[tuple[str, str], float] = defaultdict(float)
    for timing in BlockingTimes(scenario).timings:
        path = timing.flow
        rate = path.trains / scenario.flows.period_s
        for key, times in _passages(path, timing, on_segment).items():
            for start_s, finish_s in _merged(times):
                rates[key] += rate
                needed[key] += rate * (finish_s - start_s)
    closures = {}
    for road in roads:
        keys = [(road.id, track) for track in road.tracks]
        closures[road.id] = _closures([rates[k] for k in keys], [needed[k] for k in keys], barriers)
    return closures


def _passages(
    path: FlowPath, timing: Timing, on_segment: Mapping[int, Sequence[tuple[str, str, float]]]
) -> _Passages:
    """A road is needed from the start of the blocking time there, until the tail has passed it."""
    shifts_m = [shift_m for shift_m, _ in path.path.measured()]
    passages: _Passages = defaultdict(list)
    for cover in timing.covers:
        for road, track, at_m in on_segment.get(cover.segment.index, ()):
            along_m = round(at_m + shifts_m[cover.part], DIGITS)
            if cover.from_m <= along_m <= cover.to_m:
                finish_s = timing.trajectory.reaches(along_m + path.train.length_m)
                passages[road, track].append((timing.requests_s[cover.reservation], finish_s))
    return passages


def _merged(times: Sequence[tuple[float, float]]) -> Iterator[tuple[float, float]]:
    """A crossing on the border of two blocks, or under a train that reverses, closes only once."""
    (start_s, finish_s), *later = sorted(times)
    for next_start_s, next_finish_s in later:
        if next_start_s > finish_s:
            yield start_s, finish_s
            start_s = next_start_s
        finish_s = max(finish_s, next_finish_s)
    yield start_s, finish_s


def _closures(rates: Sequence[float], needed: Sequence[float], barriers: Barriers) -> Closures:
    """Trains on one track come one after another; those on different tracks overlap by chance."""

    def worked(added_s: float) -> tuple[float, float]:
        free = [
            max(1 - share - rate * added_s, 0) for rate, share in zip(rates, needed, strict=True)
        ]
        # A train starts a closure only if it finds every other track free.
        starts = sum(rate * math.prod(free[:n] + free[n + 1 :]) for n, rate in enumerate(rates))
        return (1 - math.prod(free)) * HOUR_S / TIME.units["min"], starts * HOUR_S

    moving_s, trains_per_h = barriers.lowering_s + barriers.raising_s, sum(rates) * HOUR_S
    shut, closures = worked(moving_s + barriers.reaction_s)
    classic = Closure(shut, closures, CLASSIC_ACTIONS * closures)
    return Closures(trains_per_h, classic, Closure(*worked(moving_s), trains_per_h))
