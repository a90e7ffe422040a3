"""The sheets of an OpenDocument spreadsheet (.ods) as rows of text."""

import datetime
import re
from collections.abc import Iterator, Mapping
from typing import Any

from junctura.formats.cell_text import cell_text, labelled
from junctura.formats.limits import MAX_VALUES
from junctura.formats.rows import Sheet, sheet_of
from junctura.formats.source import Source
from junctura.formats.xlsx import MAX_ROWS, refusing_damage

_OFFICE, _TABLE, _TEXT = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}" for name in ("office", "table", "text")
)
_DURATION = re.compile(r"(-?)P(?:(\d+)D)?T?(?:(\d+)H)?(?:(\d+)M)?(?:([\d.]+)S)?")
_AROUND_NUMBER = re.compile(r"(-?1 ?(?::|in) ?|\D*)\d[\d\s.,'’]*(?:E[-+]\d+)?(.*)", re.DOTALL)


def is_ods(parts: Mapping[str, bytes]) -> bool:
    return b"opendocument.spreadsheet" in parts.get("mimetype", b"")


def read_ods(source: Source, parts: Mapping[str, bytes]) -> list[Sheet]:
    """Return the sheets of a spreadsheet, whose unpacked files are `parts`."""
    from junctura.formats.xml_text import read_xml

    if b"encryption-data" in parts.get("META-INF/manifest.xml", b""):
        raise source.input_error("bad-archive", "the file has a password", "save it without one")
    content = parts.get("content.xml", b"")
    root = read_xml(Source(source.name, content))
    with refusing_damage(source, "the spreadsheet is damaged"):
        return list(_sheets(source, root, scaled=b"display-factor" in content))


def _sheets(source: Source, root: Any, scaled: bool) -> Iterator[Sheet]:
    """Equal rows and cells are stored once with a count, the empty ones to the sheet's edge too."""
    cells_left = MAX_VALUES
    for table in root.iterfind(f"{_OFFICE}body/{_OFFICE}spreadsheet/{_TABLE}table"):
        grid: dict[int, list[str]] = {}
        merged, line = [], 1
        for row in table.iter(f"{_TABLE}table-row"):
            texts, copies = list[str](), _count(row, "rows-repeated")
            for column, cell in _cells(row):
                if not (text := _text(cell, scaled)):
                    continue
                gap, repeats = column - len(texts), _count(cell, "columns-repeated")
                cells_left -= (gap + repeats) * copies
                if cells_left < 0 or line + copies - 1 > MAX_ROWS:
                    raise source.too_large(f"{MAX_ROWS:,} rows or {MAX_VALUES:,} cells")
                texts += [""] * gap + [text] * repeats
                if (height := _count(cell, "rows-spanned")) > 1:
                    merged.append((column, line, line + height - 1))
            grid |= {line + n: texts.copy() for n in range(copies if texts else 0)}
            line += copies
        yield sheet_of(source.name, table.get(f"{_TABLE}name", ""), grid, merged)


def _cells(row: Any) -> Iterator[tuple[int, Any]]:
    """Yield the cells that no merged one covers, each with the index of its column."""
    column = 0
    for cell in row.iterchildren(f"{_TABLE}table-cell", f"{_TABLE}covered-table-cell"):
        if cell.tag == f"{_TABLE}table-cell":
            yield column, cell
        column += _count(cell, "columns-repeated")


def _count(element: Any, what: str) -> int:
    return max(int(element.get(f"{_TABLE}number-{what}", 1)), 1)


def _text(cell: Any, scaled: bool) -> str:
    shown = "\n".join(map(_paragraph, cell.iterchildren(f"{_TEXT}p")))
    match cell.get(f"{_OFFICE}value-type"):
        case "float" | "currency":
            return _number(float(cell.get(f"{_OFFICE}value")), shown, scaled)
        case "percentage":
            return cell_text(float(cell.get(f"{_OFFICE}value")), "0%")
        case "boolean":
            return str(cell.get(f"{_OFFICE}boolean-value")).lower()
        case "date":
            return cell_text(datetime.datetime.fromisoformat(cell.get(f"{_OFFICE}date-value")))
        case "time" if time := _DURATION.fullmatch(cell.get(f"{_OFFICE}time-value")):
            days, hours, minutes, seconds = (float(each or 0) for each in time.groups()[1:])
            return time[1] + cell_text(datetime.timedelta(days, seconds, 0, 0, minutes, hours))
    # A formula with no stored result must not pass for an empty cell.
    uncalculated = not len(cell) and cell.get(f"{_OFFICE}value-type") is None
    return str(cell.get(f"{_TABLE}formula", "") if uncalculated else shown)


def _number(value: float, shown: str, scaled: bool) -> str:
    """Where some format shows thousands, a unit may fit the shown digits only, so they count."""
    if shown.isdecimal() and float(shown) == value:
        return shown
    if not (around := _AROUND_NUMBER.fullmatch(shown)):
        return cell_text(value)
    return shown if scaled and around[2] else labelled(value, around[1], around[2])


def _paragraph(element: Any) -> str:
    parts = [element.text or ""]
    for child in element:
        is_space = child.tag in (f"{_TEXT}s", f"{_TEXT}tab", f"{_TEXT}line-break")
        parts += (" " if is_space else _paragraph(child), child.tail or "")
    return "".join(parts)
