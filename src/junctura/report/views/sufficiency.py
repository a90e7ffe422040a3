"""What a simulation made of a demand, in words."""

from collections.abc import Mapping

from junctura.studies.sufficiency import Overload

CONFIRMED = "A simulation carries the demand."
UNCHECKED = "That is not checked by simulation."


def short_of(overload: Overload, names: Mapping[str, str]) -> str:
    """Return the end of a sentence about a layout that falls short. `names` go by area id."""
    cause = f", as trains queue for {names.get(area, area)}" if (area := overload.area) else ""
    return f"carries a demand of only {overload.most_demand:.3g} in simulation{cause}."
