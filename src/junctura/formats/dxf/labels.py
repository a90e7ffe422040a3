"""Names for symbols that have no attribute, from the text that is written beside them."""

from collections.abc import Collection, Sequence

from msgspec import structs

from junctura.common.errors import listing
from junctura.formats.draft import Draft
from junctura.formats.dxf.contents import Drawn
from junctura.formats.dxf.loading import plain_text
from junctura.formats.lines.labels import Label, labels_beside
from junctura.formats.lines.sketch import SketchMark

MAX_LABEL_LENGTH = 20
"""Longer text is a remark."""


def label_of(drawn: Drawn) -> Label | None:
    """Return a short text of the model space, in drawing units."""
    entity = drawn.entity
    if entity.dxftype() not in ("TEXT", "MTEXT") or drawn.blocks:
        return None
    text, at = " ".join(plain_text(entity.plain_text()).split()), entity.dxf.insert
    return Label(text, (at.x, at.y)) if 0 < len(text) <= MAX_LABEL_LENGTH else None


def labelled(
    marks: Sequence[SketchMark], unnamed: Collection[str], labels: Sequence[Label], draft: Draft
) -> tuple[list[SketchMark], list[Label]]:
    """Name each `unnamed` mark by its label, and return also the labels that belong to no mark."""
    beside = labels_beside([mark.at for mark in marks], labels)
    names = {n: label.text for n, label in beside.items() if marks[n].id in unnamed}
    if names:
        message = f"named symbols after the text beside them: {listing(list(names.values()))}"
        draft.report("note", "guessed", "", message, fix="if one is wrong, give its block an ID")
    named = [structs.replace(mark, id=names.get(n, mark.id)) for n, mark in enumerate(marks)]
    used = set(beside.values())
    return named, [label for label in labels if label not in used]
