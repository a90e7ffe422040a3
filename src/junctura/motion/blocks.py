"""Zones: the sections as timing sees them, parted at the edges of areas and at assumed blocks."""

import math
from bisect import bisect_right
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from msgspec import Struct

from junctura.interlocking.areas import Areas
from junctura.layout.directed import DirectedSegment
from junctura.layout.model import Layout
from junctura.layout.segments import DIGITS, SignalPoint
from junctura.motion.equipment import Equipment

MAX_BLOCKS = 1_000
"""No gap between two signals is cut into more assumed blocks than this."""
_MATCH_DIGITS = 3


class Zone(NamedTuple):
    """What one train holds at a time: the part of a section in one area and assumed block."""

    area: int
    section: int
    block: int

    def name(self, layout: Layout) -> str:
        section = layout.section_ids[self.section]
        return f"{section} (block {self.block})" if self.block else section


class ZonedLane(Struct, frozen=True):
    """A segment's zones with the borders between them, and the signals that space its trains."""

    borders: Sequence[float]
    zones: Sequence[Zone]
    posts: Sequence[SignalPoint]
    """Main and block signals. An assumed block signal has no id."""


KnownLanes = dict[tuple[DirectedSegment, tuple[float | None, float | None]], ZonedLane]
"""Segments that were divided before, by how their equipment spaces trains."""


class Zoning:
    """A layout with its areas and their equipment, which together fix the zones."""

    def __init__(
        self, layout: Layout, areas: Areas, equipment: Sequence[Equipment], known: KnownLanes
    ) -> None:
        self.layout = layout
        self.areas = areas
        self.equipment = equipment
        self._known = known
        self._segments: dict[int, ZonedLane] = {}

    def of(self, segment: DirectedSegment) -> ZonedLane:
        return self._segments.get(segment.index) or self._looked_up(segment)

    def _looked_up(self, segment: DirectedSegment) -> ZonedLane:
        kind = self._kind(segment)
        key = segment, (kind.block_length_m, kind.margin_m) if kind.signals else (None, None)
        if key not in self._known:
            self._known[key] = self._zoned(segment)
        return self._segments.setdefault(segment.index, self._known[key])

    def _zoned(self, segment: DirectedSegment) -> ZonedLane:
        areas = self.areas
        own = areas.of_segment[segment.undirected]
        posts = self._spacing_signals(segment)
        if not areas.is_line(segment):
            return ZonedLane(
                segment.borders, [Zone(own, section, 0) for section in segment.sections], posts
            )
        from_m, to_m = self.areas.edges(segment)
        opposite = self.layout.segments[segment.opposite]
        assumed = self._assumed_blocks(segment)
        against = map(opposite.mirrored, self._assumed_blocks(opposite))
        # Blocks that match but for rounding are one and the same.
        matched = {round(at_m, _MATCH_DIGITS) for at_m in assumed}
        blocks = sorted([*assumed, *(m for m in against if round(m, _MATCH_DIGITS) not in matched)])
        borders = sorted({*segment.borders, *blocks, *filter(math.isfinite, (from_m, to_m))})
        zones = []
        for low_m in (-math.inf, *borders):
            section = segment.sections[bisect_right(segment.borders, low_m)]
            if from_m <= low_m < to_m:
                behind = bisect_right(blocks, low_m)
                number = (len(blocks) - behind if segment.index % 2 else behind) + 1
                zones.append(Zone(own, section, number if blocks else 0))
            else:
                zones.append(
                    Zone(
                        areas.of_node[(segment.start if low_m < from_m else segment.end)[0]],
                        section,
                        0,
                    )
                )
        posts += [SignalPoint(at_m, "", "block", at_m) for at_m in assumed]
        return ZonedLane(borders, zones, sorted(posts, key=lambda post: post.at_m))

    def _kind(self, segment: DirectedSegment) -> Equipment:
        return self.equipment[self.areas.of_segment[segment.undirected]]

    def _spacing_signals(self, segment: DirectedSegment) -> list[SignalPoint]:
        moving = self._kind(segment).is_moving_block and self.areas.is_line(segment)
        unseen = ("shunt", "block") if moving else ("shunt",)
        return [post for post in segment.signals if post.kind not in unseen]

    def _assumed_blocks(self, segment: DirectedSegment) -> list[float]:
        kind, posts = self._kind(segment), self._spacing_signals(segment)
        if kind.is_moving_block and not segment.barred:
            return self._moving_blocks(segment, kind, posts)
        has_blocks = any(post.kind == "block" for post in posts)
        if not (kind.signals and kind.block_length_m) or has_blocks or segment.barred:
            return []
        if segment.length_m <= kind.block_length_m:
            return []
        from_m, to_m = self.areas.edges(segment)
        fixed = sorted(
            {max(from_m, 0.0), *(p.border_m for p in posts), min(to_m, segment.length_m)}
        )
        blocks = []
        for start_m, end_m in pairwise(fixed):
            count = min(
                math.ceil(round((end_m - start_m) / kind.block_length_m, DIGITS)), MAX_BLOCKS
            )
            blocks += [
                round(start_m + n * (end_m - start_m) / count, DIGITS) for n in range(1, count)
            ]
        return blocks

    def _moving_blocks(
        self, segment: DirectedSegment, kind: Equipment, posts: Sequence[SignalPoint]
    ) -> list[float]:
        """Cut a line into blocks as long as the margin, at the same points in both directions.

        Each is asked for a braking distance ahead and freed by the tail, so at a steady speed the
        interval is exactly the reaction time plus (braking distance + margin + train) / speed.
        """
        from_m, to_m = self.areas.edges(segment)
        # A home signal keeps its route into the junction, as it does under line block.
        if posts and to_m - posts[-1].border_m <= (kind.block_length_m or 0):
            to_m = min(to_m, posts[-1].border_m)
        block_m = max(kind.margin_m or 0, segment.length_m / MAX_BLOCKS)
        grid = [round(n * block_m, DIGITS) for n in range(1, math.ceil(segment.length_m / block_m))]
        points = {from_m, *(map(segment.mirrored, grid) if segment.index % 2 else grid)}
        points -= {post.border_m for post in posts}
        return sorted(
            at_m for at_m in points if max(from_m, 0) <= at_m < min(to_m, segment.length_m)
        )
