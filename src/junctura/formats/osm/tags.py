"""OpenStreetMap's tags as text, and what they say of any element: its type, level and state."""

from collections.abc import Iterable, Mapping
from typing import Any

from junctura.formats.inventory import State, state_of

Tags = Mapping[str, str]

NO = ("", "no", "false", "f", "0")
TRACK_TYPES = frozenset(
    [
        "rail",
        "light_rail",
        "narrow_gauge",
        "subway",
        "tram",
        "monorail",
        "funicular",
        "miniature",
        "preserved",
    ]
)
LIFECYCLE = (
    *("disused", "abandoned", "razed", "dismantled", "demolished", "removed", "closed"),
    *("construction", "proposed", "planned"),
)
LIFECYCLE_KEYS = tuple(f"{stage}:railway" for stage in LIFECYCLE)
_STATE_KEYS = ("status", "state", "station")
_STATE_WORDS = frozenset((*LIFECYCLE, *LIFECYCLE_KEYS, *_STATE_KEYS))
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


def is_yes(tags: Tags, key: str) -> bool:
    return key in tags and word(tags, key) in ("yes", "true", "1")


def railway_of(tags: Tags) -> str:
    """Return the type of a railway line. The outline of a shed is none, whatever it is tagged."""
    outline = word(tags, "building") not in NO or word(tags, "area") == "yes"
    return "" if outline else word(tags, "railway")


def level_of(tags: Tags) -> str:
    for key in ("layer", "level"):
        # An export from CAD has the name of a drawing layer here, which tells no height.
        number = tags.get(key, "").removesuffix(".0")
        if number.lstrip("+-").isdecimal() and number != "0":
            return number.lstrip("+")
    if word(tags, "bridge") not in NO:
        return "1"
    return "" if word(tags, "tunnel") in (*NO, "building_passage") else "-1"


def as_in_use(tags: Tags, unstated: str = "") -> tuple[State | None, Tags]:
    """Return an element's state, None if it is in use, and the tags that it would have in use.

    `unstated` is the type of an element that says no more than `railway=disused`.

    >>> as_in_use({"railway": "construction", "construction": "tram"})
    ('planned', {'railway': 'tram', 'construction': 'tram'})
    """
    stage = word(tags, "railway")
    if stage not in LIFECYCLE and _STATE_WORDS.isdisjoint(tags):
        return None, tags
    if not stage:
        stage = next((each for each in LIFECYCLE if tags.get(f"{each}:railway")), "")
    if stage not in LIFECYCLE:
        flags = (each for each in LIFECYCLE if is_yes(tags, each))
        said = (*flags, *(tags[key] for key in _STATE_KEYS if key in tags))
        return next(filter(None, map(state_of, said)), None), tags
    prefix, named = f"{stage}:", word(tags, stage)
    former = {key.removeprefix(prefix): tags[key] for key in tags if key.startswith(prefix)}
    railway = named if named in TRACK_TYPES or (named != "yes" and not unstated) else unstated
    return state_of(stage), {**tags, "railway": railway, **former}
