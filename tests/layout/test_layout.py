"""Format 1: what can be written, what is derived from it, and what is refused."""

import json
import math
import pickle

import networkx as nx
import pytest
import yaml
from hypothesis import given

import junctura
from support.generated import tangles
from support.layouts import layout_of, refused

LOOP = """\
format: 1
name: Passing loop
nodes:
  west: {kind: boundary, at: [0, 0]}
  A: {kind: switch, at: [400, 0]}
  B: {kind: switch, at: [700, 0]}
  east: {kind: boundary, at: [1100, 0]}
tracks:
  in:   {from: west, to: A.toe, length: 400, gradient: 3}
  main: {from: A.straight, to: B.straight, length: 300}
  loop: {from: A.diverging, to: B.diverging, via: [[430, 5], [670, 5]], speed: 10}
  out:  {from: B.toe, to: east, length: 0.4 km}
signals:
  S1: {track: in, offset: 380, facing: forward}
detectors:
  D1: {track: in, offset: 380}
trains:
  ore: {length: 100, speed: 15, payload: 100}
traffic:
  period: 15 h
  flows:
    empties: {from: west, to: east, trains: 40, train: ore, empty: true}
    loaded:  {from: east, to: west, trains: 40, train: ore, via: [loop]}
"""


def test_the_graph_holds_points_and_pieces_and_is_frozen():
    graph = layout_of(LOOP).graph

    assert isinstance(graph, nx.MultiGraph)
    assert nx.is_frozen(graph)
    assert set(graph) == {"west", "A", "B", "east", "S1", "D1"}
    assert graph.nodes["S1"]["at"] == (380, 0)
    loop = next(edge for edge in graph["A"]["B"].values() if edge["track"] == "loop")
    assert loop["length_m"] == loop["geometry"].length == pytest.approx(240 + 2 * math.hypot(30, 5))
    assert loop["ports"] == (("A", "diverging"), ("B", "diverging"))
    assert {edge["section"] for *_, edge in graph.edges(data=True)} == {"in", "A"}


@given(tangles())
def test_the_graph_loses_no_track_and_has_every_section_with_a_length(plan):
    layout = layout_of(plan)

    edges = [edge for *_, edge in layout.graph.edges(data=True)]

    assert sum(e["length_m"] for e in edges) == sum(t["length"] for t in plan["tracks"].values())
    used = {s for route in junctura.find_routes(layout).routes for s in route.sections}
    assert used <= {edge["section"] for edge in edges}


def test_a_layout_survives_pickling():
    layout = pickle.loads(pickle.dumps(layout_of(LOOP)))

    assert junctura.compare(layout) == junctura.compare(layout_of(LOOP))


def test_json_gives_what_yaml_gives(tmp_path):
    (tmp_path / "loop.json").write_text(json.dumps(yaml.safe_load(LOOP)))

    assert junctura.load(tmp_path / "loop.json").description == layout_of(LOOP).description


def test_ports_come_from_the_geometry():
    bare = LOOP
    for port in (".toe", ".straight", ".diverging"):
        bare = bare.replace(port, "")

    assert layout_of(bare).tracks == layout_of(LOOP).tracks


def arms(kind, *points):
    nodes = {f"e{n}": {"kind": "boundary", "at": point} for n, point in enumerate(points)}
    tracks = {f"t{n}": {"from": "X", "to": f"e{n}"} for n in range(len(points))}
    return layout_of({"nodes": {**nodes, "X": {"kind": kind, "at": [0, 0]}}, "tracks": tracks})


def test_a_three_way_gets_left_and_right_as_seen_from_its_toe():
    layout = arms("three_way", [100, -20], [-100, 0], [100, 20], [100, 0])

    assert [t.ports[0][1] for t in layout.tracks.values()] == ["right", "toe", "left", "straight"]


@pytest.mark.parametrize("rise", [10, 100])
def test_a_crossing_pairs_opposite_arms(rise):
    layout = arms("crossing", [-100, 0], [100, rise], [100, 0], [-100, -rise])

    assert {r.id for r in junctura.find_routes(layout).routes} == {
        "e0-e2",
        "e2-e0",
        "e1-e3",
        "e3-e1",
    }
    assert layout.findings == ()


def test_a_drawing_that_cannot_tell_the_ports_gets_a_warning():
    layout = arms("single_slip", [-100, 0], [100, 10], [100, 0], [-100, -10])

    assert [finding.code for finding in layout.findings] == ["unclear-ports"]


def test_the_clearance_point_lies_where_the_legs_are_far_enough_apart():
    straight = layout_of(LOOP).clearances.distance_m
    curved = layout_of(LOOP.replace("[[430, 5]", "[[420, 1], [450, 5]")).clearances.distance_m

    assert straight["A", "diverging"] == pytest.approx(3.5 / 5 * math.hypot(30, 5), abs=0.01)
    assert straight["A", "toe"] == 15
    along = math.hypot(20, 1) + 2.5 / 4 * math.hypot(30, 4)
    assert curved["A", "diverging"] == pytest.approx(along, abs=0.02)


@pytest.mark.parametrize(
    ("written", "metres"),
    [
        ("300", 300),
        ("0.3 km", 300),
        ('"0,3 KM"', 300),
        ("1 200 m", 1200),
        ("3e2m", 300),
        ("100 ft", 30.48),
    ],
)
def test_a_quantity_may_have_a_unit(written, metres):
    layout = layout_of(LOOP.replace("length: 300", f"length: {written}"))

    assert layout.tracks["main"].length_m == pytest.approx(metres)


def test_ids_are_text_whatever_they_look_like():
    layout = layout_of("""
        nodes:
          {NO: {kind: boundary}, 1.10: {kind: link},
           1:12: {kind: link}, "km 0.toe": {kind: buffer}}
        tracks:
          007: {from: NO, to: 1.10.a, length: 10}
          null: {from: 1.10, to: "1:12", length: 10}
          true: {from: "1:12", to: km 0.toe, length: 10}
    """)

    (route, _) = junctura.find_routes(layout).routes

    assert (route.entry, route.exit, route.tracks) == ("NO", "km 0.toe", ("007", "null", "true"))


@pytest.mark.parametrize(
    ("old", "new", "line", "words"),
    [
        (
            "A.straight",
            "A.strait",
            10,
            "track main starts at A.strait; switch A has toe, straight and diverging",
        ),
        ("length: 300", "lenght: 300", 10, "did you mean length?"),
        ("period: 15 h", "period: 15:30", 20, "write 15:30:00 or 0:15:30"),
        ("gradient: 3", "gradient: 1:250", 9, "write it in ‰, as 4"),
        ("trains: 40, train: ore, e", "trains: 40/d, train: ore, e", 22, "with no unit"),
        ("  period: 15 h\n  flows:", "  period: 15 h\nflows:", 21, "indent it under `traffic`"),
        ("speed: 10", "speed:10", 11, "put a space after the colon"),
        ("via: [loop]", "via: [lоop]", 23, "where yours has CYRILLIC SMALL LETTER O"),
        ("signals:", "signal:", 13, "did you mean signals?"),
        (
            "  D1: {track: in, offset: 380}",
            "  D1: {track: in, offset: 380}\n  D1: {track: in, offset: 9}",
            17,
            "D1 stands twice",
        ),
        ("  D1:", "  S1:", 16, "share one set of ids"),
        (
            "  main: {from: A.straight, to: B.straight, length: 300}\n",
            "",
            5,
            "switch A has no track at straight",
        ),
        ("from: A.diverging", "from: A.toe", 11, "A.toe is used by both track in and loop"),
        ("offset: 380, facing", "offset: 480, facing", 14, "480 m is off track in, 400 m long"),
        ("offset: 380, facing", "offset: -1, facing", 14, "cannot be negative"),
        ("length: 300", "length: -300", 10, "must be above zero"),
        ("length: 300", "length: nan", 10, "not a finite number"),
        ("length: 300", "length: .inf", 10, "number"),
        ("length: 300", "length: 3 h", 10, "is not a length"),
        ("length: 300", 'length: "1,300"', 10, "could mean 1300 or 1.300"),
        ("length: 300", "length: 300,5", 10, "decimal comma in quotes"),
        ("speed: 10", "speed: [[0, 10], [900, 5]]", 11, "off track loop"),
        ("format: 1", "format: 2", 1, "upgrade Junctura"),
        ("kind: switch, at: [400", "kind: points, at: [400", 5, "use boundary, buffer"),
        (", facing: forward", "", 14, "has no `facing`"),
        ("to: east, length", "to: eats, length", 12, "did you mean east?"),
        ("via: [loop]", "via: [lop]", 23, "did you mean loop?"),
        ("from: west, to: east", "from: A, to: east", 22, "which is a switch"),
        ("ore, empty", "coal, empty", 22, "use ore"),
        ("at: [0, 0]}", "at: [0, 0}", 4, "not valid YAML"),
    ],
)
def test_a_fault_is_named_with_its_line_and_cure(old, new, line, words):
    assert old in LOOP

    findings = refused(layout_of, LOOP.replace(old, new))

    assert [f for f in findings if words in str(f) and str(f).startswith(f"test.yaml:{line}: ")]
    assert len(findings) <= 2


@pytest.mark.parametrize(
    ("train", "flow", "fleet", "message"),
    [
        (", locomotive: K1", "", "a", "train ore: locomotive names K1"),
        ("", ", any_of: [main, lop]", "a", "flow a: any_of names lop"),
        ("", "", "b", "fleet mine: flows names b"),
    ],
)
def test_a_name_that_only_one_study_needs_is_checked_on_loading(train, flow, fleet, message):
    (finding,) = refused(
        layout_of,
        f"""
        nodes: {{west: {{kind: boundary}}, east: {{kind: boundary}}}}
        tracks: {{main: {{from: west, to: east, length: 900}}}}
        trains: {{ore: {{length: 100, speed: 15{train}}}}}
        traffic:
          flows: {{a: {{from: west, to: east, trains: 1{flow}}}}}
          fleets: {{mine: {{flows: [{fleet}], trains: 1}}}}
        """,
    )

    assert finding.message == f"{message}, which is not in the layout"


@pytest.mark.parametrize("fault", ["kind: boundry, at: [0, 0]", "kind: boundary, at: [0, x]"])
def test_a_faulty_node_does_not_leave_its_neighbour_with_unclear_ports(fault):
    bare = LOOP.replace("A.toe", "A").replace("A.straight", "A").replace("A.diverging", "A")

    findings = refused(layout_of, bare.replace("kind: boundary, at: [0, 0]", fault))

    assert [finding.element for finding in findings] == ["west"]


def test_a_refusal_keeps_the_warning_that_explains_it(tmp_path):
    (tmp_path / "nodes.csv").write_text("id,kind\nwest,boundary\neast,boundary\n")
    (tmp_path / "tracks.csv").write_text("id,from,to,how far\nline,west,east,900\n")

    error, warning = refused(junctura.load, tmp_path)

    assert error.code == "no-length"
    assert "how far" in warning.message


def test_a_period_that_was_probably_meant_in_hours_gets_a_warning():
    (finding,) = layout_of(LOOP.replace("15 h", "15")).findings

    assert (finding.level, finding.line) == ("warning", 20)
    assert "period: 15 h" in finding.fix


@pytest.mark.parametrize(
    ("change", "cure"),
    [("{mian: {speed: 5}}", "change one in the base"), ("{loop: null}", "remove loaded there too")],
)
def test_a_slip_over_a_base_is_told_as_one(tmp_path, change, cure):
    (tmp_path / "loop.yaml").write_text(LOOP)
    (tmp_path / "top.yaml").write_text(f"base: loop.yaml\ntracks: {change}")

    assert any(cure in each.fix for each in refused(junctura.load, tmp_path / "top.yaml"))


def test_all_faults_come_at_once_and_none_echoes():
    text = LOOP.replace("length: 300", "length: -3").replace("B.toe", "B.to")
    text = text.replace("offset: 380}", "offset: 999}").replace("speed: 15", "speed: fast")

    assert [finding.line for finding in refused(layout_of, text)] == [10, 12, 16, 18]


def test_a_duplicate_id_in_json_is_seen(tmp_path):
    file = tmp_path / "twice.json"
    file.write_text(
        '{"nodes": {\n"a": {"kind": "buffer"},\n"a": {"kind": "buffer"}}, "tracks": {}}'
    )

    assert ("duplicate-id", 3) in [(f.code, f.line) for f in refused(junctura.load, file)]


def test_a_file_lies_over_its_base_key_by_key(tmp_path):
    (tmp_path / "plans").mkdir()
    (tmp_path / "plans" / "loop.yaml").write_text(LOOP)
    (tmp_path / "top.yaml").write_text(
        "base: plans/loop.yaml\ntracks: {loop: {Speed: 20, via: null}}\n"
        "signals: {S1: null}\ntraffic: {flows: {loaded: {trains: 7}}}\n"
    )

    layout = junctura.load(tmp_path / "top.yaml")

    assert (layout.name, layout.tracks["loop"].length_m, layout.description.signals) == (
        "top",
        300,
        {},
    )
    assert layout.description.tracks["loop"].speed_m_s == ((0, pytest.approx(20 / 3.6)),)
    assert [flow.trains for flow in layout.description.traffic.flows.values()] == [40, 7]


@pytest.mark.parametrize(
    ("top", "code", "file"),
    [
        ("base: middle.yaml", "base-cycle", "middle.yaml"),
        ("base: top.yaml", "base-cycle", "top.yaml"),
        ("base: nowhere.yaml", "unreadable", "top.yaml"),
        ("base: loop.yaml\nsignals: {S2: null}", "nothing-to-remove", "top.yaml"),
        ("base: loop.yaml\ntracks: {in: {length: 100}}", "offset-off-track", "loop.yaml"),
    ],
)
def test_a_fault_under_a_base_names_the_file_that_holds_it(tmp_path, top, code, file):
    for name, text in {"top": top, "middle": "base: top.yaml", "loop": LOOP}.items():
        (tmp_path / f"{name}.yaml").write_text(text)

    finding = refused(junctura.load, tmp_path / "top.yaml")[0]

    assert (finding.code, finding.file) == (code, str(tmp_path / file))
    assert finding.line


def test_a_variant_over_a_base_can_remove_what_the_base_has(tmp_path):
    (tmp_path / "loop.yaml").write_text(LOOP + "variants: {bare: {signals: {S1: {offset: 9}}}}")
    (tmp_path / "top.yaml").write_text("base: loop.yaml\nvariants: {bare: {signals: {S1: null}}}")

    routes = junctura.find_routes(junctura.load(tmp_path / "top.yaml"), variant="bare").routes

    assert {route.entry for route in routes} == {"west", "east"}
