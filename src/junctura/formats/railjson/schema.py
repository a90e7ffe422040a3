"""The parts of RailJSON that are read, as types."""

from collections.abc import Mapping
from typing import Annotated, Any, TypeVar

import msgspec
from msgspec import Meta, Struct

from junctura.formats.draft import Draft
from junctura.layout.schema.fields import LONGEST_M

Metres = Annotated[float, Meta(ge=-LONGEST_M, le=LONGEST_M)]
Seconds = Annotated[float, Meta(ge=0, le=86_400)]
Id = Annotated[str, Meta(pattern=r"\S")]


class Element(Struct, frozen=True, kw_only=True):
    id: Id
    extensions: Any = None

    @property
    def label(self) -> str | None:
        """The name that people know it by, where that is not its id."""
        label = self.extension("sncf", "label") or self.extension("sncf", "track_name")
        return None if label in (self.id, "placeholder_track") else label

    def extension(self, group: str, key: str) -> str | None:
        keys = self.extensions.get(group) if isinstance(self.extensions, dict) else None
        text = keys.get(key) if isinstance(keys, dict) else None
        return text if isinstance(text, str) else None


class JsonSlope(Struct, frozen=True):
    gradient: Metres
    begin: Metres
    end: Metres


class Geometry(Struct, frozen=True):
    coordinates: list[list[float]] = []


class TrackSection(Element, frozen=True, kw_only=True):
    length: Annotated[float, Meta(ge=0, le=LONGEST_M)]
    geo: Geometry | None = None
    slopes: list[JsonSlope] = []


class Endpoint(Struct, frozen=True):
    track: str
    endpoint: str


class Switch(Element, frozen=True, kw_only=True):
    switch_type: str
    ports: dict[str, Endpoint]
    group_change_delay: Seconds | None = None


class Link(Element, frozen=True, kw_only=True):
    """Early files list these apart from the switches."""

    src: Endpoint
    dst: Endpoint


class Connection(Struct, frozen=True):
    src: str
    dst: str


class SwitchType(Element, frozen=True, kw_only=True):
    groups: dict[str, list[Connection]]


class Location(Struct, frozen=True):
    track: str
    position: Metres


class JsonPoint(Element, frozen=True, kw_only=True):
    """A buffer stop or a detector."""

    track: str
    position: Metres


class LogicalSignal(Struct, frozen=True):
    settings: dict[str, Any] = {}


class JsonSignal(JsonPoint, frozen=True, kw_only=True):
    direction: str
    sight_distance: Metres | None = None
    logical_signals: list[LogicalSignal] | None = None


class JsonLevelCrossing(Element, frozen=True, kw_only=True):
    parts: list[Location]
    name: str = ""


class OperationalPointPart(Location, frozen=True):
    local_track_name: str | None = None


class OperationalPoint(Element, frozen=True, kw_only=True):
    parts: list[OperationalPointPart] = []
    name: str | None = None

    @property
    def label(self) -> str | None:
        return self.name or self.extension("identifier", "name")


class TrackRange(Struct, frozen=True):
    track: str
    begin: Metres
    end: Metres
    applicable_directions: str = "BOTH"


class SpeedSection(Element, frozen=True, kw_only=True):
    speed_limit: Metres | None = None
    speed_limit_by_tag: dict[str, Metres] | None = None
    track_ranges: list[TrackRange] = []
    on_routes: list[str] | None = None


class WaypointReference(Struct, frozen=True):
    id: Id
    type: str = "Detector"


class JsonRoute(Element, frozen=True, kw_only=True):
    entry_point: WaypointReference
    exit_point: WaypointReference
    entry_point_direction: str
    switches_directions: dict[str, str] = {}


_Element = TypeVar("_Element", bound=Element)


def tidied(value: Any, parent: str = "") -> Any:
    """Return JSON with its keys in lower case, and its texts without stray spaces."""
    if isinstance(value, str):
        return value.strip()
    if isinstance(value, list) and parent != "coordinates":
        return [tidied(each) for each in value]
    if isinstance(value, dict):
        # Under these two, the keys are the user's own names.
        fold = str if parent in ("switches_directions", "speed_limit_by_tag") else str.lower
        keys = [fold(key.strip()) for key in value]
        return {key: tidied(each, key) for key, each in zip(keys, value.values(), strict=True)}
    return value


def read_all(
    draft: Draft, data: Mapping[str, Any], key: str, shape: type[_Element]
) -> list[_Element]:
    """Return the elements under a key. Each one that cannot be read is an error."""
    stated, fix = data.get(key) or [], "mend it, or export the infrastructure again"
    if not isinstance(stated, list):
        draft.report("error", "bad-value", key, f"{key} must be a list", fix=fix)
        return []
    elements = []
    for number, each in enumerate(stated, 1):
        try:
            elements.append(msgspec.convert(each, shape, strict=False))
        except ValueError as problem:
            name = str(each.get("id", "")) if isinstance(each, dict) else ""
            message = f"{key}, {name or f'number {number}'}: {problem}"
            draft.report("error", "bad-value", name, message, fix=fix)
    return elements
