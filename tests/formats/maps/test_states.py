"""Track and switches whose state a map gives in words of its own."""

import json

import pytest

import junctura

MAIN, BRANCH = [[7, 50], [7.01, 50], [7.02, 50]], [[7.01, 50], [7.02, 50.001]]


def fork(tmp_path, status):
    features = [
        {
            "type": "Feature",
            "properties": {"status": said},
            "geometry": {"type": "LineString", "coordinates": line},
        }
        for said, line in (("In Service", MAIN), (status, BRANCH))
    ]
    path = tmp_path / "fork.geojson"
    path.write_text(json.dumps({"type": "FeatureCollection", "features": features}))
    return junctura.load(path)


@pytest.mark.parametrize("status", ["Out of Service", "Inactive", "mothballed", "stillgelegt"])
def test_track_that_is_out_of_use_is_left_out(tmp_path, status):
    assert junctura.check(fork(tmp_path, status)).counts.switches == 0


def test_a_status_that_is_not_understood_is_named(tmp_path):
    (warning,) = (each for each in fork(tmp_path, "X").findings if each.code == "unknown-state")

    assert "'X'" in warning.message and "Service" not in warning.message


def test_a_disused_switch_between_tracks_in_use_is_said_to_stay(tmp_path):
    (path := tmp_path / "fork.osm").write_text(
        """<osm version="0.6">
        <node id="1" lat="50" lon="7"/><node id="3" lat="50" lon="7.02"/>
        <node id="2" lat="50" lon="7.01"><tag k="disused:railway" v="switch"/></node>
        <node id="4" lat="50.001" lon="7.02"/>
        <way id="1"><nd ref="1"/><nd ref="2"/><nd ref="3"/><tag k="railway" v="rail"/></way>
        <way id="2"><nd ref="2"/><nd ref="4"/><tag k="railway" v="rail"/></way></osm>"""
    )

    assert "kept-switch" in {each.code for each in junctura.load(path).findings}
