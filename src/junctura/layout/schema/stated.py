"""The routes, sections and conflicts that a file states, which `verify` checks."""

from collections.abc import Mapping

from junctura.layout.schema.fields import Part
from junctura.layout.schema.track import Facing

POSITION_WORDS = {
    **dict.fromkeys(("straight", "s", "normal", "n", "plus", "+"), "straight"),
    **dict.fromkeys(("diverging", "d", "reverse", "reversed", "r", "minus", *"-−–"), "diverging"),
    "left": "left",
    "right": "right",
}
"""What interlocking tables call the positions of a switch."""


class StatedRoute(Part, frozen=True):
    """One row of an interlocking table. What it leaves out is not checked."""

    entry: str
    exit: str
    """Signals or ends. A detector stands for the signal that works from it."""
    facing: Facing | None = None
    """The direction in which the route leaves its entry, where that is a detector."""
    switches: Mapping[str, str] = {}
    sections: tuple[str, ...] = ()
    conflicts: tuple[str, ...] = ()
    """The stated routes that it excludes."""
    name: str = ""


class StatedSection(Part, frozen=True):
    """A track detection section, by the detectors and ends around it."""

    borders: tuple[str, ...] = ()
    name: str = ""


class Stated(Part, frozen=True):
    """Claims about the layout. Nothing is derived from them."""

    routes: Mapping[str, StatedRoute] = {}
    sections: Mapping[str, StatedSection] = {}
