"""Signals that are assumed on rings and balloon loops which have none.

A route ends at a signal and passes no switch twice, so no route can lead round such track.
"""

from collections.abc import Sequence
from functools import reduce
from itertools import permutations
from operator import or_

import networkx as nx

from junctura.interlocking.areas import standing_length_m
from junctura.layout.directed import DirectedSegment
from junctura.layout.model import Layout
from junctura.layout.segments import SignalPoint


def ring_signals(layout: Layout) -> dict[int, SignalPoint]:
    """Return the assumed signal of each directed segment that gets one, by the segment's index.

    Each track of a ring or balloon loop that can hold a train gets one before its far end.
    Shorter tracks get one only if the ring has no other. None is assumed where the layout says
    that its signalling is complete.
    """
    if layout.description.signals_complete:
        return {}
    segments, signals = layout.segments, dict[int, SignalPoint]()
    moves, train_m = _unsignalled_moves(segments), standing_length_m(layout)
    while found := _on_rings(moves) or _on_balloons(segments, moves):
        chosen = [index for index in found if segments[index].clear_length_m >= train_m] or found
        signals |= {index: _signal(segments[index]) for index in chosen}
        moves.remove_nodes_from(chosen)
    return signals


def _unsignalled_moves(segments: Sequence[DirectedSegment]) -> "nx.DiGraph[int]":
    """Return the moves between segments that have no main signal in either direction."""
    signalled = {s.undirected for s in segments for each in s.signals if each.kind == "main"}
    free = {s.index for s in segments if s.turns and not s.barred and s.undirected not in signalled}
    moves: nx.DiGraph[int] = nx.DiGraph()
    moves.add_nodes_from(free)
    moves.add_edges_from(
        (n, t.segment) for n in free for t in segments[n].turns if t.segment in free
    )
    return moves


def _on_rings(moves: "nx.DiGraph[int]") -> list[int]:
    rings = (part for part in nx.strongly_connected_components(moves) if len(part) > 1)
    return list(set(nx.nodes_with_selfloops(moves)).union(*rings))


def _on_balloons(segments: Sequence[DirectedSegment], moves: "nx.DiGraph[int]") -> list[int]:
    """Return the segments that lead from one leg of a switch round to the other.

    `moves` has no ring. A passing loop on the stem of a balloon also leads round in this sense,
    but over some track in both directions, and is left out.
    """
    part_of = {n: p for p, part in enumerate(nx.weakly_connected_components(moves)) for n in part}
    legs = [
        (out.segment, back)
        for segment in segments
        for out, other in permutations(segment.turns, 2)
        if part_of.get(out.segment, -1) == part_of.get(back := segments[other.segment].opposite)
    ]
    if not legs:
        return []
    # Sets of segments are bit masks here: a search from every switch would take quadratic time.
    order = list(nx.topological_sort(moves))
    ahead, behind = _reachable(moves, order[::-1]), _reachable(moves.reverse(copy=False), order)
    even_bits = int("01" * (len(segments) // 2), 2)
    between = (ahead[out] & behind[back] for out, back in legs)
    found = reduce(or_, (mask for mask in between if not mask & mask >> 1 & even_bits), 0)
    return [index for index in moves if found >> index & 1]


def _reachable(moves: "nx.DiGraph[int]", successors_first: Sequence[int]) -> dict[int, int]:
    """Return for each segment the bit mask of itself and all that it leads to."""
    masks: dict[int, int] = {}
    for index in successors_first:
        masks[index] = reduce(or_, (masks[onward] for onward in moves[index]), 1 << index)
    return masks


def _signal(segment: DirectedSegment) -> SignalPoint:
    """Place a signal at the last section border, or at the clearance point if that is far back."""
    borders = [at_m for at_m in segment.borders if at_m > segment.length_m / 2]
    at_m = borders[-1] if borders else segment.clear_to_m
    return SignalPoint(at_m, f"assumed.{'.'.join(segment.end)}", "main", at_m)
