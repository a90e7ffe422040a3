"""Sites for signals and detectors: from a point on a segment to a track and an offset."""

import math
from collections.abc import Iterator
from itertools import count
from typing import Literal, NamedTuple

from junctura.layout.directed import DirectedSegment
from junctura.layout.model import Layout
from junctura.layout.schema.track import Facing
from junctura.layout.segments import round_distance

Purpose = Literal["clearance", "signal", "parallel_moves", "release"]
"""Why a detector is there: it bounds a junction, works a signal, or parts a junction's sections."""

PER_METRE = 10
"""Offsets are given to a tenth of a metre."""


class Site(NamedTuple):
    """A point on the track, with the direction of the segment on which it was found."""

    track: str
    offset_m: float
    facing: Facing

    @property
    def point(self) -> tuple[str, float]:
        return self.track, self.offset_m


def site_at(segment: DirectedSegment, at_m: float, *, or_before: bool = False) -> Site:
    """Return the site nearest to a point of a segment, or the last one that is not beyond it."""
    span = next((span for span in segment.spans if at_m <= span.to_m), segment.spans[-1])
    steps = round_distance(span.offset_of(at_m) * PER_METRE)
    whole = (math.floor(steps) if span.forward else math.ceil(steps)) if or_before else round(steps)
    offset_m = min(max(whole / PER_METRE, 0.0), round_distance(span.to_m - span.from_m))
    return Site(span.track, offset_m, "forward" if span.forward else "backward")


def detectors_on(layout: Layout) -> dict[int, list[float]]:
    """Return where the layout's own detectors stand on each segment. Assumed ones are left out."""
    found: dict[int, list[float]] = {segment.index: [] for segment in layout.segments}
    for detector in layout.description.detectors.values():
        for segment, span in layout.spans[detector.track]:
            found[segment.index].append(span.place_of(detector.offset_m))
    return found


def free_ids(layout: Layout, stem: str) -> Iterator[str]:
    """Yield S1, S2 and so on, but for those that name something already."""
    parts = layout.description
    taken = {*parts.nodes, *parts.tracks, *parts.signals, *parts.detectors}
    return (name for n in count(1) if (name := f"{stem}{n}") not in taken)
