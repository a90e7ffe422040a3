"""One value of format 1 in one cell, and back.

A list is `a; b`, points are `(430, 5); (670, 5)`, and a profile, a curve or a set of named values
is `0: 40; 300: 25`. What these forms cannot hold is YAML in brackets, or text in quotes.
"""

import json
import re
from collections.abc import Callable
from contextlib import suppress
from typing import Any, Literal, get_args, get_origin

from junctura.common.errors import InputError
from junctura.formats.cell_text import SHOWN
from junctura.formats.source import Source
from junctura.formats.yaml_text import read_yaml
from junctura.formats.yaml_writer import flow, quoted
from junctura.layout.document import plain_word
from junctura.layout.schema.fields import Along, GradientProfile
from junctura.layout.schema.shapes import element_shape, is_part, mark_of, quantity_of

Cell = str | float | bool | None
NumberReader = Callable[[str], str]
"""Makes the text of a number in a column into what it would be in a layout file."""

BLANKS = frozenset(("", "-", "–", "—", "n/a", "N/A"))
NULL = "null"
CONTINUED = "(continued)"
"""The heading of a column that goes on with the long values of the one before."""

_OTHER_WORDS = {
    "turnout": "switch",
    "points": "switch",
    "diamond": "crossing",
    "buffer_stop": "buffer",
    "dead_end": "buffer",
    "reverse": "backward",
}
_ONE_IN = re.compile(r"([-+−]?)1 ?(?::|in) ?(?=[\d.,]*[1-9])(\d+(?:[.,]\d\d?)?)", re.IGNORECASE)
_ITEMS = re.compile(r"[;\n]")
_PAIR = re.compile(r"(.+)(?::\s|=)(.+)|([^:]+):(.+)", re.DOTALL)
_WORD = re.compile(r"[\w./@-]+(?: [\w./@%‰-]+)*")
# Spreadsheets run what starts like a formula, and readers of CSV drop an apostrophe before it.
_RISKY_STARTS = (*"=+-@'\"#", CONTINUED)


def read_cell(shape: Any, text: str, number: NumberReader) -> Any:
    """Return the plain data in a cell, or raise ValueError with the reason."""
    if text.casefold() == NULL:
        return None
    if SHOWN in text and not _has_units(shape):
        text = text.partition(SHOWN)[0]  # A format's label, as in `40 trains`.
    if get_origin(shape) is Literal and _OTHER_WORDS.get(plain_word(text)) in get_args(shape):
        return _OTHER_WORDS[plain_word(text)]
    # As a profile, `1:300` would be a cliff that begins one metre along the track.
    if shape == GradientProfile and (ratio := _ONE_IN.fullmatch(text)):
        return f"{ratio[1]}{1000 / float(ratio[2].replace(',', '.')):.6g} ‰"
    if text.startswith(("[", "{")) and _is_compound(shape):
        return _with_numbers(shape, _read_brackets(text), number)
    return _with_numbers(shape, _split(shape, unquoted(text)), number)


def write_cell(shape: Any, value: Any) -> Cell:
    """Return tidy data as a cell that `read_cell` reads back."""
    if isinstance(value, str):
        risky = value in BLANKS or value.casefold() == NULL or value.startswith(_RISKY_STARTS)
        return quoted(value) if risky or not value.isprintable() else value
    if isinstance(value, int | float):
        return value
    with suppress(ValueError, TypeError, AttributeError):
        text = _joined(shape, value)
        if not text.startswith(_RISKY_STARTS) and _reads_back(shape, text, value):
            return text
    return flow(value)


def unquoted(text: str) -> str:
    if text.startswith('"'):
        with suppress(ValueError):
            inner: str = json.loads(text)
            return inner.encode().decode()  # Refuses half of a surrogate pair.
    return text


def _is_compound(shape: Any) -> bool:
    holds_many = get_origin(shape) is tuple or element_shape(shape) is not None
    return holds_many or is_part(shape) or isinstance(mark_of(shape), Along)


def _has_units(shape: Any) -> bool:
    quantity = quantity_of(shape)
    return bool(quantity and any(quantity.dimension.units))


def _is_curve(shape: Any) -> bool:
    """Tell a list of pairs of two different quantities, such as a speed and the force at it."""
    pair = get_args(get_args(shape)[0]) if get_origin(shape) is tuple else ()
    return len(set(map(mark_of, pair)) - {None}) > 1


def _read_brackets(text: str) -> Any:
    try:
        data, duplicates = read_yaml(Source("", text.encode()))
    except InputError as error:
        duplicates = list(error.findings)
    if duplicates:
        raise ValueError(f"cannot be read: {duplicates[0].message}")
    return data


def _split(shape: Any, text: str) -> Any:
    arguments = get_args(shape)
    if inner := element_shape(shape):
        return {name: _split(inner, value) for name, value in _pairs(text).items()}
    if isinstance(mark_of(shape), Along):
        return _pairs(text) if _PAIR.match(text) else text
    if get_origin(shape) is not tuple:
        return text
    if _is_curve(shape) and _PAIR.match(text):
        return [list(pair) for pair in _pairs(text).items()]
    if arguments[-1] is Ellipsis:
        names_with_commas = arguments[0] is str and not _ITEMS.search(text)
        items = _items(text.replace(",", ";") if names_with_commas else text)
        return [_split(arguments[0], item) for item in items]
    ways = (text.strip("()").split(separator) for separator in (";", ", ", None, ","))
    if found := next((way for way in ways if len(way) == len(arguments)), None):
        return [each.strip() for each in found]
    example = "2.5; 0.01; 0.0006" if arguments[2:] else "(430, 5); (670, 5)"
    raise ValueError(f"needs {len(arguments)} values in each group, as in `{example}`")


def _items(text: str) -> list[str]:
    return [item.strip() for item in _ITEMS.split(text) if item.strip()]


def _pairs(text: str) -> dict[str, str]:
    pairs: dict[str, str] = {}
    for item in _items(text):
        if not (match := _PAIR.match(item)):
            raise ValueError("must hold pairs, as in `a: 1; b: 2`")
        name, value = (each.strip() for each in match.groups() if each)
        if name in pairs:
            raise ValueError(f"has {name} twice")
        pairs[name] = value
    return pairs


def _with_numbers(shape: Any, value: Any, number: NumberReader) -> Any:
    """Apply the column's unit and decimal mark to its values, but not to where they hold."""
    mark, arguments = mark_of(shape), get_args(shape)
    if mark and isinstance(value, str):
        return number(value)
    if isinstance(value, dict) and (inner := shape if mark else element_shape(shape)):
        return {name: _with_numbers(inner, each, number) for name, each in value.items()}
    if isinstance(value, list) and (mark or _is_curve(shape)):
        level = shape if mark else get_args(arguments[0])[-1]
        return [
            [*row[:-1], _with_numbers(level, row[-1], number)]
            if isinstance(row, list) and row
            else row
            for row in value
        ]
    if isinstance(value, list) and get_origin(shape) is tuple:
        return [_with_numbers(arguments[0], each, number) for each in value]
    return value


def _joined(shape: Any, value: Any) -> str:
    """Return the short form of a list or a mapping, or raise ValueError if it has none."""
    if isinstance(value, dict) or isinstance(mark_of(shape), Along) or _is_curve(shape):
        pairs = value.items() if isinstance(value, dict) else value
        return "; ".join(f"{_word(name)}: {_word(each)}" for name, each in pairs)
    return "; ".join(
        f"({', '.join(map(_word, each))})" if isinstance(each, list) else _word(each)
        for each in value
    )


def _word(value: Any) -> str:
    if value is None or not _WORD.fullmatch(str(value)):
        raise ValueError
    return str(value)


def _reads_back(shape: Any, text: str, value: Any) -> bool:
    """Tell whether a short form reads back as the value."""
    read = read_cell(shape, text, str) if text else None
    if isinstance(value, list) and isinstance(read, dict):
        read = [list(pair) for pair in read.items()]
    return bool(read == _as_text(value))


def _as_text(value: Any) -> Any:
    if isinstance(value, dict):
        return {name: _as_text(each) for name, each in value.items()}
    return list(map(_as_text, value)) if isinstance(value, list) else str(value)
