"""The files of a GTFS feed, in a zip archive or a folder, as records."""

import csv
import io
import os
from collections.abc import Callable, Collection, Container, Iterator, Mapping
from pathlib import Path, PurePosixPath
from typing import TypeVar

from msgspec import Struct

from junctura.common.errors import InputError, input_error, listing
from junctura.formats.archives import is_zip, member_names, members
from junctura.formats.csv_text import SEPARATORS
from junctura.formats.source import Source, read_sources
from junctura.layout.document import plain_word

STOP_TIMES = "stop_times.txt"
_REQUIRED = (STOP_TIMES, "trips.txt", "routes.txt", "stops.txt")
_READ = (*_REQUIRED, "calendar.txt", "calendar_dates.txt", "frequencies.txt")

_Value = TypeVar("_Value")


class FeedRecord(Struct, frozen=True, gc=False):
    """One row of a file. A field that the file lacks is empty."""

    file: str
    line: int
    fields: Mapping[str, str]

    def __getitem__(self, name: str) -> str:
        return self.fields.get(name, "").strip()

    def read(self, name: str, convert: Callable[[str], _Value], form: str) -> _Value:
        """Return a field converted, or refuse it as not being of the `form` that it needs."""
        try:
            return convert(self[name])
        except (ValueError, OverflowError):
            raise self.error(f"{name} '{self[name]}' is not {form}") from None

    def find(self, name: str, known: Mapping[str, _Value], file: str) -> _Value:
        """Return what the id in a field refers to."""
        if self[name] not in known:
            raise self.error(f"{name} '{self[name]}' is not in {file}", "unknown-name")
        return known[self[name]]

    def error(self, message: str, code: str = "bad-value") -> InputError:
        fix = "correct the row, or get a newer feed from its publisher"
        return input_error(code, message, fix, file=self.file, line=self.line)


class Feed(Struct, frozen=True):
    """The files that bear on the trains' times, by their standard names."""

    name: str
    files: Mapping[str, Source]

    def records(
        self, file: str, *required: str, only: Container[str] | None = None
    ) -> Iterator[FeedRecord]:
        """Yield a file's rows; with `only`, just those whose first required field is among it."""
        if not (source := self.files.get(file)):
            return
        rows = _rows(source)
        header = [plain_word(cell) for cell in next(rows, (0, []))[1]]
        if lacking := [name for name in required if header and name not in header]:
            message = f"the file has no column {listing(lacking, 'or')}"
            raise source.input_error("missing-column", message, "check its first line", 1)
        key = header.index(required[0]) if header else 0
        for line, cells in rows:
            if only is None or (key < len(cells) and cells[key].strip() in only):
                record = FeedRecord(source.name, line, dict(zip(header, cells, strict=False)))
                if any(cells[len(header) :]):
                    raise record.error("the row has more fields than the header; check its quotes")
                yield record

    def by_id(self, file: str, key: str, *required: str) -> dict[str, FeedRecord]:
        """Return a file's rows by their id. Real feeds repeat rows, which is harmless."""
        found: dict[str, FeedRecord] = {}
        for record in self.records(file, key, *required):
            first = found.setdefault(record[key], record)
            if first.fields != record.fields:
                message = f"{key} '{record[key]}' is also in line {first.line}, with other values"
                raise record.error(message, "duplicate-id")
        return found


def feed_in_folder(folder: Path, encoding: str | None) -> Feed:
    names = [name for name in _READ if os.path.isfile(folder / name)]  # noqa: PTH113 - never raises
    _require_files(str(folder), names)
    sources = read_sources(str(folder), [folder / name for name in names], encoding)
    return Feed(str(folder), dict(zip(names, sources, strict=True)))


def feed_in_zip(source: Source) -> Feed | None:
    """Return the feed in a file, or None if it is none. It may lie in a folder of the archive."""
    paths = map(PurePosixPath, member_names(source) if is_zip(source) else ())
    known = [path for path in paths if path.name.lower() in _READ]
    if not known:
        return None
    if len(folders := sorted({str(path.parent) for path in known})) > 1:
        message = f"the archive holds several feeds, in {listing(folders)}"
        raise source.input_error("unknown-format", message, "unpack it, and name one folder")
    _require_files(source.name, [path.name.lower() for path in known])
    files = {
        PurePosixPath(name).name.lower(): Source(f"{source.name}/{name}", data, source.encoding)
        for name, data in members(source, lambda name: PurePosixPath(name) in known).items()
    }
    return Feed(source.name, files)


def _require_files(feed: str, names: Collection[str]) -> None:
    lacking = [name for name in _REQUIRED if name not in names]
    if not any(name.startswith("calendar") for name in names):
        lacking.append("calendar.txt")
    if lacking:
        message = f"this is no whole GTFS feed: it lacks {listing(lacking)}"
        raise input_error("no-timetable", message, "give the feed's zip file or folder", file=feed)


def _rows(source: Source) -> Iterator[tuple[int, list[str]]]:
    """Yield each row with its line, one at a time: a city's buses fill millions."""
    is_plain = source.data.isascii() and not source.marked_encoding
    data = source.data if is_plain else source.decode().encode()
    source.check_count(max(data.count(b"\n"), data.count(b"\r")), "rows")
    text = io.TextIOWrapper(io.BytesIO(data), "utf-8", newline="")
    # The standard asks for commas, but a file may have been through a spreadsheet.
    separator = max(SEPARATORS, key=text.readline().count)
    text.seek(0)
    reader = csv.reader(text, delimiter=separator, skipinitialspace=True)
    try:
        yield from ((reader.line_num, cells) for cells in reader if any(cells))
    except csv.Error as error:
        message, fix = f"this is not valid CSV: {error}", "check the quotes up to this row"
        raise source.input_error("bad-syntax", message, fix, reader.line_num) from None
