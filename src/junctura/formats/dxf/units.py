"""The unit of a drawing: from the option, from its header, or from its size if that is wrong."""

from junctura.formats.choices import Choices
from junctura.formats.draft import Draft
from junctura.formats.lines.scale import INCH_M, unit_m

_UNITS = {
    1: ("inches", INCH_M),
    2: ("feet", 0.3048),
    3: ("miles", 1609.344),
    4: ("millimetres", 0.001),
    5: ("centimetres", 0.01),
    6: ("metres", 1.0),
    7: ("kilometres", 1000.0),
    10: ("yards", 0.9144),
    14: ("decimetres", 0.1),
    15: ("decametres", 10.0),
    16: ("hectometres", 100.0),
    21: ("US survey feet", 1200 / 3937),
}
"""By the value of $INSUNITS."""
_METRES, _MILLIMETRES, _INCHES = _UNITS[6], _UNITS[4], _UNITS[1]
SMALLEST_PLAN_M = 20.0
LARGEST_PLAN_M = 100_000.0


def scale_of(code: int, extent: float, choices: Choices, draft: Draft) -> float:
    """Return the metres to a unit. `extent` is the size of the track plan in units."""
    if choices.drawing_units is not None:
        return unit_m(choices.drawing_units)
    stated = _UNITS.get(code)
    if stated is None:
        taken = _MILLIMETRES if extent > LARGEST_PLAN_M else _METRES
        reason = "the drawing does not state its unit"
    elif extent * stated[1] < SMALLEST_PLAN_M <= extent:
        # CAD templates say millimetres or inches, whatever is then drawn in them.
        taken = _METRES
        reason = f"in its stated {stated[0]} the plan would be {extent * stated[1]:.2g} m across"
    elif stated is _INCHES or extent * stated[1] > LARGEST_PLAN_M:
        taken, reason = stated, "the unit that the drawing states is an odd one for it"
    else:
        return stated[1]
    message = f"{reason}; took {taken[0]}, which makes the plan {extent * taken[1]:,.0f} m across"
    draft.report("warning", "drawing-units", "", message, fix="give the unit with --drawing-units")
    return taken[1]
