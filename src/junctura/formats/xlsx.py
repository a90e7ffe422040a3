"""The worksheets of an .xlsx workbook as rows of text: what each cell means, not how it looks."""

import datetime
import io
import re
import warnings
from collections.abc import Iterator, Mapping
from typing import Any

from junctura.common.errors import InputError, input_error
from junctura.formats.limits import MAX_VALUES
from junctura.formats.rows import Row, Sheet, row_of
from junctura.formats.source import Source

MAX_ROWS = 2**20
"""What a worksheet can hold."""

_MERGED = re.compile(rb'<(?:\w+:)?mergeCell ref="([A-Z]{1,3})(\d{1,7}):[A-Z]{1,3}(\d{1,7})"')
_UNCALCULATED = re.compile(
    rb'<(?:\w+:)?c r="([A-Z]+)(\d+)"(?![^<>]*t="str")[^<>]*><(?:\w+:)?f\b[^<>]*>'
    rb"(?:[^<]*</(?:\w+:)?f>)?(?:<(?:\w+:)?v ?/>|<(?:\w+:)?v></(?:\w+:)?v>)?</(?:\w+:)?c>"
)
_LITERALS = re.compile(r'"[^"]*"|\\.')
_PADDED = re.compile("00+")
_DAY_ZERO = datetime.datetime(1899, 12, 31)
"""Where a spreadsheet's clock starts: a time after midnight comes as a date in 1900."""


def is_workbook(parts: Mapping[str, bytes]) -> bool:
    return "[Content_Types].xml" in parts and any(name.endswith("workbook.xml") for name in parts)


def read_workbook(source: Source, parts: Mapping[str, bytes]) -> list[Sheet]:
    """Return the worksheets of a workbook, whose unpacked files are `parts`."""
    import openpyxl

    if any(b"<!ENTITY" in part.replace(b"\0", b"") for part in parts.values()):
        message = "the workbook declares XML entities, which are never expanded"
        raise source.input_error(
            "xml-entities", message, "save it again from a spreadsheet program"
        )
    try:
        with warnings.catch_warnings(action="ignore"):
            book = openpyxl.load_workbook(
                io.BytesIO(source.data), read_only=True, data_only=True, keep_links=False
            )
            return list(_sheets(source, book, parts))
    except InputError:
        raise
    except Exception as error:  # openpyxl meets damage with errors of every kind.
        message = f"the workbook is damaged: {str(error).partition(chr(10))[0]}"
        fix = "open it in a spreadsheet program and save it again"
        raise source.input_error("bad-syntax", message, fix) from None


def _sheets(source: Source, book: Any, parts: Mapping[str, bytes]) -> Iterator[Sheet]:
    cells_left = MAX_VALUES
    for worksheet in book.worksheets:
        xml = parts[worksheet._worksheet_path]
        _refuse_uncalculated(xml, f"{source.name}[{worksheet.title}]")
        # Some programs state the size of a sheet wrongly.
        worksheet.reset_dimensions()
        grid: dict[int, list[str]] = {}
        for line, cells in enumerate(worksheet.iter_rows(), 1):
            cells_left -= len(cells)
            if line > MAX_ROWS or cells_left < 0:
                raise source.too_large(f"{MAX_ROWS:,} rows or {MAX_VALUES:,} cells")
            if any(texts := list(map(_text, cells))):
                grid[line] = texts
        _fill_merged(xml, grid)
        rows: Iterator[Row] = (row_of(line, texts) for line, texts in grid.items())
        yield Sheet(source.name, worksheet.title, tuple(row for row in rows if row.cells))


def _refuse_uncalculated(xml: bytes, place: str) -> None:
    """A program that writes formulas stores no results, and such a cell would read as empty."""
    if found := _UNCALCULATED.search(xml):
        message = f"the formula in cell {(found[1] + found[2]).decode()} has never been calculated"
        fix = "open the workbook in a spreadsheet program and save it"
        raise input_error("bad-value", message, fix, file=place, line=int(found[2]))


def _fill_merged(xml: bytes, grid: dict[int, list[str]]) -> None:
    """Repeat the text of cells that are merged over several rows, as it holds for each."""
    from openpyxl.utils import column_index_from_string

    for letters, top, bottom in set(_MERGED.findall(xml)):
        index, first = column_index_from_string(letters.decode()) - 1, grid.get(int(top), [])
        line = int(top) + 1
        while index < len(first) and line <= int(bottom) and line in grid:
            grid[line] += [""] * (index + 1 - len(grid[line]))
            grid[line][index] = first[index]
            line += 1


def _text(cell: Any) -> str:
    value = cell.value
    if value is None or isinstance(value, str):
        return value or ""
    if isinstance(value, bool):
        return str(value).lower()
    if not isinstance(value, int | float):
        return _clock_text(value)
    style = cell.number_format or ""
    if "%" in _LITERALS.sub("", style):
        return f"{value * 100:.12g} %"
    text = repr(value).removesuffix(".0")
    return text.zfill(len(style)) if _PADDED.fullmatch(style) and text.isdecimal() else text


def _clock_text(value: datetime.date | datetime.time | datetime.timedelta) -> str:
    """Return a time of day or a duration as hours, minutes and seconds, and a date in ISO form."""
    if isinstance(value, datetime.time):
        value = datetime.datetime.combine(_DAY_ZERO, value)
    if isinstance(value, datetime.datetime) and value.year <= 1900:
        value -= _DAY_ZERO
    if not isinstance(value, datetime.timedelta):
        return str(value).removesuffix(" 00:00:00")
    minutes, seconds = divmod(round(value.total_seconds(), 3), 60)
    return f"{minutes // 60:02.0f}:{minutes % 60:02.0f}:{seconds:06.3f}".removesuffix(".000")
