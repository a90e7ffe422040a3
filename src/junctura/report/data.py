"""Results for other programs: JSON and CSV, written as they are made."""

import csv
import io
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import islice
from typing import Any, TypeVar

import msgspec

from junctura.common.result import holds_records
from junctura.report.page import Cell, Column, Table

_BATCH = 5_000
_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")

_Item = TypeVar("_Item")


def json_chunks(entries: Mapping[str, Any]) -> Iterator[bytes]:
    """Yield a JSON object with a line for each key, and for each record of a list."""
    encoder = msgspec.json.Encoder()
    for number, (key, value) in enumerate(entries.items()):
        yield (b",\n " if number else b"{\n ") + encoder.encode(key) + b": "
        if not holds_records(value):
            yield encoder.encode(value)
            continue
        yield b"["
        for index, batch in enumerate(_batches(value)):
            lines = encoder.encode_lines(batch).rstrip().replace(b"\n", b",\n  ")
            yield (b",\n  " if index else b"\n  ") + lines
        yield b"\n ]"
    yield b"\n}\n"


def csv_chunks(table: Table) -> Iterator[bytes]:
    yield _csv([[column.heading for column in table.columns]])
    for batch in _batches(table.rows):
        yield _csv(batch)


def ending_with(keys: Iterable[str], *last: str) -> list[str]:
    """Put some keys last. Programs may read columns by their place, so those places stay.

    >>> ending_with(("id", "name", "kind"), "name")
    ['id', 'kind', 'name']
    """
    return [*(key for key in keys if key not in last), *last]


def records_table(records: Iterable[Any], keys: Sequence[str]) -> Table:
    """Return records as a table under their JSON keys, with each list in one cell."""
    rows = ([_flat(getattr(record, key)) for key in keys] for record in records)
    return Table("", [Column(key) for key in keys], rows)


def inert(cell: Cell) -> Cell:
    """Return a cell that no spreadsheet takes for a formula.

    >>> inert("=1+2"), inert(-3)
    ("'=1+2", -3)
    """
    risky = isinstance(cell, str) and cell.lstrip(" \n").startswith(_FORMULA_STARTS)
    return f"'{cell}" if risky else cell


def _csv(rows: Iterable[Sequence[Cell]]) -> bytes:
    text = io.StringIO()
    csv.writer(text).writerows(map(inert, row) for row in rows)
    return text.getvalue().encode(errors="backslashreplace")


def _flat(value: Any) -> Any:
    if isinstance(value, Mapping):
        return "; ".join(f"{key}: {each}" for key, each in value.items())
    return "; ".join(map(str, value)) if isinstance(value, tuple | list) else value


def _batches(items: Iterable[_Item]) -> Iterator[list[_Item]]:
    remaining = iter(items)
    while batch := list(islice(remaining, _BATCH)):
        yield batch
