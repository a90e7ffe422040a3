"""Which tables format 1 has and what their columns are, read off its types."""

from collections.abc import Iterator, Mapping
from functools import cache
from typing import Any, get_args

from msgspec import Struct

from junctura.layout.document import Keys
from junctura.layout.schema.fields import Part, Point
from junctura.layout.schema.layout_file import Description
from junctura.layout.schema.shapes import element_shape, inner_shape, is_part, keys_of
from junctura.layout.schema.track import Station, StoppingPoint

ID = "id"
AXES = ("x", "y")
SETTING_HEADINGS = ("key", "value")
MAIN_TABLE = "layout"
STOPS = "stops"
PLATFORM = "platform"


class TableColumn(Struct, frozen=True):
    """The key that a column holds. A point takes two columns, told apart by `axis`."""

    key: str
    shape: Any
    axis: int | None = None


class TableKind(Struct, frozen=True, eq=False):
    """The table of the part at `keys`: a row for each element, or else for each setting."""

    keys: Keys
    columns: Mapping[str, TableColumn]
    required: frozenset[str] = frozenset()
    has_elements: bool = False

    @property
    def name(self) -> str:
        if self.keys[:1] == ("traffic",):
            return self.keys[-1]
        return "_".join(self.keys) or MAIN_TABLE

    @property
    def has_platforms(self) -> bool:
        """An element takes a row for each of its platforms."""
        return PLATFORM in self.columns


@cache
def table_kinds() -> Mapping[str, TableKind]:
    return {kind.name: kind for kind in _kinds(Description, ())}


def _kinds(part: type[Part], keys: Keys) -> Iterator[TableKind]:
    settings: dict[str, TableColumn] = {}
    below: list[TableKind] = []
    for key, each in keys_of(part).items():
        element: Any = element_shape(each.shape)
        if is_part(each.shape):
            below += _kinds(each.shape, (*keys, key))
        elif is_part(element):
            below.append(TableKind((*keys, key), dict(_columns(element)), _required(element), True))
        else:
            settings[key] = TableColumn(key, each.shape)
    if settings:
        yield TableKind(keys, settings)
    yield from below


def _required(part: type[Part]) -> frozenset[str]:
    """Return the columns by which a table is known when its name does not tell."""
    if part is Station:
        return _required(StoppingPoint) | {PLATFORM}
    return frozenset(key for key, each in keys_of(part).items() if each.required)


def _columns(part: type[Part]) -> Iterator[tuple[str, TableColumn]]:
    for key in keys_of(part):
        shape = inner_shape(part, key)
        if (key, shape) == ("at", Point):
            for axis, heading in enumerate(AXES):
                yield heading, TableColumn(key, get_args(Point)[axis], axis)
        elif (part, key) == (Station, STOPS):
            yield PLATFORM, TableColumn(PLATFORM, str)
            yield from _columns(StoppingPoint)
        else:
            yield key, TableColumn(key, shape)
