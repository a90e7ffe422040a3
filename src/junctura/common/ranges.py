"""The values that a sweep runs over: `5,10,15`, or `5:25:5` for from, to and step."""

import math
from collections.abc import Iterable

from junctura.common.errors import InputError, input_error
from junctura.common.units import Quantity

MAX_POINTS = 200_000
"""The largest sweep. A larger one most likely comes from a mistyped step."""
DIGITS = 12
"""The significant digits kept of a value, so that three steps of 0.1 make 0.3."""
_REACH = 1e-9

Values = float | str | Iterable[float | str]


def read_values(name: str, quantity: Quantity, values: Values | None) -> list[float]:
    """Return the values of an option in SI units, each once; none if it is not given.

    >>> from junctura.layout.schema.fields import LENGTH
    >>> read_values("length", LENGTH, "50, 100:0.2 km:50")
    [50.0, 100.0, 150.0, 200.0]
    """
    if values is None:
        return []
    items = values.split(",") if isinstance(values, str) else listed(values)
    found: list[float] = []
    for item in items:
        if isinstance(item, str) and ":" in item:
            found += _steps(name, quantity, item)
        elif str(item).strip():
            found.append(quantity.option(name, item))
    if not found:
        raise _bad(name, "", "is an empty range")
    return list(dict.fromkeys(found))


def listed(values: Values) -> list[float | str]:
    """Return one value or many as a list. Numbers of numpy become plain ones."""
    many = [values] if isinstance(values, str) or not isinstance(values, Iterable) else values
    return [each.item() if hasattr(each, "item") else each for each in many]


def tidy(value: float) -> float:
    """Return a value without the noise that steps and changes of unit leave in it."""
    return float(f"{value:.{DIGITS}g}")


def _steps(name: str, quantity: Quantity, text: str) -> list[float]:
    parts = text.split(":")
    if len(parts) != 3:
        raise _bad(name, text, "is not a range")
    first, last = (quantity.option(name, part) for part in parts[:2])
    step = Quantity(quantity.dimension, positive=True).option(f"{name} step", parts[2])
    if last < first:
        raise _bad(name, text, "is an empty range, as it ends before it starts")
    if (steps := (last - first) / step) > MAX_POINTS:
        raise _bad(name, text, f"has more than {MAX_POINTS:,} values")
    return [first + n * step for n in range(math.floor(steps + _REACH) + 1)]


def _bad(name: str, text: str, problem: str) -> InputError:
    fix = "list values as in 5,10,15, or give from, to and step as in 5:25:5"
    return input_error("bad-option", f"{name} '{text.strip()}' {problem}", fix, element=name)
