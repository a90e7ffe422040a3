"""Figures as they stand in a sentence."""

from junctura.common.units import HOUR_S


def counted(number: float, noun: str, plural: str = "") -> str:
    """Return a number with its noun.

    >>> counted(1, "switch", "switches"), counted(1200, "route"), counted(2.5, "train")
    ('1 switch', '1,200 routes', '2.5 trains')
    """
    digits = figure(number)
    return f"{digits} {noun if digits == '1' else plural or noun + 's'}"


def figure(number: float) -> str:
    """Return a count of trains or tonnes: whole when large, else to one decimal."""
    return f"{number:,.0f}" if abs(number) >= 100 else f"{number:.1f}".removesuffix(".0")


def per_period(period_s: float) -> str:
    """Return "an hour" or "in 15 h"."""
    if period_s == HOUR_S:
        return "an hour"
    return f"in {period_s / HOUR_S:.4g} h" if period_s > HOUR_S else f"in {period_s / 60:.4g} min"


def duration(seconds: float) -> str:
    """Return a time to the second.

    >>> duration(42.4), duration(745.1), duration(7260)
    ('42 s', '12 min 25 s', '2 h 1 min')
    """
    minutes, rest = divmod(round(seconds), 60)
    parts = zip((*divmod(minutes, 60), rest), ("h", "min", "s"), strict=True)
    return " ".join(f"{count:,} {unit}" for count, unit in parts if count) or "0 s"
