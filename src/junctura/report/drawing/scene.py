"""A plan with its paint and marks, as shapes."""

from collections.abc import Sequence
from typing import NamedTuple

import shapely
from msgspec import structs

from junctura.layout.geometry import XY, Line, linestrings
from junctura.layout.model import Layout
from junctura.report.drawing.bridges import bridge_marks
from junctura.report.drawing.hidden import hidden_track
from junctura.report.drawing.marks import Marks, area_spots
from junctura.report.drawing.paints import Badge, Paint
from junctura.report.drawing.placing import Candidate, Spot, place
from junctura.report.drawing.shapes import MUTED, TEXT_PX, Anchor, Box, Mark, Stroke, Text
from junctura.report.drawing.stations import station_marks
from junctura.report.drawing.traces import TrackPlan

MAX_SYMBOLS = 500
"""A map with more symbols than this in view shows only its track."""
FIRST_BADGES = 12
"""This many of the most loaded areas show their figure, however crowded the map."""
BADGE_PX = (15.0, 6.5)
FRAME_PX = 6.0
MAX_SEGMENTS_BOLD = 50
BOLD_SPACING_PX = 20.0
"""A plan with more segments gets thinner lines where its tracks are closer together than this."""
MIN_THINNING = 0.35


class Picture(NamedTuple):
    strokes: list[Stroke]
    marks: list[Mark]
    kinds: set[str]
    """The kinds of symbol that it shows."""
    symbols: list[XY]
    """Where symbols belong, shown or not."""
    crowded: list[XY]
    """Where a signal, switch, end, name or loop found no room at the first magnification."""
    complete: bool
    """Whether every symbol and name found room, even detectors and level crossings."""


def picture_of(
    layout: Layout,
    plan: TrackPlan,
    paints: Sequence[Paint],
    badges: Sequence[Badge] = (),
    *,
    window: Box | None = None,
    details: Sequence[Box] = (),
    zooms: Sequence[float] = (1,),
) -> Picture:
    """Return the whole plan, or what lies in a window. `badges` come most loaded first.

    The `details` get a frame and no marks, as they are shown larger elsewhere.
    """
    marks = Marks(layout, plan, window)
    symbols = marks.symbols
    if not plan.automatic and len(zooms) == 1:
        symbols = [structs.replace(candidate, forced=False) for candidate in symbols]
    symbols, labels, figures, extras = (
        [_within(candidate, window, details) for candidate in candidates]
        for candidates in (symbols, marks.labels, [_badge(plan, b) for b in badges], marks.extras)
    )
    if figures and plan.scale and len(plan.traces) > MAX_SEGMENTS_BOLD:
        figures[0] = structs.replace(figures[0], goes_first=True)  # the bottleneck
    places = [candidate.spots[0].at for candidate in symbols if candidate.spots]
    if len(places) > MAX_SYMBOLS and not plan.automatic:
        zoom = len(places) / MAX_SYMBOLS
        symbols, labels, extras = (_put_off(each, zoom) for each in (symbols, labels, extras))
        figures[FIRST_BADGES:] = _put_off(figures[FIRST_BADGES:], zoom)
    stations = [_within(candidate, window, ()) for candidate in station_marks(layout, plan)]
    frames = [
        candidate
        for n, box in enumerate(details, 1)
        for candidate in _frame(box.grown(FRAME_PX), n)
    ]
    candidates = [*symbols, *labels, *stations, *figures, *frames, *extras]
    placed = place(candidates, plan.segments, zooms)
    missing = [
        candidate
        for n, candidate in enumerate([*symbols, *labels])
        if candidate.spots and (n not in placed or placed[n].zoom > 1)
    ]
    crowded = [candidate.spots[0].at for candidate in missing if not candidate.optional]
    if plan.scale and len(marks.symbols) <= MAX_SYMBOLS:
        crowded += hidden_track(layout, plan, window)
    kinds = {kind for n, kind in enumerate(marks.kinds) if n in placed}
    if any(track.one_way for track in layout.description.tracks.values()):
        kinds.add("one_way")
    # The page keeps the widths of its pens as it zooms in, so only a still picture is thinned.
    thinning = _thinning(plan) if len(zooms) == 1 else 1
    strokes = [each for paint in paints if (each := _stroke(plan, paint, window, thinning)).lines]
    gaps = [
        gap
        for gap in (bridge_marks(plan) if paints else ())
        if gap.zoom <= zooms[-1] and (not window or window.holds(gap.at))
    ]
    shown = [*gaps, *(placed[n] for n in sorted(placed))]
    return Picture(strokes, shown, kinds, places, crowded, complete=not missing)


def _frame(box: Box, number: int) -> tuple[Candidate, Candidate]:
    """Return the frame around a detail, and its name."""
    left, top, right, bottom = box
    corners = ((left, top), (right, top), (right, bottom), (left, bottom), (left, top))
    outline = Stroke([corners], MUTED, 0.8, dashes=(3, 2))
    name = Text((0, 0), f"Detail {number}", colour=MUTED, style="bold")
    across: tuple[tuple[float, Anchor], ...] = (
        ((left + right) / 2, "middle"), (left, "start"), (right, "end"), (left, "end"),
        (right, "start"),
    )  # fmt: skip
    spots = [
        Spot((x, y), (0, side * lines * TEXT_PX), anchor)
        for lines in (1, 2, 3)
        for x, anchor in across
        for y, side in ((bottom, 1), (top, -1))
    ]
    return Candidate([outline], [Spot((0, 0), on_track=True)], forced=True), Candidate(
        [name], spots
    )


def _badge(plan: TrackPlan, badge: Badge) -> Candidate:
    x, y = BADGE_PX
    plate = Stroke([((-x, -y), (x, -y), (x, y), (-x, y))], badge.pen.colour, 3, badge.pen.colour)
    text = Text((0, 0), badge.text, colour=badge.pen.lettering, style="bold")
    spots = area_spots(plan, badge.extents, badge.is_line)
    return Candidate([plate, text], spots, optional=True, area=badge.area)


def _within(candidate: Candidate, window: Box | None, bare: Sequence[Box]) -> Candidate:
    if not (window or bare):
        return candidate
    spots = [
        spot
        for spot in candidate.spots
        if (not window or window.holds(spot.at)) and not any(box.holds(spot.at) for box in bare)
    ]
    return structs.replace(candidate, spots=spots)


def _put_off(candidates: Sequence[Candidate], zoom: float) -> list[Candidate]:
    return [
        structs.replace(candidate, least_zoom=max(candidate.least_zoom, zoom))
        for candidate in candidates
    ]


def _thinning(plan: TrackPlan) -> float:
    """Return a factor on the width of every pen, so that the tracks of a station do not merge."""
    return max(1 / bold_from_zoom(plan), MIN_THINNING)


def bold_from_zoom(plan: TrackPlan) -> float:
    """Return the magnification from which neighbouring tracks have room for full-width pens."""
    if not plan.scale or len(plan.traces) <= MAX_SEGMENTS_BOLD:
        return 1
    return max(BOLD_SPACING_PX / plan.scale.track_spacing_px, 1)


def _stroke(plan: TrackPlan, paint: Paint, window: Box | None, thinning: float) -> Stroke:
    lines = [line for extent in paint.extents for line in plan.visible_lines(extent)]
    pen = paint.pen
    return Stroke(
        clipped(lines, window) if window else lines,
        pen.colour, pen.width * thinning, dashes=pen.dashes, area=paint.area,
    )  # fmt: skip


def clipped(lines: Sequence[Line], window: Box) -> list[Line]:
    if not lines:
        return []
    parts = shapely.get_parts(shapely.clip_by_rect(linestrings(lines), *window.grown(1)))
    return [tuple(part.coords) for part in parts if not part.is_empty]
