"""Fleet sizing, against hand calculations and against `simulate`."""

import json
import math
from itertools import product

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import junctura
from support.layouts import layout_of, refused

AT_ONCE = dict.fromkeys(("approach", "sighting", "setting", "switching", "release"), 0)
RING_CYCLE_S = 6400 / 5 + 600 + 300


def ring(trains=30, payload=100, fleets=True):
    """A one-way ring of 6,400 m, run at 5 m/s.

    ,-> out (3,000 m) -> chute (200 m) -.
    `-- tip (200 m) <- back (3,000 m) <-'
    """
    lengths = {"out": 3000, "chute": 200, "back": 3000, "tip": 200}
    tracks = {
        name: {"from": f"N{n}", "to": f"N{(n + 1) % 4}", "length": length_m, "one_way": True}
        for n, (name, length_m) in enumerate(lengths.items())
    }
    flows = {
        "empty": {"from": "tip", "to": "chute", "trains": trains, "empty": True},
        "full": {"from": "chute", "to": "tip", "trains": trains},
    }
    haul = {"flows": ["empty", "full"], "trains": 1, "loading": 600, "tipping": 300}
    return layout_of(
        {
            "nodes": {f"N{n}": {"kind": "link"} for n in range(4)},
            "tracks": tracks,
            "trains": {"ore": {"length": 100, "speed": 18, "payload": payload}},
            "traffic": {
                "period": "8 h",
                "flows": flows,
                "fleets": {"haul": haul} if fleets else {},
            },
            "equipment": {"ideal": {"like": "line_block", "block_length": 400, **AT_ONCE}},
            "variants": {"blocks": {"lines": "ideal"}},
        }
    )


def two_roads(north=12, south=7, loading=600, service=0):
    """Two single lines of 1,900 m to a face, which share nothing. Trains tip beyond the portal."""
    nodes, tracks, flows, fleets = {}, {}, {}, {}
    for name, trains in {"north": north, "south": south}.items():
        portal, face = f"{name}_portal", f"{name}_face"
        nodes |= {portal: {"kind": "boundary"}, face: {"kind": "boundary"}}
        tracks[name] = {"from": portal, "to": face, "length": 1900}
        flows[f"{name}_in"] = {"from": portal, "to": face, "trains": trains, "empty": True}
        flows[f"{name}_out"] = {"from": face, "to": portal, "trains": trains}
        own = [f"{name}_in", f"{name}_out"]
        fleets[name] = {"flows": own, "trains": 1, "loading": loading, "tipping": 1800}
    flows["men"] = {"from": "north_portal", "to": "north_face", "trains": service, "service": True}
    return layout_of(
        {
            "nodes": nodes,
            "tracks": tracks,
            "trains": {"ore": {"length": 100, "speed": 18, "payload": 100}},
            "traffic": {"period": "6 h", "flows": flows, "fleets": fleets},
        }
    )


def meets_plan(layout, split):
    fleets = {name: {"trains": size} for name, size in split.items()}
    run = junctura.simulate(layout.changed({"traffic": {"fleets": fleets}}))
    return all(f.trains_per_period >= f.planned_trains for f in run.flows if f.id != "men")


def test_a_round_without_conflicts_equals_the_hand_calculation():
    found = junctura.size_fleet(ring(), availability="70 %")
    (haul,) = found.rounds

    assert found.feasible
    assert found.locomotives == math.ceil(30 * RING_CYCLE_S / 28_800) == 3
    assert found.spares == 2
    assert haul.cycle_s == pytest.approx(RING_CYCLE_S, rel=0.002)
    assert (haul.running_s, haul.loading_s, haul.tipping_s) == pytest.approx((1280, 600, 300))
    assert haul.tonnes_per_locomotive == pytest.approx(100 * 28_800 / RING_CYCLE_S, rel=0.01)
    assert haul.tonnes == junctura.simulate(ring(), fleet=3).tonnes_per_period
    assert junctura.simulate(ring(), fleet=2).tonnes_per_period < found.planned_tonnes == 3000


def test_rounds_are_found_where_no_fleet_is_stated():
    found = junctura.size_fleet(ring(fleets=False), demand="500 t/h")

    assert found.locomotives == math.ceil(40 * 1280 / 28_800) == 2
    assert found.tonnes == junctura.simulate(ring(fleets=False), fleet=2).tonnes_per_period


def test_the_chute_limits_what_any_fleet_can_haul():
    found = junctura.size_fleet(ring(), demand=3)

    assert not found.feasible
    assert found.short_flows == ("empty", "full")
    # Each train holds the chute for 600 s of loading, and for a block or so of running.
    assert 100 * 28_800 / 760 < found.tonnes < 100 * 28_800 / 600
    assert found.limiting_area or found.blockage


def test_the_cause_of_a_queue_is_named_and_not_the_place_where_it_stands():
    # Trains wait in loop 1, for the one that takes 24 minutes to run in, tip and come out again.
    found = junctura.size_fleet(junctura.example("coal-level"))

    assert found.limiting_area_name == "Tippler in to Tippler out"


def test_loading_beyond_a_boundary_is_part_of_the_cycle():
    north, south = junctura.size_fleet(two_roads(north=6, south=1)).rounds

    assert (north.locomotives, south.locomotives) == (1, 1)
    assert (north.loading_s, north.tipping_s, north.waiting_s) == (600, 1800, 0)
    assert north.running_s == pytest.approx(2 * 1900 / 5, abs=2 * 100 / 5)


@settings(max_examples=3, derandomize=True, deadline=None)
@given(st.integers(1, 15), st.integers(1, 15), st.integers(0, 3))
def test_the_split_meets_the_plan_and_no_smaller_one_does(north, south, service):
    layout = two_roads(north, south, service=service)

    found = junctura.size_fleet(layout)

    assert meets_plan(layout, {each.id: each.locomotives for each in found.rounds})
    assert found.proven_fewest
    for a, b in product(range(1, found.locomotives), repeat=2):
        assert a + b >= found.locomotives or not meets_plan(layout, {"north": a, "south": b})


def test_locomotives_that_change_rounds_can_be_fewer():
    # One train makes about 6.8 rounds, so each road needs 1.2 of them.
    found = junctura.size_fleet(two_roads(north=8, south=8))

    assert (found.locomotives, found.pooled_locomotives) == (4, 3)


def test_a_faster_variant_saves_locomotives(tmp_path, cli):
    variants = {"blocks": {"speed": 6}, "fast": {"lines": "ideal"}}
    junctura.write_layout(ring().changed({"variants": variants}), path := tmp_path / "ring.yaml")

    shown = cli("fleet", path, "--format", "json", "--plot", tmp_path / "fleet.svg")

    slow, fast = json.loads(shown.stdout)["curves"]
    assert slow["locomotives"] == math.ceil(30 * (3 * 1280 + 900) / 28_800) == 5
    assert (fast["locomotives"], fast["locomotives_saved"]) == (3, 2)
    assert "saves 2" in (tmp_path / "fleet.svg").read_text()


@pytest.mark.parametrize(
    ("layout", "options", "code"),
    [
        (ring(payload=0), {}, "no-payload"),
        (ring(), {"demand": "0 t/d"}, "bad-option"),
        (ring(), {"availability": 0}, "bad-option"),
        (ring(fleets=False).changed({"traffic": {"flows": {"empty": None}}}), {}, "no-fleet"),
        (junctura.example("plain-haul"), {}, "no-fleet"),
    ],
)
def test_a_question_without_an_answer_is_refused(layout, options, code):
    assert [each.code for each in refused(junctura.size_fleet, layout, **options)] == [code]
