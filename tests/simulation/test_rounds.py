"""Rounds of unusual shapes, with trains of 100 m and 100 t at 5 m/s."""

import pytest

import junctura
from support.generated import track
from support.layouts import layout_of

PERIOD_S = 36_000


def haul(nodes, tracks, flows, fleet=None, equipment="auto_interlocking"):
    fleets = {"r": {"flows": list(flows), "trains": 1, **fleet}} if fleet else {}
    return layout_of(
        {
            "nodes": {name: {"kind": kind} for name, kind in nodes.items()},
            "tracks": tracks,
            "trains": {"c": {"length": 100, "speed": 18, "payload": 100}},
            "traffic": {"period": PERIOD_S, "flows": flows, "fleets": fleets},
            "variants": {"only": {"equipment": equipment}},
        }
    )


def flow(origin, destination, trains=10, **more):
    return {"from": origin, "to": destination, "trains": trains, **more}


def loop(name, west, east):
    return {
        f"{name}{n}": track(f"{west}.{port}", f"{east}.{port}", 180)
        for n, port in enumerate(("straight", "diverging"), 1)
    }


def test_a_lone_train_does_not_wait_for_itself():
    ring = {"a": track("K.b", "K.a", 3000, one_way=True)}
    layout = haul({"K": "link"}, ring, {"l": flow("a", "a")}, {"tipping": 300}, "none")

    result = junctura.simulate(layout)

    assert result.mean_wait_s == 0
    assert result.trains_per_period == pytest.approx(PERIOD_S / (3000 / 5 + 300), rel=0.01)


def test_a_spur_on_a_ring_of_one_block_leaves_it_one_train_a_lap():
    nodes = {"Q": "switch", "K": "link", "end": "buffer"}
    tracks = {
        "a": track("Q.straight", "K.a", 1500, one_way=True),
        "z": track("K.b", "Q.toe", 1500, one_way=True),
        "spur": track("Q.diverging", "end", 40),
    }
    flows = {"e": flow("a", "z", empty=True), "l": flow("z", "a")}
    layout = haul(nodes, tracks, flows, {"loading": 600, "tipping": 300}, "none")

    ring = junctura.assess_capacity(layout).areas[0]

    assert ring.mean_interval_s == pytest.approx(3000 / 5 + 600 + 300 + 270)


def test_a_flow_out_and_back_takes_each_track_of_a_loop_one_way():
    nodes = {"w": "buffer", "A": "switch", "B": "switch", "e": "buffer"}
    tracks = {"a": track("w", "A.toe", 1000), "z": track("B.toe", "e", 1000), **loop("p", "A", "B")}
    both = {"l": flow("a", "a", stops={"z": 600}, reverse=True)}
    layout = haul(nodes, tracks, both, {"tipping": 600})

    one, two = (junctura.simulate(layout, fleet=n).tonnes_per_period for n in (1, 2))

    assert {"p1", "p2"} <= set(junctura.running_time(layout).tracks)
    assert two > 1.5 * one


def test_a_train_in_a_loop_goes_on_to_the_loading_track_that_is_free():
    nodes = dict.fromkeys("ABCD", "switch") | {"o": "boundary", "end": "buffer"}
    tracks = {
        "t1": track("o", "A.toe", 600),
        "t2": track("B.toe", "C.toe", 600),
        "neck": track("D.toe", "end", 30),
        **loop("p", "A", "B"),
        **loop("chute", "C", "D"),
    }
    flows = {
        "e": flow("o", "chute1", empty=True, any_of=["chute1", "chute2"]),
        "l": flow("chute1", "o"),
    }
    layout = haul(nodes, tracks, flows, {"loading": 1200, "tipping": 300})

    # One chute could not load more than this.
    assert junctura.simulate(layout, fleet=4).tonnes_per_period > 1.3 * 100 * PERIOD_S / 1200


def test_the_order_of_through_flows_changes_nothing():
    nodes = dict.fromkeys(("w", "e1", "e2"), "boundary") | {"A": "switch"}
    tracks = {
        "u": track("w", "A.toe", 1000),
        "v": track("A.straight", "e1", 1000),
        "x": track("A.diverging", "e2", 1000),
    }
    flows = {
        "l": flow("w", "e1", 20),
        "e": flow("e1", "w", 20, empty=True),
        "k": flow("w", "e2", 5),
    }

    figures = [
        junctura.assess_capacity(
            haul(nodes, tracks, {n: flows[n] for n in order})
        ).layout_capacity_tonnes
        for order in ("lek", "lke", "kel")
    ]

    assert figures == pytest.approx([figures[0]] * 3, rel=0.02)


def test_a_train_does_not_reverse_again_only_to_stop_at_the_near_end_of_its_last_track():
    nodes = {"A": "switch"} | dict.fromkeys(("b1", "b2", "b3"), "buffer")
    tracks = {
        "a": track("b1", "A.straight", 5000),
        "neck": track("A.toe", "b3", 150),
        "z": track("A.diverging", "b2", 5000),
    }
    flows = {"e": flow("a", "z", empty=True, reverse=True), "l": flow("z", "a", reverse=True)}

    runs = junctura.running_time(haul(nodes, tracks, flows, {"loading": 600})).flows

    assert [run.distance_m for run in runs] == pytest.approx([10_000] * 2, abs=100)
