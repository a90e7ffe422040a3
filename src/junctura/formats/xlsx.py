"""The worksheets of an .xlsx workbook as rows of text."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from typing import Any

from junctura.common.errors import InputError, input_error
from junctura.formats.cell_text import cell_text
from junctura.formats.limits import MAX_VALUES
from junctura.formats.rows import Sheet, sheet_of
from junctura.formats.source import Source

MAX_ROWS = 2**20
"""What a worksheet can hold."""

_MERGED = re.compile(rb'<(?:\w+:)?mergeCell ref="([A-Z]{1,3})(\d{1,7}):[A-Z]{1,3}(\d{1,7})"')
_UNCALCULATED = re.compile(
    rb'<(?:\w+:)?c r="([A-Z]+)(\d+)"(?![^<>]*t="str")[^<>]*><(?:\w+:)?f\b[^<>]*>'
    rb"(?:[^<]*</(?:\w+:)?f>)?(?:<(?:\w+:)?v ?/>|<(?:\w+:)?v></(?:\w+:)?v>)?</(?:\w+:)?c>"
)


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
    with refusing_damage(source, "the workbook is damaged"):
        book = openpyxl.load_workbook(
            io.BytesIO(source.data), read_only=True, data_only=True, keep_links=False
        )
        return list(_sheets(source, book, parts))


@contextmanager
def refusing_damage(source: Source, message: str) -> Iterator[None]:
    """Spreadsheet libraries meet damage with warnings, and with errors of every kind."""
    try:
        with warnings.catch_warnings(action="ignore"):
            yield
    except InputError:
        raise
    except Exception as error:
        message = f"{message}: {str(error).partition(chr(10))[0]}"
        fix = "open it in a spreadsheet program and save it again"
        raise source.input_error("bad-syntax", message, fix) from None


@contextmanager
def spooling(book: Any) -> Iterator[None]:
    """Report a full disk while a write-only workbook keeps its sheets in temporary files."""
    from lxml.etree import SerialisationError

    try:
        yield
    except (OSError, SerialisationError) as error:
        # A sheet that stays open would print a traceback of its own when it is collected.
        for sheet in book.worksheets:
            with suppress(Exception):
                sheet.close()
        message = f"the workbook cannot be written to the temporary folder: {error}"
        fix = "free some space there, or set TMPDIR to another folder"
        raise input_error("unwritable", message, fix) from None


def saved(book: Any) -> bytes:
    """Return a workbook as a file, or raise OSError if a sheet came back cut short."""
    file = io.BytesIO()
    book.save(file)
    # lxml says nothing if the disk fills up under the last bytes of a temporary file.
    with zipfile.ZipFile(file) as archive:
        sheets = (archive.read(sheet.path.lstrip("/")) for sheet in book.worksheets)
        if not all(xml.endswith(b"</worksheet>") for xml in sheets):
            raise OSError("a sheet was cut short")
    return file.getvalue()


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
        yield sheet_of(source.name, worksheet.title, grid, _merged(xml))


def _refuse_uncalculated(xml: bytes, place: str) -> None:
    """A program that writes formulas stores no results, and such a cell would read as empty."""
    if found := _UNCALCULATED.search(xml):
        message = f"the formula in cell {(found[1] + found[2]).decode()} has never been calculated"
        fix = "open the workbook in a spreadsheet program and save it"
        raise input_error("bad-value", message, fix, file=place, line=int(found[2]))


def _merged(xml: bytes) -> Iterator[tuple[int, int, int]]:
    from openpyxl.utils import column_index_from_string

    for letters, top, bottom in set(_MERGED.findall(xml)):
        yield column_index_from_string(letters.decode()) - 1, int(top), int(bottom)


def _text(cell: Any) -> str:
    is_number = isinstance(cell.value, int | float)
    return cell_text(cell.value, (cell.number_format or "") if is_number else "")
