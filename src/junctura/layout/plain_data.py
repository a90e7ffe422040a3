"""A layout's data as writers want it: keys spelt and ordered as in the types, numbers as numbers.

It is made from what the file says, not from SI values, so `15 h` stays and nothing is rounded.
"""

from collections.abc import Callable, Mapping
from functools import cache, partial
from typing import TYPE_CHECKING, Annotated, Any, get_args, get_origin

from junctura.common.units import Quantity
from junctura.layout.document import plain_word
from junctura.layout.parse import value_reader
from junctura.layout.schema.fields import DISTANCE, Along, Changes, Part
from junctura.layout.schema.layout_file import FORMAT, Description
from junctura.layout.schema.shapes import element_shape, inner_shape, is_part, keys_of
from junctura.layout.values import read_list

if TYPE_CHECKING:
    from junctura.layout.model import Layout

_Tidier = Callable[[Any], Any]


def tidy_data(layout: "Layout") -> dict[str, Any]:
    """Return the whole of a layout as plain format 1 data, with any base laid in."""
    return {"format": FORMAT, **plain_data(layout.document.data)}


def plain_data(parts: Mapping[str, Any]) -> dict[str, Any]:
    """Return some checked parts of a document, spelt as format 1 spells them."""
    plain: dict[str, Any] = _tidier(Description, False)(parts)
    return plain


@cache
def _tidier(shape: Any, changes: bool) -> _Tidier:
    """`changes` tells that the data is a variant's, in which `null` removes and must be kept."""
    origin, arguments = get_origin(shape), get_args(shape)
    tidy: _Tidier
    if is_part(shape):
        tidy = _part_tidier(shape, changes)
    elif inner := element_shape(shape):
        tidy = partial(_elements, _tidier(inner, changes))
    elif origin is Annotated and isinstance(mark := arguments[1], Along):
        tidy = partial(_profile, mark)
    elif origin is Annotated:
        tidy = partial(_quantity, mark) if isinstance(mark, Quantity) else _as_written
    elif origin is tuple and arguments[-1] is Ellipsis:
        tidy = partial(_list, _tidier(arguments[0], changes))
    elif origin is tuple:
        tidy = partial(_row, [_tidier(each, changes) for each in arguments])
    else:
        tidy = value_reader(shape)
    return partial(_if_valid, tidy) if changes else tidy


def _if_valid(tidy: _Tidier, value: Any) -> Any:
    """Tidy a value, or keep it as it is if faulty: a variant is checked only when it is used."""
    try:
        return None if value is None else tidy(value)
    except (ValueError, TypeError, AttributeError):
        return value


def _part_tidier(part: type[Part], changes: bool) -> _Tidier:
    tidiers = {
        key: _tidier(inner_shape(part, key), changes or each.shape == Changes)
        for key, each in keys_of(part).items()
    }

    def tidy(data: Mapping[str, Any]) -> dict[str, Any]:
        spelt = {
            key if key in tidiers else plain_word(key): value
            for key, value in data.items()
            if changes or value is not None
        }
        known = {key: each(spelt.pop(key)) for key, each in tidiers.items() if key in spelt}
        return known | spelt

    return tidy


def _elements(tidy: _Tidier, data: Mapping[str, Any]) -> dict[str, Any]:
    return {name.strip(): tidy(value) for name, value in data.items()}


def _list(tidy: _Tidier, value: Any) -> list[Any]:
    return list(read_list(tidy, value))


def _row(tidiers: list[_Tidier], value: Any) -> list[Any]:
    if not isinstance(value, list | tuple):
        raise ValueError
    return [tidy(each) for tidy, each in zip(tidiers, value, strict=True)]


def _profile(along: Along, value: Any) -> Any:
    def level(each: Any) -> Any:
        unset = each is None or plain_word(str(each)) == "none"
        return "none" if unset else _quantity(along.quantity, each)

    if not isinstance(value, dict | list | tuple):
        return level(value)
    rows = value.items() if isinstance(value, dict) else value
    return [_row([partial(_quantity, DISTANCE), level], row) for row in rows]


def _quantity(quantity: Quantity, value: Any) -> float | str:
    number, unit = quantity.parts(value)
    number = int(number) if number.is_integer() else number
    return number if unit == quantity.dimension.bare_unit else f"{number} {unit}"


def _as_written(value: Any) -> Any:
    return value
