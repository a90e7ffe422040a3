"""Display names of elements, and finding a station by its name."""

from collections.abc import Mapping
from unicodedata import normalize

from junctura.layout.schema.fields import OnTrack
from junctura.layout.schema.track import Node, Station, Track

MIN_IDENTICAL_NAMES = 3
"""If at least this many elements all have the same name, it is an editor's default."""
MAX_DIGITS = 7


def distinctive_names(elements: Mapping[str, Node | Track | OnTrack]) -> dict[str, str]:
    """Return the names by id; none if all are one default, such as `Hs.` for every signal."""
    names = {key: each.name for key, each in elements.items() if each.name}
    return {} if len(names) >= MIN_IDENTICAL_NAMES and len(set(names.values())) == 1 else names


def is_code(key: str) -> bool:
    """Tell whether an id was made by a program, as a UUID or a map's node number is."""
    return sum(map(str.isdigit, key)) > MAX_DIGITS


def station_name(key: str, station: Station) -> str:
    """Return what a station is called; nothing if it has only a code."""
    return station.name or ("" if is_code(key) else key)


def stations_called(stations: Mapping[str, Station], text: str) -> list[str]:
    """Return the stations that a text can mean: by id, else by name, else by either loosely.

    >>> stations_called({"KK": Station("Köln Hbf")}, "koln-hbf")
    ['KK']
    """
    if text in stations:
        return [text]
    if exact := [key for key, station in stations.items() if station.name == text]:
        return exact
    loose = _loosely(text)
    return [k for k, s in stations.items() if loose and loose in (_loosely(k), _loosely(s.name))]


def _loosely(name: str) -> str:
    """Return a name without its case, accents, spaces and punctuation."""
    return "".join(c for c in normalize("NFKD", name.casefold()) if c.isalnum())
