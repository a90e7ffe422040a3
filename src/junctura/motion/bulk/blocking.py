"""The blocking times of many movements, each in its own area."""

from collections.abc import Sequence

import numpy as np

from junctura.interlocking.paths import FlowPath
from junctura.layout.schema.trains import Train
from junctura.motion.area_times import AreaTimes
from junctura.motion.blocks import Zoning
from junctura.motion.bulk.arrays import Floats, Indices, changes, closing, group_of, next_marked
from junctura.motion.bulk.covers import Covers, Visits, covers_of, posts_of, ranges_of, visits_of
from junctura.motion.bulk.running import Runnings
from junctura.motion.bulk.steps import Steps, find_steps


def suit_bulk(movements: Sequence[FlowPath]) -> bool:
    """Tell whether all have one train, and count in one area each: those never stop or reverse."""
    train = movements[0].train
    return all(each.only_area is not None and each.train == train for each in movements)


class BulkTimes:
    """Times movements that `suit_bulk`, and gives the times of any area."""

    def __init__(self, movements: Sequence[FlowPath], zoning: Zoning) -> None:
        paths, train, layout = [each.path for each in movements], movements[0].train, zoning.layout
        ranges = ranges_of(paths, layout.segments)
        zoned = [zoning.of(segment) for segment in ranges.segments]
        covers = covers_of(ranges, zoned)
        visits = visits_of(covers)
        steps = find_steps(ranges, covers, visits, posts_of(ranges, zoned), zoning)
        runnings = Runnings(paths, ranges, train, layout.description.tracks)
        self.with_edge_steps = set(np.unique(steps.area[steps.at_edge]).tolist())
        self.with_assumed_blocks = set(np.unique(steps.area[steps.at_assumed_block]).tolist())
        self.stands: list[tuple[int, int]] = []  # None of these trains stops.

        step, until_m = _holds(covers, visits, steps, zoning)
        (own,) = np.nonzero(covers.area == np.array([m.only_area for m in movements])[covers.path])
        own = own[covers.area[own].argsort(kind="stable")]
        enters = changes(visits.of_cover[own])
        self._row, self._path = group_of(enters), covers.path[own[enters]]
        self._enter_s = runnings.reaches(self._path, covers.from_m[own[enters]])
        # Zones that are granted and given up together have the same times.
        opens = changes(self._row, step[own], until_m[own])
        first, group = own[opens], group_of(opens)
        path, enter_s = covers.path[first], self._enter_s[self._row[opens]]
        set_s = _set_times(steps, step[first], runnings, train, zoning)
        start_s = np.minimum(set_s, runnings.reaches(path, covers.from_m[first]))
        release_s = np.array([kind.release_s for kind in zoning.equipment])[covers.area[first]]
        finish_s = runnings.reaches(path, until_m[first] + train.length_m) + release_s
        self._start_s, self._finish_s = (start_s - enter_s)[group], (finish_s - enter_s)[group]

        zones, self._column = _in_order_of_use(covers.zone[own])
        self._zones = [covers.zones[zone] for zone in zones.tolist()]
        self._firsts = covers.area[own].searchsorted(range(len(zoning.equipment) + 1)).tolist()

    def paths_in(self, area: int) -> list[int]:
        paths: list[int] = self._path[_span(self._row[self._holds_in(area)])].tolist()
        return paths

    def of(self, area: int) -> AreaTimes:
        holds = self._holds_in(area)
        rows, columns = _span(self._row[holds]), _span(self._column[holds])
        zones, enter_s = self._zones[columns], self._enter_s[rows].tolist()
        cells = (self._row[holds] - rows.start) * len(zones) + self._column[holds] - columns.start
        start_s, finish_s = np.full((2, len(enter_s), len(zones)), np.nan)
        np.fmin.at(start_s.ravel(), cells, self._start_s[holds])
        np.fmax.at(finish_s.ravel(), cells, self._finish_s[holds])
        return AreaTimes(self._path[rows].tolist(), zones, start_s, finish_s, enter_s)

    def _holds_in(self, area: int) -> slice:
        return slice(self._firsts[area], self._firsts[area + 1])


def _holds(covers: Covers, visits: Visits, steps: Steps, zoning: Zoning) -> tuple[Indices, Floats]:
    """Return the step that each cover is granted with, and where the tail gives it up."""
    sees = np.array([kind.signals for kind in zoning.equipment])[covers.area]
    sectional = np.array([kind.sectional_release for kind in zoning.equipment])[covers.area]
    entered_m = covers.from_m[visits.first][visits.of_cover]
    step = steps.starts.before(covers.path, np.where(sees, covers.from_m, entered_m))
    # Detection frees a section only when it is clear, even where it outlasts the area.
    section_end_m = covers.to_m[next_marked(~sees | closing(changes(step, covers.section)))]
    return step, section_end_m[next_marked(sectional | closing(changes(step, visits.of_cover)))]


def _set_times(
    steps: Steps, chosen: Indices, runnings: Runnings, train: Train, zoning: Zoning
) -> Floats:
    """Return when each of some steps must be asked for, if the train is not to be slowed."""
    path, area, stop_m = steps.path[chosen], steps.area[chosen], steps.stop_m[chosen]
    kinds = zoning.equipment
    approach_m = np.array([kind.approach_m for kind in kinds])[area]
    if train.braking_m_s2:
        braking_m = runnings.speed_at(path, stop_m) ** 2 / (2 * train.braking_m_s2)
        sees = np.array([kind.signals for kind in kinds])[area]
        approach_m = np.where(sees, np.maximum(approach_m, braking_m), approach_m)
    plain_s, switching_s = np.array([(k.lead_s(False), k.lead_s(True)) for k in kinds])[area].T
    lead_s = np.where(steps.switches[chosen], switching_s, plain_s)
    return runnings.reaches(path, stop_m - approach_m) - lead_s


def _in_order_of_use(zone: Indices) -> tuple[Indices, Indices]:
    """Return each zone once, in the order of its first use, and the place of each use in that."""
    zones, first, number = np.unique(zone, return_index=True, return_inverse=True)
    order = first.argsort()
    return zones[order], order.argsort()[number]


def _span(numbers: Indices) -> slice:
    """Return the range of some numbers, of which the first is the least."""
    return slice(int(numbers[0]), int(numbers.max()) + 1) if len(numbers) else slice(0, 0)
