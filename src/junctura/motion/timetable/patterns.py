"""Stopping patterns: the part of a train's calls that lies on the layout, as a flow."""

import math
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from functools import cache, cached_property
from itertools import pairwise, starmap
from operator import eq

import networkx as nx
from msgspec import Struct, structs

from junctura.common.errors import InputError, input_error
from junctura.formats.schedule import Call, ScheduledTrain
from junctura.interlocking.flow_paths import PathFinder
from junctura.interlocking.places import passing
from junctura.interlocking.running import running_of
from junctura.layout.geometry import XY, angle_between, bearing
from junctura.layout.schema.traffic import Flow
from junctura.motion.timetable.matching import CallMatcher

MAX_DETOUR = 4.0
"""A path between two stops that exceeds the straight distance by this factor is rejected."""
MAX_EXIT_DETOUR = 1.5
"""The same for the straight lines from a stop, through a boundary, to the next stop beyond."""
WHOLE_DETOUR = 1.5
"""A trip whose overall detour factor is below this needs no check from stop to stop."""
DETOUR_MARGIN_M = 300.0
MAX_EXITS = 12
"""How many boundaries are tried for a train that goes on beyond the layout."""


class Pattern(Struct, frozen=True):
    """The calls from `first` on are made at `places`. A boundary may come before and after."""

    first: int
    places: tuple[str | None, ...]
    """None for a call that is passed over."""
    entry: str | None = None
    exit: str | None = None
    reverse: bool = False
    is_broken: bool = False
    """Other calls lie on the layout too, but no track leads on to them."""

    @property
    def last(self) -> int:
        return self.first + len(self.places) - 1

    @property
    def route(self) -> tuple[str, ...]:
        return tuple(filter(None, (self.entry, *self.places, self.exit)))


class _Driven(Struct, frozen=True):
    length_m: float
    weighted_m: float
    """With sidings and the wrong side of a double line counted longer."""
    wrong_line_m: float


class PatternFinder:
    """Cuts trains to the layout. Every call must have been given to the matcher before."""

    def __init__(self, matcher: CallMatcher, file: str) -> None:
        self._matcher, self._file = matcher, file
        description = structs.replace(matcher.layout.description, stations=matcher.stations)
        self.layout = replace(matcher.layout, description=description)
        self._boundaries = [name for name in description.nodes if self.layout.is_boundary(name)]
        self._drive = cache(self._driven)
        self._types = defaultdict[int, set[str]](set)

    def patterns(self, trains: Sequence[tuple[ScheduledTrain, float]]) -> list[Pattern | None]:
        """Return the longest part that each train, with its length, can run, if it has one."""
        cores = [self._core(*each) for each in trains]
        for (train, _), core in zip(trains, cores, strict=True):
            if core and core.places[1:]:
                for network in self._networks_under(core):
                    self._types[network].add(train.type)
        pairs = zip(cores, trains, strict=True)
        return [core and self._whole(core, *each) for core, each in pairs]

    def _core(self, train: ScheduledTrain, train_m: float) -> Pattern | None:
        """Return the run from a train's first call on the layout to its last."""
        calls = train.calls
        places = [self._matcher.place_of(call) for call in calls]
        known = [n for n, place in enumerate(places) if place]
        if not known:
            return None
        if calls[0].stop_id:
            run, reverse = self._longest_run(calls, places, known, train_m)
        else:
            run, reverse = known, self._check_table(train.name, calls, places, known, train_m)
        made = tuple(places[run[0] : run[-1] + 1])
        return Pattern(run[0], made, reverse=reverse, is_broken=run != known)

    def _whole(self, core: Pattern, train: ScheduledTrain, train_m: float) -> Pattern | None:
        """Return a run with its boundaries, and if need be without the call at the map's edge.

        A map may end on one track of a double line before it ends on the other.
        """
        found = [self._with_ends(core, train, train_m)]
        if self._wrong_line_m(found[0], train_m) and train.calls[0].stop_id and core.places[2:]:
            if core.first and core.places[1]:
                later = structs.replace(core, first=core.first + 1, places=core.places[1:])
                found.append(self._with_ends(later, train, train_m))
            if core.last < len(train.calls) - 1 and core.places[-2]:
                earlier = structs.replace(core, places=core.places[:-1])
                found.append(self._with_ends(earlier, train, train_m))
        best = next((each for each in found if not self._wrong_line_m(each, train_m)), found[0])
        return best if best.route[1:] else None

    def _with_ends(self, pattern: Pattern, train: ScheduledTrain, train_m: float) -> Pattern:
        if pattern.first or not train.calls[0].stops:
            pattern = self._extended(pattern, train, train_m, entering=True)
        if pattern.last < len(train.calls) - 1 or not train.calls[-1].stops:
            pattern = self._extended(pattern, train, train_m, entering=False)
        return pattern

    def _wrong_line_m(self, pattern: Pattern, train_m: float) -> float:
        driven = pattern.route[1:] and self._drive(pattern.route, train_m, pattern.reverse)
        return driven.wrong_line_m if driven else 0.0

    @cached_property
    def _networks(self) -> dict[str, int]:
        """The number of the connected track that each node belongs to."""
        groups = nx.connected_components(self.layout.graph.to_undirected(as_view=True))
        return {node: number for number, group in enumerate(groups) for node in group}

    def _networks_under(self, pattern: Pattern) -> set[int]:
        segments = (passing(self.layout, place) for place in pattern.route)
        return set.intersection(
            *({self._networks[self.layout.segments[n].start[0]] for n in each} for each in segments)
        )

    def _driven(
        self, route: tuple[str, ...], train_m: float, reverse: bool = False
    ) -> _Driven | None:
        stops = dict.fromkeys(route[1:-1], 0.0)
        flow = Flow(
            origin=route[0], destination=route[-1], trains=1, via=route[1:-1], stops=stops,
            reverse=reverse,
        )  # fmt: skip
        if not (path := PathFinder(self.layout, flow, train_m, 0.0).find()):
            return None
        running, ranges = running_of(self.layout), path.ranges
        return _Driven(
            path.length_m,
            sum(part.length_m * running.weight(part.segment) for part in ranges),
            sum(part.length_m for part in ranges if part.segment.index in running.wrong),
        )

    def _check_table(
        self,
        train: str,
        calls: Sequence[Call],
        places: Sequence[str | None],
        known: Sequence[int],
        train_m: float,
    ) -> bool:
        """Refuse calls of a table that cannot be made. Return whether the train must reverse."""
        if gap := next((n for n in range(known[0], known[-1]) if not places[n]), None):
            raise self._matcher.unknown(calls[gap].station, calls[gap].file_line)
        route = tuple(filter(None, places))
        if len(route) < 2 or self._drive(route, train_m, False):
            return False
        if self._drive(route, train_m, True):
            return True
        last = self._drivable_count(route, train_m, True)
        raise self._undrivable(train, calls[known[last - 1]], calls[known[last]])

    def _undrivable(self, train: str, before: Call, call: Call) -> InputError:
        one, other = (
            each.station + f" platform {each.platform}" * bool(each.platform)
            for each in (before, call)
        )
        message = f"train {train} cannot get from {one} to {other}"
        fix = "check the order of its calls, its platforms and the one-way tracks between them"
        return input_error("undrivable", message, fix, file=self._file, line=call.file_line)

    def _longest_run(
        self,
        calls: Sequence[Call],
        places: Sequence[str | None],
        known: Sequence[int],
        train_m: float,
    ) -> tuple[list[int], bool]:
        """Return the most calls of a feed's trip that follow each other on the track."""
        # One search settles most trips, so pairs of calls are tried only where it fails.
        if known[1:] and self._leads_on(calls[known[0] : known[-1] + 1], train_m, WHOLE_DETOUR):
            return list(known), False
        runs = [[known[0]]]
        for before, n in pairwise(known):
            if not self._leads_on(calls[before : n + 1], train_m, MAX_DETOUR):
                runs.append([])
            runs[-1].append(n)
        longest = max(runs, key=len)
        route = tuple(places[n] or "" for n in longest)
        if len(route) < 2 or self._drive(route, train_m, False):
            return longest, False
        # A search with reversals is slow on a large map, so only the stops' positions prompt one.
        if self._may_turn_back([calls[n] for n in longest]) and self._drive(route, train_m, True):
            return longest, True
        parts, start = [longest[:1]], 0
        while start < len(route) - 1:
            size = self._drivable_count(route[start:], train_m, False)
            parts.append(longest[start : start + size])
            start += max(size - 1, 1)
        return max(parts, key=len), False

    def _may_turn_back(self, calls: Sequence[Call]) -> bool:
        """Tell whether the stops before and after some call lie on the same side of it."""
        points = [at for call in calls if (at := self._matcher.position_of(call))]
        turns = starmap(angle_between, pairwise(starmap(bearing, pairwise(points))))
        return len(points) < len(calls) or any(abs(turn) > math.pi / 2 for turn in turns)

    def _drivable_count(self, route: tuple[str, ...], train_m: float, reverse: bool) -> int:
        """Return how many of some places, from the first on, a train can pass in turn."""
        sizes = range(2, len(route) + 1)
        return 1 + bisect_left(
            sizes, True, key=lambda n: not self._drive(route[:n], train_m, reverse)
        )

    def _leads_on(self, calls: Sequence[Call], train_m: float, detour: float) -> bool:
        """Tell whether track leads through some calls, and past those that have no place."""
        route = tuple(filter(None, map(self._matcher.place_of, calls)))
        if any(starmap(eq, pairwise(route))) or not (driven := self._drive(route, train_m, False)):
            return False
        points = [at for call in calls if (at := self._matcher.position_of(call))]
        if len(points) < len(calls):
            return True
        straight_m = sum(map(math.dist, points, points[1:]))
        is_direct = driven.length_m <= detour * straight_m + DETOUR_MARGIN_M
        return is_direct and all(map(self._matcher.is_near_track, points[1:-1]))

    def _extended(
        self, pattern: Pattern, train: ScheduledTrain, train_m: float, *, entering: bool
    ) -> Pattern:
        """Return a pattern that runs from, or on to, the boundary towards its call beyond."""
        route, calls = pattern.route, train.calls
        last = pattern.first if entering else pattern.last
        beyond = last - 1 if entering else last + 1
        here = self._matcher.position_of(calls[last])
        there = self._matcher.position_of(calls[beyond]) if 0 <= beyond < len(calls) else None
        near = route[:2] if entering else route[-2:]
        end = route[0] if entering else route[-1]
        if self.layout.is_boundary(end) or not (there or route[1:]):
            return pattern
        ranked, networks = [], self._networks_under(pattern)
        exits = [e for e in self._exits(end, here, there) if self._networks[e[0]] in networks]
        for boundary, left_m in exits:
            trial = (boundary, *near) if entering else (*near, boundary)
            # One call does not tell which railway at a station is the train's, but its type may.
            types = self._types.get(self._networks[boundary], {train.type})
            if (route[1:] or train.type in types) and (
                driven := self._drive(trial, train_m, False)
            ):
                ranked.append((driven.weighted_m + left_m, boundary))
        for _, boundary in sorted(ranked):
            longer = structs.replace(pattern, **{"entry" if entering else "exit": boundary})
            if self._drive(longer.route, train_m, pattern.reverse):
                return longer
        return pattern

    def _exits(self, place: str, here: XY | None, there: XY | None) -> list[tuple[str, float]]:
        """Return the likeliest boundaries, each with the straight distance on to `there`."""
        nodes = self.layout.description.nodes
        drawn = {name: at for name in self._boundaries if (at := nodes[name].at)}
        if not (here and there):
            points = self._matcher.points_of(place)
            apart_m = {name: math.dist(at, points[0]) for name, at in drawn.items() if points}
            nearest = sorted(self._boundaries, key=lambda name: apart_m.get(name, math.inf))
            return [(name, 0.0) for name in (nearest[:MAX_EXITS] if apart_m else nearest)]
        limit_m = MAX_EXIT_DETOUR * math.dist(here, there) + DETOUR_MARGIN_M
        on_the_way = [
            (name, math.dist(at, there))
            for name, at in drawn.items()
            if math.dist(here, at) + math.dist(at, there) <= limit_m
        ]
        return sorted(on_the_way, key=lambda each: each[1])[:MAX_EXITS]
