"""The load on each area: its movements and their blocking times, as arrays."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import permutations, product

import numpy as np
from msgspec import Struct

from junctura.capacity.intervals import Floats, least_intervals
from junctura.capacity.pairwise import Pairwise, pairwise_model
from junctura.interlocking.paths import FlowPath
from junctura.layout.findings import Assumption
from junctura.layout.naming import unique
from junctura.motion.blocking import Timing, Visit
from junctura.motion.opposing import Exclusion, SingleLines, meet_head_on
from junctura.motion.zones import Zone
from junctura.studies.scenario import Scenario

FEW_MOVEMENTS = 4
"""So few are summed pair by pair in less time than it takes to make their arrays."""


class AreaLoad(Struct, frozen=True):
    """A row for each movement through one area, whose clock starts as its head enters."""

    area: int
    paths: Sequence[FlowPath]
    trains: Floats
    zones: Sequence[Zone]
    start_s: Floats
    finish_s: Floats
    """Both have a column for each zone, with NaN where the movement does not use it."""
    opposing: Mapping[tuple[int, int], Exclusion]
    """The intervals of movements that meet head-on, which reach beyond the area."""
    enter_s: Sequence[float]
    """How long after the start of its path each movement enters."""

    @property
    def labels(self) -> list[str]:
        return unique(path.label for path in self.paths)

    def intervals_s(self) -> Floats:
        """Return the least interval from each movement to each; NaN where they do not conflict."""
        intervals = least_intervals(self.start_s, self.finish_s)
        for pair, exclusion in self.opposing.items():
            intervals[pair] = exclusion.interval_s
        return intervals

    def deciding_zone(self, first: int, second: int) -> Zone:
        """Return the zone that sets the interval between two movements that conflict."""
        if (first, second) in self.opposing:
            return self.opposing[first, second].zone
        return self.zones[int(np.nanargmax(self.finish_s[first] - self.start_s[second]))]


class Loads:
    """Times every path of a scenario once, and gives the load of any area.

    With `interval_s`, every blocking time is that long and starts at the same instant.
    """

    def __init__(self, scenario: Scenario, interval_s: float | None = None) -> None:
        self._scenario, self._interval_s = scenario, interval_s
        self._paths = scenario.paths
        self._visits: list[Sequence[Visit]] = []
        self._in_area: defaultdict[int, list[tuple[int, int]]] = defaultdict(list)
        self._unguarded: set[int] = set()
        self._blocked: set[int] = set()
        for number, (path, timing) in enumerate(zip(self._paths, scenario.timings(), strict=True)):
            visits = [visit for visit in timing.visits if path.only_area in (None, visit.area)]
            self._visits.append(visits)
            for index, visit in enumerate(visits):
                self._in_area[visit.area].append((number, index))
            self._note_assumed_signals(timing)
        self._single_lines = SingleLines(self._visits)

    def __iter__(self) -> Iterator[AreaLoad]:
        return map(self.of, range(len(self._scenario.areas.areas)))

    def of(self, area: int) -> AreaLoad:
        movements = self._in_area.get(area, [])
        visits = [self._visits[path][index] for path, index in movements]
        zones = {
            zone: n for n, zone in enumerate(dict.fromkeys(z for v in visits for z in v.blocked))
        }
        start_s, finish_s = np.full((2, len(visits), len(zones)), np.nan)
        for row, visit in enumerate(visits):
            for zone, (start, finish) in visit.blocked.items():
                start_s[row, zones[zone]] = start - visit.enter_s
                finish_s[row, zones[zone]] = finish - visit.enter_s
        opposing = {}
        if self._interval_s is not None:
            start_s = np.where(np.isnan(start_s), np.nan, 0.0)
            finish_s = start_s + self._interval_s
        else:
            opposing = self._opposing(area, movements, visits)
        paths = [self._paths[path] for path, _ in movements]
        trains = np.array([path.trains for path in paths], dtype=float)
        enter_s = [visit.enter_s for visit in visits]
        return AreaLoad(area, paths, trains, list(zones), start_s, finish_s, opposing, enter_s)

    def trains_in(self, area: int) -> float:
        return float(sum([self._paths[path].trains for path, _ in self._in_area.get(area, ())]))

    def utilisation(self, area: int) -> float:
        """Return an area's pairwise utilisation alone, for studies that need it many times over."""
        movements, scenario = self._in_area.get(area, []), self._scenario
        if len(movements) <= FEW_MOVEMENTS and self._interval_s is None:
            model = self._by_hand(area, movements)
        else:
            load = self.of(area)
            model = pairwise_model(load.trains, load.intervals_s())
        return model.utilisation(scenario.flows.period_s, scenario.equipment[area].reserve_s)

    def _by_hand(self, area: int, movements: Sequence[tuple[int, int]]) -> Pairwise:
        visits = [self._visits[path][index] for path, index in movements]
        trains = [self._paths[path].trains for path, _ in movements]
        opposing = self._opposing(area, movements, visits)
        total, critical, occupied_s = sum(trains) or 1.0, 0.0, 0.0
        for i, j in product(range(len(visits)), repeat=2):
            head_on = opposing.get((i, j))
            interval_s = head_on.interval_s if head_on else visits[i].interval_s(visits[j])
            if interval_s is not None:
                critical += trains[i] * trains[j]
                occupied_s += trains[i] * trains[j] * interval_s
        return Pairwise(critical / total, occupied_s / total)

    @property
    def assumptions(self) -> list[Assumption]:
        if self._interval_s is not None:
            return [Assumption("interval", f"Every blocking time is set to {self._interval_s:g} s")]
        areas, assumptions = self._scenario.areas.areas, []
        if self._unguarded:
            message = "A signal is assumed at each edge of a junction that no main signal guards"
            ids = tuple(sorted(areas[area].id for area in self._unguarded))
            assumptions.append(Assumption("unguarded-junction", message, ids))
        if reversing := dict.fromkeys(self._reversing_in_junctions()):
            message = (
                "A train that reverses inside a junction holds its way out for all of its stop. If "
                "it stands clear, set `standing_length` to its length"
            )
            assumptions.append(Assumption("reversal-in-junction", message, tuple(reversing)))
        by_spacing = defaultdict(list)
        for area in self._blocked:
            by_spacing[self._scenario.equipment[area].assumed_spacing()].append(areas[area].id)
        for message, lines in by_spacing.items():
            assumptions.append(Assumption("assumed-blocks", message, tuple(sorted(lines))))
        return assumptions

    def _reversing_in_junctions(self) -> Iterator[str]:
        for path, visits in zip(self._paths, self._visits, strict=True):
            for visit in visits if len(path.path.moves) > 1 else ():
                area = self._scenario.areas.areas[visit.area]
                if visit.standing and area.kind == "junction":
                    yield f"{path.flow} in {area.id}"

    def _note_assumed_signals(self, timing: Timing) -> None:
        scenario = self._scenario
        for step in timing.steps:
            if step.signal == "":
                self._blocked.add(step.area)
            elif step.signal is None and scenario.areas.areas[step.area].kind == "junction":
                self._unguarded.update([step.area] if scenario.equipment[step.area].signals else [])

    def _opposing(
        self, area: int, movements: Sequence[tuple[int, int]], visits: Sequence[Visit]
    ) -> dict[tuple[int, int], Exclusion]:
        if self._scenario.areas.areas[area].kind != "line":
            return {}
        opposing = {}
        for i, j in permutations(range(len(visits)), 2):
            if meet_head_on(visits[i], visits[j]):
                whole = self._single_lines.exclusion(*movements[i], *movements[j])
                interval_s = whole.interval_s - visits[i].enter_s + visits[j].enter_s
                opposing[i, j] = Exclusion(interval_s, whole.zone)
        return opposing
