"""What is still wrong with sections that have been placed, wired and replayed."""

from collections.abc import Iterator, Sequence

from junctura.motion.curves import CRAWL_M_S
from junctura.safety import problems
from junctura.safety.gaps import SLACK_M
from junctura.safety.gridlock import least_gridlock
from junctura.safety.guarded import Guarded
from junctura.safety.level import Level
from junctura.safety.problems import Problem
from junctura.safety.traffic import Service
from junctura.safety.trips import Record, Trip
from junctura.safety.wiring import Wiring


def failures(
    level: Level, guarded: Sequence[Guarded], trips: Sequence[Trip], record: Record, collisions: int
) -> Iterator[Problem]:
    """Yield what makes the plan not feasible."""
    tightest = level.hauls[level.tightest]
    if collisions:
        yield problems.collides(tightest, collisions)
    yield from (problems.overloaded(each) for each in guarded if round(each.load, 6) > 1)
    if stuck := record.arrived.count(False):
        yield problems.jams(level.hauls[trips[record.arrived.index(False)].haul], stuck)
    if stops := record.stops["false"]:
        yield problems.stops_falsely(tightest, stops)


def cautions(level: Level, wiring: Wiring) -> Iterator[Problem]:
    """Yield what can go wrong although the replay went well."""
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


def _restarts(service: Service, at_m: float) -> bool:
    gradient = next(reach.gradient for reach in service.haul.reaches if at_m <= reach.to_m)
    heaviest = service.stock.consist(1, 1)
    force_n = heaviest.drive.force_n(CRAWL_M_S, *service.stock.supply.at(at_m))
    return force_n > heaviest.resistance_n(gradient)
