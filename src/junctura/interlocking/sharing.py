"""Sharing flows over parallel loop and platform tracks, opposing flows on different ones."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from itertools import pairwise

from msgspec import Struct

from junctura.interlocking.areas import Areas
from junctura.interlocking.flow_paths import waypoints_of
from junctura.interlocking.paths import FlowPath
from junctura.interlocking.search import search_ways
from junctura.layout.directed import DirectedSegment
from junctura.layout.model import Layout

LONGEST_DETOUR = 2.0
"""A line more than so many times as long as another is a different way, not a loop beside it."""

_Direction = tuple[int, int]
"""From one junction to the next."""


class Share(Struct, frozen=True):
    """A part of a flow's trains, and the segments that it leaves to the others."""

    fraction: float
    shunned: frozenset[int]


class _Choice(Struct, frozen=True):
    """The parallel segments that a flow could take between two junctions, its shortest first."""

    direction: _Direction
    tracks: tuple[int, ...]


def share_flows(layout: Layout, areas: Areas, paths: Sequence[FlowPath]) -> list[list[Share]]:
    """Return the shares of each flow, given its shortest path; none where it has no choice."""
    flows = layout.description.traffic.flows
    free = [not waypoints_of(flows[path.flow]) for path in paths]
    choices = [
        list(_choices(layout, areas, path, is_free))
        for path, is_free in zip(paths, free, strict=True)
    ]
    wanted: defaultdict[_Direction, list[_Choice]] = defaultdict(list)
    # Flows with no choice go first, then loaded trains, which keep the shortest way.
    for n in sorted(range(len(paths)), key=lambda n: (free[n], not paths[n].payload_kg)):
        for choice in choices[n] if paths[n].trains else ():
            wanted[choice.direction].append(choice)
    dealt: dict[_Direction, set[int]] = {}
    for (start, end), forth in wanted.items():
        if (start, end) not in dealt and (back := wanted.get((end, start))):
            dealt[start, end], dealt[end, start] = _deal(forth, back)
    return [_shares(each, dealt) for each in choices]


def _choices(layout: Layout, areas: Areas, path: FlowPath, free: bool) -> Iterator[_Choice]:
    for move in path.path.moves:
        lines = [part.segment for part in move.ranges if areas.is_line(part.segment)]
        for before, segment, after in zip(lines, lines[1:], lines[2:], strict=False):
            start, end = areas.of_node[segment.start[0]], areas.of_node[segment.end[0]]
            if start != end:
                tracks = [segment.undirected]
                if free:
                    tracks += _beside(layout, areas, (before, segment, after), path.train.length_m)
                yield _Choice((start, end), tuple(tracks))


def _beside(
    layout: Layout,
    areas: Areas,
    segments: tuple[DirectedSegment, DirectedSegment, DirectedSegment],
    train_m: float,
) -> list[int]:
    """Return the other lines between the same two junctions that would serve as well."""
    before, segment, after = segments

    def reached_from(start: DirectedSegment) -> Mapping[int, object]:
        return search_ways(layout.segments, start, areas.lets_through, most=1).ways

    return [
        other.undirected
        for other in map(layout.segments.__getitem__, reached_from(before))
        if other.undirected not in (segment.undirected, before.undirected, after.undirected)
        and areas.is_line(other)
        and areas.of_node[other.end[0]] == areas.of_node[segment.end[0]]
        and not other.barred
        and other.clear_to_m - other.clear_from_m >= train_m
        and other.length_m <= LONGEST_DETOUR * segment.length_m
        and after.index in reached_from(other)
    ]


def _deal(forth: Sequence[_Choice], back: Sequence[_Choice]) -> tuple[set[int], set[int]]:
    """Deal the segments out to two directions in turn; one with no choice picks first."""
    wishes = [
        dict.fromkeys(segment for choice in side for segment in choice.tracks)
        for side in (forth, back)
    ]
    hands = tuple({c.tracks[0] for c in side if len(c.tracks) == 1} for side in (forth, back))
    while open_ := [n for n in (0, 1) if wishes[n].keys() - hands[0] - hands[1]]:
        side = min(open_, key=lambda n: len(hands[n]))
        hands[side].add(
            next(segment for segment in wishes[side] if segment not in hands[0] | hands[1])
        )
    return hands[0], hands[1]


def _shares(choices: Sequence[_Choice], dealt: Mapping[_Direction, set[int]]) -> list[Share]:
    groups = [
        (
            choice.tracks,
            [r for r in choice.tracks if r in dealt.get(choice.direction, ())] or choice.tracks,
        )
        for choice in choices
        if len(choice.tracks) > 1
    ]
    # Cutting the trains at every k/n gives each of n tracks its equal part, in few paths.
    sizes = {len(own) for _, own in groups}
    bounds = sorted({Fraction(k, size) for size in sizes for k in range(size + 1)})
    return [
        Share(
            float(high - low),
            frozenset(
                r for segments, own in groups for r in segments if r != own[int(low * len(own))]
            ),
        )
        for low, high in pairwise(bounds)
    ]
