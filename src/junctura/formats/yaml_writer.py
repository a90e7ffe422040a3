"""Format 1 as YAML that a person would keep editing: one line to an element, where it fits."""

import json
import re
from collections.abc import Iterator, Mapping
from typing import Any

WIDEST_LINE = 120
_LONGEST_KEY = 1_000
"""YAML wants a mark before a key of more than 1,024 characters."""

# Text that every YAML reader takes for text, in brackets too: a name, or a number with its unit.
_PLAIN = re.compile(r"(?:[^\W\d]|-?[\d.]+ (?=[^\W\d]|[%‰]))(?:[\w.()/+%‰-]| (?=\S))*")
_RESERVED = frozenset(("y", "n", "yes", "no", "true", "false", "on", "off", "null"))
_UNPRINTABLE = re.compile("[\x7f-\xa0\u2028\u2029\ud800-\udfff\ufeff\ufffe\uffff]")


def yaml_of(data: Mapping[str, Any]) -> bytes:
    """Return tidy data as YAML, with an empty line between its parts."""
    settings = {key: value for key, value in data.items() if not isinstance(value, dict)}
    parts = [settings, *({key: value} for key, value in data.items() if key not in settings)]
    return "\n".join("".join(_lines(part, 0)) for part in parts).encode()


def flow(value: Any) -> str:
    """Return a value as YAML on one line.

    >>> flow({"from": "A.toe", "via": [[1, 2.5]], "name": "NO", "length": "0.4 km"})
    '{from: A.toe, via: [[1, 2.5]], name: "NO", length: 0.4 km}'
    """
    if isinstance(value, str):
        return (
            value if _PLAIN.fullmatch(value) and value.lower() not in _RESERVED else quoted(value)
        )
    if isinstance(value, Mapping):
        return "{" + ", ".join(f"{_key(key)}: {flow(each)}" for key, each in value.items()) + "}"
    if isinstance(value, list | tuple):
        return "[" + ", ".join(map(flow, value)) + "]"
    if value is None or isinstance(value, bool):
        return json.dumps(value)
    text = str(value)
    # To YAML 1.1, an exponent makes a number only after a point.
    return text.replace("e", ".0e") if "e" in text and "." not in text else text


def quoted(text: str) -> str:
    """Return text in double quotes, as both YAML and JSON read it."""
    written = json.dumps(text, ensure_ascii=False)
    return _UNPRINTABLE.sub(lambda match: f"\\u{ord(match[0]):04x}", written)


def _key(key: str) -> str:
    text = flow(key)
    return f"? {text} " if len(text) > _LONGEST_KEY else text


def _lines(mapping: Mapping[str, Any], depth: int) -> Iterator[str]:
    indent = "  " * depth
    for key, value in mapping.items():
        name = _key(key)
        head = f"{indent}{name}\n{indent}:" if name.startswith("?") else f"{indent}{name}:"
        holds_keys = isinstance(value, dict) and bool(value)
        line = "" if holds_keys and _is_table(value, depth) else f"{head} {flow(value)}"
        if line and len(line) <= WIDEST_LINE:
            yield f"{line}\n"
        elif holds_keys:
            yield f"{head}\n"
            yield from _lines(value, depth + 1)
        elif isinstance(value, list):
            yield f"{head}\n"
            yield from _wrapped(value, f"{indent}  ")
        else:
            yield f"{line}\n"


def _is_table(mapping: Mapping[str, Any], depth: int) -> bool:
    return depth == 0 or all(isinstance(each, dict) for each in mapping.values())


def _wrapped(items: list[Any], indent: str) -> Iterator[str]:
    line = f"{indent}["
    for number, item in enumerate(map(flow, items)):
        if number and len(line) + len(item) + len(", ]") > WIDEST_LINE:
            yield f"{line},\n"
            line = f"{indent} {item}"
        else:
            line += f", {item}" if number else item
    yield f"{line}]\n"
