"""Zones: the sections as timing sees them, parted at the edges of areas and at assumed blocks."""

import math
from bisect import bisect_right
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from msgspec import Struct

from junctura.interlocking.areas import Areas
from junctura.layout.cuts import Post
from junctura.layout.lanes import Lane
from junctura.layout.model import Layout
from junctura.layout.runs import DIGITS
from junctura.motion.equipment import Equipment

MOST_BLOCKS = 1_000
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
    """A lane's zones with the borders between them, and the signals that space its trains."""

    borders: Sequence[float]
    zones: Sequence[Zone]
    posts: Sequence[Post]
    """Main and block signals. An assumed block signal has no id."""


KnownLanes = dict[tuple[Lane, tuple[float | None, float | None]], ZonedLane]
"""Lanes that were zoned before, by how their equipment spaces trains. Good for one set of areas."""


class Zoning:
    """A layout with its areas and their equipment, which together fix the zones."""

    def __init__(
        self, layout: Layout, areas: Areas, equipment: Sequence[Equipment], known: KnownLanes
    ) -> None:
        self.layout = layout
        self.areas = areas
        self.equipment = equipment
        self._known = known
        self._lanes: dict[int, ZonedLane] = {}

    def of(self, lane: Lane) -> ZonedLane:
        return self._lanes.get(lane.index) or self._looked_up(lane)

    def _looked_up(self, lane: Lane) -> ZonedLane:
        kind = self._kind(lane)
        key = lane, (kind.block_length_m, kind.margin_m) if kind.signals else (None, None)
        if key not in self._known:
            self._known[key] = self._zoned(lane)
        return self._lanes.setdefault(lane.index, self._known[key])

    def _zoned(self, lane: Lane) -> ZonedLane:
        areas = self.areas
        own = areas.of_run[lane.run]
        posts = self._spacing_signals(lane)
        if not areas.is_line(lane):
            return ZonedLane(lane.cuts, [Zone(own, section, 0) for section in lane.sections], posts)
        from_m, to_m = self.areas.edges(lane)
        opposite = self.layout.lanes[lane.opposite]
        assumed = self._assumed_blocks(lane)
        against = map(opposite.mirrored, self._assumed_blocks(opposite))
        # Blocks that match but for rounding are one and the same.
        matched = {round(at_m, _MATCH_DIGITS) for at_m in assumed}
        blocks = sorted([*assumed, *(m for m in against if round(m, _MATCH_DIGITS) not in matched)])
        borders = sorted({*lane.cuts, *blocks, *filter(math.isfinite, (from_m, to_m))})
        zones = []
        for low_m in (-math.inf, *borders):
            section = lane.sections[bisect_right(lane.cuts, low_m)]
            if from_m <= low_m < to_m:
                behind = bisect_right(blocks, low_m)
                number = (len(blocks) - behind if lane.index % 2 else behind) + 1
                zones.append(Zone(own, section, number if blocks else 0))
            else:
                zones.append(
                    Zone(areas.of_node[(lane.start if low_m < from_m else lane.end)[0]], section, 0)
                )
        posts += [Post(at_m, "", "block", at_m) for at_m in assumed]
        return ZonedLane(borders, zones, sorted(posts, key=lambda post: post.at_m))

    def _kind(self, lane: Lane) -> Equipment:
        return self.equipment[self.areas.of_run[lane.run]]

    def _spacing_signals(self, lane: Lane) -> list[Post]:
        moving = self._kind(lane).is_moving_block and self.areas.is_line(lane)
        unseen = ("shunt", "block") if moving else ("shunt",)
        return [post for post in lane.signals if post.kind not in unseen]

    def _assumed_blocks(self, lane: Lane) -> list[float]:
        kind, posts = self._kind(lane), self._spacing_signals(lane)
        if kind.is_moving_block and not lane.barred:
            return self._moving_blocks(lane, kind, posts)
        has_blocks = any(post.kind == "block" for post in posts)
        if not (kind.signals and kind.block_length_m) or has_blocks or lane.barred:
            return []
        if lane.length_m <= kind.block_length_m:
            return []
        from_m, to_m = self.areas.edges(lane)
        fixed = sorted({max(from_m, 0.0), *(p.cut_m for p in posts), min(to_m, lane.length_m)})
        blocks = []
        for start_m, end_m in pairwise(fixed):
            count = min(
                math.ceil(round((end_m - start_m) / kind.block_length_m, DIGITS)), MOST_BLOCKS
            )
            blocks += [
                round(start_m + n * (end_m - start_m) / count, DIGITS) for n in range(1, count)
            ]
        return blocks

    def _moving_blocks(self, lane: Lane, kind: Equipment, posts: Sequence[Post]) -> list[float]:
        """Cut a line into blocks as long as the margin, at the same points in both directions.

        Each is asked for a braking distance ahead and freed by the tail, so at a steady speed the
        interval is exactly the reaction time plus (braking distance + margin + train) / speed.
        """
        from_m, to_m = self.areas.edges(lane)
        # A home signal keeps its route into the junction, as it does under line block.
        if posts and to_m - posts[-1].cut_m <= (kind.block_length_m or 0):
            to_m = min(to_m, posts[-1].cut_m)
        block_m = max(kind.margin_m or 0, lane.length_m / MOST_BLOCKS)
        grid = [round(n * block_m, DIGITS) for n in range(1, math.ceil(lane.length_m / block_m))]
        points = {from_m, *(map(lane.mirrored, grid) if lane.index % 2 else grid)}
        points -= {post.cut_m for post in posts}
        return sorted(at_m for at_m in points if max(from_m, 0) <= at_m < min(to_m, lane.length_m))
