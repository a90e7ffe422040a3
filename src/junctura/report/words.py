"""Figures as they stand in a sentence."""

from collections.abc import Iterable

from junctura.common.units import HOUR_S

WHOLE_TRAINS_FROM = 10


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


def train_count(number: float) -> str:
    """Return trains in a period: whole, unless so few that rounding would hide the rate.

    >>> train_count(38.1), train_count(2.44), train_count(3.0)
    ('38', '2.4', '3')
    """
    return figure(round(number) if number >= WHOLE_TRAINS_FROM else number)


def train_digits(numbers: Iterable[float]) -> int:
    """Return the decimals for a column of trains: none, unless all are few."""
    return int(max(numbers, default=0.0) < WHOLE_TRAINS_FROM)


def traffic(trains: float, tonnes: float | None = None) -> str:
    """Return trains with what they carry.

    >>> traffic(141.98, 7099.2), traffic(1.0)
    ('142 trains (7,099 t)', '1 train')
    """
    count = train_count(trains)
    return f"{count} train{'s' * (count != '1')}" + (f" ({figure(tonnes)} t)" if tonnes else "")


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
