"""What OpenStreetMap's railway tags mean for a line or a point."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from typing import Any

from msgspec import structs

from junctura.common.errors import input_error, listing
from junctura.common.units import KM_H, PER_MILLE
from junctura.formats.choices import Choices
from junctura.formats.draft import Draft
from junctura.formats.lines.sketch import (
    BOTH_WAYS,
    DetectorMark,
    NodeMark,
    RoadMark,
    SignalMark,
    SketchLine,
    SketchMark,
)
from junctura.formats.lines.words import directions, names_in
from junctura.layout.schema.fields import GRADIENT, SPEED
from junctura.layout.schema.node_kinds import KindName
from junctura.layout.schema.track import Facing

Tags = Mapping[str, str]

OTHER_RAILWAYS = ("light_rail", "narrow_gauge", "subway", "tram")
"""Read where there is no `rail`."""
_NO = ("", "no", "false", "0")
_ONE_WAY: dict[str, Facing] = {
    "yes": "forward",
    "true": "forward",
    "1": "forward",
    "-1": "backward",
}
_NODE_KINDS: dict[str, KindName] = {
    "buffer_stop": "buffer",
    "railway_crossing": "crossing",
    "switch": "switch",
    "single_slip": "single_slip",
    "double_slip": "double_slip",
    "three_way": "three_way",
}
_SIGNAL_KINDS = {"main": "main", "combined": "main", "minor": "shunt", "shunting": "shunt"}
_ROADS = ("level_crossing", "tram_level_crossing")
_PATHS = ("crossing", "tram_crossing")
_DIGITS = 3
_SCALAR = (str, int, float)


def tags_of(pairs: Iterable[tuple[Any, Any]]) -> dict[str, str]:
    """Return tags as text, with keys in lower case and no stray spaces."""
    return {
        str(key).strip().lower(): str(value).rstrip("\0").strip()
        for key, value in pairs
        if isinstance(value, _SCALAR)
    }


def word(tags: Tags, key: str) -> str:
    return tags.get(key, "").lower()


def railway_of(tags: Tags) -> str:
    """Return the type of a railway line. The outline of a shed is none, whatever it is tagged."""
    outline = word(tags, "building") not in _NO or word(tags, "area") == "yes"
    return "" if outline else word(tags, "railway")


def chosen_railways(lines: Iterable[Tags], choices: Choices, draft: Draft) -> set[str]:
    """Return the types of railway to read, and say which others there are."""
    found = Counter(filter(None, map(railway_of, lines)))
    asked = [name.lower() for name in names_in(choices.railway)]
    wanted = asked or (["rail"] if "rail" in found else ["rail", *OTHER_RAILWAYS])
    chosen = found.keys() & wanted
    others = listing([f"{name} ({n:,})" for name, n in found.most_common() if name not in chosen])
    if not chosen:
        message = f"no line is tagged railway={listing(wanted, 'or')}"
        fix = (
            f"choose with --railway among {others}" if found else "export the ways with their tags"
        )
        raise input_error("no-tracks", message, fix, file=draft.file)
    if absent := [name for name in asked if name not in found]:
        draft.report(
            "warning", "no-tracks", "", f"no line is tagged railway={listing(absent, 'or')}"
        )
    if others:
        message = f"read railway={listing(sorted(chosen))}; left out {others}"
        draft.report("note", "other-railways", "", message, fix="choose others with --railway")
    return chosen


class Tagging:
    """Reads the tags of one file, and gathers what it had to leave out."""

    def __init__(self) -> None:
        self._left_out: defaultdict[str, list[str]] = defaultdict(list)
        self._unread: defaultdict[str, list[str]] = defaultdict(list)

    def stroke(self, bare: SketchLine, tags: Tags) -> SketchLine:
        both = self._speed(bare, tags, "maxspeed") or self._speed(bare, tags, "speed")
        forward, backward = (self._speed(bare, tags, f"maxspeed:{way}") for way in BOTH_WAYS)
        return structs.replace(
            bare,
            level=_level(tags),
            name=tags.get("name") or tags.get("railway:track_ref") or tags.get("ref", ""),
            speeds=(forward or both, backward or both),
            gradient=self._gradient(bare, tags),
            one_way=_ONE_WAY.get(word(tags, "oneway") or word(tags, "one_way")),
        )

    def _speed(self, stroke: SketchLine, tags: Tags, key: str) -> float | None:
        if word(tags, key) in ("", "none"):
            return None
        try:
            return round(min(map(SPEED.read, tags[key].split(";"))) / KM_H, _DIGITS)
        except ValueError:
            self._unread[f"{key}={tags[key]}"].append(stroke.id)
            return None

    def _gradient(self, stroke: SketchLine, tags: Tags) -> float:
        key = "incline" if "incline" in tags else "gradient"
        text = word(tags, key)
        if text in ("up", "down", "yes"):
            self._left_out["inclines that give no figure"].append(stroke.id)
        elif text not in _NO:
            try:
                if text.endswith("°"):
                    text = f"{math.tan(math.radians(float(text[:-1]))) / PER_MILLE}"
                elif key == "incline" and text[-1].isdigit():
                    text += "%"
                return round(GRADIENT.read(text) / PER_MILLE, _DIGITS)
            except ValueError:
                self._unread[f"{key}={tags[key]}"].append(stroke.id)
        return 0.0

    def mark(self, bare: SketchMark, tags: Tags) -> SketchMark | None:
        railway = word(tags, "railway")
        place = (bare.id, bare.at, bare.key, tags.get("ref") or tags.get("name", ""), bare.line)
        if kind := _NODE_KINDS.get(railway):
            if kind != "buffer":
                kind = _NODE_KINDS.get(word(tags, "railway:switch"), kind)
            side = word(tags, "railway:turnout_side")
            return NodeMark(
                *place, kind, "left" if side == "left" else "right" if side == "right" else None
            )
        if railway == "signal":
            signal = self._signal_kind(bare, tags)
            return (
                SignalMark(*place, signal, directions(word(tags, "railway:signal:direction")))
                if signal
                else None
            )
        if railway == "vacancy_detection":
            return DetectorMark(*place)
        if railway in _ROADS:
            return RoadMark(*place, _staffing(tags), tags.get("road", ""))
        return RoadMark(*place, "unstaffed") if railway in _PATHS else None

    def _signal_kind(self, signal: SketchMark, tags: Tags) -> str | None:
        shown = [key for key in _SIGNAL_KINDS if word(tags, f"railway:signal:{key}") not in _NO]
        for key in shown:
            if word(tags, f"railway:signal:{key}:deactivated") != "yes":
                block = word(tags, f"railway:signal:{key}:function") == "block"
                return "block" if block and _SIGNAL_KINDS[key] == "main" else _SIGNAL_KINDS[key]
        others = "signals with no railway:signal:main, :combined, :minor or :shunting"
        self._left_out["deactivated signals" if shown else others].append(signal.id)
        return None

    def report(self, draft: Draft) -> None:
        for what, names in self._left_out.items():
            draft.report("note", "dropped", names[0], f"left out {what}: {listing(names)}")
        for tag, names in self._unread.items():
            message = f"{tag} is not understood, and is left out on {listing(names)}"
            draft.report("warning", "unsupported-tag", names[0], message, fix="give it as a number")


def _staffing(tags: Tags) -> str | None:
    if word(tags, "crossing:supervision") == "attendant" or word(tags, "supervised") == "yes":
        return "classic"
    alone = (
        word(tags, "crossing:barrier") == "no" or word(tags, "crossing:activation") == "automatic"
    )
    return "unstaffed" if alone else None


def _level(tags: Tags) -> str:
    for key in ("layer", "level"):
        # An export from CAD has the name of a drawing layer here, which tells no height.
        if (number := tags.get(key, "").removesuffix(".0")).lstrip(
            "+-"
        ).isdecimal() and number != "0":
            return number.lstrip("+")
    if word(tags, "bridge") not in _NO:
        return "1"
    return "" if word(tags, "tunnel") in (*_NO, "building_passage") else "-1"
