"""How Jupyter shows a layout. The package fills this in, as layouts lie below the drawings."""

from collections.abc import Callable
from typing import Any

RENDERERS: dict[str, Callable[[Any], str]] = {}
"""For each kind of picture, the function that makes it from a layout."""
