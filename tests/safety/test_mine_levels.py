"""What a mine's engineer must not overlook: sensors, short loops, gridlock, brakes and stops."""

import pytest

import junctura
from junctura.report.views.safety import verdict
from junctura.safety.loops import short_loops_for_safety
from junctura.safety.plan import plan_safety
from support.haulage import PAPER, merge, passing_loop, plain
from support.layouts import layout_of, refused

STEADY = {"mismatch": 0, "braking_distance": 40}


def coded(findings, code):
    return [each for each in findings if each.code == code]


def test_placeholder_prices_choose_the_type_that_no_missed_sensor_defeats():
    plan = plan_safety(plain(), **PAPER)
    assert plan.costs[1].yearly_cost < plan.costs[0].yearly_cost
    assert (plan.blocking, plan.dangerous_sensors) == (1, ())


def test_own_prices_choose_the_cheaper_type_and_its_dangerous_sensors_come_first():
    plan = plan_safety(plain(safety={"sensor_price": 300, "switchgear_price": 2000}), **PAPER)
    assert plan.blocking == 2
    assert plan.dangerous_sensors[0] in next(verdict(plan))


def mine_loop(loop_m):
    return passing_loop(loop_m).changed({"safety": {"braking_distance": 40}})


def test_check_gives_the_length_that_a_loop_needs_for_its_sections():
    # A train of 100 m and a section of 40 m, between clearance points 15 m from each switch.
    findings = coded(junctura.check(mine_loop(160)).findings, "short-loop-for-safety")
    assert [each.element for each in findings] == ["main", "loop"]
    assert "need 140 m" in findings[0].message
    assert "by 10 m" in findings[0].fix
    assert [each.missing_m for each in short_loops_for_safety(mine_loop(160))] == [10, 10]
    assert not short_loops_for_safety(mine_loop(170))


def test_a_loop_needs_no_section_outside_a_mine_or_where_no_trains_cross():
    assert not short_loops_for_safety(passing_loop(160))
    one_way = mine_loop(160).changed({"traffic": {"flows": {"west": None}}})
    assert not short_loops_for_safety(one_way)


def shuttle(trains, loading):
    # shaft ]--- 900 ---[ face      A train of 100 m runs 1,040 m each way, at 4 m/s.
    return layout_of(f"""
        nodes: {{s: {{kind: buffer}}, S: {{kind: link}}, F: {{kind: link}}, f: {{kind: buffer}}}}
        tracks:
          shaft: {{from: s, to: S, length: 120}}
          road: {{from: S, to: F, length: 900}}
          face: {{from: F, to: f, length: 120}}
        trains: {{coal: {{length: 100, speed: 4 m/s, payload: 100}}}}
        traffic:
          period: 10 h
          flows:
            empties: {{from: shaft, to: face, trains: {trains}, empty: true}}
            loaded: {{from: face, to: shaft, trains: {trains}}}
          fleets:
            coal: {{flows: [empties, loaded], trains: 2, loading: {loading}, tipping: 280}}
    """)


def test_loading_counts_in_the_load_of_the_face():
    def face(loading):
        plan = plan_safety(shuttle(20, loading), **STEADY)
        return next(each.occupancy for each in plan.guarded if each.place == "face")

    assert face(1800) - face(600) == pytest.approx(20 * 1200 / 36_000)
    assert coded(plan_safety(shuttle(20, 1800), **STEADY).problems, "overloaded")


def test_a_gridlock_is_a_problem_once_the_traffic_needs_that_many_trains():
    # A cycle takes 2 × 260 + 1,000 + 280 = 1,800 s, so one train makes 20 in the period.
    one, two = (plan_safety(shuttle(trains, 1000), **STEADY) for trains in (20, 21))
    (warning,), (problem,) = coded(one.warnings, "gridlock"), coded(two.problems, "gridlock")
    assert (one.feasible, two.feasible) == (True, False)
    assert "needs at least 1, and the layout's fleets have 2" in warning.message
    assert "needs at least 2" in problem.message


def test_a_stop_at_a_reversal_counts_once():
    def load(reversal):
        flows = {"south": None, "north": {"to": "s", "reverse": True, "trains": 3}}
        plan = plan_safety(merge(traffic={"flows": flows, "reversal": reversal}), **STEADY)
        return next(each.occupancy for each in plan.guarded if "terminal" in each.kinds)

    assert load(300) - load(60) == pytest.approx(3 * 240 / 3600)


def test_a_stop_at_the_end_of_a_flow_with_no_return_counts():
    def plan(stay):
        flows = {"ore": {"stops": {"road": stay}}}
        changes = {"nodes": {"b": {"kind": "buffer"}}, "traffic": {"flows": flows}}
        return plan_safety(plain().changed(changes), **STEADY)

    # A train comes every 300 s.
    assert coded(plan(290).warnings, "unprotected")
    assert "120%" in coded(plan(360).problems, "overloaded")[0].message


def test_stops_to_throw_switches_by_hand_are_said_not_to_count():
    (working,) = coded(plan_safety(merge(), **STEADY).assumptions, "working")
    assert "by hand are not counted" in working.message


def long_braking(**safety):
    # With 2 s of delay and 10 % on top: goods need 1.1 × (6 + 45) m, and people 1.1 × (6 + 15) m.
    trains = {"ore": {"braking": 0.1}, "men": {"length": 60, "speed": "3 m/s", "braking": 0.3}}
    layout = merge(trains=trains, traffic={"flows": {"south": {"train": "men"}}}, safety=safety)
    return [e.message for e in coded(plan_safety(layout, mismatch=0).warnings, "long-braking")]


def test_braking_distances_over_the_limits_for_goods_and_for_people():
    goods, people = long_braking()
    assert "57 m, over the limit of 40 m for trains that carry goods" in goods
    assert "24 m, over the limit of 20 m for trains that carry people" in people
    assert long_braking(max_braking_goods=57, max_braking_people=24) == []
    assert long_braking(man_riding=[]) == [goods]


def test_an_unknown_man_riding_train_is_refused():
    (finding,) = refused(plan_safety, plain(safety={"man_riding": ["or"]}))
    assert "did you mean ore?" in finding.fix
