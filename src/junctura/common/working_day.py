"""How long a railway works in a day."""

from junctura.common.units import HOUR_S, TIME

DAY_S = TIME.units["d"]
SHORTEST_DAY_S = 6 * HOUR_S
"""One shift. A shorter period is a sample, such as the morning peak."""


def working_day_s(period_s: float, shifts: float | None = None) -> float:
    """Return so many shifts of one period; else the period, unless it is a sample or many days.

    >>> [working_day_s(hours * HOUR_S) / HOUR_S for hours in (4, 8, 15, 168)]
    [24.0, 8.0, 15.0, 24.0]
    >>> working_day_s(6 * HOUR_S, shifts=3) / HOUR_S
    18.0
    """
    if shifts:
        return shifts * period_s
    return period_s if SHORTEST_DAY_S <= period_s <= DAY_S else DAY_S
