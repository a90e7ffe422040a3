"""Substations and safety sections, as a layout file states them."""

from junctura.layout.fields import OnTrack, Part


class Substation(OnTrack, frozen=True):
    """Where the trolley wire is fed."""


class SafetySection(OnTrack, frozen=True):
    """A piece of trolley wire or signal loop that stops a train which finds it dead."""


class Safety(Part, frozen=True):
    """What safety sections are planned for."""
