"""A train's blocking times, area by area."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import groupby

from msgspec import Struct, structs

from junctura.motion.blocking_times import Timing
from junctura.motion.reservations import BlockSpan

LAP = 1 << 32
"""Added to a block's number each time that a train comes round a ring to it again."""

BlockTime = tuple[int, float, float]
"""A block, and from when until when it is blocked."""


class Visit(Struct, kw_only=True):
    """One passage through an area, on the train's own clock."""

    area: int
    enter_s: float
    times: list[BlockTime]
    blocked: dict[int, tuple[float, float]] = {}
    """The first start and the last finish of each block."""
    segments: tuple[int, int] | None = None
    """The directed segments on which it enters and leaves. None if it only holds a block here."""
    standing: frozenset[int] = frozenset()
    """The blocks under the train while it makes a stop here."""
    is_line: bool = False
    fits: bool = False
    """It is a line that holds the whole train."""
    has_loop: bool = False
    """The train could take another track beside this one."""
    is_terminal: bool = False
    """The train turns back here, or is loaded or tipped and begins another flow."""
    holds_two: bool = False
    """A signal lets a second train wait on this line behind the first."""

    def add(self, times: Iterable[BlockTime]) -> None:
        for block, start_s, finish_s in times:
            before = self.blocked.get(block, (start_s, finish_s))
            self.blocked[block] = min(before[0], start_s), max(before[1], finish_s)
            own = (
                n
                for n, (b, s, f) in enumerate(self.times)
                if b == block and s <= finish_s and start_s <= f
            )
            if before != (start_s, finish_s) and (n := next(own, None)) is not None:
                _, other_start_s, other_finish_s = self.times[n]
                self.times[n] = block, min(start_s, other_start_s), max(finish_s, other_finish_s)
            elif before != (start_s, finish_s) or (block, start_s, finish_s) not in self.times[-1:]:
                self.times.append((block, start_s, finish_s))

    def later(self, by_s: float) -> "Visit":
        visit = structs.replace(self, enter_s=self.enter_s + by_s, times=[], blocked={})
        visit.add(
            (block, start_s + by_s, finish_s + by_s) for block, start_s, finish_s in self.times
        )
        return visit


def visits_of(timing: Timing) -> tuple[list[Visit], list[Visit]]:
    """Return a train's passages in order, and its visits to areas where it only holds a block.

    The second kind comes of an overlap, or of a section that reaches into another junction.
    """
    entries = list(zip(timing.occupations, timing.blocking_times, strict=True))
    of_cover = {id(c): n for n, (occupation, _) in enumerate(entries) for c in occupation.covers}
    visits, by_area = [], defaultdict[int, list[Visit]](list)
    for area, group in groupby(timing.covers, key=lambda cover: cover.area):
        covers = list(group)
        visits.append(visit := _visit(timing, covers))
        by_area[area].append(visit)
        laps = defaultdict[tuple[int, float], int](int)
        for n, cover in {of_cover[id(cover)]: cover for cover in covers}.items():
            visit.add([(cover.block + LAP * laps[cover.block, cover.head_m], *entries[n][1])])
            laps[cover.block, cover.head_m] += 1
    remote: dict[tuple[int, int], Visit] = {}
    for occupation, (start_s, finish_s) in entries:
        for area in timing.plan.table.homes(occupation.block):
            if not any(cover.area == area for cover in occupation.covers):
                meanwhile = (v for v in by_area[area] if _lasts_into(v, start_s, finish_s))
                apart = Visit(area=area, enter_s=start_s, times=[])
                visit = next(meanwhile, None) or remote.setdefault(
                    (area, occupation.reservation), apart
                )
                visit.add([(occupation.block, start_s, finish_s)])
    return visits, list(remote.values())


def joined(arriving: Sequence[Visit], departing: Sequence[Visit], after_s: float) -> list[Visit]:
    """Return the visits of a train that ends one flow and begins the next in the same area."""
    last, (first, *rest) = arriving[-1].later(0.0), (visit.later(after_s) for visit in departing)
    last.add(first.times)
    last.segments = last.segments and first.segments and (last.segments[0], first.segments[1])
    return [*arriving[:-1], last, *rest]


def closed(visit: Visit, cycle_s: float) -> Visit:
    """Return a lap of a plain ring as one passage, which begins at the same block for any train.

    What a train holds at the start of a lap, it has held since the end of the lap before.
    """
    lap = Visit(area=visit.area, enter_s=0.0, times=[])
    for number, start_s, finish_s in sorted(visit.times, key=lambda each: -each[2]):
        first_s, last_s = lap.blocked.get(block := number % LAP, (start_s, finish_s))
        by_s = cycle_s * (finish_s + cycle_s - first_s < last_s - start_s)
        lap.add([(block, start_s + by_s, finish_s + by_s)])
    enter_s, cut_s = lap.blocked[min(lap.blocked)]
    turned = structs.replace(visit, enter_s=enter_s, times=[], blocked={})
    times = [
        (block, start_s + by_s, finish_s + by_s)
        for block, (start_s, finish_s) in lap.blocked.items()
        for by_s in [cycle_s * (finish_s < cut_s)]
    ]
    turned.add(sorted(times, key=lambda each: each[2]))
    return turned


def _lasts_into(visit: Visit, start_s: float, finish_s: float) -> bool:
    """Tell whether a hold belongs to a visit: during it, or too soon before for a train between."""
    starts_s, finishes_s = zip(*visit.blocked.values(), strict=True)
    first_s, last_s = min(starts_s), max(finishes_s)
    return bool(first_s - (last_s - first_s) <= finish_s and start_s <= last_s)


def _visit(timing: Timing, covers: Sequence[BlockSpan]) -> Visit:
    first, last, plan, train_m = covers[0], covers[-1], timing.plan, timing.path.train_m
    segment = first.segment
    visit = Visit(
        area=first.area,
        enter_s=timing.trajectory.reaches(first.from_m),
        times=[],
        segments=(segment.index, last.segment.index),
    )
    if plan.areas.areas[first.area].kind == "junction":
        stops_m = [
            s.at_m for s in timing.path.stops if first.from_m < s.at_m <= last.to_m and s.dwell_s
        ]
        under = (c.block for m in stops_m for c in covers if c.from_m < m < c.to_m + train_m)
        visit.standing = frozenset(under)
        return visit
    ends = [plan.areas.junction_at(node) for node, _ in (segment.start, segment.end)]
    visit.is_line, visit.fits = True, segment.clear_length_m >= train_m
    visit.has_loop = segment.undirected in timing.flow.loops
    visit.is_terminal = last.segment is not segment or ends[0] == ends[1] is not None
    if visit.is_terminal and plan.equipment[first.area].signals:
        low_m, high_m = segment.clear_from_m + train_m, segment.clear_to_m - train_m
        visit.holds_two = any(low_m <= s.at_m <= high_m for s in plan.of(segment).signals)
    return visit
