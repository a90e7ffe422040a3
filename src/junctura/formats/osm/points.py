"""What the tags of a point or an outline make of it: a switch, a signal, a station and so on."""

import re
from collections.abc import Sequence

from junctura.formats.draft import Draft
from junctura.formats.lines.sketch import (
    DerailerMark,
    DetectorMark,
    NodeMark,
    RoadMark,
    SignalMark,
    SketchMark,
    StationMark,
    StationRole,
)
from junctura.formats.lines.words import directions
from junctura.formats.osm.tags import NO, Tags, as_in_use, is_yes, level_of, word
from junctura.layout.geometry import XY
from junctura.layout.schema.node_kinds import KindName

_NODE_KINDS: dict[str, KindName] = {
    "buffer_stop": "buffer",
    "railway_crossing": "crossing",
    "switch": "switch",
    "single_slip": "single_slip",
    "double_slip": "double_slip",
    "three_way": "three_way",
}
_SIGNAL_KINDS = {"main": "main", "combined": "main", "minor": "shunt", "shunting": "shunt"}
_MARKER = "railway:signal:train_protection"
_BLOCK_MARKER = re.compile(
    r"(block|stop)[ _-]?(marker|kennzeichen)|\bne14\b|etcs[ _-]?(stop|marker)"
)
"""The boards at which a train under cab signalling stops, as it would at a block signal."""
_ROADS = ("level_crossing", "tram_level_crossing")
_PATHS = ("crossing", "tram_crossing")
_STATION_ROLES: dict[str, StationRole] = {
    **dict.fromkeys(("station", "halt"), "station"),
    **dict.fromkeys(("stop", "stop_position", "tram_stop"), "stop"),
    **dict.fromkeys(("platform", "platform_edge"), "platform"),
}
_RAILWAYS_BY_MODE = {
    "train": ("rail", "narrow_gauge", "preserved", "miniature"),
    "subway": ("subway", "light_rail"),
    "light_rail": ("light_rail", "tram", "subway"),
    "tram": ("tram", "light_rail"),
    "monorail": ("monorail",),
    "funicular": ("funicular",),
    "miniature": ("miniature",),
}
_OTHER_MODES = ("bus", "trolleybus", "ferry", "aerialway", "highway", "amenity")
_PLATFORM_NUMBER = re.compile(r"\d{1,3} ?[a-z]?|[a-z]", re.IGNORECASE)
"""A longer `ref` is the code of the station."""

Marked = tuple[Tags, list[SketchMark] | None]
"""The tags of an element, and what `marks_of` made of them."""


def marks_of(bare: SketchMark, tags: Tags, draft: Draft) -> list[SketchMark] | None:
    """Return what a point is, such as a buffer and a stop; None if its tags say nothing known.

    The list is empty for a point that is out of use.
    """
    state, tags = as_in_use(tags)
    marks = [each for each in (_equipment(bare, tags), _station(bare, tags, ())) if each]
    if not marks:
        return None
    if isinstance(marks[0], SignalMark) and not _signal_kind(tags, deactivated=False):
        state = state or "disabled"
    return marks if draft.inventory.admits(state, bare.id, bare.line) else []


def outline_marks(
    name: str, outline: Sequence[XY], tags: Tags, draft: Draft
) -> list[SketchMark] | None:
    """Return the platform or station that a line or an area is, as `marks_of` does for a point."""
    if not outline:
        return None
    xs, ys = zip(*outline, strict=True)
    centre = (min(xs) + max(xs)) / 2, (min(ys) + max(ys)) / 2
    state, tags = as_in_use(tags)
    if not (mark := _station(SketchMark(name, centre), tags, outline)):
        return None
    return [mark] if draft.inventory.admits(state, name) else []


def _equipment(bare: SketchMark, tags: Tags) -> SketchMark | None:
    railway = word(tags, "railway")
    place = (bare.id, bare.at, bare.key, tags.get("ref") or tags.get("name", ""), bare.line)
    if kind := _NODE_KINDS.get(railway):
        if kind != "buffer":
            kind = _NODE_KINDS.get(word(tags, "railway:switch"), kind)
        side = word(tags, "railway:turnout_side")
        sprung = is_yes(tags, "railway:switch:resetting") or is_yes(tags, "sprung")
        return NodeMark(*place, kind, side if side in ("left", "right") else None, sprung)
    if railway == "signal":
        signal = _signal_kind(tags, deactivated=False) or _signal_kind(tags, deactivated=True)
        facing = directions(word(tags, "railway:signal:direction") or word(tags, "direction"))
        return SignalMark(*place, signal, facing) if signal else None
    if railway in ("derail", "derailer"):
        facing = directions(word(tags, "railway:derail:direction") or word(tags, "direction"))
        return DerailerMark(*place, facing)
    if railway == "vacancy_detection":
        return DetectorMark(*place)
    if railway in _ROADS:
        return RoadMark(*place, _staffing(tags), tags.get("road", ""))
    return RoadMark(*place, "unstaffed") if railway in _PATHS else None


def _signal_kind(tags: Tags, *, deactivated: bool) -> str | None:
    """Return the most restrictive of the signals on one post that are in use, or that are not."""

    def shows(key: str) -> bool:
        return word(tags, key) not in NO and is_yes(tags, f"{key}:deactivated") == deactivated

    shown = next((key for key in _SIGNAL_KINDS if shows(f"railway:signal:{key}")), "")
    if _SIGNAL_KINDS.get(shown) == "main":
        return "block" if word(tags, f"railway:signal:{shown}:function") == "block" else "main"
    if shows(_MARKER):
        said = (word(tags, f"{_MARKER}{part}") for part in ("", ":type", ":function"))
        if _BLOCK_MARKER.search(" ".join(said)):
            return "block"
    return _SIGNAL_KINDS.get(shown)


def _staffing(tags: Tags) -> str | None:
    if word(tags, "crossing:supervision") == "attendant" or word(tags, "supervised") == "yes":
        return "classic"
    alone = (
        word(tags, "crossing:barrier") == "no" or word(tags, "crossing:activation") == "automatic"
    )
    return "unstaffed" if alone else None


def _station(bare: SketchMark, tags: Tags, outline: Sequence[XY]) -> StationMark | None:
    railway, transport = word(tags, "railway"), word(tags, "public_transport")
    role = _STATION_ROLES.get(railway) or _STATION_ROLES.get(transport)
    if not role or (role == "platform" and not outline):
        return None
    modes = [m for m in _RAILWAYS_BY_MODE if is_yes(tags, m) or word(tags, "station") == m]
    modes += ["tram"] * (railway == "tram_stop")
    # With no word of a railway, only a stop on the track itself is one for trains.
    for_road = role != "stop" or any(word(tags, key) not in NO for key in _OTHER_MODES)
    if railway not in _STATION_ROLES and not modes and for_road:
        return None
    if (outline and role == "stop") or transport == "station":
        role = "station"
    ref = tags.get("ref", "") if role != "station" else ""
    numbers = (tags.get(key, "") for key in ("local_ref", "railway:track_ref", "platform"))
    return StationMark(
        *(bare.id, bare.at, bare.key, tags.get("name", ""), bare.line),
        role=role,
        platform=next(filter(None, numbers), ref if _PLATFORM_NUMBER.fullmatch(ref) else ""),
        railways=frozenset(each for mode in modes for each in _RAILWAYS_BY_MODE[mode]),
        outline=outline if role == "platform" else (),
        level=level_of(tags),
    )
