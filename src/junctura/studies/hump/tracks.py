"""The classification tracks that each retarder shoots into, and the slope of the path there."""

from collections import defaultdict, deque
from collections.abc import Iterator, Mapping, Sequence

import numpy as np
from msgspec import Struct

from junctura.common.errors import InputError, input_error
from junctura.interlocking.paths import Path
from junctura.interlocking.ranges import SegmentRange
from junctura.layout.directed import DirectedSegment
from junctura.layout.model import Layout
from junctura.motion.profile import heights
from junctura.studies.hump.rolling import Slope

SHORTEST_TRACK_M = 50.0
"""Wagons roll on through a trailing switch that has less clear track than this before it."""

_Releases = Mapping[int, Sequence[tuple[float, str]]]
"""For each segment, where which retarders release wagons along it."""


class ClassificationTrack(Struct, frozen=True):
    """Wagons stand on the last `usable_m` of the slope, which ends where the track does."""

    id: str
    retarder: str
    slope: Slope
    usable_m: float

    def distance_m(self, fill: float) -> float:
        """Return the length of the shot, when wagons fill this share of the track."""
        return max(float(self.slope.at_m[-1]) - fill * self.usable_m, 0.0)


def find_classification_tracks(layout: Layout) -> list[ClassificationTrack]:
    """Follow each last retarder through the switches that it faces, to where wagons must stand."""
    retarders = layout.description.retarders
    if not retarders:
        fix = "add `retarders: {R1: {track: ..., offset: ...}}`; see `junctura example hump-yard`"
        raise input_error(
            "no-retarders", "the layout has no retarders", fix, file=layout.document.file
        )
    releases = defaultdict(list)
    starts = {}
    for name, retarder in retarders.items():
        segment, span = layout.spans[retarder.track][retarder.facing == "backward"]
        starts[name] = SegmentRange(segment, span.place_of(retarder.offset_m), segment.length_m)
        releases[segment.index].append((starts[name].from_m, name))
    tracks = [
        _track(layout, name, path)
        for name, start in starts.items()
        for path in _paths(layout.segments, start, releases)
    ]
    if not tracks:
        name = next(iter(retarders))
        message = f"no wagon can roll from retarder {name} into a track where it could stand"
        fix = "check its `facing` and `offset`, and any `one_way` beyond it"
        keys = ("retarders", name)
        raise InputError([layout.document.finding("error", "no-target", keys, message, fix)])
    return tracks


def _paths(
    segments: Sequence[DirectedSegment], start: SegmentRange, releases: _Releases
) -> Iterator[list[SegmentRange]]:
    """Yield the path over the fewest switches to each track, unless a later retarder is on it."""
    waiting, seen = deque([[start]]), {start.segment.index}
    while waiting:
        *before, last = path = waiting.popleft()
        segment = last.segment
        braked_again = any(
            before or at_m > last.from_m for at_m, _ in releases.get(segment.index, ())
        )
        if braked_again or segment.barred_between(last.from_m, segment.length_m):
            continue
        if _holds_wagons(segments, last):
            yield [*before, SegmentRange(segment, last.from_m, segment.clear_to_m)]
            continue
        onward = [segments[turn.segment] for turn in segment.turns if turn.segment not in seen]
        seen.update(each.index for each in onward)
        waiting.extend([*path, SegmentRange(each, 0.0, each.length_m)] for each in onward)


def _holds_wagons(segments: Sequence[DirectedSegment], part: SegmentRange) -> bool:
    """A classification track leads to an end, or to a switch that gathers it with others."""
    turns = part.segment.turns
    if not turns:
        return _usable_m(part) > 0
    trailing = len(turns) == 1 and len(segments[segments[turns[0].segment].opposite].turns) > 1
    return trailing and _usable_m(part) >= SHORTEST_TRACK_M


def _usable_m(part: SegmentRange) -> float:
    return part.segment.clear_to_m - max(part.segment.clear_from_m, part.from_m)


def _track(layout: Layout, retarder: str, path: Sequence[SegmentRange]) -> ClassificationTrack:
    last = path[-1]
    longest = max(
        last.segment.spans, key=lambda s: min(s.to_m, last.to_m) - max(s.from_m, last.from_m)
    )
    height = heights(Path(tuple(path)), 0.0)
    slope = Slope(np.array(height.xs), -np.diff(height.ys) / np.diff(height.xs))
    return ClassificationTrack(longest.track, retarder, slope, _usable_m(last))
