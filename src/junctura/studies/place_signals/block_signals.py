"""Block signals: as few on each line as the demand needs."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from itertools import pairwise
from operator import lt

from junctura.interlocking.paths import Path
from junctura.layout.directed import DirectedSegment
from junctura.motion.scenario import Scenario
from junctura.studies.place_signals.home_signals import BrakingDistance
from junctura.studies.place_signals.sites import PER_METRE, Site, site_at

MAX_BLOCKS = 64
"""No line is cut into more blocks than this."""
NEAR_BEST_FACTOR = 1.03
"""A line that cannot meet the limit gets the fewest blocks within this factor of its best."""

STAND_MARGIN_M = 5.0
"""From either end of a standing train to the signal there."""

Counts = Mapping[DirectedSegment, int]
"""Into how many equal blocks each segment is cut."""


class Blocks:
    """Cuts the gaps between a line's signals into blocks, none under the braking distance.

    A place where trains stand is a block of its own, as that is held longest. The rest are equal.
    """

    def __init__(
        self, scenario: Scenario, signals_m: Sequence[Sequence[float]], braking: BrakingDistance
    ) -> None:
        self._scenario, self._signals_m, self._braking = scenario, signals_m, braking
        self._stands_m = defaultdict[int, set[float]](set)
        for flow in (each for each in scenario.flows.paths if each.trains):
            for index, at_m in _beside_stands(flow.path):
                self._stands_m[index].add(at_m)

    def sites(self, counts: Counts) -> Iterator[tuple[DirectedSegment, Site]]:
        for segment, count in counts.items():
            block_m = (segment.clear_to_m - segment.clear_from_m) / count
            gaps = list(self._gaps(segment))
            if count > 1:
                cuts_m = [self._around_stands(segment, *gap) for gap in gaps]
                yield from ((segment, site_at(segment, m)) for own in cuts_m for m in own[1:-1])
                gaps = [gap for own in cuts_m for gap in pairwise(own)]
            for from_m, to_m in gaps:
                wanted = math.ceil(round((to_m - from_m) / block_m, 2))
                parts = min(wanted, self._fitting(segment, to_m - from_m))
                for n in range(1, parts):
                    yield segment, site_at(segment, from_m + n * (to_m - from_m) / parts)

    def fewest(self, trial: Callable[[Counts], Sequence[float]], limit: float) -> Counts:
        """Return the least counts that meet the limit, given each area's utilisation in a trial.

        Lines hardly affect each other, so each trial tests a count on every one of them.
        """
        area_of = self._scenario.areas.of_segment
        uncut = trial({})
        counts = {
            segment: self._most(segment)
            for segment in self._driven()
            if uncut[area_of[segment.undirected]] > limit
        }
        if not counts:
            return counts
        aims = [limit if best <= limit else best * NEAR_BEST_FACTOR for best in trial(counts)]
        # Both directions together first, so that one is not left to make up for the other.
        for sides in ((0, 1), (0,), (1,)):
            segments = [segment for segment in counts if segment.index % 2 in sides]
            ranges = dict.fromkeys((segment.undirected for segment in segments), (1, 1))
            for segment in segments:
                ranges[segment.undirected] = max(ranges[segment.undirected], (1, counts[segment]))
            while open_ := {
                undirected: sum(each) // 2 for undirected, each in ranges.items() if lt(*each)
            }:
                fewer = {
                    n: min(counts[n], open_[n.undirected])
                    for n in segments
                    if n.undirected in open_
                }
                found = trial(counts | fewer)
                enough = {
                    undirected
                    for undirected in open_
                    if found[area_of[undirected]] <= aims[area_of[undirected]]
                }
                counts |= {
                    segment: count
                    for segment, count in fewer.items()
                    if segment.undirected in enough
                }
                for undirected, tried in open_.items():
                    low, high = ranges[undirected]
                    ranges[undirected] = (low, tried) if undirected in enough else (tried + 1, high)
        return counts

    def _driven(self) -> list[DirectedSegment]:
        paths = (path.path for path in self._scenario.flows.paths if path.trains)
        segments = {part.segment for path in paths for part in path.ranges}
        lines = (
            segment
            for segment in filter(self._scenario.areas.is_line, segments)
            if not segment.barred
        )
        return sorted(lines, key=lambda segment: segment.index)

    def _gaps(self, segment: DirectedSegment) -> Iterator[tuple[float, float]]:
        signals_m = self._signals_m[segment.index]
        # Beyond a junction's signal lies its route, which no block may cut short.
        last = [] if segment.turns and signals_m else [segment.clear_to_m]
        return pairwise([segment.clear_from_m, *signals_m, *last])

    def _around_stands(self, segment: DirectedSegment, from_m: float, to_m: float) -> list[float]:
        """Return a gap's ends, with a signal close behind and ahead of each standing train."""
        cuts_m = [from_m]
        for at_m in sorted(self._stands_m[segment.index]):
            if self._fitting(segment, min(at_m - cuts_m[-1], to_m - at_m)) > 0:
                cuts_m.append(at_m)
        return [*cuts_m, to_m]

    def _fitting(self, segment: DirectedSegment, gap_m: float) -> int:
        return math.floor(gap_m / (self._braking(segment) + 2 / PER_METRE))

    def _most(self, segment: DirectedSegment) -> int:
        return min(
            max(self._fitting(segment, segment.clear_to_m - segment.clear_from_m), 1), MAX_BLOCKS
        )


def _beside_stands(path: Path) -> Iterator[tuple[int, float]]:
    """Yield the points just beyond each end of a train at a stop, each with its segment."""
    for stop in (each for each in path.stops if each.dwell_s and each.reason != "switches"):
        for shift_m, part in path.measured():
            if part.from_m < (head_m := stop.at_m - shift_m) <= part.to_m:
                yield part.segment.index, head_m - path.train_m - STAND_MARGIN_M
                yield part.segment.index, head_m + STAND_MARGIN_M
