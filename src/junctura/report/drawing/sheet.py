"""A plan on a sheet of its own: with a title, a key, and details of what is too small to read."""

from collections.abc import Iterator, Sequence
from string import ascii_uppercase

import shapely
from msgspec import Struct, structs

from junctura.layout.geometry import XY
from junctura.layout.model import Layout
from junctura.report.drawing import furniture
from junctura.report.drawing.fixtures import shortened
from junctura.report.drawing.paints import Badge, Paint, Pen
from junctura.report.drawing.scaled import SHEET_PX, fitted
from junctura.report.drawing.scene import MOST_SYMBOLS, Picture, picture_of
from junctura.report.drawing.shapes import (
    MUTED,
    Box,
    Mark,
    Scene,
    Stroke,
    Text,
    box_around,
    extent,
)
from junctura.report.drawing.traces import Plan

MARGIN_PX = 24.0
NARROWEST_PX = 640.0
TITLE_PX = 17.0
LONGEST_TITLE = 100
MOST_DETAILS = 4
DETAIL_PX = (SHEET_PX[0] * 0.8, 240.0)
DETAIL_REACH_PX = 24.0
"""Crowded places that are within twice this of each other share a detail."""
LEAST_ENLARGEMENT = 2.0
FRAME = "#8d98a5"


class Subject(Struct, frozen=True):
    """What a sheet shows."""

    title: str
    paints: Sequence[Paint]
    badges: Sequence[Badge] = ()
    pens: Sequence[Pen] = ()
    """The pens that the key explains."""
    notes: Sequence[str] = ()


def sheet_of(layout: Layout, plan: Plan, subject: Subject, window: Box | None = None) -> Scene:
    picture = picture_of(layout, plan, subject.paints, subject.badges, window=window)
    details = list(_details(layout, plan, subject, picture)) if plan.scale else []
    left_out = [
        at for at in picture.crowded if not any(each.meets(Box(*at, *at)) for each, *_ in details)
    ]
    sheet = _Sheet()
    sheet.write(shortened(subject.title, LONGEST_TITLE), TITLE_PX, bold=True)
    sheet.write(f"{furniture.scale_note(plan)}.")
    for note in subject.notes:
        sheet.write(note)
    frames = [_frame(each, letter) for (each, *_), letter in zip(details, ascii_uppercase)]  # noqa: B905
    sheet.add(picture.strokes, [*picture.marks, *frames], gap=MARGIN_PX)
    bar = furniture.scale_entries(plan.scale) if plan.scale else []
    if details:
        sheet.add_key(bar)
    kinds = set(picture.kinds)
    for (_, enlarged, detail), letter in zip(details, ascii_uppercase, strict=False):
        sheet.write(f"Detail {letter}", bold=True, gap=MARGIN_PX)
        sheet.write(f"{furniture.scale_note(enlarged)}.")
        sheet.add(detail.strokes, detail.marks, gap=MARGIN_PX / 2, centred=True)
        sheet.add_key(furniture.scale_entries(enlarged.scale) if enlarged.scale else [])
        left_out += detail.crowded
        kinds |= detail.kinds
    key = [*furniture.pen_entries(subject.pens), *furniture.symbol_entries(kinds)]
    sheet.add_key(key if details else [*bar, *key])
    if left_out:
        sheet.write("Symbols and labels that find no room at this scale are left out.")
    box = extent(sheet.strokes, sheet.marks).grown(MARGIN_PX)
    return Scene(subject.title, box, sheet.strokes, sheet.marks)


def _details(
    layout: Layout, plan: Plan, subject: Subject, picture: Picture
) -> Iterator[tuple[Box, Plan, Picture]]:
    """Yield the window, the enlarged plan and the picture of each crowded place, from the left."""
    if not picture.crowded or len(picture.crowded) > MOST_SYMBOLS:
        return
    points = shapely.MultiPoint(picture.crowded)
    places = shapely.get_parts(points.buffer(DETAIL_REACH_PX, cap_style="square"))
    places = sorted(places, key=lambda place: -len(shapely.get_parts(place & points)))
    for window in sorted(_window(plan, Box(*place.bounds)) for place in places[:MOST_DETAILS]):
        enlarged, frame = fitted(plan, window, DETAIL_PX)
        if frame.width >= LEAST_ENLARGEMENT * window.width:
            detail = picture_of(layout, enlarged, subject.paints, subject.badges, window=frame)
            yield window, enlarged, detail


def _window(plan: Plan, place: Box) -> Box:
    """Return a box around a crowded place, no higher than the track in it."""
    box = place.grown(-DETAIL_REACH_PX / 2)
    lines = shapely.MultiLineString([trace.points for trace in plan.traces])
    track = Box(*shapely.clip_by_rect(lines, *box).bounds)
    return track._replace(top=track.top - 0.5, bottom=track.bottom + 0.5)


def _frame(window: Box, letter: str) -> Mark:
    left, top, right, bottom = box_around([window[:2], window[2:]]).grown(DETAIL_REACH_PX / 4)
    corners = ((left, top), (right, top), (right, bottom), (left, bottom), (left, top))
    name = Text((right + 4, bottom + 24), letter, "start", 13, MUTED, "bold")
    leader = ((right, bottom), (right + 5, bottom + 16))
    return Mark((0, 0), [Stroke([corners, leader], FRAME, 1, dashes=(3, 2)), name])


class _Sheet:
    """Blocks, one under the other."""

    def __init__(self) -> None:
        self.strokes: list[Stroke] = []
        self.marks: list[Mark] = []
        self._bottom, self._width = 0.0, NARROWEST_PX

    def write(self, words: str, size: float = 12.0, *, bold: bool = False, gap: float = 6) -> None:
        text = Text((0, 0), words, "start", size, colour=MUTED)
        heading = Text((0, 0), words, "start", size, style="bold")
        self.add([], [Mark((0, 0), [heading if bold else text])], gap=gap)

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
