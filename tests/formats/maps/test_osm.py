"""OpenStreetMap: tags, encodings and the real extracts."""

import json
import re
from collections import Counter

import osmium
import pytest

from junctura import load, write_layout
from junctura.common.units import KM_H
from support.layouts import refused
from support.maps import RAIL, degrees, journeys, kinds, osm_xml, said

SWITCH = {"railway": "switch"}
BUFFER = {"railway": "buffer_stop"}


def signal(direction="forward", **keys):
    tags = {f"railway:signal:{key.replace('__', ':')}": value for key, value in keys.items()}
    return {"railway": "signal", "railway:signal:direction": direction} | tags


#              ___--- 5
# 1 ---- 2> --3------ 4
NODES = {
    1: (0, 0),
    2: (400, 0, signal(main="hp") | {"ref": "Łódź A"}),
    3: (500, 0),
    4: (1000, 0),
    5: (1000, 50),
}
WAYS = {10: ([1, 2, 3, 4], {"maxspeed": "80", "name": "Main"}), 11: ([3, 5],)}
CROSS = {1: (0, 0), 2: (200, 0), 3: (0, -10), 4: (200, 10)}
CROSS_WAYS = {10: ([1, 5, 2],), 11: ([3, 5, 4],)}


def test_ids_names_lengths_and_speeds_are_kept(read):
    layout = read(osm_xml(NODES, WAYS))

    assert journeys(layout) == {("1", "2"), ("2", "4"), ("2", "5"), ("4", "1"), ("5", "1")}
    assert layout.description.crs == "EPSG:32632"
    assert layout.description.signals["2"].name == "Łódź A"
    track = layout.description.tracks["w10"]
    assert (track.name, track.speed_m_s) == ("Main", ((0, pytest.approx(80 * KM_H)),))
    # In the plane of the projection it would be 499.8 m.
    assert track.length_m == pytest.approx(500, abs=0.002)


def overpass(nodes_apart=True, with_ids=True):
    places = {n: dict(zip(("lon", "lat"), degrees(v[:2]), strict=True)) for n, v in NODES.items()}
    elements = []
    for name, (members, *tags) in WAYS.items():
        way = {"type": "way", "id": name, "tags": RAIL | dict(*tags)}
        way |= {"nodes": members} if with_ids else {}
        elements.append(way if nodes_apart else way | {"geometry": [places[n] for n in members]})
    elements.append({"type": "node", "id": 2, **places[2], "tags": NODES[2][2]})
    elements += [{"type": "node", "id": n, **places[n]} for n in NODES if nodes_apart]
    return json.dumps({"elements": elements})


def as_pbf(folder, text):
    (folder / "map.osm").write_bytes(text.encode())
    with osmium.SimpleWriter(folder / "map.pbf") as writer:
        for kind in (osmium.osm.WAY, osmium.osm.NODE):
            for element in osmium.FileProcessor(folder / "map.osm", kind):
                writer.add(element)
    return (folder / "map.pbf").read_bytes()


def test_every_encoding_of_a_map_gives_the_same_layout(read, tmp_path):
    text = osm_xml(NODES, WAYS)
    clean = read(text)
    untidy = text.replace('v="rail"', 'v=" Rail "').replace('k="maxspeed"', 'k="MaxSpeed"')

    for content in (
        overpass(),
        overpass(nodes_apart=False),
        ("\n" + untidy).replace("\n", "\r\n").encode("utf-16"),
        text.replace("UTF-8", "windows-1250").encode("cp1250"),
    ):
        assert read(content).description == clean.description
    assert journeys(read(as_pbf(tmp_path, text))) == journeys(clean)


def test_overpass_json_that_has_been_through_other_hands(read):
    nodes = [
        {"Type": " NODE", "ID": float(name), "Lon": lon, "Lat": f"{lat:.9f}".replace(".", ",")}
        for name, (lon, lat) in ((name, degrees(at[:2])) for name, at in NODES.items())
    ]
    ways = [
        {"TYPE": "Way", "id": name, "Nodes": members, "Tags": {"Railway ": "Rail\0"}}
        for name, (members, *_) in WAYS.items()
    ]

    layout = read(json.dumps({"Elements": ways + nodes}))

    assert journeys(layout) == {("1", "4"), ("4", "1"), ("1", "5"), ("5", "1")}


def test_a_pbf_file_with_its_coordinates_in_the_ways(read, tmp_path):
    text = osm_xml(NODES, WAYS)
    (tmp_path / "map.osm").write_text(text, "utf-8")
    file = osmium.io.File(tmp_path / "lean.pbf", "pbf,locations_on_ways=true")
    with osmium.SimpleWriter(file) as writer:
        for element in osmium.FileProcessor(tmp_path / "map.osm").with_locations():
            if len(element.tags):
                writer.add(element)

    assert journeys(load(tmp_path / "lean.pbf")) == journeys(read(text))


def test_ways_with_only_coordinates_are_joined_by_them(read):
    layout = read(overpass(nodes_apart=False, with_ids=False))

    assert kinds(layout) == {"boundary": 3, "switch": 1}
    assert list(layout.description.signals) == ["2"]


def test_signals_and_speeds_turn_with_a_reversed_way(read):
    nodes = {1: (0, 0), 2: (600, 0), 3: (700, 0, signal(main="x")), 4: (1000, 0)}
    against = {"maxspeed:forward": "50 mph", "maxspeed:backward": "60", "incline": "1.5%"}

    layout = read(osm_xml(nodes, {10: ([1, 2],), 11: ([4, 3, 2], against)}))

    (track,) = layout.description.tracks.values()
    assert track.speed_m_s[1] == pytest.approx((600, 60 / 3.6), abs=0.01)
    assert track.speed_backward_m_s[1] == pytest.approx((600, 22.352), abs=0.01)
    assert track.gradient[1] == pytest.approx((600, -0.015))
    assert journeys(layout) == {("1", "4"), ("4", "3"), ("3", "1")}


@pytest.mark.parametrize(
    ("tags", "expected"),
    [
        (signal(combined="ks"), [("main", "forward")]),
        (signal("backward", main="x", main__function="block"), [("block", "backward")]),
        (signal(main="x", main__function="block;entry"), [("main", "forward")]),
        (signal(minor="sh"), [("shunt", "forward")]),
        (signal("both", main="x"), [("main", "forward"), ("main", "backward")]),
        (signal("forward;backward", main="x"), [("main", "forward"), ("main", "backward")]),
        (signal(distant="vr"), []),
        (signal(main="x", main__deactivated="yes"), []),
        ({"razed:railway": "signal", "railway:signal:main": "x"}, []),
    ],
)
def test_kinds_of_signal(read, tags, expected):
    layout = read(osm_xml(NODES | {2: (400, 0, tags)}, WAYS))

    assert [(s.kind, s.facing) for s in layout.description.signals.values()] == expected


def test_a_signal_with_no_direction_or_between_opposed_ways_is_a_guess(read):
    opposed = {10: ([1, 2],), 11: ([4, 3, 2],)}

    assert "signal 2" in said(read(osm_xml(NODES, opposed)), "guessed")
    unsaid = NODES | {2: (400, 0, signal("", main="x"))}
    assert "signal 2" in said(read(osm_xml(unsaid, WAYS)), "guessed")


def test_a_signal_on_a_switch_or_an_end_stands_on_its_own_side(read):
    nodes = NODES | {1: (0, 0, signal(main="x")), 2: (400, 0), 3: (500, 0, signal(main="x"))}
    ways = {10: ([1, 2, 3, 4],), 11: ([3, 5],)}

    assert {("1-signal", "3-signal"), ("3-signal", "5")} <= journeys(read(osm_xml(nodes, ways)))


@pytest.mark.parametrize(
    ("tags", "kind", "routes"),
    [
        ({}, "crossing", 4),
        ({"railway": "railway_crossing"}, "crossing", 4),
        (SWITCH | {"railway:switch": "single_slip"}, "single_slip", 6),
        (SWITCH | {"railway:switch": "double_slip"}, "double_slip", 8),
        (SWITCH, "double_slip", 8),
    ],
)
def test_only_tags_tell_a_slip_from_a_diamond(read, tags, kind, routes):
    layout = read(osm_xml(CROSS | {5: (100, 0, tags)}, CROSS_WAYS))

    assert layout.description.nodes["5"].kind == kind
    assert len(journeys(layout)) == routes
    assert {("1", "2"), ("3", "4")} <= journeys(layout)


def test_degree_overrules_a_tag(read):
    slip = SWITCH | {"railway:switch": "double_slip"}

    layout = read(osm_xml(NODES | {2: (400, 0, SWITCH), 3: (500, 0, slip)}, WAYS))

    assert kinds(layout) == {"boundary": 3, "switch": 1}
    assert "3 and 2" in said(layout, "guessed")


@pytest.mark.parametrize(("side", "port"), [("left", "diverging"), ("right", "straight")])
def test_the_turnout_side_names_the_diverging_leg(read, side, port):
    nodes = NODES | {3: (500, 0, SWITCH | {"railway:turnout_side": side})}

    assert read(osm_xml(nodes, WAYS)).tracks["w11"].ports[0] == ("3", port)


def test_other_ways_are_left_out_before_neighbours_are_counted(read):
    def switches(tags, **options):
        return kinds(read(osm_xml(NODES, WAYS | {11: ([3, 5], tags)}), **options)).get("switch", 0)

    assert switches({"service": "yard"}) == 1
    assert switches({"railway": "disused"}) == switches({"building": "yes"}) == 0
    assert switches({"railway": "tram"}) == 0
    assert switches({"railway": "tram"}, railway="Rail, tram") == 1


def test_two_ways_over_one_pair_of_nodes_count_once(read):
    layout = read(osm_xml(NODES, WAYS | {12: ([5, 3],)}))

    assert len(layout.tracks) == 3
    assert "w12" in said(layout, "duplicate")


def test_a_short_stub_beside_the_other_leg_is_kept(read):
    assert kinds(read(osm_xml(NODES | {5: (503, 0.3)}, WAYS))) == {"boundary": 3, "switch": 1}


def test_a_way_that_just_misses_another_is_joined(read):
    layout = read(osm_xml(NODES | {6: (700, 0.2)}, WAYS | {11: ([6, 5],)}))

    assert ("2", "5") in journeys(layout)


def test_a_way_is_cut_at_nodes_that_the_file_lacks(read):
    layout = read(osm_xml(NODES, {10: ([1, 2, 99, 3, 4],)}))

    assert kinds(layout) == {"boundary": 4}
    assert "w10" in said(layout, "missing-nodes")


def test_track_ends_at_a_buffer_stop_short_of_the_way_s_end(read):
    nodes = {1: (0, 0), 2: (93, 0, BUFFER), 3: (100, 0)}

    layout = read(osm_xml(nodes, {10: ([1, 2, 3],)}))

    assert kinds(layout) == {"boundary": 1, "buffer": 1}
    assert layout.tracks["w10"].length_m == pytest.approx(93, abs=0.01)


def test_oneway_forbids_and_a_preferred_direction_does_not(read):
    def between(tags):
        return journeys(read(osm_xml(CROSS | {5: (150, 0)}, {10: ([1, 5],), 11: ([2, 5], tags)})))

    assert between({"oneway": "yes"}) == {("2", "1")}
    assert between({"oneway": "-1"}) == {("1", "2")}
    assert between({"railway:preferred_direction": "forward"}) == {("1", "2"), ("2", "1")}


def test_crossings_of_one_road_share_it(read):
    road = {"railway": "level_crossing"}
    nodes = {1: (0, 0), 2: (50, 0, road), 3: (300, 0, road), 4: (400, 0)}
    nodes |= {5: (0, 4), 6: (51, 4, road), 7: (200, 4, {"railway": "vacancy_detection"})}

    layout = read(osm_xml(nodes | {8: (400, 4)}, {10: ([1, 2, 3, 4],), 11: ([5, 6, 7, 8],)}))

    crossings = layout.description.level_crossings
    assert {name: each.road for name, each in crossings.items()} == {"2": "2", "3": "", "6": "2"}
    assert layout.description.detectors["7"].offset_m == pytest.approx(200, abs=0.01)


def test_bbox_cuts_the_track_at_its_edge(read):
    box = [*degrees((450, -10)), *degrees((600, 100))]

    layout = read(osm_xml(NODES, WAYS), bbox=box)

    lengths = sorted(track.length_m for track in layout.tracks.values())
    assert lengths == pytest.approx([50, 100, 100.5], abs=0.01)
    assert not layout.description.signals


@pytest.mark.parametrize(
    ("ways", "options", "words"),
    [
        ({10: ([1, 2], {"railway": "monorail"})}, {}, r"--railway among monorail \(1\)"),
        (WAYS, {"railway": "tram"}, r"railway=tram.*among rail \(2\)"),
        ({}, {}, "no line is tagged railway=rail"),
        ({10: ([98, 99],)}, {}, "not the places of their nodes"),
        (WAYS, {"bbox": "0,9,1,10"}, "lies within 9,0,9.00898"),
        (WAYS, {"bbox": "1,2,3"}, "not four numbers"),
        (WAYS, {"bbox": "3,2,1,4"}, "west before its east"),
        (WAYS, {"snap": "-1"}, "snap '-1' cannot be negative"),
    ],
)
def test_what_cannot_be_read_is_named_and_never_an_empty_layout(read, ways, options, words):
    (finding,) = refused(read, osm_xml(NODES, ways), **options)

    assert re.search(words, str(finding), re.DOTALL)


def test_a_value_that_is_not_understood_is_named(read):
    layout = read(osm_xml(NODES, WAYS | {11: ([3, 5], {"maxspeed": "signals"})}))

    assert "maxspeed=signals" in said(layout, "unsupported-tag")


def test_what_an_editor_deleted_is_left_out(read):
    text = osm_xml(NODES, WAYS).replace('<way id="11"', '<way id="11" action="delete"')

    assert kinds(read(text)) == {"boundary": 2}


@pytest.mark.parametrize(("counters", "complete"), [([], True), ([2], False), ([2, 6], True)])
def test_fewer_detectors_than_switches_are_only_some_of_all(read, counters, complete):
    nodes = NODES | {2: (400, 0), 6: (600, 0), 7: (800, 0), 8: (1000, -20)}
    nodes |= {n: (*nodes[n], {"railway": "vacancy_detection"}) for n in counters}
    layout = read(osm_xml(nodes, WAYS | {10: ([1, 2, 3, 6, 7, 4],), 12: ([7, 8],)}))

    assert layout.description.detectors_complete == complete
    assert bool(said(layout, "few-detectors")) != complete


def test_cologne(data):
    layout = load(data / "osm" / "cologne.osm.pbf")

    found = kinds(layout)
    assert layout.name == "cologne"
    # Of 2,771 nodes with three neighbours, 5 have one on a way that is tagged disused=yes.
    assert (found["switch"], found["crossing"], found["single_slip"]) == (2771 - 5, 50, 25)
    assert found["double_slip"] == 117 + 19
    # Of 748 main and combined signals, 35 are deactivated.
    signals = Counter(signal.kind for signal in layout.description.signals.values())
    assert signals["main"] + signals["block"] == 748 - 35
    platforms = layout.description.stations["Köln Hauptbahnhof"].stops
    assert list(platforms) == [str(number) for number in range(1, 12)]
    assert len({stop.track for stop in platforms.values()}) == 11


def test_a_street_junction_with_only_trams(data):
    layout = load(data / "osm" / "tram-junction.osm.pbf")

    assert (kinds(layout)["switch"], kinds(layout)["crossing"]) == (18, 16)
    assert len(layout.description.signals) == 13


@pytest.mark.parametrize("suffix", ["yaml", "json", "geojson", "xlsx"])
def test_the_map_is_credited_in_whatever_it_is_converted_to(read, tmp_path, suffix):
    write_layout(read(osm_xml(NODES, WAYS)), path := tmp_path / f"map.{suffix}")

    assert "© OpenStreetMap contributors" in load(path).description.credit
