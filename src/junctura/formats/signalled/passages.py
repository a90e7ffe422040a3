"""Telling a node's kind and ports from the passages between the track ends that meet there."""

from collections.abc import Collection, Mapping, Sequence
from functools import cache
from itertools import permutations
from typing import NamedTuple

from junctura.layout.bearings import leaving_bearings
from junctura.layout.geometry import Line, turn_between
from junctura.layout.schema.node_kinds import NODE_KINDS, KindName

_MAX_ENDS = max(len(kind.ports) for kind in NODE_KINDS.values())
STRAIGHT = ({"toe", "straight"}, {"a1", "b1"}, {"a2", "b2"})
_TIE_DIGITS = 6


class TrackEnd(NamedTuple):
    """The `from` end of a track is its side 0, and the `to` end its side 1."""

    track: str
    side: int

    @property
    def key(self) -> str:
        return "to" if self.side else "from"

    @property
    def name(self) -> str:
        """The id of a buffer or boundary here that the source does not name."""
        return f"{self.track}-{'end' if self.side else 'begin'}"


Passage = frozenset[TrackEnd]


class PassageFit(NamedTuple):
    kind: KindName
    ports: Mapping[TrackEnd, str]


def fit_node(
    ends: Sequence[TrackEnd],
    passages: Collection[Passage],
    lines: Mapping[str, Line],
    straight: Collection[Passage] = (),
    left: Collection[Passage] = (),
) -> PassageFit | None:
    """Return the kind of node that has just these passages, if there is one.

    Of the ways to name its ports, one that keeps the passages stated as `straight` and `left`
    is taken; then the one that is straightest as drawn; then the ends in the order given.
    """
    if len(ends) > _MAX_ENDS:
        return None
    numbered = frozenset(frozenset(map(ends.index, passage)) for passage in passages)
    fits = [
        PassageFit(kind, dict(zip(ends, ports, strict=True)))
        for kind, ports in _fits(len(ends), numbered)
    ]
    bearings = _bearings(ends, lines) if len(ends) > 2 else {}

    def rank(fit: PassageFit) -> tuple[float, ...]:
        named = {passage: {fit.ports[end] for end in passage} for passage in passages}
        through = [passage for passage in passages if named[passage] in STRAIGHT]
        leftward = [passage for passage in passages if "left" in named[passage]]
        kept = sum(p in straight for p in through) + sum(p in left for p in leftward)
        if not bearings:
            return (-kept,)
        bend = sum(abs(turn_between(*map(bearings.__getitem__, passage))) for passage in through)
        leaving = {port: bearings[end] for end, port in fit.ports.items()}
        to_the_left = turn_between(leaving["toe"], leaving["left"]) if leftward else 0.0
        return -kept, round(bend, _TIE_DIGITS), -to_the_left

    return min(fits, key=rank, default=None)


@cache
def _fits(
    count: int, passages: frozenset[frozenset[int]]
) -> list[tuple[KindName, tuple[str, ...]]]:
    """Return each kind, with each order of its ports, that has these passages between its ends."""
    return [
        (name, ports)
        for name, kind in NODE_KINDS.items()
        if len(kind.ports) == count and kind.passages
        for ports in permutations(kind.ports)
        if {frozenset(ports[n] for n in passage) for passage in passages}
        == {frozenset(passage.ports) for passage in kind.passages}
    ]


def _bearings(ends: Sequence[TrackEnd], lines: Mapping[str, Line]) -> dict[TrackEnd, float]:
    if not all(end.track in lines for end in ends):
        return {}
    leaving = [lines[end.track][:: -1 if end.side else 1] for end in ends]
    return dict(zip(ends, leaving_bearings(leaving), strict=True))
