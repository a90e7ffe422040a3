"""Reads a DXF drawing into a format 1 document."""

import math
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field
from typing import Any

from ezdxf.math import BoundingBox, Vec3
from msgspec import structs

from junctura.common.errors import input_error, listing
from junctura.formats.choices import Choices
from junctura.formats.draft import Draft
from junctura.formats.dxf.contents import Contents, Drawn, block_name
from junctura.formats.dxf.curves import is_curve
from junctura.formats.dxf.labels import label_of, labelled
from junctura.formats.dxf.loading import load_drawing, plain_text
from junctura.formats.dxf.symbols import SymbolKinds, mark_of, mark_of_point, state_of_symbol
from junctura.formats.dxf.units import scale_of
from junctura.formats.lines.labels import Label
from junctura.formats.lines.layers import (
    in_use,
    is_among,
    is_named_as_track,
    level_of,
    report_unknown,
    track_layers,
)
from junctura.formats.lines.sketch import NodeMark, SignalMark, Sketch, SketchLine, SketchMark
from junctura.formats.lines.topology import document_of
from junctura.formats.lines.words import is_something_else, names_in
from junctura.formats.source import Source
from junctura.layout.document import Document

LARGEST_SYMBOL_M = 5.0
"""A block that is larger holds part of the plan."""


@dataclass
class _Block:
    """A block that may be a symbol or a piece of the plan, which only its size in metres tells."""

    insert: Drawn
    size: float
    mark: SketchMark | None


@dataclass
class _Unfolding:
    contents: Contents
    kinds: SymbolKinds
    marks: list[SketchMark] = field(default_factory=list)
    blocks: list[_Block] = field(default_factory=list)
    layers: set[str] = field(default_factory=set)
    labels: list[Label] = field(default_factory=list)
    made_up_ids: set[str] = field(default_factory=set)

    def add(self, drawn: Drawn) -> None:
        self.layers.add(drawn.layer)
        self.made_up_ids.add(drawn.id)
        with self.contents.guarded(drawn):
            kind = drawn.entity.dxftype()
            if kind == "INSERT":
                self._add_insert(drawn)
            elif kind == "POINT" and not drawn.blocks and (mark := self._point(drawn)):
                self.marks += [mark] if self._admits(drawn, mark) else []
            else:
                self.contents.add(drawn)
                self.labels += filter(None, [label_of(drawn)])

    def _point(self, point: Drawn) -> SketchMark | None:
        return mark_of_point(point, self.kinds.of(point.layer))

    def _admits(self, drawn: Drawn, mark: SketchMark) -> bool:
        return self.contents.draft.inventory.admits(state_of_symbol(drawn), mark.id, drawn.line)

    def _add_insert(self, insert: Drawn) -> None:
        given = self.kinds.of(name := block_name(insert.entity))
        mark = mark_of(insert, given)
        if not mark and (given or (is_something_else(name) and not _draws_track(insert))):
            self.contents.draft.inventory.skip(f"block {name}", insert.line)
        elif mark and not self._admits(insert, mark):
            return
        elif mark and not _may_hold_track(mark):
            self.marks.append(mark)
        else:
            self._add_block(insert, mark)

    def _add_block(self, insert: Drawn, mark: SketchMark | None) -> None:
        parts = self.contents.inside(insert)
        if not any(part.entity.dxftype() == "INSERT" for part in parts):
            curves = (part for part in parts if is_curve(part.entity))
            size = _extent([point for part in curves for point in self.contents.points(part)])
            self.blocks.append(_Block(insert, size, mark))
        for part in parts:
            self.add(part)


def read_dxf(source: Source, choices: Choices) -> Document:
    drawing, header = load_drawing(source)
    draft = Draft(source.name, choices.include)
    found = _Unfolding(contents := Contents(draft), SymbolKinds(choices.symbols))
    for drawn in contents.model_space(drawing, header):
        found.add(drawn)
    found.kinds.report_unused(draft)
    if not contents.curves:
        message = "the drawing has no lines, arcs, polylines or splines in its model space"
        raise input_error(
            "no-tracks", message, "draw the centre line of each track", file=draft.file
        )
    layers = track_layers(contents.curves, _hidden_layers(drawing), choices, draft)
    layers = in_use(layers, choices, draft)
    report_unknown(names_in(choices.layers), found.layers, draft)
    curves = [(each, contents.points(each)) for layer in layers for each in contents.curves[layer]]
    extent = _extent([point for _, points in curves for point in points])
    scale = scale_of(header.units, extent, choices, draft)
    symbols = [block for block in found.blocks if block.size * scale <= LARGEST_SYMBOL_M]
    symbol_ids = {block.insert.id for block in symbols}
    strokes = [
        _stroke(drawn, points, scale)
        for drawn, points in curves
        if not (drawn.blocks and drawn.id.rpartition("-")[0] in symbol_ids)
    ]
    marks = [*found.marks, *(block.mark for block in found.blocks if block.mark)]
    marks += _unnamed_signals(symbols, () if choices.symbols else names_in(choices.layers), draft)
    marks = [structs.replace(mark, at=(mark.at[0] * scale, mark.at[1] * scale)) for mark in marks]
    labels = [Label(each.text, (each.at[0] * scale, each.at[1] * scale)) for each in found.labels]
    marks, labels = labelled(marks, found.made_up_ids, labels, draft)
    _report_facing(marks, draft)
    return document_of(Sketch(strokes, marks, labels=labels), draft, choices)


def _report_facing(marks: Sequence[SketchMark], draft: Draft) -> None:
    signals = (mark for mark in marks if isinstance(mark, SignalMark))
    if turned := [each.id for each in signals if each.heading is not None and not each.directions]:
        message = f"took signals to govern trains along their block's x axis: {listing(turned)}"
        fix = "if not, turn the block, or give it an attribute FACING"
        draft.report("note", "guessed", turned[0], message, fix=fix)


def _may_hold_track(mark: SketchMark) -> bool:
    """The block of a turnout is often its centre lines."""
    return isinstance(mark, NodeMark) and mark.kind not in ("buffer", "boundary")


def _draws_track(insert: Drawn) -> bool:
    """A block such as ZONE_A is part of the plan if it has lines on a layer of track."""
    curves = filter(is_curve, insert.entity.block() or ())
    return any(is_named_as_track(plain_text(each.dxf.layer)) for each in curves)


def _hidden_layers(drawing: Any) -> set[str]:
    hidden = (layer for layer in drawing.layers if layer.is_off() or layer.is_frozen())
    return {plain_text(layer.dxf.name).casefold() for layer in hidden}


def _extent(points: Sequence[Vec3]) -> float:
    finite = [point for point in points if math.isfinite(point.x + point.y + point.z)]
    return float(BoundingBox(finite).size.magnitude_xy) if finite else 0.0


def _stroke(drawn: Drawn, points: Sequence[Vec3], scale: float) -> SketchLine:
    return SketchLine(
        drawn.id,
        [(point.x * scale, point.y * scale) for point in points],
        heights_m=[point.z * scale for point in points],
        level=level_of(drawn.layer),
        line=drawn.line,
    )


def _unnamed_signals(
    symbols: Sequence[_Block], asked: Collection[str], draft: Draft
) -> list[SketchMark]:
    """Take symbols whose names say nothing for signals, if their layer was asked for."""
    signals, taken, left = [], set[str](), set[str]()
    for block in symbols:
        if block.mark:
            continue
        mark = (
            mark_of(block.insert, otherwise="signal")
            if is_among(block.insert.layer, asked)
            else None
        )
        signals += [mark] if mark else []
        (taken if mark else left).add(block_name(block.insert.entity))
    if taken:
        message = f"took blocks {listing(sorted(taken))} for signals, as their layer was asked for"
        draft.report("warning", "guessed", "", message, fix="say what others are with --symbols")
    if left:
        message = f"left out blocks {listing(sorted(left))}, whose names do not say what they are"
        fix = "say what they are with --symbols, as in 'HP*=signal,AC=detector,BS=buffer'"
        draft.report("note", "dropped", "", message, fix=fix)
    return signals
