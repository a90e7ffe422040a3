"""Directed segments: each segment in each direction of travel, with the moves at its end."""

from collections.abc import Sequence
from itertools import pairwise

import networkx as nx
from msgspec import Struct, structs

from junctura.layout.borders import SegmentBorders, clear_part
from junctura.layout.clearance import Clearances
from junctura.layout.graph import TrackGraph
from junctura.layout.ports import Port
from junctura.layout.schema.node_kinds import NODE_KINDS
from junctura.layout.schema.track import Facing
from junctura.layout.sections import joined_groups
from junctura.layout.segments import Segment, SignalPoint, Span, Steps, round_distance


class Turn(Struct, frozen=True, gc=False):
    """A passage over `node` into the directed segment of that index, and the position it needs."""

    node: str
    position: str | None
    segment: int
    sprung: bool = False


class DirectedSegment(Struct, frozen=True, eq=False):
    """One direction of a segment. Distances count from its start, in the direction of travel."""

    index: int
    start: Port
    end: Port
    length_m: float
    clear_from_m: float
    clear_to_m: float
    """Between these two, a train fouls neither the node behind it nor the one ahead."""
    spans: tuple[Span, ...]
    barred: tuple[Span, ...]
    """The tracks that are one-way against this direction."""
    signals: tuple[SignalPoint, ...]
    """The signals that apply to this direction, in the order in which a train meets them."""
    borders: tuple[float, ...]
    sections: tuple[int, ...]
    """The section before the first border, and after each."""
    turns: tuple[Turn, ...]
    """The moves from the end, straight first."""
    limits: Steps
    """The speed limits, in m/s."""
    gradients: Steps
    """The rise for each metre. Level track is left out."""

    @property
    def undirected(self) -> int:
        return self.index // 2

    @property
    def opposite(self) -> int:
        """The index of the same segment in the other direction."""
        return self.index ^ 1

    @property
    def clear_length_m(self) -> float:
        """The room for a standing train."""
        return round_distance(self.clear_to_m - self.clear_from_m)

    def mirrored(self, at_m: float) -> float:
        """Return where a point of this segment lies on the opposite one."""
        return round_distance(self.length_m - at_m)

    def barred_between(self, from_m: float, to_m: float) -> Span | None:
        """Return the first one-way track that forbids running from one point to the other."""
        for span in self.barred:
            if span.from_m < to_m and span.to_m > from_m:
                return span
        return None


def direct_segments(
    graph: TrackGraph,
    traced: Sequence[Segment],
    borders: Sequence[SegmentBorders],
    sections: Sequence[tuple[int, ...]],
    clearances: Clearances,
) -> tuple[DirectedSegment, ...]:
    """Return directed segments 2n and 2n + 1 for segment n: along it, and against it."""
    leaving = {
        port: 2 * n + side for n, s in enumerate(traced) for side, port in enumerate(s.ports)
    }
    beyond = {(name, p): kind.beyond(p) for name, kind in NODE_KINDS.items() for p in kind.ports}

    def turns(name: str, port: str) -> tuple[Turn, ...]:
        node = graph.nodes[name]
        onward, sprung = beyond[node["kind"], port], bool(node["sprung"])
        return tuple([Turn(name, position, leaving[name, out], sprung) for out, position in onward])

    segments: list[DirectedSegment] = []
    for segment, own, parts in zip(traced, borders, sections, strict=True):
        start, end = segment.ports
        along = DirectedSegment(
            len(segments), start, end, segment.length_m, *clear_part(segment, clearances),
            segment.spans, tuple([span for span in segment.one_way if not span.forward]),
            _met_in_order(own.forward), own.borders, parts, turns(*end), segment.limits[0],
            segment.gradients,
        )  # fmt: skip
        segments += (along, _against(along, segment, own.backward, turns(*start)))
    return tuple(segments)


def _against(
    along: DirectedSegment,
    segment: Segment,
    signals: Sequence[SignalPoint],
    turns: tuple[Turn, ...],
) -> DirectedSegment:
    back = along.mirrored

    def spans(own: Sequence[Span]) -> tuple[Span, ...]:
        return tuple(
            [Span(s.track, back(s.to_m), back(s.from_m), not s.forward) for s in own[::-1]]
        )

    def steps(own: Steps, sign: int) -> Steps:
        return tuple(
            [(back(to_m), back(from_m), sign * value) for from_m, to_m, value in own[::-1]]
        )

    facing = [structs.replace(s, at_m=back(s.at_m), border_m=back(s.border_m)) for s in signals]
    return DirectedSegment(
        along.opposite, along.end, along.start, along.length_m, back(along.clear_to_m),
        back(along.clear_from_m), spans(along.spans),
        spans([span for span in segment.one_way if span.forward]), _met_in_order(facing),
        tuple(map(back, along.borders[::-1])), along.sections[::-1], turns,
        steps(segment.limits[1], 1), steps(segment.gradients, -1),
    )  # fmt: skip


def _met_in_order(signals: Sequence[SignalPoint]) -> tuple[SignalPoint, ...]:
    return tuple(sorted(signals, key=lambda s: (s.at_m, s.id)) if len(signals) > 1 else signals)


def connected_parts(directed: Sequence[DirectedSegment]) -> list[list[DirectedSegment]]:
    """Return the segments of each connected part of a layout, in one direction only."""
    segments = directed[::2]
    groups = joined_groups((segment.start[0], segment.end[0]) for segment in segments)
    part_of = {node: number for number, group in enumerate(groups) for node in group}
    parts: dict[int, list[DirectedSegment]] = {}
    for segment in segments:
        parts.setdefault(part_of[segment.start[0]], []).append(segment)
    return list(parts.values())


def movement_graph(segments: Sequence[DirectedSegment]) -> "nx.DiGraph[tuple[str, Facing]]":
    """Return the frozen graph of legal moves, from each track in each direction to the next."""
    graph: nx.DiGraph[tuple[str, Facing]] = nx.DiGraph()

    def key(span: Span) -> tuple[str, Facing]:
        return span.track, "forward" if span.forward else "backward"

    for span in (span for each in segments for span in each.spans if span not in each.barred):
        graph.add_node(key(span), length_m=round_distance(span.to_m - span.from_m))
    for segment in segments:
        moves: list[tuple[Span, Span, str | None, str | None]]
        moves = [(one, other, None, None) for one, other in pairwise(segment.spans)]
        moves += [
            (segment.spans[-1], segments[turn.segment].spans[0], turn.node, turn.position)
            for turn in segment.turns
        ]
        for one, other, node, position in moves:
            if key(one) in graph and key(other) in graph:
                length_m = graph.nodes[key(other)]["length_m"]
                graph.add_edge(
                    key(one), key(other), length_m=length_m, node=node, position=position
                )
    frozen: nx.DiGraph[tuple[str, Facing]] = nx.freeze(graph)
    return frozen
