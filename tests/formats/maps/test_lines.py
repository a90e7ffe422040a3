"""From bare lines to topology."""

import math
import random

import pytest
from hypothesis import given
from hypothesis import strategies as st

from junctura import InputError
from junctura.formats.lines import crossings
from junctura.formats.lines.sketch import NodeMark, SignalMark, SketchLine
from support.layouts import refused
from support.maps import joined, journeys, kinds, reaches, said

#              ___--- (200, 20)
# (0, 0) ----+------- (200, 0)
MAIN = [(0, 0), (200, 0)]
BRANCH = [(100, 0), (200, 20)]
TURNOUT = {((0, 0), (200, 0)), ((0, 0), (200, 20))}


def arc(x, radius, angle, steps=20, y=0.0):
    """A curve that leaves the x axis at a tangent, to the left."""
    angles = [angle * step / steps for step in range(steps + 1)]
    return [(x + radius * math.sin(a), y + radius * (1 - math.cos(a))) for a in angles]


def test_a_line_that_ends_on_another_makes_a_switch():
    layout = joined(MAIN, BRANCH)

    assert reaches(layout) == TURNOUT
    assert layout.description.nodes["W1"].at == (100, 0)
    assert layout.tracks["t2"].ports[0] == ("W1", "diverging")
    assert layout.tracks["t2"].length_m == pytest.approx(math.hypot(100, 20), abs=0.001)
    assert not layout.findings


@pytest.mark.parametrize(
    ("lines", "code"),
    [
        ([MAIN, [(100, 0.3), (200, 20)]], "snapped"),
        ([MAIN, [(98, -0.4), (200, 20)]], "trimmed"),
        ([[(0, 0), (99.8, 0)], [(100.1, 0.1), (200, 0)], [(100, -0.1), (200, 20)]], "snapped"),
        ([MAIN, BRANCH, MAIN[::-1]], "duplicate"),
        ([MAIN, BRANCH, [(50, 0), (150, 0)]], "duplicate"),
        ([MAIN, BRANCH, [(20, 0.1), (90, -0.1), (180, 0.2)]], "duplicate"),
        ([MAIN, BRANCH, [(0, 0), (150, 0.2)]], "duplicate"),
        ([[(0, 0.1), (200, 0.1)], [(5, 0), (190, 0)], BRANCH], "duplicate"),
        ([[(0, 0), (60, 0)], [(40, 0.1), (200, 0)], BRANCH], "duplicate"),
        ([MAIN, BRANCH, [(0, -1), (0, 1)], [(30, -1), (30, 1)]], "dropped"),
        ([MAIN, BRANCH, [(50, -1), (52, -1), (52, 1), (50, 1), (50, -1)]], "dropped"),
    ],
    ids=[
        "undershoot",
        "overshoot",
        "three near misses",
        "drawn twice",
        "part drawn twice",
        "traced by hand",
        "traced from one end",
        "joined to the tracing",
        "overlapping ends",
        "ticks",
        "a box",
    ],
)
def test_slips_of_the_hand_are_mended_and_reported(lines, code):
    layout = joined(*lines)

    assert kinds(layout) == {"boundary": 3, "switch": 1}
    assert reaches(layout) == TURNOUT
    assert said(layout, code)


def test_a_gap_beyond_the_tolerance_stays_and_names_the_option():
    lines = MAIN, [(100, 0.9), (200, 20)]

    assert kinds(joined(*lines)) == {"boundary": 4}
    assert "--snap 1.0" in said(joined(*lines), "near-miss")
    assert reaches(joined(*lines, snap="100 cm")) == TURNOUT


def test_a_tangent_curve_in_short_pieces_leaves_at_one_switch():
    curve = arc(100, 190, 0.3, steps=60)

    layout = joined(MAIN, *(curve[i : i + 2] for i in range(60)))

    assert kinds(layout) == {"boundary": 3, "switch": 1}
    assert layout.description.nodes["W1"].at == (100, 0)


def test_two_legs_that_meet_just_off_the_line_join_it():
    layout = joined(MAIN, [(200, 20), (100, 0.2), (200, -20)])

    assert reaches(layout) == TURNOUT | {((0, 0), (200, -20))}


def test_a_piece_of_a_few_centimetres_is_track():
    layout = joined([(0, 0), (50, 0)], [(50, 0), (50.03, 0)], [(50.03, 0), (100, 0)])

    assert [track.length_m for track in layout.tracks.values()] == [100]


@pytest.mark.parametrize(
    ("over", "diamonds"),
    [
        ([(0, -20, 0), (200, 20, 0)], 1),
        ([(0, -20, -5), (200, 20, 5)], 1),
        ([(0, -20, 0), (200, 20, 12)], 0),
        ([(0, -20, 6), (100, 0, 6), (200, 20, 6)], 0),
        (SketchLine("over", [(0, -20), (100, 0), (200, 20)], level="1"), 0),
    ],
)
def test_height_or_level_tells_a_bridge_from_a_diamond(over, diamonds):
    layout = joined([(0, 0, 0), (100, 0, 0), (200, 0, 0)], over)

    assert kinds(layout).get("crossing", 0) == diamonds
    assert reaches(layout) == {((0, 0), (200, 0)), ((0, -20), (200, 20))}
    assert said(layout, "guessed" if diamonds else "bridges")


def test_a_bridge_joins_the_line_at_its_ends():
    bridge = SketchLine("bridge", [(90, 0), (110, 0)], level="1")

    layout = joined([(0, 0), (90, 0)], bridge, [(110, 0), (200, 0)], [(100, -50), (100, 50)])

    assert reaches(layout) == {((0, 0), (200, 0)), ((100, -50), (100, 50))}


def test_ends_on_two_levels_of_a_mine_stay_apart():
    layout = joined([(0, 0, -400), (100, 0, -400)], [(100, 0, -450), (200, 0, -450)])

    assert kinds(layout) == {"boundary": 4}
    assert "50.0 m above or below" in said(layout, "near-miss")


def test_a_line_drawn_without_heights_still_joins():
    layout = joined([(0, 0, -400), (200, 0, -400)], [(100, 0, 0), (200, 20, 0)])

    assert reaches(layout) == TURNOUT
    assert "no heights" in said(layout, "guessed")


def test_gradients_follow_the_track_through_a_reversed_line():
    # Up 1 m in 200 m, then down 1 m in 100 m on a line that is drawn the other way.
    layout = joined([(0, 0, 0), (200, 0, 1)], [(300, 0, 0), (200, 0, 1)])

    assert layout.description.tracks["t1"].gradient == ((0, 0.005), (200, -0.01))


@pytest.mark.parametrize(
    "leg",
    [
        [(100, 0), (99.7, 0.1), (110, 2), (200, 20)],
        [(100, 0), (100, 9), (200, 20)],
        [(100, 0), (120, 0.01), (200, 20)],
    ],
    ids=["starts backwards", "starts sideways", "starts on top of the other"],
)
def test_the_toe_is_found_further_out(leg):
    layout = joined([(0, 0), (100, 0), (200, 0)], leg)

    assert reaches(layout) == TURNOUT
    assert not said(layout, "unclear-ports")


@pytest.mark.parametrize("x", [100, 105])
def test_a_branch_at_right_angles_is_a_finding(x):
    layout = joined(MAIN, [(100, 0), (x, 80)])

    assert ((0, 0), (200, 0)) in reaches(layout)
    assert "switch W1" in said(layout, "unclear-ports")


def test_two_legs_without_a_toe_are_two_ends():
    layout = joined([(100, 0), (200, 0)], BRANCH)

    assert kinds(layout) == {"boundary": 4}
    assert said(layout, "no-toe")


def test_two_branches_on_one_hand_are_two_switches():
    # (0, 20) ---___   ___--- (200, 20)
    # (0, 0)  -------+------- (200, 0)
    layout = joined(MAIN, BRANCH, [(100, 0), (0, 20)])

    assert kinds(layout) == {"boundary": 4, "switch": 2}
    assert TURNOUT | {((0, 20), (200, 0))} <= reaches(layout)


def test_a_fan_from_one_point_reaches_every_road():
    layout = joined([(0, 0), (100, 0)], *([(100, 0), (200, y)] for y in range(0, 50, 10)))

    assert reaches(layout) == {((0, 0), (200, y)) for y in range(0, 50, 10)}
    assert "6 lines meet" in said(layout, "guessed")


def test_a_ring_and_a_balloon_are_kept():
    ring = arc(0, 50, math.tau, steps=60)
    balloon = [(0, 0), (100, 0), (150, 20), (170, 10), (170, -10), (150, -20), (100, 0)]

    assert kinds(joined(ring)) == {"link": 1}
    assert kinds(joined(balloon)) == {"boundary": 1, "switch": 1}


def test_marks_beside_the_line_are_put_on_it():
    marks = [
        SignalMark("east", (80, -2), heading=0),
        SignalMark("west", (150, -2), heading=math.pi),
        SignalMark("lost", (80, -40), heading=0),
        NodeMark("stop", (197, 1), kind="buffer"),
        NodeMark("7a", (101, -2), kind="switch"),
    ]

    layout = joined(MAIN, BRANCH, marks=marks)

    signals = layout.description.signals
    assert {name: (s.offset_m, s.facing) for name, s in signals.items()} == {
        "east": (80, "forward"),
        "west": (50, "backward"),
    }
    assert ("east", "stop") in journeys(layout)
    assert layout.description.nodes["7a"].kind == "switch"
    assert "lost" in said(layout, "off-track")


def test_a_pattern_of_lines_is_refused_by_the_limit(monkeypatch):
    monkeypatch.setattr(crossings, "MAX_CROSSINGS", 50)
    rows = [[(0, y), (100, y)] for y in range(5, 100, 10)]

    (finding,) = refused(joined, *rows, *([point[::-1] for point in row] for row in rows))

    assert "limit of 50" in finding.message


# A loop, a siding off it, and a line across both through tracks.
STATION = [
    [(0, 0), (150, 0)],
    [(150, 0), (600, 0)],
    [(100, 0), (140, 5), (300, 5)],
    [(300, 5), (460, 5), (500, 0)],
    [(200, 5), (240, 12), (280, 12)],
    [(340, -30), (420, 40)],
]


@given(st.integers(0, 2**32))
def test_a_shaky_hand_draws_the_same_station(seed):
    chance = random.Random(seed)
    turn = complex(0, 1) ** chance.uniform(0, 4)

    def shaken(line):
        points = [complex(*p) + complex(*(chance.uniform(-0.12, 0.12) for _ in "xy")) for p in line]
        return [((p * turn).real, (p * turn).imag) for p in points[:: chance.choice((1, -1))]]

    lines = [shaken(line) for line in STATION + chance.sample(STATION, 2)]
    chance.shuffle(lines)

    layout = joined(*lines)

    assert kinds(layout) == {"boundary": 5, "switch": 3, "crossing": 2}
    assert len(journeys(layout)) == 6


_GRID = st.tuples(*[st.sampled_from([0, 0.001, 0.3, 1, 10, 10.2, 40, 100])] * 2)


@given(st.lists(st.lists(_GRID, min_size=2, max_size=4), min_size=1, max_size=8))
def test_any_scribble_gives_a_layout_or_says_that_there_is_no_track(lines):
    try:
        assert joined(*lines).tracks
    except InputError as error:
        assert [finding.code for finding in error.findings] == ["no-tracks"]
