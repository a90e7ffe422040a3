"""Why a flow cannot be driven, in words that name the switch or track in the way."""

from collections.abc import Sequence
from itertools import pairwise

from junctura.interlocking.driving import Driver, waypoints_of
from junctura.interlocking.paths import Path
from junctura.layout.findings import listing
from junctura.layout.lanes import Lane, Turn
from junctura.layout.model import Layout

Obstacle = tuple[str, str]
"""What is in the way, and the cure."""


class _RecklessDriver(Driver):
    """Runs against one-way tracks and turns anywhere, but as seldom as it can."""

    def breaches(self, lane: Lane, from_m: float, to_m: float) -> int | None:
        return int(lane.barred_between(from_m, to_m) is not None)

    def turns(self, lane: Lane) -> Sequence[Turn]:
        node, layout = lane.end[0], self.layout
        lanes = {each for track in layout.tracks_at[node] for each, _ in layout.spans[track]}
        leaving = {each.index for each in lanes if each.start[0] == node}
        others = sorted(leaving - {turn.lane for turn in lane.turns})
        return [*lane.turns, *(Turn(node, None, index) for index in others)]


def find_obstacle(driver: Driver) -> Obstacle:
    """Return the first thing in the way of a flow that has no path."""
    layout, flow = driver.layout, driver.flow
    path = _RecklessDriver(layout, flow, driver.train_m, driver.reversal_s).drive()
    for stretch in path.stretches if path else ():
        lane, turn = stretch.lane, stretch.turn
        if span := lane.barred_between(stretch.from_m, stretch.to_m):
            return f"track {span.track} is one-way against it", "reroute it, or remove `one_way`"
        if turn and turn not in lane.turns:
            return _bad_turn(driver, lane, turn)
    places = listing([flow.origin, *waypoints_of(flow), flow.destination])
    return f"no track joins {places}", "check its ends, and which way any signal among them faces"


def _bad_turn(driver: Driver, lane: Lane, turn: Turn) -> Obstacle:
    node = f"{driver.layout.description.nodes[turn.node].kind} {turn.node}"
    entry, exit = lane.end[1], driver.layout.lanes[turn.lane].start[1]
    move = "turn back" if entry == exit else f"turn from {entry} to {exit}"
    problem = f"it would have to {move} at {node}"
    if driver.flow.reverse:
        room = f"its {driver.train_m:g} m train has no room to reverse there"
        return f"{problem}, and {room}", "lengthen the track to reverse on, or shorten the train"
    order = " (which is in the order of travel)" if len(driver.flow.via) > 1 else ""
    return (
        problem,
        f"choose other ends or `via`{order}, or let it reverse with `reverse: true`",
    )


def find_own_tail(layout: Layout, path: Path, train_m: float) -> Obstacle | None:
    """Return the loop in which a train would run into itself, if its path has one."""
    for move in path.moves:
        cleared_at: dict[str, float] = {}
        along_m = 0.0
        for stretch, onward in pairwise(move.stretches):
            lane, node = stretch.lane, stretch.lane.end[0]
            along_m += stretch.length_m
            loop_m = along_m - (lane.length_m - lane.clear_to_m) - cleared_at.get(node, -train_m)
            if node in cleared_at and loop_m < train_m:
                name = f"{layout.description.nodes[node].kind} {node}"
                room = f"the loop is clear of it for {loop_m:g} m, and the train is {train_m:g} m"
                return f"it would meet its own tail at {name}: {room}", "shorten the train"
            cleared_at[node] = along_m + onward.lane.clear_from_m
    return None
