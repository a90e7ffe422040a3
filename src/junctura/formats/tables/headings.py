"""Telling which table a sheet is, and what each of its columns holds."""

import re
from collections.abc import Collection, Mapping, Sequence
from functools import cache

from msgspec import Struct, structs

from junctura.formats.rows import HeadedTable, Row, Sheet, find_table, split_heading
from junctura.formats.tables.catalog import (
    ID,
    MAIN_TABLE,
    SETTING_HEADINGS,
    TableColumn,
    TableKind,
    table_kinds,
)
from junctura.formats.tables.counts import COUNTED_BY, counted_by
from junctura.layout.document import plain_word
from junctura.layout.schema.fields import Point
from junctura.layout.schema.shapes import quantity_of

_NUMBER = re.compile(r"[+−]?[.,]?\d")
_ENDS = frozenset(("from", "to"))
PORT_COLUMNS = {"from": "from_port", "to": "to_port"}
NODE_SHEETS = {
    "switches": "switch",
    "turnouts": "switch",
    "buffers": "buffer",
    "buffer_stops": "buffer",
    "boundaries": "boundary",
    "ends": None,
}
"""Sheets that hold some of the nodes, with the kind of those that state none."""
_OTHER_HEADINGS = {
    "from": ("origin", "start", "from_node", "start_node"),
    "to": ("destination", "end", "to_node", "end_node"),
    "kind": ("type",),
    "facing": ("direction",),
    "one_way": ("oneway",),
    "train": ("train_type",),
    "trains": ("number_of_trains", "trains_per_period", *COUNTED_BY),
    "speed": ("max_speed", "maximum_speed", "maxspeed", "top_speed", "speed_limit", "vmax"),
    "gradient": ("grade", "slope"),
    "offset": ("position", "pos"),
    "track": ("track_id",),
    "platform": ("platform_id", "platform_number", "platform_no", "stopping_point"),
    "normal": ("normal_direction",),
    "use": ("usage",),
    "x": ("easting",),
    "y": ("northing",),
}


class Heading(Struct, frozen=True):
    """A column of a sheet: where it stands, what it holds, and the unit that it names."""

    index: int
    column: TableColumn
    unit: str


def kind_by_name(sheet: Sheet) -> TableKind | None:
    """Know a sheet as `flows`, `Flow` or `traffic flows`; `traffic` may hold flows too."""
    name, kinds = plain_word(sheet.name), table_kinds().values()
    if name in NODE_SHEETS:
        return table_kinds()["nodes"]
    if name == "platforms":
        return table_kinds()["stations"]
    for kind in kinds:
        if {name, f"{name}s"} & {kind.name, "_".join(kind.keys)}:
            below = [each for each in kinds if kind.keys and each.keys[:-1] == kind.keys]
            # Settings have no such columns, so this is a table of flows, whatever else it lacks.
            partly = (
                each for each in below if each.required >= _ENDS and table_of(sheet, each, _ENDS)
            )
            return _best_fit(sheet, below) or next(partly, kind)
    return None


def kind_by_columns(sheet: Sheet) -> TableKind | None:
    settings = dict.fromkeys(SETTING_HEADINGS, ())
    fallback = table_kinds()[MAIN_TABLE] if find_table(sheet, settings, settings) else None
    return _best_fit(sheet, table_kinds().values()) or fallback


def table_of(sheet: Sheet, kind: TableKind, required: Collection[str] = ()) -> HeadedTable | None:
    return find_table(sheet, _spellings(kind), required)


def headings_of(table: HeadedTable, kind: TableKind) -> list[Heading]:
    columns = _columns(kind)
    return [
        Heading(index, columns[name], unit_in(table.header.cells[index], name, columns[name]))
        for name, index in table.columns.items()
        if name in columns
    ]


def under_units(headings: Sequence[Heading], row: Row) -> list[Heading] | None:
    """Return the headings with the units that a second header row gives, if `row` is one."""
    units = {at: unit for at, cell in enumerate(row.cells) if (unit := cell.strip("()[] -–"))}
    measured = {each.index for each in headings if quantity_of(each.column.shape)}
    if not units or units.keys() - measured or any(map(_NUMBER.match, units.values())):
        return None
    return [structs.replace(each, unit=units.get(each.index, each.unit)) for each in headings]


def unit_in(heading: str, name: str, column: TableColumn) -> str:
    """Return the unit of `length (km)` or `speed_m_s`."""
    word, unit = split_heading(heading)
    if name == "trains" and counted_by(heading):
        return ""
    return unit or suffixed(name, column).get(word, "")


def suffixed(name: str, column: TableColumn) -> dict[str, str]:
    """Return the headings that end in a unit, such as `speed_km_h`, each with that unit."""
    quantity = quantity_of(column.shape)
    if quantity is None:
        return {}
    units = filter(None, (*quantity.dimension.units, *quantity.dimension.spellings))
    return {
        plain_word(f"{name} {spelt}"): unit
        for unit in units
        for spelt in (unit, unit.replace("/", " "))
    }


def _best_fit(sheet: Sheet, kinds: Collection[TableKind]) -> TableKind | None:
    """Return the kind that has all it needs and explains most columns, unless two do."""
    fits = {
        kind: (len(table.columns), len(kind.required))
        for kind in kinds
        if kind.required and (table := table_of(sheet, kind, kind.required))
    }
    best = [kind for kind, fit in fits.items() if fit == max(fits.values()) and fit[0] > 1]
    return best[0] if len(best) == 1 else None


def _columns(kind: TableKind) -> Mapping[str, TableColumn]:
    """A point may also stand whole in one column."""
    points = {c.key: TableColumn(c.key, Point) for c in kind.columns.values() if c.axis is not None}
    return {**kind.columns, **points}


@cache
def _spellings(kind: TableKind) -> Mapping[str, Collection[str]]:
    noun = kind.keys[-1].removesuffix("s")
    spellings = {
        name: (f"{noun}_{name}", *_OTHER_HEADINGS.get(name, ()), *suffixed(name, column))
        for name, column in _columns(kind).items()
    }
    if "kind" in spellings:
        spellings["kind"] += (f"{noun}_type",)
    if noun == "track":
        spellings |= dict.fromkeys(PORT_COLUMNS.values(), ())
    # An element that has no key for a name may still go by one, for want of an id.
    called = ("type", "train_type") if noun == "train" else ()
    nouns = (noun, "switch", "turnout") if noun == "node" else (noun,)
    ids = (*nouns, *(f"{each}_id" for each in nouns))
    return {ID: ids, "name": (f"{noun}_name", *called)} | spellings
