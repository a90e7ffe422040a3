"""Lanes: each run as a train sees it, once in each direction, with where it can go on."""

from collections.abc import Sequence

from msgspec import Struct

from junctura.layout.clearance import Clearances
from junctura.layout.cuts import CutRun, Post, clear_part
from junctura.layout.description import Description
from junctura.layout.joining import Port
from junctura.layout.kinds import NODE_KINDS
from junctura.layout.runs import Run, Span, exact


class Turn(Struct, frozen=True, gc=False):
    """A passage over `node` into the lane with index `lane`, and the position that it needs."""

    node: str
    position: str | None
    lane: int


class Lane(Struct, frozen=True, eq=False):
    """One direction of a run. Every distance counts from its start, in the direction of travel."""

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
    signals: tuple[Post, ...]
    """The signals that apply to this direction, in the order in which a train meets them."""
    cuts: tuple[float, ...]
    sections: tuple[int, ...]
    """The section before the first cut, and after each."""
    turns: tuple[Turn, ...]
    """The ways on from the end, straight first."""

    @property
    def run(self) -> int:
        return self.index // 2

    @property
    def opposite(self) -> int:
        """The index of the same run in the other direction."""
        return self.index ^ 1

    def mirrored(self, at_m: float) -> float:
        """Return where a point of this lane lies on the opposite one."""
        return exact(self.length_m - at_m)

    def barred_between(self, from_m: float, to_m: float) -> Span | None:
        """Return the first one-way track that forbids running from one point to the other."""
        for span in self.barred:
            if span.from_m < to_m and span.to_m > from_m:
                return span
        return None


def make_lanes(
    description: Description,
    runs: Sequence[Run],
    cut: Sequence[CutRun],
    sections: Sequence[tuple[int, ...]],
    clearances: Clearances,
) -> tuple[Lane, ...]:
    """Return lanes 2n and 2n + 1 for run n: along it, and against it."""
    leaving = {
        port: 2 * n + side for n, run in enumerate(runs) for side, port in enumerate(run.ports)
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

    lanes: list[Lane] = []
    for run, each, parts in zip(runs, cut, sections, strict=True):
        (start, end), length_m = run.ports, run.length_m
        from_m, to_m = clear_part(run, clearances)
        along = Lane(
            len(lanes), start, end, length_m, from_m, to_m, run.spans, barred(run.spans),
            _met_in_order(each.forward), each.cuts, parts, turns(*end),
        )  # fmt: skip
        back = along.mirrored
        spans = tuple(
            [Span(s.track, back(s.to_m), back(s.from_m), not s.forward) for s in run.spans]
        )
        posts = [Post(back(p.at_m), p.id, p.kind, back(p.cut_m)) for p in each.backward]
        against = Lane(
            len(lanes) + 1, end, start, length_m, back(to_m), back(from_m), spans[::-1],
            barred(spans[::-1]), _met_in_order(posts), tuple(map(back, each.cuts[::-1])),
            parts[::-1], turns(*start),
        )  # fmt: skip
        lanes += (along, against)
    return tuple(lanes)


def _met_in_order(posts: Sequence[Post]) -> tuple[Post, ...]:
    return tuple(sorted(posts, key=lambda post: (post.at_m, post.id)) if len(posts) > 1 else posts)
