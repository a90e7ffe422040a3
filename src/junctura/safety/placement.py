"""Choosing the places of sections, on all hauls together, so that shared track shares them."""

import math
from bisect import bisect_left, bisect_right, insort
from collections.abc import Collection, Iterable, Iterator, Sequence
from itertools import pairwise

from msgspec import Struct

from junctura.layout.directed import DirectedSegment
from junctura.layout.segments import round_distance
from junctura.safety.conflict_points import Neighbours
from junctura.safety.gaps import SLACK_M, SectionRoom, TrainPair
from junctura.safety.hauls import Haul

Barred = tuple[float, float]
"""No section may start between these two chainages; it may at either."""


class NoPlaceError(Exception):
    """Haul number `haul` needs a section between two chainages, and has no place for one."""

    def __init__(self, haul: int, from_m: float, to_m: float) -> None:
        super().__init__(f"no place between {from_m:.0f} and {to_m:.0f} m")
        self.haul, self.from_m, self.to_m = haul, from_m, to_m


class CrowdedError(Exception):
    """A section that cannot be moved lies where trains of haul number `haul` cannot stop clear."""

    def __init__(self, haul: int, at_m: float) -> None:
        super().__init__(f"a section is in the way at {at_m:.0f} m")
        self.haul, self.at_m = haul, at_m


class Placed(Struct, frozen=True, order=True):
    """Section number `section`, as one haul passes it."""

    start_m: float
    end_m: float
    section: int


class SectionPlacer:
    """Lays sections in order: at starts, before conflict points, then along the rest."""

    def __init__(
        self, hauls: Sequence[Haul], neighbours: Sequence[Neighbours], room: SectionRoom
    ) -> None:
        self._hauls, self._neighbours, self._room = hauls, neighbours, room
        self._barred = [sorted(self._barred_ranges(n)) for n in range(len(hauls))]
        self._count = 0
        self.placed: list[list[Placed]] = [[] for _ in hauls]

    def lay_on(self, segment: DirectedSegment, on_segment_m: float, length_m: float) -> None:
        """Lay a section for every haul whose head passes any of it."""
        for haul, placed in zip(self._hauls, self.placed, strict=True):
            for at_m in haul.chainages_of(segment, on_segment_m):
                if at_m + length_m > -SLACK_M:
                    insort(placed, Placed(at_m, round_distance(at_m + length_m), self._count))
        self._count += 1

    def lay_starts(self) -> None:
        """Lay each haul's first section, and check all that cannot be moved."""
        for number, placed in enumerate(self.placed):
            if not placed or placed[0].start_m > SLACK_M:
                self._lay_first(number)
        firsts = {placed[0].section for placed in self.placed}
        for number, placed in enumerate(self.placed):
            self._pass_through(number, firsts)
            for before, each in pairwise(placed):
                near = each.start_m - before.end_m < self._room.train_m - 2 * SLACK_M
                if near or not self._can_stop(number, each):
                    raise CrowdedError(number, each.start_m)

    def lay_guards(self) -> None:
        """Put a section as close as may be before each place where trains meet."""
        for number, neighbours in enumerate(self._neighbours):
            for meeting in neighbours.meetings:
                latest_m = meeting.from_m - self._room.braking_m
                starts_m = [each.start_m for each in self.placed[number]]
                before_m = starts_m[max(bisect_right(starts_m, latest_m + SLACK_M) - 1, 0)]
                self._lay_latest(number, before_m, latest_m)

    def lay_releases(self) -> None:
        """Put a section as close as may be beyond each, whose exit sensor frees it for others."""
        for number, neighbours in enumerate(self._neighbours):
            for meeting in neighbours.meetings:
                later_m = (each.start_m for each in self.placed[number])
                next_m = next((m for m in later_m if m > meeting.to_m), math.inf)
                self._lay_earliest(number, meeting.to_m, next_m)

    def lay_at(self, number: int, starts_m: Iterable[float]) -> None:
        """Lay sections at these chainages or just before, except on an earlier haul's track."""
        taken = [each for each in self._neighbours[number].shared if each.other < number]
        for start_m in starts_m:
            if not any(each.from_m <= start_m < each.to_m for each in taken):
                self._lay_latest(number, start_m - 2 * self._room.spacing_m, start_m)

    def divide(self, number: int, chase: TrainPair) -> None:
        """Add sections, each as late as it can be, until no follower is stopped for nothing."""
        placed, index = self.placed[number], 0
        while index < len(placed):
            start_m, index = placed[index].start_m, index + 1
            latest_m = chase.ahead_m(start_m) - self._room.spacing_m
            next_m = placed[index].start_m if index < len(placed) else math.inf
            if next_m <= latest_m + SLACK_M or self._lay_latest(number, start_m, latest_m):
                continue
            # Trains give way at a guard in any case: what matters there is the time they take.
            until_m = min(next_m, self._hauls[number].length_m)
            meetings = self._neighbours[number].meetings
            if not any(start_m < each.to_m and each.from_m < until_m for each in meetings):
                raise NoPlaceError(number, start_m + self._room.spacing_m, latest_m)
            self._lay_earliest(number, latest_m, until_m)

    def _lay_first(self, number: int) -> None:
        """Lay a haul's first section. A switch ahead moves it back under the train, or shortens it.

        A shortened one is safe, as it only has to hold trains at rest.
        """
        haul, braking_m = self._hauls[number], self._room.braking_m
        first = haul.ranges[0]
        clear_m = first.origin_m + first.segment.clear_to_m if haul.ranges[1:] else math.inf
        end_m = min(max(clear_m, 0.0), braking_m)
        start_m = max(end_m - braking_m, first.from_m)
        self._lay(number, start_m, end_m - start_m)

    def _pass_through(self, number: int, firsts: Collection[int]) -> None:
        """Where another haul starts and trains cannot stop, as on single track, they run on.

        The block that they hold keeps that other haul's train from starting.
        """
        placed, room = self.placed[number], self._room
        passed = [p for p in placed[1:] if p.section in firsts and not self._can_stop(number, p)]
        for each in passed:
            placed.remove(each)
            self._barred[number].append((each.start_m - room.spacing_m, each.end_m + room.train_m))

    def _can_stop(self, number: int, section: Placed) -> bool:
        """A stated section may be longer than the braking distance, and all of it must be clear."""
        last_m = section.end_m - self._room.braking_m
        return last_m >= section.start_m - 2 * SLACK_M and not any(
            low + SLACK_M < last_m and section.start_m < high - SLACK_M
            for low, high in self._barred[number]
        )

    def _lay_latest(self, number: int, after_m: float, latest_m: float) -> bool:
        start_m = latest_m
        for low, high in sorted(self._closed(number, after_m, latest_m), reverse=True):
            start_m = low if _within([(low, high)], start_m) else start_m
        if found := start_m > after_m and self._is_open(number, start_m):
            self._lay(number, start_m, self._room.braking_m)
        return found

    def _lay_earliest(self, number: int, earliest_m: float, before_m: float) -> None:
        ends_m = sorted(high for _, high in self._closed(number, earliest_m, before_m))
        places_m = (m for m in ends_m if earliest_m <= m < before_m and self._is_open(number, m))
        if (start_m := next(places_m, None)) is not None:
            self._lay(number, start_m, self._room.braking_m)

    def _is_open(self, number: int, start_m: float) -> bool:
        return not _within(self._closed(number, start_m, start_m), start_m)

    def _closed(self, number: int, from_m: float, to_m: float) -> list[Barred]:
        """Return the barred ranges, and those around the sections near two chainages."""
        spacing_m, placed = self._room.spacing_m, self.placed[number]
        first = bisect_left(placed, from_m - spacing_m, key=lambda each: each.start_m)
        last = bisect_right(placed, to_m + spacing_m, key=lambda each: each.start_m)
        near = [(each.start_m - spacing_m, each.start_m + spacing_m) for each in placed[first:last]]
        return self._barred[number] + near

    def _lay(self, number: int, start_m: float, length_m: float) -> None:
        part = self._hauls[number].range_at(start_m)
        self.lay_on(part.segment, round_distance(start_m) - part.origin_m, length_m)

    def _barred_ranges(self, number: int) -> Iterator[Barred]:
        """Yield where a section, or a train stopped on it, would be in the way."""
        haul, neighbours, room = self._hauls[number], self._neighbours[number], self._room
        fouled = [(each.from_m, each.to_m) for each in neighbours.meetings]
        fouled += [
            (
                before.origin_m + before.segment.clear_to_m,
                after.origin_m + after.segment.clear_from_m,
            )
            for before, after in pairwise(haul.ranges)
        ]
        for from_m, to_m in fouled:
            yield from_m - room.braking_m, to_m + room.train_m
        yield -math.inf, 0.0
        # An exit sensor must lie on every haul that passes the section, and short of its end.
        yield haul.length_m - room.spacing_m, math.inf
        last = haul.ranges[-1]
        yield last.origin_m + last.segment.clear_to_m - room.braking_m, math.inf
        for shared in neighbours.shared:
            end_m = self._hauls[shared.other].length_m - shared.shift_m
            if end_m - room.spacing_m < shared.to_m:
                yield max(end_m - room.spacing_m, shared.from_m), shared.to_m


def _within(zones: Iterable[Barred], at_m: float) -> bool:
    return any(low + SLACK_M < at_m < high - SLACK_M for low, high in zones)
