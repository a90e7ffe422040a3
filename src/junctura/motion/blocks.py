"""Blocks: what one train holds at a time. They are the columns of a flow's incidence matrix.

With signals a block is a detection section, however many areas it touches. Assumed block signals,
and the end of an overlap where detectors are unknown, divide one on a line. Without signals nothing
detects trains, and a block is the part of a section that lies in one area.
"""

import math
from bisect import bisect_right
from collections import defaultdict
from collections.abc import Sequence
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

from msgspec import Struct

from junctura.interlocking.areas import Areas
from junctura.interlocking.overlaps import overlap_ranges
from junctura.layout.directed import DirectedSegment
from junctura.layout.model import Layout
from junctura.layout.schema.node_kinds import END_PORT
from junctura.layout.segments import DIGITS, SignalPoint
from junctura.motion.equipment import Equipment

MAX_BLOCKS = 1_000
"""No gap between two signals is divided into more assumed blocks than this."""
WHOLE = -1
"""In place of an area: the block is all of its section."""

_MATCH_DIGITS = 3


class Block(NamedTuple):
    section: int
    area: int = WHOLE
    number: int = 0
    """Counts the blocks of a divided section from 1."""


class DividedSegment(Struct, frozen=True):
    """A directed segment's parts between `borders`, each with its block's number and its area."""

    borders: Sequence[float]
    blocks: Sequence[int]
    areas: Sequence[int]
    signals: Sequence[SignalPoint]
    """The main and block signals that space its trains. An assumed one has no id."""


class BlockTable:
    """Numbers the blocks of one layout and its areas, under whatever equipment is tried."""

    def __init__(self, layout: Layout, areas: Areas) -> None:
        self.layout, self.areas = layout, areas
        self.blocks: list[Block] = []
        self.divided: dict[tuple[object, ...], DividedSegment] = {}
        self._numbers: dict[Block, int] = {}

    def number(self, block: Block) -> int:
        if block not in self._numbers:
            self._numbers[block] = len(self.blocks)
            self.blocks.append(block)
        return self._numbers[block]

    def homes(self, number: int) -> Sequence[int]:
        """Return the areas that a block counts in: the junctions that it touches, or its line."""
        section, area, _ = self.blocks[number]
        return self._section_homes[section] if area == WHOLE else (area,)

    def name(self, number: int) -> str:
        section, area, part = self.blocks[number]
        name = self.layout.section_ids[section]
        if part:
            return f"{name} (block {part})"
        return name if area == WHOLE else f"{name} (in {self.areas.areas[area].id})"

    def owns(self, area: int, section: int) -> bool:
        """Tell whether a section counts in this area and in no other."""
        return self._section_homes[section] == [area]

    @cached_property
    def overlap_ends_m(self) -> dict[int, set[float]]:
        """For each directed segment, where overlaps end on it, if a detector may be there."""
        layout, ends_m = self.layout, defaultdict(set)
        known = layout.description.detectors and layout.description.detectors_complete
        for segment in () if known else layout.segments:
            for signal in (s for s in segment.signals if s.overlap_m and s.kind != "shunt"):
                last = overlap_ranges(layout, segment, signal)[-1]
                ends_m[last.segment.index].add(last.to_m)
                ends_m[last.segment.opposite].add(last.segment.mirrored(last.to_m))
        return ends_m

    @cached_property
    def _section_homes(self) -> dict[int, list[int]]:
        areas, junctions, lines = self.areas, defaultdict(set), {}
        for segment in self.layout.segments:
            own = areas.of_segment[segment.undirected]
            for section in segment.sections:
                lines[section] = [own]
            if (junction := areas.junction_at(segment.start[0])) is not None:
                junctions[segment.sections[0]].add(junction)
        return lines | {section: sorted(each) for section, each in junctions.items()}


class BlockPlan:
    """The blocks and signals of each segment, under one choice of equipment."""

    def __init__(self, table: BlockTable, equipment: Sequence[Equipment], complete: bool) -> None:
        self.table, self.equipment, self.signals_complete = table, equipment, complete
        self.layout, self.areas = table.layout, table.areas
        self._divided: dict[int, DividedSegment] = {}

    def of(self, segment: DirectedSegment) -> DividedSegment:
        return self._divided.get(segment.index) or self._looked_up(segment)

    def _looked_up(self, segment: DirectedSegment) -> DividedSegment:
        kind, known = self._kind(segment), self.table.divided
        ends = (
            self.equipment[self.areas.of_node[n]].signals for n, _ in (segment.start, segment.end)
        )
        key = segment.index, kind.signals, self._block_length_m(kind), kind.margin_m, *ends
        if key not in known:
            known[key] = self._divide(segment)
        return self._divided.setdefault(segment.index, known[key])

    def _divide(self, segment: DirectedSegment) -> DividedSegment:
        areas, signals = self.areas, self._spacing_signals(segment)
        own = areas.of_segment[segment.undirected]
        if not areas.is_line(segment):
            blocks = [self._block(section, own) for section in segment.sections]
            return DividedSegment(segment.borders, blocks, [own] * len(blocks), signals)
        from_m, to_m = areas.edges(segment)
        assumed_m = self._assumed_blocks(segment)
        inner_m = self._inner_borders(segment, assumed_m)
        borders = sorted({*segment.borders, *inner_m, *filter(math.isfinite, (from_m, to_m))})
        blocks, owners = [], []
        for low_m in (-math.inf, *borders):
            part = bisect_right(segment.borders, low_m)
            node = segment.start if low_m < from_m else segment.end
            owners.append(own if from_m <= low_m < to_m else areas.of_node[node[0]])
            number = _number(segment, part, inner_m, low_m) if owners[-1] == own else 0
            blocks.append(self._block(segment.sections[part], owners[-1], number))
        signals += [SignalPoint(at_m, "", "block", at_m) for at_m in assumed_m]
        return DividedSegment(borders, blocks, owners, sorted(signals, key=lambda s: s.at_m))

    def _block(self, section: int, area: int, number: int = 0) -> int:
        is_whole = not number and (self.equipment[area].signals or self.table.owns(area, section))
        return self.table.number(Block(section, WHOLE if is_whole else area, number))

    def _inner_borders(self, segment: DirectedSegment, assumed_m: Sequence[float]) -> list[float]:
        """Return where a line's sections are divided, for the sake of either direction."""
        kind, opposite = self._kind(segment), self.layout.segments[segment.opposite]
        others_m = list(map(opposite.mirrored, self._assumed_blocks(opposite)))
        if kind.signals and not kind.is_moving_block:
            others_m += self.table.overlap_ends_m.get(segment.index, ())
        # Points that match but for rounding are one and the same.
        points_m = {round(at_m, _MATCH_DIGITS): at_m for at_m in (*others_m, *assumed_m)}
        from_m, to_m = self.areas.edges(segment)
        low_m, high_m = max(from_m, 0.0), min(to_m, segment.length_m)
        return sorted({m for m in points_m.values() if low_m < m < high_m} - {*segment.borders})

    def _kind(self, segment: DirectedSegment) -> Equipment:
        return self.equipment[self.areas.of_segment[segment.undirected]]

    def _block_length_m(self, kind: Equipment) -> float | None:
        may_assume = kind.blocks_stated or kind.is_moving_block or not self.signals_complete
        return kind.block_length_m if kind.signals and may_assume else None

    def _spacing_signals(self, segment: DirectedSegment) -> list[SignalPoint]:
        moving = self._kind(segment).is_moving_block and self.areas.is_line(segment)
        unseen = ("shunt", "block") if moving else ("shunt",)
        return [signal for signal in segment.signals if signal.kind not in unseen]

    def _assumed_blocks(self, segment: DirectedSegment) -> list[float]:
        kind, signals = self._kind(segment), self._spacing_signals(segment)
        if segment.barred:
            return []
        if kind.is_moving_block:
            return self._moving_blocks(segment, kind, signals)
        block_m = self._block_length_m(kind)
        if not block_m or segment.length_m <= block_m or any(s.kind == "block" for s in signals):
            return []
        from_m, to_m = self.areas.edges(segment)
        if (
            not signals
            and [turn.segment for turn in segment.turns] == [segment.index]
            and from_m <= 0
        ):
            # A plain ring has no junction whose signal would part its last block from its first.
            count = _block_count(segment.length_m, block_m)
            return [round((n + 0.5) * segment.length_m / count, DIGITS) for n in range(count)]
        fixed_m = {max(from_m, 0.0), *(s.border_m for s in signals), min(to_m, segment.length_m)}
        return [
            round(start_m + n * (end_m - start_m) / count, DIGITS)
            for start_m, end_m in pairwise(sorted(fixed_m))
            for count in [_block_count(end_m - start_m, block_m)]
            for n in range(1, count)
        ]

    def _moving_blocks(
        self, segment: DirectedSegment, kind: Equipment, signals: Sequence[SignalPoint]
    ) -> list[float]:
        """Divide a line into blocks as long as the margin, at the same points in both directions.

        Each is asked for a braking distance ahead and freed by the tail, so at a steady speed the
        headway is exactly the reaction time plus (braking distance + margin + train) / speed.
        """
        from_m, to_m = self.areas.edges(segment)
        # A home signal keeps its route into the junction, as it does under line block.
        if signals and to_m - signals[-1].border_m <= (kind.block_length_m or 0):
            to_m = min(to_m, signals[-1].border_m)
        block_m = max(kind.margin_m or 0, segment.length_m / MAX_BLOCKS)
        grid = [round(n * block_m, DIGITS) for n in range(1, math.ceil(segment.length_m / block_m))]
        points_m = {from_m, *(map(segment.mirrored, grid) if segment.index % 2 else grid)}
        points_m -= {signal.border_m for signal in signals}
        return sorted(m for m in points_m if max(from_m, 0) <= m < min(to_m, segment.length_m))


def _block_count(length_m: float, block_m: float) -> int:
    return min(math.ceil(round(length_m / block_m, DIGITS)), MAX_BLOCKS)


def _number(segment: DirectedSegment, part: int, inner_m: Sequence[float], low_m: float) -> int:
    """Return which block of its section begins at `low_m`, counted alike from both directions.

    It is 0 if the section is not divided, and for a part that runs on into a junction's section.
    """
    bounds_m = (-math.inf, *segment.borders, math.inf)
    before, last = (bisect_right(inner_m, bounds_m[part + n]) for n in (0, 1))
    behind, ahead = bisect_right(inner_m, low_m) - before, last - bisect_right(inner_m, low_m)
    from_junction = part == 0 and not behind and segment.start[1] != END_PORT
    into_junction = part == len(segment.borders) and not ahead and segment.end[1] != END_PORT
    if before == last or from_junction or into_junction:
        return 0
    return 1 + (ahead if segment.index % 2 else behind)
