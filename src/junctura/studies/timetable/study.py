"""How much of its period does a timetable take when it is compressed, and where does it clash?"""

import math
import os
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from datetime import date as Date
from functools import cache
from itertools import chain, islice

import numpy as np
from msgspec import Struct
from numpy.typing import NDArray

from junctura.capacity import pairwise
from junctura.capacity.compression import Indices, cycle_time_s
from junctura.capacity.headways import Floats
from junctura.capacity.occupancy import AreaLoad, Loads, Movement
from junctura.capacity.passing_order import overlaps, passing_order
from junctura.common.errors import Assumption, input_error
from junctura.common.result import Result
from junctura.common.units import HOUR_S
from junctura.interlocking.areas import AreaKind
from junctura.interlocking.ranges import tracks_of
from junctura.layout.model import Layout
from junctura.layout.schema.fields import LIMIT, PERIOD
from junctura.motion.scenario import Scenario
from junctura.motion.timetable.departures import Timetable, TimetabledTrain, load_timetable
from junctura.studies.timetable.peak import Peak, busiest_hour
from junctura.studies.timetable.runs import scheduled_runs
from junctura.studies.timetable.section import LineSection, SectionTrack, compress_section

MAX_CONFLICTS = 10_000
"""In one area. A timetable with more is no timetable, and they are not counted further."""
MAX_ALL_PAIRS = 30
NEIGHBOURS = 6
"""A line with more movements than that is followed beyond its ends only for trains that are under
way together, or so many apart in order. The rest are held by the trains between them."""


class AreaOccupancy(Struct, frozen=True, kw_only=True):
    """`occupied_s` is the least time in which the area could repeat the timetable's order."""

    id: str
    name: str
    kind: AreaKind
    trains: int
    occupied_s: float
    occupancy: float
    utilisation: float
    """With each blocking time longer by the reserve Z_0."""
    conflict_count: int
    peak: Peak | None = None
    """The utilisation in the busiest hour, if the period is longer than that."""


class TimetableConflict(Struct, frozen=True):
    """`second` enters `area` at `time_s`, and needs `section` before `first` has freed it."""

    time_s: float
    first: str
    second: str
    area: str
    section: str
    overlap_s: float


class TimetableFlow(Struct, frozen=True):
    """The trains of one flow or stopping pattern, and the tracks that they take."""

    id: str
    line: str
    trains: int
    tracks: tuple[str, ...]


class CompressedTimetable(Result, frozen=True, kw_only=True):
    """The areas that its trains pass, the most occupied first; and its conflicts, by time."""

    variant: str
    period_s: float
    limit: float
    trains: int
    areas: tuple[AreaOccupancy, ...]
    conflicts: tuple[TimetableConflict, ...]
    flows: tuple[TimetableFlow, ...] = ()
    section: LineSection | None = None
    """With a line section, the areas and conflicts are only those on it."""


class _Passages(Struct, frozen=True):
    trains: Sequence[TimetabledTrain]
    movements: Indices
    times_s: Floats


def compress_timetable(
    layout: Layout,
    timetable: str | os.PathLike[str],
    *,
    variant: str | None = None,
    speed: float | str | None = None,
    period: float | str | None = None,
    limit: float | str = pairwise.LIMIT,
    encoding: str | None = None,
    date: Date | str | None = None,
    origin: str | None = None,
    destination: str | None = None,
) -> CompressedTimetable:
    """Compress a timetable area by area, as UIC 406 does, and list its conflicts.

    Any quantity may also be text with a unit.

    Args:
        layout: The layout.
        timetable: A CSV file or workbook of flows and times or of calls at stations, or a GTFS
            feed.
        variant: The name of a variant: by default `equipped`, or else the last.
        speed: Replaces every train's top speed, in km/h.
        period: The time that the timetable is meant to fill, in s: by default the layout's period.
        limit: The highest utilisation allowed, as a share of 1.
        encoding: The text encoding of the table, if it does not state one.
        date: The day to take from a GTFS feed: by default its busiest.
        origin: The station at one end of a line section, which is then compressed as a whole.
        destination: The station at its other end.

    Returns:
        The occupancy of the `areas`, most loaded first, and the `conflicts` in order of time.

    >>> import junctura, pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "trains.csv")
    ...     _ = path.write_text("flow,time\\na,06:00\\nc,06:30\\n")
    ...     result = junctura.compress_timetable(junctura.example("cross-cut-junction"), path)
    >>> result.trains, result.conflicts
    (2, ())
    """
    if (origin is None) != (destination is None):
        raise input_error("bad-option", "a line section has two ends", "give both --from and --to")
    highest = LIMIT.option("limit", limit)
    table = load_timetable(
        layout, timetable, variant=variant, speed=speed, day=date, encoding=encoding
    )
    period_s, notes = _period(table, period)
    runs = scheduled_runs(table)
    scenario, loads = runs.scenario, Loads(runs.scenario, rounds=False)
    wanted, section = list(range(len(scenario.areas.areas))), None
    if origin is not None and destination is not None:
        track = SectionTrack(
            layout.as_in(scenario.variant), loads.times.timings, origin, destination
        )
        section, said = compress_section(track, loads.times.timings, runs, period_s)
        wanted, notes = sorted(track.areas), [*notes, *said]
    # A timetable that has a train at both ends of the layout's period is not meant to repeat.
    fills = table.span_s == period_s and period is None
    repeats_s = None if fills else period_s
    areas, conflicts = [], list[TimetableConflict]()
    for area in wanted:
        passages = _passages(loads.movements(area), runs.trains)
        if passages.trains:
            load = loads.of(area, _neighbours(passages, loads.movements(area), period_s))
            found = list(
                islice(
                    _conflicts(scenario.areas.areas[load.area].id, load, passages, repeats_s),
                    MAX_CONFLICTS,
                )
            )
            areas.append(_occupancy(scenario, load, passages, period_s, len(found)))
            conflicts += found
    repeats = f"repeats every {period_s:,g} s" if repeats_s else "is run once"
    return CompressedTimetable(
        name=layout.name,
        variant=scenario.variant,
        period_s=period_s,
        limit=highest,
        trains=len(table.trains),
        areas=tuple(sorted(areas, key=lambda area: -area.utilisation)),
        conflicts=tuple(sorted(conflicts, key=lambda conflict: conflict.time_s)),
        flows=tuple(_flows(table)),
        section=section,
        assumptions=(
            Assumption("timetable", f"The timetable {repeats}"),
            *table.assumptions,
            *runs.assumptions,
            *notes,
            *scenario.assumptions,
            *loads.assumptions,
        ),
    )


def _period(table: Timetable, asked: float | str | None) -> tuple[float, list[Assumption]]:
    span_s = table.span_s
    period_s = table.scenario.flows.period_s if asked is None else PERIOD.option("period", asked)
    if span_s <= period_s:
        return period_s, []
    runs = f"The timetable runs for {span_s / HOUR_S:.4g} h"
    if asked is not None:
        raise input_error("bad-option", f"period '{asked}' is too short. {runs}", element="period")
    periods = math.ceil(span_s / period_s)
    message = f"{runs}, so it is taken to fill {periods} of the layout's periods"
    return periods * period_s, [Assumption("timetable-period", message)]


def _flows(table: Timetable) -> Iterator[TimetableFlow]:
    tracks = defaultdict[str, list[str]](list)
    for path in table.scenario.flows.paths:
        tracks[path.flow] += tracks_of(path.path.ranges)
    for (flow, line), trains in Counter((each.flow, each.line) for each in table.trains).items():
        yield TimetableFlow(flow, line, trains, tuple(dict.fromkeys(tracks[flow])))


def _passages(
    runs: Sequence[Movement], dealt: Mapping[str, Sequence[TimetabledTrain]]
) -> _Passages:
    own = [dealt[movement.path.label] for movement in runs]
    trains = list(chain.from_iterable(own))
    movements = np.repeat(np.arange(len(own)), list(map(len, own))).astype(np.intp)
    enter_s = np.array([movement.visit.enter_s for movement in runs])
    return _Passages(trains, movements, np.array([t.time_s for t in trains]) + enter_s[movements])


def _neighbours(
    passages: _Passages, movements: Sequence[Movement], period_s: float
) -> NDArray[np.bool_]:
    """Return the pairs of movements whose trains are close in order, or under way together."""
    near = np.full((len(movements),) * 2, len(movements) <= MAX_ALL_PAIRS)
    if near.all():
        return near
    by_time = np.argsort(passages.times_s, kind="stable")
    order, times_s = passages.movements[by_time], passages.times_s[by_time]
    before_s, after_s = np.array([_under_way_s(each) for each in movements])[order].T
    for apart in range(len(order)):
        gaps_s = (np.roll(times_s, -apart) - times_s) % period_s
        close = (gaps_s <= after_s + np.roll(before_s, -apart)) | (apart <= NEIGHBOURS)
        near[order[close], np.roll(order, -apart)[close]] = True
        if apart >= NEIGHBOURS and gaps_s.min() > after_s.max() + before_s.max():
            break
    near |= near.T
    return near


def _under_way_s(movement: Movement) -> tuple[float, float]:
    """Return for how long a train blocks any track before it enters an area, and after."""
    first, last, enter_s = movement.visits[0], movement.visits[-1], movement.visit.enter_s
    start_s = min(start_s for start_s, _ in first.blocked.values())
    return enter_s - start_s, max(finish_s for _, finish_s in last.blocked.values()) - enter_s


def _occupancy(
    scenario: Scenario, load: AreaLoad, passages: _Passages, period_s: float, conflicts: int
) -> AreaOccupancy:
    area, headways_s = scenario.areas.areas[load.area], load.headways_s
    order = passing_order(passages.movements, passages.times_s, headways_s)
    occupied_s = cycle_time_s(headways_s, order)
    with_reserve_s = headways_s + scenario.equipment[load.area].reserve_s
    reserved_s = cycle_time_s(with_reserve_s, order)
    return AreaOccupancy(
        id=area.id,
        name=area.name,
        kind=area.kind,
        trains=int(np.array([each.passages for each in load.movements])[order].sum()),
        occupied_s=occupied_s,
        occupancy=occupied_s / period_s,
        utilisation=reserved_s / period_s,
        conflict_count=conflicts,
        peak=_peak(with_reserve_s, order, np.sort(passages.times_s)) if period_s > HOUR_S else None,
    )


def _peak(intervals_s: Floats, order: Indices, times_s: Floats) -> Peak:
    hour = busiest_hour(times_s, np.nan_to_num(intervals_s[order, np.roll(order, -1)]))
    occupied_s = cycle_time_s(intervals_s, order[hour])
    return Peak(float(times_s[hour.start]), len(order[hour]), occupied_s / HOUR_S)


def _conflicts(
    area: str, load: AreaLoad, passages: _Passages, repeats_s: float | None
) -> Iterator[TimetableConflict]:
    """Yield the conflicts within the timetable, and with the trains of its next period."""
    trains, movements, times_s, count = (
        passages.trains,
        passages.movements,
        passages.times_s,
        len(passages.trains),
    )
    if repeats_s:
        movements, times_s = np.tile(movements, 2), np.append(times_s, times_s + repeats_s)
    block = cache(load.deciding_block)
    rows, at_s = movements.tolist(), times_s.tolist()

    def name(n: int) -> str:
        return trains[n].train if n < count else f"{trains[n - count].train} (next period)"

    for i, j, overlap_s in overlaps(movements, times_s, load.headways_s):
        if min(i, j) < count and (max(i, j) >= count or trains[i] is not trains[j]):
            yield TimetableConflict(
                at_s[j], name(i), name(j), area, block(rows[i], rows[j]), overlap_s
            )
