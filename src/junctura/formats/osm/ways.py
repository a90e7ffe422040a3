"""Which lines of a map are track, and what their tags say of it."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from functools import lru_cache

from msgspec import structs

from junctura.common.errors import input_error, listing
from junctura.common.units import KM_H, PER_MILLE
from junctura.formats.choices import Choices
from junctura.formats.draft import Draft
from junctura.formats.lines.sketch import BOTH_WAYS, SketchLine
from junctura.formats.lines.topology import refuse_out_of_use
from junctura.formats.lines.words import directions, names_in
from junctura.formats.osm.tags import NO, TRACK_TYPES, Tags, as_in_use, level_of, railway_of, word
from junctura.layout.schema.fields import GRADIENT, SPEED
from junctura.layout.schema.track import Facing

MAIN_RAILWAYS = ("rail", "subway")
OTHER_RAILWAYS = ("light_rail", "narrow_gauge", "tram")
"""Read too where there is no `rail`."""
_ONE_WAY: dict[str, Facing] = {
    **dict.fromkeys(("yes", "true", "1"), "forward"),
    "-1": "backward",
}
_USE_BY_SERVICE = {"siding": "siding", "spur": "siding", "yard": "yard"}
_PUBLIC_USAGES = ("main", "branch")
_PRIVATE_USAGES = ("industrial", "military", "test", "tourism", "science")
_DIGITS = 3


def chosen_track(lines: Mapping[str, Tags], choices: Choices, draft: Draft) -> dict[str, Tags]:
    """Return the lines of the chosen types and states, by id, with their tags as if in use."""
    asked = [name.lower() for name in names_in(choices.railway)]
    # Asked for by name, `disused` or `construction` is a type like any other.
    stated = {
        name: (None, tags) if word(tags, "railway") in asked else as_in_use(tags, "rail")
        for name, tags in lines.items()
    }
    types = {name: railway_of(tags) for name, (_, tags) in stated.items()}
    readable = (types[name] for name, (state, _) in stated.items() if draft.inventory.takes(state))
    found = Counter(each for each in readable if each in TRACK_TYPES or each in asked)
    wanted = asked or [*MAIN_RAILWAYS, *(() if "rail" in found else OTHER_RAILWAYS)]
    track = {
        name: tags
        for name, (state, tags) in stated.items()
        if types[name] in wanted and draft.inventory.admits(state, name)
    }
    others = listing([f"{name} ({n:,})" for name, n in found.most_common() if name not in wanted])
    if not track:
        refuse_out_of_use((stated[name][0] for name in stated if types[name] in wanted), draft)
        message = f"no line is tagged railway={listing(wanted, 'or')}"
        others = others or listing(sorted(set(filter(None, types.values()))))
        fix = (
            f"choose with --railway among {others}" if others else "export the ways with their tags"
        )
        raise input_error("no-tracks", message, fix, file=draft.file)
    if absent := [name for name in asked if name not in found]:
        message = f"no line is tagged railway={listing(absent, 'or')}"
        draft.report("warning", "no-tracks", "", message)
    if others:
        message = f"read railway={listing(sorted(found.keys() & wanted))}; left out {others}"
        draft.report("note", "other-railways", "", message, fix="choose others with --railway")
    return track


class WayReader:
    """Reads the tags of one file's track, and gathers what it had to leave out."""

    def __init__(self, track: Iterable[Tags]) -> None:
        # Beside a public railway, a works line is a siding. Alone, it is the main line.
        public = any(word(tags, "usage") in _PUBLIC_USAGES for tags in track)
        self._use_by_usage = dict.fromkeys(_PUBLIC_USAGES, "main")
        self._use_by_usage |= dict.fromkeys(_PRIVATE_USAGES, "siding" if public else "main")
        self._vague_inclines: list[str] = []
        self._multiple: dict[str, None] = {}
        self._unread: defaultdict[str, list[str]] = defaultdict(list)

    def stroke(self, bare: SketchLine, tags: Tags) -> SketchLine:
        both = self._speed(bare, tags, "maxspeed") or self._speed(bare, tags, "speed")
        forward, backward = (self._speed(bare, tags, f"maxspeed:{way}") for way in BOTH_WAYS)
        normal = directions(word(tags, "railway:preferred_direction") or word(tags, "normal"))
        if word(tags, "tracks").removesuffix(".0") not in (*NO, "1", "single"):
            self._multiple[f"{bare.id} (tracks={tags['tracks']})"] = None
        return structs.replace(
            bare,
            level=level_of(tags) or bare.level,
            name=tags.get("name") or tags.get("railway:track_ref") or tags.get("ref", ""),
            speeds=(forward or both, backward or both),
            gradient=self._gradient(bare, tags),
            one_way=_ONE_WAY.get(word(tags, "oneway") or word(tags, "one_way")),
            normal=normal[0] if len(normal) == 1 else None,
            use=self._use(tags),
            railway=word(tags, "railway"),
            service=word(tags, "service"),
            line_ref=tags.get("ref") or tags.get("name", ""),
            track_ref=tags.get("railway:track_ref", ""),
        )

    def _use(self, tags: Tags) -> str | None:
        if word(tags, "use") in ("main", "siding", "yard"):
            return word(tags, "use")
        by_usage = self._use_by_usage.get(word(tags, "usage"))
        return _USE_BY_SERVICE.get(word(tags, "service"), by_usage)

    def _speed(self, stroke: SketchLine, tags: Tags, key: str) -> float | None:
        if word(tags, key) in ("", "none"):
            return None
        try:
            return _lowest_speed_km_h(tags[key])
        except ValueError:
            self._unread[f"{key}={tags[key]}"].append(stroke.id)
            return None

    def _gradient(self, stroke: SketchLine, tags: Tags) -> float:
        key = "incline" if "incline" in tags else "gradient"
        text = word(tags, key)
        if text in ("up", "down", "yes"):
            self._vague_inclines.append(stroke.id)
        elif text not in NO:
            try:
                if text.endswith("°"):
                    text = f"{math.tan(math.radians(float(text[:-1]))) / PER_MILLE}"
                elif key == "incline" and text[-1].isdigit():
                    text += "%"
                return round(GRADIENT.read(text) / PER_MILLE, _DIGITS)
            except ValueError:
                self._unread[f"{key}={tags[key]}"].append(stroke.id)
        return 0.0

    def report(self, draft: Draft) -> None:
        if names := self._vague_inclines:
            message = f"left out inclines that give no figure: {listing(names)}"
            draft.report("note", "dropped", names[0], message)
        if names := list(self._multiple):
            message = f"one line stands for several tracks, and is read as one: {listing(names)}"
            fix = "capacity is too low there; draw each track as a line of its own"
            draft.report(
                "warning", "several-tracks", names[0].rpartition(" (")[0], message, fix=fix
            )
        for tag, names in self._unread.items():
            message = f"{tag} is not understood, and is left out on {listing(names)}"
            draft.report("warning", "unsupported-tag", names[0], message, fix="give it as a number")


@lru_cache
def _lowest_speed_km_h(text: str) -> float:
    return round(min(map(SPEED.read, text.split(";"))) / KM_H, _DIGITS)
