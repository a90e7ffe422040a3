"""JSON as plain data, with the keys that stand twice."""

import json
import re
from collections import Counter
from typing import Any

from junctura.formats.source import Source
from junctura.formats.yaml_text import KeyLines, duplicate
from junctura.layout.findings import Finding

_START = re.compile(r'\s*\{\s*"')


def is_json(source: Source) -> bool:
    return bool(_START.match(source.text))


def read_json(source: Source) -> tuple[Any, list[Finding]]:
    """Return the data of a JSON file, and an error for each key that stands twice."""
    repeated: list[str] = []

    def mapping(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        result = dict(pairs)
        if len(result) < len(pairs):
            repeated.extend(key for key, n in Counter(key for key, _ in pairs).items() if n > 1)
        return result

    text = source.text
    try:
        data = json.loads(text, object_pairs_hook=mapping)
    except json.JSONDecodeError as error:
        message = f"this is not valid JSON: {error.msg} (column {error.colno})"
        fix = "check the commas, quotes and brackets here, and that the file is whole"
        raise source.refusal("bad-syntax", message, fix, error.lineno) from None
    except RecursionError:
        raise source.refusal("bad-syntax", "the JSON is nested too deeply") from None
    except ValueError:
        raise source.refusal("bad-syntax", "a number has too many digits") from None
    return data, _duplicates(source, repeated) if repeated else []


def _duplicates(source: Source, repeated: list[str]) -> list[Finding]:
    seen, lines = set(), {}
    for keys, line in KeyLines(source.text).walk():
        if keys in seen:
            lines[keys[-1]] = line
        seen.add(keys)
    return [duplicate(key, source, lines.get(key)) for key in repeated]
