"""The order of the ports round each node, and which of them a schematic draws level."""

from collections.abc import Sequence
from typing import NamedTuple

from junctura.layout.bearings import leaving_bearings
from junctura.layout.directed import DirectedSegment
from junctura.layout.geometry import Line, angle_between
from junctura.layout.model import Layout
from junctura.layout.ports import Port
from junctura.layout.schema.node_kinds import NODE_KINDS

NEAR_PORTS = ("toe", "a", "a1", "a2", "end")
_TURNOUT_PORTS = ("diverging", "left", "right")
_ACROSS = {"a1": "b1", "b1": "a1", "a2": "b2", "b2": "a2"}


class NodePorts(NamedTuple):
    """The ports on the toe's side and on the far side, from the left as seen from the toe."""

    near: Sequence[str]
    far: Sequence[str]
    level: Sequence[str]
    handed: bool
    """Whether the layout fixes that order. If not, the drawing may mirror it."""

    @property
    def clockwise(self) -> list[str]:
        return [*self.far, *self.near[::-1]]

    def mirrored(self) -> "NodePorts":
        return self._replace(near=self.near[::-1], far=self.far[::-1])


def node_ports(layout: Layout) -> dict[str, NodePorts]:
    """Return the ports of every node at which a segment starts."""
    leaving = {segment.start: segment for segment in layout.segments}
    nodes = dict.fromkeys(node for node, _ in leaving)
    return {node: _ports_of(layout, node, leaving) for node in nodes}


def _ports_of(layout: Layout, node: str, leaving: dict[Port, DirectedSegment]) -> NodePorts:
    stated = layout.description.nodes[node]
    names = NODE_KINDS[stated.kind].ports
    near = [port for port in names if port in NEAR_PORTS][::-1]
    far = [port for port in names if port not in NEAR_PORTS]
    ports = NodePorts(near, far, _level_ports(layout, node, leaving), handed=True)
    if len(far) != 2:
        return ports
    hand = stated.hand or _drawn_hand(layout, [leaving[node, port] for port in far])
    return ports.mirrored() if hand == "left" else ports._replace(handed=hand is not None)


def _drawn_hand(layout: Layout, legs: list[DirectedSegment]) -> str | None:
    lines = [_first_line(layout, segment) for segment in legs]
    if layout.description.schematic or not all(lines):
        return None
    turn = angle_between(*leaving_bearings(lines))
    return None if turn == 0 else "left" if turn > 0 else "right"


def _first_line(layout: Layout, segment: DirectedSegment) -> Line:
    span = segment.spans[0]
    return (layout.tracks[span.track].line or ())[:: 1 if span.forward else -1]


def _level_ports(layout: Layout, node: str, leaving: dict[Port, DirectedSegment]) -> list[str]:
    """Return the ports of the straight track: at a crossing, the one least like a crossover.

    In a scissors crossover neither track is level.
    """
    kind = NODE_KINDS[layout.description.nodes[node].kind]
    if kind.role != "crossing":
        return [port for port in kind.ports if port not in _TURNOUT_PORTS]

    def rank(line: tuple[str, str]) -> tuple[int, float]:
        segments = [leaving[node, port] for port in line]
        turnouts = sum(_last_port(segment, leaving) in _TURNOUT_PORTS for segment in segments)
        return turnouts, -min(segment.length_m for segment in segments)

    line = min((passage.ports for passage in kind.passages[:2]), key=rank)
    return [] if rank(line)[0] == len(line) else list(line)


def _last_port(first: DirectedSegment, leaving: dict[Port, DirectedSegment]) -> str:
    """Follow a track straight over every crossing, and return the port at which it ends."""
    segment = first
    while segment.end[1] in _ACROSS:
        segment = leaving[segment.end[0], _ACROSS[segment.end[1]]]
        if segment is first:
            break
    return segment.end[1]
