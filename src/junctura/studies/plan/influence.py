"""Whose equipment an area's blocking times depend on, beside its own."""

from collections import defaultdict
from collections.abc import Sequence
from functools import cache

from junctura.capacity.occupancy import AreaLoad
from junctura.layout.directed import DirectedSegment
from junctura.layout.segments import SignalPoint
from junctura.motion.blocks import BlockPlan
from junctura.motion.equipment import Equipment
from junctura.motion.scenario import Scenario
from junctura.studies.plan.candidates import Menu

Choice = tuple[int, ...]
"""For each area, the place on its menu of the kind that it has."""
Given = tuple[tuple[int, frozenset[int]], ...]
"""A set of choices: those in which each of these areas has a kind at one of these places."""

_Neighbours = defaultdict[int, set[int]]


class Influence:
    """Errs on the safe side: an area that it leaves out has no effect, one that it names may."""

    def __init__(self, scenario: Scenario, offer: Sequence[Equipment]) -> None:
        layout, areas = scenario.layout, scenario.areas
        self._ends: _Neighbours = defaultdict(set)
        """A signalled line's junctions, whose routes begin or end on it."""
        self._guarded_from: _Neighbours = defaultdict(set)
        """A junction's lines whose blocks decide which signal guards it."""
        self._reaches_into: _Neighbours = defaultdict(set)
        """A junction's lines into which one of its sections runs on."""
        self._tied: _Neighbours = defaultdict(set)
        """Neighbours whose steps can start at the very point where the area's own do."""
        self._starts_m = _latest_starts(scenario)
        self._zonings = [
            BlockPlan(scenario.blocks, [kind] * len(areas.areas), scenario.signals_complete)
            for kind in offer
        ]
        for segment in filter(areas.is_line, layout.segments):
            if (behind := areas.junction_at(segment.start[0])) is not None:
                self._leaving(behind, areas.of_segment[segment.undirected], segment)
            if (ahead := areas.junction_at(segment.end[0])) is not None:
                self._nearing(ahead, areas.of_segment[segment.undirected], segment)
        menu = cache(lambda cuts, switches: Menu(offer, cuts, switches))
        self.menus = [menu(tuple(kind.signals for kind in offer), True)] * len(areas.areas)
        for segment in filter(areas.is_line, layout.segments[::2]):
            line, segments = (
                areas.of_segment[segment.undirected],
                (segment, layout.segments[segment.opposite]),
            )
            cuts = [
                (kind.signals, [zoned.of(each).signals for each in segments])
                for kind, zoned in zip(offer, self._zonings, strict=True)
            ]
            self.menus[line] = menu(tuple(map(cuts.index, cuts)), bool(self._tied[line]))

    def no_better(self, load: AreaLoad, choice: Choice) -> Given:
        """Return choices under which none of a load's intervals is shorter than under this one.

        Opposing trains reach far along a single line, but only the zone that sets each of their
        intervals is needed to keep it as long.
        """

        def signalled(areas: set[int]) -> set[int]:
            return {area for area in areas if self.menus[area].kinds[choice[area]].signals}

        def beside(neighbours: _Neighbours, areas: set[int]) -> set[int]:
            return {other for area in areas for other in neighbours[area]}

        setters = {load.area, *(headway.area for headway in load.beyond.values())}
        timed = setters | beside(self._tied, setters) | beside(self._ends, signalled(setters))
        # A line without signals frees the junction at its edge, and none can do so sooner.
        cutting = signalled(beside(self._reaches_into, signalled(setters)))
        cutting |= beside(self._guarded_from, signalled(timed)) | beside(self._tied, timed)
        return tuple(
            (area, (menu.no_faster if area in timed else menu.cut_alike)[choice[area]])
            for area in sorted(timed | cutting)
            for menu in [self.menus[area]]
        )

    def _leaving(self, junction: int, line: int, segment: DirectedSegment) -> None:
        self._ends[line].add(junction)
        if not segment.borders or segment.borders[0] > segment.clear_from_m:
            self._reaches_into[junction].add(line)
        elif not segment.borders[0]:
            self._tied[junction].add(line)
            self._tied[line].add(junction)

    def _nearing(self, junction: int, line: int, segment: DirectedSegment) -> None:
        self._ends[line].add(junction)
        guards = {_last_signal(zoning, segment) for zoning in self._zonings}
        if len(guards) > 1:
            self._guarded_from[junction].add(line)
        start_m = max(segment.clear_from_m, self._starts_m.get(segment.index, 0.0))
        if any(guard and guard.border_m <= start_m for guard in guards):
            self._tied[line].add(junction)


def _latest_starts(scenario: Scenario) -> dict[int, float]:
    """Return the furthest point on each segment at which a move begins."""
    firsts = [move.ranges[0] for path in scenario.flows.paths for _, move in path.path.moves()]
    return {first.segment.index: first.from_m for first in sorted(firsts, key=lambda s: s.from_m)}


def _last_signal(zoning: BlockPlan, segment: DirectedSegment) -> SignalPoint | None:
    """Return the layout's last signal on a segment, unless an assumed block comes after it."""
    posts = zoning.of(segment).signals
    return posts[-1] if posts and posts[-1].id else None
