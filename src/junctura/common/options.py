"""Reading options: whole numbers, and figures that may come from the layout or be assumed."""

from contextlib import suppress
from numbers import Integral

from junctura.common.errors import Assumption, input_error
from junctura.common.units import NUMBER, Quantity

Given = float | str | None
"""An option: a bare number, text with a unit, or nothing."""


class Settings:
    """Reads figures by the names of their options, and remembers those that it had to assume."""

    def __init__(self) -> None:
        self._assumed: dict[str, None] = {}

    def read(
        self,
        name: str,
        quantity: Quantity,
        given: Given,
        stated: float | None = None,
        *,
        default: str | None = None,
    ) -> float:
        """Return a figure in SI. `stated` is the layout's; without a `default` it is required."""
        if given is not None:
            return quantity.option(name, given)
        if stated is not None:
            return stated
        if default is None:
            fix = f"give --{name}, or a layout file"
            raise input_error("missing-option", f"{name} is missing", fix, element=name)
        self._assumed[f"{name} {default}"] = None
        return quantity.read(default)

    def assumptions(self, source: str) -> list[Assumption]:
        """Return what was assumed so far, with a few words on where the defaults come from."""
        message = f"Not given, so {source}: {', '.join(self._assumed)}"
        return [Assumption("defaults", message)] if self._assumed else []


def whole_number(
    name: str, value: object, least: int | None = None, most: int | None = None
) -> int:
    """Return an option as an `int`, or refuse it by its name.

    >>> whole_number("jobs", 4.0, 1, 61), whole_number("seed", "7")
    (4, 7)
    """
    with suppress(ValueError):
        exact = isinstance(value, Integral) and not isinstance(value, bool)
        number = int(str(value)) if exact else Quantity(NUMBER).read(value)
        too_small = least is not None and number < least
        if number == int(number) and not too_small and (most is None or number <= most):
            return int(number)
    bounds = f", {least:,} or more" if least is not None else ""
    bounds = f" from {least:,} to {most:,}" if bounds and most is not None else bounds
    shown = f"{value:g}" if isinstance(value, float) else value
    message = f"{name} '{shown}' must be a whole number{bounds}"
    raise input_error("bad-option", message, element=name)


def refuse_unused(reason: str, **options: object) -> None:
    """Refuse an option that would have no effect, so that nobody believes it had one."""
    for key, value in options.items():
        if value is not None and value != ():
            name = key.replace("_", "-")
            raise input_error("bad-option", f"{name} {reason}", f"leave --{name} out", element=name)
