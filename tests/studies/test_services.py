"""Services and shifts on a line of one block, whose utilisation follows the number of trains.

west ---------- line ---------- east
"""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import junctura
from junctura.capacity.growth import Growth
from junctura.capacity.pairwise import pairwise_model
from support.layouts import layout_of
from support.levels import mine_level


def level(coal=10, men=5, service=True, **traffic):
    flows = {
        "coal": {"from": "west", "to": "east", "trains": coal},
        "men": {"from": "west", "to": "east", "trains": men, "service": service},
    }
    return layout_of(
        {
            "nodes": {"west": {"kind": "boundary"}, "east": {"kind": "boundary"}},
            "tracks": {"line": {"from": "west", "to": "east", "length": 1900}},
            "trains": {"ore": {"length": 100, "speed": 18, "payload": 100}},
            "traffic": {"period": "6 h", "flows": flows, **traffic},
            "variants": {"today": {"equipment": "none"}},
        }
    )


@pytest.fixture(scope="module")
def per_train():
    return junctura.assess_capacity(level(service=False)).areas[0].utilisation / 15


def test_a_service_hauls_no_tonnes():
    assert junctura.assess_capacity(level()).layout_tonnes == 1000
    assert junctura.assess_capacity(level()).areas[0].tonnes == 1000
    assert junctura.simulate(level(), arrivals="even").tonnes_per_period == pytest.approx(1000)


def test_only_the_output_grows_to_the_limit(per_train):
    found = junctura.assess_capacity(level())

    assert found.pairwise_capacity_trains == pytest.approx(0.75 / per_train)
    assert found.pairwise_capacity_tonnes == pytest.approx((0.75 / per_train - 5) * 100)
    assert found.layout_capacity_tonnes == pytest.approx(found.pairwise_capacity_tonnes, rel=0.03)


def test_services_over_the_limit_leave_no_capacity():
    assert junctura.assess_capacity(level(men=100)).layout_capacity_tonnes == 0


def test_a_demand_leaves_services_alone(per_train):
    (point,) = junctura.sweep(level(), demand=3).points
    planned = junctura.plan(level(), demand=3)
    flows = planned.layout.as_in("planned").description.traffic.flows

    assert (point.trains, point.layout_tonnes) == (35, 3000)
    assert point.utilisation == pytest.approx(35 * per_train)
    assert planned.areas[0].bare_utilisation == pytest.approx(35 * per_train)
    assert (flows["coal"].trains, flows["men"].trains) == (30, 5)


def test_tonnes_a_day_are_shared_among_the_shifts():
    planned = junctura.plan(level(shifts=3), demand="6000 t/d")
    said = {each.code: each.message for each in planned.assumptions}

    assert planned.demand == 2
    assert "18 working hours" in said["working-day"]
    assert "2,000 t in each period of 6 h" in said["demand"]


def test_shifts_that_do_not_fit_a_day_are_refused():
    with pytest.raises(junctura.InputError, match="a day of 30 h"):
        level(shifts=5)


@settings(max_examples=30, derandomize=True)
@given(st.integers(0, 10_000), st.floats(0.1, 5))
def test_growth_equals_the_pairwise_model_of_the_scaled_trains(seed, demand):
    rng = np.random.default_rng(seed)
    trains, shares = rng.uniform(1, 9, 4), rng.uniform(0.01, 0.02, (4, 4))
    shares[0, 1] = shares[1, 0] = np.nan
    is_service = np.array([False, True, False, True])
    growth = Growth.of(trains, is_service, shares)

    expected = pairwise_model(np.where(is_service, trains, trains * demand), shares).occupied_s

    assert growth.utilisation(demand) == pytest.approx(expected)
    assert growth.utilisation(growth.most_demand(0.75)) == pytest.approx(0.75)


def test_a_service_keeps_its_rate_in_a_saturated_run():
    result = junctura.simulate(level(coal=5, men=2), arrivals="saturated", periods=100)

    coal, men = (flow.trains_per_period for flow in result.flows)
    assert men == pytest.approx(2, rel=0.2) and coal > 20


def test_a_fleet_that_leaves_a_service_no_room_is_a_warning():
    plan = mine_level(False, [900, 400], [(400, 15)] * 2, 15, 6, None)
    for name, ends in (("men_in", ("shaft", "face0")), ("men_out", ("face0", "shaft"))):
        flow = dict(zip(("from", "to"), ends, strict=True))
        plan["traffic"]["flows"][name] = flow | {"trains": 2, "service": True}

    def shut_out(fleet):
        said = junctura.simulate(layout_of(plan), fleet=fleet).assumptions
        return [each.elements for each in said if each.code == "shut-out"]

    assert (shut_out(2), shut_out(4)) == ([], [("men_in", "men_out")])
