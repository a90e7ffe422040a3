"""The figures of a calculator: from an option, else from the layout, else assumed and said so."""

from junctura.common.errors import Assumption, input_error
from junctura.common.units import Quantity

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


def refuse_unused(reason: str, **options: object) -> None:
    """Refuse an option that would have no effect, so that nobody believes it had one."""
    for key, value in options.items():
        if value is not None and value != ():
            name = key.replace("_", "-")
            raise input_error("bad-option", f"{name} {reason}", f"leave --{name} out", element=name)
