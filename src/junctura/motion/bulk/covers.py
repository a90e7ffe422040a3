"""What many paths pass, as columns: their ranges, zones, visits to areas and signals."""

from collections.abc import Sequence

import numpy as np
from msgspec import Struct

from junctura.interlocking.paths import Path
from junctura.layout.directed import DirectedSegment
from junctura.motion.blocks import Zone, ZonedLane
from junctura.motion.bulk.arrays import (
    Flags,
    Floats,
    Indices,
    changes,
    closing,
    group_of,
    round_distance,
    spread,
)


class Stretches(Struct, frozen=True):
    """`shift_m` turns a distance on a segment into one along the path."""

    segments: Sequence[DirectedSegment]
    path: Indices
    segment: Indices
    shift_m: Floats
    from_m: Floats
    to_m: Floats
    ends_at_switch: Flags


class Covers(Struct, frozen=True):
    """A row for each zone under each path, in the order of travel. `zone` counts in `zones`."""

    zones: Sequence[Zone]
    path: Indices
    part: Indices
    zone: Indices
    area: Indices
    section: Indices
    from_m: Floats
    to_m: Floats


class Visits(Struct, frozen=True):
    """A row for each time that a path is in an area, with its first and last cover."""

    path: Indices
    area: Indices
    first: Indices
    last: Indices
    of_cover: Indices


class Posts(Struct, frozen=True):
    """A row for each signal that spaces the trains on each path."""

    part: Indices
    at_m: Floats
    border_m: Floats
    is_main: Flags
    is_assumed: Flags


def ranges_of(paths: Sequence[Path], segments: Sequence[DirectedSegment]) -> Stretches:
    ranges = [each for path in paths for each in path.moves[0].ranges]
    used, segment = np.unique([each.segment.index for each in ranges], return_inverse=True)
    return Stretches(
        [segments[index] for index in used.tolist()],
        np.repeat(np.arange(len(paths)), [len(path.moves[0].ranges) for path in paths]),
        segment,
        np.array([shift_m for path in paths for shift_m, _ in path.measured()]),
        np.array([each.from_m for each in ranges]),
        np.array([each.to_m for each in ranges]),
        np.array([each.turn is not None and each.turn.position is not None for each in ranges]),
    )


def covers_of(ranges: Stretches, zoned: Sequence[ZonedLane]) -> Covers:
    """Return the zones under the ranges, given those of each of their segments."""
    numbers: dict[Zone, int] = {}
    zone = np.array([numbers.setdefault(z, len(numbers)) for each in zoned for z in each.zones])
    low_m = np.array([at_m for each in zoned for at_m in (-np.inf, *each.borders)])
    high_m = np.array([at_m for each in zoned for at_m in (*each.borders, np.inf)])
    covered, part = spread(np.array([len(each.zones) for each in zoned]), ranges.segment)
    # Only the first and the last range of a path can leave out a part of their segment.
    is_first = changes(ranges.path)
    before = is_first[covered] & (high_m[part] <= ranges.from_m[covered])
    beyond = closing(is_first)[covered] & (low_m[part] >= ranges.to_m[covered])
    covered, part = covered[~(before | beyond)], part[~(before | beyond)]
    path, zone = ranges.path[covered], zone[part]
    to_m = round_distance(np.minimum(high_m[part], ranges.to_m[covered]) + ranges.shift_m[covered])
    from_m = np.where(changes(path), 0.0, np.roll(to_m, 1))
    area = np.array([each.area for each in numbers])[zone]
    section = np.array([each.section for each in numbers])[zone]
    return Covers(list(numbers), path, covered, zone, area, section, from_m, to_m)


def visits_of(covers: Covers) -> Visits:
    enters = changes(covers.path, covers.area)
    first, last = np.flatnonzero(enters), np.flatnonzero(closing(enters))
    return Visits(covers.path[first], covers.area[first], first, last, group_of(enters))


def posts_of(ranges: Stretches, zoned: Sequence[ZonedLane]) -> Posts:
    posts = [post for each in zoned for post in each.posts]
    part, post = spread(np.array([len(each.posts) for each in zoned]), ranges.segment)
    border_m = np.array([each.border_m for each in posts])[post]
    passed = (ranges.from_m[part] <= border_m) & (border_m <= ranges.to_m[part])
    part, post = part[passed], post[passed]
    shift_m = ranges.shift_m[part]
    return Posts(
        part,
        round_distance(np.array([each.at_m for each in posts])[post] + shift_m),
        round_distance(border_m[passed] + shift_m),
        np.array([each.kind == "main" for each in posts], dtype=bool)[post],
        np.array([not each.id for each in posts], dtype=bool)[post],
    )
