"""Features with no collection around them: in a list, or one to a line as GDAL and osmium write."""

import re

from junctura.formats.source import Source

_LIST = re.compile(r'\s*\[\s*\{\s*"(?:type|id|geometry|properties)"', re.IGNORECASE)
_BETWEEN = re.compile(r"\}(?=[ \r]*\n\s*\{)")
_RECORD_SEPARATOR = "\x1e"
_HEAD_CHARACTERS = 2**20


def collected(source: Source) -> Source:
    """Return loose features as a collection, each on its own line still; anything else as it is."""
    head = source.text[:_HEAD_CHARACTERS]
    if _LIST.match(head):
        features = source.text
    elif head.startswith(_RECORD_SEPARATOR) or _is_sequence(head):
        features = "[" + _BETWEEN.sub("},", source.text.replace(_RECORD_SEPARATOR, "")) + "]"
    else:
        return source
    return Source(source.name, f'{{"features": {features}}}'.encode(), notes=source.notes)


def _is_sequence(head: str) -> bool:
    first, _, rest = head.strip().partition("\n")
    whole = first.startswith("{") and first.rstrip().endswith("}") and '"Feature"' in first
    return whole and '"features"' not in first and rest.lstrip().startswith("{")
