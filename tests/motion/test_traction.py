"""The traction model against its own equations, solved here by other means."""

import math

import numpy as np
import pytest
from msgspec.structs import replace

from junctura.layout.schema.trains import K10
from junctura.motion.driver import Performance
from junctura.motion.supply import ideal_supply
from junctura.motion.traction import Consist, drive_of
from junctura.safety.curves import curve_of
from junctura.safety.plan import plan_safety
from support.haulage import level_of, merge, plain
from support.layouts import layout_of, refused

UNLIMITED = {"speed": 100}


def steady_speed(mass_t, gradient=0.0, wheel=1.0, volts=250.0, line_ohm=0.0):
    """Walk up the K10's current until force meets resistance, with constants worked by hand."""
    hourly = 66_000 / (0.85 * 250)
    current = np.linspace(1, 600, 600_000)
    flux = np.arctan(1.5 * current / hourly)
    force = 19_000 * current * flux / (hourly * math.atan(1.5)) / wheel
    speed = (volts - (20 / hourly + line_ohm) * current) * wheel / flux
    speed *= 3.25 * math.atan(1.5) / 230
    return np.interp(9.81 * mass_t * (7 + gradient), force, speed)


def final_speed(curve):
    return np.diff(curve.at_m)[-1] / np.diff(curve.time_s)[-1]


def curve_on(layout, trailing_t=80, wheel=1.0, locomotive=K10):
    service = level_of(layout).services[0]
    performance = Performance(
        top_speed_m_s=service.haul.train.speed_m_s,
        consist=Consist(drive_of(locomotive, wheel), locomotive.mass_kg + trailing_t * 1000, 0.007),
        supply=service.stock.supply,
        wheel=wheel,
    )
    from_rest = replace(service.haul.move, starts_standing=True)
    return curve_of(replace(service.haul, move=from_rest), performance)


def test_the_k10_has_the_constants_of_its_plate():
    drive = drive_of(K10)
    constants = (drive.hourly_current_a, drive.speed_constant, drive.force_constant)
    assert constants == pytest.approx((311, 72.0, 62.2), rel=2e-3)


@pytest.mark.parametrize("compounding", [0, 0.4, 1])
def test_the_rating_plate_is_reproduced(compounding):
    drive = drive_of(replace(K10, compounding=compounding))
    assert drive.force_n(11.7 / 3.6, 250) == pytest.approx(19_000)


def test_adhesion_limits_the_starting_force():
    assert drive_of(K10).force_n(0, 250) == pytest.approx(0.25 * 10_000 * 9.81)


@pytest.mark.parametrize(("gradient", "wheel"), [(0, 1), (10, 0.97), (-3, 1.03)])
def test_a_train_settles_where_force_equals_resistance(gradient, wheel):
    curve = curve_on(plain(20_000, UNLIMITED, {"gradient": gradient}), wheel=wheel)
    assert final_speed(curve) == pytest.approx(steady_speed(90, gradient, wheel), rel=1e-3)


def test_the_start_is_even_acceleration_at_the_limit_of_adhesion():
    rate = (24_525 - 9.81 * 90 * 7) / (1075 * 90)
    curve = curve_on(plain(train=UNLIMITED))
    assert curve.reaches_s(curve.at_m[3]) == pytest.approx(
        math.sqrt(2 * curve.at_m[3] / rate), rel=2e-3
    )


def test_a_gradient_is_a_fall_for_the_other_direction():
    back = {"flows": {"ore": {"from": "b", "to": "a"}}}
    layout = plain(20_000, UNLIMITED, {"gradient": -10}).changed({"traffic": back})
    assert final_speed(curve_on(layout)) == pytest.approx(steady_speed(90, 10), rel=1e-3)


def test_a_gradient_profile_is_level_before_its_first_offset():
    haul = level_of(plain(track={"gradient": [[1000, 5], [3000, -2]]})).hauls[0]
    # The mean under a train of 100 m is halfway between two gradients 50 m past the change.
    gradients = [1000 * haul.gradient().at(at_m) for at_m in (0, 1000, 1050, 3000, 3050, 4000)]
    assert gradients == pytest.approx([0, 0, 2.5, 5, 1.5, -2])


@pytest.mark.parametrize("gradient", [0, -15])
def test_the_driver_holds_the_limit_by_a_speedometer_on_the_wheel(gradient):
    curve = curve_on(plain(track={"gradient": gradient}), wheel=1.03)
    assert curve.top_speed_m_s == pytest.approx(3.09, rel=1e-3)
    assert final_speed(curve) == pytest.approx(3.09, rel=1e-3)


def test_a_limit_holds_until_the_tail_has_left_it():
    curve = curve_on(plain(track={"speed": [[0, "none"], [1000, "1 m/s"], [1200, "none"]]}))
    assert curve.reaches_s(1300) - curve.reaches_s(1000) == pytest.approx(300)


def test_the_voltage_drops_with_the_distance_from_the_substation():
    feed = {"track": "road", "offset": 1000, "voltage": 275, "resistance": "0.1 ohm/km"}
    curve = curve_on(plain(4000, UNLIMITED, {"gradient": 10}, substations={"A": feed}))
    expected = steady_speed(90, 10, volts=275, line_ohm=0.3)
    assert final_speed(curve) == pytest.approx(expected, rel=0.02)
    assert expected < 0.9 * steady_speed(90, 10)


def test_a_substation_feeds_other_branches_through_the_switch():
    layout = merge(substations={"A": {"track": "south", "offset": 600, "resistance": 0.2}})
    supply = level_of(layout).services[0].stock.supply
    assert [supply.at(at_m) for at_m in (0, 1500, 4000)] == [
        pytest.approx((250, 0.2 * km), abs=0.001) for km in (1.9, 0.4, 2.9)
    ]
    assert ideal_supply(250).at(4000) == (250, 0)


def test_track_that_no_substation_reaches_is_refused():
    apart = {
        "nodes": {"c": {"kind": "buffer"}, "d": {"kind": "buffer"}},
        "tracks": {"spur": {"from": "c", "to": "d", "length": 100}},
        "substations": {"A": {"track": "spur", "offset": 0}},
    }
    assert [each.code for each in refused(plan_safety, plain().changed(apart))] == ["unfed"]


def test_identical_trains_keep_their_time_interval():
    same = {"load_spread": 0, "wheel_spread": 0}
    layout = plain(4000, UNLIMITED, {"gradient": [[0, 0], [1500, 8]]}, safety=same)
    (chase,) = level_of(layout, mismatch=None, interval=200).chases
    # 200 s behind, on the rise, is 200 s of the steady speed there.
    assert chase.gaps_m()[1][-1] == pytest.approx(200 * steady_speed(90, 8), rel=1e-3)


def test_more_compounding_gives_less_mismatch_from_the_load():
    def mismatch(compounding):
        plate, layout = replace(K10, compounding=compounding), plain(train=UNLIMITED)
        light, heavy = (final_speed(curve_on(layout, t, locomotive=plate)) for t in (64, 96))
        return light - heavy

    mismatches = [mismatch(each) for each in (0, 0.25, 0.5, 1)]
    assert mismatches == sorted(set(mismatches), reverse=True)
    assert mismatches[0] == pytest.approx(steady_speed(74) - steady_speed(106), rel=0.01)


def test_the_k10_test_value():
    (haul,) = plan_safety(plain(train=UNLIMITED), interval=300, braking_distance=40).hauls
    assert (haul.start_gap_m, haul.final_gap_m) == pytest.approx((1320, 865), rel=0.01)


@pytest.mark.parametrize("gradient", [5, 10])
def test_on_a_rise_the_gap_shrinks_by_the_difference_of_the_steady_speeds(gradient):
    (chase,) = level_of(plain(4000, UNLIMITED, {"gradient": gradient}), mismatch=None).chases
    leader_m, gaps_m = chase.gaps_m()
    slow, fast = steady_speed(106, gradient, 0.97), steady_speed(74, gradient, 1.03)
    shrunk_m = np.interp(3000, leader_m, gaps_m) - gaps_m[-1]
    assert shrunk_m == pytest.approx(1000 * (fast - slow) / slow, rel=0.02)


def test_the_worst_leader_is_heavy_on_small_wheels():
    spread = level_of(plain(train=UNLIMITED), mismatch=None).spreads[0]
    assert final_speed(spread.slow) == pytest.approx(steady_speed(106, wheel=0.97), rel=2e-3)
    assert final_speed(spread.fast) == pytest.approx(steady_speed(74, wheel=1.03), rel=5e-3)


def test_a_locomotive_is_read_from_its_plate():
    layout = layout_of("""
        nodes: {a: {kind: boundary}, b: {kind: boundary}}
        tracks: {road: {from: a, to: b, length: 500}}
        locomotives:
          own: {mass: 10, voltage: 0.25 kV, power: 66, force: 19, speed: 11.7, wheel_diameter: 0.68}
    """)
    assert layout.description.locomotives["own"] == K10
