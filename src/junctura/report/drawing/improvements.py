"""The track plan, with the place of each option that `improve` found."""

import os

from junctura.report.drawing.draw import save_scene
from junctura.report.drawing.extents import extent_on, merged
from junctura.report.drawing.paints import Badge, Paint, Pen, Subject
from junctura.report.drawing.plans import plan_of
from junctura.report.drawing.shapes import INK
from junctura.report.drawing.sheet import sheet_of
from junctura.report.drawing.subjects import track_subject
from junctura.report.views.improve import descriptions, verdict
from junctura.studies.improve.study import Improvements
from junctura.studies.improve.works import WorkKind

PENS: dict[WorkKind, Pen] = {
    "equipment": Pen("equipment", "#cfd6de", 20.0, lettering=INK),
    "signals": Pen("signals", "#9fd0b0", 15.0, lettering=INK),
    "second_track": Pen("second track", "#0a63c9", 10.0),
    "loop": Pen("new loop", "#f0a020", 6.5, lettering=INK),
    "longer_loop": Pen("longer loop", "#a3195b", 5.0),
}
"""The widest first, so that options on the same track all show."""


def draw_improvements(result: Improvements, path: str | os.PathLike[str]) -> None:
    layout = result.layout.as_in(result.variant)
    paints, badges = [], []
    for n, (option, parts) in enumerate(zip(result.options, result.parts, strict=True)):
        extents = merged(extent_on(layout.segments[index], *ends_m) for index, *ends_m in parts)
        paints.append(Paint(extents, PENS[option.kind]))
        badges.append(Badge(n, extents, True, str(n + 1), PENS[option.kind]))
    paints.sort(key=lambda paint: -paint.pen.width)
    notes = [
        f"{text} Gain {option.gain:.2f}, cost {option.cost:,.1f}."
        for text, option in zip(descriptions(result), result.options, strict=True)
    ]
    subject = Subject(
        f"{result.name}: what to build next",
        [*paints, *track_subject(layout).paints],
        badges,
        list(dict.fromkeys(paint.pen for paint in paints)),
        notes if result.worthwhile else [*verdict(result), *notes],
    )
    save_scene(sheet_of(layout, plan_of(layout, False), subject), path)
