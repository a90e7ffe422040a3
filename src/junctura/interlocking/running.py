"""The direction of running: which track is a running line, and which way trains use it."""

from collections import Counter
from collections.abc import Iterator, Sequence
from weakref import WeakKeyDictionary

from msgspec import Struct

from junctura.common.errors import Assumption
from junctura.interlocking import places
from junctura.interlocking.double_track import right_hand_tracks
from junctura.layout.directed import DirectedSegment
from junctura.layout.model import Layout

USE_WEIGHTS = {"main": 1.0, "siding": 3.0, "yard": 6.0}
"""The cost of a metre of each kind of track in the search for a flow's path."""
WRONG_LINE_WEIGHT = 20.0
"""The factor on that cost for running against the normal direction."""
MAX_CROSSOVER_M = 250.0
"""A longer track between two diverging legs is a loop."""


class Running(Struct, frozen=True):
    """How a layout's track is meant to be used."""

    uses: Sequence[str]
    """`main`, `siding` or `yard`, for each undirected segment. Track with no `use` is `main`."""
    wrong: frozenset[int]
    """The directed segments that run against the normal direction."""
    assumptions: tuple[Assumption, ...]

    def is_main(self, segment: DirectedSegment) -> bool:
        return self.uses[segment.undirected] == "main"

    def is_two_way(self, segment: DirectedSegment) -> bool:
        return self.wrong.isdisjoint((segment.index, segment.opposite))

    def weight(self, segment: DirectedSegment) -> float:
        weight = USE_WEIGHTS[self.uses[segment.undirected]]
        return weight * WRONG_LINE_WEIGHT if segment.index in self.wrong else weight


_KNOWN = WeakKeyDictionary[Layout, Running]()


def running_of(layout: Layout) -> Running:
    """Return the use and direction of all track. It is worked out once for each layout."""
    if layout not in _KNOWN:
        segments = layout.segments[::2]
        uses = [_use(layout, segment) for segment in segments]
        stated = {index for segment in segments for index in _against_normal(layout, segment)}
        mains = [s for s, use in zip(segments, uses, strict=True) if use == "main"]
        by_side, assumptions = _against_side(layout, mains, stated)
        _KNOWN[layout] = Running(uses, frozenset(stated | by_side), assumptions)
    return _KNOWN[layout]


def _use(layout: Layout, segment: DirectedSegment) -> str:
    lengths_m = dict.fromkeys(USE_WEIGHTS, 0.0)
    for span in segment.spans:
        lengths_m[layout.description.tracks[span.track].use or "main"] += span.to_m - span.from_m
    return max(lengths_m, key=lengths_m.__getitem__)


def _against_normal(layout: Layout, segment: DirectedSegment) -> Iterator[int]:
    along_m = sum(
        (span.to_m - span.from_m) * (1 if (normal == "forward") == span.forward else -1)
        for span in segment.spans
        if (normal := layout.description.tracks[span.track].normal)
    )
    if along_m:
        yield segment.opposite if along_m > 0 else segment.index


def _against_side(
    layout: Layout, mains: Sequence[DirectedSegment], stated: set[int]
) -> tuple[set[int], tuple[Assumption, ...]]:
    """Return the wrong directions on double track that states none, and what that assumes."""
    side, segments = layout.description.running_side, layout.segments
    if not (side or layout.is_railway):
        return set(), ()
    right = right_hand_tracks(layout, [each for each in mains if not _is_crossover(each)])
    told = stated | {segment.index for segment in segments if segment.barred}
    # A dead end is used both ways, whichever side it lies on.
    dead = {each.index for each in segments if not (each.turns or layout.is_boundary(each.end[0]))}
    untold = right - {index ^ side for index in told | dead for side in (0, 1)}
    if not untold:
        message = (
            "`running_side` is not used: the coordinates show no double track that lacks a "
            "direction. Give tracks their `normal` direction instead"
        )
        return set(), (Assumption("running-side", message),) * bool(side)
    if side:
        return {index ^ (side == "right") for index in untold}, ()
    keeps_right, reason = _guess_side(layout, right, told)
    message = (
        f"On double track with no `normal` direction, trains are taken to keep "
        f"{'right' if keeps_right else 'left'}, {reason}. Set `running_side` to change that"
    )
    return {index ^ keeps_right for index in untold}, (Assumption("running-side", message),)


def _is_crossover(segment: DirectedSegment) -> bool:
    return segment.start[1] == segment.end[1] == "diverging" and segment.length_m < MAX_CROSSOVER_M


def _guess_side(layout: Layout, right: set[int], wrong: set[int]) -> tuple[bool, str]:
    """Return whether trains keep right, and the first piece of evidence that decides it."""
    flows = layout.description.traffic.flows.values()
    ends = [(flow.origin, 1) for flow in flows] + [(flow.destination, 0) for flow in flows]
    evidence = {
        "as on the tracks that state one": (index ^ 1 for index in wrong),
        "as most signals face": (
            each.index for each in layout.segments for s in each.signals if s.kind != "shunt"
        ),
        "as the ends of the flows suggest": (
            index ^ leaves
            for place, leaves in ends
            if layout.is_boundary(place)
            for index in places.end_at(layout, place)
        ),
    }
    for reason, directions in evidence.items():
        used = Counter(directions)
        if lead_m := sum((used[n] - used[n ^ 1]) * layout.segments[n].length_m for n in right):
            return lead_m > 0, reason
    return True, "which is a guess"
