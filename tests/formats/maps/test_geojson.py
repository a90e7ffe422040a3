"""GeoJSON from any source, and Junctura's own there and back."""

import json

import pytest

from junctura import load
from junctura.formats.geojson.writer import geojson_of
from junctura.formats.osm.extract import CREDIT
from support.layouts import LAYOUTS, layout_of, refused
from support.maps import RAIL, collection, degrees, feature, journeys, kinds, reaches, said

MAIN, BRANCH = [(0, 0), (200, 0)], [(100, 0), (200, 20)]


def mapped(line, **properties):
    return feature([degrees(point) for point in line], properties)


def lengths(layout):
    return sorted(track.length_m for track in layout.tracks.values())


def test_lines_in_degrees_are_measured_on_the_ground(read):
    layout = read(collection(mapped(MAIN, maxspeed=40), mapped(BRANCH, name="Bocznica Łąka")))

    assert lengths(layout) == pytest.approx([100, 100, 101.98], abs=0.002)
    assert layout.description.tracks["f1"].speed_m_s[0][1] == pytest.approx(40 / 3.6)
    assert layout.tracks["Bocznica Łąka"].ports[0] == ("W1", "diverging")


@pytest.mark.parametrize("size", [1, 0.25])
def test_coordinates_that_cannot_be_degrees_are_metres(read, size):
    lines = [[(x * size, y * size) for x, y in line] for line in (MAIN, BRANCH)]

    layout = read(json.dumps({"type": "MultiLineString", "coordinates": lines}))

    assert lengths(layout)[0] == 100 * size
    assert "planar metres" in said(layout, "drawing-units")


def stated(code):
    return {"type": "name", "properties": {"name": f"urn:ogc:def:crs:EPSG::{code}"}}


def test_a_national_grid_keeps_its_coordinates(read):
    line = feature([(500_000, 5_600_000), (500_300, 5_600_400)])

    layout = read(collection(line, crs=stated(25832)))

    assert layout.description.crs == "EPSG:25832"
    assert layout.description.nodes["E1"].at == (500_000, 5_600_000)
    assert lengths(layout) == [500]


def test_web_mercator_is_not_taken_for_metres(read):
    # At 60 degrees north it doubles every length; the ellipsoid adds a quarter of a percent.
    line = feature([(1_000_000, 8_399_738), (1_001_000, 8_399_738)])

    assert lengths(read(collection(line, crs=stated(3857)))) == pytest.approx([501.26], abs=0.01)


def test_an_unknown_reference_system_is_named(read):
    (finding,) = refused(read, collection(feature(MAIN), crs=stated(999999)))

    assert "EPSG::999999" in finding.message


@pytest.mark.parametrize(
    ("tags", "diamonds"),
    [({}, 1), ({"bridge": "no", "layer": 0}, 1), ({"bridge": True}, 0), ({"layer": -1}, 0)],
)
def test_tags_tell_a_bridge_from_a_diamond(read, tags, diamonds):
    layout = read(collection(mapped(MAIN), mapped([(0, -20), (200, 20)], **tags)))

    assert kinds(layout).get("crossing", 0) == diamonds


def test_points_say_what_they_are(read):
    points = [
        feature([50, 2], {"id": "A", "kind": "Signal", "facing": "backward"}),
        feature([60, 2], {"id": "B", "railway": "signal", "bearing": 90}),
        feature([70, 0], {"id": "C", "type": "axle counter"}),
        feature([200, 0], {"id": "D", "railway": "buffer_stop"}),
        feature([90, 0], {"id": "E", "kind": "tree"}),
    ]

    layout = read(collection(feature(MAIN), *points))

    assert journeys(layout) == {("E1", "B"), ("B", "D"), ("D", "A"), ("A", "E1")}
    assert list(layout.description.detectors) == ["C"]
    assert "tree (1)" in said(layout, "not-read")


def test_odd_features_do_not_stop_the_rest(read):
    odd = [
        None,
        {"type": "Feature", "geometry": None},
        feature([[(0, 0), (1, 1), (0, 1), (0, 0)]], RAIL, "Polygon"),
        feature([(0, "x"), (1, 1)], RAIL | {"id": "torn"}),
        feature([(150, -50), (150, 50)], {"highway": "primary"}),
    ]

    layout = read(collection(feature(MAIN, RAIL), feature(BRANCH, RAIL), *odd))

    assert reaches(layout) == {((0, 0), (200, 0)), ((0, 0), (200, 20))}
    assert all(word in said(layout, "dropped") for word in ("torn", "f7"))
    assert "polygon (1)" in said(layout, "not-read")


def test_ventimiglia(data):
    layout = load(data / "osm" / "ventimiglia-albenga.geojson")

    found = kinds(layout)
    # Of 3 untagged points with four lines, one has both branches on one hand: two switches.
    assert (found["switch"], found["double_slip"], found["crossing"]) == (92 + 2, 2, 3 - 1)
    assert not layout.description.signals


@pytest.mark.parametrize("file", sorted(LAYOUTS.glob("*.yaml")), ids=lambda file: file.stem)
def test_a_shipped_layout_comes_back_the_same(read, file):
    layout = load(file)

    assert read(geojson_of(layout)).description == layout.description


@pytest.mark.parametrize("name", ["osm/tram-junction.osm.pbf", "railml2/eidsvoll.railml"])
def test_a_real_layout_comes_back_the_same(read, data, name):
    layout = load(data / name)

    assert read(geojson_of(layout)).description == layout.description


def test_a_layout_with_a_reference_system_is_written_in_degrees():
    # By definition, zone 32 has its false origin on the equator at 9 degrees east.
    layout = layout_of("""
        crs: EPSG:32632
        nodes: {a: {kind: boundary, at: [500 km, 0]}, b: {kind: buffer, at: [500100, 0]}}
        tracks: {t: {from: a, to: b}}
    """)

    written = json.loads(geojson_of(layout))

    assert written["features"][0]["geometry"]["coordinates"][0] == pytest.approx([9, 0], abs=1e-9)
    assert "crs" not in written


def test_an_export_that_a_gis_has_saved_again_keeps_its_track_and_signals(read, data):
    layout = load(data / "osm" / "tram-junction.osm.pbf")
    features = json.loads(geojson_of(layout))["features"]

    again = read(collection(*features))

    assert kinds(again) == kinds(layout)
    assert journeys(again) == journeys(layout)


def test_a_local_plan_may_be_told_its_unit(read):
    layout = read(collection(feature([[0, 0], [1000, 0]])), drawing_units="ft")

    assert [track.length_m for track in layout.description.tracks.values()] == [304.8]
    assert not layout.findings


def test_keys_and_types_in_any_letter_case(read):
    text = collection(feature([degrees((0, 0)), degrees((900, 0))], {"maxspeed": 80}))

    assert read(text.upper()).description == read(text).description


@pytest.mark.parametrize("form", ["[{},\n{}]", "{}\r\n{}\r\n", "\x1e{}\n\x1e{}\n"])
def test_features_with_no_collection_around_them(read, form):
    lines = [feature([degrees((x, 0)), degrees((900, y))]) for x, y in ((0, 0), (400, 50))]

    layout = read(form.format(*map(json.dumps, lines)))

    assert layout.description == read(collection(*lines)).description


@pytest.mark.parametrize(
    ("properties", "members", "credit"),
    [
        ({}, {}, ""),
        ({"@id": "way/7"}, {}, CREDIT),
        ({"osm_id": 7}, {}, CREDIT),
        ({}, {"copyright": "Data from www.openstreetmap.org"}, CREDIT),
        ({}, {"attribution": "© Survey"}, "© Survey"),
        ({"osm_id": 7}, {"attribution": "© Survey"}, f"© Survey; {CREDIT}"),
        ({}, {"junctura": {"credit": "© Survey"}}, "© Survey"),
        ({}, {"attribution": 5}, ""),
    ],
)
def test_whose_data_it_is_is_kept(read, properties, members, credit):
    assert read(collection(mapped(MAIN, **properties), **members)).description.credit == credit
