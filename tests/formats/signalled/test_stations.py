"""Stations, the use and usual direction of tracks, derailers and stated times."""

import pytest

import junctura
from support.signalled import (
    PLAN_3,
    SIDING_2,
    SIDING_3,
    SIDING_JSON,
    TRACKS_3,
    elements,
    light,
    line2,
    over,
    railml3,
    ref,
    said,
    spot,
    stated,
    tag,
)

OCP = tag("ocp", id="A", name="Adorf")
EDGE = tag("platformEdge", id="e", pos=300, length=200, ocpRef="A", name="2a")
POSTS = "".join(tag("stopPost", pos=pos, ocpRef="A") for pos in (320, 500))
CENTRE = tag("crossSection", pos=350, ocpRef="A")


def stops(layout):
    return {
        each.name: {key: (stop.track, stop.offset_m) for key, stop in each.stops.items()}
        for each in layout.description.stations.values()
    }


@pytest.mark.parametrize(
    ("marks", "platform", "offset_m"),
    [
        (EDGE + POSTS + CENTRE, "2a", 400),
        (EDGE.replace('ocpRef="A"', "") + CENTRE, "2a", 400),
        (POSTS + CENTRE, "t", 410),
        (CENTRE, "t", 350),
    ],
    ids=["edge", "edge of no ocp", "posts", "centre"],
)
def test_railml_2_stops_at_the_best_mark(read, marks, platform, offset_m):
    assert stops(read(line2(marks, beside=OCP))) == {"Adorf": {platform: ("t", offset_m)}}


def point3(*inside):
    return tag("operationalPoint", tag("name", name="Adorf"), *inside, id="A")


EDGE_3 = over("platformEdge", "b", 100, 300, None, tag("name", name="2a"), id="e")
OWNS = tag("opEquipment", ref("ownsPlatform", "p"))
MESO = tag("netElement", tag("elementCollectionUnordered", ref("elementPart", "b")), id="m")
SPOT = tag("spotLocation", netElementRef="b", pos=150)


@pytest.mark.parametrize(
    ("parts", "platform", "offset_m"),
    [
        ((point3(OWNS), tag("platform", ref("ownsPlatformEdge", "e"), id="p"), EDGE_3), "2a", 200),
        ((point3(OWNS), over("platform", "b", 100, 300, id="p")), "b", 200),
        ((point3(tag("spotLocation", netElementRef="m")), MESO, EDGE_3), "2a", 200),
        ((point3(SPOT), EDGE_3, spot("stoppingPlace", "s", "b", 290)), "2a", 200),
        ((point3(SPOT), spot("stoppingPlace", "s", "b", 290)), "b", 290),
        ((point3(SPOT),), "b", 150),
    ],
    ids=["edge", "platform", "coarser level", "same track", "stopping place", "spot"],
)
def test_railml_3_stops_at_the_best_mark(read, parts, platform, offset_m):
    assert stops(read(railml3(*TRACKS_3, *parts))) == {"Adorf": {platform: ("b", offset_m)}}


def test_the_middle_of_a_platform_over_two_elements(read):
    parts = (
        tag("associatedNetElement", netElementRef="a", posBegin=360, posEnd=400),
        tag("associatedNetElement", netElementRef="b", posBegin=0, posEnd=160),
    )
    platform = tag("platform", tag("linearLocation", *parts), id="p")

    assert stops(read(railml3(*TRACKS_3, point3(OWNS), platform))) == {"Adorf": {"b": ("b", 60)}}


def test_railjson_operational_points(read):
    parts = [
        {"track": "b", "position": 200, "local_track_name": "V1"},
        {"track": "c", "position": 90},
    ]
    point = {"id": "A", "parts": parts, "extensions": {"identifier": {"name": "Adorf"}}}

    layout = read(SIDING_JSON | {"operational_points": [point]})

    assert stops(layout) == {"Adorf": {"V1": ("b", 200), "c": ("c", 90)}}


def test_a_platform_of_no_station_and_a_station_on_no_track_are_reported(read):
    found = said(read(line2(EDGE.replace('"A"', '"B"'), beside=OCP)))

    assert "station with no place on a track (1), platform or stop post of no ocp (1)" in found


def test_the_use_and_usual_direction_of_tracks(read):
    two = SIDING_2.replace('id="line"', 'id="line" type="mainTrack" mainDir="down"')
    against = over("track", "a", 400, 0, type="sidingTrack", mainDirection="normal")

    tracks = read(two).description.tracks
    siding = read(railml3(elements(a=400), against)).description.tracks["a"]

    assert [(t.use, t.normal) for t in tracks.values()] == [
        *[("main", "backward")] * 2,
        (None, None),
    ]
    assert (siding.use, siding.normal) == ("siding", "backward")


@pytest.mark.parametrize(
    "text",
    [
        SIDING_2.replace(
            'id="siding">', 'id="siding">' + tag("derailer", id="Wk", pos=50, dir="down")
        ),
        railml3(*PLAN_3, spot("derailerIS", "Wk", "c", 50, "reverse")),
    ],
    ids=["railML 2", "railML 3"],
)
def test_a_derailer_protects_the_line(read, text):
    routes = {each.id: each for each in junctura.find_routes(read(text), flank=True).routes}

    assert routes["A-B"].flank_switches == {"Wk": "derailing"}


LIMIT = {
    "id": "v",
    "speed_limit": 80 / 3.6,
    "track_ranges": [{"track": "a", "begin": 0, "end": 400}],
}
TIMED = {
    "railML 2": SIDING_2.replace('id="A"', 'id="A" sight="200"').replace(
        "</tracks>", "</tracks>" + tag("controller", typicalThrowTime="PT1M4.5S")
    ),
    "railML 3": railml3(*PLAN_3, over("speedSection", "a", 0, 400, maxSpeed=80))
    .replace('id="ilA"', 'id="ilA" sightDistance="200"')
    .replace('id="ilW"', 'id="ilW" typicalThrowTime="PT64.5S" maxThrowTime="PT99S"'),
    "RailJSON": SIDING_JSON
    | {
        "signals": [light("A", "a", 300, "true") | {"sight_distance": 200}],
        "switches": [SIDING_JSON["switches"][0] | {"group_change_delay": 64.5}],
        "speed_sections": [LIMIT],
    },
}


@pytest.mark.parametrize("format", TIMED)
def test_throw_times_and_sighting_distances_become_the_equipments(read, format):
    layout = read(TIMED[format])

    # 200 m at 80 km/h take 9 s.
    assert stated(layout, "equipment")["auto_interlocking"] == {"switching": 64.5, "sighting": 9}
    assert "switching is 64.5 s" in said(layout)
    assert junctura.check(layout).passed


def test_with_no_speed_limit_a_sighting_distance_stays_a_distance(read):
    layout = read(SIDING_3.replace('id="ilA"', 'id="ilA" sightDistance="200"'))

    assert stated(layout, "equipment")["line_block"] == {"approach": 200}
