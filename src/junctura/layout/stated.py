"""The routes, sections and conflicts that a file states, which `verify` checks."""

from junctura.layout.fields import Part


class Stated(Part, frozen=True):
    """Claims about the layout. Nothing is derived from them."""
