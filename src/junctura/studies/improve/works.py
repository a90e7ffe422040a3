"""The works that could relieve a layout, and where there is room for each."""

import math
from collections.abc import Iterator, Sequence
from typing import Literal

from msgspec import Struct

from junctura.common.errors import listing
from junctura.interlocking.areas import standing_length_m
from junctura.layout.directed import DirectedSegment
from junctura.motion.scenario import Scenario
from junctura.safety.loops import loop_room_m
from junctura.studies.check.standing_room import loop_shortfalls
from junctura.studies.improve.doubling import double, new_clearance_m
from junctura.studies.improve.editor import Editor, Position
from junctura.studies.improve.lengthening import arms_of, move_switch
from junctura.studies.improve.stands import Stand, find_stands

WorkKind = Literal["loop", "longer_loop", "second_track", "signals", "equipment"]

STOPPING_ALLOWANCE = 0.1
"""A loop is given this share of the train's length to spare."""
STEP_M = 10
"""New switches are set out, and lengths rounded up, in steps of this."""
OFF_NODE_M = 1.0
"""A new switch keeps this far from a joint between two tracks."""


class Doubling(Struct, frozen=True):
    """A second track beside part of a directed segment."""

    kind: WorkKind
    segment: int
    from_m: float
    to_m: float
    position: Position
    """The middle."""
    description: str

    def build(self, editor: Editor) -> None:
        double(editor, editor.layout.segments[self.segment], self.from_m, self.to_m)


class Lengthening(Struct, frozen=True):
    """A switch of a loop, moved outwards. The distances are along the segment beyond its toe."""

    switch: str
    segment: int
    to_m: float
    position: Position
    description: str
    kind: WorkKind = "longer_loop"
    from_m: float = 0.0

    def build(self, editor: Editor) -> None:
        move_switch(editor, self.switch, self.to_m)


Work = Doubling | Lengthening


class Survey:
    """Finds room for works on the track of a scenario."""

    def __init__(self, scenario: Scenario) -> None:
        self.layout, self.stands = scenario.layout, find_stands(scenario)
        self._clearance_m = new_clearance_m(self.layout)
        self._spare_m = STOPPING_ALLOWANCE * standing_length_m(self.layout)
        room_m = max(standing_length_m(self.layout), loop_room_m(self.layout)) + self._spare_m
        self.loop_m = _rounded_up(room_m + 2 * self._clearance_m)
        """The length of a new loop, from switch to switch."""

    def loop(self, segment: DirectedSegment, share: float) -> Doubling | None:
        """Return a passing loop as near as can be to a share of the way along a segment."""
        wanted_m = share * segment.length_m - self.loop_m / 2
        free = self._sites(segment)
        fitting = [
            at_m
            for at_m in set(free).intersection(at_m - self.loop_m for at_m in free)
            if not any(at_m < low < at_m + self.loop_m for low, _ in self._stood_on(segment))
        ]
        if not fitting:
            return None
        from_m = min(fitting, key=lambda at_m: (abs(at_m - wanted_m), at_m))
        track, offset_m = position = position_at(segment, from_m + self.loop_m / 2)
        text = f"A passing loop of {self.loop_m:,} m on {track}, centred at {offset_m:,.0f} m"
        return Doubling("loop", segment.index, from_m, from_m + self.loop_m, position, text)

    def second_tracks(self, segment: DirectedSegment) -> Iterator[Doubling]:
        """Yield a second track along a whole segment, and one at each place where trains stand."""
        if self._is_buffer(segment.start[0]):
            segment = self.layout.segments[segment.opposite]
        if not (free := self._sites(segment)):
            return
        is_stub = self._is_buffer(segment.end[0])
        ends_m = [segment.length_m] if is_stub else free
        extents: dict[tuple[float, float], Stand | None] = {}
        for stand in sorted(self._on(segment), key=lambda stand: -stand.along(segment)[1]):
            low_m, high_m = stand.along(segment)
            from_m = max((at_m for at_m in free if at_m < low_m), default=None)
            to_m = min((at_m for at_m in ends_m if at_m >= high_m), default=None)
            if from_m is not None and to_m is not None:
                extents.setdefault((from_m, to_m), stand)
        if ends_m[-1] - free[0] > self.loop_m:
            extents.setdefault((free[0], ends_m[-1]), None)
        for (from_m, to_m), at in extents.items():
            middle = position_at(segment, (from_m + to_m) / 2)
            if at:
                middle = position_at(segment, sum(at.along(segment)) / 2)
            where = f"at {at.place}" if at else f"along {listing([s.track for s in segment.spans])}"
            text = f"A second track of {to_m - from_m:,.0f} m {where}"
            yield Doubling("second_track", segment.index, from_m, to_m, middle, text)
        on_tracks = (each for each in self._on(segment) if each.place in self.layout.tracks)
        yield from filter(None, dict.fromkeys(map(self._before_switch, on_tracks)))

    def _before_switch(self, stand: Stand) -> Doubling | None:
        """Double a track on which trains draw up to a switch. They then stop before the new one."""
        segment, free = stand.segment, self._sites(stand.segment)
        if self._is_buffer(segment.end[0]) or max(free, default=math.inf) >= stand.to_m:
            return None
        to_m, middle_m = (
            self._sites(segment, keep_stands=False)[-1],
            (stand.from_m + stand.to_m) / 2,
        )
        from_m = max((at_m for at_m in free if at_m <= to_m - self.loop_m), default=None)
        position = position_at(segment, middle_m)
        if from_m is None or to_m <= middle_m or position_at(segment, to_m)[0] != stand.place:
            return None
        text = (
            f"A second track of {to_m - from_m:,.0f} m at {stand.place}, with the stop "
            f"{stand.to_m - to_m + self._clearance_m:,.0f} m further back"
        )
        return Doubling("second_track", segment.index, from_m, to_m, position, text)

    def longer_loops(self) -> Iterator[list[Lengthening]]:
        """Yield the ways to lengthen each loop that `check` finds too short: one for each end."""
        worst: dict[frozenset[str], tuple[float, DirectedSegment]] = {}
        for segment, short_m in sorted(loop_shortfalls(self.layout), key=lambda each: each[1]):
            worst[frozenset((segment.start[0], segment.end[0]))] = short_m, segment
        for short_m, loop in worst.values():
            by_m = _rounded_up(short_m + self._spare_m)
            ends = (loop, self.layout.segments[loop.opposite])
            yield [work for end in ends if (work := self._lengthening(end, by_m))]

    def _lengthening(self, loop: DirectedSegment, by_m: float) -> Lengthening | None:
        switch = loop.end[0]
        if self.layout.description.nodes[switch].kind != "switch":
            return None
        arms, line = arms_of(self.layout, switch), self.layout.segments[loop.turns[0].segment]
        needed_m = by_m + 2 * self._clearance_m
        if (
            len({arm.track for arm in arms}) < len(arms)
            or arms[0].alignment.length_m < needed_m
            or any(low_m < needed_m for low_m, _ in self._stood_on(line))
        ):
            return None
        span = loop.spans[-1]
        text = f"Loop {span.track} made {by_m:,} m longer, by moving switch {switch}"
        return Lengthening(switch, line.index, by_m, (span.track, span.offset_of(span.to_m)), text)

    def _sites(self, segment: DirectedSegment, *, keep_stands: bool = True) -> list[float]:
        """Return where a new switch fouls no other, and no standing train, signal or detector."""
        room_m = self._clearance_m
        against = self.layout.segments[segment.opposite].signals
        points_m = [post.at_m for post in segment.signals]
        points_m += (segment.mirrored(post.at_m) for post in against)
        points_m += segment.borders if self.layout.description.detectors else ()
        stood_on = self._stood_on(segment) if keep_stands else set()
        taken = [
            (low_m - room_m, high_m + room_m)
            for low_m, high_m in (*stood_on, *((at_m, at_m) for at_m in points_m))
        ]
        taken += ((span.to_m - OFF_NODE_M, span.to_m + OFF_NODE_M) for span in segment.spans)
        first_m, last_m = _rounded_up(segment.clear_from_m + room_m), segment.clear_to_m - room_m
        return [
            at_m
            for at_m in range(first_m, math.floor(last_m) + 1, STEP_M)
            if not any(low_m < at_m < high_m for low_m, high_m in taken)
        ]

    def _on(self, segment: DirectedSegment) -> Sequence[Stand]:
        return [each for each in self.stands if each.segment.undirected == segment.undirected]

    def _stood_on(self, segment: DirectedSegment) -> set[tuple[float, float]]:
        return {each.along(segment) for each in self._on(segment)}

    def _is_buffer(self, node: str) -> bool:
        return self.layout.description.nodes[node].kind == "buffer"


def position_at(segment: DirectedSegment, at_m: float) -> Position:
    span = next(span for span in segment.spans if at_m <= span.to_m)
    return span.track, span.offset_of(at_m)


def _rounded_up(length_m: float) -> int:
    return math.ceil(length_m / STEP_M) * STEP_M
