"""Where sections go, on one haul and on a level."""

from itertools import pairwise

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import junctura
from junctura.safety.gaps import chase
from junctura.safety.level import place
from junctura.safety.placement import SectionPlacer
from junctura.safety.plan import plan_safety
from junctura.safety.replay import replay
from junctura.safety.traffic import stream
from support.haulage import (
    PAPER,
    chute_on_single_track,
    crossing,
    level_of,
    merge,
    passing_loop,
    plain,
    single_track,
    wiring_of,
)
from support.layouts import layout_of

STEADY = {"mismatch": 0.3375, "braking_distance": 40}


def starts(plan, haul=0):
    return list(plan.hauls[haul].section_starts_m)


def is_clean(plan):
    done = plan.replay
    faults = (done.false_stops, done.emergency_stops, done.collisions)
    return plan.feasible and faults == (0, 0, 0) and done.completed_trains == done.trains


@pytest.mark.parametrize("blocking", [1, 2])
def test_the_papers_rule(blocking):
    plan = plan_safety(plain(), placement="paper", blocking=blocking, **PAPER)
    expected = [808.99, 727.18, 653.65, 587.55, 528.13, 474.73, 426.72]
    assert plan.stretches_m == pytest.approx(expected, abs=0.005)
    assert plan.excess_m == pytest.approx(206.94, abs=0.005)
    assert len(plan.sections) == 14
    assert is_clean(plan)


@pytest.mark.parametrize("blocking", [1, 2])
def test_the_fewest_sections(blocking):
    plan = plan_safety(plain(), blocking=blocking, **PAPER)
    expected = [0, 760, 1443.1, 2057.2, 2609.2, 3105.3, 3551.3]
    assert starts(plan) == pytest.approx(expected, abs=0.05)
    assert [len(each.sensors) for each in plan.sections] == [blocking] * 7
    assert [each.sensors[-1].chainage_m - each.end_m for each in plan.sections] == pytest.approx(
        [100] * 7
    )
    assert is_clean(plan)
    assert plan.replay.min_gap_m == pytest.approx(4000 - 3.3375 * (4000 / 3 - 300))


def test_a_last_stretch_too_short_for_two_sections_is_made_up():
    plan = plan_safety(plain(), placement="paper", **PAPER | {"mismatch": 0.465})
    assert plan.stretches_m[-1] == pytest.approx(246, abs=0.5)
    assert len(plan.sections) == 2 * len(plan.stretches_m)
    assert min(b - a for a, b in pairwise([*starts(plan), 4000])) == pytest.approx(140)
    assert is_clean(plan)


def test_stretches_that_never_cover_the_haul_still_give_a_plan():
    # They add up to 1,800 × 3 / 1.4 = 3,857 m at most, yet the real gap ends at 773 m.
    plan = plan_safety(plain(), placement="paper", interval=600, mismatch=1.4, braking_distance=40)
    assert plan.excess_m < 0
    assert is_clean(plan)


@pytest.mark.parametrize("spacing_m", [450, 760])
def test_sections_spaced_for_the_starting_gap_cause_false_stops(spacing_m):
    level = level_of(plain())
    placer = SectionPlacer(level.hauls, level.neighbours, level.room)
    placer.lay_starts()
    placer.lay_at(0, range(spacing_m, 3860, spacing_m))
    trips = stream(level.services, level.joints, level.spreads)
    assert replay(wiring_of(level, 1, placer.placed), trips, 40).stops["false"] > 0


def test_the_gap_of_equal_trains_gives_even_spacing():
    level = level_of(plain())
    placer = SectionPlacer(level.hauls, level.neighbours, level.room)
    placer.lay_starts()
    placer.divide(0, chase(level.spreads[0].slow, level.spreads[0].slow, 300))
    assert [each.start_m for each in placer.placed[0]] == [0, 760, 1520, 2280, 3040, 3800]


@settings(max_examples=12)
@given(
    length=st.integers(140, 5000),
    interval=st.integers(95, 900),
    mismatch=st.floats(0, 0.8),
    placement=st.sampled_from(["paper", "fewest"]),
    blocking=st.sampled_from([1, 2]),
)
def test_a_plan_exists_just_when_the_gap_lasts(length, interval, mismatch, placement, blocking):
    options = {"interval": interval, "mismatch": mismatch, "placement": placement}
    plan = plan_safety(plain(length), braking_distance=40, blocking=blocking, **options)
    final_gap = length - (3 + mismatch) * (length / 3 - interval)
    assert plan.feasible == (length < 3 * interval or final_gap >= 279.999)
    assert not plan.feasible or is_clean(plan)


@pytest.mark.parametrize("placement", ["paper", "fewest"])
def test_computed_curves_over_a_profile_give_no_false_stop(placement):
    profile = {
        "gradient": [[0, 2], [900, 9], [2000, -6], [3200, 0]],
        "speed": [[0, "none"], [2500, 8], [2800, "none"]],
    }
    level = level_of(plain(train={"speed": 15}, track=profile), mismatch=None)
    wiring = wiring_of(level, 1, place(level, placement))
    record = replay(wiring, stream(level.services, level.joints, level.spreads), 40)
    assert len(wiring.lines[0].controls) > 4
    assert (record.stops, all(record.arrived)) == ({}, True)


def test_the_first_section_of_a_train_that_waits_at_a_switch_lies_under_it():
    layout = merge(traffic={"flows": {"south": {"from": "south"}}})
    plan = plan_safety(layout, **STEADY)
    (first,) = [each for each in plan.sections if each.track == "south"]
    assert (first.start_m, first.end_m, first.offset_m, first.guards) == (-40, 0, 945, ("W",))
    assert is_clean(plan)
    stored = plan_safety(plan.layout, placement="stated", **STEADY)
    assert stored.sections == plan.sections


def test_a_first_section_that_a_switch_cuts_short_is_warned_of():
    plan = plan_safety(merge(tracks={"south": {"length": 40}}), **STEADY)
    assert [(each.code, each.haul) for each in plan.warnings] == [("cut-short", "south")]
    assert "only 25 m long" in plan.warnings[0].message


@pytest.mark.parametrize(("end", "track"), [("from", "north"), ("to", "trunk")])
def test_a_train_that_stands_in_the_way_of_through_trains_is_warned_of(end, track):
    signal = {"S": {"track": track, "offset": 700, "facing": "forward"}}
    layout = merge(3, 3, signals=signal, traffic={"flows": {"south": {end: "S"}}})
    plan = plan_safety(layout, **STEADY)
    assert [(each.code, each.haul) for each in plan.warnings] == [("unprotected", "south")]
    assert is_clean(plan)


def test_no_train_stands_at_a_boundary():
    back = {"from": "b", "to": "a", "trains": 1, "train": "men"}
    changes = {
        "trains": {"men": {"length": 60, "speed": 10, "tare": 20}},
        "traffic": {"flows": {"ore": {"trains": 1, "train": "ore"}, "back": back}},
    }
    plan = plan_safety(plain(600).changed(changes), **STEADY)
    assert ([each.kinds for each in plan.guarded], plan.warnings) == ([("opposing",)], ())


@pytest.mark.parametrize(("offset", "length"), [(1460, 40), (1400, 200), (500, 39), (100, 40)])
def test_a_stated_section_must_be_long_enough_and_clear(offset, length):
    section = {"track": "north", "offset": offset, "length": length}
    plan = plan_safety(merge(safety_sections={"A": section}), placement="stated", **STEADY)
    assert [each.code for each in plan.problems] == ["crowded"]


def test_stated_sections_that_are_missing_or_never_passed_are_named():
    section = {"track": "road", "offset": 500, "length": 40, "facing": "backward"}
    plan = plan_safety(plain(safety_sections={"A": section}), placement="stated", **PAPER)
    named = {each.code: each.elements for each in plan.assumptions}
    assert (named["added-sections"], named["idle-sections"]) == (("S1",), ("A",))
    assert [each.code for each in plan.problems] == ["false-stops"]


def test_a_section_and_its_stopped_train_keep_off_a_switch():
    # The second section would start at 760 m, with the train's tail on the switch at 700 m.
    layout = merge(south=0, tracks={"north": {"length": 700}})
    assert starts(plan_safety(layout, flow="north", **PAPER))[1] == 700 - 15 - 40


def test_flows_share_sections_spaced_for_their_joint_traffic():
    plan = plan_safety(merge(), **STEADY)
    on_trunk = [each for each in plan.sections if each.track == "trunk"]
    assert {each.hauls for each in on_trunk} == {("north", "south")}
    assert [haul.interval_s for haul in plan.hauls] == pytest.approx([300, 300])
    alone = plan_safety(merge(), flow="north", **STEADY)
    assert len(on_trunk) > sum(each.track == "trunk" for each in alone.sections)
    assert is_clean(plan)


def test_trains_that_are_even_at_a_merge_are_not_even_before_it():
    # A slow train must start 150 s early to be on time at the switch, so closer behind the last.
    flows = {
        "north": {"trains": 4},
        "south": {"trains": 0.5},
        "men": {"from": "n", "to": "shaft", "trains": 4, "train": "men"},
    }
    layout = merge(trains={"men": {"length": 60, "speed": "2.3 m/s"}}, traffic={"flows": flows})
    assert is_clean(plan_safety(layout.changed({"tracks": {"trunk": {"length": 500}}}), **STEADY))


def test_a_slow_kind_of_train_brings_shared_sections_closer():
    slow = {
        "trains": {"men": {"length": 60, "speed": "2.7 m/s"}},
        "traffic": {"flows": {"south": {"train": "men"}}},
    }
    mixed, alike = (
        plan_safety(layout, mismatch=0.1, braking_distance=40)
        for layout in (merge(**slow), merge())
    )
    assert len(mixed.sections) > len(alike.sections)
    assert is_clean(mixed)


@pytest.mark.parametrize(
    ("layout", "place", "kind", "guards"),
    [
        (merge, "W", "merging", {("north", 1445), ("south", 945)}),
        (crossing, "X", "crossing", {("west", 845), ("north", 645)}),
        (single_track, "single", "opposing", {("in_east", 745), ("in_west", 745)}),
    ],
)
def test_every_approach_is_guarded_just_short_of_the_clearance_point(layout, place, kind, guards):
    plan = plan_safety(layout(), **STEADY)
    assert {(s.track, s.offset_m) for s in plan.sections if place in s.guards} == guards
    assert {each.place: each.kinds for each in plan.guarded}[place] == (kind,)
    assert "single" not in {each.track for each in plan.sections}
    assert is_clean(plan)


def test_a_two_way_track_that_cannot_take_its_trains_is_not_feasible():
    # From the guard to the next exit sensor is 55 + 500 + 115 + 140 m, or 270 s, for 16 trains.
    plan = plan_safety(single_track(trains=8), **STEADY)
    assert {each.code for each in plan.problems} == {"overloaded"}
    assert plan.guarded[0].occupancy == pytest.approx(16 * 270 / 3600)


@pytest.mark.parametrize("blocking", [1, 2])
def test_trains_cross_in_a_loop_that_holds_one_train_and_one_section(blocking):
    plan = plan_safety(passing_loop(), blocking=blocking, **STEADY)
    assert is_clean(plan)
    assert (starts(plan), plan.warnings) == ([0, 945], ())
    clear = plan.sections[1].sensors[0 if blocking == 2 else 1]
    assert (clear.id, clear.chainage_m) == ("S2.clear", 800 + 15 + 100)
    assert [row.clears for row in plan.sequence if row.sensor == clear.id] == [("S4",)]
    # Eastwards from 0 to 915 m, and westwards from 945 to 1,800 m, at 3 m/s.
    loads = {each.place: each.occupancy for each in plan.guarded}
    assert loads["outer"] == pytest.approx(4 * (305 + 285) / 3600)


def test_a_loop_that_is_too_short_is_named_with_the_length_that_it_needs():
    plan = plan_safety(passing_loop(169), **STEADY)
    short, overloaded = plan.problems
    assert overloaded.fix.startswith("lengthen the loops first")
    assert overloaded.message.startswith("Trains pass outer, A, B and inner one at a time")
    assert "loop (139 m) and main (139 m)" in short.message
    assert "need 140 m" in short.message
    assert "down to 39 m" in short.fix
    assert plan_safety(passing_loop(170), **STEADY).feasible


def test_a_loading_point_on_single_track_is_planned_and_reads_back():
    plan = plan_safety(chute_on_single_track(), **STEADY)
    (first,) = (each for each in plan.sections if each.hauls == ("full",))
    assert is_clean(plan)
    assert f"{first.id} at the start of full lies where trains of west" in plan.warnings[0].message
    assert plan_safety(plan.layout, placement="stated", **STEADY).sections == plan.sections


def test_a_train_that_reverses_has_two_hauls():
    # n -- 1500 --.
    #              W -- trunk      In from n, and back out to s.
    # s -- 1000 --'
    back = {"flows": {"south": None, "north": {"to": "s", "reverse": True, "trains": 3}}}
    plan = plan_safety(merge(traffic=back), **STEADY)
    assert [(each.id, each.length_m) for each in plan.hauls] == [
        ("north/1", 1615),
        ("north/2", 1015),
    ]
    assert is_clean(plan)


def test_a_balloon_loop_guards_its_stem_against_its_own_trains():
    layout = layout_of("""
        nodes: {a: {kind: boundary}, W: {kind: switch}}
        tracks:
          stem: {from: a, to: W.toe, length: 400}
          loop: {from: W.straight, to: W.diverging, length: 1500}
        trains: {ore: {length: 100, speed: 3 m/s}}
        traffic: {period: 1 h, flows: {round: {from: a, to: a, via: [loop], trains: 4}}}
    """)
    plan = plan_safety(layout, **STEADY)
    assert {each.start_m for each in plan.sections if "stem" in each.guards} == {0, 1845}
    assert is_clean(plan)
    # One train waits for the stem, which the next holds while it waits for the loop.
    assert "2 of them can wait for each other for ever, at S2 and S3" in plan.warnings[-1].message
    # A train is under way for 2,300 / 3 s, so at this interval there are two at times.
    busier = plan_safety(layout, interval=720, **STEADY)
    assert [each.code for each in busier.problems] == ["jam", "gridlock"]


def test_the_stay_at_a_terminal_counts_in_its_load():
    # a ----------] b      In, and out again.
    def load(stay):
        flows = {"ore": {"trains": 2, "stops": {"road": stay}}}
        flows["out"] = {"from": "b", "to": "a", "trains": 2}
        layout = plain(600).changed(
            {"nodes": {"b": {"kind": "buffer"}}, "traffic": {"flows": flows}}
        )
        return plan_safety(layout, **STEADY).guarded[0].occupancy

    assert load(660) - load(60) == pytest.approx(2 * 600 / 3600)
    # However short its stop, the train takes 60 s to reverse.
    assert load(1) == pytest.approx(load(60))


def test_places_follow_the_geometry_against_the_tracks_direction():
    # Drawn from b round a corner to a, and run from a.
    drawn = {
        "nodes": {"a": {"at": [780, 3220]}, "b": {"at": [0, 0]}},
        "tracks": {"road": {"from": "b", "to": "a", "via": [[0, 3220]]}},
    }
    second = plan_safety(plain().changed(drawn), **PAPER).sections[1]
    assert (second.offset_m, second.facing, second.at) == (3240, "backward", (20, 3220))
    assert second.line == ((20, 3220), (0, 3220), (0, 3200))
    assert second.sensors[-1].at == (0, 3100)


@pytest.mark.parametrize("options", [{}, {"placement": "paper", "mismatch": 0.2}])
def test_the_mine_level_has_a_full_plan(options):
    plan = plan_safety(junctura.example("mine-level"), **options)
    assert (len(plan.hauls), [each.code for each in plan.warnings]) == (6, ["gridlock"])
    assert {"X", "W3", "E", "east_drift"} <= {each.place for each in plan.guarded}
    assert {round(each.end_m - each.start_m) for each in plan.sections} == {plan.braking_distance_m}
    assert is_clean(plan)
