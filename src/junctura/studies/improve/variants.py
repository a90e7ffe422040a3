"""From an edited layout to a variant of the original, and from variants to a layout again."""

from collections.abc import Mapping

from msgspec import structs

from junctura.layout.document import plain_word
from junctura.layout.model import Layout, build_layout
from junctura.layout.plain_data import tidy_data
from junctura.layout.schema.variants import CHANGEABLE_PARTS
from junctura.studies.improve.editor import Data
from junctura.studies.new_variant import default_variants_data


def stated_variants(layout: Layout) -> dict[str, Data]:
    """Return a layout's variants as plain data: the default ones, if it states none."""
    return tidy_data(layout).get("variants") or default_variants_data(layout)


def as_variant(layout: Layout, start: str, edited: Data) -> Data:
    """Return a variant that is equipped like `start`, and turns the layout into `edited`."""
    kept = {k: v for k, v in stated_variants(layout)[start].items() if k not in CHANGEABLE_PARTS}
    own = tidy_data(layout)
    changes = {part: _difference(own.get(part, {}), edited[part]) for part in CHANGEABLE_PARTS}
    return kept | {part: each for part, each in changes.items() if each}


def with_variants(layout: Layout, added: Mapping[str, Data]) -> Layout:
    """Return the layout with more variants. A default that is so by being last stays last."""
    variants = stated_variants(layout) | dict(added)
    default, _ = layout.variant(None)
    if default != "equipped":
        variants[default] = variants.pop(default)
    data = {k: v for k, v in layout.document.data.items() if plain_word(k) != "variants"}
    return build_layout(structs.replace(layout.document, data=data | {"variants": variants}))


def _difference(before: Data, after: Data) -> Data:
    """Return what must be laid over one mapping to give another.

    >>> _difference({"a": {"x": 1, "y": 2}, "b": 3}, {"a": {"x": 1}, "b": 3, "c": [4]})
    {'a': {'y': None}, 'c': [4]}
    """
    changes: Data = {}
    for key, value in after.items():
        if (old := before.get(key)) != value:
            nested = isinstance(old, dict) and isinstance(value, dict)
            changes[key] = _difference(before[key], value) if nested else value
    return changes | dict.fromkeys(key for key in before if key not in after)
