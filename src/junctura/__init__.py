"""Junctura: routes, conflicts and capacity from a track plan.

The names in `__all__` are the public API. Every submodule is private and may change.

>>> import junctura
>>> round(junctura.compare(junctura.example("cross-cut-junction")).gain, 1)
2.5
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from junctura.formats.examples import example as example
    from junctura.formats.reading import load as load
    from junctura.layout.findings import InputError as InputError
    from junctura.layout.model import Layout as Layout
    from junctura.studies.capacity import assess_capacity as assess_capacity
    from junctura.studies.check import check as check
    from junctura.studies.compare import compare as compare
    from junctura.studies.conflicts import find_conflicts as find_conflicts
    from junctura.studies.routes import find_routes as find_routes

# Each name is imported on first use, so that a command loads only the libraries that it needs.
_MODULES = {
    "InputError": "layout.findings",
    "Layout": "layout.model",
    "assess_capacity": "studies.capacity",
    "check": "studies.check",
    "compare": "studies.compare",
    "example": "formats.examples",
    "find_conflicts": "studies.conflicts",
    "find_routes": "studies.routes",
    "load": "formats.reading",
}

__all__ = list(_MODULES)


def __getattr__(name: str) -> Any:
    if name not in _MODULES:
        raise AttributeError(f"module 'junctura' has no attribute {name!r}")
    return getattr(import_module(f"junctura.{_MODULES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
