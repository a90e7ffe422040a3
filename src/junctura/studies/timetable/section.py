"""A line section compressed as UIC 406 does.

Each train keeps its blocking-time stairway, and each block its order of trains, so crossings and
overtakings stay where they are. The least time in which that can repeat is a linear programme.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise, product
from typing import NamedTuple

import numpy as np
from msgspec import Struct

from junctura.capacity.headways import Floats
from junctura.common.errors import Assumption, input_error
from junctura.common.units import HOUR_S
from junctura.layout.model import Layout
from junctura.motion.blocking_times import Timing
from junctura.motion.timetable.keeping import TIME_DIGITS, passes_m
from junctura.motion.timetable.matching import CallMatcher
from junctura.studies.timetable.peak import Peak, busiest_hour
from junctura.studies.timetable.runs import Runs

SHOWN_TRAINS = 12
"""How many trains in a row have their stairways in the result."""


class Step(Struct, frozen=True):
    """A block, by its distances from the section's start, and its blocking time."""

    section: str
    from_m: float
    to_m: float
    start_s: float
    finish_s: float


class Stairway(Struct, frozen=True):
    """A train's blocking times as scheduled. Compressed, they are later by `shift_s`."""

    train: str
    forward: bool
    shift_s: float
    steps: tuple[Step, ...]


class LineSection(Struct, frozen=True, kw_only=True):
    """`occupied_s` is the least time in which the section could repeat the timetable's order."""

    origin: str
    destination: str
    length_m: float
    trains: int
    """All that use any of its blocks, in both directions."""
    occupied_s: float
    occupancy: float
    peak: Peak | None = None
    """The occupancy in the busiest hour, if the period is longer than that."""
    stations_m: Mapping[str, float]
    stairways: tuple[Stairway, ...]
    """Those of the trains that follow each other most closely."""


class _Use(NamedTuple):
    """A block in the hands of a train, on the train's own clock."""

    block: int
    start_s: float
    finish_s: float


class _Passage(NamedTuple):
    train: str
    time_s: float
    uses: Sequence[_Use]

    @property
    def middle_s(self) -> float:
        return self.time_s + (self.uses[0].start_s + self.uses[-1].finish_s) / 2


class SectionTrack:
    """The blocks that trains take between two places, with their distances from the first."""

    def __init__(
        self, own: Layout, timings: Sequence[Timing], origin: str, destination: str
    ) -> None:
        layout = timings[0].plan.layout
        # The timetable's layout has a further station of the same name for each platform in it.
        stated, matcher = (CallMatcher(each, layout.document.file) for each in (own, layout))
        ends = [stated.named(name) or _place(matcher, name) for name in (origin, destination)]
        self.names = [matcher.name_of(place) for place in ends]
        self.extents_m: dict[int, tuple[float, float]] = {}
        self.stations_m: dict[str, float] = {}
        self.areas: set[int] = set()
        self.length_m = 0.0
        for timing in timings:
            pairs = product(*(passes_m(layout, timing.path, place) for place in ends))
            from_m, to_m = min(pairs, key=lambda pair: abs(pair[0] - pair[1]), default=(0.0, 0.0))
            if from_m != to_m and self.names[0] != self.names[1]:
                self._add(timing, from_m, to_m, matcher)
        if not self.length_m:
            message = f"no train of the timetable runs between {' and '.join(self.names)}"
            raise input_error("bad-option", message, "name two stations that one train passes")
        ends_m = dict(zip(self.names, (0.0, self.length_m), strict=True))
        self.stations_m = dict(sorted((self.stations_m | ends_m).items(), key=lambda each: each[1]))

    def _add(self, timing: Timing, from_m: float, to_m: float, matcher: CallMatcher) -> None:
        self.length_m = self.length_m or abs(to_m - from_m)
        low_m, high_m = sorted((from_m, to_m))

        def along_m(at_m: float) -> float:
            share = (min(max(at_m, low_m), high_m) - from_m) / (to_m - from_m)
            return round(abs(share) * self.length_m, 1)

        for cover in (c for c in timing.covers if c.from_m < high_m and c.to_m > low_m):
            ends_m = (
                along_m(cover.from_m),
                along_m(cover.to_m),
                *self.extents_m.get(cover.block, ()),
            )
            self.extents_m[cover.block] = min(ends_m), max(ends_m)
            self.areas.add(cover.area)
        for key in matcher.stations:
            for at_m in passes_m(matcher.layout, timing.path, key):
                if low_m <= at_m <= high_m:
                    self.stations_m.setdefault(matcher.name_of(key), along_m(at_m))


def compress_section(
    track: SectionTrack, timings: Sequence[Timing], runs: Runs, period_s: float
) -> tuple[LineSection, list[Assumption]]:
    passages = sorted(_passages(track, timings, runs), key=lambda each: each.middle_s)
    message = (
        "The section has every block between its two ends, their platforms included, and every "
        "train that uses one. Its occupancy has no reserve"
    )
    notes = [Assumption("line-section", message)]
    if not (found := _compressed(passages, by_block=True)):
        found = _compressed(passages, by_block=False)
        message = (
            "Conflicts leave no order of trains that every block can keep, so trains are "
            "compressed one after the other, and none crosses or overtakes within the section"
        )
        notes.append(Assumption("section-order", message))
    assert found is not None
    occupied_s, times_s = found
    middles_s = np.array([each.middle_s for each in passages])
    count = min(SHOWN_TRAINS, len(passages))
    first = int(np.argmin(middles_s[count - 1 :] - middles_s[: len(passages) - count + 1]))
    shown = zip(passages[first : first + count], times_s[first:].tolist(), strict=False)
    section = LineSection(
        origin=track.names[0],
        destination=track.names[1],
        length_m=track.length_m,
        trains=len(passages),
        occupied_s=round(occupied_s, TIME_DIGITS),
        occupancy=occupied_s / period_s,
        peak=_peak(passages, middles_s) if period_s > HOUR_S else None,
        stations_m=track.stations_m,
        stairways=tuple(_stairway(track, timings[0], *each) for each in shown),
    )
    return section, notes


def _peak(passages: Sequence[_Passage], middles_s: Floats) -> Peak:
    hour = busiest_hour(middles_s, np.ones(len(passages)))
    own = passages[hour]
    found = _compressed(own, by_block=True) or _compressed(own, by_block=False)
    assert found is not None
    return Peak(
        min(each.time_s + each.uses[0].start_s for each in own), len(own), found[0] / HOUR_S
    )


def _place(matcher: CallMatcher, name: str) -> str:
    if not (place := matcher.named(name)):
        raise matcher.unknown(name)
    return place


def _passages(track: SectionTrack, timings: Sequence[Timing], runs: Runs) -> Iterator[_Passage]:
    for timing in timings:
        entries = zip(timing.occupations, timing.blocking_times, strict=True)
        uses = [
            _Use(each.block, *times) for each, times in entries if each.block in track.extents_m
        ]
        uses.sort(key=lambda use: use.finish_s)
        for train in runs.trains[timing.flow.label] if uses else ():
            yield _Passage(train.train, train.time_s, uses)


def _headways(passages: Sequence[_Passage], by_block: bool) -> dict[tuple[int, int, bool], float]:
    """Return the least time from one train's clock to another's, or to that of its next period."""
    users = defaultdict[int, list[tuple[float, int, _Use]]](list)
    for n, passage in enumerate(passages):
        for use in passage.uses:
            turn = passage.time_s + (use.start_s + use.finish_s) / 2 if by_block else n
            users[use.block].append((turn, n, use))
    headways_s: dict[tuple[int, int, bool], float] = {}
    for own in users.values():
        own.sort()
        for k, ((_, i, first), (_, j, second)) in enumerate(pairwise([*own, own[0]]), 1):
            if (wraps := k == len(own)) or i != j:
                gap_s = first.finish_s - second.start_s
                headways_s[i, j, wraps] = max(headways_s.get((i, j, wraps), gap_s), gap_s)
    return headways_s


def _compressed(passages: Sequence[_Passage], *, by_block: bool) -> tuple[float, Floats] | None:
    """Return the least cycle time, and each train's earliest time in it; None if there is none."""
    from scipy.optimize import linprog
    from scipy.sparse import coo_array

    headways_s, count = _headways(passages, by_block), len(passages)
    first, second, wraps = np.array(list(headways_s), dtype=int).T
    # The unknowns are each train's time and then the cycle time: t_i - t_j - T * wraps <= -headway.
    rows, ones = np.tile(np.arange(len(first)), 3), np.ones(len(first))
    columns = np.concatenate([first, second, np.full(len(first), count)])
    matrix = coo_array((np.concatenate([ones, -ones, -wraps]), (rows, columns)))
    limits_s = -np.array(list(headways_s.values()))
    bounds = [(-min(use.start_s for use in each.uses), None) for each in passages]
    cycle = linprog([0] * count + [1], matrix, limits_s, bounds=[*bounds, (0, None)])
    if not cycle.success:
        return None
    earliest = linprog([1] * count + [0], matrix, limits_s, bounds=[*bounds, (0, None)])
    return float(cycle.x[-1]), np.asarray(earliest.x[:-1])


def _stairway(track: SectionTrack, timing: Timing, passage: _Passage, time_s: float) -> Stairway:
    steps = tuple(
        Step(
            timing.plan.table.name(use.block),
            *track.extents_m[use.block],
            round(passage.time_s + use.start_s, TIME_DIGITS),
            round(passage.time_s + use.finish_s, TIME_DIGITS),
        )
        for use in passage.uses
    )
    forward = steps[0].from_m <= steps[-1].from_m
    return Stairway(passage.train, forward, round(time_s - passage.time_s, TIME_DIGITS), steps)
