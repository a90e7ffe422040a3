"""The places where trains meet: the sections that guard each, and how busy it is."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence

from msgspec import Struct

from junctura.safety.conflict_points import Meeting, MeetingKind
from junctura.safety.level import Level
from junctura.safety.wiring import Block, Wiring


class Guarded(Struct, frozen=True, kw_only=True):
    """A switch, crossing or track where trains meet, and the share of the time that it is held."""

    place: str
    kinds: tuple[MeetingKind, ...]
    hauls: tuple[str, ...]
    sections: tuple[str, ...]
    occupancy: float


def guarded_places(level: Level, wiring: Wiring) -> Iterator[Guarded]:
    places: defaultdict[str, defaultdict[Block, list[Meeting]]]
    places = defaultdict(lambda: defaultdict(list))
    for number, line in enumerate(wiring.lines):
        for index, control in enumerate(line.controls):
            for meeting in control.guards:
                places[meeting.place][number, index].append(meeting)
    for name, guards in places.items():
        yield Guarded(
            place=name,
            kinds=tuple(sorted({each.kind for meetings in guards.values() for each in meetings})),
            hauls=tuple(dict.fromkeys(level.services[number].haul.id for number, _ in guards)),
            sections=tuple(dict.fromkeys(wiring.control(block).section for block in guards)),
            occupancy=math.fsum(_occupancy(level, wiring, *each) for each in guards.items()),
        )


def _occupancy(level: Level, wiring: Wiring, block: Block, meetings: Sequence[Meeting]) -> float:
    """Return the share of the time for which slow trains hold a block, or stand at its terminal."""
    number, index = block
    line, slow, service = wiring.lines[number], level.spreads[number].slow, level.services[number]
    freeing = line.clear_after(index) or line.release(index)
    from_s, to_s = map(slow.reaches_s, (line.controls[index].start_m, freeing.at_m))
    at_end = {each.to_m > 0 for each in meetings if each.kind == "terminal"}
    dwell_s = sum(service.haul.end_dwell_s if end else service.haul.start_dwell_s for end in at_end)
    return float(to_s - from_s + dwell_s) * service.trains_per_s
