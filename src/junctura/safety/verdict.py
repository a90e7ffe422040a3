"""What is still wrong with sections that have been placed, wired and replayed."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from junctura.motion.forces import Forces
from junctura.motion.profile import mean_gradient
from junctura.safety import problems
from junctura.safety.gaps import SLACK_M
from junctura.safety.gridlock import least_gridlock
from junctura.safety.guarded import Guarded
from junctura.safety.level import Level
from junctura.safety.problems import Problem
from junctura.safety.traffic import HaulService
from junctura.safety.trips import ReplayRecord, Trip
from junctura.safety.wiring import Wiring


def failures(
    level: Level,
    guarded: Sequence[Guarded],
    trips: Sequence[Trip],
    record: ReplayRecord,
    collisions: int,
) -> Iterator[Problem]:
    """Yield what makes the plan not feasible."""
    tightest = level.hauls[level.tightest]
    if collisions:
        yield problems.collides(tightest, collisions)
    overloaded = defaultdict(list)
    for each in guarded:
        if round(each.occupancy, 6) > 1:
            overloaded[each.sections].append(each)
    yield from map(problems.overloaded, overloaded.values())
    if stuck := record.arrived.count(False):
        yield problems.jams(level.hauls[trips[record.arrived.index(False)].haul], stuck)
    if stops := record.stops["false"]:
        yield problems.stops_falsely(tightest, stops)


def cautions(level: Level, wiring: Wiring) -> Iterator[Problem]:
    """Yield what can go wrong although the replay went well."""
    yield from _short_loops(level)
    yield from _passed_starts(level, wiring)
    for number in range(len(level.services)):
        yield from _unprotected_ends(level, number)
    passed = {
        post.section: (service, post)
        for service, line in zip(level.services, wiring.lines, strict=True)
        for post in line.posts
    }
    for name, (service, post) in passed.items():
        if (length_m := post.end_m - post.start_m) < level.room.braking_m - SLACK_M:
            yield problems.cut_short(service.haul, name, length_m)
    for service, line in zip(level.services, wiring.lines, strict=True):
        for post in line.posts[1:]:
            if service.stock.mismatch_m_s is None and not _restarts(service, post.end_m):
                yield problems.cannot_restart(service.haul, post.section, post.end_m)
    if ring := least_gridlock(wiring):
        yield problems.can_lock(passed[ring[0]][0].haul, ring)


def _short_loops(level: Level) -> Iterator[Problem]:
    """Yield the one-way tracks between two-way ones that are too short for a section."""
    clear_m, first = {}, None
    for haul, neighbours in zip(level.hauls, level.neighbours, strict=True):
        opposed = [each for each in neighbours.meetings if each.kind == "opposing"]
        for piece in haul.pieces[1:-1]:
            segment, ends_m = piece.segment, {piece.from_m, piece.to_m}
            one_way = not any(m.from_m < piece.to_m and piece.from_m < m.to_m for m in opposed)
            length_m = segment.clear_to_m - segment.clear_from_m
            between = ends_m <= {each.from_m for each in opposed}
            if between and one_way and 0 < length_m < level.room.spacing_m - SLACK_M:
                clear_m[segment.spans[0].track], first = length_m, first or haul
    if first:
        yield problems.short_loops(first, dict(sorted(clear_m.items())), level.room)


def _passed_starts(level: Level, wiring: Wiring) -> Iterator[Problem]:
    """Yield each first section that trains of other hauls run over with no grant for it."""
    starts = {line.posts[0].section: number for number, line in enumerate(wiring.lines)}
    for section, number in starts.items():
        others = [
            level.hauls[each.other].id
            for each in level.neighbours[number].shared
            if each.from_m == 0 < each.shift_m
            and all(post.section != section for post in wiring.lines[each.other].posts)
        ]
        if others:
            yield problems.passed_through(level.hauls[number], section, others)


def _unprotected_ends(level: Level, number: int) -> Iterator[Problem]:
    """Yield each end of a haul that is no terminal, and lies on track that others run through."""
    hauls, neighbours = level.hauls, level.neighbours[number]
    haul = hauls[number]
    ends = [0.0] * (haul.pieces[0].from_m < 0) + [haul.length_m] * (not haul.runs_out)
    for head_m in ends:
        near = [m for m in neighbours.meetings if m.from_m <= head_m < m.to_m + haul.train.length_m]
        others = [each.other for each in near] + [
            each.other
            for each in neighbours.shared
            if each.from_m <= head_m <= each.to_m
            and SLACK_M < head_m + each.shift_m < hauls[each.other].length_m - SLACK_M
        ]
        if others and not any(each.kind == "terminal" and each.to_m == head_m for each in near):
            yield problems.unprotected(haul, head_m, hauls[others[0]])


def _restarts(service: HaulService, at_m: float) -> bool:
    haul, stock = service.haul, service.stock
    on_path_m = at_m + haul.move.head_m
    gradient = mean_gradient(haul.move, 0.0, haul.train.length_m)
    return Forces(stock.consist(1, 1), gradient, stock.supply).can_start(on_path_m)
