"""The rows of a CSV file or a workbook as text, however it was saved."""

import os
from pathlib import Path

from junctura.formats.archives import decompressed, is_zip, members
from junctura.formats.csv_text import read_csv
from junctura.formats.rows import Sheet
from junctura.formats.source import read_source
from junctura.formats.unsupported import refuse_known
from junctura.formats.xlsx import is_workbook, read_workbook


def read_sheets(path: str | os.PathLike[str], encoding: str | None = None) -> list[Sheet]:
    """Return each worksheet of an .xlsx workbook, or the one sheet of a CSV file.

    A cell that holds a time reads as `07:30:00`, and one that holds a percentage as `3 %`.
    """
    source = decompressed(read_source(Path(path), encoding))
    refuse_known(source)
    if not is_zip(source):
        return [read_csv(source)]
    if not is_workbook(parts := members(source)):
        message = "the file is neither a CSV file nor an .xlsx workbook"
        raise source.input_error("unknown-format", message, "save it as one of them")
    return read_workbook(source, parts)
