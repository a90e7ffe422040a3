"""Every conflicting pair as JSON or CSV. Of millions, each distinct value is encoded only once."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any

import msgspec
import numpy as np

from junctura.interlocking.pairs import Coded, Conflict, Conflicts
from junctura.report import data
from junctura.report.page import Column, Table
from junctura.studies.conflicts import ConflictTable

BYTES_AT_ONCE = 2**21

_KEYS = Conflict.__struct_fields__
_GAP = b"<pairs>"


def json_chunks(result: ConflictTable) -> Iterator[bytes]:
    for chunk in data.json_chunks(result.entries() | {"conflicts": msgspec.Raw(_GAP)}):
        yield from _json_pairs(result.conflicts) if chunk == _GAP else [chunk]


def csv_chunks(result: ConflictTable) -> Iterator[bytes]:
    yield from data.csv_chunks(Table("", list(map(Column, _KEYS)), []))
    yield from _rows(result.conflicts, _csv_cell, [b"%b,"] * (len(_KEYS) - 1) + [b"%b\r\n"])


def _json_pairs(conflicts: Conflicts) -> Iterator[bytes]:
    first, *middle, last = (b'"%b":%%b' % key.encode() for key in _KEYS)
    frames = [b",\n  {" + first, *(b"," + each for each in middle), b"," + last + b"}"]
    chunks = _rows(conflicts, msgspec.json.encode, frames)
    yield b"[" + next(chunks, b"").removeprefix(b",")
    yield from chunks
    yield b"\n ]"


def _csv_cell(value: str | tuple[str, ...]) -> bytes:
    text = str(data.inert(value if isinstance(value, str) else "; ".join(value)))
    if "," in text or '"' in text or "\n" in text or "\r" in text:
        text = '"' + text.replace('"', '""') + '"'
    return text.encode(errors="backslashreplace")


def _rows(
    conflicts: Conflicts, encode: Callable[[Any], bytes], frames: Sequence[bytes]
) -> Iterator[bytes]:
    """Yield the pairs as text, with each value in the frame of its column."""
    for block in conflicts.blocks():
        cells = np.empty((len(block[0].codes), len(block)), object)
        longest_row = 0
        for n, (column, frame) in enumerate(zip(block, frames, strict=True)):
            texts = [frame % encode(value) for value in column.values]
            cells[:, n] = Coded(texts, column.codes).spelt_out()
            longest_row += max(map(len, texts), default=0)
        rows_at_once = BYTES_AT_ONCE // longest_row + 1
        for low in range(0, len(cells), rows_at_once):
            yield b"".join(cells[low : low + rows_at_once].ravel().tolist())
