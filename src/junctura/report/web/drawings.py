"""The plans in the page: each state of the track, to scale and as a schematic."""

from collections.abc import Sequence

from markupsafe import Markup
from msgspec import Struct

from junctura.layout.model import Layout
from junctura.report.drawing import furniture
from junctura.report.drawing.paints import Badge, Paint
from junctura.report.drawing.plans import plan_of
from junctura.report.drawing.scene import MAX_SYMBOLS, picture_of
from junctura.report.drawing.shapes import Box, Mark, box_of, extent
from junctura.report.drawing.svg import mark_group, track_group
from junctura.report.drawing.traces import TrackPlan

MAX_RUNS_IN_BOTH = 500
"""A larger layout with coordinates gets no schematic, unless that is asked for."""
CLOSEST_PX_PER_M = 6.0
"""Magnified to this, a plan to scale has room for all that it will ever show."""
SCHEMATIC_ZOOMS = (1, 2)
MARGIN_PX = 20.0
SAMPLE_MARGIN_PX = 6.0


class Drawing(Struct, frozen=True):
    view: str
    plan: TrackPlan
    box: Box
    svg: Markup
    note: str
    key: Sequence[tuple[Markup, str]]
    zooms: Sequence[float]
    crowded: bool
    complete: bool
    dense: bool
    """Too many symbols to show any but the most loaded areas' figures at first."""
    digits: int
    """How many decimals keep its points true at the greatest magnification."""


def drawings_of(
    layout: Layout, paints: Sequence[Paint], badges: Sequence[Badge], schematic: bool
) -> list[Drawing]:
    """Return the drawings of a layout, with the one that the page opens on first."""
    own = _drawing(layout, plan_of(layout), paints, badges)
    if own.plan.automatic or (_is_large(layout) and not schematic):
        return [own]
    both = [own, _drawing(layout, plan_of(layout, schematic=True), paints, badges)]
    # People know a map by its shape, however crowded it is.
    unreadable = own.crowded and not layout.description.crs
    return both[::-1] if schematic or unreadable else both


def sample(entry: furniture.Entry) -> tuple[Markup, str]:
    """Return an entry of a key as a small picture, with its meaning."""
    shapes, meaning = entry
    left, top, right, bottom = box = box_of(shapes).grown(SAMPLE_MARGIN_PX)
    size = f'width="{box.width:.0f}" height="{box.height:.0f}"'
    frame = f'viewBox="{left:.1f} {top:.1f} {right - left:.1f} {bottom - top:.1f}" {size}'
    picture = f'<svg {frame} aria-hidden="true">{mark_group([Mark((0, 0), shapes)])}</svg>'
    return Markup(picture), meaning


def _is_large(layout: Layout) -> bool:
    return len(layout.segments) > 2 * MAX_RUNS_IN_BOTH


def _drawing(
    layout: Layout, plan: TrackPlan, paints: Sequence[Paint], badges: Sequence[Badge]
) -> Drawing:
    zooms: list[float] = [*SCHEMATIC_ZOOMS]
    while plan.scale and (plan.scale.along * zooms[-1] < CLOSEST_PX_PER_M or len(zooms) < 3):
        zooms.append(zooms[-1] * (4 if _is_large(layout) else 2))
    picture = picture_of(layout, plan, paints, badges, zooms=zooms)
    digits = len(str(round(zooms[-1])))
    north = furniture.north_entries(plan.scale) if plan.scale else []
    return Drawing(
        view="schematic" if plan.automatic else "scale" if plan.scale else "diagram",
        plan=plan,
        box=extent(picture.strokes, [m for m in picture.marks if m.zoom == 1]).grown(MARGIN_PX),
        svg=Markup(
            f'<g class="lit"></g>{track_group(picture.strokes, digits)}<g class="lit"></g>'
            f"{mark_group(picture.marks, digits)}"
        ),
        note=furniture.scale_note(plan),
        key=[sample(entry) for entry in (*north, *furniture.symbol_entries(picture.kinds))],
        zooms=zooms,
        crowded=bool(picture.crowded),
        complete=picture.complete,
        dense=len(picture.symbols) > MAX_SYMBOLS and not plan.automatic,
        digits=digits,
    )
