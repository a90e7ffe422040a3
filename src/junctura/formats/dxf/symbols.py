"""Blocks as signals, detectors, buffer stops and other marks."""

import re
from collections.abc import Mapping
from typing import Any

from msgspec import structs

from junctura.formats.dxf.contents import Drawn, block_name
from junctura.formats.dxf.loading import plain_text
from junctura.formats.lines.sketch import SketchMark
from junctura.formats.lines.words import is_something_else, mark_called, words_of

_ID_TAGS = ("id", "name", "ref", "label", "tag", "no", "nr", "number", "nazwa", "имя", "номер")
_KIND_TAGS = ("kind", "type", "typ", "тип")
_FACING_TAGS = ("facing", "direction", "dir")


def mark_of(insert: Drawn, called: str = "") -> SketchMark | None:
    """Return what a block stands for, in drawing units: by its name, its attributes or its layer.

    A signal governs the trains that run along the block's own x axis.
    """
    entity, said = insert.entity, _attributes(insert.entity)
    point = entity.ocs().to_wcs(entity.dxf.insert)
    others = (text for tag, text in said.items() if tag not in (*_KIND_TAGS, *_FACING_TAGS))
    bare = SketchMark(_first(said, _ID_TAGS) or next(others, insert.id), (point.x, point.y))
    bare = structs.replace(bare, line=insert.line)
    # SIGNAL_BLOCK is a CAD block that shows a signal; BLOCK_SIGNAL is a block signal.
    name = re.sub("(?<!stop) block$", "", words_of(block_name(entity)))
    kind = _first(said, _KIND_TAGS)
    names = (f"{name} {kind}", f"{insert.layer} {name} {kind}", f"{called} {kind}")
    if is_something_else(names[1]):
        return None
    facing, heading = _first(said, _FACING_TAGS), entity.matrix44().ux.angle
    return next(filter(None, (mark_called(bare, each, facing, heading) for each in names)), None)


def mark_of_point(point: Drawn) -> SketchMark | None:
    """Return what a surveyed point stands for, by its layer. It cannot show a direction."""
    at = point.entity.dxf.location
    return mark_called(SketchMark(point.id, (at.x, at.y), line=point.line), point.layer, "")


def _attributes(insert: Any) -> dict[str, str]:
    texts = {plain_text(a.dxf.tag or "").lower(): plain_text(a.dxf.text) for a in insert.attribs}
    return {tag: text for tag, text in texts.items() if text}


def _first(said: Mapping[str, str], tags: tuple[str, ...]) -> str:
    return next((said[tag] for tag in tags if tag in said), "")
