"""Block signals: as few on each line as the demand needs."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from itertools import pairwise
from operator import lt

from junctura.layout.lanes import Lane
from junctura.studies.placing.guards import BrakingDistance
from junctura.studies.placing.sites import PER_METRE, Site, site_at
from junctura.studies.scenario import Scenario

MOST_BLOCKS = 64
"""No line is cut into more blocks than this."""
WORTH_HAVING = 1.03
"""A line that cannot meet the limit gets the fewest blocks that come this near to its best."""

Counts = Mapping[Lane, int]
"""Into how many equal blocks each lane is cut."""


class Blocks:
    """Cuts the gaps between a line's signals into equal blocks, none under the braking distance."""

    def __init__(
        self, scenario: Scenario, signals_m: Sequence[Sequence[float]], braking: BrakingDistance
    ) -> None:
        self._scenario, self._signals_m, self._braking = scenario, signals_m, braking

    def sites(self, counts: Counts) -> Iterator[tuple[Lane, Site]]:
        for lane, count in counts.items():
            block_m = (lane.clear_to_m - lane.clear_from_m) / count
            for from_m, to_m in self._gaps(lane):
                wanted = math.ceil(round((to_m - from_m) / block_m, 2))
                parts = min(wanted, self._fitting(lane, to_m - from_m))
                for n in range(1, parts):
                    yield lane, site_at(lane, from_m + n * (to_m - from_m) / parts)

    def fewest(self, trial: Callable[[Counts], Sequence[float]], limit: float) -> Counts:
        """Return the least counts that meet the limit, given each area's utilisation in a trial.

        Lines hardly affect each other, so each trial tests a count on every one of them.
        """
        area_of = self._scenario.areas.of_run
        uncut = trial({})
        counts = {
            lane: self._most(lane) for lane in self._driven() if uncut[area_of[lane.run]] > limit
        }
        if not counts:
            return counts
        aims = [limit if best <= limit else best * WORTH_HAVING for best in trial(counts)]
        # Both directions together first, so that one is not left to make up for the other.
        for sides in ((0, 1), (0,), (1,)):
            lanes = [lane for lane in counts if lane.index % 2 in sides]
            ranges = dict.fromkeys((lane.run for lane in lanes), (1, 1))
            for lane in lanes:
                ranges[lane.run] = max(ranges[lane.run], (1, counts[lane]))
            while open_ := {run: sum(each) // 2 for run, each in ranges.items() if lt(*each)}:
                fewer = {n: min(counts[n], open_[n.run]) for n in lanes if n.run in open_}
                found = trial(counts | fewer)
                enough = {run for run in open_ if found[area_of[run]] <= aims[area_of[run]]}
                counts |= {lane: count for lane, count in fewer.items() if lane.run in enough}
                for run, tried in open_.items():
                    low, high = ranges[run]
                    ranges[run] = (low, tried) if run in enough else (tried + 1, high)
        return counts

    def _driven(self) -> list[Lane]:
        paths = (path.path for path in self._scenario.flows.paths if path.trains)
        lanes = {stretch.lane for path in paths for stretch in path.stretches}
        lines = (lane for lane in filter(self._scenario.areas.is_line, lanes) if not lane.barred)
        return sorted(lines, key=lambda lane: lane.index)

    def _gaps(self, lane: Lane) -> Iterator[tuple[float, float]]:
        signals_m = self._signals_m[lane.index]
        # Beyond a junction's signal lies its route, which no block may cut short.
        last = [] if lane.turns and signals_m else [lane.clear_to_m]
        return pairwise([lane.clear_from_m, *signals_m, *last])

    def _fitting(self, lane: Lane, gap_m: float) -> int:
        return math.floor(gap_m / (self._braking(lane) + 2 / PER_METRE))

    def _most(self, lane: Lane) -> int:
        return min(max(self._fitting(lane, lane.clear_to_m - lane.clear_from_m), 1), MOST_BLOCKS)
