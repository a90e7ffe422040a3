"""What a blocking type costs in a year: more sensors, against switchgear that wears out."""

import math
from collections import Counter
from collections.abc import Mapping, Sequence

from msgspec import Struct

from junctura.common.units import HOUR_S
from junctura.layout.schema.haulage import Safety
from junctura.safety.trips import Trip
from junctura.safety.wiring import Wiring


class BlockingCost(Struct, frozen=True, kw_only=True):
    """All that is bought in the level's life, spread evenly over its years."""

    blocking: int
    sensor_count: int
    switchings_per_year: float
    switchgear_sets: int
    """One for each section, and one more each time that it is worn out."""
    yearly_cost: float


def yearly_switchings(
    wiring: Wiring,
    rates: Sequence[float],
    trips: Sequence[Trip],
    switchings: Mapping[str, int],
    prices: Safety,
) -> dict[str, float]:
    """Scale each section's switchings from the trains of a replay to those of a year."""
    replayed = Counter(
        control.section for trip in trips for control in wiring.lines[trip.haul].controls
    )
    yearly = dict.fromkeys(replayed, 0.0)
    for rate, line in zip(rates, wiring.lines, strict=True):
        for control in line.controls:
            each_train = switchings.get(control.section, 0) / replayed[control.section]
            yearly[control.section] += each_train * rate * prices.hours_a_year * HOUR_S
    return yearly


def blocking_cost(wiring: Wiring, switchings: Mapping[str, float], prices: Safety) -> BlockingCost:
    sensors = len({sensor.id for line in wiring.lines for _, sensor in line.sensors()})
    lives = (each * prices.level_years / prices.switching_life for each in switchings.values())
    sets = sum(max(math.ceil(round(each, 9)), 1) for each in lives)
    sensor_price, switchgear_price = prices.prices
    bought = sensors * sensor_price + sets * switchgear_price
    return BlockingCost(
        blocking=wiring.blocking,
        sensor_count=sensors,
        switchings_per_year=sum(switchings.values()),
        switchgear_sets=sets,
        yearly_cost=bought / prices.level_years,
    )
