"""Quantities as people write them (`400`, `0.4 km`, `7,5 h`), converted to SI."""

import math
import re
from collections.abc import Mapping
from numbers import Real

from msgspec import Struct

from junctura.common.errors import input_error, listing

MINUTE_S = 60.0
HOUR_S = 3600.0
KM_H = 1 / 3.6
TONNE_KG = 1000.0
KILOMETRE_M = 1000.0
KILONEWTON_N = 1000.0
KILOWATT_W = 1000.0
PER_MILLE = 0.001

LARGEST = 1e15
"""No railway quantity comes near this, and sums and products of such stay finite."""

_QUANTITY = re.compile(r"([-+]?(?:\d{1,3}(?: \d{3})+|\d*)(?:[.,]\d*)?(?:e[-+]?\d+)?) ?(.*)")
# Groups of thousands that cannot be a decimal: there are several, or a decimal mark follows.
_GROUPED = re.compile(
    r"[-+]?[1-9]\d{0,2}(?:['’]\d{3})+|[-+]?[1-9]\d{0,2}([.,])\d{3}(?:(?:\1\d{3})+|(?=[.,]\d))(?!\1|\d)"
)
_CLOCK = re.compile(r"(\d+):([0-5]\d):([0-5]\d(?:\.\d+)?)")
_TWO_NUMBERS = re.compile(r"(\d{1,6}):(\d{1,6})")
_COMMA_OR_THOUSANDS = re.compile(r"[-+]?[1-9]\d{0,2},\d{3}")


class Dimension(Struct, frozen=True, eq=False):
    """A kind of quantity. `units` gives each unit in SI; a bare number is in the first."""

    name: str
    units: Mapping[str, float]
    spellings: Mapping[str, str] = {}

    @property
    def bare_unit(self) -> str:
        return next(iter(self.units))


def _spellings(**others: str) -> dict[str, str]:
    return {other: unit for unit, words in others.items() for other in words.split()}


LENGTH = Dimension(
    "length",
    {"m": 1.0, "km": 1000.0, "cm": 0.01, "mm": 0.001, "ft": 0.3048, "yd": 0.9144, "mi": 1609.344},
    _spellings(m="metre metres meter meters м", km="км", mm="мм"),
)
TIME = Dimension(
    "time",
    {"s": 1.0, "min": 60.0, "h": HOUR_S, "d": 24 * HOUR_S},
    _spellings(s="sec second seconds с", min="minute minutes мин", h="hour hours ч", d="day days"),
)
SPEED = Dimension(
    "speed",
    {"km/h": KM_H, "m/s": 1.0, "mph": 0.44704},
    {"kmh": "km/h", "kph": "km/h", "км/ч": "km/h", "м/с": "m/s"},
)
ACCELERATION = Dimension("acceleration", {"m/s2": 1.0}, {"m/s²": "m/s2", "m/s^2": "m/s2"})
MASS = Dimension("mass", {"t": TONNE_KG, "kg": 1.0}, _spellings(t="tonne tonnes mg т"))
GRADIENT = Dimension(
    "gradient", {"‰": PER_MILLE, "%": 0.01}, {"permille": "‰", "mm/m": "‰", "m/km": "‰"}
)
SHARE = Dimension("share", {"": 1.0, "%": 0.01})
NUMBER = Dimension("number", {"": 1.0})


class Quantity(Struct, frozen=True):
    """A dimension with the range, in SI, that a value must lie in."""

    dimension: Dimension
    least: float = -LARGEST
    most: float = LARGEST
    positive: bool = False

    def read(self, value: object) -> float:
        """Return a number or a text in SI units, or raise ValueError with the reason.

        >>> Quantity(TIME).read("7,5 h")
        27000.0
        """
        number, unit = self.parts(value)
        si = number * self.dimension.units[unit]
        if not math.isfinite(si):
            raise ValueError("is not a finite number")
        if self.positive and si <= 0:
            raise ValueError("must be above zero")
        if si < self.least:
            raise ValueError(
                f"must be at least {self.show(self.least)}" if self.least else "cannot be negative"
            )
        if si > self.most:
            raise ValueError(f"must be at most {self.show(self.most)}")
        return si

    def option(self, name: str, value: float | str) -> float:
        """Read the value of an option or argument, refusing a bad one by its name."""
        try:
            return self.read(value)
        except ValueError as problem:
            raise input_error("bad-option", f"{name} '{value}' {problem}", element=name) from None

    def show(self, si: float) -> str:
        """Return an SI value as text in the unit of bare numbers."""
        unit = self.dimension.bare_unit
        return f"{si / self.dimension.units[unit]:g} {unit}".strip()

    def parts(self, value: object) -> tuple[float, str]:
        """Return the number in a value and its unit as the dimension spells it.

        >>> Quantity(TIME).parts("7,5 Hours")
        (7.5, 'h')
        """
        number, unit = _split(value, self.dimension)
        units = self.dimension.units
        if not unit:
            return number, self.dimension.bare_unit
        unit = self.dimension.spellings.get(unit, unit)
        for known in units:
            if known.casefold() == unit.casefold():
                return number, known
        if list(units) == [""]:
            raise ValueError("is not a number; write it with no unit")
        choices = listing([each or "a bare number" for each in units], "or")
        article = "an" if self.dimension.name[0] in "aeiou" else "a"
        raise ValueError(f"is not {article} {self.dimension.name}; give it in {choices}")


def _colon_fix(first: int, second: int, dimension: Dimension) -> str:
    if dimension is TIME:
        return f"is unclear; write {first}:{second:02}:00 or 0:{first:02}:{second:02}"
    if dimension is GRADIENT and second:
        return f"is a ratio; write it in ‰, as {first / second / PER_MILLE:.4g}"
    return "is not a number"


def _split(value: object, dimension: Dimension) -> tuple[float, str]:
    """Return the number in a value, and the unit after it."""
    if isinstance(value, bool) or not isinstance(value, (int, float, str, Real)):
        raise ValueError("is not a number")
    try:
        return float(value), ""
    except OverflowError:
        return math.inf, ""
    except ValueError:
        text = " ".join(str(value).casefold().replace("−", "-").split())
    if clock := _CLOCK.fullmatch(text):
        hours, minutes, seconds = map(float, clock.groups())
        return (hours * 60 + minutes) * 60 + seconds, "s"
    if grouped := _GROUPED.match(text):
        text = re.sub(r"[.,'’]", "", grouped[0]) + text[grouped.end() :].replace(",", ".")
    if two := _TWO_NUMBERS.fullmatch(text):
        raise ValueError(_colon_fix(int(two[1]), int(two[2]), dimension))
    match = _QUANTITY.fullmatch(text)
    if (
        not match
        or match[2].startswith((".", ",", ":"))
        or not any(map(str.isdigit, match[1].partition("e")[0]))
    ):
        raise ValueError("is not a number")
    digits, unit = match.groups()
    if _COMMA_OR_THOUSANDS.fullmatch(digits):
        whole, decimal = digits.replace(",", ""), digits.replace(",", ".")
        raise ValueError(f"could mean {whole} or {decimal}; write the one that you mean")
    return float(digits.replace(" ", "").replace(",", ".")), unit.replace(" ", "")
