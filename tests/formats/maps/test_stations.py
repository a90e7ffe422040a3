"""Stations, the direction of running and the use of track, from OpenStreetMap and GeoJSON."""

import json

import pytest
from hypothesis import given
from hypothesis import strategies as st

from junctura import load
from junctura.formats.geojson.writer import geojson_of
from junctura.layout.plain_data import tidy_data
from support.maps import collection, feature, osm_xml, said

STATION = {"railway": "station", "name": "Adorf"}
STOP = {"railway": "stop", "public_transport": "stop_position", "name": "Adorf"}
PLATFORM = {"railway": "platform"}


def parallel(*tracks):
    """Return ways 1, 2, ... that run 1,000 m east, each given as its y and its tags."""
    nodes = {10 * n + i: (1000 * i, y) for n, (y, _) in enumerate(tracks, 1) for i in (0, 1)}
    return nodes, {n: ([10 * n, 10 * n + 1], tags) for n, (_, tags) in enumerate(tracks, 1)}


def stops(layout, station="Adorf"):
    found = layout.description.stations[station].stops.items()
    return {platform: (stop.track, round(stop.offset_m)) for platform, stop in found}


def test_a_station_beside_the_track_stops_trains_on_its_running_tracks_only(read):
    # 20 ================ w5, on a viaduct
    # 14 ---------------- w4, another line
    #  9 ---------------- w3, a yard track
    #  4 ---------------- w2
    #  0 ---------------- w1
    # -20 --------------- w6, a tram
    #          [Adorf]
    nodes, ways = parallel(
        (0, {"ref": "100", "railway:track_ref": "1"}),
        (4, {"ref": "100"}),
        (9, {"service": "yard"}),
        (14, {"ref": "200"}),
        (20, {"bridge": "yes"}),
        (-20, {"railway": "tram"}),
    )

    layout = read(osm_xml(nodes | {1: (400, -25, STATION)}, ways), railway="rail,tram")

    assert stops(layout) == {"1": ("w1", 400), "w2": ("w2", 400)}
    assert "each running track beside Adorf" in said(layout, "guessed")


def test_stop_positions_move_to_the_middle_of_their_platform(read):
    # 10 --------2------- w2, drawn westwards
    #       [========]    from 300 to 500 m
    #  0 ---1------------ w1
    # -5 ---------------- w3, a through track
    nodes, ways = parallel((0, {}), (10, {}), (-5, {}))
    nodes |= {1: (310, 0, STOP | {"local_ref": "1"}), 2: (490, 10, STOP | {"ref": "2"})}
    nodes |= {3: (300, 1.7), 4: (500, 1.7), 5: (500, 8.3), 6: (300, 8.3)}
    ways |= {1: ([10, 1, 11],), 2: ([21, 2, 20],), 9: ([3, 4, 5, 6, 3], PLATFORM)}

    assert stops(read(osm_xml(nodes, ways))) == {"1": ("w1", 400), "2": ("w2", 600)}


def test_a_platform_chooses_the_tracks_of_a_station(read):
    nodes, ways = parallel((0, {}), (4.5, {}))
    nodes |= {1: (380, -30, STATION), 3: (300, -3), 4: (600, -3)}
    ways |= {9: ([3, 4], PLATFORM | {"ref": "7"})}

    assert stops(read(osm_xml(nodes, ways))) == {"7": ("w1", 450)}


def test_a_stop_position_for_each_direction_is_one_platform(read):
    nodes, _ = parallel((0, {}))
    nodes |= {1: (300, 0, STOP), 2: (500, 0, STOP), 3: (400, 30, STATION | {"name": "Adorf Hbf"})}

    layout = read(osm_xml(nodes, {1: ([10, 1, 2, 11],)}))

    assert list(layout.description.stations) == ["Adorf Hbf"]
    assert stops(layout, "Adorf Hbf") == {"w1": ("w1", 400)}


def test_a_halt_close_to_the_stop_of_another_stays_apart(read):
    nodes, _ = parallel((0, {}))
    nodes |= {1: (300, 0, STOP), 2: (500, 0, {"railway": "halt", "name": "Bdorf"})}

    layout = read(osm_xml(nodes, {1: ([10, 1, 2, 11], {"service": "siding"})}))

    assert (stops(layout), stops(layout, "Bdorf")) == ({"w1": ("w1", 300)}, {"w1": ("w1", 500)})


def test_a_terminus_that_is_mapped_behind_its_buffers(read):
    nodes, ways = parallel((0, {}), (8, {}))

    layout = read(osm_xml(nodes | {1: (1030, 2, STATION)}, ways))

    assert stops(layout) == {"w1": ("w1", 940), "w2": ("w2", 940)}


@pytest.mark.parametrize(
    "tags",
    [
        {"railway": "tram_stop"},
        {"railway": "station", "station": "subway"},
        {"public_transport": "stop_position", "bus": "yes"},
        {"public_transport": "station", "amenity": "bus_station"},
        {"railway": "station", "disused": "yes"},
        {"disused:railway": "halt"},
    ],
)
def test_what_is_no_station_of_this_railway(read, tags):
    nodes, ways = parallel((0, {}))

    layout = read(osm_xml(nodes | {1: (400, 5, tags | {"name": "Adorf"})}, ways))

    assert not layout.description.stations


def test_namesakes_far_apart_are_two_stations(read):
    nodes, ways = parallel((0, {}))

    layout = read(osm_xml(nodes | {1: (100, 9, STATION), 2: (900, 9, STATION)}, ways))

    found = {key: each.name for key, each in layout.description.stations.items()}
    assert found == {"Adorf/1": "Adorf", "Adorf/2": "Adorf"}


@given(along=st.integers(1, 999), aside=st.integers(-100, 100), westwards=st.booleans())
def test_a_stopping_point_lies_level_with_its_station(read, along, aside, westwards):
    line = [(0, 0), (500, 0), (1000, 0)][:: -1 if westwards else 1]
    point = feature([along, aside], {"kind": "Station", "name": "Adorf"})

    layout = read(collection(feature(line), point), drawing_units="m")

    assert stops(layout) == {"f1": ("f1", 1000 - along if westwards else along)}


def test_the_normal_direction_follows_the_track_and_not_the_way(read):
    # 1 -----w10-----> 2 <-w11- 3, and trains run west
    nodes = {1: (0, 0), 2: (900, 0), 3: (1000, 0)}
    ways = {10: ([1, 2],), 11: ([3, 2], {"railway:preferred_direction": "forward"})}

    track = read(osm_xml(nodes, ways)).description.tracks["w10"]

    assert (track.start, track.normal, track.one_way) == ("1", "backward", False)


@pytest.mark.parametrize(
    ("tags", "uses"),
    [
        ([{"usage": "branch"}, {"usage": "main", "service": "siding"}], ["main", "siding"]),
        ([{"service": "yard"}, {"service": "spur"}, {}], ["yard", "siding", None]),
        ([{"usage": "main"}, {"usage": "industrial"}], ["main", "siding"]),
        ([{"usage": "industrial"}, {"usage": "industrial", "service": "yard"}], ["main", "yard"]),
    ],
)
def test_the_use_of_track(read, tags, uses):
    layout = read(osm_xml(*parallel(*((10 * n, each) for n, each in enumerate(tags)))))

    assert [track.use for track in layout.description.tracks.values()] == uses


def test_the_stations_of_the_ventimiglia_line(data):
    layout = load(data / "osm" / "ventimiglia-albenga.geojson")

    platforms = {key: len(each.stops) for key, each in layout.description.stations.items()}
    assert {"Sanremo": 2, "Imperia": 4, "Andora": 2, "Laigueglia": 1}.items() <= platforms.items()
    assert min(platforms["Alassio"], platforms["Albenga"]) >= 2


def test_sao_paulo_has_its_metro_and_its_railway(data):
    stations = load(data / "osm" / "sao-paulo.osm.pbf").description.stations

    # Two metro lines cross at Sé. Luz has two, and four platforms of the railway.
    assert [len(stations[name].stops) for name in ("Sé", "Luz", "Ipiranga")] == [4, 8, 2]


def test_our_geojson_keeps_every_key_and_shows_the_stops(read, request):
    layout = load(request.config.rootpath / "tests" / "formats" / "every-key.yaml")

    written = geojson_of(layout)

    assert layout.description.stations
    assert tidy_data(read(written)) == tidy_data(layout)
    assert "stations" in {each["properties"]["part"] for each in json.loads(written)["features"]}
