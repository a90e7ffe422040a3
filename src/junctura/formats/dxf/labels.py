"""Names for symbols that have no attribute, from the text that is written beside them."""

from collections.abc import Collection, Sequence

import shapely
from msgspec import Struct, structs

from junctura.formats.draft import Draft
from junctura.formats.dxf.contents import Drawn
from junctura.formats.dxf.loading import plain_text
from junctura.formats.lines.sketch import Mark
from junctura.layout.findings import listing
from junctura.layout.geometry import XY

LABEL_REACH_M = 5.0
LONGEST_LABEL = 20
"""Longer text is a remark."""


class Label(Struct, frozen=True):
    text: str
    at: XY


def label_of(drawn: Drawn) -> Label | None:
    """Return a short text of the model space, in drawing units."""
    entity = drawn.entity
    if entity.dxftype() not in ("TEXT", "MTEXT") or drawn.blocks:
        return None
    text, at = " ".join(plain_text(entity.plain_text()).split()), entity.dxf.insert
    return Label(text, (at.x, at.y)) if 0 < len(text) <= LONGEST_LABEL else None


def labelled(
    marks: Sequence[Mark],
    unnamed: Collection[str],
    labels: Sequence[Label],
    scale: float,
    draft: Draft,
) -> list[Mark]:
    """Name each `unnamed` mark by a label, where each of the two is nearest to the other."""
    places = [shapely.Point(mark.at) for mark in marks]
    written = [shapely.Point(label.at) for label in labels]
    label_near = _nearest(places, written, LABEL_REACH_M / scale)
    mark_near = _nearest(written, places, LABEL_REACH_M / scale)
    names = {
        mark: labels[label].text
        for mark, label in label_near.items()
        if mark_near.get(label) == mark and marks[mark].id in unnamed
    }
    if names:
        message = f"named symbols after the text beside them: {listing(list(names.values()))}"
        draft.report("note", "guessed", "", message, fix="if one is wrong, give its block an ID")
    return [structs.replace(mark, id=names.get(n, mark.id)) for n, mark in enumerate(marks)]


def _nearest(
    points: Sequence[shapely.Point], others: Sequence[shapely.Point], reach: float
) -> dict[int, int]:
    if not (points and others):
        return {}
    return dict(shapely.STRtree(others).query_nearest(points, reach).T.tolist())
