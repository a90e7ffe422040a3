"""The geometry of the automatic schematic, checked with shapely on what is drawn."""

import math
from itertools import pairwise

import pytest
from hypothesis import given, settings

import junctura
from junctura.report.drawing.draw import scene_of
from junctura.report.drawing.fixtures import fixtures_of
from junctura.report.drawing.plans import plan_of
from junctura.report.drawing.shapes import Disc
from support.drawings import assert_labels_are_clear, assert_true_to_topology, labels, node_points
from support.generated import ladder, line_of_loops, signal, tangles, track
from support.layouts import LAYOUTS, layout_of

SHIPPED = sorted(path.stem for path in LAYOUTS.glob("*.yaml"))
REAL = [
    "railml2/asker.railml",
    "railml2/eidsvoll.railml",
    "railml2/weert.railml",
    "railml3/advanced.xml",
    "railjson/small_infra.json",
    "osm/tram-junction.osm.pbf",
]
ROUND_PX = 45
"""A slanting piece shorter than this may be part of the curve of a loop."""


@pytest.fixture(scope="module", params=SHIPPED + REAL)
def layout(request):
    if request.param in SHIPPED:
        return junctura.example(request.param)
    return junctura.load(request.getfixturevalue("data") / request.param)


def test_schematic_is_true_to_the_layout_and_runs_level_or_at_one_angle(layout):
    assert_true_to_topology(layout)

    pieces = [each for trace in plan_of(layout, True).traces for each in pairwise(trace.points)]
    slopes = {
        round(abs((y1 - y0) / (x1 - x0)), 3)
        for (x0, y0), (x1, y1) in pieces
        if y0 != y1 and math.hypot(x1 - x0, y1 - y0) > ROUND_PX
    }
    assert len(slopes) <= 1


@settings(max_examples=20)
@given(tangles())
def test_any_tangle_is_drawn_true_with_clear_labels(description):
    layout = layout_of(description)
    assert_true_to_topology(layout)
    assert_labels_are_clear(scene_of(layout))


@pytest.mark.parametrize("schematic", [False, True], ids=["own", "schematic"])
def test_labels_lie_on_no_track_and_on_no_other_label(layout, schematic):
    assert_labels_are_clear(scene_of(layout, schematic=schematic))


@pytest.mark.parametrize("name", SHIPPED)
@pytest.mark.parametrize("schematic", [False, True], ids=["own", "schematic"])
def test_every_signal_switch_and_end_of_an_example_is_named(name, schematic):
    layout = junctura.example(name)
    nodes = {key for key, node in layout.description.nodes.items() if node.kind != "link"}

    shown = {text for text, _ in labels(scene_of(layout, schematic=schematic))}

    assert shown >= {*nodes, *layout.description.signals}


@pytest.mark.parametrize("description", [line_of_loops(4), ladder(6)], ids=["loops", "ladder"])
def test_a_flat_layout_needs_no_bridge_and_its_main_line_runs_level(description):
    layout = layout_of(description)
    plan = plan_of(layout)
    points = node_points(layout, plan)

    assert not any(trace.gaps for trace in plan.traces)
    for end in ("west", "west0", "west1"):
        if end in points:
            assert points[end][1] == points[end.replace("west", "east")][1]


def turnout(switch, **more):
    #  west ------ W ------ east, and a siding
    return layout_of(
        {
            "nodes": {
                "west": {"kind": "boundary"},
                "W": {"kind": "switch", **switch},
                "east": {"kind": "boundary"},
                "siding": {"kind": "buffer"},
            },
            "tracks": {
                "in": track("west", "W.toe", 400),
                "out": track("W.straight", "east", 400),
                "spur": track("W.diverging", "siding", 200),
            },
            **more,
        }
    )


@pytest.mark.parametrize(("hand", "sign"), [("left", -1), ("right", 1)])
def test_a_leg_leaves_on_its_stated_side(hand, sign):
    layout = turnout({"hand": hand})
    at = node_points(layout, plan_of(layout))

    # On paper y runs downwards, so left of a train that runs east is up.
    assert at["west"][0] < at["W"][0] < at["east"][0]
    assert sign * (at["siding"][1] - at["W"][1]) > 0


def test_legs_keep_the_side_that_the_coordinates_give():
    layout = junctura.example("cross-cut-junction")
    at = node_points(layout, plan_of(layout, schematic=True))

    downwards = sorted(("south", "from_field", "north", "to_field"), key=lambda end: at[end][1])
    assert downwards == ["north", "to_field", "from_field", "south"]


def test_a_guessed_side_is_declared():
    assert "one is chosen" in plan_of(turnout({})).note
    assert plan_of(turnout({"hand": "left"})).note == ""


@pytest.mark.parametrize(("facing", "sign"), [("forward", 1), ("backward", -1)])
def test_a_signal_stands_right_of_its_train_with_its_head_in_the_direction_of_travel(facing, sign):
    scene = scene_of(turnout({}, signals={"S": signal("in", 200, facing)}))

    head = next(shape for mark in scene.marks for shape in mark.shapes if isinstance(shape, Disc))

    assert sign * head.at[0] > 0
    assert sign * head.at[1] > 0


def test_signals_keep_their_order_and_stand_apart_even_at_the_ends_of_a_track():
    offsets = {"C": 399, "A": 0, "D": 400, "B": 1}
    layout = turnout({}, signals={name: signal("in", at) for name, at in offsets.items()})
    plan = plan_of(layout)
    at = node_points(layout, plan)

    x = {
        each.id: plan.traces[each.undirected].point_at(each.at_m)[0] for each in fixtures_of(layout)
    }

    places = [at["west"][0], x["A"], x["B"], x["C"], x["D"], at["W"][0]]
    assert min(east - west for west, east in pairwise(places)) > 20
