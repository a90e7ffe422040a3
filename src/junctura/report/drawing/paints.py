"""How track is painted: plain, by its utilisation, or as a route.

Wherever colour says something, width or dashes say it too.
"""

from collections.abc import Sequence

from msgspec import Struct

from junctura.report.drawing.extents import Extent
from junctura.report.drawing.shapes import INK, PAPER

BUSY_SHARE = 2 / 3
"""An area counts as busy from this share of the limit."""


class Pen(Struct, frozen=True):
    meaning: str
    colour: str
    width: float
    dashes: tuple[float, ...] = ()
    lettering: str = PAPER
    """The colour of text on this colour."""


class Paint(Struct, frozen=True):
    """Some track, and the pen that draws it."""

    extents: Sequence[Extent]
    pen: Pen
    area: int | None = None


class Badge(Struct, frozen=True):
    """The utilisation of an area, as a figure on the plan."""

    area: int
    extents: Sequence[Extent]
    is_line: bool
    text: str
    pen: Pen


class Subject(Struct, frozen=True):
    """What a sheet shows."""

    title: str
    paints: Sequence[Paint]
    badges: Sequence[Badge] = ()
    pens: Sequence[Pen] = ()
    """The pens that the key explains."""
    notes: Sequence[str] = ()
    focus: Sequence[Extent] = ()
    """The track that matters, if not all does."""


PLAIN = Pen("", INK, 2.4)
FADED = Pen("", "#a9b2bc", 2.0)
JUNCTION = Pen("junction", "#e7ebf0", 17.0)
ROUTE = Pen("the route", "#0a63c9", 7.0)
EXCLUDED = Pen("routes that it excludes", "#e08a00", 4.0, (7, 4))


def load_pens(limit: float) -> list[Pen]:
    busy = BUSY_SHARE * limit
    return [
        Pen("no trains", FADED.colour, 2.0, lettering=INK),
        Pen(f"up to {busy:.2f}", "#7fb6de", 3.0, lettering=INK),
        Pen(f"up to the limit, {limit:.2f}", "#1b64a5", 4.2),
        Pen("over the limit", "#f0a020", 5.6, lettering=INK),
        Pen("above 1", "#a3195b", 7.0),
    ]


def load_band(utilisation: float, limit: float) -> int:
    """Return which of the `load_pens` draws an area."""
    return sum(utilisation > bound for bound in (0, BUSY_SHARE * limit, limit, 1))
