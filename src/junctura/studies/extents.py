"""Where areas, sections and routes lie on the runs: what a drawing needs to show them."""

from collections.abc import Iterable
from itertools import pairwise
from typing import NamedTuple

from junctura.interlocking.areas import Areas
from junctura.interlocking.stretches import Stretch
from junctura.layout.lanes import Lane
from junctura.layout.model import Layout


class Extent(NamedTuple):
    """Part of a run. Against the run's direction, `from_m` is the greater."""

    run: int
    from_m: float
    to_m: float


def runs_along(lane: Lane) -> bool:
    """Tell whether a lane has the direction of its run."""
    return lane.index < lane.opposite


def extent_on(lane: Lane, from_m: float, to_m: float) -> Extent:
    if runs_along(lane):
        return Extent(lane.run, from_m, to_m)
    return Extent(lane.run, lane.mirrored(from_m), lane.mirrored(to_m))


def way_extents(stretches: Iterable[Stretch]) -> list[Extent]:
    return [extent_on(stretch.lane, stretch.from_m, stretch.to_m) for stretch in stretches]


def area_extents(layout: Layout, areas: Areas) -> list[list[Extent]]:
    """Return the track of each area. A junction reaches to the clearance points on its lines."""
    extents: list[list[Extent]] = [[] for _ in areas.areas]
    for run, area in zip(layout.lanes[::2], areas.of_run, strict=True):
        owners = (areas.of_node[run.start[0]], area, areas.of_node[run.end[0]])
        bounds = (0.0, run.clear_from_m, run.clear_to_m, run.length_m)
        if len(set(owners)) == 1:
            extents[area].append(Extent(run.run, 0.0, run.length_m))
            continue
        for owner, (from_m, to_m) in zip(owners, pairwise(bounds), strict=True):
            if from_m < to_m or owner == area:
                extents[owner].append(Extent(run.run, from_m, to_m))
    return extents


def section_extents(layout: Layout) -> list[list[Extent]]:
    extents: list[list[Extent]] = [[] for _ in layout.section_ids]
    for run in layout.lanes[::2]:
        parts = pairwise((0.0, *run.cuts, run.length_m))
        for section, (from_m, to_m) in zip(run.sections, parts, strict=True):
            extents[section].append(Extent(run.run, from_m, to_m))
    return extents


def merged(extents: Iterable[Extent]) -> list[Extent]:
    """Return the same track with no part of it twice, all in the direction of its runs."""
    joined: list[Extent] = []
    for run, from_m, to_m in sorted((run, min(a, b), max(a, b)) for run, a, b in extents):
        if joined and joined[-1].run == run and joined[-1].to_m >= from_m:
            from_m, to_m = joined[-1].from_m, max(joined.pop().to_m, to_m)
        joined.append(Extent(run, from_m, to_m))
    return joined
