"""What railML 2 files in the wild do, each on a small one of our own."""

import pytest

from junctura.studies.verify.study import verify
from support.signalled import (
    SIDING_2,
    SIDING_WAYS,
    joint,
    kinds_of,
    line2,
    positions,
    railml2,
    ref,
    said,
    stated,
    tag,
    track2,
    warnings,
    ways,
)


def turnout(orientation, course="left", pos=400, beside="", inside=()):
    switch = tag("switch", joint("c", course=course, orientation=orientation), id="W", pos=pos)
    main = track2("t", 1000, "west", "east", switch, *inside)
    return railml2(main, track2("s", 100, joint("c'"), "side"), beside=beside)


def crossing(kind, incoming, outgoing):
    # north --\
    # west ----X---- east
    #           \--- south
    legs = (
        joint("i", orientation="incoming", **incoming),
        joint("o", orientation="outgoing", **outgoing),
    )
    return railml2(
        track2("t", 1000, "west", "east", tag("crossing", *legs, id="X", pos=500, type=kind)),
        track2("n", 100, "north", joint("i'")),
        track2("s", 100, joint("o'"), "south"),
    )


@pytest.mark.parametrize(
    "text",
    [
        SIDING_2.replace(' version="2.4"', "").replace("2018", "2013"),
        SIDING_2[SIDING_2.index("<infrastructure") : SIDING_2.index("</railml")],
        SIDING_2.replace("<", "<r:").replace("<r:/", "</r:").replace("xmlns", "xmlns:r"),
    ],
    ids=["no version", "bare infrastructure", "prefixed"],
)
def test_roots_and_namespaces(read, text):
    assert ways(read(text)) == SIDING_WAYS


@pytest.mark.parametrize(
    ("orientation", "course", "toe", "straight", "diverging"),
    [
        ("outgoing", "left", "west", "east", "side"),
        ("incoming", "right", "east", "west", "side"),
        ("outgoing", "straight", "west", "side", "east"),
    ],
)
def test_orientation_tells_the_toe_and_course_the_legs(
    read, orientation, course, toe, straight, diverging
):
    found = positions(read(turnout(orientation, course)))

    assert len(found) == 4
    assert found[f"{toe}-{straight}"] == {"W": "straight"}
    assert found[f"{toe}-{diverging}"] == {"W": "diverging"}


@pytest.mark.parametrize(
    ("orientation", "toe", "left"), [("outgoing", "west", "l"), ("incoming", "east", "r")]
)
def test_two_connections_make_a_three_way_whose_courses_look_to_the_track_end(
    read, orientation, toe, left
):
    legs = (joint(side, course=side, orientation=orientation) for side in ("left", "right"))
    main = track2("t", 1000, "west", "east", tag("switch", *legs, id="W", pos=400))

    layout = read(
        railml2(main, track2("a", 50, joint("left'"), "l"), track2("b", 50, joint("right'"), "r"))
    )

    assert positions(layout)[f"{toe}-{left}"] == {"W": "left"}


@pytest.mark.parametrize(
    ("kind", "incoming", "outgoing", "turns"),
    [
        ("simpleCrossing", {}, {}, set()),
        ("doubleSwitchCrossing", {}, {}, {"west>south", "north>east"}),
        ("simpleSwitchCrossing", {"passable": "false"}, {"passable": "true"}, {"west>south"}),
        ("simpleSwitchCrossing", {"passable": "true"}, {"passable": "false"}, {"north>east"}),
    ],
)
def test_crossings_and_slips(read, kind, incoming, outgoing, turns):
    found = ways(read(crossing(kind, incoming, outgoing)))

    assert {way for way in found if way.startswith(("west", "north"))} == {
        "west>east",
        "north>south",
        *turns,
    }


def test_where_a_slip_connection_goes_straight_the_track_itself_turns(read):
    found = positions(read(crossing("doubleSwitchCrossing", {}, {"course": "straight"})))

    assert (found["west-south"], found["west-east"]) == ({"X": "a1-b1"}, {"X": "a1-b2"})


def test_a_switch_at_a_track_end_makes_no_empty_track(read):
    switch = tag("switch", joint("c", course="left", orientation="outgoing"), id="W", pos=0)

    layout = read(
        railml2(
            track2("before", 100, "west", joint("j")),
            track2("t", 200, joint("j'"), "east", switch),
            track2("s", 300, joint("c'"), "side"),
        )
    )

    assert {name: t.length_m for name, t in layout.tracks.items()} == {
        "before": 100,
        "t": 200,
        "s": 300,
    }
    assert positions(layout)["west-side"] == {"W": "diverging"}


def test_unsorted_objects_are_placed_by_pos_on_their_piece_whatever_the_mileage(read):
    switches = (
        tag(
            "switch",
            joint(name, course="left", orientation=way),
            id=name.upper(),
            pos=pos,
            absPos=9000 - pos,
        )
        for name, way, pos in (("b", "incoming", 1700), ("a", "outgoing", 1200))
    )
    signals = (
        tag("signal", id=name, pos=pos, dir=way, type="main", absPos=5)
        for name, pos, way in (("mid", 1650, "up"), ("up", 1200, "up"), ("down", 1200, "down"))
    )
    main = track2("t", 1000, "west", "east", *signals, *switches, start=1000)

    layout = read(railml2(main, track2("loop", 510, joint("a'"), joint("b'"))))

    assert [layout.tracks[f"t.{n}"].length_m for n in (1, 2, 3)] == [200, 500, 300]
    assert {name: (s.track, s.offset_m) for name, s in layout.description.signals.items()} == {
        "mid": ("t.2", 450),
        "up": ("t.1", 200),
        "down": ("t.2", 0),
    }


def test_bare_and_loose_ends_become_boundaries_and_a_place_off_the_track_is_clamped(read):
    layout = read(
        railml2(track2("t", 100, "", joint("lost"), tag("trainDetector", id="d", pos=130)))
    )

    assert ways(layout) == {"t-begin>lost", "lost>t-begin"}
    assert layout.description.detectors["d"].offset_m == 100
    assert warnings(layout) == [("bare-end", "t"), ("clamped", "d"), ("loose-connection", "lost")]


def test_kinds_of_signal(read):
    kinds = {
        "virtual": {"type": "main", "virtual": "true", "switchable": "false"},
        "blocking": {"type": "combined", "function": "blocking"},
        "shunting": {"type": "shunting"},
        "distant": {"type": "distant"},
        "board": {},
        "home": {"function": "home"},
    }

    layout = read(
        line2(*(tag("signal", id=name, pos=500, dir="up", **keys) for name, keys in kinds.items()))
    )

    found = {name: each.kind for name, each in layout.description.signals.items()}
    assert found == {"virtual": "main", "blocking": "block", "shunting": "shunt", "home": "main"}
    assert "distant (1), board (1)" in said(layout)


def test_a_signal_that_faces_off_the_end_starts_no_route(read):
    layout = read(line2(tag("signal", id="S", pos=1000, dir="up", type="main")))

    assert ways(layout) == {"west>S", "east>west"}


def test_speeds_by_direction_and_profile(read):
    group = tag(
        "infraAttributes", tag("speeds", tag("speed", vMax=70), tag("speed", vMax=90)), id="p"
    )
    changes = (
        tag("speedChange", id="a", pos=0, dir="up", vMax=100),
        tag("speedChange", id="b", pos=200, dir="up", vMax=40, profileRef="works"),
        tag("speedChange", id="c", pos=300, dir="up", vMax="end", profileRef="works"),
        tag("speedChange", id="d", pos=800, dir="down", vMax=999, profileRef="p"),
    )

    track = stated(read(line2(*changes, beside=group)), "tracks")["t"]

    assert track["speed"] == [[0, 100], [200, 40], [300, 100]]
    assert track["speed_backward"] == [[0, 70], [800, "none"]]


def test_a_gradient_holds_from_its_place_on_and_level_crossings_are_kept(read):
    road = tag("levelCrossings", tag("levelCrossing", id="road", pos=250, name="Mill Lane"))

    layout = read(line2(tag("gradientChange", id="g", pos=600, slope=-4), road))

    assert stated(layout, "tracks")["t"]["gradient"] == [[0, 0], [600, -4]]
    assert stated(layout, "level_crossings") == {
        "road": {"track": "t", "offset": 250, "name": "Mill Lane"}
    }


@pytest.mark.parametrize("coord", ["10 50", "10 50 120"])
def test_coordinates_are_a_diagram_and_never_degrees(read, coord):
    text = line2().replace(
        '<openEnd id="west">', tag("geoCoord", coord=coord) + '<openEnd id="west">'
    )

    plan = read(text).description

    assert (tuple(plan.nodes["west"].at), plan.schematic) == ((10, 50), True)


def test_a_visualization_places_the_nodes_and_a_dangling_track_ref_does_no_harm(read):
    shown = tag("visualization", tag("trackElementVis", tag("position", x=4, y=7), ref="W"))

    layout = read(turnout("outgoing", beside=shown + tag("line", ref("trackRef", "gone"))))

    assert tuple(layout.description.nodes["W"].at) == (4, 7)
    assert not warnings(layout)


@pytest.mark.parametrize(
    ("position", "exit", "matched"),
    [("left", "side", 1), ("straight", "east", 1), ("right", "east", 1), ("left", "east", 0)],
)
def test_a_stated_position_equal_to_the_course_means_the_connection(read, position, exit, matched):
    setting = tag("switchAndPosition", switchRef="W", switchPosition=position)
    route = tag("route", setting, id="r", entryRef="west", exitRef=exit)

    assert verify(read(turnout("outgoing", beside=route))).matched == matched


def test_a_stated_route_gives_its_exit_an_overlap(read):
    text = SIDING_2.replace('exitRef="stop"', 'exitRef="B" overlapEndRef="east"')

    assert read(text).description.signals["B"].overlap_m == 100


def test_a_signal_is_named_by_its_name_else_its_additional_name_else_its_code(read):
    def signal(key, *inside, **keys):
        return tag("signal", *inside, id=key, pos=500, dir="up", type="main", code="C", **keys)

    other = tag("additionalName", name="B")

    layout = read(line2(signal("a", other, name="A"), signal("b", other), signal("c")))

    assert [each.name for each in layout.description.signals.values()] == ["A", "B", "C"]


def speed(pos, km_h, way="up", **keys):
    return tag("speedChange", pos=pos, dir=way, vMax=km_h, **keys)


@pytest.mark.parametrize("end", ["end", 999.9])
def test_the_line_speed_holds_again_after_each_restriction_even_over_a_switch(read, end):
    changes = speed(0, 80), speed(300, 40), speed(500, end), speed(700, 60), speed(800, end)

    tracks = stated(read(turnout("outgoing", inside=changes)), "tracks")

    assert tracks["t.1"]["speed"] == [[0, 80], [300, 40]]
    assert tracks["t.2"]["speed"] == [[0, 40], [100, 80], [300, 60], [400, 80]]


def test_a_slow_branch_does_not_slow_the_line_that_it_joins(read):
    switch = tag("switch", joint("c", course="left", orientation="incoming"), id="W", pos=400)
    main = track2("t", 1000, "west", "east", switch, speed(0, 120))

    layout = read(railml2(main, track2("s", 100, "side", joint("c'"), speed(0, 25))))

    assert stated(layout, "tracks")["t.2"]["speed"] == 120


@pytest.mark.parametrize(
    "keys", [{"profileRef": "heavy"}, {"trainCategory": "freight"}, {"etcsTrainCategory": 9}]
)
def test_a_limit_for_some_trains_does_not_slow_all(read, keys):
    heavy = tag("speedProfile", id="heavy", influence="decreasing", maxAxleLoad=25)

    layout = read(line2(speed(0, 160), speed(0, 40, **keys), beside=heavy))

    assert stated(layout, "tracks")["t"]["speed"] == 160
    assert [code for code, _ in warnings(layout)] == ["speed-by-train"]


def test_a_track_takes_the_speed_of_its_attributes_until_a_change(read):
    group = tag("infraAttributes", tag("speeds", tag("speed", vMax=70)), id="p")

    layout = read(line2(ref("infraAttrGroupRef", "p"), speed(600, 100), beside=group))

    assert stated(layout, "tracks")["t"]["speed"] == [[0, 70], [600, 100]]


def test_a_mandatory_stop_is_reported(read):
    assert "mandatoryStop (1)" in said(read(line2(speed(500, 80, mandatoryStop="true"))))
    assert not said(read(line2(speed(500, 80, mandatoryStop="false"))))


def test_a_gradient_for_the_down_direction_holds_and_rises_that_way(read):
    changes = (tag("gradientChange", pos=p, dir="down", slope=s) for p, s in ((1000, 5), (400, 8)))

    assert stated(read(line2(*changes)), "tracks")["t"]["gradient"] == [[0, -8], [400, -5]]


def macroscopic(*names):
    """Each track is named after the ocps at its ends. A third letter gives its mainDir."""
    usual = {"u": "up", "d": "down", "": "none"}
    tracks = (
        track2(name, 1000, *(tag("macroscopicNode", ocpRef=o) for o in name[:2])).replace(
            "<track ", f'<track mainDir="{usual[name[2:]]}" '
        )
        for name in names
    )
    return railml2(*tracks)


@pytest.mark.parametrize(
    ("tracks", "pairs"),
    [
        ("AB BC", ["AB-begin BC-end"]),
        ("AB CB", ["AB-begin CB-begin"]),
        ("ABu ABd BCd BCu", ["ABu-begin BCu-end", "ABd-begin BCd-end"]),
        ("ABu ABd CBu CBd", ["ABu-begin CBd-begin", "ABd-begin CBu-begin"]),
        ("AB BC BD", ["AB-begin BC-end", "AB-begin BD-end"]),
        ("ABu ABd BC", ["ABu-begin BC-end", "ABd-begin BC-end"]),
    ],
)
def test_tracks_join_at_a_macroscopic_node(read, tracks, pairs):
    layout = read(macroscopic(*tracks.split()))

    assert ways(layout) == {">".join(p.split()[::step]) for p in pairs for step in (1, -1)}
    assert (("guessed", "B") in warnings(layout)) == ("switch" in kinds_of(layout).values())
