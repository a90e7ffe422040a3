"""The prices of new track, as a layout file states them."""

from junctura.layout.schema.fields import Amount, Part


class Costs(Part, frozen=True):
    """In the same unit as the `cost` of equipment. What is left out is assumed."""

    track_per_km: Amount | None = None
    """Of new track, with its earthworks or the widening of its drift."""
    switch: Amount | None = None
    signal: Amount | None = None
    detector: Amount | None = None
