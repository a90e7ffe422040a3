"""The graph is the store: a layout can be made from it alone, also after it was edited."""

from itertools import pairwise

import networkx as nx
import pytest
from hypothesis import assume, given, settings

import junctura
from support.layouts import LAYOUTS, layout_of, refused
from support.runs import busy_tangles, drivable

#  west ---S>--- W ------- east
#                 \\------ bay
FORK = """
    nodes: {west: {kind: boundary}, W: {kind: switch}, east: {kind: boundary}, bay: {kind: buffer}}
    tracks:
      in: {from: west, to: W.toe, length: 500, speed: [[0, 72], [450, 36]], gradient: 5}
      out: {from: W.straight, to: east, length: 300, one_way: true}
      side: {from: W.diverging, to: bay, length: 200}
    signals: {S: {track: in, offset: 400, facing: forward}}
    level_crossings: {road: {track: in, offset: 420}}
    trains: {t: {length: 100, speed: 72}}
    traffic: {flows: {f: {from: west, to: east, trains: 4}}}
"""


def rounded(value):
    if isinstance(value, dict):
        return {key: rounded(each) for key, each in value.items()}
    if isinstance(value, list):
        return list(map(rounded, value))
    return pytest.approx(value, abs=1e-4) if isinstance(value, float) else value


def results(layout):
    studies = (junctura.find_routes, junctura.find_conflicts, junctura.assess_capacity)
    return [study(layout).to_dict() for study in studies]


def test_the_graph_holds_speeds_gradients_sections_and_traffic():
    graph = layout_of(FORK).graph

    edge = graph.edges["S", "in@485.0", 0]
    assert edge["speed_km_h"] == ((0, 72), (50, 36))
    assert (edge["gradient_permille"], edge["one_way"], edge["section"]) == (5, False, "in:2")
    assert graph.graph["traffic"]["flows"]["f"]["trains"] == 4


@pytest.mark.parametrize("path", sorted(LAYOUTS.glob("*.yaml")), ids=lambda path: path.stem)
def test_graphml_is_read_back_whole(path, tmp_path):
    layout = junctura.load(path)
    junctura.write_layout(layout, tmp_path / "graph.graphml")

    again = junctura.load(tmp_path / "graph.graphml")

    assert results(again) == rounded(results(layout))
    assert again.graph.graph == layout.graph.graph
    assert again.findings == ()


@settings(max_examples=25)
@given(busy_tangles())
def test_a_layout_from_its_graph_gives_the_same_results(plan):
    assume(layout := drivable(plan))

    assert results(junctura.from_graph(layout.graph)) == rounded(results(layout))


def test_a_longer_edge_moves_all_that_lies_beyond_it():
    graph = layout_of(FORK).graph.copy()
    graph.edges["west", "S", 0]["length_m"] = 1400

    longer = junctura.from_graph(graph).graph

    assert longer.nodes["S"]["offset_m"] == 1400
    assert longer.graph["level_crossings"]["road"]["offset"] == 1420
    assert longer.edges["S", "in@1485.0", 0]["speed_km_h"] == ((0, 72), (50, 36))


def test_a_graph_built_by_hand():
    graph = nx.MultiGraph(name="by hand")
    graph.add_nodes_from(["a", "b", "c"], kind="boundary")
    graph.add_node("W", kind="switch")
    graph.add_node("S", kind="signal", facing="forward")
    graph.add_edge("S", "a", length_m=90, ports=(("a", None), ("S", None)))
    graph.add_edge("S", "W", length_m=30, ports={"W": "toe"})
    graph.add_edge("W", "b", length_m=100, ports={"W": "straight"}, one_way=False)
    graph.add_edge("W", "c", length_m=200, ports={"W": "diverging"}, colour="red")

    layout = junctura.from_graph(graph)

    lengths_m = {route.id: route.length_m for route in junctura.find_routes(layout).routes}
    assert lengths_m == {"S-b": 130, "S-c": 230, "a-S": 90, "b-a": 220, "c-a": 320}
    assert [finding.element for finding in layout.findings] == ["colour"]


@pytest.mark.parametrize(
    ("edit", "code"),
    [
        (lambda g: g.remove_nodes_from(["bay", "side@15.0"]), "open-port"),
        (lambda g: g.remove_edge("west", "S"), "open-port"),
        (lambda g: g.edges["west", "S", 0].update(length_m=-1), "no-length"),
        (lambda g: g.edges["west", "S", 0].update(speed_km_h="fast"), "bad-value"),
        (lambda g: g.edges["west", "S", 0].update(ports=7), "bad-value"),
        (lambda g: g.nodes["W"].update(kind="points"), "bad-value"),
        (lambda g: g.nodes["S"].pop("facing"), "missing-key"),
    ],
)
def test_a_graph_that_is_no_layout_gets_findings(edit, code):
    graph = layout_of(FORK).graph.copy()
    edit(graph)

    assert refused(junctura.from_graph, graph)[0].code == code


def test_no_path_of_moves_turns_between_the_legs_of_a_switch_or_runs_against_one_way_track():
    moves = layout_of(FORK).movement_graph

    assert set(moves.edges) == {
        (("in", "forward"), ("out", "forward")),
        (("in", "forward"), ("side", "forward")),
        (("side", "backward"), ("in", "backward")),
    }
    assert ("out", "backward") not in moves


def test_the_shortest_path_of_moves_through_the_scissors():
    moves = junctura.example().movement_graph

    path = nx.shortest_path(moves, ("empty_in", "forward"), ("south_branch", "forward"), "length_m")

    assert [moves.edges[move]["node"] for move in pairwise(path)] == ["W1", "X", "W4", "W6"]


@pytest.mark.parametrize(("kind", "warnings"), [(nx.Graph, 1), (nx.DiGraph, 0)])
def test_a_gradient_on_an_edge_with_no_direction_is_a_warning(kind, warnings):
    graph = kind()
    graph.add_nodes_from("az", kind="boundary")
    graph.add_edge("z", "a", length_m=2000, gradient_permille=20)

    codes = [finding.code for finding in junctura.from_graph(graph).findings]

    assert codes == ["guessed-direction"] * warnings
