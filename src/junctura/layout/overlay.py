"""Laying one document over another, key by key at every depth: for `base` and for variants."""

from collections.abc import Mapping
from typing import Any

from junctura.common.errors import suggestion
from junctura.layout.document import Document, Keys, plain_word
from junctura.layout.schema.fields import Changes
from junctura.layout.schema.layout_file import Description
from junctura.layout.schema.shapes import element_shape, is_part, keys_of


def overlay(base: Document, top: Document) -> Document:
    """Return `top` laid over `base`. Lists and profiles are replaced whole; `null` removes."""
    idle: list[tuple[Keys, list[str]]] = []
    data = _merge(Description, base.data, top.data, (), idle)
    errors = tuple(
        top.finding(
            "error",
            "nothing-to-remove",
            keys,
            f"{keys[-1]} is null, which removes it, but the {keys[-2]} beneath have no {keys[-1]}",
            suggestion(keys[-1], known),
        )
        for keys, known in idle
    )
    return Document(data, top.origins + base.origins, base.findings + top.findings + errors)


def as_in_a_file(value: Any) -> Any:
    """Return data from Python as a reader would give it: keys as text, and arrays as lists.

    >>> as_in_a_file({"stops": {1: {"offset": 200}}})
    {'stops': {'1': {'offset': 200}}}
    """
    if isinstance(value, Mapping):
        return {str(key): as_in_a_file(each) for key, each in value.items()}
    if isinstance(value, list | tuple):
        return list(map(as_in_a_file, value))
    return value.tolist() if hasattr(value, "tolist") else value


def _merge(shape: Any, base: Any, top: Any, keys: Keys, idle: list[tuple[Keys, list[str]]]) -> Any:
    # A variant's changes keep their nulls, which act when the variant is laid over the layout.
    deferred = keys[:1] == ("variants",) and _holds_changes(keys)
    if shape == Changes:
        shape = keys_of(Description)[keys[-1]].shape
    has_keys = is_part(shape) or element_shape(shape) is not None
    if not (has_keys and isinstance(base, Mapping) and isinstance(top, Mapping)):
        return top
    spell = plain_word if is_part(shape) else str.strip
    merged = {spell(key): value for key, value in base.items()}
    for written, value in top.items():
        key = spell(written)
        if value is not None or deferred:
            merged[key] = _merge(_inner(shape, key), merged.get(key), value, (*keys, key), idle)
        elif key in merged:
            del merged[key]
        elif not is_part(shape):
            idle.append(((*keys, key), list(merged)))
        elif key not in keys_of(shape):
            merged[key] = None  # A misspelt key, which reading will name.
    return merged


def _holds_changes(keys: Keys) -> bool:
    """Tell whether keys under `variants` lead into a variant's changes to the layout."""
    variant = element_shape(keys_of(Description)["variants"].shape)
    return len(keys) > 2 and _inner(variant, keys[2]) == Changes


def _inner(shape: Any, key: str) -> Any:
    if not is_part(shape):
        return element_shape(shape)
    known = keys_of(shape).get(key)
    return known.shape if known else None
