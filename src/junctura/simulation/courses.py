"""Courses: the flows that one train runs in turn, laid into the wait graph."""

import math
from collections import defaultdict
from collections.abc import Sequence

from msgspec import Struct

from junctura.motion.blocking_times import BlockingTimes, Timing
from junctura.simulation.reservations import find_stages
from junctura.simulation.wait_graph import WaitGraph, WaitingPoint


class FlowTimings(Struct, frozen=True):
    """The paths that a flow's trains may take. The first `usual` are its own; the rest spare."""

    trains: float
    timings: Sequence[Timing]
    usual: int


class _Arrival(Struct, frozen=True):
    """A point between two flows, the path that leads to it, and when its blocks would be free."""

    point: WaitingPoint
    timing: Timing | None = None
    kept: dict[int, float] = {}


class Courses:
    """Lays courses. Where one flow ends on the layout, the train holds its track for the next."""

    def __init__(self, times: BlockingTimes) -> None:
        self.graph, self._flows = WaitGraph(times.plan), times.scenario.flows
        own = defaultdict[str, list[Timing]](list)
        for timing in times.timings:
            own[timing.flow.flow].append(timing)
        usual = {name: (sum(t.flow.trains for t in each), len(each)) for name, each in own.items()}
        for spare in self._flows.spare_paths():
            if all(spare.path != timing.flow.path for timing in own[spare.flow]):
                own[spare.flow].append(times.time(spare))
        self.flows = {n: FlowTimings(usual[n][0], each, usual[n][1]) for n, each in own.items()}

    def is_closed(self, names: Sequence[str]) -> bool:
        """Tell whether a whole round lies on the layout."""
        return not any(map(self._runs_off, names))

    def lay(
        self, names: Sequence[str], pauses_s: Sequence[float] | None = None
    ) -> list[WaitingPoint]:
        """Lay flows end to end, and return the points at which the first begins.

        With `pauses_s` they make a round. Each is the time after a flow that ends at a boundary.
        """
        closed = pauses_s is not None and self.is_closed(names)
        starts = [
            self._arrivals(names[n - 1], closed) if n or pauses_s else self._outside()
            for n in range(len(names))
        ]
        for n, name in enumerate(names):
            following = (n + 1) % len(names)
            if following or pauses_s:
                pause_s = pauses_s[n] if pauses_s else 0.0
                self._lay(name, starts[n], starts[following], names[following], pause_s)
            else:
                self._lay(name, starts[n], self._outside(), None, 0.0)
        for n in range(len(names)) if closed else ():
            following = (n + 1) % len(names)
            spacing_s = self._terminal_s(starts[following], names[following])
            for move in (move for each in starts[n] for move in each.point.moves):
                move.spacing_s = spacing_s
        return [each.point for each in starts[0]]

    def _terminal_s(self, arrivals: Sequence[_Arrival], following: str) -> float:
        """Return the least headway at which the tracks at the end of a flow can take its trains."""
        rate = 0.0
        for arrival, timing in ((each, each.timing) for each in arrivals if each.timing):
            onward = self.flows[following].timings[self._departures(following, arrival)[0]]
            taken_s = {
                o.block: t[0]
                for o, t in zip(timing.occupations, timing.blocking_times, strict=True)
            }
            left_s = [
                timing.arrival_s() - taken_s[each.block] + finish_s
                for each, (_, finish_s) in zip(
                    onward.occupations, onward.blocking_times, strict=True
                )
                if each.block in arrival.kept and not each.reservation
            ]
            rate += 1 / max(left_s) if left_s else math.inf
        return 1 / rate

    def _runs_off(self, name: str) -> bool:
        return self.graph.plan.layout.is_boundary(self._flows.stated[name].destination)

    def _outside(self) -> list[_Arrival]:
        return [_Arrival(self.graph.add(WaitingPoint(is_outside=True)))]

    def _arrivals(self, name: str, closed: bool) -> list[_Arrival]:
        if self._runs_off(name):
            return self._outside()
        found = {}
        for timing in self.flows[name].timings:
            kept = find_stages(timing, stays=True)[1]
            if (key := _end_of(timing, kept)) not in found:
                point = WaitingPoint(frozenset(kept), is_origin=True, is_closed=closed)
                found[key] = _Arrival(self.graph.add(point), timing, kept)
        return list(found.values())

    def _departures(self, name: str, arrival: _Arrival) -> list[int]:
        """Return the paths of a flow that start where a train has arrived; all, if none does."""
        timings = self.flows[name].timings
        bodies = [
            {o.block for o in t.occupations if o.covers and not o.reservation} for t in timings
        ]
        here = [
            n for n, body in enumerate(bodies) if arrival.timing and body <= arrival.point.holds
        ]
        near = [n for n, body in enumerate(bodies) if body & arrival.point.holds]
        return here or near or list(range(len(timings)))

    def _lay(
        self,
        name: str,
        starts: Sequence[_Arrival],
        ends: Sequence[_Arrival],
        following: str | None,
        pause_s: float,
    ) -> None:
        flow, shared = self.flows[name], dict[object, WaitingPoint]()
        for start, number in ((s, n) for s in starts for n in self._departures(name, s)):
            timing = flow.timings[number]
            stages, kept = find_stages(timing, stays=bool(ends[0].timing))
            there = (
                e for e in ends if e.timing and _end_of(e.timing, e.kept) == _end_of(timing, kept)
            )
            end = next(there, ends[0])
            first, last = self.graph.lay(
                stages, start.point, end.point, shared, number >= flow.usual
            )
            needed = {*first.stage.takes, *first.to.holds}
            first.leaves_behind = [each for each in start.kept.items() if each[0] not in needed]
            if following:
                onward = self.flows[following].timings[self._departures(following, end)[0]]
                # The train asks for its way on while it still stands, or is still outside.
                last.pause_s = onward.requests_s[0] + self._flows.turnaround_s(
                    timing.path, onward.path
                )
                if not end.timing:
                    last.pause_s = max(pause_s + onward.requests_s[0], 0.0)


def _end_of(timing: Timing, kept: dict[int, float]) -> object:
    return frozenset(kept), timing.path.ranges[-1].segment.index
