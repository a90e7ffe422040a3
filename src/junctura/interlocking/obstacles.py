"""Why a flow cannot be driven, in words that name the switch or track in the way."""

from collections.abc import Sequence
from itertools import pairwise

from junctura.common.errors import listing
from junctura.interlocking.flow_paths import PathFinder, unordered_stops
from junctura.interlocking.paths import Path
from junctura.layout.directed import DirectedSegment, Turn
from junctura.layout.model import Layout

Obstacle = tuple[str, str]
"""What is in the way, and the fix."""


class _RelaxedPathFinder(PathFinder):
    """Ignores one-way tracks and illegal turns, but breaks as few of those rules as it can."""

    def lower_bound(self) -> None:
        """The usual bound holds only for legal moves."""

    def breaches(self, segment: DirectedSegment, from_m: float, to_m: float) -> int | None:
        return int(segment.barred_between(from_m, to_m) is not None)

    def turns(self, segment: DirectedSegment) -> Sequence[tuple[Turn, int]]:
        node, layout = segment.end[0], self.layout
        segments = {each for track in layout.tracks_at[node] for each, _ in layout.spans[track]}
        leaving = {each.index for each in segments if each.start[0] == node}
        others = sorted(leaving - {turn.segment for turn in segment.turns})
        # Where a train may reverse, a one-way track is the likelier cause than a lack of room.
        breach = 2 if self.flow.reverse else 1
        return [*super().turns(segment), *((Turn(node, None, index), breach) for index in others)]


def find_obstacle(finder: PathFinder) -> Obstacle:
    """Return the first thing in the way of a flow that has no path."""
    layout, flow = finder.layout, finder.flow
    path = _RelaxedPathFinder(layout, flow, finder.train_m, finder.reversal_s).find()
    for shift_m, part in path.measured() if path else ():
        segment, turn = part.segment, part.turn
        from_m = max(part.from_m, path.head_m - shift_m) if path else 0.0
        if from_m < part.to_m and (span := segment.barred_between(from_m, part.to_m)):
            return f"track {span.track} is one-way against it", "reroute it, or remove `one_way`"
        if turn and turn not in segment.turns:
            return _bad_turn(finder, segment, turn)
    places = listing([flow.origin, *flow.via, *unordered_stops(flow), flow.destination])
    return f"no track joins {places}", "check its ends, and which way any signal among them faces"


def _bad_turn(finder: PathFinder, segment: DirectedSegment, turn: Turn) -> Obstacle:
    node = f"{finder.layout.description.nodes[turn.node].kind} {turn.node}"
    entry, exit = segment.end[1], finder.layout.segments[turn.segment].start[1]
    move = "turn back" if entry == exit else f"turn from {entry} to {exit}"
    problem = f"it would have to {move} at {node}"
    if finder.flow.reverse:
        room = f"its {finder.train_m:g} m train has no room to reverse there"
        return f"{problem}, and {room}", "lengthen the track to reverse on, or shorten the train"
    order = " (which is in the order of travel)" if len(finder.flow.via) > 1 else ""
    return (
        problem,
        f"choose other ends or `via`{order}, or let it reverse with `reverse: true`",
    )


def find_own_tail(layout: Layout, path: Path, train_m: float) -> Obstacle | None:
    """Return the loop in which a train would collide with its own tail, if there is one."""
    for _, move in path.moves():
        cleared_at: dict[str, float] = {}
        along_m = 0.0
        for part, onward in pairwise(move.ranges):
            segment, node = part.segment, part.segment.end[0]
            along_m += part.length_m
            loop_m = (
                along_m - (segment.length_m - segment.clear_to_m) - cleared_at.get(node, -train_m)
            )
            if node in cleared_at and loop_m < train_m:
                name = f"{layout.description.nodes[node].kind} {node}"
                room = f"the loop is clear of it for {loop_m:g} m, and the train is {train_m:g} m"
                return f"it would meet its own tail at {name}: {room}", "shorten the train"
            cleared_at[node] = along_m + onward.segment.clear_from_m
    return None
