"""The scale bar, the key and the notes of a plan."""

import math
from collections.abc import Collection, Sequence

from junctura.report.drawing.paints import Pen
from junctura.report.drawing.shapes import (
    INK,
    MUTED,
    Mark,
    Shape,
    Stroke,
    Text,
    box_of,
    text_width,
    turned,
)
from junctura.report.drawing.symbols import MEANINGS, symbol
from junctura.report.drawing.traces import Scale, TrackPlan

LONGEST_BAR_PX = 140.0
ROW_PX = 26.0
_GAP_PX = 12.0

Entry = tuple[Sequence[Shape], str]
"""A sample, and what it means."""


def scale_note(plan: TrackPlan) -> str:
    if plan.automatic:
        return f"Schematic, not to scale. {plan.note}".strip()
    if plan.scale is None:
        return "The file's own diagram, not to scale."
    stretch = plan.scale.stretch
    across = f" along the sheet; widths are drawn {stretch:g} times as large"
    return f"To scale{across if stretch > 1 else ''}."


def scale_entries(plan: TrackPlan) -> list[Entry]:
    """Return a scale bar, and an arrow to the north if that is not up."""
    if not (scale := plan.scale):
        return []
    most_m = LONGEST_BAR_PX / scale.along
    power = 10.0 ** math.floor(math.log10(most_m))
    length_m = max(step * power for step in (1, 2, 5) if step * power <= most_m or step == 1)
    end = length_m * scale.along
    words = f"{length_m / 1000:g} km" if length_m >= 1000 else f"{length_m:g} m"
    return [([Stroke([((0, -4), (0, 3), (end, 3), (end, -4))])], words), *north_entries(scale)]


def north_entries(scale: Scale) -> list[Entry]:
    if not scale.turned_rad:
        return []
    arrow = turned([(0, 9), (0, -9), (-3, -2), (3, -2), (0, -9)], -scale.turned_rad)
    return [([Stroke([arrow], fill=INK)], "north")]


def symbol_entries(kinds: Collection[str]) -> list[Entry]:
    return [(symbol(kind, 0), meaning) for kind, meaning in MEANINGS.items() if kind in kinds]


def pen_entries(pens: Sequence[Pen]) -> list[Entry]:
    return [
        ([Stroke([((0, 0), (26, 0))], pen.colour, pen.width, dashes=pen.dashes)], pen.meaning)
        for pen in pens
    ]


def key_marks(entries: Sequence[Entry], top: float, width: float) -> list[Mark]:
    """Return the entries in rows from the left, no wider than `width`."""
    marks, x, y = [], 0.0, top + ROW_PX / 2
    for sample, meaning in entries:
        box = box_of(sample)
        needed = box.width + 8 + text_width(meaning)
        if x and x + needed > width:
            x, y = 0.0, y + ROW_PX
        marks.append(Mark((x - box.left, y - (box.top + box.bottom) / 2), sample))
        marks.append(Mark((x + box.width + 8, y), [Text((0, 0), meaning, "start", colour=MUTED)]))
        x += needed + _GAP_PX
    return marks
