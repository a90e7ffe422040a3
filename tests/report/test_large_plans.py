"""Stations, details and rows: what keeps the plan of a large place readable."""

import math
import re
from collections import Counter

import pytest

import junctura
from junctura.report.drawing.details import details_of
from junctura.report.drawing.draw import scene_of
from junctura.report.drawing.plans import plan_of
from junctura.report.drawing.scene import picture_of
from junctura.report.drawing.subjects import load_subject, track_subject
from support.drawings import assert_labels_are_clear, assert_true_to_topology, labels, node_points
from support.generated import line_of_loops
from support.layouts import layout_of

KOELN_HAUPTBAHNHOF = "6.952,50.940,6.965,50.948"


@pytest.fixture(scope="module")
def koeln(data):
    return junctura.load(data / "osm/cologne.osm.pbf", bbox=KOELN_HAUPTBAHNHOF)


def details(layout):
    plan, subject = plan_of(layout), track_subject(layout)
    return details_of(layout, plan, subject, picture_of(layout, plan, subject.paints))


@pytest.mark.parametrize("schematic", [False, True])
def test_a_station_is_named_above_its_numbered_platforms(schematic):
    tracks = {"1": "alder_main", "2b": "alder_loop"}
    stops = {name: {"track": track, "offset": 300} for name, track in tracks.items()}
    stations = {"AL": {"name": "Alder </text>", "stops": stops}, "nowhere": {}}
    layout = junctura.example("passing-loops").changed({"stations": stations})
    scene = scene_of(layout, schematic=schematic)
    at = {text: box.centroid for text, box in labels(scene)}

    assert at["Alder </text>"].y < at["1"].y < at["2b"].y
    assert all(at["A1"].x < at[text].x < at["A2"].x for text in ("Alder </text>", "1", "2b"))
    assert "platform" in at
    assert ("Detail 1: Alder </text>" in at) != schematic
    assert_labels_are_clear(scene)


def test_a_long_schematic_is_cut_into_rows_that_lose_nothing():
    layout = layout_of(line_of_loops(12))
    scene = scene_of(layout)
    shown = Counter(text for text, _ in labels(scene))
    cuts = [count for text, count in shown.items() if re.fullmatch(r"\(\d+\)", text)]

    assert scene.box.width < 2600
    assert len(cuts) >= 2 and set(cuts) == {2}
    assert {shown[name] for name in (*layout.description.nodes, *layout.description.signals)} == {1}
    assert_labels_are_clear(scene)


def test_a_main_station_fits_one_sheet_as_a_schematic(koeln):
    scene = scene_of(koeln, schematic=True)

    assert scene.box.width < 2600 and scene.box.height < 1300
    assert {"Köln Hauptbahnhof", *map(str, range(1, 12))} <= {text for text, _ in labels(scene)}
    assert_true_to_topology(koeln)
    assert_labels_are_clear(scene)


def test_a_main_station_has_details_that_separate_its_tracks(koeln):
    track_spacing_m, line_px = 4.5, 2.4
    scales = [detail.plan.scale for detail in details(koeln)]

    assert len(scales) >= 3
    assert min(each.along * each.stretch for each in scales) * track_spacing_m > 5 * line_px


def test_the_bottleneck_of_a_crowded_station_shows_its_figure_without_zooming(koeln):
    subject = load_subject(koeln, None)
    picture = picture_of(koeln, plan_of(koeln), subject.paints, subject.badges, zooms=(1, 2, 4))

    assert [mark.zoom for mark in picture.marks if mark.area == subject.badges[0].area] == [1]


def test_every_detail_of_a_city_shows_a_switch_whose_legs_have_parted(data):
    layout = junctura.load(data / "osm/sao-paulo.osm.pbf")
    switches = [name for name, node in layout.description.nodes.items() if node.kind == "switch"]

    def parted_px(detail):
        """Return how far apart the two legs of a switch get within the detail, at the most."""
        at, (rails,) = node_points(layout, detail.plan), detail.picture.strokes
        ends = [line[::step] for line in rails.lines for step in (1, -1)]
        legs = ([line[-1] for line in ends if line[0] == at[name]] for name in switches)
        return max(min(map(math.dist, far, far[1:] + far[:1])) for far in legs if len(far) == 3)

    assert min(detail.plan.scale.track_spacing_px for detail in details(layout)) > 6
    assert min(map(parted_px, details(layout))) > 10
