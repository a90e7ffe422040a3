"""What many paths pass, as columns: their stretches, zones, visits to areas and signals."""

from collections.abc import Sequence

import numpy as np
from msgspec import Struct

from junctura.interlocking.paths import Path
from junctura.layout.lanes import Lane
from junctura.motion.bulk.arrays import (
    Flags,
    Floats,
    Indices,
    changes,
    closing,
    exact,
    group_of,
    spread,
)
from junctura.motion.zones import Zone, ZonedLane


class Stretches(Struct, frozen=True):
    """`lane` counts in `lanes`, and `shift_m` turns a distance on it into one along the path."""

    lanes: Sequence[Lane]
    path: Indices
    lane: Indices
    shift_m: Floats
    from_m: Floats
    to_m: Floats
    ends_at_switch: Flags


class Covers(Struct, frozen=True):
    """A row for each zone under each path, in the order of travel. `zone` counts in `zones`."""

    zones: Sequence[Zone]
    path: Indices
    stretch: Indices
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

    stretch: Indices
    at_m: Floats
    cut_m: Floats
    is_main: Flags
    is_assumed: Flags


def stretches_of(paths: Sequence[Path], lanes: Sequence[Lane]) -> Stretches:
    stretches = [each for path in paths for each in path.moves[0].stretches]
    used, lane = np.unique([each.lane.index for each in stretches], return_inverse=True)
    return Stretches(
        [lanes[index] for index in used.tolist()],
        np.repeat(np.arange(len(paths)), [len(path.moves[0].stretches) for path in paths]),
        lane,
        np.array([shift_m for path in paths for shift_m, _ in path.measured()]),
        np.array([each.from_m for each in stretches]),
        np.array([each.to_m for each in stretches]),
        np.array([each.turn is not None and each.turn.position is not None for each in stretches]),
    )


def covers_of(stretches: Stretches, zoned: Sequence[ZonedLane]) -> Covers:
    """Return the zones under the stretches, given those of each of their lanes."""
    numbers: dict[Zone, int] = {}
    zone = np.array([numbers.setdefault(z, len(numbers)) for each in zoned for z in each.zones])
    low_m = np.array([at_m for each in zoned for at_m in (-np.inf, *each.borders)])
    high_m = np.array([at_m for each in zoned for at_m in (*each.borders, np.inf)])
    stretch, part = spread(np.array([len(each.zones) for each in zoned]), stretches.lane)
    # Only the first and the last stretch of a path can leave out a part of their lane.
    is_first = changes(stretches.path)
    before = is_first[stretch] & (high_m[part] <= stretches.from_m[stretch])
    beyond = closing(is_first)[stretch] & (low_m[part] >= stretches.to_m[stretch])
    stretch, part = stretch[~(before | beyond)], part[~(before | beyond)]
    path, zone = stretches.path[stretch], zone[part]
    to_m = exact(np.minimum(high_m[part], stretches.to_m[stretch]) + stretches.shift_m[stretch])
    from_m = np.where(changes(path), 0.0, np.roll(to_m, 1))
    area = np.array([each.area for each in numbers])[zone]
    section = np.array([each.section for each in numbers])[zone]
    return Covers(list(numbers), path, stretch, zone, area, section, from_m, to_m)


def visits_of(covers: Covers) -> Visits:
    enters = changes(covers.path, covers.area)
    first, last = np.flatnonzero(enters), np.flatnonzero(closing(enters))
    return Visits(covers.path[first], covers.area[first], first, last, group_of(enters))


def posts_of(stretches: Stretches, zoned: Sequence[ZonedLane]) -> Posts:
    posts = [post for each in zoned for post in each.posts]
    stretch, post = spread(np.array([len(each.posts) for each in zoned]), stretches.lane)
    cut_m = np.array([each.cut_m for each in posts])[post]
    passed = (stretches.from_m[stretch] <= cut_m) & (cut_m <= stretches.to_m[stretch])
    stretch, post = stretch[passed], post[passed]
    shift_m = stretches.shift_m[stretch]
    return Posts(
        stretch,
        exact(np.array([each.at_m for each in posts])[post] + shift_m),
        exact(cut_m[passed] + shift_m),
        np.array([each.kind == "main" for each in posts], dtype=bool)[post],
        np.array([not each.id for each in posts], dtype=bool)[post],
    )
