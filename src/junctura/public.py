"""The checks and conversions that every public function applies to its arguments."""

import gc
import inspect
import os
import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import wraps
from typing import Any

from junctura.common.errors import input_error
from junctura.common.options import whole_number
from junctura.layout.model import Layout

_Reader = Callable[[str, Any], Any]
"""Takes the name and the value of an argument, and returns the value or raises InputError."""

_MODULE_PREFIX = re.compile(r"\w+\.")


def published(function: Callable[..., Any], name: str) -> Callable[..., Any]:
    """Return `function` as `junctura.<name>`, with its signature and docstring.

    NumPy and pandas values become Python's own. Arguments that are annotated as a layout, a path
    or an `int` are checked, so that a wrong one is refused by name.
    """
    signature = inspect.signature(function)
    readers = {key: _reader(each) for key, each in signature.parameters.items()}

    @wraps(function)
    def call(*arguments: Any, **keywords: Any) -> Any:
        try:
            bound = signature.bind(*arguments, **keywords)
        except TypeError as error:
            raise TypeError(f"{name}() {error}") from None
        for key, value in bound.arguments.items():
            bound.arguments[key] = readers[key](key, _built_in(value))
        with _collector_paused():
            return function(*bound.args, **bound.kwargs)

    # Pickle finds a function by its module and name, and must find this very one.
    call.__module__, call.__qualname__ = "junctura", name
    return call


@contextmanager
def _collector_paused() -> Iterator[None]:
    """A study makes millions of small objects, and searching them for cycles doubles its time."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


def _built_in(value: Any) -> Any:
    """Return arrays as lists and their scalars as numbers, also inside lists and dicts."""
    if hasattr(value, "tolist"):
        return value.tolist()
    if type(value) in (list, tuple):
        return type(value)(map(_built_in, value))
    if type(value) is dict:
        return {_built_in(key): _built_in(each) for key, each in value.items()}
    return value


def _reader(parameter: inspect.Parameter) -> _Reader:
    # Compared as text, since an annotation may name a type that is imported only for checking.
    written = _MODULE_PREFIX.sub("", inspect.formatannotation(parameter.annotation)).strip("'")
    required = written.removesuffix(" | None")
    readers: dict[str, _Reader] = {
        "Layout": _layout,
        "str | PathLike[str]": _path,
        "int": whole_number,
        "str": _text,
    }
    read = readers.get(required, lambda _, value: value)
    if parameter.kind is parameter.VAR_POSITIONAL:
        return lambda name, values: tuple(read(f"each of {name}", each) for each in values)
    return lambda name, value: None if value is None and written != required else read(name, value)


def _layout(name: str, value: object) -> Layout:
    if isinstance(value, Layout):
        return value
    if isinstance(value, str | os.PathLike):
        fix = f"read the file first: junctura.load({os.fspath(value)!r})"
    elif isinstance(value, list | tuple):
        fix = "pass one layout at a time; to compare several, write junctura.compare(*layouts)"
    elif isinstance(getattr(value, "layout", None), Layout):
        fix = "pass its `.layout`"
    else:
        fix = "get one from junctura.load(path) or junctura.example()"
    message = f"{name} must be a Layout, not {type(value).__name__}"
    raise input_error("bad-argument", message, fix, element=name)


def _text(name: str, value: object) -> object:
    if isinstance(value, list | tuple | dict | set):
        message = f"{name} must be one name, not a {type(value).__name__}"
        raise input_error("bad-argument", message, "pass one at a time", element=name)
    return str(value) if isinstance(value, int) and not isinstance(value, bool) else value


def _path(name: str, value: object) -> object:
    if not isinstance(value, str | os.PathLike):
        message = f"{name} must be the name of a file, not {type(value).__name__}"
        raise input_error("bad-argument", message, "pass text or a pathlib.Path", element=name)
    return value
