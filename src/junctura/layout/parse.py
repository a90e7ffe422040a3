"""From a document's plain data to the types of format 1, guided by their annotations."""

from collections.abc import Callable, Mapping
from functools import cache, partial
from typing import Annotated, Any, Literal, TypeVar, get_args, get_origin

from junctura.common.errors import suggestion
from junctura.layout import values
from junctura.layout.document import ELEMENT_DEPTH, Keys, plain_word
from junctura.layout.faults import Faults
from junctura.layout.schema.fields import Along, Changes, Part
from junctura.layout.schema.layout_file import Description
from junctura.layout.schema.shapes import element_shape, is_part, keys_of

Reader = Callable[[Any, Keys, Faults], Any]
"""Returns the typed value, or None after reporting why there is none."""

MAX_QUOTE_LENGTH = 40

_Part = TypeVar("_Part", bound=Part)


def describe(faults: Faults) -> Description:
    """Read the document of `faults`, leaving out what is faulty so that checking can go on."""
    return read_part(Description, faults)


def read_part(shape: type[_Part], faults: Faults) -> _Part:
    """Read the whole document of `faults` as one part, such as a file that is no layout."""
    part: _Part | None = _reader(shape)(faults.document.data, (), faults)
    if part is None:
        faults.refuse_errors()
    assert part is not None
    return part


def subject(keys: Keys) -> str:
    """Return how a message refers to the value at `keys`.

    >>> subject(("tracks", "t7", "length"))
    'track t7: length'
    """
    depth = ELEMENT_DEPTH.get(keys[0], 2) if keys else 0
    if (
        not keys
        or len(keys) < depth
        or (keys[0] == "traffic" and keys[1] not in ("flows", "fleets"))
    ):
        return " ".join(keys) or "the layout"
    noun = keys[depth - 2].removesuffix("s").replace("_", " ")
    return ": ".join(filter(None, (f"{noun} {keys[depth - 1]}", " ".join(keys[depth:]))))


@cache
def _reader(shape: Any) -> Reader:
    if is_part(shape):
        return _part_reader(shape)
    if inner := element_shape(shape):
        return partial(_read_elements, _reader(inner))
    return partial(_read_value, value_reader(shape))


def value_reader(shape: Any) -> Callable[[Any], Any]:
    """Return the function that reads a value with no keys of its own, or raises ValueError."""
    origin, arguments = get_origin(shape), get_args(shape)
    if origin is Annotated:
        mark = arguments[1]
        return partial(values.read_profile, mark) if isinstance(mark, Along) else mark.read
    if origin is Literal:
        return partial(values.read_choice, arguments)
    if origin is tuple and arguments[-1] is Ellipsis:
        return partial(values.read_list, value_reader(arguments[0]))
    if origin is tuple:
        return partial(values.read_row, [value_reader(each) for each in arguments])
    plain: dict[Any, Callable[[Any], Any]] = {
        str: values.read_text,
        bool: values.read_flag,
        int: values.read_whole,
        Changes: values.read_keys,
    }
    return plain[shape]


def _read_value(read: Callable[[Any], Any], value: Any, keys: Keys, faults: Faults) -> Any:
    try:
        return read(value)
    except ValueError as problem:
        faults.error("bad-value", keys, f"{subject(keys)} {quote(value)} {problem}")
        return None


def _read_elements(read: Reader, data: Any, keys: Keys, faults: Faults) -> Any:
    if not isinstance(data, Mapping):
        return _wrong_shape(keys, faults, "`id: value`, one for each")
    elements = {}
    for written, value in data.items():
        name = written.strip()
        here = (*keys, name)
        if name in elements:
            faults.error("duplicate-id", here, f"{subject(here)} stands twice", "rename one")
        elif not name:
            faults.error("empty-id", here, f"one of the {keys[-1]} has no id", "give it one")
        elif (element := read(value, here, faults)) is not None:
            elements[name] = element
    return elements


def _part_reader(part: type[Part]) -> Reader:
    known = keys_of(part)
    readers = {key: (each.attribute, _reader(each.shape)) for key, each in known.items()}
    required = {key: each.attribute for key, each in known.items() if each.required}

    def read(data: Any, keys: Keys, faults: Faults) -> Any:
        if not isinstance(data, dict):
            return _wrong_shape(keys, faults, f"`key: value`, such as {next(iter(known))}")
        arguments = {}
        for written, value in data.items():
            key = written if written in readers else _respell(written, data, part, keys, faults)
            if key and value is not None:
                attribute, read_value = readers[key]
                if (typed := read_value(value, (*keys, key), faults)) is not None:
                    arguments[attribute] = typed
        try:
            return part(**arguments)
        except TypeError:
            _report_missing([k for k, a in required.items() if a not in arguments], keys, faults)
            return None

    return read


def _respell(
    written: str, data: Mapping[str, Any], part: type[Part], keys: Keys, faults: Faults
) -> str | None:
    """Return the key that was meant by another letter case or spacing, if there is just one."""
    key, known = plain_word(written), keys_of(part)
    if key not in known:
        fix = _typing_fix(written, data[written], part)
        message = f"{subject(keys)} has an unknown key {quote(written)}"
        faults.error("unknown-key", (*keys, written), message, fix or suggestion(key, known))
        return None
    if sum(plain_word(other) == key for other in data) > 1:
        faults.error("duplicate-key", (*keys, key), f"{subject(keys)} has {key} twice", "keep one")
        return None
    return key


def _typing_fix(written: str, value: Any, part: type[Part]) -> str:
    """Return the fix for an unknown key that comes from a typing mistake in YAML."""
    # In `{length: 7,5}` YAML ends the value at the comma, and `5` becomes a key.
    if value is None and written[:1].isdigit():
        return 'put a number with a decimal comma in quotes: "7,5"'
    if value is None and ":" in written:
        return "put a space after the colon"
    if f"{plain_word(written)}s" in keys_of(part) and isinstance(value, dict):
        return ""
    for key, each in keys_of(part).items():
        if is_part(each.shape) and plain_word(written) in keys_of(each.shape):
            return f"indent it under `{key}`"
    return ""


def _report_missing(missing: list[str], keys: Keys, faults: Faults) -> None:
    for key in missing:
        if not faults.reported(*keys, key):
            message = f"{subject(keys)} has no `{key}`"
            fix = f"add `{key}: ...`"
            if keys and len(faults.document.files) > 1:
                fix += ", or check its id, if it is meant to change one in the base"
            faults.error("missing-key", (*keys, key), message, fix)


def _wrong_shape(keys: Keys, faults: Faults, wanted: str) -> Any:
    faults.error("bad-value", keys, f"{subject(keys)} must hold entries", f"write {wanted}")


def quote(value: object) -> str:
    text = str(value)
    return f"'{text}'" if len(text) <= MAX_QUOTE_LENGTH else f"'{text[:MAX_QUOTE_LENGTH]}...'"
