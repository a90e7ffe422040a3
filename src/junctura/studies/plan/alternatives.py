"""What would do in place of equipment: running faster, loading more, or longer trains."""

import math
from collections.abc import Callable
from functools import cache
from typing import Literal

from msgspec import Struct, structs

from junctura.capacity.bottleneck import Bottlenecks, bottleneck
from junctura.common.errors import InputError
from junctura.common.units import KM_H, TONNE_KG
from junctura.layout.schema.trains import Train
from junctura.motion.scenario import Scenario

FASTEST_KM_H = 350.0
"""No speed above this is tried."""
LONGEST = 4.0
"""No train is tried at more than so many times its length."""
_TRIES = 6
_DIGITS = 3


class Lever(Struct, frozen=True, kw_only=True):
    """The least change that meets the demand with no equipment; else the most that was tried."""

    lever: Literal["speed", "payload", "train_length"]
    would_do: bool
    utilisation: float
    speed_km_h: float | None = None
    payload_t: float | None = None
    train_length_m: float | None = None
    """The heaviest payload and the longest train; the others grow in proportion."""


def other_levers(bare: Scenario, demand: float, limit: float) -> list[Lever]:
    """Return each lever for a layout whose utilisation, with no equipment, is over the limit."""
    levers = [_speed(bare, demand, limit)]
    if bare.tonnes:
        payload_t = max(path.output_kg for path in bare.flows.paths) / TONNE_KG
        levers.append(_payload(bare, demand, limit, payload_t))
        levers.append(_length(bare, demand, limit, payload_t))
    return levers


def _payload(bare: Scenario, demand: float, limit: float, payload_t: float) -> Lever:
    """Haul the same tonnes in fewer trains of the same length."""
    areas = Bottlenecks.of(bare)
    if not (most := areas.most_demand(limit)):
        return Lever(lever="payload", would_do=False, utilisation=areas.at(0.0).utilisation)
    needed_t = _rounded_up(payload_t * demand / most)
    lowered = areas.at(demand * payload_t / needed_t).utilisation
    return Lever(lever="payload", would_do=True, utilisation=lowered, payload_t=needed_t)


def _speed(bare: Scenario, demand: float, limit: float) -> Lever:
    @cache
    def load(speed_km_h: float) -> float:
        return bottleneck(structs.replace(bare, speed_m_s=speed_km_h * KM_H), demand).utilisation

    slowest = min(path.train.speed_m_s for path in bare.paths) / KM_H
    speed = _least(load, slowest, max(FASTEST_KM_H, slowest), limit)
    would_do = load(speed) <= limit
    return Lever(lever="speed", would_do=would_do, utilisation=load(speed), speed_km_h=speed)


def _length(bare: Scenario, demand: float, limit: float, payload_t: float) -> Lever:
    own_m = max(path.train.length_m for path in bare.flows.paths)

    @cache
    def load(length_m: float) -> float:
        def longer(train: Train) -> Train:
            return structs.replace(train, length_m=train.length_m * length_m / own_m)

        try:
            return bottleneck(bare.with_trains(longer), demand * own_m / length_m).utilisation
        except InputError:
            return math.inf

    most_m = max(min(LONGEST * own_m, _standing_room_m(bare)), own_m)
    length_m = _least(load, own_m, _longest_drivable(load, own_m, most_m), limit)
    return Lever(
        lever="train_length",
        would_do=load(length_m) <= limit,
        utilisation=load(length_m),
        payload_t=payload_t * length_m / own_m,
        train_length_m=length_m,
    )


def _standing_room_m(scenario: Scenario) -> float:
    """Return the clear length of the shortest line on which trains wait, load or turn back."""
    segments = {s.segment for path in scenario.flows.paths for s in path.path.ranges}
    nodes = scenario.layout.description.nodes
    rooms_m = (
        segment.clear_to_m - segment.clear_from_m
        for segment in filter(scenario.areas.is_line, segments)
        if "boundary" not in (nodes[segment.start[0]].kind, nodes[segment.end[0]].kind)
    )
    return min(rooms_m, default=math.inf)


def _longest_drivable(load: Callable[[float], float], fits_m: float, most_m: float) -> float:
    if math.isfinite(load(most_m)):
        return most_m
    for _ in range(_TRIES):
        middle_m = (fits_m + most_m) / 2
        fits_m, most_m = (middle_m, most_m) if math.isfinite(load(middle_m)) else (fits_m, middle_m)
    return fits_m


def _least(load: Callable[[float], float], low: float, high: float, limit: float) -> float:
    """Return the least round value that brings a falling load within the limit, or else `high`."""
    if load(high) > limit:
        return high
    # Load is nearly a straight line in the inverse of speed or length, and bends upwards, so each
    # chord ends on the safe side of the limit.
    while load(low) > limit:
        share = (limit - load(high)) / (load(low) - load(high))
        guess = _rounded_up(1 / (1 / high + share * (1 / low - 1 / high)))
        if not low < guess < high:
            return high
        low, high = (low, guess) if load(guess) <= limit else (guess, high)
    return low


def _rounded_up(value: float) -> float:
    """Return a value to three figures, never less.

    >>> _rounded_up(12.341), _rounded_up(1801)
    (12.4, 1810.0)
    """
    places = _DIGITS - 1 - math.floor(math.log10(value))
    return round(math.ceil(value * 10.0**places) / 10.0**places, places)
