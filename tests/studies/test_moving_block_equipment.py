"""Moving block as a kind of equipment, timed through the ordinary blocking times."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

import junctura
from support.layouts import layout_of


def line(length=6000, speed=20, braking=0.5, train=200, margin=100, **more):
    #   west ------------------------------ east
    return layout_of(
        {
            "nodes": {"west": {"kind": "boundary"}, "east": {"kind": "boundary"}},
            "tracks": {"line": {"from": "west", "to": "east", "length": length}},
            "trains": {"t": {"length": train, "speed": f"{speed} m/s", "braking": braking}},
            "traffic": {"flows": {"down": {"from": "west", "to": "east", "trains": 10}}},
            "equipment": {"moving_block": {"margin": margin}},
            "variants": {"fixed": {"lines": "line_block"}, "moving": {"lines": "moving_block"}},
            **more,
        }
    )


def interval_s(layout, area="east"):
    areas = junctura.assess_capacity(layout, variant="moving").areas
    return next(each.mean_interval_s for each in areas if area in (each.id, *each.tracks))


@given(
    length=st.floats(1000, 4000),
    speed=st.floats(15, 70),
    braking=st.floats(0.2, 1.2),
    train=st.floats(20, 750),
    margin=st.floats(50, 400),
)
def test_the_interval_is_that_of_the_formula(length, speed, braking, train, margin):
    expected = 12 + (speed**2 / (2 * braking) + margin + train) / speed
    assert interval_s(line(length, speed, braking, train, margin)) == pytest.approx(expected)


def test_block_signals_and_detectors_do_not_space_trains():
    signals = {"B": {"track": "line", "offset": 2950, "facing": "forward", "kind": "block"}}
    detectors = {"D": {"track": "line", "offset": 2970}, "E": {"track": "line", "offset": 4444}}
    layout = line(signals=signals, detectors=detectors)
    assert interval_s(layout) == pytest.approx(12 + (400 + 100 + 200) / 20)


def test_compare_sets_it_beside_line_block():
    fixed_s, moving_s = 24 + (400 + 1500 + 200) / 20, 12 + (400 + 100 + 200) / 20
    assert junctura.compare(line()).gain == pytest.approx((fixed_s + 30) / (moving_s + 30))


def test_a_line_beyond_a_junction_has_the_headway_of_the_junction_as_no_train_can_pass_there():
    #   west ---- H> --- W ------------------ east
    #                     \--] stub
    layout = line(
        nodes={
            "west": {"kind": "boundary"},
            "W": {"kind": "switch"},
            "stub": {"kind": "buffer"},
            "east": {"kind": "boundary"},
        },
        tracks={
            "in": {"from": "west", "to": "W.toe", "length": 2000},
            "out": {"from": "W.straight", "to": "east", "length": 3000},
            "siding": {"from": "W.diverging", "to": "stub", "length": 300},
        },
        signals={"H": {"track": "in", "offset": 1700, "facing": "forward"}},
    )
    assert interval_s(layout, "out") == pytest.approx(interval_s(layout, "W"))
    # The home signal still sets the route: 26 s of interlocking, and 300 m and the switch to clear.
    assert interval_s(layout, "W") == pytest.approx(12 + 6 + 8 + 6 + (400 + 315 + 200) / 20)


def test_opposing_trains_still_take_a_single_line_in_turns():
    flows = {
        "down": {"from": "west", "to": "east", "trains": 5},
        "up": {"from": "east", "to": "west", "trains": 5},
    }
    opposing_s = 12 + (400 + 6000 + 200) / 20
    assert interval_s(line(traffic={"flows": flows})) == pytest.approx((47 + opposing_s) / 2)
