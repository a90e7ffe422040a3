"""Blocking times: from when until when a train keeps others out of each zone."""

from bisect import bisect_right
from collections.abc import Mapping, Sequence
from itertools import takewhile

from msgspec import Struct, structs

from junctura.interlocking.paths import Path
from junctura.layout.schema.trains import Train
from junctura.motion.blocks import Zone, Zoning
from junctura.motion.equipment import Equipment
from junctura.motion.reservations import Cover, Step, covers_by_visit, find_steps, step_at
from junctura.motion.trajectory import Running, run

_ARRIVING_M = 1e-5
"""So far before a stop, whatever the rounding, a train has arrived and not yet stood its time."""


class Visit(Struct, frozen=True):
    """One passage through an area. `segment` is the one segment that it keeps to, if it does."""

    area: int
    segment: int | None
    enter_s: float
    blocked: Mapping[Zone, tuple[float, float]]
    """Start and finish for each zone, on the train's own clock."""
    standing: tuple[Zone, ...] = ()
    """The zones under the train while it makes a stop here."""

    def interval_s(self, follower: "Visit") -> float | None:
        """Return the least time from this train's entry to another's; None if they never meet."""
        theirs = follower.blocked
        gaps_s = [end_s - theirs[z][0] for z, (_, end_s) in self.blocked.items() if z in theirs]
        return max(gaps_s) - self.enter_s + follower.enter_s if gaps_s else None


class Hold(Struct, frozen=True, gc=False):
    """A zone under the path, granted with a step, and given up when the tail passes `until_m`."""

    cover: Cover
    step: int
    until_m: float


class Timing(Struct, frozen=True):
    """A train alone on its path. `holds` has one list for each of `visits`."""

    running: Running
    steps: Sequence[Step]
    set_s: Sequence[float]
    """When each step must be asked for, if the train is not to be slowed."""
    holds: Sequence[Sequence[Hold]]
    visits: Sequence[Visit]


def time_path(path: Path, train: Train, zoning: Zoning, only_area: int | None = None) -> Timing:
    """Time a train on its path. With `only_area`, its holds and visits elsewhere are left out."""
    running = run(path, train, zoning.layout.description.tracks)
    covers = covers_by_visit(path, zoning)
    steps = find_steps(path, covers, zoning)
    set_s = [_set_time(step, zoning.equipment[step.area], train, running) for step in steps]
    holds = _holds(covers, steps, zoning, only_area)
    visits = []
    for each in holds:
        stops_m = _stops_among(each, path) if path.halts else ()
        for stop_m in stops_m:
            _release_behind(each, stop_m - train.length_m)
        visit = _visit(each, set_s, running, train, zoning)
        visits.append(_with_standing(visit, each, stops_m, train) if stops_m else visit)
    return Timing(running, steps, set_s, holds, visits)


def _stops_among(holds: Sequence[Hold], path: Path) -> list[float]:
    from_m, to_m = holds[0].cover.from_m, holds[-1].cover.to_m
    return [halt.at_m for halt in path.halts if from_m < halt.at_m <= to_m and halt.dwell_s]


def _release_behind(holds: list[Hold], tail_m: float) -> None:
    """A train that has come to a stand gives up the sections that it has left, in any equipment."""
    left_m = tail_m - _ARRIVING_M
    under = next(hold.cover.zone.section for hold in holds if hold.cover.to_m > left_m)
    for n, hold in enumerate(holds):
        if hold.cover.to_m <= left_m < hold.until_m and hold.cover.zone.section != under:
            holds[n] = structs.replace(hold, until_m=left_m)


def _with_standing(
    visit: Visit, holds: Sequence[Hold], stops_m: Sequence[float], train: Train
) -> Visit:
    under = [
        hold.cover.zone
        for stop_m in stops_m
        for hold in holds
        if hold.cover.from_m < stop_m and hold.cover.to_m > stop_m - train.length_m
    ]
    return structs.replace(visit, standing=tuple(under))


def _visit(
    holds: Sequence[Hold], set_s: Sequence[float], running: Running, train: Train, zoning: Zoning
) -> Visit:
    first = holds[0].cover
    release_s = zoning.equipment[first.zone.area].release_s
    blocked: dict[Zone, tuple[float, float]] = {}
    last, times = None, (0.0, 0.0)
    for hold in holds:
        # Zones that are granted and given up together have the same times.
        if not (last and hold.step == last.step and hold.until_m == last.until_m):
            start_s = min(set_s[hold.step], running.reaches(hold.cover.from_m))
            last, times = (
                hold,
                (start_s, running.reaches(hold.until_m + train.length_m) + release_s),
            )
        before = blocked.setdefault(hold.cover.zone, times)
        if before is not times:
            blocked[hold.cover.zone] = (min(before[0], times[0]), max(before[1], times[1]))
    segment = first.segment if first.part == holds[-1].cover.part else None
    return Visit(first.zone.area, segment, running.reaches(first.from_m), blocked)


def _set_time(step: Step, kind: Equipment, train: Train, running: Running) -> float:
    approach_m = kind.approach_m
    if kind.signals and train.braking_m_s2:
        approach_m = max(approach_m, running.speed_at(step.stop_m) ** 2 / (2 * train.braking_m_s2))
    # A train that stops on the approach needs the step only as it moves off again.
    stands = bisect_right(running.departures_m, step.stop_m)
    asks_m = max((step.stop_m - approach_m, *running.departures_m[stands - 1 : stands]))
    return running.leaves(asks_m) - kind.lead_s(step.switches)


def _holds(
    visits: Sequence[Sequence[Cover]], steps: Sequence[Step], zoning: Zoning, only_area: int | None
) -> list[list[Hold]]:
    starts = [step.from_m for step in steps]
    holds: list[list[Hold]] = []
    # Backwards, as a zone's release depends on what lies ahead of it.
    section_ahead, step_ahead, section_end_m = -1, -1, 0.0
    for visit in reversed(visits):
        kind = zoning.equipment[visit[0].zone.area]
        wanted = only_area in (None, visit[0].zone.area)
        released: list[Hold] = []
        step = step_at(starts, visit[-1 if kind.signals else 0].from_m)
        # Of any other area, only a section that runs on from the one before matters.
        for cover in reversed(visit if wanted else _first_section(visit)):
            while kind.signals and step and starts[step] > cover.from_m:
                step -= 1
            # Detection frees a section only when it is clear, even where it outlasts the area.
            if not (kind.signals and step == step_ahead and cover.zone.section == section_ahead):
                section_end_m = cover.to_m
            together = released and step == step_ahead and not kind.sectional_release
            released.append(Hold(cover, step, released[-1].until_m if together else section_end_m))
            section_ahead, step_ahead = cover.zone.section, step
        if wanted:
            holds.append(released[::-1])
    return holds[::-1]


def _first_section(visit: Sequence[Cover]) -> list[Cover]:
    return list(takewhile(lambda cover: cover.zone.section == visit[0].zone.section, visit))
