"""A hump yard's retarders and wagons, as a layout file states them."""

from junctura.layout.fields import OnTrack, Part


class Retarder(OnTrack, frozen=True):
    """The point at which a retarder releases its wagons."""


class Hump(Part, frozen=True):
    """How wagons roll, and how well they are aimed."""
