"""What RailJSON files in the wild do, each on a small one of our own."""

from copy import deepcopy

import pytest

from junctura.studies.verify.study import verify
from support.signalled import (
    SIDING_JSON,
    json_route,
    junction,
    light,
    point,
    positions,
    railjson,
    said,
    stated,
    warnings,
    ways,
)


def crossing(kind, **parts):
    stops = [point(name, name, 100 * (name in "bd")) for name in "abcd"]
    switch = junction("X", kind, A1="a1", B1="b0", A2="c1", B2="d0")
    return railjson(dict.fromkeys("abcd", 100), switches=[switch], buffer_stops=stops, **parts)


def drawn(**lines):
    plan = deepcopy(SIDING_JSON)
    for track in plan["track_sections"]:
        track["geo"] = {"type": "LineString", "coordinates": lines[track["id"]]}
    return plan


@pytest.mark.parametrize(
    ("kind", "turns"),
    [("crossing", set()), ("single_slip_switch", {"a>d"}), ("double_slip_switch", {"a>d", "c>b"})],
)
def test_crossings_and_slips(read, kind, turns):
    assert {way for way in ways(read(crossing(kind))) if way[0] in "ac"} == {"a>b", "c>d", *turns}


@pytest.mark.parametrize(
    ("kind", "exit", "group", "matched"),
    [
        ("crossing", "b", "STATIC", 1),
        ("single_slip_switch", "b", "STATIC", 1),
        ("single_slip_switch", "d", "STATIC", 0),
        ("single_slip_switch", "d", "A1_B2", 1),
        ("double_slip_switch", "d", "A1_B2", 1),
        ("double_slip_switch", "d", "A2_B1", 0),
    ],
)
def test_stated_groups_are_compared(read, kind, exit, group, matched):
    route = json_route("r", "BufferStop:a", f"BufferStop:{exit}", X=group)

    assert verify(read(crossing(kind, routes=[route]))).matched == matched


def test_an_extended_type_is_known_by_its_passages(read):
    groups = {f"to_{leg}": [{"src": "T", "dst": leg}] for leg in "LMR"}
    plan = crossing("", extended_switch_types=[{"id": "Triple", "groups": groups}])
    plan["switches"] = [junction("X", "Triple", T="a1", L="b0", M="c1", R="d0")]
    plan["routes"] = [json_route("r", "BufferStop:a", "BufferStop:d", X="to_R")]

    layout = read(plan)

    assert layout.description.nodes["X"].kind == "three_way"
    assert verify(layout).matched == 1


def test_a_switch_of_an_unknown_type_is_left_out_with_a_warning(read):
    assert ("dropped", "X") in warnings(read(crossing("turntable")))


def test_the_angle_tells_the_straight_leg_and_the_length_is_trusted(read):
    layout = read(drawn(a=[[0, 0], [1, 0]], b=[[1, 0], [2, 0.2]], c=[[1, 0], [2, 0]]))

    assert positions(layout)["A-stop"] == {"W": "straight"}
    assert (layout.tracks["a"].length_m, layout.description.schematic) == (400, True)
    assert verify(layout).matched == 1


def test_with_coordinates_of_zero_b1_is_straight(read):
    layout = read(drawn(**{name: [[0, 0], [0, 0]] for name in "abc"}))

    assert positions(layout)["A-B"] == {"W": "straight"}


@pytest.mark.parametrize("gap_m", [0, 20, 80])
def test_a_signal_whose_detector_starts_a_route_is_main_even_over_a_link(read, gap_m):
    plan = railjson(
        {"a": 500, "b": 500},
        switches=[junction("L", "link", A="a1", B="b1")],
        buffer_stops=[point("west", "a", 0), point("east", "b", 0)],
        detectors=[point("d", "b", 500 - gap_m), point("e", "a", 120)],
        signals=[
            light("S", "a", 500, "false"),
            light("T", "a", 100, "false"),
            light("U", "b", 400 - gap_m, "false"),
        ],
        routes=[
            json_route("in", "BufferStop:west", "d", L="STATIC"),
            json_route("out", "d", "BufferStop:east", "STOP_TO_START"),
        ],
    )

    layout = read(plan)

    result = verify(layout)
    assert [each.kind for each in layout.description.signals.values()] == ["main", "block", "block"]
    assert (result.matched, result.remarks) == (2, ())
    assert [each.id for each in result.extra] == ["east-west"]


def test_things_of_different_types_may_share_an_id(read):
    plan = deepcopy(SIDING_JSON)
    plan["detectors"][0]["id"] = plan["buffer_stops"][2]["id"] = "W"
    plan["routes"] = [json_route("r", "W", "BufferStop:W", W="A_B2")]

    result = verify(read(plan))

    assert (result.matched, result.remarks) == (1, ())


def test_speeds_and_slopes(read):
    def limit(name, m_s, direction, **keys):
        ranges = [{"track": "a", "begin": 100, "end": 400, "applicable_directions": direction}]
        return {"id": name, "speed_limit": m_s, "track_ranges": ranges, **keys}

    plan = deepcopy(SIDING_JSON)
    plan["track_sections"][0]["slopes"] = [{"begin": 0, "end": 50, "gradient": -3}]
    plan["speed_sections"] = [
        limit("line", 25, "BOTH"),
        limit("down", 10, "STOP_TO_START"),
        limit("on one route", 5, "BOTH", on_routes=["r"]),
        limit("by tag only", None, "BOTH"),
    ]

    track = stated(read(plan), "tracks")["a"]

    assert (track["speed"], track["speed_backward"]) == (
        [[0, "none"], [100, 90]],
        [[0, "none"], [100, 36]],
    )
    assert track["gradient"] == [[0, -3], [50, 0]]


def test_what_stands_off_the_track_is_moved_or_dropped_with_a_warning(read):
    plan = SIDING_JSON | {"detectors": [point("dA", "a", 450), point("lost", "z", 1)]}

    assert warnings(read(plan)) == [("clamped", "dA"), ("dropped", "lost")]


def test_a_limit_by_tag_is_reported(read):
    ranges = [{"track": "a", "begin": 0, "end": 400}]
    limit = {
        "id": "s",
        "speed_limit": 25,
        "speed_limit_by_tag": {"MA100": 8},
        "track_ranges": ranges,
    }

    layout = read(SIDING_JSON | {"speed_sections": [limit]})

    assert stated(layout, "tracks")["a"]["speed"] == 90
    assert "by train tag (MA100)" in said(layout)
