"""A diamond crossing in every form that railML allows: west to east, and north to south."""

import pytest

import junctura
from support.signalled import (
    drawn,
    elements,
    joint,
    kinds_of,
    over,
    railml2,
    railml3,
    relations,
    spot,
    stated,
    tag,
    track2,
    warnings,
    ways,
)


def on_one_track(first, second):
    legs = joint("n", orientation=first), joint("s", orientation=second)
    return railml2(
        track2("t", 1000, "west", "east", tag("crossing", *legs, id="X", pos=500)),
        track2("n", 100, "north", joint("n'")),
        track2("s", 100, joint("s'"), "south"),
    )


def on_both_tracks(*names):
    def crossing(name, mark):
        return tag("crossing", *(joint(each + mark) for each in names), id=name, pos=300)

    return railml2(
        track2("t", 1000, "west", "east", crossing("X", "")),
        track2("u", 600, "north", "south", crossing("Y", "'")),
    )


def borders(**places):
    return "".join(spot("border", name, *at, isOpenEnd="true") for name, at in places.items())


def at(**places):
    spots = (tag("spotLocation", netElementRef=on, pos=pos) for on, pos in places.items())
    return tag("crossing", *spots, id="X")


ENDS = {"west": ("a", 0), "north": ("c", 0)}
FOUR = (
    elements(a=500, b=500, c=500, d=500),
    relations("a1b0", "c1d0"),
    borders(**ENDS, east=("b", 500), south=("d", 500)),
)
TWO = elements(a=1000, c=600), borders(**ENDS, east=("a", 1000), south=("c", 600))
AREA = tag("areaLocation", *(tag("associatedNetElement", netElementRef=each) for each in "abcd"))
PLAN = tag("visualization", drawn("a", (0, 0), (100, 0)), drawn("c", (40, 10), (40, -50)))

FORMS = {
    "right-angled": on_one_track("rightAngled", "rightAngled"),
    "orientation unknown": on_one_track("unknown", None),
    "one orientation": on_one_track(None, "incoming"),
    "both outgoing": on_one_track("outgoing", "outgoing"),
    "on both tracks": on_both_tracks("x"),
    "on both tracks, twice connected": on_both_tracks("x", "y"),
    "a spot on each line": railml3(*FOUR, at(a=500, c=500)),
    "a spot on each leg": railml3(*FOUR, at(a=490, b=10, c=490, d=10)),
    "barred relations": railml3(*FOUR, relations("a1c1", navigability="None"), at(a=500)),
    "an area": railml3(*FOUR, tag("crossing", AREA, id="X")),
    "inside both elements": railml3(*TWO, at(a=400, c=100)),
    "inside one element": railml3(*FOUR, at(a=500, d=200)),
    "one spot and a drawing": railml3(*TWO, at(a=400), PLAN),
}


@pytest.mark.parametrize("form", FORMS)
def test_the_two_lines_run_through_and_conflict(read, form):
    layout = read(FORMS[form])

    conflicts = {frozenset((c.a, c.b)) for c in junctura.find_conflicts(layout).conflicts}
    assert kinds_of(layout)["X"] == "crossing"
    assert ways(layout) == {"west>east", "east>west", "north>south", "south>north"}
    assert {"west-east", "north-south"} in conflicts
    assert not warnings(layout)


def test_what_stands_on_an_element_keeps_its_place_when_a_crossing_cuts_it(read):
    parts = (
        spot("trainDetectionElement", "D", "a", 700),
        over("speedSection", "a", 300, 450, maxSpeed=40),
    )

    layout = read(railml3(*TWO, at(a=400), PLAN, *parts))

    tracks = stated(layout, "tracks")
    assert {n: each["length"] for n, each in tracks.items()} == {
        "a.1": 400,
        "a.2": 600,
        "c.1": 100,
        "c.2": 500,
    }
    assert stated(layout, "detectors")["D"] == {"track": "a.2", "offset": 300}
    assert tracks["a.1"]["speed"] == [[0, "none"], [300, 40]]
    assert tracks["a.2"]["speed"] == [[0, 40], [50, "none"]]


def test_a_crossing_whose_other_line_is_unknown_gets_a_warning(read):
    assert warnings(read(railml3(*FOUR, at(a=500)))) == [("dropped", "X")]
