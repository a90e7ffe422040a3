"""Shapefiles and GeoPackages."""

import shutil

import numpy as np
import pyogrio
import pytest
import shapely

from junctura import load
from junctura.common.units import KM_H
from junctura.formats.gis import reader
from support.layouts import refused
from support.maps import degrees, journeys, kinds, said

EAST = 500_000
"""In UTM zone 32, where `degrees` puts the origin of a plan."""
MAIN = shapely.LineString([(EAST, 0, 10), (EAST + 1000, 0, 15)])
BRANCH = shapely.LineString([(EAST + 500, 0, 12.5), (EAST + 1000, 50, 15)])


def write(path, geometries, crs="EPSG:32632", layer=None, **fields):
    columns = [
        np.array(each, object if isinstance(each[0], str) else None) for each in fields.values()
    ]
    kind = geometries[0].geom_type + " Z" * geometries[0].has_z
    wkb = shapely.to_wkb(geometries)
    pyogrio.raw.write(
        str(path), wkb, columns, list(fields), layer=layer, geometry_type=kind, crs=crs
    )
    return path


def plan(path_of):
    """Write a turnout, a signal in another reference system, a station and a road."""
    fields = {"name": ["Łódź", "Spur"], "speed": [80.0, np.nan], "owner_no": [1, 2], "wear": [3, 4]}
    write(path_of("tracks"), [MAIN, BRANCH], layer="tracks", **fields)
    signal = [shapely.Point(degrees((400, 2)))]
    write(path_of("signals"), signal, "EPSG:4326", "signals", name=["S1"], facing=["forward"])
    write(path_of("stations"), [shapely.Point(EAST + 200, 30)], layer="stations", name=["Adorf"])
    road = shapely.LineString([(EAST + 100, -50), (EAST + 100, 50)])
    return write(path_of("roads"), [road], layer="roads", name=["A1"])


@pytest.mark.parametrize("form", ["geopackage", "folder", "zip"])
def test_every_layer_plays_its_part(tmp_path, form):
    (folder := tmp_path / "plan").mkdir()
    if form == "geopackage":
        path = plan(lambda _: tmp_path / "plan.gpkg")
    else:
        plan(lambda layer: folder / f"{layer}.shp")
        path = folder if form == "folder" else shutil.make_archive(folder, "zip", tmp_path, "plan")

    layout = load(path)

    plain = layout.description
    assert kinds(layout) == {"boundary": 3, "switch": 1}
    assert ("E1", "S1") in journeys(layout)
    assert (plain.crs, plain.signals_complete) == ("EPSG:32632", False)
    assert plain.tracks["Łódź"].speed_m_s == ((0, pytest.approx(80 * KM_H)),)
    assert plain.tracks["Łódź"].gradient == ((0, pytest.approx(0.005)),)
    assert plain.signals["S1"].offset_m == pytest.approx(400, abs=0.5)
    assert [stop.offset_m for stop in plain.stations["Adorf"].stops.values()] == [200]
    assert "left out those on roads (1)" in said(layout, "layers")
    assert "wear (2)" in said(layout, "not-read")


def test_planned_layers_and_features_are_left_out_unless_included(tmp_path):
    path = write(tmp_path / "a.gpkg", [MAIN, BRANCH], layer="track", status=["open", "Closed"])
    write(path, [shapely.LineString([(EAST, 90), (EAST + 90, 90)])], layer="track_proposed", n=[1])

    tracks = [len(load(path, include=each).tracks) for each in ("", "planned", "closed", "all")]

    assert tracks == [1, 2, 3, 4]


def test_a_shapefile_of_openstreetmap_data(tmp_path):
    crossing = shapely.LineString([(EAST + 100, -50), (EAST + 100, 50)])
    fields = {"osm_id": ["1", "2"], "fclass": ["rail", "rail"], "bridge": ["F", "T"]}

    layout = load(write(tmp_path / "a.shp", [shapely.force_2d(MAIN), crossing], **fields))

    assert kinds(layout) == {"boundary": 4}
    assert "OpenStreetMap" in layout.description.credit


def test_text_is_read_without_the_file_that_names_its_encoding(tmp_path):
    path = write(tmp_path / "a.shp", [MAIN], name=["Łódź"])
    path.with_suffix(".cpg").unlink()

    assert list(load(path).tracks) == ["Łódź"]


def test_a_missing_companion_is_named(tmp_path):
    path = write(tmp_path / "a.shp", [MAIN], name=["Main"])

    path.with_suffix(".dbf").unlink()
    assert "a.dbf is missing" in said(load(path), "incomplete")
    path.with_suffix(".shx").unlink()
    assert "a.shx is missing" in str(refused(load, path))


@pytest.mark.parametrize("suffix", ["gpkg", "shp"])
def test_a_file_that_is_cut_short_is_refused(tmp_path, suffix):
    path = write(tmp_path / f"a.{suffix}", [MAIN], name=["Main"])
    path.write_bytes(path.read_bytes()[:110])

    assert refused(load, path)[0].code in ("bad-syntax", "no-tracks")


def test_the_error_names_the_extra(tmp_path, monkeypatch):
    monkeypatch.setattr(reader, "find_spec", lambda _: None)

    assert "junctura[gis]" in str(refused(load, write(tmp_path / "a.gpkg", [MAIN], n=[1])))
