"""Whatever goes wrong, no train reaches another; and it does once the rule is weakened."""

import math
import random

import numpy as np
import pytest
from msgspec.structs import replace

import junctura
from junctura.safety.curves import Curve
from junctura.safety.replay import replay
from junctura.safety.separation import separation
from junctura.safety.sequencing import Order
from junctura.safety.trips import Outage, Trip
from support.haulage import (
    chute_on_single_track,
    crossing,
    level_of,
    merge,
    passing_loop,
    plain,
    single_track,
    wiring_of,
)

SEEDS = range(20)
LAYOUTS = [plain, merge, crossing, single_track, passing_loop]


def random_trips(rng, wiring, misses):
    """Return trains at any speed and at any time, which stall and go unseen."""
    trips = []
    for _ in range(7):
        haul = rng.randrange(len(wiring.lines))
        line = wiring.lines[haul]
        at_m = np.linspace(0, line.end.at_m, 200)
        speeds = np.repeat([rng.uniform(0.7, 3.4) for _ in range(10)], 20)[1:]
        curve = Curve(at_m, np.append(0, (np.diff(at_m) / speeds).cumsum()))
        # The worst place to stall is about a sensor, so half of the stalls are there.
        near_m = [sensor.at_m + rng.uniform(-110, 10) for _, sensor in line.sensors()]
        places_m = [rng.choice(near_m), rng.uniform(0, line.end.at_m)][: rng.randrange(3)]
        stalls = {min(max(m, 1), line.end.at_m - 1): rng.uniform(30, 2000) for m in places_m}
        unseen = frozenset(each.id for _, each in line.sensors() if rng.random() < misses)
        trips.append(Trip(haul, curve, rng.uniform(0, 1200), stalls, unseen))
    return trips


def disturbed(level, wiring, misses=0.0, seeds=SEEDS):
    """Yield the collisions of each seeded run, and whether all its trains got through."""
    for seed in seeds:
        rng = random.Random(seed)
        trips = random_trips(rng, wiring, misses)
        outages = [Outage(at_s, at_s + rng.uniform(5, 300)) for at_s in rng.sample(range(3000), 2)]
        section = rng.choice(rng.choice(wiring.lines).controls).section
        orders = [(rng.uniform(0, 2000), Order(section, "off")), (2500, Order(section, "auto"))]
        record = replay(wiring, trips, level.room.braking_m, outages, orders)
        yield separation(level.hauls, trips, record).collisions, all(record.arrived)


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize("blocking", [1, 2])
def test_no_train_reaches_another_and_all_get_through(layout, blocking):
    level = level_of(layout())
    assert set(disturbed(level, wiring_of(level, blocking))) == {(0, True)}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_type_1_stays_safe_when_sensors_miss_trains(layout):
    level = level_of(layout())
    outcomes = set(disturbed(level, wiring_of(level, 1), misses=0.04))
    assert outcomes == {(0, True), (0, False)}


@pytest.mark.parametrize("layout", [lambda: junctura.example("mine-level"), chute_on_single_track])
@pytest.mark.parametrize(("blocking", "misses"), [(1, 0.02), (2, 0)])
def test_no_train_reaches_another_where_trains_turn(layout, blocking, misses):
    level = level_of(layout())
    outcomes = disturbed(level, wiring_of(level, blocking), misses, seeds=range(10))
    assert {collisions for collisions, _ in outcomes} == {0}


def test_type_2_is_endangered_by_missed_sensors():
    level = level_of(plain())
    assert any(collisions for collisions, _ in disturbed(level, wiring_of(level, 2), misses=0.1))


@pytest.mark.parametrize("blocking", [1, 2])
def test_exit_sensors_short_of_a_train_length_let_trains_collide(blocking):
    level = level_of(plain())
    weakened = replace(level, room=replace(level.room, train_m=30))
    assert any(collisions for collisions, _ in disturbed(level, wiring_of(weakened, blocking)))


@pytest.mark.parametrize("layout", LAYOUTS[1:])
def test_approaches_that_do_not_exclude_each_other_let_trains_collide(layout):
    level = level_of(layout())
    wiring = wiring_of(level, 1)
    waits_for = {
        block: frozenset(
            o for o in others if wiring.control(o).section == wiring.control(block).section
        )
        for block, others in wiring.waits_for.items()
    }
    weakened = replace(wiring, waits_for=waits_for)
    assert any(collisions for collisions, _ in disturbed(level, weakened))


@pytest.mark.parametrize(("head_m", "passes"), [(914, False), (916, True)])
def test_a_train_in_a_loop_is_passed_once_its_tail_is_clear(head_m, passes):
    # The clearance point lies at 815 m, and the train is 100 m long.
    level = level_of(passing_loop())
    east, west = (spread.slow for spread in level.spreads)
    trips = [Trip(0, east, 0, {head_m: math.inf}), Trip(1, west, 0)]
    record = replay(wiring_of(level, 1), trips, 40)
    assert record.arrived == (False, passes)
    assert not separation(level.hauls, trips, record).collisions


def test_a_train_behind_a_stalled_one_stops_at_the_end_of_the_section():
    level = level_of(plain())
    curve = level.spreads[0].slow
    trips = [Trip(0, curve, 0, {901: math.inf}), Trip(0, curve, 300)]
    record = replay(wiring_of(level, 1), trips, 40)
    assert record.stops == {"emergency": 1}
    assert record.traces[1].at_m[-1] == pytest.approx(800)
    assert separation(level.hauls, trips, record).least_gap_m == pytest.approx(101)


def test_a_train_brakes_when_power_is_lost_and_goes_on_when_it_is_back():
    level = level_of(plain())
    trips = [Trip(0, level.spreads[0].slow, 0)]
    record = replay(wiring_of(level, 2), trips, 40, [Outage(100, 400)])
    assert record.traces[0].position_m(399) == pytest.approx(340)
    assert record.traces[0].time_s[-1] == pytest.approx(400 + 3660 / 3)
