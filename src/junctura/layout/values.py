"""Readers of single values. Each returns the typed value, or raises ValueError with the reason."""

from collections.abc import Callable, Sequence
from itertools import pairwise
from typing import Any

from junctura.common.errors import listing
from junctura.layout.document import plain_word
from junctura.layout.schema.fields import DISTANCE, Along, Profile

# A spreadsheet saves its true and false in the language that it runs in.
_YES = "true yes y x 1 prawda tak истина да pravda wahr ja vrai oui verdadero"
_NO = "false no n 0 fałsz nie ложь нет nepravda falsch nein faux non falso"
FLAGS = dict.fromkeys(_YES.split(), True) | dict.fromkeys(_NO.split(), False)


def read_text(value: object) -> str:
    if isinstance(value, str):
        return value.strip()
    if isinstance(value, bool) or not isinstance(value, int | float):
        raise ValueError("must be a name; put it in quotes")
    return str(value)


def read_flag(value: object) -> bool:
    if (flag := FLAGS.get(str(value).strip().casefold())) is None:
        raise ValueError("must be true or false")
    return flag


def read_whole(value: object) -> int:
    digits = str(value).strip().removesuffix(".0")
    if not digits.isdecimal():
        raise ValueError("must be a whole number")
    return int(digits)


def read_choice(choices: Sequence[str], value: object) -> str:
    word = value if value in choices else plain_word(str(value))
    if word not in choices:
        raise ValueError(f"is unknown; use {listing(choices, 'or')}")
    return str(word)


def read_keys(value: object) -> dict[str, Any]:
    if not isinstance(value, dict):
        raise ValueError("must hold entries; write `key: value`")
    return value


def read_list(read: Callable[[Any], Any], value: object) -> tuple[Any, ...]:
    """Read a list. A single value stands for a list of one."""
    return tuple(map(read, value if isinstance(value, list | tuple) else [value]))


def read_row(readers: Sequence[Callable[[Any], Any]], value: object) -> tuple[Any, ...]:
    if not isinstance(value, list | tuple) or len(value) != len(readers):
        raise ValueError(f"needs {len(readers)} values in each pair of square brackets")
    return tuple([read(each) for read, each in zip(readers, value, strict=True)])


def read_profile(along: Along, value: object) -> Profile:
    """Read one value for the whole track, `[[offset, value], ...]` or `{offset: value, ...}`."""

    def read_level(level: object) -> float:
        if along.unset is not None and (level is None or plain_word(str(level)) == "none"):
            return along.unset
        return along.quantity.read(level)

    if isinstance(value, dict):
        value = list(value.items())
    if not isinstance(value, list | tuple):
        return ((0.0, read_level(value)),)
    profile = tuple(read_row((DISTANCE.read, read_level), row) for row in value)
    if any(before[0] >= after[0] for before, after in pairwise(profile)):
        raise ValueError("must list its offsets in rising order")
    return profile
