"""Target shooting, against the paper's example and a wagon rolled metre by metre."""

import math

import pytest
from hypothesis import assume, given
from hypothesis import strategies as st
from msgspec import structs
from pytest import approx

import junctura
from junctura.studies.hump.study import assess_hump
from support.layouts import LAYOUTS, layout_of, refused

PAPER = {"distance": 400, "resistance": 2.5, "fall": 1.5}
G = 9.25


def siding(gradient=-1.5, *, backward=False, **more):
    #   hump ---- R> ------- 400 m -------] end
    ends = ("end", "hump") if backward else ("hump", "end")
    retarder = {"offset": 400, "facing": "backward"} if backward else {"offset": 50}
    return layout_of(
        {
            "nodes": {"hump": {"kind": "boundary"}, "end": {"kind": "buffer"}},
            "tracks": {"t": {"from": ends[0], "to": ends[1], "length": 450, "gradient": gradient}},
            "retarders": {"R": {"track": "t", **retarder}},
            "hump": {"rollers": {"usual": 2.5}, "fill": 0},
            **more,
        }
    )


def test_the_papers_example(cli_json):
    result = cli_json("hump", "--distance", 400, "--resistance", 2.5, "--fall", 1.5)
    assert result["release_speed_m_s"] == approx(2.720, abs=5e-4)
    assert result["error_m"] == approx(0.187, abs=5e-4)
    assert result["required_impact_speed_m_s"] == approx(1.860, abs=5e-4)
    assert result["shots"][0]["resistance_share"] == approx(0.04 / 0.187, abs=1e-3)


def test_three_times_the_impact_speed_allows_nine_times_the_error():
    plain, sprung = (assess_hump(**PAPER, impact_speed=f"{v} m/s") for v in (1.4, 4.2))
    assert (plain.allowed_error_m, sprung.allowed_error_m) == approx((0.106, 0.954), abs=5e-4)


def test_the_term_that_the_paper_drops():
    added_m = assess_hump(**PAPER, distance_error=6).error_m - assess_hump(**PAPER).error_m
    assert added_m == approx(0.001 * 6)


def test_the_monte_carlo_approaches_the_worst_case():
    shot = assess_hump(**PAPER).shots[0]
    assert 0.985 * shot.error_m < shot.greatest_error_m <= shot.error_m
    assert 0.985 * shot.error_m < -shot.least_error_m <= shot.error_m
    assert shot.standard_deviation_m == approx(math.hypot(0.14704, 0.04) / math.sqrt(3), rel=5e-3)
    # Two uniform errors add to a trapezium, whose flat top reaches just beyond the 0.106 m allowed.
    safe = 0.10595 / (2 * 0.14704)
    shares = shot.short_share, shot.safe_share, shot.hard_share
    assert shares == approx((0.5, safe, 0.5 - safe), abs=5e-3)


def test_the_seed_fixes_the_wagons():
    first, again, other = (assess_hump(**PAPER, wagons=500, seed=s).shots for s in (1, 1, 2))
    assert first == again != other


@given(
    distance=st.floats(20, 900),
    resistance=st.floats(2, 6),
    fall=st.floats(-1, 1.9),
    arrival=st.floats(0, 3),
    impact=st.floats(5, 15),
)
def test_the_inverse_answers_just_meet_the_allowed_impact(
    distance, resistance, fall, arrival, impact
):
    fixed = {"resistance": resistance, "fall": fall, "arrival_speed": arrival, "wagons": 1}
    result = assess_hump(distance=distance, impact_speed=impact, **fixed)
    assume(result.retarder_accuracy_m_s is not None)
    longest = assess_hump(distance=result.longest_shot_m, **fixed)
    tuned = assess_hump(distance=distance, speed_error=3.6 * result.retarder_accuracy_m_s, **fixed)
    assert longest.required_impact_speed_m_s == approx(impact / 3.6)
    assert tuned.required_impact_speed_m_s == approx(impact / 3.6)


def test_no_retarder_makes_up_for_an_unknown_resistance():
    assert assess_hump(**PAPER, resistance_error=0.3).retarder_accuracy_m_s is None


@pytest.mark.parametrize("layout", [siding(), siding(1.5, backward=True)])
def test_a_layout_and_its_options_agree(layout):
    drawn, typed = assess_hump(layout), assess_hump(**PAPER)
    unnamed = structs.replace(drawn.shots[0], track=None, retarder=None, roller=None, fill=None)
    assert structs.asdict(unnamed) == approx(structs.asdict(typed.shots[0]))
    assert drawn.longest_shot_m == approx(typed.longest_shot_m)


@given(gradients=st.lists(st.floats(-6, 3).map(lambda x: round(x, 6)), min_size=4, max_size=4))
def test_a_wagon_rolled_metre_by_metre_arrives_as_said(gradients):
    profile = [[50 + 100 * n, gradient] for n, gradient in enumerate(gradients)]
    shot = assess_hump(siding(profile), arrival_speed="1 m/s", wagons=1).shots[0]
    squares = [shot.release_speed_m_s**2]
    for metre in range(400):
        squares.append(squares[-1] - 2 * G * (2.5 + gradients[metre // 100]) / 1000)
    assert squares[-1] == approx(shot.arrival_speed_m_s**2)
    # No slower release would do: it arrives as aimed, or only just gets over a rise.
    assert min(min(squares), squares[-1] - 1) == approx(0, abs=1e-9)


def test_a_track_so_steep_that_wagons_speed_up(cli):
    shot = assess_hump(siding(-3.5)).shots[0]
    assert shot.speeds_up and not assess_hump(siding()).shots[0].speeds_up
    assert (shot.release_speed_m_s, shot.arrival_speed_m_s) == approx((0, math.sqrt(2 * G * 0.4)))
    assert "speed up" in cli("hump", "--distance", 400, "--resistance", 2, "--fall", 3).stdout


def test_half_the_wagons_stall_on_a_rise_that_they_should_just_clear():
    shot = assess_hump(siding([[0, 0], [250, -5]])).shots[0]
    assert shot.release_speed_m_s == approx(math.sqrt(2 * G * 200 * 0.0025))
    assert (shot.short_share, shot.hard_share) == approx((0.5, 0.5), abs=5e-3)


def test_each_track_is_shot_from_its_last_retarder():
    result = assess_hump(junctura.example("hump-yard"), wagons=1)
    assert {(shot.track, shot.retarder) for shot in result.shots} == {
        ("track1", "R1"), ("track2", "R1"), ("track3", "R2"), ("track4", "R2"),
    }  # fmt: skip
    assert {shot.track for shot in result.shots if shot.speeds_up} == {"track4"}
    for shot in result.shots:
        accuracy = {"R1": 0.5, "R2": 0.3}[shot.retarder]
        assert shot.retarder_share * shot.error_m == approx(shot.release_speed_m_s * accuracy / G)


def test_a_through_track_fills_from_the_far_clearance_point():
    #   hump -- R> -- A ======= 500 m ======= B ---- out
    layout = layout_of("""
        nodes: {hump: {kind: boundary}, A: {kind: switch}, B: {kind: switch}, out: {kind: boundary}}
        tracks:
          ramp: {from: hump, to: A.toe, length: 100}
          one: {from: A.straight, to: B.straight, length: 500}
          two: {from: B.diverging, to: A.diverging, length: 500}
          neck: {from: B.toe, to: out, length: 300}
        retarders: {R: {track: ramp, offset: 80}}
    """)
    shots = assess_hump(layout, resistance=3, fill=[0, "50 %", 1], wagons=1).shots
    assert [(shot.track, shot.distance_m) for shot in shots] == [
        (track, 20 + 15 + free_m) for track in ("one", "two") for free_m in (470, 235, 0)
    ]


@pytest.mark.parametrize(
    ("layout", "options", "words"),
    [
        (None, {"distance": 400, "fall": 1}, "resistance is missing"),
        (None, {**PAPER, "resistance": -1}, "cannot be negative"),
        (None, {**PAPER, "distance": "nan"}, "not a finite number"),
        (None, {**PAPER, "wagons": 0}, "from 1 to"),
        (None, {**PAPER, "seed": -1}, "cannot be negative"),
        (None, {**PAPER, "fill": 0.5}, "needs a layout"),
        (siding(), {"fill": 1.2}, "at most 1"),
        (siding(), {"fall": 1}, "taken from the layout"),
        (siding(retarders={}), {}, "no retarders"),
        (siding(retarders={"R": {"track": "t", "offset": 450}}), {}, "no wagon can roll"),
    ],
)
def test_bad_input_is_refused(layout, options, words):
    assert words in refused(assess_hump, layout, **options)[0].message


def test_the_table_has_a_row_for_each_track_roller_and_fill(cli):
    file = LAYOUTS / "hump-yard.yaml"
    assert len(cli("hump", file, "--format", "csv").stdout.splitlines()) == 1 + 4 * 2 * 3
    assert "on track4 the fall is steeper" in cli("hump", file).stdout
