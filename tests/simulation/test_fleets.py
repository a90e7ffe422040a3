"""Closed fleets, against round trips that are summed by hand."""

import pytest

import junctura
from junctura.simulation.simulate import simulate
from support.layouts import layout_of, refused
from support.runs import double_bookings

SHUTTLE = """
    # [ shaft ---------- road ---------- face ]
    nodes: {s: {kind: buffer}, k: {kind: link}, m: {kind: link}, f: {kind: buffer}}
    tracks:
      shaft: {from: s, to: k.a, length: 100}
      road:  {from: k.b, to: m.a, length: 1400}
      face:  {from: m.b, to: f, length: 100}
    trains: {t: {length: 100, speed: 18, payload: 80}}
    traffic:
      period: 10 h
      flows:
        out:  {from: shaft, to: face, trains: 20, empty: true}
        back: {from: face, to: shaft, trains: 20}
      fleets: {coal: {flows: [out, back], trains: 1, loading: 10 min, tipping: 5 min}}
"""

ROADS = """
    # Loading and tipping lie beyond the ends of two one-way roads.
    nodes: {a: {kind: boundary}, b: {kind: boundary}, c: {kind: boundary}, d: {kind: boundary}}
    tracks:
      empties: {from: a, to: b, length: 1500}
      loaded:  {from: c, to: d, length: 1500}
    trains: {t: {length: 100, speed: 18, payload: 80}}
    traffic:
      period: 10 h
      flows:
        out:  {from: a, to: b, trains: 20, empty: true}
        back: {from: c, to: d, trains: 20}
      fleets: {coal: {flows: [out, back], trains: 1, loading: 20 min, tipping: 8 min}}
    variants: {only: {equipment: none}}
"""


def mine():
    names = ("north", "south", "east")
    fleets = {name: {"flows": [f"{name}_empty", f"{name}_coal"], "trains": 2} for name in names}
    traffic = junctura.example("mine-level").changed({"traffic": {"fleets": None}})
    return traffic.changed({"traffic": {"fleets": fleets}})


def test_a_size_alone_makes_a_fleet_of_the_flows_out_and_back():
    result = simulate(layout_of(SHUTTLE).changed({"traffic": {"fleets": None}}), fleet=1)

    assert result.fleets == {"out with back": 1}
    assert result.trains_per_period == pytest.approx(2 * 36_000 / (2 * (300 + 60)), abs=0.1)
    assert result.assumptions[0].code == "rounds"


@pytest.mark.parametrize("variant", ["unequipped", "equipped"])
def test_one_locomotive_makes_a_round_in_its_running_loading_and_tipping_time(variant):
    result = simulate(layout_of(SHUTTLE), variant=variant)

    rounds = 36_000 / (300 + 600 + 300 + 300)
    assert result.arrivals == "fleet"
    assert [flow.trains_per_period for flow in result.flows] == pytest.approx(
        [rounds] * 2, abs=0.05
    )
    assert result.tonnes_per_period == pytest.approx(80 * rounds, abs=4)
    assert result.mean_wait_s == 0


def test_a_train_with_no_pause_still_takes_time_to_reverse():
    fleets = {"coal": {"loading": 0, "tipping": 0}}
    layout = layout_of(SHUTTLE).changed({"traffic": {"fleets": fleets, "reversal": 150}})

    assert simulate(layout).flows[1].trains_per_period == pytest.approx(36_000 / 900, abs=0.05)


def test_two_trains_that_can_never_pass_are_named_with_their_sections():
    result = simulate(layout_of(SHUTTLE), fleet=2)

    assert result.deadlock
    assert result.blockage.train_ids == ("coal 1", "coal 2")
    assert result.blockage.sections
    assert result.completed_trains == 0


@pytest.mark.parametrize("fleet", [0, 1, 3, 6, 12])
def test_output_grows_with_the_fleet_until_the_road_is_full(fleet):
    result = simulate(layout_of(ROADS), fleet=fleet, periods=10)

    # A round is two runs of 300 s with loading and tipping; a train blocks a road 60 + 320 + 14 s.
    rounds = min(fleet * 36_000 / (600 + 1200 + 480), 36_000 / 394)
    assert result.flows[1].trains_per_period == pytest.approx(rounds, rel=0.01)


@pytest.mark.parametrize(
    ("variant", "fleet"), [("unequipped", 4), ("unequipped", 5), ("equipped", 9)]
)
def test_every_face_of_a_mine_is_served(variant, fleet):
    result = simulate(mine(), variant=variant, fleet=fleet, periods=1, log=True)

    assert not result.deadlock
    assert sum(result.fleets.values()) == fleet
    assert double_bookings(result.events) == []
    assert min(flow.completed_trains for flow in result.flows) >= 5


def test_other_flows_run_between_the_fleets_trains():
    visitor = {"flows": {"men": {"from": "a", "to": "b", "trains": 10, "empty": True}}}

    result = simulate(layout_of(ROADS).changed({"traffic": visitor}), fleet=2, periods=40)

    assert result.flows[2].trains_per_period == pytest.approx(10, rel=0.15)
    assert result.flows[0].mean_wait_s > 0


@pytest.mark.parametrize(
    ("fleet", "words"),
    [({"flows": ["out"]}, "ends flow out at face"), ({"flows": []}, "has no flows")],
)
def test_flows_that_make_no_round_are_refused(fleet, words):
    layout = layout_of(SHUTTLE).changed({"traffic": {"fleets": {"coal": fleet}}})

    assert words in refused(simulate, layout)[0].message
