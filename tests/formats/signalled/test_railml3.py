"""What railML 3 files in the wild do, each on a small one of our own."""

import pytest

from junctura.studies.verify.study import verify
from support.layouts import refused
from support.signalled import (
    PLAN_3,
    SIDING_3,
    SIDING_WAYS,
    TRACKS_3,
    branches,
    drawn,
    elements,
    over,
    positions,
    railml3,
    ref,
    relations,
    route3,
    said,
    spot,
    stated,
    tag,
    warnings,
    ways,
)

# a --\ /-- b
#      X
# c --/ \-- d
FOUR = elements(a=100, b=100, c=100, d=100)


def signal_kinds(layout):
    return {name: each.kind for name, each in layout.description.signals.items()}


@pytest.mark.parametrize(
    ("version", "container"),
    [("3.1", "assetsForIL"), ("3.2", "assetsForInterlocking"), ("3.3", "assetsForInterlocking")],
)
def test_each_version_and_its_container(read, version, container):
    assets = tag(
        "interlocking", tag(container, *PLAN_3[-3:], route3("r", "ilA", "ilB", ilW="right"))
    )

    layout = read(railml3(tag("infrastructure", *PLAN_3[:-3]), assets, version=version))

    assert ways(layout) == SIDING_WAYS
    assert verify(layout).matched == 1


def test_coarser_levels_are_dropped(read):
    meso = tag("level", *(ref("networkResource", each) for each in "xy"), descriptionLevel="Meso")
    whole = tag("netElement", tag("elementCollectionUnordered", ref("elementPart", "a")), id="z")

    layout = read(railml3(*PLAN_3, elements(x=5, y=5), relations("x1y0"), meso, whole))

    assert set(layout.tracks) == {"a", "b", "c"}
    assert not warnings(layout)


@pytest.mark.parametrize(
    ("passages", "kind"),
    [
        (("a1d0", "c1b0"), "crossing"),
        (("a1d0", "c1b0", "a1b0"), "single_slip"),
        (("a1d0", "c1b0", "a1b0", "c1d0"), "double_slip"),
        (("a1b0", "a1c0", "a1d0"), "three_way"),
    ],
)
def test_the_passages_tell_the_kind_of_node(read, passages, kind):
    barred = relations("b0d0", navigability="None")

    layout = read(railml3(FOUR, relations(*passages), barred))

    inner = [node.kind for node in layout.description.nodes.values() if node.kind != "boundary"]
    assert inner == [kind]
    assert {way for way in ways(layout) if way.startswith(("a-begin", "c-begin"))} == {
        f"{each[0]}-begin>{each[2]}-end" for each in passages
    }


def test_a_crossing_joins_its_lines_even_if_no_relation_does(read):
    straights = branches(straight="a1d0") + branches(straight="c1b0")

    layout = read(
        railml3(FOUR, relations("a1d0", "c1b0"), spot("crossing", "X", "a", 100, None, straights))
    )

    assert layout.description.nodes["X"].kind == "crossing"


def test_a_double_slip_in_three_parts_is_one_node_that_its_halves_set(read):
    straights = branches(straight="a1d0") + branches(straight="c1b0")
    parts = (
        spot(
            "switchIS",
            "X1",
            "a",
            100,
            None,
            branches(left="a1b0", right="a1d0"),
            belongsToParent="X",
        ),
        spot("switchIS", "X", "a", 100, None, straights, type="doubleSwitchCrossing"),
        spot(
            "switchIS", "X2", "b", 0, None, branches(left="c1b0", right="a1b0"), belongsToParent="X"
        ),
        *(tag("switchIL", ref("refersTo", each), id=f"il{each}") for each in ("X1", "X2")),
        route3("turn", "a-begin", "b-end", ilX1="left", ilX2="right"),
        route3("wrong", "a-begin", "b-end", ilX1="left", ilX2="left"),
    )

    layout = read(railml3(FOUR, relations("a1b0", "a1d0", "c1b0", "c1d0"), *parts))

    assert positions(layout)["a-begin-d-end"] in ({"X": "a1-b1"}, {"X": "a2-b2"})
    assert [each.id for each in verify(layout).missing] == ["wrong"]


@pytest.mark.parametrize(("course", "to_the_stop"), [("right", "diverging"), ("left", "straight")])
def test_continue_course_names_the_straight_leg_whatever_the_radius(read, course, to_the_stop):
    text = SIDING_3.replace('continueCourse="right"', f'continueCourse="{course}"')

    layout = read(text.replace("<leftBranch", '<leftBranch radius="190"'))

    assert positions(layout)["A-stop"] == {"W": to_the_stop}
    assert verify(layout).matched == 1


def test_only_an_open_border_ends_the_line(read):
    layout = read(
        railml3(
            elements(a=100), spot("border", "area", "a", 0), spot("bufferStop", "stop", "a", 97)
        )
    )

    assert {n: each.kind for n, each in layout.description.nodes.items()} == {
        "stop": "buffer",
        "a-begin": "boundary",
    }
    assert warnings(layout) == [("bare-end", "a")]


def test_a_place_in_metres_as_a_share_or_by_mileage(read):
    def mileage(measure):
        return tag("linearCoordinate", positioningSystemRef="line", measure=measure)

    ends = (
        tag("intrinsicCoordinate", mileage(m), intrinsicCoord=n) for n, m in enumerate((5400, 5000))
    )
    places = {
        "metres": tag("spotLocation", netElementRef="a", pos="1.5E2"),
        "share": tag("spotLocation", netElementRef="a", intrinsicCoord=0.5),
        "mileage": tag("spotLocation", mileage(5100), netElementRef="a"),
    }
    detectors = (tag("trainDetectionElement", place, id=name) for name, place in places.items())
    marker = spot("trainDetectionElement", "marker", "a", 10, type="clearancePoint")

    layout = read(railml3(tag("netElement", *ends, id="a"), *detectors, marker))

    found = {name: each.offset_m for name, each in layout.description.detectors.items()}
    assert found == {"metres": 150, "share": 200, "mileage": 300}


def test_a_length_comes_from_the_track_shared_as_drawn_or_else_from_the_drawing(read):
    parts = (tag("associatedNetElement", netElementRef=each) for each in "ab")
    track = tag("track", tag("linearLocation", *parts), tag("length", value="8e2"), id="t")
    lines = drawn("a", (0, 0), (10, 0)), drawn("b", (10, 0), (40, 0)), drawn("c", (40, 0), (43, 4))

    layout = read(
        railml3(
            elements(a=None, b=None, c=None),
            relations("a1b0", "b1c0"),
            track,
            tag("visualization", *lines),
        )
    )

    assert {name: t.length_m for name, t in layout.tracks.items()} == {"a": 200, "b": 600, "c": 5}
    assert ("guessed", "c") in warnings(layout)


def test_a_missing_length_is_refused_and_one_far_off_the_drawing_is_doubted(read):
    shown = tag("visualization", drawn("a", (0, 0), (500, 0)))

    assert refused(read, railml3(elements(a=None)))[0].message == "netElement a has no length"
    assert ("suspect-length", "a") in warnings(read(railml3(elements(a="5.0E5"), shown)))
    assert ("suspect-length", "a") not in warnings(read(railml3(elements(a=500), shown)))


def test_with_no_functions_every_signal_is_main(read):
    layout = read(
        railml3(*TRACKS_3, spot("signalIS", "board", "a", 50, "reverse", isSwitchable="false"))
    )

    assert signal_kinds(layout) == {"board": "main"}
    assert layout.description.signals["board"].facing == "backward"
    assert warnings(layout) == [("guessed", "board")]


def test_functions_tell_the_kinds_and_a_stated_route_makes_a_signal_main(read):
    functions = {
        "stop_here": ["intermediateStop"],
        "auto": ["block"],
        "dwarf": ["shunting"],
        "both": ["exit", "shunting", "distant"],
        "far": ["distant"],
        "board": [],
        "target": [None],
    }
    signals = (spot("signalIS", name, "a", 50, "normal") for name in functions)
    assets = (
        tag("signalIL", ref("refersTo", name), id=f"il{name}{n}", function=each)
        for name, listed in functions.items()
        for n, each in enumerate(listed)
    )

    layout = read(railml3(*TRACKS_3, *signals, *assets, route3("r", "west", "iltarget0")))

    assert signal_kinds(layout) == {
        "stop_here": "main",
        "auto": "block",
        "dwarf": "shunt",
        "both": "main",
        "target": "main",
    }


def test_speeds_gradients_and_level_crossings(read):
    layout = read(
        railml3(
            *PLAN_3,
            over("speedSection", "a", 0, 400, "both", maxSpeed=100),
            over("speedSection", "a", 300, 100, "normal", maxSpeed=60),
            over("gradientCurve", "b", 600, 200, gradient=5),
            spot("levelCrossingIS", "road", "b", 70),
        )
    )

    tracks = stated(layout, "tracks")
    assert (tracks["a"]["speed"], tracks["a"]["speed_backward"]) == (
        100,
        [[0, 100], [100, 60], [300, 100]],
    )
    assert tracks["b"]["gradient"] == [[0, 0], [200, -5]]
    assert stated(layout, "level_crossings") == {"road": {"track": "b", "offset": 70}}


@pytest.mark.parametrize(
    ("overlap", "length_m"),
    [
        (tag("overlap", ref("isLimitedBy", "east"), id="o"), 100),
        (tag("overlap", id="o", length=50), 50),
    ],
)
def test_an_overlap_by_its_limit_or_its_length(read, overlap, length_m):
    route = route3("r", "ilA", "ilB").replace("<routeExit>", "<routeExit>" + ref("hasOverlap", "o"))

    assert read(railml3(*PLAN_3, route, overlap)).description.signals["B"].overlap_m == length_m


def test_stated_sections_and_conflicts(read):
    def section(name, *borders):
        return tag("tvdSection", *(ref("hasDemarcatingTraindetector", b) for b in borders), id=name)

    parts = (
        route3("on", "ilA", "ilB", ref("hasTvdSection", "points")),
        route3("in", "ilA", "stop"),
        tag("conflictingRoute", ref("refersToRoute", "on"), ref("conflictsWithRoute", "in")),
        section("points", "dA", "dB"),
        section("again", "dA", "dB"),
        section("by_borders"),
    )

    result = verify(read(railml3(*PLAN_3, *parts)))

    assert (result.matched, result.conflicts.matched, result.sections.matched) == (2, 1, 2)
    assert [each.id for each in result.sections.missing] == ["by_borders"]
    assert result.passed and not result.remarks


def test_one_odd_node_does_not_stop_the_rest(read):
    layout = read(railml3(*PLAN_3, elements(x=9, y=9, z=9), relations("x1y0", "x1z0", "y0z0")))

    assert ways(layout) >= SIDING_WAYS
    assert ("odd-node", "x1y0") in warnings(layout)


def test_boards_and_distant_signals_are_told_by_their_roles(read):
    roles = {
        "km": tag("isMilepost"),
        "v80": tag("isSpeedSignal"),
        "far": tag("isTrainMovementSignal", type="distant"),
        "dwarf": tag("isTrainMovementSignal", type="shunting"),
        "A": tag("isTrainMovementSignal") + tag("isSpeedSignal"),
    }

    layout = read(
        railml3(*TRACKS_3, *(spot("signalIS", n, "a", 50, "normal", r) for n, r in roles.items()))
    )

    assert signal_kinds(layout) == {"dwarf": "shunt", "A": "main"}
    assert "Milepost (1), SpeedSignal (1), distant (1)" in said(layout)


def test_a_virtual_clearance_point_is_no_detector_but_its_switchs_clearance(read):
    point = spot("trainDetectionElement", "p", "c", 42, type="virtualClearancePoint")

    plan = read(railml3(*TRACKS_3, point)).description

    assert (plan.detectors, plan.nodes["W"].clearance_m) == ({}, 42)


def test_the_physical_length_is_taken_before_the_operational(read):
    lengths = (
        tag("length", type="operational", value=400),
        tag("length", type="physical", value=650),
    )

    layout = read(railml3(elements(a=None), over("track", "a", None, None, None, *lengths)))

    assert layout.tracks["a"].length_m == 650


def test_a_limit_for_some_trains_holds_only_where_there_is_no_other(read):
    def limit(profile, begin, end, km_h):
        named = ref("validForSpeedProfile", profile)
        return over("speedSection", "a", begin, end, "both", named, maxSpeed=km_h)

    parts = (
        tag("speedProfile", tag("trainType", type="all"), id="basic", isBasicSpeedProfile="true"),
        tag("speedProfile", tag("trainType", type="freight"), id="freight"),
        tag("speedProfile", tag("load", maxAxleLoad=25), id="heavy", influence="decreasing"),
        limit("basic", 0, 300, 160),
        limit("freight", 0, 400, 90),
        limit("heavy", 0, 400, 30),
    )

    layout = read(railml3(*TRACKS_3, *parts))

    assert stated(layout, "tracks")["a"]["speed"] == [[0, 160], [300, 90]]
    assert warnings(layout) == [("speed-by-train", "freight"), ("speed-by-train", "heavy")]
