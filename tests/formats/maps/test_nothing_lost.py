"""Whatever a map or a plan holds is read, or is named in a finding."""

import math

import pytest

from support.layouts import refused
from support.maps import (
    collection,
    dxf_bytes,
    feature,
    journeys,
    kinds,
    new_drawing,
    osm_xml,
    said,
)

ENDS = {1: (0, 0), 3: (1000, 0)}
MAIN, BRANCH = [(0, 0), (200, 0)], [(100, 0), (200, 20)]


def line_with(point_tags=None, **way_tags):
    return osm_xml(ENDS | {2: (400, 0, point_tags or {})}, {10: ([1, 2, 3], way_tags)})


def with_branch(tags):
    """Return a line with a branch that has these tags and no others."""
    text = osm_xml(ENDS | {2: (400, 0), 4: (1000, 50)}, {10: ([1, 2, 3],), 11: ([2, 4], tags)})
    return text.replace('<tag k="railway" v=""/>', "")


def drawing_with(layers, blocks=()):
    """Return a drawing of lines by layer, with a block of each name beside y = 0."""
    drawing, space = new_drawing()
    for layer, line in layers.items():
        space.add_line(*line, {"layer": layer})
    for number, name in enumerate(blocks, 1):
        drawing.blocks.new(name).add_circle((0, 0), 0.5)
        space.add_blockref(name, (20 * number, 2)).add_attrib("ID", name)
    return dxf_bytes(drawing)


def test_unknown_elements_and_tags_of_a_map_are_reported(read):
    distant = {
        "railway": "signal",
        "railway:signal:distant": "vr",
        "railway:signal:distant:form": "x",
    }
    nodes = ENDS | {2: (400, 0, {"railway": "teleporter"}), 4: (500, 0, distant)}
    text = osm_xml(nodes, {10: ([1, 2, 4, 3], {"hover": "yes", "wikidata": "Q1"})})
    relation = '<relation id="1"><tag k="railway" v="platform"/></relation></osm>'

    unread = said(read(text.replace("</osm>", relation)), "not-read")

    for kind in ("railway=teleporter", "railway:signal:distant", "hover", "as a relation"):
        assert f"{kind} (1)" in unread
    assert "wikidata" not in unread


def test_unknown_features_and_properties_of_geojson_are_reported(read):
    point = feature([50, 0], {"kind": "teleporter"})

    layout = read(collection(feature(MAIN, {"hover": 1, "empty": ""}), point))

    assert "not read: teleporter (1), hover (1)" in said(layout, "not-read")
    assert "empty" not in said(layout, "not-read")


def test_unknown_entities_and_blocks_of_a_drawing_are_reported(read):
    drawing, space = new_drawing()
    space.add_line(*MAIN, {"layer": "TRACK"})
    space.add_solid([(0, 0), (1, 0), (0, 1)])
    drawing.blocks.new("TELEPORTER").add_circle((0, 0), 0.5)
    space.add_blockref("TELEPORTER", (50, 2))

    layout = read(dxf_bytes(drawing))

    assert "SOLID (1)" in said(layout, "not-read")
    assert "TELEPORTER" in said(layout, "dropped")


def test_a_limit_that_is_not_read_is_a_warning(read):
    layout = read(line_with(**{"maxspeed:freight": "60"}))

    assert "warning" in said(layout, "not-read")


@pytest.mark.parametrize(
    ("marker", "found"),
    [
        ({"": "DE-ESO:ne14"}, ["block"]),
        ({"": "FR:TVM", ":type": "block_marker"}, ["block"]),
        ({"": "DE-BOStrab:so1", ":type": "start"}, []),
        ({"": "DE-ESO:ne14", ":deactivated": "yes"}, []),
    ],
)
def test_a_marker_board_of_cab_signalling_is_a_block_signal(read, marker, found):
    tags = {f"railway:signal:train_protection{key}": value for key, value in marker.items()}

    layout = read(line_with({"railway": "signal", "railway:signal:direction": "forward"} | tags))

    assert [signal.kind for signal in layout.description.signals.values()] == found


def test_derailers_are_read_from_every_format(read):
    point = feature([20, 1], {"kind": "Derailer", "facing": "backward"})
    files = [
        line_with({"railway": "derail"}),
        collection(feature(MAIN), point),
        drawing_with({"TRACK": MAIN}, ["TRAP_POINTS"]),
    ]

    found = [each for file in files for each in read(file).description.derailers.values()]

    assert [(round(d.offset_m), d.facing) for d in found] == [
        (400, None),
        (20, "backward"),
        (20, None),
    ]


def test_no_map_or_plan_claims_to_show_every_signal(read):
    files = [line_with(), collection(feature(MAIN)), drawing_with({"TRACK": MAIN})]

    assert [read(file).description.signals_complete for file in files] == [False] * 3


def test_a_spring_switch_is_sprung(read):
    switch = {"railway": "switch", "railway:switch:resetting": "yes"}
    nodes = ENDS | {2: (400, 0, switch), 4: (1000, 50)}

    assert read(osm_xml(nodes, {10: ([1, 2, 3],), 11: ([2, 4],)})).description.nodes["2"].sprung


@pytest.mark.parametrize(("tracks", "warned"), [("2", True), ("multiple", True), ("1", False)])
def test_one_way_for_several_tracks_is_a_warning(read, tracks, warned):
    assert ("w10" in said(read(line_with(tracks=tracks)), "several-tracks")) == warned


@pytest.mark.parametrize(("apart", "unclear"), [(120, True), (100, True), (40, False)])
def test_a_switch_with_no_clear_toe_is_a_warning(read, apart, unclear):
    x, y = (300 * f(math.radians(apart / 2)) for f in (math.cos, math.sin))
    nodes = {1: (-300, 0), 2: (x, y), 3: (x, -y), 5: (0, 0)}

    layout = read(osm_xml(nodes, {10: ([1, 5],), 11: ([5, 2],), 12: ([5, 3],)}))

    assert bool(said(layout, "unclear-ports")) == unclear


@pytest.mark.parametrize("branches", [(4, 6), (4, 5, 6), (4, 5, 6, 7)])
def test_the_straight_way_stays_open_however_many_lines_meet(read, branches):
    # 6 --__   __-- 4
    # 1 ----- 2 ---- 3
    # 7 --''     ''- 5
    nodes = {1: (-300, 0), 2: (0, 0), 3: (300, 0)}
    nodes |= {4: (300, 30), 5: (300, -30), 6: (-300, 30), 7: (-300, -30)}

    layout = read(osm_xml(nodes, {10: ([1, 2, 3],)} | {10 + n: ([2, n],) for n in branches}))

    assert {("1", "3"), ("3", "1")} <= journeys(layout)


def test_a_warning_tells_lines_of_one_name_apart(read):
    lines = [feature(each, {"name": "Main"}) for each in (MAIN, [(200.9, 0), (400, 0)])]

    assert "0.9 m from Main/2" in said(read(collection(*lines)), "near-miss")


@pytest.mark.parametrize(
    ("tags", "state"),
    [
        ({"railway": "disused"}, "disused"),
        ({"railway": "abandoned", "abandoned:railway": "rail"}, "disused"),
        ({"railway": "", "disused:railway": "rail"}, "disused"),
        ({"disused": "yes"}, "disused"),
        ({"railway": "construction", "construction": "rail"}, "planned"),
        ({"railway": "proposed"}, "planned"),
    ],
)
def test_ways_out_of_use_are_left_out_unless_included(read, tags, state):
    layout = read(with_branch(tags))

    assert kinds(layout) == {"boundary": 2}
    assert f"1 {state} element is left out: w11" in said(layout, "out-of-use")
    assert kinds(read(with_branch(tags), include=state))["switch"] == 1


def test_a_planned_tram_is_no_railway_even_when_included(read):
    tram = with_branch({"railway": "proposed", "proposed:railway": "tram"})

    assert kinds(read(tram, include="all")) == {"boundary": 2}


@pytest.mark.parametrize(
    ("tags", "state"),
    [
        ({"railway": "signal", "railway:signal:main:deactivated": "yes"}, "disabled"),
        ({"disused:railway": "signal"}, "disused"),
        ({"railway": "construction", "construction": "signal"}, "planned"),
    ],
)
def test_signals_out_of_use_are_left_out_unless_included(read, tags, state):
    file = line_with(tags | {"railway:signal:main": "hp"})

    assert not read(file).description.signals
    assert list(read(file, include=state).description.signals) == ["2"]


@pytest.mark.parametrize(
    "file",
    [
        collection(feature(MAIN), feature(BRANCH, {"status": "Planned"})),
        collection(feature(MAIN), feature(BRANCH, {"layer": "future track"})),
        drawing_with({"TRACK": MAIN, "TRACK_PROPOSED": BRANCH}, ["SIGNAL_PLANNED"]),
        drawing_with({"TRACK": MAIN, "PROPOSED_TRACK_CL": BRANCH}),
    ],
    ids=["status", "layer", "dxf", "dxf axis"],
)
def test_planned_track_of_a_plan_is_left_out_unless_included(read, file):
    assert kinds(read(file)) == {"boundary": 2}
    assert not read(file).description.signals
    assert kinds(read(file, include="planned"))["switch"] == 1


@pytest.mark.parametrize(
    "file",
    [
        line_with(railway="disused"),
        collection(feature(MAIN, {"state": "abandoned"})),
        drawing_with({"TRACK_DISUSED": MAIN}),
    ],
    ids=["osm", "geojson", "dxf"],
)
def test_a_file_with_no_track_in_use_names_the_option(read, file):
    assert "--include disused" in str(refused(read, file))


@pytest.mark.parametrize(
    ("layer", "diamonds"),
    [("TRACK_CAMBRIDGE", 1), ("TRACK_WEIGHBRIDGE", 1), ("RAIL_FLOWER", 1), ("TrackBridges", 0)],
)
def test_only_a_whole_word_makes_a_layer_a_bridge(read, layer, diamonds):
    layout = read(drawing_with({"TRACK": MAIN, layer: [(0, -20), (200, 20)]}))

    assert kinds(layout).get("crossing", 0) == diamonds


@pytest.mark.parametrize("other", ["RAILING", "HAND_RAIL", "TRACKLESS", "TRAIL", "WATER_MAIN_LINE"])
def test_only_a_whole_word_makes_a_layer_track(read, other):
    layout = read(drawing_with({"MAIN_LINE": MAIN, other: [(0, 9), (50, 9)]}))

    assert [track.length_m for track in layout.tracks.values()] == [200]


@pytest.mark.parametrize(
    "name", ["SIGNAL_BOX", "GAS_SENSOR", "SmokeDetector", "SIGNALMAN", "BUFFER_ZONE", "CH4_SENSOR"]
)
def test_blocks_that_only_sound_like_equipment_are_reported(read, name):
    layout = read(drawing_with({"TRACK": MAIN}, [name]))

    assert not (layout.description.signals or layout.description.detectors)
    assert name in said(layout, "not-read") + said(layout, "dropped")


@pytest.mark.parametrize(
    "symbols",
    [
        "hp*=Shunt signal, GAS_SENSOR=detector, SIGNAL=none, B=buffer",
        {"HP*": "shunt_signal", "gas_sensor": "detector", "SIGNAL": "none", "B": "buffer"},
    ],
)
def test_the_user_says_what_blocks_are(read, symbols):
    file = drawing_with({"TRACK": [(0, 0), (80, 0)]}, ["HP1", "GAS_SENSOR", "SIGNAL", "B"])

    plan = read(file, symbols=symbols).description

    assert {name: signal.kind for name, signal in plan.signals.items()} == {"HP1": "shunt"}
    assert (list(plan.detectors), plan.nodes["B"].kind) == (["GAS_SENSOR"], "buffer")


def test_a_mistake_in_the_symbols_is_named(read):
    file = drawing_with({"TRACK": MAIN}, ["HP1"])

    assert "a kind is signal" in str(refused(read, file, symbols="HP1=tree"))
    assert "HP1" in said(read(file, symbols="HP2=signal"), "idle-option")
