"""Truncated and mutated maps and drawings give a layout or a clear error."""

import json
import re

import osmium
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from junctura import InputError, example
from junctura.formats.geojson.writer import geojson_of
from support.maps import RAIL, collection, degrees, dxf_bytes, feature, new_drawing, osm_xml

SIGNAL = {"railway": "signal", "railway:signal:main": "x", "railway:signal:direction": "both"}
NODES = {1: (0, 0), 2: (80, 0, SIGNAL), 3: (100, 0), 4: (200, 0), 5: (200, 20)}
WAYS = {10: ([1, 2, 3, 4], {"maxspeed": "80", "incline": "1%"}), 11: ([3, 5], {"layer": "1"})}
ODD_WORDS = [b"", b"0", b"-1", b"7", b"1e308", b"1e-320", b"NaN", b"null", b"[]", b"{}", b'"x"']


def drawing():
    plan, space = new_drawing()
    space.add_line((0, 0, 1), (200, 0, 2))
    space.add_arc((100, 50), 50, 270, 0)
    space.add_lwpolyline([(20, 0, -0.1), (90, -20, 0)], "xyb")
    space.add_polyline3d([(200, 0, 2), (300, 0, 3)])
    space.add_open_spline([(150, 50), (150, 70), (160, 90), (160, 120)])
    plan.blocks.new("SIGNAL").add_circle((0, 0), 1)
    plan.blocks.new("ROAD").add_line((0, 0), (50, 0))
    space.add_blockref("SIGNAL", (10, 2)).add_attrib("ID", "A")
    space.add_blockref("ROAD", (300, 0))
    return plan


@pytest.fixture(scope="module")
def samples(tmp_path_factory):
    folder = tmp_path_factory.mktemp("samples")
    (folder / "map.osm").write_text(osm_xml(NODES, WAYS))
    # Uncompressed, so that a change reaches the parser and does not just fail a checksum.
    with osmium.SimpleWriter(osmium.io.File(folder / "map.pbf", "pbf,pbf_compression=none")) as pbf:
        for element in osmium.FileProcessor(folder / "map.osm"):
            pbf.add(element)
    places = {name: degrees(node[:2]) for name, node in NODES.items()}
    elements = [{"type": "node", "id": n, "lon": x, "lat": y} for n, (x, y) in places.items()]
    elements += [{"type": "way", "id": n, "nodes": w[0], "tags": RAIL} for n, w in WAYS.items()]
    lines = [feature([places[n] for n in way], RAIL | tags) for way, tags in WAYS.values()]
    crs = {"type": "name", "properties": {"name": "EPSG:4326"}}
    return {
        "osm": (folder / "map.osm").read_bytes(),
        "pbf": (folder / "map.pbf").read_bytes(),
        "overpass": json.dumps({"elements": elements}).encode(),
        "geojson": collection(*lines, feature(places[2], SIGNAL), crs=crs).encode(),
        "own geojson": geojson_of(example("flat-junction")),
        "dxf": dxf_bytes(drawing()),
        "binary dxf": dxf_bytes(drawing(), binary=True),
    }


def damaged(content, chance):
    # Most of a drawing is tables of styles, so half of the changes go to its entities.
    first = max(content.find(b"ENTITIES"), 0) * chance.randint(0, 1)
    last = content.find(b"OBJECTS", first) if first else len(content)
    at = chance.randrange(first, last)
    match chance.choice(["cut", "byte", "gap", "word", "word", "word"]):
        case "cut":
            return content[:at]
        case "byte":
            return content[:at] + chance.randbytes(1) + content[at + 1 :]
        case "gap":
            return content[:at] + content[at + chance.randint(1, 40) :]
    words = list(re.compile(rb'"\w*"|\[[^][]*\]|[-\w.]+').finditer(content, first, last))
    word = chance.choice(words)
    return content[: word.start()] + chance.choice(ODD_WORDS) + content[word.end() :]


@pytest.mark.parametrize(
    "name", ["osm", "pbf", "overpass", "geojson", "own geojson", "dxf", "binary dxf"]
)
@settings(max_examples=40)
@given(chance=st.randoms(use_true_random=True))
def test_a_damaged_file_gives_a_layout_or_a_clear_error(read, samples, name, chance):
    try:
        assert read(damaged(samples[name], chance)).tracks
    except InputError as error:
        assert all(finding.message and finding.file for finding in error.findings)
