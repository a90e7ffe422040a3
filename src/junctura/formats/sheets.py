"""The rows of a CSV file or a workbook as text, however it was saved."""

import os
from collections.abc import Mapping
from pathlib import Path

from junctura.formats.archives import decompressed, is_zip, members
from junctura.formats.csv_text import read_csv
from junctura.formats.ods import is_ods, read_ods
from junctura.formats.rows import Sheet
from junctura.formats.source import Source, read_source
from junctura.formats.unsupported import refuse_known
from junctura.formats.xls import is_xls, read_xls
from junctura.formats.xlsx import is_workbook, read_workbook


def read_sheets(path: str | os.PathLike[str], encoding: str | None = None) -> list[Sheet]:
    """Return each worksheet of an .xlsx, .xls or .ods workbook, or the one sheet of a CSV file.

    A cell that holds a time reads as `07:30:00`, and one that holds a percentage as `3 %`.
    """
    return sheets_in(decompressed(read_source(Path(path), encoding)))


def sheets_in(source: Source) -> list[Sheet]:
    refuse_known(source)
    if is_xls(source):
        return read_xls(source)
    if not is_zip(source):
        return [read_csv(source)]
    if (sheets := zipped_sheets(source, members(source))) is None:
        message = "the file is neither a CSV file nor a workbook"
        raise source.input_error("unknown-format", message, "save it as CSV, .xlsx or .ods")
    return sheets


def zipped_sheets(source: Source, parts: Mapping[str, bytes]) -> list[Sheet] | None:
    """Return the sheets of the archive that unpacks to `parts`, or None if it is no workbook."""
    if is_ods(parts):
        return read_ods(source, parts)
    return read_workbook(source, parts) if is_workbook(parts) else None
