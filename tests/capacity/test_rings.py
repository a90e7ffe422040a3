"""A round on a one-way ring, where one line holds both the chute and the tip.

,-> out (3,000 m) -> chute (200 m) -.
`-- tip (200 m) <- back (3,000 m) <-'
"""

import pytest

import junctura
from support.generated import track
from support.layouts import layout_of

LENGTHS_M = {"out": 3000, "chute": 200, "back": 3000, "tip": 200}
AT_ONCE = dict.fromkeys(("approach", "sighting", "setting", "switching", "release", "reserve"), 0)
# The chute is a block. A train needs it a braking distance ahead, loads, and clears it at 5 m/s.
HEADWAY_S = (5**2 / (2 * 0.7) + 200 + 100) / 5 + 600
SIGNALS = {
    f"{name}{offset_m}": {"track": name, "offset": offset_m, "facing": "forward", "kind": "block"}
    for name, length_m in LENGTHS_M.items()
    for offset_m in range(length_m, 0, -1000)
}
SPUR = {
    "nodes": {"N0": {"kind": "switch"}, "end": {"kind": "buffer"}},
    "tracks": {
        "tip": {"to": "N0.toe"},
        "out": {"from": "N0.straight"},
        "garage": track("N0.diverging", "end", 60),
    },
    "signals": {"tip200": {"offset": 190, "kind": "main"}},
}


def ring(signals=SIGNALS):
    flows = {
        "empty": {"from": "tip", "to": "chute", "trains": 20, "empty": True},
        "full": {"from": "chute", "to": "tip", "trains": 20},
    }
    haul = {"flows": ["empty", "full"], "trains": 1, "loading": 600, "tipping": 300}
    return layout_of(
        {
            "nodes": {f"N{n}": {"kind": "link"} for n in range(4)},
            "tracks": {
                name: track(f"N{n}", f"N{(n + 1) % 4}", length_m, one_way=True)
                for n, (name, length_m) in enumerate(LENGTHS_M.items())
            },
            "signals": signals,
            "trains": {"ore": {"length": 100, "speed": 18, "payload": 100}},
            "traffic": {"period": "8 h", "flows": flows, "fleets": {"haul": haul}},
            "equipment": {"ideal": {"like": "line_block", **AT_ONCE}},
            "variants": {"only": {"equipment": "ideal", "lines": "ideal"}},
        }
    )


@pytest.mark.parametrize("changes", [{}, SPUR], ids=["plain", "with a spur"])
def test_the_chute_sets_the_headway_and_not_the_lap(changes):
    result = junctura.assess_capacity(ring().changed(changes))

    line = result.areas[0]
    assert (line.trains, line.mean_interval_s) == (40, pytest.approx(HEADWAY_S, abs=0.1))
    assert result.layout_capacity_tonnes == pytest.approx(0.75 * 100 * 28_800 / HEADWAY_S, rel=0.02)


def test_it_does_not_matter_where_a_round_begins():
    flows = {
        "full2": {"from": "chute", "to": "tip", "trains": 20},
        "empty2": {"from": "tip", "to": "chute", "trains": 20, "empty": True},
    }
    other = {"flows": list(flows), "trains": 1, "loading": 600, "tipping": 300}
    layout = ring().changed({"traffic": {"flows": flows, "fleets": {"other": other}}})

    assert junctura.assess_capacity(layout).areas[0].occupied_s == pytest.approx(
        40 * HEADWAY_S, 1e-3
    )


def test_no_assumed_block_of_a_ring_is_longer_than_stated():
    # Five blocks of 1,280 m: room for four trains, one of which can always move.
    assert [junctura.simulate(ring({}), fleet=n, periods=1).deadlock for n in (3, 5)] == [
        False,
        True,
    ]


def test_signals_go_either_side_of_a_standing_train():
    placed = junctura.place_signals(ring({}), demand=1.55)

    assert placed.feasible and len(placed.signals) <= 8
    assert {"chute", "tip"} <= {signal.track for signal in placed.signals}


def test_a_train_that_is_held_before_it_starts_is_said_to_wait():
    result = junctura.simulate(ring(), fleet=6, periods=2)

    waited_s = sum(flow.completed_trains * flow.mean_wait_s for flow in result.flows)
    at_places_s = sum(place.trains * place.mean_wait_s for place in result.signals)
    assert at_places_s == pytest.approx(waited_s, rel=0.1) and waited_s > 0


@pytest.mark.parametrize(
    ("changes", "code"),
    [
        ({"flows": {"full": {"trains": 10}}}, "uneven-round"),
        ({"fleets": {"haul": {"loading": 10}}}, "doubtful-unit"),
    ],
)
def test_check_warns_of_a_round_that_looks_mistyped(changes, code):
    def codes(layout):
        return {finding.code for finding in junctura.check(layout).findings}

    assert codes(ring().changed({"traffic": changes})) - codes(ring()) == {code}


def test_capacity_warns_of_a_fleet_that_check_refuses():
    layout = ring().changed({"traffic": {"flows": {"empty": {"empty": False}}}})

    said = [each.message for each in junctura.assess_capacity(layout).assumptions]

    assert any(each.startswith("Warning: fleet haul has a loading time") for each in said)
