"""Reads a workbook, a folder of CSV files or a single table into a format 1 document."""

import stat
from collections.abc import Iterator, Sequence
from difflib import get_close_matches
from pathlib import Path

from msgspec import structs

from junctura.common.errors import Finding, InputError, Level, input_error, listing, suggestion
from junctura.formats.choices import Choices
from junctura.formats.csv_text import read_csv
from junctura.formats.native import check_format
from junctura.formats.rows import Sheet
from junctura.formats.source import Source, read_sources
from junctura.formats.tables.catalog import TableKind, table_kinds
from junctura.formats.tables.columns import REMARKS
from junctura.formats.tables.counts import fit_to_period
from junctura.formats.tables.elements import read_elements
from junctura.formats.tables.filling import Filling
from junctura.formats.tables.headings import kind_by_columns, kind_by_name, table_of
from junctura.formats.tables.long_cells import unfolded
from junctura.formats.tables.own_data import SHARED_TABLES, without_own_columns
from junctura.formats.tables.settings import read_settings
from junctura.layout.document import Document, Origin, plain_word

TABLE_SUFFIXES = (".csv", ".tsv")
_MIN_SIMILARITY = 0.8
_ON_TRACK = ("track", "offset")


def is_table_file(name: str) -> bool:
    """Editors and file managers leave hidden files and locks beside the tables."""
    return name.lower().endswith(TABLE_SUFFIXES) and not name.startswith((".", "~$"))


def _is_stored(path: Path) -> bool:
    """Tell a file from a folder or a pipe. Unlike `Path.is_file`, this raises for a broken link."""
    return stat.S_ISREG(path.stat().st_mode)


def read_folder(path: Path, choices: Choices) -> Document:
    try:
        files = sorted(f for f in path.iterdir() if is_table_file(f.name) and _is_stored(f))
    except OSError as error:
        message = f"the folder cannot be read: {error.strerror}"
        raise input_error("unreadable", message, file=str(error.filename or path)) from None
    return read_csv_files(str(path), read_sources(str(path), files, choices.encoding), choices)


def read_csv_files(name: str, sources: Sequence[Source], choices: Choices) -> Document:
    document = read_tables(name, [read_csv(source) for source in sources], choices)
    notes = (note for source in sources for note in source.notes)
    return structs.replace(document, findings=(*notes, *document.findings))


def read_tables(name: str, sheets: Sequence[Sheet], choices: Choices) -> Document:
    """Return the document that the sheets of the file or folder `name` make together."""
    findings: list[Finding] = []
    sheets = [unfolded(sheet) for sheet in sheets if sheet.rows]
    known = []
    for sheet, kind in _identified(sheets, findings, choices.refused):
        sheet, warnings = without_own_columns(sheet, kind, choices.refused)
        known.append((sheet, kind))
        findings += warnings
    if not known:
        message = "there is no table of a layout in it"
        fix = (
            f"name its sheets or CSV files {listing(list(table_kinds()), 'or', most=5)}, "
            "as `junctura convert` does"
        )
        raise input_error("unknown-format", message, fix, file=name)
    filling = Filling(has_track={"nodes", "tracks"} <= {kind.name for _, kind in known})
    filling.findings += findings
    # The settings come first, as a `base` among them makes every other table one of changes.
    for sheet, kind in sorted(known, key=lambda each: each[1].has_elements):
        _read(filling, sheet, kind)
    for counted in filling.counted:
        fit_to_period(filling, *counted)
    if errors := [finding for finding in filling.findings if finding.level == "error"]:
        raise InputError(errors)
    origins = (Origin(name, {}), *filling.origins())
    document = Document(filling.data, origins, tuple(filling.findings))
    check_format(document)
    return document


def _read(filling: Filling, sheet: Sheet, kind: TableKind) -> None:
    (read_elements if kind.has_elements else read_settings)(filling, sheet, kind)


def _why_not_ours(sheet: Sheet, kind: TableKind, refused: Sequence[Finding]) -> Finding | None:
    """Return the first fault in a sheet that only its name marks as a table of a layout."""
    if kind.name not in SHARED_TABLES or (kind.has_elements and table_of(sheet, kind, _ON_TRACK)):
        return None
    _read(trial := Filling(has_track=False), sheet, kind)
    faults = (*trial.findings, *(each for each in refused if each.file == sheet.place))
    return next((finding for finding in faults if finding.level != "note"), None)


def _identified(
    sheets: Sequence[Sheet], findings: list[Finding], refused: Sequence[Finding]
) -> Iterator[tuple[Sheet, TableKind]]:
    """A sheet is known by its name, or else by its columns if no other is named for that part."""
    by_name = [kind_by_name(sheet) for sheet in sheets]
    for sheet, named in zip(sheets, by_name, strict=True):
        kind = named or kind_by_columns(sheet)
        if named and (fault := _why_not_ours(sheet, named, refused)):
            message = f"{sheet.name} is not the table of a layout's {named.name}; left out"
            fix = f"if it is meant to be: {fault.message}; {fault.fix}".removesuffix("; ")
            findings.append(
                Finding("warning", "unknown-table", sheet.name, message, fix, sheet.place)
            )
            continue
        if kind and (named or kind not in by_name):
            yield sheet, kind
            if not named and len(sheets) > 1:
                message = f"this table was read as {kind.name}, by its columns"
                findings.append(Finding("note", "guessed-table", "", message, "", sheet.place))
            continue
        if plain_word(sheet.name) in REMARKS:
            continue
        unused = [name for name, each in table_kinds().items() if each not in by_name]
        misspelt = get_close_matches(plain_word(sheet.name), unused, cutoff=_MIN_SIMILARITY)
        is_slip = bool(set(misspelt).difference(SHARED_TABLES))
        message = f"{sheet.name} is no table of a layout" + ("" if is_slip else "; left out")
        fix = suggestion(sheet.name, misspelt) if misspelt else "if it is one, rename it"
        level: Level = "error" if is_slip else "warning"
        findings.append(Finding(level, "unknown-table", sheet.name, message, fix, sheet.place))
