"""Where the trains of a scenario stand: track that a new switch must keep clear of."""

from collections.abc import Iterator

from msgspec import Struct

from junctura.interlocking.paths import FlowPath
from junctura.layout.directed import DirectedSegment
from junctura.layout.model import Layout
from junctura.motion.scenario import Scenario


class Stand(Struct, frozen=True):
    """The part of one segment under a train of `flow` that stands at the `place` which it names."""

    flow: str
    place: str
    segment: DirectedSegment
    from_m: float
    to_m: float

    def along(self, segment: DirectedSegment) -> tuple[float, float]:
        """Return its ends as distances along either direction of its segment."""
        if segment.index == self.segment.index:
            return self.from_m, self.to_m
        return segment.mirrored(self.to_m), segment.mirrored(self.from_m)

    def offset_on(self, layout: Layout, track: str) -> float | None:
        """Return the middle of the part that lies on a track, if any does."""
        for segment, span in layout.spans[track]:
            from_m, to_m = max(self.from_m, span.from_m), min(self.to_m, span.to_m)
            if segment.index == self.segment.index and from_m < to_m:
                return span.offset_of((from_m + to_m) / 2)
        return None


def find_stands(scenario: Scenario) -> list[Stand]:
    """Return every stand. A train that sets out on a round is taken to be where it arrived."""
    rounds = scenario.flows.rounds.values()
    returning = {name for fleet in rounds for name in fleet.flows}
    return [
        Stand(flow.flow, place, part.segment, part.from_m, part.to_m)
        for flow in scenario.flows.paths
        for place, head_m in _heads(flow, with_start=flow.flow not in returning)
        for part in flow.path.between(head_m - flow.train.length_m, head_m)
    ]


def _heads(flow: FlowPath, *, with_start: bool) -> Iterator[tuple[str, float]]:
    path = flow.path
    if path.starts_standing and with_start:
        yield flow.origin, path.head_m
    yield from ((stop.place, stop.at_m) for stop in path.stops if stop.at_m > path.head_m)
    if path.ends_standing:
        yield flow.destination, path.length_m
