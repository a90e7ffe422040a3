"""Dispatcher workload against the paper, and closure times against hand sums and a simulation."""

import numpy as np
import pytest
from pytest import approx

import junctura
from junctura.studies.workload.study import assess_workload
from support.layouts import LAYOUTS, layout_of, refused

PAPER = {"base": 500, "directions": 4, "posts": 2, "c1": 0.4, "c2": 0.05}
DISTRICTS = junctura.example("control-districts")


def parallel(tracks, kind=None, trains=6, offset=1500):
    """So many one-way tracks, 4 m apart, each with a block signal at 1,000 m and one road over."""
    each = range(tracks)
    ends = {f"{end}{n}": [x, 4 * n] for n in each for end, x in (("w", 0), ("e", 3000))}
    block = {"offset": 1000, "facing": "forward", "kind": "block"}
    road = {"offset": offset, "road": "road", "kind": kind}
    flows = {f"f{n}": {"from": f"w{n}", "to": f"e{n}", "trains": trains} for n in each}
    return layout_of(
        {
            "nodes": {name: {"kind": "boundary", "at": at} for name, at in ends.items()},
            "tracks": {f"t{n}": {"from": f"w{n}", "to": f"e{n}", "one_way": True} for n in each},
            "signals": {f"S{n}": {"track": f"t{n}", **block} for n in each},
            "level_crossings": {f"x{n}": {"track": f"t{n}", **road} for n in each},
            "trains": {"t": {"length": 200, "speed": "20 m/s", "braking": 0.5}},
            "traffic": {"period": "1 h", "flows": flows},
        }
    )


# Sighting and setting, the braking distance, the signal to the road, the train; then the barriers.
SEMI_S = 12 + 6 + (400 + 500 + 200) / 20 + 20 + 10
CLASSIC_S = SEMI_S + 20


def test_the_papers_example_by_its_formula(cli_json):
    options = [part for key, value in PAPER.items() for part in (f"--{key}", value)]
    assert cli_json("workload", *options, "--crossing", "classic")["workload"] == approx(950)


def test_the_printed_figures_follow_only_without_c1():
    def printed(*crossing):
        return assess_workload(**{**PAPER, "c1": 0}, crossing=crossing).workload

    assert [printed("classic"), printed("semi:2"), printed("semi:3")] == approx([550, 550, 575])
    assert (printed(), printed("semi:1")) == approx((525, 500))


def test_both_kinds_side_by_side():
    result = assess_workload(**PAPER, c3=0.1, c4=-0.1, crossing=["classic:1", "semi:4"])
    (district,) = result.districts
    assert (district.workload, district.classic_workload) == approx((1025, 975))
    assert district.semi_workload == approx(975)
    assert [row.semi_workload for row in result.by_tracks] == approx([900, 950, 975, 1000, 1025])
    assert [(row.classic_actions, row.semi_actions) for row in result.by_tracks] == [
        (2, tracks) for tracks in range(1, 6)
    ]
    assert result.advantage_ends_tracks == 2


def test_a_layout_and_its_options_agree():
    birch, alder = assess_workload(DISTRICTS).districts
    trains = 36 + 36 + 9 + 9
    typed = assess_workload(base=trains, directions=3, posts=1, crossing="classic")
    assert (birch.workload, birch.direction_ids) == (typed.workload, ("A1", "east", "north"))
    typed = assess_workload(base=trains, directions=2, posts=1, crossing=["semi:1", "classic:2"])
    assert alder.workload == typed.workload
    assert alder.semi_workload == typed.districts[0].semi_workload


def test_one_dispatcher_for_both_posts():
    (whole,) = assess_workload(DISTRICTS.changed({"districts": None})).districts
    assert (whole.base, whole.directions, whole.post_ids) == (180, 3, ("A1", "J"))
    assert whole.workload == approx(180 * (1 + 0.4 + 0.05 - 0.05 + 0.05 + 0.05))


def test_a_district_can_claim_a_crossing_and_state_its_counts():
    changes = {"districts": {"Birch": {"controls": ["J", "Mill Lane"], "directions": 5}}}
    birch, _ = assess_workload(DISTRICTS.changed(changes), working_day="9 h").districts
    assert birch.workload == approx(45 * (1 + 3 * 0.4 + 0.05 - 0.05))


def test_a_double_track_is_one_direction_and_an_hour_is_scaled_to_a_day():
    (district,) = assess_workload(parallel(2)).districts
    assert (district.base, district.directions, district.posts) == (2 * 6 * 24, 2, 1)
    assert assess_workload(junctura.example("flat-junction")).districts[0].directions == 3


def test_closures_on_one_track_by_hand():
    (crossing,) = assess_workload(parallel(1)).crossings
    assert crossing.classic.shut_min_per_h == approx(6 * CLASSIC_S / 60)
    assert crossing.semi.shut_min_per_h == approx(6 * SEMI_S / 60)
    assert (crossing.classic.actions_per_h, crossing.semi.actions_per_h) == approx((12, 6))


def test_a_crossing_at_a_signal_closes_once():
    assert assess_workload(parallel(1, offset=1000)).crossings[0].trains_per_h == approx(6)


def test_closures_on_three_tracks_against_a_simulation():
    chance, hours = np.random.default_rng(1), 600
    shut = np.zeros(hours * 3600, dtype=bool)
    for _ in range(3):
        gaps_s = CLASSIC_S + chance.exponential(600 - CLASSIC_S, 7 * hours)
        for start in np.cumsum(gaps_s).astype(int):
            shut[start : start + int(CLASSIC_S)] = True
    classic = assess_workload(parallel(3)).crossings[0].classic
    assert classic.shut_min_per_h == approx(60 * shut.mean(), rel=0.02)
    assert classic.closures_per_h == approx((shut[1:] & ~shut[:-1]).sum() / hours, rel=0.03)


def test_a_road_is_never_shut_for_more_than_the_hour():
    assert assess_workload(parallel(2, trains=100)).crossings[0].semi.shut_min_per_h == 60


def test_the_table_ends_at_five_tracks():
    assert "covers 1 to 5 tracks" in refused(assess_workload, parallel(6, "semi"))[0].message
    (district,) = assess_workload(parallel(6, "classic")).districts
    assert (district.c5, district.semi_workload) == (0.05, None)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"crossing": "semi:6"}, "covers 1 to 5 tracks"),
        ({"crossing": "semi"}, "not understood"),
        ({"crossing": "semi:0"}, "not understood"),
        ({"crossing": "gate"}, "not understood"),
        ({"base": -1}, "cannot be negative"),
        ({"base": None}, "base is missing"),
        ({"posts": 0}, "above zero"),
        ({"posts": 1.5}, "whole number"),
        ({"c3": -2}, "no work"),
        ({"lowering_time": 5}, "needs a layout"),
    ],
)
def test_bad_options_are_refused(options, words):
    assert words in refused(assess_workload, **{**PAPER, **options})[0].message


@pytest.mark.parametrize(
    ("changes", "code"),
    [
        ({"districts": {"Birch": {"controls": ["J", "A2"]}}}, "controlled-twice"),
        ({"districts": {"Birch": {"controls": ["K"]}}}, "unknown-name"),
        ({"districts": {"Birch": {"controls": ["middle"]}}}, "unknown-name"),
        ({"districts": {"Birch": {"controls": ["quarry"]}}}, "no-post"),
    ],
)
def test_bad_districts_are_refused(changes, code):
    assert [each.code for each in refused(assess_workload, DISTRICTS.changed(changes))] == [code]


def test_the_page_shows_each_crossing(cli):
    text = cli("workload", LAYOUTS / "control-districts.yaml", "--verbose").stdout
    assert "High Street" in text and "in district Birch, is 130.5" in text


def test_entries_with_no_road_are_gathered_by_their_place():
    unnamed = {"x0": {"road": None}, "x1": {"road": None}, "x2": {"road": None, "offset": 2500}}
    crossings = assess_workload(parallel(3).changed({"level_crossings": unnamed})).crossings
    assert {each.id: each.tracks for each in crossings} == {"x0": 2, "x2": 1}


def test_entries_that_differ_give_the_kind_with_more_staff_work():
    result = assess_workload(
        DISTRICTS.changed({"level_crossings": {"high_loop": {"kind": "semi"}}})
    )
    assert {each.id: each.kind for each in result.crossings}["High Street"] == "classic"
    assert [a.elements for a in result.assumptions if a.code == "mixed-crossings"] == [
        ("High Street",)
    ]


def test_a_layout_with_no_boundary_earns_no_discount_for_directions():
    buffers = {end: {"kind": "buffer"} for end in ("w0", "e0")}
    result = assess_workload(parallel(1).changed({"nodes": buffers}))
    assert result.districts[0].directions == 2 and "directions 2" in result.assumptions[0].message


def test_the_result_names_its_variant():
    assert junctura.assess_workload(junctura.example("terminus")).variant
    assert junctura.assess_workload(base=500).variant is None
