"""A JSON Schema for format 1, made from its types, so that editors can complete and check keys."""

import ast
import inspect
import re
from collections.abc import Iterator
from itertools import pairwise
from typing import Any, Literal, get_args, get_origin

from junctura.common.units import LARGEST, Quantity
from junctura.layout.schema.fields import DISTANCE, Along, Changes, Part
from junctura.layout.schema.layout_file import FORMAT, Description
from junctura.layout.schema.shapes import (
    element_shape,
    inner_shape,
    is_part,
    keys_of,
    mark_of,
    quantity_of,
)

Schema = dict[str, Any]

_NULL: Schema = {"type": "null"}
_PLAIN: dict[Any, Schema] = {
    str: {"type": ["string", "number"]},
    bool: {"type": "boolean"},
    int: {"type": "integer", "minimum": 0},
}
_BASE: Schema = {
    "description": "The file that this one lies over, in any format; or several, lowest first.",
    "type": ["string", "array"],
    "items": {"type": "string"},
}


def layout_schema() -> Schema:
    """Return the JSON Schema of layout files, for editors and validators.

    Returns:
        A draft 7 schema of format 1. It accepts only the standard spelling of keys and kinds.

    >>> import junctura
    >>> {"nodes", "tracks", "traffic"} <= set(junctura.layout_schema()["properties"])
    True
    """
    whole = _schema(Description)
    whole["properties"] |= {"format": {"const": FORMAT}, "base": _BASE, "$schema": _PLAIN[str]}
    return {
        "$schema": "http://json-schema.org/draft-07/schema#",
        "title": f"Junctura layout, format {FORMAT}",
        **whole,
        "description": "A track plan with its trains, traffic and variants.",
        # A file over a base holds only changes, so nothing is required of it.
        "if": {"required": ["base"]},
        "else": _demands(Description),
    }


def _schema(shape: Any) -> Schema:
    mark, origin, arguments = mark_of(shape), get_origin(shape), get_args(shape)
    if is_part(shape):
        return _part(shape)
    if inner := element_shape(shape):
        return {"type": "object", "additionalProperties": _or_null(_schema(inner))}
    if isinstance(mark, Along):
        return _profile(mark)
    if mark:
        return _quantity(mark) if isinstance(mark, Quantity) else _PLAIN[str]
    if origin is Literal:
        return {"enum": list(arguments)}
    if origin is tuple and arguments[-1] is Ellipsis:
        item = _schema(arguments[0])
        many = {"type": "array", "items": item}
        return many if item.get("type") == "array" else {"anyOf": [many, item]}
    return _row(*map(_schema, arguments)) if origin is tuple else _PLAIN[shape]


def _part(part: type[Part]) -> Schema:
    notes, properties = dict(_key_notes(part)), {}
    for key, each in keys_of(part).items():
        shape = inner_shape(part, key)
        unit = " or, second in a pair, ".join(dict.fromkeys(_bare_units(shape)))
        said = [notes.get(each.attribute), unit and f"A bare number is in {unit}."]
        properties[key] = _or_null(_schema(shape))
        if any(said):
            properties[key]["description"] = " ".join(filter(None, said))
    return {
        "description": inspect.getdoc(part),
        "type": "object",
        "properties": properties,
        "additionalProperties": False,
    }


def _bare_units(shape: Any) -> Iterator[str]:
    if not mark_of(shape):
        for each in get_args(shape):
            yield from _bare_units(each)
    elif (quantity := quantity_of(shape)) and quantity.dimension.bare_unit:
        yield quantity.dimension.bare_unit


def _demands(shape: Any) -> Schema:
    """Return which keys a whole layout must have, at every depth but in a variant's changes."""
    if inner := element_shape(shape):
        return {"additionalProperties": each} if (each := _demands(inner)) else {}
    if not is_part(shape):
        return {}
    keys = {key: each for key, each in keys_of(shape).items() if each.shape != Changes}
    demands = {
        "required": [key for key, each in keys.items() if each.required],
        "properties": {key: it for key, each in keys.items() if (it := _demands(each.shape))},
    }
    return {word: demand for word, demand in demands.items() if demand}


def _quantity(quantity: Quantity) -> Schema:
    """The bounds hold for a number, and the pattern for text."""
    dimension = quantity.dimension
    factor = dimension.units[dimension.bare_unit]
    units = "|".join(map(_any_case, filter(None, (*dimension.units, *dimension.spellings))))
    schema: Schema = {
        "type": ["number", "string"],
        "pattern": rf"^\s*[-+−]?[0-9.,][0-9.,:'\s]*([eE][-+]?[0-9]+)?\s*({units})?\s*$",
    }
    if quantity.positive:
        schema["exclusiveMinimum"] = 0
    elif quantity.least > -LARGEST:
        schema["minimum"] = quantity.least / factor
    if quantity.most < LARGEST:
        schema["maximum"] = quantity.most / factor
    return schema


def _any_case(unit: str) -> str:
    return re.sub(r"\w", lambda c: f"[{c[0].lower()}{c[0].upper()}]", unit).replace("^", r"\^")


def _profile(along: Along) -> Schema:
    level = _quantity(along.quantity)
    if along.unset is not None:
        level = {"anyOf": [level, {"enum": ["none", None]}]}
    steps = {"type": "array", "items": _row(_quantity(DISTANCE), level)}
    return {"anyOf": [level, steps, {"type": "object", "additionalProperties": level}]}


def _row(*items: Schema) -> Schema:
    return {"type": "array", "items": list(items), "minItems": len(items), "maxItems": len(items)}


def _or_null(schema: Schema) -> Schema:
    """`null` leaves a key unset, or removes it from a base."""
    if "enum" in schema:
        return {"enum": [*schema["enum"], None]}
    if "anyOf" in schema:
        return {"anyOf": [*schema["anyOf"], _NULL]}
    types = schema["type"]
    return {**schema, "type": [*([types] if isinstance(types, str) else types), "null"]}


def _key_notes(part: type[Part]) -> Iterator[tuple[str, str]]:
    """Yield each attribute with the docstring under it, which only the source keeps."""
    match ast.parse(inspect.getsource(part)).body:
        case [ast.ClassDef(body=body)]:
            for pair in pairwise(body):
                match pair:
                    case ast.AnnAssign(ast.Name(name)), ast.Expr(ast.Constant(str(note))):
                        yield name, " ".join(note.split())
