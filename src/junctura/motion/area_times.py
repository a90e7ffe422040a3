"""The blocking times of all the movements through one area, side by side."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import permutations, product

import numpy as np
from msgspec import Struct
from numpy.typing import NDArray

from junctura.interlocking.paths import FlowPath
from junctura.motion.blocking_times import Visit, time_path
from junctura.motion.blocks import Zone, Zoning
from junctura.motion.opposing import Exclusion, SingleLines, meet_head_on


class AreaTimes(Struct, frozen=True):
    """A row for each movement, which is on the path of that number, and a column for each zone."""

    paths: Sequence[int]
    zones: Sequence[Zone]
    start_s: NDArray[np.float64]
    finish_s: NDArray[np.float64]
    enter_s: Sequence[float]
    opposing: Mapping[tuple[int, int], Exclusion] = {}


class PathTimes:
    """Times any paths one by one, and gives the times of any area."""

    def __init__(self, paths: Sequence[FlowPath], zoning: Zoning) -> None:
        self.with_edge_steps: set[int] = set()
        """The areas in which some step begins at no signal."""
        self.with_assumed_blocks: set[int] = set()
        """The areas in which some step begins at an assumed signal."""
        self.stands: list[tuple[int, int]] = []
        """The path and the area of each visit in which a train makes a stop."""
        self._visits: list[Sequence[Visit]] = []
        self._areas = zoning.areas.areas
        self._in_area: defaultdict[int, list[tuple[int, int]]] = defaultdict(list)
        for number, path in enumerate(paths):
            timing = time_path(path.path, path.train, zoning, path.only_area)
            self._visits.append(timing.visits)
            for index, visit in enumerate(timing.visits):
                self._in_area[visit.area].append((number, index))
                if visit.standing:
                    self.stands.append((number, visit.area))
            for step in timing.steps:
                if step.signal is None:
                    self.with_edge_steps.add(step.area)
                elif not step.signal:
                    self.with_assumed_blocks.add(step.area)
        self._single_lines = SingleLines(self._visits)

    def paths_in(self, area: int) -> list[int]:
        return [path for path, _ in self._in_area.get(area, ())]

    def of(self, area: int) -> AreaTimes:
        visits = self._visits_to(area)
        zones = {
            zone: n for n, zone in enumerate(dict.fromkeys(z for v in visits for z in v.blocked))
        }
        start_s, finish_s = np.full((2, len(visits), len(zones)), np.nan)
        for row, visit in enumerate(visits):
            for zone, (start, finish) in visit.blocked.items():
                start_s[row, zones[zone]] = start - visit.enter_s
                finish_s[row, zones[zone]] = finish - visit.enter_s
        enter_s, opposing = [visit.enter_s for visit in visits], self._opposing(area, visits)
        return AreaTimes(self.paths_in(area), list(zones), start_s, finish_s, enter_s, opposing)

    def conflicts(self, area: int) -> Iterator[tuple[int, int, float]]:
        """Yield each ordered pair of an area's movements that conflict, and its least interval."""
        visits = self._visits_to(area)
        opposing = self._opposing(area, visits)
        for i, j in product(range(len(visits)), repeat=2):
            head_on = opposing.get((i, j))
            interval_s = head_on.interval_s if head_on else visits[i].interval_s(visits[j])
            if interval_s is not None:
                yield i, j, interval_s

    def _visits_to(self, area: int) -> list[Visit]:
        return [self._visits[path][index] for path, index in self._in_area.get(area, ())]

    def _opposing(self, area: int, visits: Sequence[Visit]) -> dict[tuple[int, int], Exclusion]:
        if self._areas[area].kind != "line":
            return {}
        movements, opposing = self._in_area.get(area, []), {}
        for i, j in permutations(range(len(visits)), 2):
            if meet_head_on(visits[i], visits[j]):
                whole = self._single_lines.exclusion(*movements[i], *movements[j])
                interval_s = whole.interval_s - visits[i].enter_s + visits[j].enter_s
                opposing[i, j] = Exclusion(interval_s, whole.zone)
        return opposing
