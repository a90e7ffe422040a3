"""`--drawing-units`: how many metres one unit of planar coordinates is."""

from junctura.common.errors import input_error, listing
from junctura.common.units import LENGTH as LENGTHS
from junctura.layout.schema.fields import LENGTH

INCH_M = 0.0254
_SPELLINGS = {
    "in": INCH_M,
    "inch": INCH_M,
    "dm": 0.1,
    "foot": LENGTHS.units["ft"],
    "feet": LENGTHS.units["ft"],
    "millimet": LENGTHS.units["mm"],
    "centimet": LENGTHS.units["cm"],
    "kilomet": LENGTHS.units["km"],
}


def unit_m(stated: str) -> float:
    """Read a unit, or the length that one unit stands for.

    >>> unit_m("Millimetres"), unit_m("2 m")
    (0.001, 2.0)
    """
    word = stated.strip().lower()
    stem = word.removesuffix("s").removesuffix("re").removesuffix("er").removesuffix("e")
    try:
        return _SPELLINGS.get(stem) or LENGTH.read(f"1 {word}" if word.isalpha() else word)
    except ValueError:
        fix = f"use {listing([*LENGTHS.units, 'in'], 'or')}, or a length such as '0.5 m'"
        message = f"--drawing-units '{stated}' is no unit of length"
        raise input_error("bad-option", message, fix, element="--drawing-units") from None
