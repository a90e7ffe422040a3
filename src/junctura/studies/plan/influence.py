"""Whose equipment an area's utilisation depends on, beside its own.

A blocking time depends on the areas that work its reservation, and on the junctions at which the
train stops to throw switches, if that delays it meanwhile. A further stop is taken never to help.
A line's headways may be set anywhere between two passing places. Neighbours matter through their
signals and sections too.
"""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cache, cached_property
from operator import attrgetter

from junctura.capacity.occupancy import AreaLoad, Movement
from junctura.layout.directed import DirectedSegment
from junctura.motion.blocking_times import BlockingTimes, Timing
from junctura.motion.blocks import BlockPlan
from junctura.motion.braking import braking_distance_m, braking_rate_m_s2
from junctura.motion.equipment import Equipment
from junctura.motion.scenario import Scenario
from junctura.studies.plan.candidates import Menu

Choice = tuple[int, ...]
"""For each area, the index in its menu of the kind of equipment that it has."""
Given = tuple[tuple[int, frozenset[int]], ...]
"""A set of choices: those in which each of these areas has a kind with one of these indices."""


class Dependencies:
    """For one trial: the areas whose equipment affects the blocking times in each area."""

    def __init__(self, times: BlockingTimes) -> None:
        self._times = times

    def workers(self, area: int) -> set[int]:
        """Return the areas whose route-setting and release times affect an area."""
        return {area}.union(*(_workers(*each[:3]) for each in self._held[area]))

    def stopping_junctions(self, area: int) -> set[int]:
        """Return the junctions whose hand-thrown switches delay a train that holds the area."""
        names = {name for each in self._held[area] for name in _stops(*each)}
        return set(map(self._numbers.__getitem__, names))

    @cached_property
    def _numbers(self) -> dict[str, int]:
        return {area.id: n for n, area in enumerate(self._times.plan.areas.areas)}

    @cached_property
    def _held(self) -> dict[int, list[tuple[Timing, int, int, float]]]:
        """By area: each run of reservations that holds a block there, and where that is cleared."""
        held = defaultdict[int, list[tuple[Timing, int, int, float]]](list)
        for timing in self._times.timings:
            for each in timing.occupations:
                homes = self._times.scenario.blocks.homes(each.block)
                for area in {*homes, *(cover.area for cover in each.covers)}:
                    own, first, clear_m = held[area], each.reservation, each.clear_m
                    if own and own[-1][0] is timing and 0 <= first - own[-1][2] <= 1:
                        _, first, _, before_m = own.pop()
                        clear_m = max(clear_m, before_m)
                    own.append((timing, first, each.reservation, clear_m))
        return held


def _workers(timing: Timing, first: int, last: int) -> Iterator[int]:
    # A reservation is asked for early if the next one needs longer to be set.
    while timing.requests_s[last] < timing.request_s(last, timing.trajectory):
        last += 1
    return (each.area for each in timing.reservations[first : last + 1])


def _stops(timing: Timing, first: int, last: int, clear_m: float) -> Iterator[str]:
    """Yield the junctions whose stops slow the train between a request and a release."""
    train, entry, trajectory = timing.flow.train, timing.reservations[first], timing.trajectory
    braking_m = braking_distance_m(train.speed_m_s, braking_rate_m_s2(train))
    kind = timing.plan.equipment[entry.area]
    from_m = entry.wait_m - max(kind.approach_m, braking_m * kind.signals)
    to_m = max(clear_m, timing.reservations[last].wait_m) + braking_m * bool(train.braking_m_s2)
    # An earlier stop still tells, until the train has been back at its speed limit or at a stand.
    for n in reversed(range(bisect_right(trajectory.starts_m, from_m))):
        if not trajectory.phases[n].rate_m_s2:
            break
        from_m = trajectory.starts_m[n]
        if not trajectory.phases[n].speed_m_s:
            break
    stops, chainage = timing.path.stops, attrgetter("at_m")
    near = stops[bisect_left(stops, from_m, key=chainage) : bisect_right(stops, to_m, key=chainage)]
    return (stop.place for stop in near if stop.reason == "switches")


class Influence:
    """The menu of each area, and the choices that a trial rules out."""

    def __init__(self, scenario: Scenario, offer: Sequence[Equipment]) -> None:
        areas, segments = scenario.areas, scenario.layout.segments
        plans = [
            BlockPlan(scenario.blocks, [kind] * len(areas.areas), scenario.signals_complete)
            for kind in offer
        ]
        self._always = defaultdict[int, set[int]](set)
        """A line's junctions, and the lines with which a junction shares a section."""
        self._lines = defaultdict[int, set[int]](set)
        """By junction, the lines that decide where its routes begin, if it has signals."""
        self._touching = defaultdict[int, set[int]](set)
        """A line and a junction whose switch lies at its very edge."""
        for segment in filter(areas.is_line, segments):
            if (junction := areas.junction_at(segment.end[0])) is not None:
                line = areas.of_segment[segment.undirected]
                self._always[line].add(junction)
                if not segment.borders or segment.borders[-1] < segment.clear_to_m:
                    self._always[junction].add(line)
                if _decides_guard(segment, plans):
                    self._lines[junction].add(line)
                if areas.edges(segment)[1] >= segment.length_m:
                    self._touching[junction].add(line)
                    self._touching[line].add(junction)

        @cache
        def menu(groups: tuple[int, ...], sets_switches: bool) -> Menu:
            return Menu(offer, groups, sets_switches=sets_switches)

        stops = [(kind.signals, kind.hand_thrown and (kind.throwing_s,)) for kind in offer]
        self.menus = [menu(tuple(map(stops.index, stops)), True)] * len(areas.areas)
        for segment in filter(areas.is_line, segments[::2]):
            line, back = areas.of_segment[segment.undirected], segments[segment.opposite]
            sets_switches = bool(self._touching[line])
            groups = [
                (stop[: 1 + sets_switches], plan.of(segment).signals, plan.of(back).signals)
                for stop, plan in zip(stops, plans, strict=True)
            ]
            self.menus[line] = menu(tuple(map(groups.index, groups)), sets_switches)

    def no_better(self, load: AreaLoad, bearing: Dependencies, choice: Choice) -> Given:
        """Return choices under which an area is loaded no less than under this one."""
        section = {load.area}
        for pair, headway in load.beyond.items():
            for n in pair if headway.area != load.area else ():
                section.update(_areas_up_to(load.movements[n], headway.area))
        timed = set[int]().union(*map(bearing.workers, section))
        timed.update(*[self._touching[area] for area in timed])
        signalled = (area for area in timed if self.menus[area].kinds[choice[area]].signals)
        shaping = timed.union(*(self._lines[area] for area in signalled))
        shaping.update(*(self._always[area] for area in timed))
        shaping.update(*map(bearing.stopping_junctions, section))
        return tuple(
            (area, (menu.no_faster if area in timed else menu.same_group)[choice[area]])
            for area in sorted(shaping)
            for menu in [self.menus[area]]
        )


def _decides_guard(segment: DirectedSegment, plans: Sequence[BlockPlan]) -> bool:
    """Tell whether a line's equipment can change which signal guards the junction ahead."""
    lasts = {tuple(s for s in plan.of(segment).signals[-1:] if s.kind == "main") for plan in plans}
    runs_on = plans[0].signals_complete and () in lasts
    return len(lasts) > 1 or runs_on


def _areas_up_to(movement: Movement, area: int) -> list[int]:
    """Return the areas that a train passes between this visit and its nearest to another area."""
    visits, own = movement.visits, movement.index
    for step in range(1, len(visits)):
        ends = [n for n in (own - step, own + step) if 0 <= n < len(visits)]
        if ends := [n for n in ends if visits[n].area == area]:
            return [visit.area for visit in visits[min(own, *ends) : max(own, *ends) + 1]]
    return [area]
