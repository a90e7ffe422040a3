"""Blocks as signals, detectors, buffer stops and other marks."""

import re
from collections.abc import Mapping, Sequence
from typing import Any

from msgspec import structs

from junctura.common.errors import input_error, listing, suggestion
from junctura.formats.draft import Draft
from junctura.formats.dxf.contents import Drawn, block_name
from junctura.formats.dxf.loading import plain_text
from junctura.formats.inventory import State
from junctura.formats.lines.layers import is_among
from junctura.formats.lines.sketch import SketchMark
from junctura.formats.lines.words import (
    is_distant_signal,
    is_something_else,
    mark_called,
    names_in,
    state_called,
    words_of,
)

_ID_TAGS = ("id", "name", "ref", "label", "tag", "no", "nr", "number", "nazwa", "имя", "номер")
_KIND_TAGS = ("kind", "type", "typ", "тип")
_FACING_TAGS = ("facing", "direction", "dir")
_STATE_TAGS = ("status", "state")
_DESCRIBING_TAGS = (*_KIND_TAGS, *_FACING_TAGS, *_STATE_TAGS)
_NOTHING = "none"
_SYMBOL_KINDS = (
    *("signal", "shunt signal", "block signal", "detector", "buffer", "boundary", "derailer"),
    *("switch", "three way", "diamond", "single slip", "double slip", "level crossing", _NOTHING),
)


class SymbolKinds:
    """What the option `symbols` says that blocks stand for: a kind for each pattern of names."""

    def __init__(self, option: Mapping[str, str] | Sequence[str] | str) -> None:
        entries = [f"{k}={v}" for k, v in option.items()] if isinstance(option, Mapping) else option
        self._kinds: dict[str, str] = {}
        for entry in names_in(entries):
            pattern, _, kind = entry.rpartition("=")
            if not pattern.strip() or words_of(kind) not in _SYMBOL_KINDS:
                message = f"--symbols '{entry}' is not a block's name, `=` and a kind"
                kinds = listing(_SYMBOL_KINDS, "or", most=len(_SYMBOL_KINDS))
                fix = f"write it as in 'HP*=signal,AC=detector'; a kind is {kinds}"
                raise input_error("bad-option", message, fix, element="--symbols")
            self._kinds[pattern.strip()] = words_of(kind)
        self._names: set[str] = set()

    def of(self, name: str) -> str:
        """Return the kind that is given for a block, or for a layer of points; "" if none is."""
        self._names.add(name)
        return next((kind for each, kind in self._kinds.items() if is_among(name, [each])), "")

    def report_unused(self, draft: Draft) -> None:
        for pattern in self._kinds:
            if not any(is_among(name, [pattern]) for name in self._names):
                message = f"--symbols names {pattern}, but no such block is inserted"
                fix = suggestion(pattern, sorted(self._names)) if self._names else ""
                draft.report("warning", "idle-option", pattern, message, fix=fix)


def mark_of(insert: Drawn, given: str = "", otherwise: str = "") -> SketchMark | None:
    """Return what a block stands for, in drawing units.

    That is the `given` kind; or what its name, attributes or layer say; or `otherwise`.
    A signal governs the trains that run along the block's own x axis.
    """
    entity, said = insert.entity, _attributes(insert.entity)
    point = entity.ocs().to_wcs(entity.dxf.insert)
    others = (text for tag, text in said.items() if tag not in _DESCRIBING_TAGS)
    bare = SketchMark(_first(said, _ID_TAGS) or next(others, insert.id), (point.x, point.y))
    bare = structs.replace(bare, line=insert.line)
    # SIGNAL_BLOCK is a CAD block that shows a signal; BLOCK_SIGNAL is a block signal.
    name = re.sub("(?<!stop) block$", "", words_of(block_name(entity)))
    kind = _first(said, _KIND_TAGS)
    if not given and (is_something_else(f"{name} {kind}") or is_distant_signal(insert.layer)):
        return None
    guesses = (f"{name} {kind}", f"{insert.layer} {name} {kind}", f"{otherwise} {kind}")
    facing, heading = _first(said, _FACING_TAGS), entity.matrix44().ux.angle
    marks = (mark_called(bare, each, facing, heading) for each in ([given] if given else guesses))
    return next(filter(None, marks), None)


def mark_of_point(point: Drawn, given: str) -> SketchMark | None:
    """Return what a surveyed point stands for, by its layer. It cannot show a direction."""
    at = point.entity.dxf.location
    bare = SketchMark(point.id, (at.x, at.y), line=point.line)
    return mark_called(bare, given or point.layer, "")


def state_of_symbol(drawn: Drawn) -> State | None:
    """Return the state that a symbol's layer, name or attribute `STATUS` gives it."""
    if drawn.entity.dxftype() != "INSERT":
        return state_called(drawn.layer)
    status = _first(_attributes(drawn.entity), _STATE_TAGS)
    return state_called(f"{drawn.layer} {block_name(drawn.entity)} {status}")


def _attributes(insert: Any) -> dict[str, str]:
    texts = {plain_text(a.dxf.tag or "").lower(): plain_text(a.dxf.text) for a in insert.attribs}
    return {tag: text for tag, text in texts.items() if text}


def _first(said: Mapping[str, str], tags: tuple[str, ...]) -> str:
    return next((said[tag] for tag in tags if tag in said), "")
