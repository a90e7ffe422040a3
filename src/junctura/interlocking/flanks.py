"""Flank protection: what keeps other vehicles from running into the side of a route."""

from collections.abc import Iterator, Mapping, Sequence
from heapq import heapify, heappop, heappush

from msgspec import Struct

from junctura.interlocking.stretches import Stretch
from junctura.layout.findings import Assumption
from junctura.layout.kinds import NODE_KINDS
from junctura.layout.lanes import Lane
from junctura.layout.model import Layout

FLANK_ASSUMPTION = Assumption(
    "flank",
    "Each flank is protected by the nearest switch that can lead away from it, or by a main or "
    "shunt signal if that comes first, however far off; overlaps get no flank protection",
)

Positions = tuple[str, ...]


class Flank(Struct, frozen=True):
    """The protection of one route."""

    switches: Mapping[str, Positions] = {}
    """Each switch that protects it, with the positions in which it does."""
    signals: tuple[str, ...] = ()
    unprotected: tuple[str, ...] = ()
    """The switches and crossings on it that a vehicle can reach from a boundary unhindered."""


class Flanks:
    """Finds the protection of routes by searching out along the legs that they do not use."""

    def __init__(self, layout: Layout) -> None:
        self._lanes, self._nodes = layout.lanes, layout.description.nodes
        self._leaving = {lane.start: lane for lane in layout.lanes}

    def of(self, stretches: Sequence[Stretch]) -> Flank:
        own = {stretch.turn.node for stretch in stretches if stretch.turn}
        waiting = [(lane.length_m, lane.index, lane.start[0]) for lane in self._legs(stretches)]
        heapify(waiting)
        searched = {stretch.lane.index ^ side for stretch in stretches for side in (0, 1)}
        switches: dict[str, Positions] = {}
        signals, unprotected = [], []
        # The nearer flank has the first claim on a switch that two need in different positions.
        while waiting:
            distance_m, index, flank = heappop(waiting)
            lane = self._lanes[index]
            if index in searched:
                continue
            searched.add(index)
            if signal := self._signal_against(lane):
                signals.append(signal)
            elif self._nodes[lane.end[0]].kind == "boundary":
                unprotected.append(flank)
            elif lane.end[0] not in own:
                for onward in self._claim(lane, switches):
                    heappush(waiting, (distance_m + onward.length_m, onward.index, flank))
        return Flank(switches, tuple(signals), tuple(dict.fromkeys(unprotected)))

    def _legs(self, stretches: Sequence[Stretch]) -> Iterator[Lane]:
        for stretch in stretches:
            if turn := stretch.turn:
                used = stretch.lane.end[1], self._lanes[turn.lane].start[1]
                ports = NODE_KINDS[self._nodes[turn.node].kind].ports
                yield from (self._leaving[turn.node, port] for port in ports if port not in used)

    def _signal_against(self, lane: Lane) -> str | None:
        """Return the nearest signal that stops a vehicle which comes up this lane the other way."""
        posts = reversed(self._lanes[lane.opposite].signals)
        return next((post.id for post in posts if post.kind != "block"), None)

    def _claim(self, lane: Lane, switches: dict[str, Positions]) -> list[Lane]:
        """Set the node at the end of a lane to lead away from it. Return the lanes still open."""
        node = lane.end[0]
        beyond = [self._lanes[turn.lane] for turn in lane.turns]
        # Only a vehicle that meets the node facing can be turned away.
        facing = [len(self._lanes[each.opposite].turns) > 1 for each in beyond]
        harmful = {turn.position for turn, can in zip(lane.turns, facing, strict=True) if can}
        passages = NODE_KINDS[self._nodes[node].kind].passages
        possible = switches.get(node) or [each.position for each in passages if each.position]
        if not (harmful and (safe := tuple(each for each in possible if each not in harmful))):
            return beyond
        switches[node] = safe
        return [each for each, can in zip(beyond, facing, strict=True) if not can]
