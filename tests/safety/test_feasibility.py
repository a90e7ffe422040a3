"""Each way in which a haul fails, and whether the cures that are named really cure it."""

import math

import pytest

from junctura.safety.plan import plan_safety
from support.haulage import PAPER, level_of, merge, plain, plain_data
from support.layouts import layout_of, refused

PLATE = {"mass": 10, "voltage": 250, "power": 66, "force": 19, "speed": 11.7}
PLATE |= {"wheel_diameter": "680 mm"}


def codes(findings):
    return [each.code for each in findings]


def test_a_mismatch_that_closes_the_gap():
    plan = plan_safety(plain(), **PAPER | {"mismatch": 0.7})
    assert (plan.feasible, plan.sections, codes(plan.problems)) == (False, (), ["gap-runs-out"])
    assert plan.min_gap_m == pytest.approx(177, abs=0.5)
    # The gap is 3.7 × 300 − 0.7 x / 3 with the leader at x.
    assert plan.problems[0].chainage_m == pytest.approx((1110 - 280) * 3 / 0.7)
    assert plan.cures.longest_haul_m == 3557
    assert plan.cures.least_interval_s == math.ceil(4000 / 3 - 3720 / 3.7)
    assert plan.cures.highest_throughput_t_per_h == math.floor(80 * 3600 / 328)
    assert plan.bearable.mismatch_m_s == pytest.approx(3720 / (4000 / 3 - 300) - 3, abs=0.001)


def close_haul(length=4000, locomotive=(), train=(), **safety):
    plates = {"own": PLATE | dict(locomotive)}
    return plain(length, {"speed": 100, **dict(train)}, locomotives=plates, safety=safety)


def lasts(interval=185, **changes):
    """Tell whether the gap lasts in a layout that has been changed as a cure says."""
    level = level_of(close_haul(**changes), mismatch=None, interval=interval)
    return level.chases[0].least_gap_m() >= level.room.gap_m


@pytest.fixture(scope="module")
def failed():
    plan = plan_safety(close_haul(), interval=185, braking_distance=40)
    assert not plan.feasible
    return plan


def test_the_least_compounding_cures_it(failed):
    least = failed.cures.compounding
    assert lasts(locomotive={"compounding": least})
    assert not lasts(locomotive={"compounding": least - 0.01})


def test_the_heavier_train_cures_it(failed):
    def lasts_with(times):
        return lasts(185 * times, train={"payload": 80 * times, "length": 100 * times})

    assert lasts_with(failed.cures.payload_t / 80)
    assert not lasts_with(failed.cures.payload_t / 80 - 0.01)


def test_the_shorter_haul_and_the_longer_interval_cure_it(failed):
    longest, least = failed.cures.longest_haul_m, failed.cures.least_interval_s
    assert lasts(length=longest)
    assert not lasts(length=longest + 5)
    assert lasts(least)
    assert not lasts(least - 1)


@pytest.mark.parametrize(("spread", "step"), [("load_spread", 0.005), ("wheel_spread", 0.001)])
def test_the_spreads_that_the_drive_can_bear(failed, spread, step):
    most = getattr(failed.bearable, spread)
    assert lasts(**{spread: most})
    assert not lasts(**{spread: most + step})


def test_a_gap_too_small_from_the_start():
    plan = plan_safety(plain(), **PAPER | {"interval": 60})
    assert "only 180 m at the start" in plan.problems[0].message


def test_a_haul_too_short():
    assert codes(plan_safety(plain(139), **PAPER).problems) == ["haul-too-short"]


def test_a_haul_that_each_train_has_left_before_the_next_starts():
    plan = plan_safety(plain(500), **PAPER)
    assert (plan.feasible, len(plan.sections), plan.min_gap_m) == (True, 1, None)


def test_a_train_that_cannot_climb():
    plan = plan_safety(plain(track={"gradient": [[0, 0], [1000, 30]]}))
    (problem,) = plan.problems
    assert problem.code == "cannot-climb"
    # The 106 t need 1,040 N for each ‰, so 24.5 kN holds the speed until the mean gradient is
    # 16.6 ‰, 55.3 m up the rise. The shortfall then grows to 13.95 kN at 100 m.
    spent_j, kinetic_j = 13_950 * 44.7 / 2, 1.075 * 106_000 * (0.97 * 3) ** 2 / 2
    assert problem.chainage_m == pytest.approx(1100 + (kinetic_j - spent_j) / 13_950, abs=0.5)
    # 24.5 kN moves 67.6 t at 37 ‰: the locomotive, and 48 t with 20 % on top.
    assert "less than 47 t" in problem.fix


RAMP = {"gradient": [[1000, 30], [1060, 0]]}
"""Under a train of 100 m it is 18 ‰ at the most, and the train can start on 16.6 ‰."""


def test_a_short_ramp_is_taken_with_the_trains_momentum():
    plan = plan_safety(plain(1200, track=RAMP), interval=600)
    assert (plan.feasible, plan.warnings) == (True, ())


def test_a_section_on_such_a_ramp_would_strand_a_train():
    sections = {"ramp": {"track": "road", "offset": 1040, "length": 40}}
    layout = plain(1200, track=RAMP, safety_sections=sections)
    plan = plan_safety(layout, interval=600, placement="stated")
    assert [(each.code, each.chainage_m) for each in plan.warnings] == [("cannot-restart", 1080)]


def test_missing_data_that_flatter_the_braking_distance_are_warned_of():
    layout = plain(500, {"speed": 120, "payload": 0})
    warnings = plan_safety(layout, interval=600).warnings
    assert codes(warnings) == ["too-slow", "weightless", "long-braking"]


@pytest.mark.parametrize("options", [{}, {"braking_distance": 40}, {"mismatch": 0.1}])
def test_a_fall_on_which_a_train_cannot_stop(options):
    plan = plan_safety(plain(track={"gradient": -30}), **options)
    assert (plan.feasible, codes(plan.problems)) == (False, ["cannot-stop"])


def test_an_assumed_brake_only_warns_where_speeds_and_distance_are_given():
    plan = plan_safety(plain(track={"gradient": -30}), **PAPER)
    assert (plan.feasible, codes(plan.warnings)) == (True, ["cannot-stop"])


def test_the_braking_distance_from_speed_gradient_and_brake_force():
    layout = plain(track={"gradient": -10}, locomotives={"own": PLATE | {"brake_force": 15}})
    rate = (15_000 + 9.81 * 106 * (7 - 10)) / (1075 * 106)
    # For the 2 s before the brake acts, the fall outweighs the resistance by 3 ‰.
    braked = 3 + 2 * 9.81 * 3 / 1075
    by_hand = (3 + braked) + braked**2 / (2 * rate)
    assert plan_safety(layout, mismatch=0).braking_distance_m == math.ceil(1.1 * by_hand) == 56
    assert codes(plan_safety(layout, mismatch=0, braking_distance=40).problems) == ["overruns"]


def test_an_assumed_brake_that_overruns_the_given_distance_only_warns():
    plan = plan_safety(plain(), **PAPER | {"braking_distance": 20})
    assert (plan.feasible, codes(plan.warnings)) == (True, ["overruns"])


def test_the_braking_distance_is_for_the_speed_of_a_train_on_large_wheels():
    rate = (0.17 * 98_100 + 9.81 * 106 * 7) / (1075 * 106)
    by_hand = 3.09 * 2 + 3.09**2 / (2 * rate)
    assert plan_safety(plain(500)).braking_distance_m == math.ceil(1.1 * by_hand)


def test_a_trains_own_braking_rate_serves_without_a_brake_force():
    plan = plan_safety(plain(train={"braking": 0.5}), mismatch=0)
    assert plan.braking_distance_m == math.ceil(1.1 * (3 * 2 + 9))


def test_a_switch_that_leaves_no_place_for_a_section():
    # With a gap of 285 m the second section must start at 140 to 145 m, and the switch is there.
    layout = merge(south=0, tracks={"north": {"length": 150}})
    plan = plan_safety(layout, interval=95, mismatch=0, braking_distance=40)
    assert codes(plan.problems) == ["no-place"]


def test_a_flow_that_starts_where_through_trains_cannot_stop():
    midway = {
        "signals": {"S": {"track": "trunk", "offset": 50, "facing": "forward"}},
        "traffic": {"flows": {"south": {"from": "S"}}},
    }
    plan = plan_safety(merge(**midway), **PAPER)
    assert plan.feasible
    assert {"passed-through", "unprotected"} <= set(codes(plan.warnings))


def test_the_interval_comes_from_the_option_the_throughput_or_the_traffic():
    def interval_s(**options):
        return plan_safety(merge(north=4, south=2), mismatch=0, **options).interval_s

    assert interval_s() == pytest.approx(600)
    assert interval_s(flow="south") == pytest.approx(1800)
    assert interval_s(interval="7 min") == pytest.approx(420)
    assert interval_s(throughput="720 t/h") == pytest.approx(3600 * 80 / 720)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"interval": 0}, "above zero"),
        ({"interval": "nan"}, "finite"),
        ({"throughput": -1}, "above zero"),
        ({"interval": 300, "throughput": 900}, "only one"),
        ({"mismatch": -0.1}, "negative"),
        ({"braking_distance": "40 s"}, "not a length"),
        ({"flow": "or"}, "did you mean ore?"),
        ({"placement": "best"}, "fewest"),
        ({"placement": "stated"}, "--write"),
        ({"blocking": 3}, "1 or 2"),
    ],
)
def test_bad_options_are_refused(options, words):
    assert words in str(refused(plan_safety, plain(), **options)[0])


def test_what_the_file_lacks_is_named():
    assert "payload" in refused(plan_safety, plain(train={"payload": 0}), throughput=900)[0].fix
    idle = plain().changed({"traffic": {"flows": {"ore": {"trains": 0}}}})
    assert codes(refused(plan_safety, idle)) == ["no-traffic"]
    assert plan_safety(idle, **PAPER).feasible


def test_a_file_with_no_traffic_gets_an_answer_marked_as_assumed():
    data = plain_data()
    del data["traffic"]
    plan = plan_safety(layout_of(data), **PAPER)
    assert len(plan.sections) == 7
    assert "assumed-haul" in codes(plan.assumptions)
