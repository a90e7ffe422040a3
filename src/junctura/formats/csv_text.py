"""CSV as rows of text, whatever separator it was saved with."""

import csv
import io
import re
from itertools import islice
from pathlib import PurePath

from junctura.formats.rows import MAX_TITLE_ROWS, Row, Sheet, row_of
from junctura.formats.source import Source

SEPARATORS = "\t;,|"
"""Where two fit equally, the first is taken: a comma may be a decimal one, or stand in a title."""

_STATED_SEPARATOR = re.compile(r'"?sep=([,;\t|])"?[,;\t]*(?=[\r\n])', re.IGNORECASE)
_HEADING = re.compile(r"[^\W\d][^,;\t|]*")
# Spreadsheets run what starts like a formula, so careful writers put an apostrophe before it.
_GUARD = re.compile(r"\A'(?=[-+=@])")
_END = "\uffff"
"""A row of its own after the text, unless a quote is left open."""
_SAMPLE_CHARACTERS = 2**16


def read_csv(source: Source) -> Sheet:
    text = source.text.rstrip("\x1a\0")
    if stated := _STATED_SEPARATOR.match(text):
        separator, text = stated[1], text[stated.end() :]
    else:
        separator = max(SEPARATORS, key=lambda each: _fit(text[:_SAMPLE_CHARACTERS], each))
    source.check_count(text.count(separator) + text.count("\n"), "cells")
    rows = _rows(source, f"{text}\n{_END}", separator)
    last = rows.pop()
    if last.cells != (_END,):
        message, fix = "a quote opens in this row and never closes", 'add the missing "'
        raise source.input_error("bad-syntax", message, fix, last.line)
    return Sheet(source.name, PurePath(source.name).stem, tuple(rows), separator)


def _rows(source: Source, text: str, separator: str) -> list[Row]:
    reader = csv.reader(io.StringIO(text, newline=None), delimiter=separator, skipinitialspace=True)
    rows, line = [], 1
    try:
        for cells in reader:
            row = row_of(line, (_GUARD.sub("", cell) if "'" in cell else cell for cell in cells))
            if row.cells:
                rows.append(row)
            line = reader.line_num + 1
    except csv.Error as error:
        message, fix = f"this is not valid CSV: {error}", "check the quotes in this row"
        raise source.input_error("bad-syntax", message, fix, line) from None
    return rows


def _fit(sample: str, separator: str) -> int:
    """Score a separator: the right one splits most rows, and gives one row of plain headings."""
    reader = csv.reader(io.StringIO(sample, newline=None), delimiter=separator)
    rows = [row for row in islice(reader, 2 * MAX_TITLE_ROWS) if len(row) > 1]
    filled = ([cell.strip() for cell in row if cell.strip()] for row in rows)
    headings = (len(cells) for cells in filled if all(map(_HEADING.fullmatch, cells)))
    return len(rows) * (1 + max(headings, default=0))
