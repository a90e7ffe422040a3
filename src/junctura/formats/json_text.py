"""JSON as plain data, with the keys that stand twice."""

import json
import re
from collections import Counter
from contextlib import suppress
from typing import Any

import msgspec

from junctura.common.errors import Finding
from junctura.formats.limits import MAX_DEPTH
from junctura.formats.source import Source
from junctura.formats.yaml_text import KeyLines, duplicate
from junctura.layout.faults import MAX_ERRORS

# JSON has no comments, but a file with some is still meant as JSON and should be told so.
_START = re.compile(r'(?:\s|//.*)*+\{(?:\s|//.*)*+"')
_ESCAPE = re.compile(rb"\\.")
_QUOTED = re.compile(rb'"[^"]*"?')
_TO_BRACKETS = bytes.maketrans(b"{}", b"[]")
_NOT_STRUCTURE = bytes(byte for byte in range(256) if byte not in b'[]{}"')


def is_json(source: Source) -> bool:
    return bool(_START.match(source.text))


def read_json(source: Source) -> tuple[Any, list[Finding]]:
    """Return the data of a JSON file, and an error for each key that stands twice."""
    content = source.text.encode()
    source.check_count(content.count(b","), "values")
    if _nests_too_deeply(content):
        raise source.too_deep()
    # The fast decoder drops a repeated key unseen, but its colon is then missing from the result.
    with suppress(msgspec.MsgspecError, RecursionError):
        data = msgspec.json.decode(content)
        colons = content.count(b":") + content.count(b"\\u003a") + content.count(b"\\u003A")
        if msgspec.json.encode(data).count(b":") == colons:
            return data, []
    return _read_with_care(source)


def _nests_too_deeply(content: bytes) -> bool:
    """Strip all but the brackets, and peel off the innermost pairs level by level."""
    marks = _ESCAPE.sub(b"", content).translate(_TO_BRACKETS, _NOT_STRUCTURE)
    brackets = _QUOTED.sub(b"", marks.replace(b'""', b""))
    for _ in range(MAX_DEPTH):
        brackets = brackets.replace(b"[]", b"")
    return b"[]" in brackets or b"[" * (MAX_DEPTH + 1) in brackets


def _read_with_care(source: Source) -> tuple[Any, list[Finding]]:
    repeated: list[str] = []

    def mapping(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        result = dict(pairs)
        if len(result) < len(pairs):
            repeated.extend(key for key, n in Counter(key for key, _ in pairs).items() if n > 1)
        return result

    try:
        data = json.loads(source.text, object_pairs_hook=mapping)
        json.dumps(data, ensure_ascii=False).encode()
    except json.JSONDecodeError as error:
        message = f"this is not valid JSON: {error.msg} (column {error.colno})"
        fix = "check the commas, quotes and brackets here, and that the file is whole"
        if source.text.startswith(("//", "/*"), error.pos):
            fix = "remove the comment: JSON has none"
        elif source.text[: error.pos + 1].rstrip("]}").rstrip().endswith(","):
            fix = "remove the comma after the last entry, or check that the file is whole"
        raise source.input_error("bad-syntax", message, fix, error.lineno) from None
    except RecursionError:
        raise source.too_deep() from None
    except UnicodeEncodeError:
        message = "a text holds half of a surrogate pair, which is no character"
        raise source.input_error("bad-syntax", message, "look for \\ud800 to \\udfff") from None
    except ValueError:
        raise source.input_error("bad-syntax", "a number has too many digits") from None
    return data, _duplicates(source, repeated[:MAX_ERRORS]) if repeated else []


def _duplicates(source: Source, repeated: list[str]) -> list[Finding]:
    seen, lines = set(), {}
    for keys, line in KeyLines(source.text).walk():
        if keys in seen:
            lines[keys[-1]] = line
        seen.add(keys)
    return [duplicate(key, source, lines.get(key)) for key in repeated]
