"""A plan on a sheet of its own: with a title, a key, and details of what is too small to read."""

import textwrap
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import shapely
from msgspec import structs

from junctura.layout.geometry import XY
from junctura.layout.model import Layout
from junctura.report.drawing import furniture
from junctura.report.drawing.fixtures import shortened
from junctura.report.drawing.paints import Subject
from junctura.report.drawing.scaled import SHEET_PX, fitted
from junctura.report.drawing.scene import MOST_SYMBOLS, Picture, picture_of
from junctura.report.drawing.shapes import (
    INK,
    MUTED,
    Box,
    Mark,
    Scene,
    Stroke,
    Text,
    extent,
)
from junctura.report.drawing.traces import Plan
from junctura.report.text import printable

MARGIN_PX = 24.0
NARROWEST_PX = 640.0
TITLE_PX = 17.0
LONGEST_TITLE, LONGEST_LINE = 100, 130
MOST_DETAILS = 4
DETAIL_PX = (SHEET_PX[0] * 0.9, 300.0)
DETAIL_REACH_PX = 36.0
"""Symbols that are within twice this of each other share a detail."""
LEAST_ENLARGEMENT = 2.0
FRAME = "#8d98a5"


class _Detail(NamedTuple):
    window: Box
    plan: Plan
    picture: Picture


def sheet_of(layout: Layout, plan: Plan, subject: Subject, window: Box | None = None) -> Scene:
    picture = picture_of(layout, plan, subject.paints, subject.badges, window=window)
    details = list(_details(layout, plan, subject, picture)) if plan.scale else []
    windows = [detail.window for detail in details]
    if details:
        picture = picture_of(
            layout, plan, subject.paints, subject.badges, window=window, bare=windows
        )
    sheet = _Sheet()
    sheet.write(shortened(subject.title, LONGEST_TITLE), TITLE_PX, bold=True)
    for note in (furniture.scale_note(plan), *subject.notes):
        sheet.write(note)
    frames = [_frame(each, number) for number, each in enumerate(windows, 1)]
    sheet.add(picture.strokes, [*picture.marks, *frames], gap=MARGIN_PX)
    key = furniture.scale_entries(plan)
    for number, detail in enumerate(details, 1):
        sheet.add_key(key)
        sheet.write(f"Detail {number}", bold=True, gap=MARGIN_PX)
        sheet.write(furniture.scale_note(detail.plan))
        sheet.add(detail.picture.strokes, detail.picture.marks, gap=MARGIN_PX / 2, centred=True)
        key = furniture.scale_entries(detail.plan)
    pictures = [picture, *(detail.picture for detail in details)]
    kinds = {kind for each in pictures for kind in each.kinds}
    sheet.add_key([*key, *furniture.pen_entries(subject.pens), *furniture.symbol_entries(kinds)])
    if any(each.crowded for each in pictures):
        sheet.write("Symbols and labels that find no room at this scale are left out.")
    box = extent(sheet.strokes, sheet.marks).grown(MARGIN_PX)
    return Scene(subject.title, box, sheet.strokes, sheet.marks)


def _details(layout: Layout, plan: Plan, subject: Subject, picture: Picture) -> Iterator[_Detail]:
    """Yield an enlargement of each crowded group of symbols, from the left."""
    if not picture.crowded or len(picture.symbols) > MOST_SYMBOLS:
        return
    crowded = shapely.MultiPoint(picture.crowded)
    points = shapely.MultiPoint([*picture.symbols, *picture.crowded])
    groups = shapely.get_parts(points.buffer(DETAIL_REACH_PX, cap_style="square"))
    largest = sorted(groups[shapely.intersects(groups, crowded)], key=lambda group: -group.area)
    boxes = (Box(*(group & points).bounds) for group in largest[:MOST_DETAILS])
    for window in sorted(_window(plan, box) for box in boxes):
        enlarged, frame = fitted(plan, window, DETAIL_PX)
        if frame.width >= LEAST_ENLARGEMENT * window.width:
            detail = picture_of(layout, enlarged, subject.paints, subject.badges, window=frame)
            yield _Detail(window, enlarged, detail)


def _window(plan: Plan, symbols: Box) -> Box:
    """Return a box around some symbols, with enough of the track to show where they stand."""
    stretch = plan.scale.stretch if plan.scale else 1
    across = max(symbols.height * 0.4, symbols.width * 0.04, 1.0)
    along = max(symbols.width * 0.2, symbols.height / stretch, DETAIL_REACH_PX / 4)
    left, top, right, bottom = symbols
    return Box(left - along, top - across, right + along, bottom + across)


def _frame(window: Box, number: int) -> Mark:
    left, top, right, bottom = window.grown(DETAIL_REACH_PX / 6)
    corners = ((left, top), (right, top), (right, bottom), (left, bottom), (left, top))
    name = Text((right + 8, bottom + 22), f"Detail {number}", "start", colour=MUTED, style="bold")
    leader = ((right, bottom), (right + 7, bottom + 15))
    return Mark((0, 0), [Stroke([corners, leader], FRAME, 1, dashes=(3, 2)), name])


class _Sheet:
    """Blocks, one under the other."""

    def __init__(self) -> None:
        self.strokes: list[Stroke] = []
        self.marks: list[Mark] = []
        self._bottom, self._width = 0.0, NARROWEST_PX

    def write(self, words: str, size: float = 12.0, *, bold: bool = False, gap: float = 6) -> None:
        for n, line in enumerate(textwrap.wrap(words, LONGEST_LINE)):
            text = Text((0, 0), printable(line), "start", size, colour=MUTED)
            shown = structs.replace(text, colour=INK, style="bold") if bold else text
            self.add([], [Mark((0, 0), [shown])], gap=size / 3 if n else gap)

    def add_key(self, entries: Sequence[furniture.Entry]) -> None:
        if entries:
            self.add([], furniture.key_marks(entries, 0, self._width), gap=MARGIN_PX * 0.75)

    def add(
        self, strokes: Sequence[Stroke], marks: Sequence[Mark], *, gap: float, centred: bool = False
    ) -> None:
        box = extent(strokes, marks)
        self._width = max(self._width, box.width)
        dx = (self._width - box.width) / 2 - box.left if centred else -box.left
        dy = self._bottom + gap - box.top

        def moved(at: XY) -> XY:
            return at[0] + dx, at[1] + dy

        for stroke in strokes:
            lines = [tuple(map(moved, line)) for line in stroke.lines]
            self.strokes.append(structs.replace(stroke, lines=lines))
        self.marks += [structs.replace(mark, at=moved(mark.at)) for mark in marks]
        self._bottom += gap + box.height
