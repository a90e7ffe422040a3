"""Sharing flows over parallel loop and platform tracks, opposing flows on different ones."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from functools import cache
from itertools import pairwise

from msgspec import Struct

from junctura.interlocking.areas import Areas
from junctura.interlocking.paths import FlowPath
from junctura.interlocking.running import USE_WEIGHTS, running_of
from junctura.interlocking.search import search_paths
from junctura.layout.directed import DirectedSegment
from junctura.layout.model import Layout

MAX_DETOUR_FACTOR = 2.0
"""A line longer than another by more than this factor is a different route, not a loop."""

_Direction = tuple[int, int]
"""From one junction to the next."""


class Share(Struct, frozen=True):
    """A part of a flow's trains, and the directed segments that it leaves to the others."""

    fraction: float
    shunned: frozenset[int]


class TrackChoice(Struct, frozen=True):
    """The parallel tracks that a flow could take between two junctions, on one of its passes."""

    direction: _Direction
    directed: tuple[int, ...]
    """That of its shortest path, and then the others that hold its train, in its own direction."""
    beside: tuple[int, ...]
    """All the others, however short, as undirected segments."""

    @property
    def tracks(self) -> tuple[int, ...]:
        """The `directed` segments without their direction, as opposing flows compete for them."""
        return tuple(index // 2 for index in self.directed)


class Loops:
    """Finds the tracks that lie side by side between two junctions."""

    def __init__(self, layout: Layout, areas: Areas) -> None:
        self._segments, self._areas = layout.segments, areas
        self._running = running_of(layout)
        self._reached = cache(
            lambda start: search_paths(layout.segments, start, self._lets_through, limit=1).paths
        )

    def choices(self, flow: FlowPath, named: Sequence[set[int]]) -> Iterator[TrackChoice]:
        """Yield a flow's choice at each line. It keeps to the segments of each place `named`."""
        areas = self._areas
        for _, move in flow.path.moves():
            lines = [part.segment for part in move.ranges if areas.is_line(part.segment)]
            for before, own, after in zip(lines, lines[1:], lines[2:], strict=False):
                start, end = areas.of_node[own.start[0]], areas.of_node[own.end[0]]
                if start != end:
                    bound = [place for place in named if own.undirected in place]
                    beside = [
                        other
                        for other in self._beside(before, own, after)
                        if all(other.undirected in place for place in bound)
                    ]
                    fitting = [
                        other
                        for other in beside
                        if other.clear_length_m >= flow.train.length_m
                        and (bound or self._serves_alike(own, other))
                    ]
                    directed = tuple(each.index for each in (own, *fitting))
                    others = tuple(each.undirected for each in beside)
                    yield TrackChoice((start, end), directed, others)

    def _lets_through(self, segment: DirectedSegment) -> bool:
        return self._areas.lets_through(segment) and segment.index not in self._running.wrong

    def _serves_alike(self, own: DirectedSegment, other: DirectedSegment) -> bool:
        """Tell whether a track is an alternative.

        Through trains enter a siding only on single line.
        """
        running = self._running
        use, other_use = running.uses[own.undirected], running.uses[other.undirected]
        meets = other_use == "siding" and running.is_two_way(own)
        return meets or USE_WEIGHTS[other_use] <= USE_WEIGHTS[use]

    def _beside(
        self, before: DirectedSegment, own: DirectedSegment, after: DirectedSegment
    ) -> list[DirectedSegment]:
        areas = self._areas
        return [
            other
            for other in map(self._segments.__getitem__, self._reached(before))
            if other.undirected not in (own.undirected, before.undirected, after.undirected)
            and areas.is_line(other)
            and areas.of_node[other.end[0]] == areas.of_node[own.end[0]]
            and not other.barred
            and other.index not in self._running.wrong
            and other.length_m <= MAX_DETOUR_FACTOR * own.length_m
            and after.index in self._reached(other)
        ]


def share_flows(
    paths: Sequence[FlowPath], choices: Sequence[Sequence[TrackChoice]]
) -> list[list[Share]]:
    """Return the shares of each flow, given its shortest path; none where it has no choice."""
    wanted: defaultdict[_Direction, list[TrackChoice]] = defaultdict(list)
    # Loaded trains go first, and so keep the shortest path.
    for path, own in sorted(zip(paths, choices, strict=True), key=lambda e: not e[0].payload_kg):
        for choice in own if path.trains else ():
            wanted[choice.direction].append(choice)
    allocated: dict[_Direction, set[int]] = {}
    for (start, end), forth in wanted.items():
        if (start, end) not in allocated and (back := wanted.get((end, start))):
            allocated[start, end], allocated[end, start] = _allocate(forth, back)
    return [_shares(each, allocated) for each in choices]


def _allocate(
    forth: Sequence[TrackChoice], back: Sequence[TrackChoice]
) -> tuple[set[int], set[int]]:
    """Allocate the tracks to the two directions in turn. A direction with no choice goes first."""
    wishes = [dict.fromkeys(t for choice in side for t in choice.tracks) for side in (forth, back)]
    hands = tuple({c.tracks[0] for c in side if len(c.tracks) == 1} for side in (forth, back))
    while open_ := [n for n in (0, 1) if wishes[n].keys() - hands[0] - hands[1]]:
        side = min(open_, key=lambda n: len(hands[n]))
        hands[side].add(next(track for track in wishes[side] if track not in hands[0] | hands[1]))
    return hands[0], hands[1]


def _own_tracks(choice: TrackChoice, allocated: Mapping[_Direction, set[int]]) -> Sequence[int]:
    """Return the tracks allocated to a train's direction, preferring those that are not shared."""
    start, end = choice.direction
    own = [track for track in choice.tracks if track in allocated.get((start, end), ())]
    return [track for track in own if track not in allocated[end, start]] or own or choice.tracks


def _shares(
    choices: Sequence[TrackChoice], allocated: Mapping[_Direction, set[int]]
) -> list[Share]:
    groups = [(c.directed, _own_tracks(c, allocated)) for c in choices if len(c.tracks) > 1]
    # Dividing the trains at every k/n gives each of n tracks its equal part, in few paths.
    sizes = {len(own) for _, own in groups}
    bounds = sorted({Fraction(k, size) for size in sizes for k in range(size + 1)})
    return [
        Share(
            float(high - low),
            frozenset(
                t for ways, own in groups for t in ways if t // 2 != own[int(low * len(own))]
            ),
        )
        for low, high in pairwise(bounds)
    ]
