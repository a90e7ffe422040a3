"""Stations and their stopping points, from whatever marks them best in a source."""

from collections.abc import Iterable
from itertools import count
from typing import NamedTuple

from junctura.formats.draft import Draft
from junctura.layout.segments import round_distance


class StopMark(NamedTuple):
    """The middle of a platform, or the nearest thing to it that a source gives."""

    track: str
    offset_m: float
    platform: str | None = None


def add_station(
    draft: Draft, name: str, line: int | None, label: str | None, marks: Iterable[StopMark]
) -> None:
    """Add a station. A platform with no name of its own takes that of its track."""
    stops: dict[str, dict[str, object]] = {}
    for mark in marks:
        stop = {"track": mark.track, "offset": round_distance(mark.offset_m)}
        platform = mark.platform or draft.data["tracks"][mark.track].get("name") or mark.track
        keys = (platform if number == 1 else f"{platform}/{number}" for number in count(1))
        stops[next(key for key in keys if stops.get(key, stop) == stop)] = stop
    if stops:
        draft.add("stations", name, line, name=label, stops=stops)
    else:
        draft.inventory.skip("station with no place on a track", line)
