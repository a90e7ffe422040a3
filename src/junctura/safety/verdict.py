"""Problems and warnings of a plan whose sections have been placed, wired and replayed."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from junctura.motion.forces import Forces
from junctura.motion.profile import mean_gradient
from junctura.safety import problems
from junctura.safety.fleet_need import trains_through
from junctura.safety.gaps import SLACK_M
from junctura.safety.gridlock import least_gridlock
from junctura.safety.guarded import Guarded
from junctura.safety.level import Level
from junctura.safety.loops import ShortLoop, short_loops
from junctura.safety.problems import Problem
from junctura.safety.traffic import HaulService
from junctura.safety.trips import ReplayRecord, Trip
from junctura.safety.wiring import Wiring


def judge(
    level: Level, wiring: Wiring, guarded: Sequence[Guarded], replayed: Sequence[Problem]
) -> tuple[list[Problem], list[Problem]]:
    """Return the problems that make a plan not feasible, causes first, and the warnings."""
    loops = list(short_loops(level))
    ends = {loop.segment.end[0] for loop in loops}
    too_short = [_loop_problem(level, loops, ends)] if loops else []
    loops_to_blame = any(each.place in ends and _is_over(each.occupancy) for each in guarded)
    failures, warnings = (too_short, []) if loops_to_blame else ([], too_short)
    failures += [*_overloads(level, guarded, loops_to_blame), *replayed]
    warnings += _cautions(level, wiring)
    if ring := least_gridlock(wiring):
        needed, stated = trains_through(level, wiring, ring)
        lines = zip(level.hauls, wiring.lines, strict=True)
        haul = next(h for h, line in lines if any(p.section == ring[0] for p in line.controls))
        gridlock = problems.can_lock(haul, ring, needed, stated)
        (failures if needed >= len(ring) else warnings).append(gridlock)
    return failures, warnings


def replay_failures(
    level: Level, trips: Sequence[Trip], record: ReplayRecord, collisions: int
) -> Iterator[Problem]:
    tightest = level.hauls[level.tightest]
    if collisions:
        yield problems.collides(tightest, collisions)
    if stuck := record.arrived.count(False):
        yield problems.jams(level.hauls[trips[record.arrived.index(False)].haul], stuck)
    if stops := record.stops["false"]:
        yield problems.stops_falsely(tightest, stops)


def _loop_problem(level: Level, loops: Sequence[ShortLoop], ends: set[str]) -> Problem:
    clear_m = dict(sorted((loop.track, loop.segment.clear_length_m) for loop in loops))
    haul = next(h for h in level.hauls if any(p.segment.end[0] in ends for p in h.ranges))
    return problems.short_loops(haul, clear_m, level.room)


def _is_over(share: float) -> bool:
    return round(share, 6) > 1


def _overloads(level: Level, guarded: Sequence[Guarded], loops_short: bool) -> Iterator[Problem]:
    """Yield the places that trains would hold for more than all the working time."""
    overloaded = defaultdict(list)
    for each in guarded:
        if _is_over(each.occupancy):
            overloaded[each.sections].append(each)
    yield from (problems.overloaded(together, loops_short) for together in overloaded.values())
    for number, service in enumerate(level.services):
        share = service.haul.end_dwell_s * service.trains_per_s
        if _is_over(share) and not _ends_at_terminal(level, number):
            yield problems.stands_too_long(service.haul, share)


def _ends_at_terminal(level: Level, number: int) -> bool:
    return any(m.kind == "terminal" and m.to_m > 0 for m in level.neighbours[number].meetings)


def _cautions(level: Level, wiring: Wiring) -> Iterator[Problem]:
    """Yield what can go wrong although the replay went well."""
    yield from _passed_starts(level, wiring)
    for number in range(len(level.services)):
        yield from _unprotected_ends(level, number)
    passed = {
        control.section: (service, control)
        for service, line in zip(level.services, wiring.lines, strict=True)
        for control in line.controls
    }
    for name, (service, control) in passed.items():
        if (length_m := control.end_m - control.start_m) < level.room.braking_m - SLACK_M:
            yield problems.shortened(service.haul, name, length_m)
    for service, line in zip(level.services, wiring.lines, strict=True):
        for control in line.controls[1:]:
            if service.stock.mismatch_m_s is None and not _restarts(service, control.end_m):
                yield problems.cannot_restart(service.haul, control.section, control.end_m)


def _passed_starts(level: Level, wiring: Wiring) -> Iterator[Problem]:
    """Yield each first section that trains of other hauls run over with no grant for it."""
    starts = {line.controls[0].section: number for number, line in enumerate(wiring.lines)}
    for section, number in starts.items():
        others = [
            level.hauls[each.other].id
            for each in level.neighbours[number].shared
            if each.from_m == 0 < each.shift_m
            and all(control.section != section for control in wiring.lines[each.other].controls)
        ]
        if others:
            yield problems.passed_through(level.hauls[number], section, others)


def _unprotected_ends(level: Level, number: int) -> Iterator[Problem]:
    """Yield each end of a haul that is no terminal, and lies on track that others run through."""
    hauls, neighbours = level.hauls, level.neighbours[number]
    haul = hauls[number]
    ends = [0.0] * (haul.ranges[0].from_m < 0) + [haul.length_m] * (not haul.runs_out)
    for head_m in ends:
        near = [m for m in neighbours.meetings if m.from_m <= head_m < m.to_m + haul.train.length_m]
        others = [each.other for each in near] + [
            each.other
            for each in neighbours.shared
            if each.from_m <= head_m <= each.to_m
            and SLACK_M < head_m + each.shift_m < hauls[each.other].length_m - SLACK_M
        ]
        others += [number] * bool(head_m and haul.end_dwell_s)
        if others and not any(each.kind == "terminal" and each.to_m == head_m for each in near):
            yield problems.unprotected(haul, head_m, hauls[others[0]])


def _restarts(service: HaulService, at_m: float) -> bool:
    haul, stock = service.haul, service.stock
    on_path_m = at_m + haul.move.head_m
    gradient = mean_gradient(haul.move, 0.0, haul.train.length_m)
    return Forces(stock.consist(1, 1), gradient, stock.supply).can_start(on_path_m)
