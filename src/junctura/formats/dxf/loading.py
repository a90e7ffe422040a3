"""A DXF file as ezdxf's drawing, with the line on which each entity begins."""

import io
import logging
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field

from ezdxf.document import Drawing
from ezdxf.lldxf import repair, tagger
from ezdxf.lldxf.encoding import decode_dxf_unicode
from ezdxf.lldxf.types import TYPE_TABLE, DXFTag
from ezdxf.tools.codepage import toencoding

from junctura.formats.source import Source

_BINARY = b"AutoCAD Binary DXF"
_CODE_PAGE = re.compile(rb"\$DWGCODEPAGE\s+3\s+(\w+)")
_TYPE, _HANDLE, _VARIABLE, _COMMENT = 0, 5, 9, 999

# ezdxf logs each flaw that it mends, which Python would print if nobody else listened.
logging.getLogger("ezdxf").addHandler(logging.NullHandler())


@dataclass
class Header:
    """Header values read from the raw tags, before ezdxf fills the gaps with its own defaults."""

    units: int = 0
    lines: dict[str, int] = field(default_factory=dict)
    line: int | None = None


def load_drawing(source: Source) -> tuple[Drawing, Header]:
    header = Header()
    if source.data.startswith(_BINARY):
        tags: Iterable[DXFTag] = tagger.binary_tags_loader(source.data, errors="replace")
    else:
        page = _CODE_PAGE.search(source.data)
        text = source.decode(toencoding(page[1].decode()) if page else None)
        source.check_count(text.count("\n") // 2, "tags")
        tags = _text_tags(text, header)
    try:
        return Drawing.load(repair.tag_reorder_layer(_watched(tags, header))), header
    except Exception as error:  # A damaged file makes ezdxf raise errors of every kind.
        message = f"this is not a valid DXF file: {' '.join(str(error).split())}"
        fix = "check that the file is whole, or export it again"
        raise source.input_error("bad-syntax", message, fix) from None


def _text_tags(text: str, header: Header) -> Iterator[DXFTag]:
    """Yield the tags without comments, stray spaces and decimal commas."""
    body = text.lstrip()
    first = text.count("\n", 0, len(text) - len(body)) + 1
    stream = io.StringIO(body, newline=None)
    for number, (code, value) in enumerate(tagger.ascii_tags_loader(stream, skip_comments=False)):
        header.line = first + 2 * number
        if code == _TYPE:
            yield DXFTag(code, value.strip().upper())
        elif code != _COMMENT:
            yield DXFTag(code, value.replace(",", ".") if code in TYPE_TABLE else value.strip())


def _watched(tags: Iterable[DXFTag], header: Header) -> Iterator[DXFTag]:
    variable, line = "", None
    for tag in tags:
        if variable == "$INSUNITS":
            header.units = int(tag.value)
        variable = tag.value if tag.code == _VARIABLE else ""
        if tag.code == _TYPE:
            line = header.line
        elif tag.code == _HANDLE and line:
            header.lines[tag.value] = line
        yield tag


def plain_text(text: str) -> str:
    r"""Return a name with the letters that older drawings write as `\U+0141`."""
    return str(decode_dxf_unicode(text)).encode(errors="replace").decode().strip()
