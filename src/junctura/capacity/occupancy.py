"""The load on each area: its movements and their blocking times, as arrays."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence

import numpy as np
from msgspec import Struct

from junctura.capacity.headways import Floats, minimum_headways
from junctura.capacity.pairwise import Pairwise, pairwise_model
from junctura.common.errors import Assumption
from junctura.common.naming import unique
from junctura.interlocking.paths import FlowPath
from junctura.motion.area_times import PathTimes
from junctura.motion.blocks import Zone
from junctura.motion.bulk.blocking import BulkTimes, suit_bulk
from junctura.motion.opposing import Exclusion
from junctura.motion.scenario import Scenario

FEW_MOVEMENTS = 4
"""So few are summed pair by pair in less time than it takes to make their arrays."""
MANY_MOVEMENTS = 100
"""More assumed movements than this are timed sooner all at once than one by one."""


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
        intervals = minimum_headways(self.start_s, self.finish_s)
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
        in_bulk = len(self._paths) > MANY_MOVEMENTS and suit_bulk(self._paths)
        self._times = (BulkTimes if in_bulk else PathTimes)(self._paths, scenario.zoning)

    def __iter__(self) -> Iterator[AreaLoad]:
        return map(self.of, range(len(self._scenario.areas.areas)))

    def of(self, area: int) -> AreaLoad:
        times = self._times.of(area)
        start_s, finish_s, opposing = times.start_s, times.finish_s, times.opposing
        if self._interval_s is not None:
            start_s = np.where(np.isnan(start_s), np.nan, 0.0)
            finish_s, opposing = start_s + self._interval_s, {}
        paths = [self._paths[path] for path in times.paths]
        trains = np.array([path.trains for path in paths], dtype=float)
        return AreaLoad(
            area, paths, trains, times.zones, start_s, finish_s, opposing, times.enter_s
        )

    def trains_in(self, area: int) -> float:
        return float(sum(self._trains(area)))

    def utilisation(self, area: int) -> float:
        """Return an area's pairwise utilisation alone, for studies that need it many times over."""
        trains, times, scenario = self._trains(area), self._times, self._scenario
        few = len(trains) <= FEW_MOVEMENTS and self._interval_s is None
        if few and isinstance(times, PathTimes):
            model = _by_hand(trains, times.conflicts(area))
        else:
            load = self.of(area)
            model = pairwise_model(load.trains, load.intervals_s())
        return model.utilisation(scenario.flows.period_s, scenario.equipment[area].reserve_s)

    def _trains(self, area: int) -> list[float]:
        return [self._paths[path].trains for path in self._times.paths_in(area)]

    @property
    def assumptions(self) -> list[Assumption]:
        if self._interval_s is not None:
            return [Assumption("interval", f"Every blocking time is set to {self._interval_s:g} s")]
        areas, equipment, assumptions = self._scenario.areas.areas, self._scenario.equipment, []
        if unguarded := [
            areas[area].id
            for area in self._times.with_edge_steps
            if areas[area].kind == "junction" and equipment[area].signals
        ]:
            message = "A signal is assumed at each edge of a junction that no main signal guards"
            assumptions.append(Assumption("unguarded-junction", message, tuple(sorted(unguarded))))
        if reversing := dict.fromkeys(self._reversing_in_junctions()):
            message = (
                "A train that reverses inside a junction holds its way out for all of its stop. If "
                "it stands clear, set `standing_length` to its length"
            )
            assumptions.append(Assumption("reversal-in-junction", message, tuple(reversing)))
        by_spacing = defaultdict(list)
        for area in sorted(self._times.with_assumed_blocks):
            by_spacing[equipment[area].assumed_spacing()].append(areas[area].id)
        for message, lines in by_spacing.items():
            assumptions.append(Assumption("assumed-blocks", message, tuple(sorted(lines))))
        return assumptions

    def _reversing_in_junctions(self) -> Iterator[str]:
        for number, index in self._times.stands:
            path, area = self._paths[number], self._scenario.areas.areas[index]
            if len(path.path.moves) > 1 and area.kind == "junction":
                yield f"{path.flow} in {area.id}"


def _by_hand(trains: Sequence[float], conflicts: Iterable[tuple[int, int, float]]) -> Pairwise:
    total, critical, occupied_s = sum(trains) or 1.0, 0.0, 0.0
    for i, j, interval_s in conflicts:
        critical += trains[i] * trains[j]
        occupied_s += trains[i] * trains[j] * interval_s
    return Pairwise(critical / total, occupied_s / total)
