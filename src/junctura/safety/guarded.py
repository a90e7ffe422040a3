"""The places where trains meet: the sections that guard each, and how busy it is."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping

from msgspec import Struct

from junctura.safety.level import Level
from junctura.safety.meetings import MeetingKind
from junctura.safety.wiring import Block, Wiring


class Guarded(Struct, frozen=True, kw_only=True):
    """A switch, crossing or track where trains meet, and the share of the time that it is held."""

    place: str
    kinds: tuple[MeetingKind, ...]
    hauls: tuple[str, ...]
    sections: tuple[str, ...]
    load: float


def guarded_places(level: Level, wiring: Wiring) -> Iterator[Guarded]:
    blocks: defaultdict[str, dict[Block, None]] = defaultdict(dict)
    kinds: defaultdict[str, set[MeetingKind]] = defaultdict(set)
    for number, line in enumerate(wiring.lines):
        for index, post in enumerate(line.posts):
            for meeting in post.guards:
                blocks[meeting.place][number, index] = None
                kinds[meeting.place].add(meeting.kind)
    for name, guards in blocks.items():
        yield Guarded(
            place=name,
            kinds=tuple(sorted(kinds[name])),
            hauls=tuple(dict.fromkeys(level.services[number].haul.id for number, _ in guards)),
            sections=tuple(dict.fromkeys(wiring.post(block).section for block in guards)),
            load=_load(level, wiring, guards),
        )


def _load(level: Level, wiring: Wiring, blocks: Mapping[Block, None]) -> float:
    """Return the share of the time for which slow trains hold these blocks."""
    shares = []
    for number, index in blocks:
        line, slow = wiring.lines[number], level.spreads[number].slow
        held_s = slow.reaches_s(line.release(index).at_m) - slow.reaches_s(
            line.posts[index].start_m
        )
        shares.append(held_s * level.services[number].trains_per_s)
    return math.fsum(shares)
