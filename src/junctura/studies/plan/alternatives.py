"""What would do in place of equipment: running faster, loading more, or longer trains."""

import math
from collections.abc import Callable
from functools import cache
from typing import Literal

import numpy as np
from msgspec import Struct, structs

from junctura.capacity.bottleneck import Bottlenecks
from junctura.capacity.occupancy import Loads
from junctura.common.errors import InputError
from junctura.common.units import KM_H, TONNE_KG
from junctura.layout.schema.trains import Train
from junctura.motion.blocking_times import BlockingTimes
from junctura.motion.scenario import Scenario
from junctura.motion.traction import locomotive_of, trailing_kg
from junctura.studies.other_trains import (
    faults_of,
    reached_m_s,
    runs_by_forces,
    with_other_trains,
    with_payload,
)
from junctura.studies.sufficiency import Overload, check_demand

MAX_SPEED_KM_H = 350.0
"""The highest speed that is tried."""
MAX_LENGTH_FACTOR = 4.0
"""The largest factor on a train's length that is tried."""
MAX_PAYLOAD_FACTOR = 1000.0
"""The largest factor on a train's payload that is tried."""
MAX_SIMULATIONS = 3
"""The most simulations of one change. After each shortfall the change is raised to match."""
RAISE_MARGIN = 1.02
"""A further factor on each such rise, for the simulation's margin of error."""
SCAN_POINTS = 6
"""How many payloads are scanned for the best one, as heavier trains also run slower."""
_DIGITS = 3


class Lever(Struct, frozen=True, kw_only=True):
    """The least change that meets the demand with no equipment; else the best that was tried."""

    lever: Literal["speed", "payload", "train_length"]
    would_do: bool
    utilisation: float
    speed_km_h: float | None = None
    payload_t: float | None = None
    train_length_m: float | None = None
    """The heaviest payload and the longest train; the others grow in proportion."""
    limited_by: Literal["locomotive", "track"] | None = None
    """What rules out more, for a change that would not do."""
    overload: Overload | None = None
    """Where the utilisation would do, but a simulation falls short."""


def other_levers(bare: Scenario, demand: float, limit: float) -> list[Lever]:
    """Return each lever for a layout that does not carry the demand with no equipment."""
    levers = [_speed(bare, demand, limit)]
    if bare.tonnes:
        payload_t = max(path.output_kg for path in bare.flows.paths) / TONNE_KG
        levers += [lever(bare, demand, limit, payload_t) for lever in (_payload, _length)]
    return levers


class _Search:
    """Seeks the least value that will do. `changed` gives its scenario, or raises InputError.

    Where `per_train` is the value of today's trains, a higher one needs fewer of them.
    """

    def __init__(
        self,
        changed: Callable[[float], Scenario],
        demand: float,
        limit: float,
        per_train: float | None = None,
    ) -> None:
        self._changed, self._demand, self._limit = cache(changed), demand, limit
        self._per_train = per_train
        self._timed: dict[int, tuple[Bottlenecks, set[tuple[str, str]]]] = {}

    def load(self, value: float) -> float:
        return self._timing(value)[0].at(self._demand * self._share(value)).utilisation

    def highest_workable(self, low: float, high: float) -> float:
        """Return the highest round value at which trains run, with no fault that is new."""

        def works(value: float) -> bool:
            try:
                return self._timing(value)[1] <= self._timing(low)[1]
            except InputError:
                return False

        if works(high):
            return high
        good = low
        while good < (middle := _rounded_up(math.sqrt(good * high))) < high:
            good, high = (middle, high) if works(middle) else (good, middle)
        return good

    def best(self, low: float, high: float) -> float:
        """Return `high` if that will do, or else the value with the least load."""
        if self.load(high) <= self._limit or not runs_by_forces(self._changed(low)):
            return high
        inner = map(_rounded_up, np.geomspace(low, high, SCAN_POINTS)[1:-1].tolist())
        return min((low, *(each for each in inner if each < high), high), key=self.load)

    def settle(self, low: float, high: float) -> tuple[float, bool, Overload | None]:
        """Return the least value that will do, or the last one tried, and how that fared."""
        aim, overload = self._limit, None
        for _ in range(MAX_SIMULATIONS):
            value = _least(self.load, low, high, aim)
            if self.load(value) > self._limit:
                return value, False, None
            share = self._share(value)
            found = check_demand(self._changed(value), self._demand * share, self._limit).overload
            if not found:
                return value, True, None
            overload = Overload(found.most_demand / share, found.area)
            if value >= high:
                break
            aim = self.load(value) * overload.most_demand / self._demand / RAISE_MARGIN
        return value, False, overload

    def _share(self, value: float) -> float:
        return self._per_train / value if self._per_train else 1.0

    def _timing(self, value: float) -> tuple[Bottlenecks, set[tuple[str, str]]]:
        if id(scenario := self._changed(value)) not in self._timed:
            loads = Loads(scenario)
            faults = {(each.code, each.element) for each in faults_of(loads.times)}
            self._timed[id(scenario)] = Bottlenecks.under(loads), faults
        return self._timed[id(scenario)]


def _speed(bare: Scenario, demand: float, limit: float) -> Lever:
    def changed(speed_km_h: float) -> Scenario:
        return structs.replace(bare, speed_m_s=speed_km_h * KM_H)

    own = min(path.train.speed_m_s for path in bare.paths) / KM_H
    timings = BlockingTimes(changed(max(MAX_SPEED_KM_H, own))).timings
    fastest = max(timings, key=reached_m_s)
    high = round(reached_m_s(fastest) / KM_H, 1)
    search = _Search(changed, demand, limit)
    speed, would_do, overload = search.settle(min(own, high), high)
    is_allowed = max(each.speed_m_s for each in fastest.driver.limits()) / KM_H > high + 1
    by_locomotive = is_allowed and fastest.driver.performance.consist
    return Lever(
        lever="speed",
        would_do=would_do,
        utilisation=search.load(speed),
        speed_km_h=speed,
        limited_by=None
        if would_do or high >= MAX_SPEED_KM_H
        else ("locomotive" if by_locomotive else "track"),
        overload=overload,
    )


def _payload(bare: Scenario, demand: float, limit: float, own_t: float) -> Lever:
    """Haul the same tonnes in fewer trains of the same length."""
    by_forces = runs_by_forces(bare)

    def changed(payload_t: float) -> Scenario:
        if not by_forces:
            return bare  # Its weight does not slow such a train.
        return bare.with_trains(
            lambda each: with_payload(each, each.payload_kg * payload_t / own_t)
        )

    search = _Search(changed, demand, limit, own_t)
    high = search.highest_workable(own_t, MAX_PAYLOAD_FACTOR * own_t)
    payload_t, would_do, overload = search.settle(own_t, search.best(own_t, high))
    return Lever(
        lever="payload",
        would_do=would_do,
        utilisation=search.load(payload_t),
        payload_t=payload_t,
        limited_by="locomotive" if by_forces and not would_do else None,
        overload=overload,
    )


def _length(bare: Scenario, demand: float, limit: float, payload_t: float) -> Lever:
    own_m = max(path.train.length_m for path in bare.flows.paths)

    def changed(length_m: float) -> Scenario:
        if length_m == own_m:
            return bare
        trains = bare.layout.description.trains.items()
        other = with_other_trains(bare, {n: _longer(bare, t, length_m / own_m) for n, t in trains})
        return structs.replace(other, equipment=[bare.equipment[0]] * len(other.areas.areas))

    search = _Search(changed, demand, limit, own_m)
    room_m = max(float(math.floor(min(MAX_LENGTH_FACTOR * own_m, _standing_room_m(bare)))), own_m)
    high = search.highest_workable(own_m, room_m)
    length_m, would_do, overload = search.settle(own_m, search.best(own_m, high))
    too_heavy = high < room_m and runs_by_forces(bare)
    return Lever(
        lever="train_length",
        would_do=would_do,
        utilisation=search.load(length_m),
        payload_t=payload_t * length_m / own_m,
        train_length_m=length_m,
        limited_by=None
        if would_do or high >= math.floor(MAX_LENGTH_FACTOR * own_m)
        else ("locomotive" if too_heavy else "track"),
        overload=overload,
    )


def _longer(scenario: Scenario, train: Train, factor: float) -> Train:
    """Return a train with so many times its cars, behind the same locomotive."""
    cars_kg = trailing_kg(train, locomotive_of(scenario.layout, train), train.payload_kg)
    a, b, c = (each * factor for each in train.davis or (0, 0, 0))
    return structs.replace(
        train,
        length_m=train.length_m * factor,
        payload_kg=train.payload_kg * factor,
        tare_kg=train.tare_kg * factor,
        mass_kg=train.mass_kg and train.mass_kg + cars_kg * (factor - 1),
        davis=train.davis and (a, b, c),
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


def _least(load: Callable[[float], float], low: float, high: float, limit: float) -> float:
    """Return the least round value that brings a falling load within the limit, or else `high`."""
    if load(high) > limit:
        return high
    # Load is nearly a straight line in the inverse of the value, so a chord comes close.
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
