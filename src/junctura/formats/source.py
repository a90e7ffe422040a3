"""A file's bytes and text: decoding and limits, once for every reader."""

import codecs
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from junctura.layout.findings import InputError, refusal

MOST_BYTES = 512 * 2**20
MOST_DEPTH = 64
"""How deeply lists, keys or elements may nest."""

# UTF-32 first: its little-endian mark begins with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


@dataclass(frozen=True)
class Source:
    """The content of one file, under the name that messages give it."""

    name: str
    data: bytes

    @cached_property
    def text(self) -> str:
        return self.decode()

    def decode(self, declared: str = "utf-8") -> str:
        """Return the text: by the byte-order mark if there is one, else as `declared`."""
        marked = (encoding for mark, encoding in _MARKS if self.data.startswith(mark))
        encoding = next(marked, None) or _unmarked_utf16(self.data) or declared
        try:
            return self.data.decode(encoding)
        except LookupError:
            message = f"the file declares an unknown encoding, {encoding}"
            raise self.refusal("bad-encoding", message, "save it as UTF-8") from None
        except UnicodeDecodeError as error:
            line = self.data.count(b"\n", 0, error.start) + 1
            message = f"the file is not {encoding.upper()} text"
            raise self.refusal("bad-encoding", message, "save it as UTF-8", line) from None

    def refusal(
        self, code: str, message: str, fix: str = "", line: int | None = None
    ) -> InputError:
        return refusal(code, message, fix, file=self.name, line=line)


def read_source(path: Path) -> Source:
    name = str(path)
    try:
        with path.open("rb") as file:
            data = file.read(MOST_BYTES + 1)
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", None) or error
        message = f"the file cannot be read: {reason}"
        raise refusal("unreadable", message, "check its name and path", file=name) from None
    if len(data) > MOST_BYTES:
        message = f"the file is larger than the limit of {MOST_BYTES // 2**20} MiB"
        raise refusal("too-large", message, "cut out the part to be studied", file=name)
    return Source(name, data)


def _unmarked_utf16(data: bytes) -> str | None:
    """Every format begins with ASCII, which in UTF-16 leaves every other byte zero."""
    if data[1:4:2] == b"\0\0":
        return "utf-16-le"
    return "utf-16-be" if data[0:4:2] == b"\0\0" else None
