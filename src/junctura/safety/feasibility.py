"""Run the trains of every haul, and check that they can climb, stop and keep their gap."""

import math
from collections.abc import Iterator, Sequence

from junctura.layout.model import Layout
from junctura.motion.forces import StalledError
from junctura.safety import problems
from junctura.safety.braking import Stopping, stopping
from junctura.safety.conflict_points import Neighbours
from junctura.safety.gaps import SLACK_M, SectionRoom
from junctura.safety.haulage import man_riding_trains
from junctura.safety.hauls import Haul
from junctura.safety.level import Level
from junctura.safety.pairs import Spread
from junctura.safety.problems import Problem
from junctura.safety.traffic import HaulService, closest_pair, joint_traffic

MIN_SPEED_SHARE = 0.9
"""If an assumed locomotive stays below this share of the speed limit, it may be too weak."""


class InfeasibleError(Exception):
    def __init__(self, found: Sequence[Problem]) -> None:
        super().__init__(*(problem.message for problem in found))
        self.problems = tuple(found)


def run_trains(
    layout: Layout,
    services: Sequence[HaulService],
    neighbours: Sequence[Neighbours],
    braking_m: float | None,
) -> tuple[Level, list[Problem]]:
    """Return the level and warnings on its trains. Raise if a train cannot climb or cannot stop."""
    spreads = _spreads(services)
    stops = [
        stopping(service.haul, service.stock.consist(1, 0), spread.top_speed_m_s)
        for service, spread in zip(services, spreads, strict=True)
    ]
    warnings = [*_check_brakes(services, stops, braking_m), *_optimistic_braking(services, spreads)]
    margin = layout.description.safety.braking_margin
    computed_m = [stop.distance_m * (1 + margin) for stop in stops]
    warnings += _long_braking(layout, services, computed_m, braking_m)
    if braking_m is None:
        braking_m = float(math.ceil(max(computed_m)))
    room = SectionRoom(braking_m, max(service.haul.train.length_m for service in services))
    joints = joint_traffic([service.trains_per_s for service in services], neighbours)
    chases = [
        closest_pair(number, spreads, neighbours[number], joint)
        for number, joint in enumerate(joints)
    ]
    return Level(layout, services, neighbours, joints, spreads, chases, room), warnings


def check_gaps(level: Level) -> None:
    """Raise unless every haul holds a section, and every gap two."""
    found, room = [], level.room
    for haul, chase in zip(level.hauls, level.chases, strict=True):
        if haul.length_m < room.spacing_m - SLACK_M:
            found.append(problems.too_short(haul, room))
        elif (at_m := chase.runs_out_m(room.gap_m)) is not None:
            found.append(problems.gap_runs_out(haul, chase, room, at_m))
    if found:
        raise InfeasibleError(found)


def _spreads(services: Sequence[HaulService]) -> list[Spread]:
    spreads, found = [], []
    for service in services:
        try:
            spreads.append(service.stock.spread_on(service.haul))
        except StalledError as stall:
            found.append(problems.cannot_climb(service.haul, stall, service.stock.load_spread))
    if found:
        raise InfeasibleError(found)
    return spreads


def _check_brakes(
    services: Sequence[HaulService], stops: Sequence[Stopping], given_m: float | None
) -> Iterator[Problem]:
    """Raise if a train runs away, or its stated brake overruns a given distance; else warn."""
    pairs = list(zip(services, stops, strict=True))
    service, stop = max(pairs, key=lambda pair: pair[1].distance_m)
    if runaways := [problems.cannot_stop(s.haul, stop) for s, stop in pairs if stop.rate_m_s2 <= 0]:
        # With steady speeds and a given distance, an assumed locomotive changes nothing.
        steady = service.stock.mismatch_m_s is not None
        if given_m is None or not steady or service.haul.train.locomotive or _has_brake(service):
            raise InfeasibleError(runaways)
        yield from runaways
    elif given_m is not None:
        beyond = [(service, stop) for service, stop in pairs if stop.distance_m > given_m]
        if certain := [
            problems.overruns(s.haul, stop, given_m) for s, stop in beyond if _has_brake(s)
        ]:
            raise InfeasibleError(certain)
        if beyond:
            yield problems.overruns(service.haul, stop, given_m)


def _long_braking(
    layout: Layout,
    services: Sequence[HaulService],
    computed_m: Sequence[float],
    given_m: float | None,
) -> Iterator[Problem]:
    """Warn of the longest braking distance over its limit, once for goods and once for people."""
    safety = layout.description.safety
    man_riding = [layout.description.trains[name] for name in man_riding_trains(layout)]
    longest: dict[str, tuple[float, Haul]] = {}
    for service, distance_m in zip(services, computed_m, strict=True):
        load = "people" if service.haul.train in man_riding else "goods"
        if given_m is not None:
            # The given distance is that of the heaviest train, so a man-riding one may need less.
            distance_m = min(distance_m, given_m) if load == "people" else given_m
        if load not in longest or distance_m > longest[load][0]:
            longest[load] = distance_m, service.haul
    limits_m = {"goods": safety.max_braking_goods_m, "people": safety.max_braking_people_m}
    for load, (distance_m, haul) in longest.items():
        if distance_m > limits_m[load]:
            yield problems.long_braking(haul, distance_m, limits_m[load], load)


def _has_brake(service: HaulService) -> bool:
    plate = service.stock.locomotive
    return bool((plate and plate.brake_force_n) or service.haul.train.braking_m_s2)


def _optimistic_braking(
    services: Sequence[HaulService], spreads: Sequence[Spread]
) -> Iterator[Problem]:
    """Yield a warning for each kind of missing data that makes braking look better than it is."""
    found: dict[str, Problem] = {}
    for service, spread in zip(services, spreads, strict=True):
        haul, train = service.haul, service.haul.train
        limit_m_s = max(limit.speed_m_s for limit in haul.limits())
        if (
            not (train.locomotive or train.tractive_effort)
            and spread.top_speed_m_s < MIN_SPEED_SHARE * limit_m_s
        ):
            found.setdefault("speed", problems.too_slow(haul, spread.top_speed_m_s, limit_m_s))
        if not (train.mass_kg or train.payload_kg or train.tare_kg or train.braking_m_s2):
            found.setdefault("mass", problems.weightless(haul))
    yield from found.values()
