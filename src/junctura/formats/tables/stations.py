"""Stations in a table, where each has a row for every platform."""

from collections.abc import Iterator, Mapping
from typing import Any

from junctura.formats.rows import Row, Sheet
from junctura.formats.tables.catalog import PLATFORM, STOPS
from junctura.formats.tables.filling import Filling
from junctura.layout.document import Keys
from junctura.layout.parse import quote, subject
from junctura.layout.schema.shapes import keys_of
from junctura.layout.schema.track import StoppingPoint


def platform_rows(stations: Mapping[str, Any]) -> Iterator[tuple[str, Mapping[str, Any]]]:
    """Yield the id and the cells of each row. A station with no platform has one row too."""
    for name, station in stations.items():
        stops = [{PLATFORM: key, **stop} for key, stop in station.get(STOPS, {}).items()]
        yield from ((name, station | stop) for stop in stops or [{}])


def put_platform(
    filling: Filling, keys: Keys, cells: dict[str, Any], sheet: Sheet, row: Row
) -> None:
    """Add a row to the station at `keys`. A platform with no name goes by its track."""
    stop = {key: cells.pop(key) for key in keys_of(StoppingPoint) if key in cells}
    platform = cells.pop(PLATFORM, None) or stop.get("track")
    if filling.get(keys) is None:
        filling.put(keys, {}, sheet, row)
    for key, value in cells.items():
        if (earlier := filling.get((*keys, key))) is None:
            filling.put((*keys, key), value, sheet, row)
        elif earlier != value:
            message = f"{subject((*keys, key))} is {quote(value)} here, and {quote(earlier)} above"
            filling.report("error", "bad-value", sheet, row, message, "make them the same")
    if platform:
        removed = stop and all(value is None for value in stop.values())
        filling.put((*keys, STOPS, platform), None if removed else stop, sheet, row)
    elif stop:
        message = f"a platform of {subject(keys)} has no track"
        filling.report("error", "missing-key", sheet, row, message, "name its track")
