"""Speed limits along a move. A train runs at the lowest limit under its whole length."""

import math
from collections.abc import Iterator, Mapping
from heapq import heappop, heappush
from itertools import pairwise

from msgspec import Struct

from junctura.interlocking.paths import Move
from junctura.layout.schema.fields import Profile
from junctura.layout.schema.track import Track
from junctura.layout.schema.trains import Train
from junctura.layout.segments import Span


class Limit(Struct, frozen=True, gc=False):
    from_m: float
    to_m: float
    speed_m_s: float

    @property
    def length_m(self) -> float:
        return self.to_m - self.from_m


def head_limits(
    move: Move, base_m: float, train: Train, tracks: Mapping[str, Track]
) -> list[Limit]:
    """Return the highest speed for each position of the head, on a move that begins at `base_m`."""
    posted = list(_posted(move, base_m, train, tracks))
    if not posted:
        return [Limit(-math.inf, math.inf, train.speed_m_s)]
    posted.sort(key=lambda limit: limit.from_m, reverse=True)
    changes = sorted(
        {-math.inf, math.inf, *(m for each in posted for m in (each.from_m, each.to_m))}
    )
    in_force = [(train.speed_m_s, math.inf)]
    limits = []
    for from_m, to_m in pairwise(changes):
        while posted and posted[-1].from_m <= from_m:
            heappush(in_force, (posted[-1].speed_m_s, posted.pop().to_m))
        while in_force[0][1] <= from_m:
            heappop(in_force)
        limits.append(Limit(from_m, to_m, in_force[0][0]))
    return limits


def profile_on(span: Span, profile: Profile) -> Iterator[tuple[float, float, float]]:
    """Yield from, to and value of each part of a track's profile, along its segment."""
    if len(profile) == 1 and not profile[0][0]:
        yield span.from_m, span.to_m, profile[0][1]
        return
    ends = [*(offset_m for offset_m, _ in profile[1:]), math.inf]
    for (offset_m, value), end_m in zip(profile, ends, strict=False):
        from_m, to_m = sorted((span.place_of(offset_m), span.place_of(min(end_m, span.to_m))))
        yield from_m, to_m, value


def _posted(
    move: Move, base_m: float, train: Train, tracks: Mapping[str, Track]
) -> Iterator[Limit]:
    """Yield each limit below the train's own speed, for as far as its head must keep to it."""
    for part in move.ranges:
        shift_m = base_m - part.from_m
        base_m += part.to_m - part.from_m
        for span in part.segment.spans:
            profile = tracks[span.track].speeds(span.forward)
            if not profile or (len(profile) == 1 and profile[0][1] >= train.speed_m_s):
                continue
            for from_m, to_m, speed_m_s in profile_on(span, profile):
                from_m, to_m = max(from_m, part.from_m), min(to_m, part.to_m)
                if from_m < to_m and speed_m_s < train.speed_m_s:
                    yield Limit(from_m + shift_m, to_m + shift_m + train.length_m, speed_m_s)
