"""A file's bytes and text: decoding and limits, once for every reader."""

import codecs
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path

from junctura.common.errors import Finding, InputError, input_error, listing
from junctura.formats.code_pages import CODE_PAGES, foreign_words, likely_code_pages
from junctura.formats.limits import MAX_BYTES, MAX_DEPTH, MAX_VALUES, MIB

# UTF-32 first: its little-endian mark begins with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_LONGEST_SAMPLE = 30
_STRAY = "\N{REPLACEMENT CHARACTER}"


@dataclass(frozen=True)
class Source:
    """The content of one file, under the name that messages give it.

    `encoding` is what the user says it is in. `notes` gathers what decoding had to guess.
    """

    name: str
    data: bytes
    encoding: str | None = None
    notes: list[Finding] = field(default_factory=list, compare=False)

    @cached_property
    def text(self) -> str:
        return self.decode()

    @property
    def marked_encoding(self) -> str | None:
        """The encoding that the first bytes give away, if they do."""
        marked = (encoding for mark, encoding in _MARKS if self.data.startswith(mark))
        return next(marked, None) or _unmarked_utf16(self.data)

    def decode(self, declared: str | None = None) -> str:
        """Return the text: by its mark, as UTF-8, as the user or the file says, or by its words."""
        if marked := self.marked_encoding:
            return self._decode_as(marked).lstrip("\ufeff")
        # Text in a code page is almost never valid UTF-8, so one option serves a mix of files.
        with suppress(UnicodeDecodeError):
            return self.data.decode()
        if declared and declared.lower().startswith("utf"):
            declared = None
        return self._decode_as(self.encoding or declared or self._code_page())

    def input_error(
        self, code: str, message: str, fix: str = "", line: int | None = None
    ) -> InputError:
        return input_error(code, message, fix, file=self.name, line=line)

    def too_large(self, what: str) -> InputError:
        """Return the error for a file that exceeds a limit, such as "512 MiB"."""
        message = f"the file is larger than the limit of {what}"
        return self.input_error("too-large", message, "cut out the part to be studied")

    def too_deep(self, line: int | None = None) -> InputError:
        message = f"nesting passes the limit of {MAX_DEPTH} levels"
        return self.input_error(
            "too-deep", message, "check that every bracket or tag is closed", line
        )

    def check_count(self, count: int, what: str) -> None:
        """Refuse a file with too many values, which its separators tell before it is parsed."""
        if count > MAX_VALUES:
            raise self.too_large(f"{MAX_VALUES:,} {what}")

    def _decode_as(self, encoding: str) -> str:
        fix = "save it as UTF-8, or name its encoding with --encoding"
        try:
            return self.data.decode(encoding)
        except UnicodeDecodeError as error:
            message = f"the file is not {encoding.upper().removesuffix('-SIG')} text"
            raise self.input_error(
                "bad-encoding", message, fix, self._line_at(error.start)
            ) from None
        except (LookupError, ValueError):
            message = f"the file declares an unknown encoding, {encoding}"
            raise self.input_error("bad-encoding", message, fix) from None

    def _code_page(self) -> str:
        if b"\0" in self.data:
            message = "the file is neither text nor in any format that Junctura reads"
            raise self.input_error(
                "unknown-format", message, "`junctura convert --help` lists them"
            )
        words = foreign_words(self.data)
        likely = likely_code_pages(words)
        if len(likely) == 1:
            (page,) = likely
            message = f"the file is not UTF-8, and was read as {page} ({CODE_PAGES[page]})"
            fix = "if names look wrong, name the encoding with --encoding"
            self.notes.append(Finding("note", "guessed-encoding", "", message, fix, self.name))
            return page
        self._refuse_damaged_utf8()
        pages = likely or list(CODE_PAGES)
        word = max(words, key=lambda each: len({each.decode(page, "replace") for page in pages}))
        sample = word[:_LONGEST_SAMPLE]
        readings = [f"'{sample.decode(page, 'replace')}' in {page}" for page in pages]
        message = f"the file is not UTF-8, and its encoding is unclear: {listing(readings, 'or')}"
        fix = f"name the right one, as in --encoding {pages[0]}, or save the file as UTF-8"
        raise self.input_error("bad-encoding", message, fix, self._line_at(self.data.find(word)))

    def _refuse_damaged_utf8(self) -> None:
        """A code page would garble all the sound letters for the sake of a few stray bytes."""
        text = self.data.decode(errors="replace")
        strays = text.count(_STRAY)
        if len(text) - len(text.encode("ascii", "ignore")) > 2 * strays:
            line = text.count("\n", 0, text.index(_STRAY)) + 1
            message = "the file is UTF-8, but a character in this line is in another encoding"
            raise self.input_error(
                "bad-encoding", message, "type it again, and save as UTF-8", line
            )

    def _line_at(self, position: int) -> int:
        return self.data.count(b"\n", 0, position) + 1


def read_source(path: Path, encoding: str | None = None) -> Source:
    name = str(path)
    _check_encoding(encoding)
    try:
        with path.open("rb") as file:
            # A pipe has no size, and is measured by reading it.
            data = None if path.stat().st_size > MAX_BYTES else file.read(MAX_BYTES + 1)
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", None) or error
        message = f"the file cannot be read: {reason}"
        raise input_error("unreadable", message, "check its name and path", file=name) from None
    if data is None or len(data) > MAX_BYTES:
        raise Source(name, b"").too_large(f"{MAX_BYTES // MIB} MiB")
    return Source(name, data, encoding)


def read_sources(name: str, paths: Sequence[Path], encoding: str | None) -> list[Source]:
    """Read files of the folder `name`, which share one limit on size."""
    with suppress(OSError):  # Reading the file will report it.
        if sum(path.stat().st_size for path in paths) > MAX_BYTES:
            raise Source(name, b"").too_large(f"{MAX_BYTES // MIB} MiB")
    return [read_source(path, encoding) for path in paths]


def _check_encoding(encoding: str | None) -> None:
    try:
        "a".encode("utf-8" if encoding is None else encoding)
    except (LookupError, ValueError):
        message, fix = f"encoding '{encoding}' is unknown", f"use {listing([*CODE_PAGES], 'or')}"
        raise input_error(
            "bad-option", message, f"{fix}, for example", element="encoding"
        ) from None


def _unmarked_utf16(data: bytes) -> str | None:
    """Every format begins with ASCII, which in UTF-16 leaves every other byte zero."""
    if data[1:4:2] == b"\0\0" and all(data[0:4:2]):
        return "utf-16-le"
    return "utf-16-be" if data[0:4:2] == b"\0\0" and all(data[1:4:2]) else None
