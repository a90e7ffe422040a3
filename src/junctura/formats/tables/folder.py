"""Writing a folder of CSV files, in which other people's files may lie under the same names."""

import csv
import io
from collections.abc import Mapping
from contextlib import ExitStack, suppress
from pathlib import Path
from typing import Any

from junctura.common.errors import InputError, input_error, listing
from junctura.formats.csv_text import read_csv
from junctura.formats.files import check_writable, is_folder, replacing, writing_to
from junctura.formats.rows import Sheet, split_heading
from junctura.formats.source import read_source
from junctura.formats.tables.catalog import SETTING_HEADINGS, TableKind, table_kinds
from junctura.formats.tables.cells import Cell
from junctura.formats.tables.headings import kind_by_name, table_of
from junctura.formats.tables.long_cells import Grid, unfolded
from junctura.formats.tables.reader import is_table_file
from junctura.formats.tables.writer import tables_of

_IN_EVERY_LAYOUT = {"nodes.csv", "tracks.csv"}


def write_folder(data: Mapping[str, Any], folder: Path) -> None:
    """Write a CSV file for each table, all or none. One left from an earlier layout is emptied."""
    check_folder(folder)
    with writing_to(folder, "the folder"):
        folder.mkdir(exist_ok=True)
    with ExitStack() as drafts:
        for kind, grid, wanted in tables_of(data):
            path = folder / f"{kind.name}.csv"
            if wanted or path.exists():
                file = drafts.enter_context(replacing(path))
                file.write(_csv_of(grid))
                file.flush()  # A full disk must show before the first table is replaced.


def check_folder(folder: Path) -> None:
    """Refuse a folder in which a file would be lost, or be read back as part of the layout."""
    if not is_folder(folder):
        check_writable(folder)
        return
    kinds = {f"{name}.csv": kind for name, kind in table_kinds().items()}
    with writing_to(folder, "the folder"):
        present = sorted(file.name for file in folder.iterdir() if is_table_file(file.name))
    ours = {name for name in kinds.keys() & present if _is_only(kinds[name], folder / name)}
    # Without the track beside it, even a table of trains is likely somebody's own list.
    ours = ours if ours >= _IN_EVERY_LAYOUT else set()
    named_alike = [name for name in present if kind_by_name(Sheet(name, Path(name).stem, ()))]
    if others := [name for name in named_alike if name not in ours]:
        message = (
            "the folder holds files that are named like a layout's tables, but are not tables "
            f"that can be replaced without loss: {listing(others)}"
        )
        fix = "name a new folder, or move these files away; nothing was changed"
        raise input_error("would-overwrite", message, fix, file=str(folder))
    for name in ours or _IN_EVERY_LAYOUT:
        check_writable(folder / name)


def _is_only(kind: TableKind, path: Path) -> bool:
    """Tell whether a file is a table of this kind, with no titles or columns of somebody's own."""
    with suppress(InputError):
        if not (path.is_file() and (sheet := unfolded(read_csv(read_source(path)))).rows):
            return False
        header, *rows = sheet.rows
        if not kind.has_elements:
            keys = {split_heading(row.cells[0])[0] for row in rows}
            return header.cells == SETTING_HEADINGS and keys <= kind.columns.keys()
        table = table_of(sheet, kind, kind.required)
        return bool(table and table.header == header and len(table.columns) == len(header.cells))
    return False


def _csv_of(grid: Grid) -> bytes:
    text = io.StringIO()
    csv.writer(text).writerows(map(_csv_cell, row) for row in grid)
    # Without the byte-order mark, Excel takes the file for a Windows code page.
    return text.getvalue().encode("utf-8" if text.getvalue().isascii() else "utf-8-sig")


def _csv_cell(cell: Cell) -> Cell:
    return str(cell).lower() if isinstance(cell, bool) else cell
