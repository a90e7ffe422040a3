"""Capacity that the track delivers: headways between passing places, checked by simulation."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import junctura
from support.generated import track
from support.layouts import CASES, case, layout_of
from support.levels import mine_level, mine_levels
from support.runs import double_bookings, flow, single_line


def capacity(layout, **options):
    return junctura.assess_capacity(layout, **options)


def test_a_spur_is_no_place_to_overtake():
    result = junctura.compress_timetable(case("spur-cuts-the-line"), CASES / "alternating.csv")

    assert result.areas[0].occupancy == pytest.approx(4 * (105.2 + 577.7) / 3600, abs=0.001)


def test_the_best_order_takes_what_a_timetable_in_that_order_does():
    layout = case("best-order-unreachable")
    by_hand = (3 * 172.7 + 577.7 + 4 * 105.2) / 3600

    line = capacity(layout).areas[0]

    timetabled = junctura.compress_timetable(layout, CASES / "batched.csv").areas[0]
    assert [batch.trains for batch in line.best_order] == [(4,), (4,)]
    assert line.best_order_occupancy == pytest.approx(timetabled.occupancy)
    assert line.best_order_occupancy == pytest.approx(by_hand, abs=0.001)


def test_a_balloon_for_one_train_is_no_passing_place():
    layout = case("balloon-is-no-passing-place")
    round_trip = flow("in", "out", 50, stops={"balloon": "8 min"})
    flows = {"loaded": None, "empty": None, "round": round_trip}
    as_one = layout.changed({"traffic": {"flows": flows, "fleets": None}})

    for result in map(capacity, (layout, as_one)):
        assert result.areas[0].mean_interval_s == pytest.approx(1470, rel=0.01)
        assert result.layout_capacity_tonnes == pytest.approx(3300, rel=0.025)
        assert {area.tonnes for area in result.areas} <= {0, 5000}


def test_a_repeating_timetable_clashes_with_its_next_period():
    table = CASES / "hour-that-repeats.csv"

    result = junctura.compress_timetable(case("hour-that-repeats"), table, period="1 h")

    clashes = [(c.first, c.second, c.overlap_s) for c in result.conflicts]
    assert clashes == [("g 2", "f 1 (next period)", pytest.approx(120))]


def test_short_trains_cross_in_a_loop_that_long_ones_do_not_fit():
    layout = case("unused-train-removes-loop")
    freight = {
        name: flow(*ends, 1, train="frt")
        for name, ends in (("fe", ("west", "east")), ("fw", ("east", "west")))
    }

    mixed = capacity(layout.changed({"traffic": {"flows": freight}}), area="w").working.pairs

    alone = capacity(layout.changed({"trains": {"frt": None}}), area="w")
    assert capacity(layout).layout_capacity_trains == alone.layout_capacity_trains
    assert alone.layout_capacity_trains == pytest.approx(12.7, abs=0.05)
    both_ways = [
        sum(p.interval_s for p in pairs if {p.first, p.second} == flows)
        for pairs, flows in (
            (alone.working.pairs, {"east", "west"}),
            (mixed, {"east", "west"}),
            (mixed, {"fe", "fw"}),
        )
    ]
    assert both_ways[0] == pytest.approx(both_ways[1], rel=0.01)
    # The freight trains exclude each other over the whole 11,675 m, at 95 km/h.
    assert both_ways[2] > 2 * 11_675 / (95 / 3.6)


def test_any_of_spreads_a_flow_over_its_platforms():
    flows = {"platform_1": {"any_of": ["P1", "P3"]}}
    fixed = {f"platform_{n}": {"any_of": None} for n in range(1, 5)}
    layout = junctura.example("terminus").changed({"traffic": {"flows": fixed}})

    before, after = (
        {track: area.trains for area in capacity(each).areas for track in area.tracks}
        for each in (layout, layout.changed({"traffic": {"flows": flows}}))
    )

    assert (after["P1"], after["P3"]) == (before["P1"] / 2, before["P3"] + before["P1"] / 2)


def test_signals_cost_no_capacity_where_switches_are_thrown_by_hand():
    variants = {"unequipped": {"equipment": "none"}, "signals": {"equipment": "auto_signals"}}
    layout = junctura.example("control-districts").changed({"variants": variants})

    assert junctura.compare(layout, variants=list(variants)).layout_gain >= 1


@pytest.mark.parametrize("sizes", [(4, 3), (3, 4)])
def test_a_fleet_that_has_room_runs_whatever_the_order_of_the_file(sizes):
    fleets = {name: {"trains": size} for name, size in zip(("c1", "c2"), sizes, strict=True)}
    layout = case("fleet-falsely-cannot-run").changed({"traffic": {"fleets": fleets}})

    result = junctura.simulate(layout, periods=1, log=True)

    assert (result.deadlock, double_bookings(result.events)) == (False, [])
    assert result.tonnes_per_period == pytest.approx(107_900, rel=0.1)


def test_a_ring_that_is_full_cannot_run():
    ring = case("ring-falsely-cannot-run")

    assert junctura.simulate(ring).trains_per_period == pytest.approx(18, abs=0.1)
    assert capacity(ring).areas[0].occupancy == pytest.approx(18 * (100 / 14 + 110) / 3600)
    assert [junctura.simulate(ring, fleet=n).deadlock for n in (3, 4)] == [False, True]


def test_the_simulation_leads_where_it_is_lower_and_the_result_repeats():
    # Three trains on a ring of four blocks pass 27 laps an hour, where its headway allows 30.7.
    result, again = (capacity(case("ring-falsely-cannot-run")) for _ in range(2))

    assert (result.layout_capacity_method, result.layout_capacity_checked) == ("simulation", True)
    assert result.layout_capacity_trains == pytest.approx(0.75 * 27, rel=0.02)
    assert result == again


def test_a_check_that_would_take_too_long_is_left_out_and_that_is_said(monkeypatch):
    monkeypatch.setattr("junctura.simulation.sustained.EFFORT", 10)

    result = capacity(junctura.example())

    assert (result.layout_capacity_method, result.layout_capacity_checked) == ("pairwise", False)
    assert "capacity-unchecked" in {each.code for each in result.assumptions}


@settings(max_examples=12)
@given(mine_levels())
def test_the_capacity_of_a_level_is_what_its_best_fleet_hauls(plan):
    layout, faces = layout_of(plan), len(plan["traffic"]["fleets"])
    runs = (junctura.simulate(layout, fleet=n, periods=3) for n in range(faces, faces + 5))
    best_t = max(run.tonnes_per_period for run in runs)

    result = capacity(layout)

    assert 0.75 <= result.layout_capacity_tonnes / result.limit / best_t <= 1.05
    assert 0.75 <= result.pairwise_capacity_tonnes / result.limit / best_t <= 1.6


def test_the_check_keeps_the_mix_where_the_nearest_face_would_take_most_trains():
    # One road and a shaft for one train: the faces can be served in turn, as the pairwise sum says.
    layout = layout_of(mine_level(True, [900], [(400, 15)] * 4, 12, 8, None))
    nearest, *_, farthest = junctura.simulate(layout, periods=3).flows

    assert nearest.trains_per_period > 3 * farthest.trains_per_period
    assert capacity(layout).layout_capacity_method == "pairwise"


@settings(max_examples=10)
@given(st.integers(1, 3), st.sampled_from([500, 1500]), st.sampled_from(["link", "spur", "train"]))
def test_what_no_train_uses_hardly_changes_capacity(loops, at_m, change):
    plan = single_line(loops, 2) | {"signals": {}, "variants": {}}
    before = capacity(layout_of(plan)).layout_capacity_trains
    if change == "train":
        plan["trains"]["long"] = {"length": 900, "speed": 50}
    else:
        near, far = ("K.a", "K.b") if change == "link" else ("K.toe", "K.straight")
        plan["nodes"]["K"] = {"kind": "link" if change == "link" else "switch"}
        plan["tracks"]["far"] = track(far, plan["tracks"]["line1"]["to"], 2000 - at_m)
        plan["tracks"]["line1"] |= {"to": near, "length": at_m}
    if change == "spur":
        plan["nodes"]["Z"], plan["tracks"]["spur"] = (
            {"kind": "buffer"},
            track("K.diverging", "Z", 80),
        )

    after = capacity(layout_of(plan)).layout_capacity_trains

    assert after == pytest.approx(before, rel=0.08 if change == "spur" else 1e-9)


@pytest.mark.parametrize("balloon", [False, True])
def test_better_equipment_does_not_lower_capacity(balloon):
    plan = mine_level(balloon, [900, 1600, 400], [(150, 15), (400, 10)], 12, 3, None)
    kinds = ["none", "auto_signals", "auto_interlocking", "central"]
    layout = layout_of(plan | {"variants": {kind: {"equipment": kind} for kind in kinds}})

    tonnes = [each.layout_capacity_tonnes for each in junctura.compare(layout).variants]

    assert tonnes == sorted(tonnes)


def test_the_working_has_the_times_that_set_each_headway_also_beyond_the_area():
    working = capacity(case("balloon-is-no-passing-place"), explain=True).working
    times = (*working.blocking_times, *working.beyond)

    assert working.beyond
    for pair in working.pairs:
        first, second = (
            [each for each in times if (each.movement, each.section) == (name, pair.section)]
            for name in (pair.first, pair.second)
        )
        gaps_s = [one.finish_s - other.start_s for one in first for other in second]
        assert pytest.approx(pair.interval_s) in gaps_s
