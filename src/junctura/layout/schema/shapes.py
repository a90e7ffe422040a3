"""What the types of format 1 look like, for code that walks a document beside them."""

from collections.abc import Mapping
from functools import cache
from types import NoneType, UnionType
from typing import Annotated, Any, Union, get_args, get_origin, get_type_hints

from msgspec import Struct, structs

from junctura.common.units import Quantity
from junctura.layout.schema.fields import Along, Changes, Part
from junctura.layout.schema.layout_file import Description


class Key(Struct, frozen=True):
    """One key of a part: its attribute, its type without `| None`, and whether it must be there."""

    attribute: str
    shape: Any
    required: bool


@cache
def keys_of(part: type[Part]) -> Mapping[str, Key]:
    """Return the keys that a part has in a file, in order."""
    hints = get_type_hints(part, include_extras=True)
    return {
        field.encode_name: Key(field.name, _without_none(hints[field.name]), field.required)
        for field in structs.fields(part)
    }


def is_part(shape: Any) -> bool:
    return isinstance(shape, type) and issubclass(shape, Part)


def element_shape(shape: Any) -> Any | None:
    """Return the type of the values in a table of elements by id; None for any other shape."""
    return get_args(shape)[1] if get_origin(shape) is Mapping else None


def inner_shape(part: type[Part], key: str) -> Any:
    """Return the type of a key. A variant's changes have the type of the part that they change."""
    shape = keys_of(part)[key].shape
    return keys_of(Description)[key].shape if shape == Changes else shape


def mark_of(shape: Any) -> Any | None:
    """Return the `Quantity` or `Along` that a type is annotated with."""
    return get_args(shape)[1] if get_origin(shape) is Annotated else None


def quantity_of(shape: Any) -> Quantity | None:
    """Return what the numbers in a value measure, be it one number, a profile or a list.

    Of a curve, that is what it gives: the force, not the speed.
    """
    if mark := mark_of(shape):
        quantity = mark.quantity if isinstance(mark, Along) else mark
        return quantity if isinstance(quantity, Quantity) else None
    return next(filter(None, map(quantity_of, reversed(get_args(shape)))), None)


def _without_none(hint: Any) -> Any:
    if get_origin(hint) in (Union, UnionType):
        (hint,) = (each for each in get_args(hint) if each is not NoneType)
    return hint
