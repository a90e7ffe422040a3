"""Keywords in options, layers, blocks and properties, in several languages."""

import re
from collections.abc import Sequence

from junctura.formats.inventory import State
from junctura.formats.lines.sketch import (
    BOTH_WAYS,
    DerailerMark,
    DetectorMark,
    NodeMark,
    RoadMark,
    SignalMark,
    SketchMark,
)
from junctura.layout.schema.node_kinds import KindName
from junctura.layout.schema.track import Facing


def whole_words(patterns: str) -> re.Pattern[str]:
    """Return a search for any of these words in `words_of`, also in their English plural.

    `*` stands for the rest of a word, where a language inflects or compounds; `_` for a space
    that may be left out.

    >>> whole_words("bridge *gleis").findall("cambridge ladegleis bridges")
    ['ladegleis', 'bridges']
    """
    words = "|".join(patterns.split()).replace("*", r"\w*").replace("_", " ?")
    return re.compile(rf"\b(?:{words})(?:e?s)?\b")


_SIGNAL = whole_words(
    "signal sig traffic_light (haupt|block|sperr|rangier|(ein|aus)fahr|zwischen|licht)?signale? "
    "(main|shunt|exit|entry|home)signal sygnalizator* sygna[lł]y? semafor* tarcza n[aá]v[eě]st* "
    "светофор* сигналы?"
)
_SHUNT = whole_words("shunt* rangier* sperr* manewr* маневр*")
_BLOCK = whole_words("block blocksignale? odst[eę]p* проходн*")
_DETECTOR = whole_words(
    "detector axle axlecounter sensor insulated_joint irj achsz* czujnik* licznik* датчик* изостык*"
)
_DERAILER = whole_words(
    "derail derailer (trap|catch)_point gleissperren? wykolejnic* v[yý]kolejk* сбрасыва*"
)
_ROAD = whole_words("(level|road|grade)_crossing bahn[uü]e?berg[aä]nge? przejazd* переезд*")
_NODES: dict[KindName, re.Pattern[str]] = {
    "buffer": whole_words(
        "buffer bufferstop bumper stop_block prellb[oö]cke? kozio[lł] упоры? тупики?"
    ),
    "boundary": whole_words("boundary boundaries portal"),
    "single_slip": whole_words("single_slip ekw"),
    "double_slip": whole_words("slip doubleslip dkw"),
    "three_way": whole_words("three_way"),
    "crossing": whole_words("diamond crossing kreuzung* skrzy[zż]owani* пересечени*"),
    "switch": whole_words(
        "switch turnout *weichen? rozjazd* zwrotnic* v[yý]hybk* стрелк* стрелочн*"
    ),
}
_DISTANT = whole_words("distant repeater vorsignal* ostrzeg* powtarz* предупред* повторит*")
_SOMETHING_ELSE = whole_words(
    "box cabin cabinet house hut room tower cable wire duct sign board text label legend gear "
    "isolator light_switch zone lease property pedestrian stream creek radio wifi "
    "(gas|methane|ch_4|co|co_2|smoke|fire|dust|air|flow|wind|water|level|temp|temperature|heat|hot"
    "|pressure|humidity|seismic|vibration|motion|metal|leak)_(axle|sensor|detector|switch) "
    "(sensor|detector)_(gas|methane|ch_4|co|smoke|fire|dust|air|wind|water|temp|temperature) "
    "metan* газ* метан*"
)
"""With one of these in its name, a signal, sensor or switch is not one that governs trains."""
_STATES: dict[State, re.Pattern[str]] = {
    "closed": whole_words("closed out_of_(use|service) gesperrt* zamkni[eę]t* закрыт*"),
    "disabled": whole_words("disabled deactivated"),
    "planned": whole_words(
        "planned proposed future under_construction geplant* projektowan* planowan* проектируем*"
    ),
    "disused": whole_words(
        "disused abandoned dismantled removed demolished lifted stillgelegt* r[uü]e?ckbau "
        "nieczynn* likwid* демонт*"
    ),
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
    if is_something_else(name):
        return None
    if _DERAILER.search(words):
        return DerailerMark(*place, directions(facing))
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


def is_something_else(name: str) -> bool:
    """Return whether a name such as `SIGNAL_BOX` or `GAS_SENSOR` rules out a mark on the track."""
    return is_distant_signal(name) or bool(_SOMETHING_ELSE.search(words_of(name)))


def is_distant_signal(name: str) -> bool:
    return bool(_DISTANT.search(words_of(name)))


def state_called(name: str) -> State | None:
    """Return the state that the name of a layer or block gives, as in `TRACK_PROPOSED`."""
    words = words_of(name)
    return next((state for state, pattern in _STATES.items() if pattern.search(words)), None)
