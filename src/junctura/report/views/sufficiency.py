"""What a simulation made of a demand, in words."""

from junctura.studies.sufficiency import Overload

CONFIRMED = "A simulation carries the demand."
UNCHECKED = "That is not checked by simulation."


def short_of(overload: Overload) -> str:
    """Return the end of a sentence about a layout that falls short."""
    cause = f", as trains queue for {overload.area}" if overload.area else ""
    return f"carries a demand of only {overload.most_demand:.3g} in simulation{cause}."
