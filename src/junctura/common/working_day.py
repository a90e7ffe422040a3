"""How long a railway works in a day, where its file does not say."""

from junctura.common.units import HOUR_S, TIME

DAY_S = TIME.units["d"]
SHORTEST_DAY_S = 6 * HOUR_S
"""One shift. A shorter period is a sample, such as the morning peak."""


def working_day_s(period_s: float) -> float:
    """Return the traffic's period, unless that is only a sample, or many days.

    >>> [working_day_s(hours * HOUR_S) / HOUR_S for hours in (4, 8, 15, 168)]
    [24.0, 8.0, 15.0, 24.0]
    """
    return period_s if SHORTEST_DAY_S <= period_s <= DAY_S else DAY_S
