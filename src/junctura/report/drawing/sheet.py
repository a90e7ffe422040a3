"""A plan on a sheet of its own: with a title, a key, and details of what is too small to read."""

import textwrap
from collections.abc import Sequence

from msgspec import structs

from junctura.layout.geometry import XY
from junctura.layout.model import Layout
from junctura.report.drawing import furniture
from junctura.report.drawing.details import details_of
from junctura.report.drawing.fixtures import shortened
from junctura.report.drawing.paints import Subject
from junctura.report.drawing.rows import SheetRow, rows_of
from junctura.report.drawing.scene import picture_of
from junctura.report.drawing.shapes import INK, MUTED, Box, Mark, Scene, Stroke, Text, extent
from junctura.report.drawing.traces import TrackPlan
from junctura.report.text import printable

MARGIN_PX = 24.0
ROW_GAP_PX = 70.0
NARROWEST_PX = 640.0
TITLE_PX, CREDIT_PX = 17.0, 10.0
LONGEST_TITLE, LONGEST_LINE, LONGEST_CREDIT = 100, 130, 500


def sheet_of(layout: Layout, plan: TrackPlan, subject: Subject, window: Box | None = None) -> Scene:
    picture = picture_of(layout, plan, subject.paints, subject.badges, window=window)
    details = details_of(layout, plan, subject, picture)
    windows = [detail.window for detail in details]
    if details:
        picture = picture_of(
            layout, plan, subject.paints, subject.badges, window=window, details=windows
        )
    sheet = _Sheet()
    sheet.write(shortened(subject.title, LONGEST_TITLE), TITLE_PX, bold=True)
    for note in (furniture.scale_note(plan), *subject.notes):
        sheet.write(note)
    rows = [SheetRow(picture.strokes, picture.marks)] if plan.scale else rows_of(picture)
    if len(rows) > 1:
        sheet.write("A track that ends at a number in brackets continues there in the next row.")
    for n, row in enumerate(rows):
        sheet.add(*row, gap=ROW_GAP_PX if n else MARGIN_PX)
    key = furniture.scale_entries(plan)
    for number, detail in enumerate(details, 1):
        sheet.add_key(key)
        stations = f": {', '.join(detail.stations)}" if detail.stations else ""
        sheet.write(f"Detail {number}{stations}", bold=True, gap=MARGIN_PX)
        sheet.write(furniture.scale_note(detail.plan))
        sheet.add(detail.picture.strokes, detail.picture.marks, gap=MARGIN_PX / 2, centred=True)
        key = furniture.scale_entries(detail.plan)
    pictures = [picture, *(detail.picture for detail in details)]
    kinds = {kind for each in pictures for kind in each.kinds}
    sheet.add_key([*key, *furniture.pen_entries(subject.pens), *furniture.symbol_entries(kinds)])
    if not all(each.complete for each in pictures):
        sheet.write("Symbols and labels that find no room at this scale are left out.")
    sheet.write(shortened(layout.description.credit, LONGEST_CREDIT), CREDIT_PX)
    box = extent(sheet.strokes, sheet.marks).grown(MARGIN_PX)
    return Scene(subject.title, box, sheet.strokes, sheet.marks)


class _Sheet:
    """Text and pictures, each placed under the last."""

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
