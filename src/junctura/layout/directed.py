"""Directed segments: each segment in each direction of travel, with the moves at its end."""

from collections.abc import Sequence

from msgspec import Struct

from junctura.layout.borders import SegmentBorders, SignalPoint, clear_part
from junctura.layout.clearance import Clearances
from junctura.layout.ports import Port
from junctura.layout.schema.layout_file import Description
from junctura.layout.schema.node_kinds import NODE_KINDS
from junctura.layout.segments import Segment, Span, round_distance


class Turn(Struct, frozen=True, gc=False):
    """A passage over `node` into the directed segment of that index, and the position it needs."""

    node: str
    position: str | None
    segment: int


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
    """The section before the first cut, and after each."""
    turns: tuple[Turn, ...]
    """The ways on from the end, straight first."""

    @property
    def undirected(self) -> int:
        return self.index // 2

    @property
    def opposite(self) -> int:
        """The index of the same segment in the other direction."""
        return self.index ^ 1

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
    description: Description,
    traced: Sequence[Segment],
    cut: Sequence[SegmentBorders],
    sections: Sequence[tuple[int, ...]],
    clearances: Clearances,
) -> tuple[DirectedSegment, ...]:
    """Return segments 2n and 2n + 1 for run n: along it, and against it."""
    leaving = {
        port: 2 * n + side
        for n, undirected in enumerate(traced)
        for side, port in enumerate(undirected.ports)
    }
    beyond = {
        (name, port): kind.beyond(port) for name, kind in NODE_KINDS.items() for port in kind.ports
    }
    one_way = {name for name, track in description.tracks.items() if track.one_way}

    def turns(node: str, port: str) -> tuple[Turn, ...]:
        onward = beyond[description.nodes[node].kind, port]
        return tuple([Turn(node, position, leaving[node, out]) for out, position in onward])

    def barred(spans: tuple[Span, ...]) -> tuple[Span, ...]:
        return tuple([s for s in spans if not s.forward and s.track in one_way]) if one_way else ()

    segments: list[DirectedSegment] = []
    for undirected, each, parts in zip(traced, cut, sections, strict=True):
        (start, end), length_m = undirected.ports, undirected.length_m
        from_m, to_m = clear_part(undirected, clearances)
        along = DirectedSegment(
            len(segments), start, end, length_m, from_m, to_m, undirected.spans,
            barred(undirected.spans),
            _met_in_order(each.forward), each.borders, parts, turns(*end),
        )  # fmt: skip
        back = along.mirrored
        spans = tuple(
            [Span(s.track, back(s.to_m), back(s.from_m), not s.forward) for s in undirected.spans]
        )
        posts = [SignalPoint(back(p.at_m), p.id, p.kind, back(p.border_m)) for p in each.backward]
        against = DirectedSegment(
            len(segments) + 1, end, start, length_m, back(to_m), back(from_m), spans[::-1],
            barred(spans[::-1]), _met_in_order(posts), tuple(map(back, each.borders[::-1])),
            parts[::-1], turns(*start),
        )  # fmt: skip
        segments += (along, against)
    return tuple(segments)


def _met_in_order(posts: Sequence[SignalPoint]) -> tuple[SignalPoint, ...]:
    return tuple(sorted(posts, key=lambda post: (post.at_m, post.id)) if len(posts) > 1 else posts)
