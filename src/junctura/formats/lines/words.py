"""The words of options, layers, blocks and properties, in the languages that plans come in."""

import re
from collections.abc import Sequence

from junctura.formats.lines.sketch import (
    BOTH_WAYS,
    DetectorMark,
    NodeMark,
    RoadMark,
    SignalMark,
    SketchMark,
)
from junctura.layout.schema.node_kinds import KindName
from junctura.layout.schema.track import Facing

_SIGNAL = re.compile(
    r"signal|\bsig\b|traffic ?light|sygna|semafor|tarcza|n[aá]v[eě]st|светофор|сигнал"
)
_SHUNT = re.compile(r"shunt|rangier|sperr|manewr|маневр")
_BLOCK = re.compile(r"\bblock\b|blocksignal|odst[eę]p|проходн")
_DISTANT = re.compile(r"distant|repeater|vorsignal|ostrzeg|powtarz|предупред|повторит")
_DETECTOR = re.compile(r"detector|axle|sensor|achsz|czujnik|licznik|датчик|изостык")
_ROAD = re.compile(r"(level|road) ?crossing|bahn[uü]e?bergang|przejazd|переезд")
_NODES: dict[KindName, re.Pattern[str]] = {
    "buffer": re.compile(r"buffer|bumper|stop ?block|prellbock|kozio[lł]|упор|тупик"),
    "boundary": re.compile(r"boundary|portal"),
    "single_slip": re.compile(r"single ?slip|\bekw\b"),
    "double_slip": re.compile(r"slip|\bdkw\b"),
    "three_way": re.compile(r"three ?way"),
    "crossing": re.compile(r"diamond|crossing|kreuzung|skrzy[zż]owanie|пересечение"),
    "switch": re.compile(r"switch|turnout|weiche|rozjazd|zwrotnic|v[yý]hybk|стрелк|стрелочн"),
}
_DIRECTIONS = {"up": "forward", "down": "backward", "reverse": "backward"}


def names_in(given: Sequence[str] | str) -> list[str]:
    """Return the names in a list, or in a text with commas or semicolons between them.

    >>> names_in("rail, tram;")
    ['rail', 'tram']
    """
    names = re.split("[,;]", given) if isinstance(given, str) else given
    return [name.strip() for name in names if name.strip()]


def words_of(name: str) -> str:
    """Return the words and numbers of a name, for patterns to search.

    >>> words_of("C-RAIL_MainTrack2")
    'c rail main track 2'
    """
    apart = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name).casefold()
    return " ".join(re.findall(r"[^\W\d_]+|\d+", apart))


def directions(text: str) -> tuple[Facing, ...]:
    """Return the directions that a signal's tag or attribute names.

    >>> directions("backward; Forward")
    ('forward', 'backward')
    """
    named = [_DIRECTIONS.get(name, name) for name in names_in(text.lower())]
    return tuple(way for way in BOTH_WAYS if way in named or "both" in named)


def mark_called(
    bare: SketchMark, name: str, facing: str, heading: float | None = None
) -> SketchMark | None:
    """Return the mark that a block or a point is by its name, such as `SHUNT_SIGNAL`."""
    words, place = words_of(name), (bare.id, bare.at, bare.key, bare.name, bare.line)
    if _DISTANT.search(words):
        return None
    if _DETECTOR.search(words):
        return DetectorMark(*place)
    if _ROAD.search(words):
        return RoadMark(*place)
    if kind := next((kind for kind, pattern in _NODES.items() if pattern.search(words)), None):
        return NodeMark(*place, kind)
    if not _SIGNAL.search(words):
        return None
    signal = "shunt" if _SHUNT.search(words) else "block" if _BLOCK.search(words) else "main"
    return SignalMark(*place, signal, directions(facing), heading)


def is_distant_signal(name: str) -> bool:
    return bool(_DISTANT.search(words_of(name)))
