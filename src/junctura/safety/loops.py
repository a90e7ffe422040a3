"""Passing loops that are too short to hold a train and a safety section."""

from collections.abc import Iterator

from msgspec import Struct

from junctura.common.errors import InputError
from junctura.interlocking.areas import is_loop_track, trains_in_use
from junctura.layout.directed import DirectedSegment
from junctura.layout.model import Layout
from junctura.layout.schema.haulage import Safety
from junctura.safety.feasibility import InfeasibleError, run_trains
from junctura.safety.gaps import SLACK_M, SectionRoom
from junctura.safety.haulage import TrafficTarget, prepare_haulage
from junctura.safety.level import Level


class ShortLoop(Struct, frozen=True):
    """One track of a passing loop. `room.spacing_m` is the clear length that it needs."""

    segment: DirectedSegment
    room: SectionRoom

    @property
    def track(self) -> str:
        """The longest of the segment's tracks."""
        return max(self.segment.spans, key=lambda span: span.to_m - span.from_m).track

    @property
    def missing_m(self) -> float:
        return self.room.spacing_m - self.segment.clear_length_m


def short_loops_for_safety(layout: Layout) -> list[ShortLoop]:
    """Return the loop tracks that must be lengthened before safety sections can work.

    The list is empty for a layout that is no mine level, or whose trains cannot run at all.
    """
    level = _level(layout)
    return list(short_loops(level)) if level else []


def loop_room_m(layout: Layout) -> float:
    """Return the clear length that safety sections need in a loop; 0 if it is no mine level."""
    level = _level(layout)
    return level.room.spacing_m if level else 0.0


def _level(layout: Layout) -> Level | None:
    if not (layout.description.traffic.flows and _is_mine_level(layout)):
        return None
    braking_m = layout.description.safety.braking_distance_m
    try:
        haulage = prepare_haulage(layout, None, TrafficTarget(), None)
        level, _ = run_trains(layout, haulage.services, haulage.neighbours, braking_m)
    except (InputError, InfeasibleError):
        return None
    return level


def short_loops(level: Level) -> Iterator[ShortLoop]:
    """Yield each short loop track that lies between tracks which trains run in both directions."""
    layout, room = level.layout, level.room
    used = {part.segment for haul in level.hauls for part in haul.move.ranges}
    two_way_ends = {each.end[0] for each in used if layout.segments[each.opposite] in used}
    for segment in layout.segments[::2]:
        if (
            0 < segment.clear_length_m < room.spacing_m - SLACK_M
            and two_way_ends >= {segment.start[0], segment.end[0]}
            and segment.start[0] != segment.end[0]
            and is_loop_track(layout, segment)
        ):
            yield ShortLoop(segment, room)


def _is_mine_level(layout: Layout) -> bool:
    """Tell whether the file describes trolley haulage, or says anything of safety sections."""
    described = layout.description
    return (
        any(train.locomotive for train in trains_in_use(layout).values())
        or bool(described.substations or described.safety_sections)
        or described.safety != Safety()
    )
