"""Writing layouts: nothing is lost, the result is tidy, and no input is harmed."""

import csv
import json

import jsonschema
import networkx as nx
import openpyxl
import pytest
import yaml
from hypothesis import given, settings
from hypothesis import strategies as st

import junctura
from junctura.formats.schema import layout_schema
from junctura.formats.writing import write_layout
from junctura.layout.plain_data import tidy_data
from support.generated import track
from support.layouts import LAYOUTS, layout_of

LOSSLESS = ["copy.yaml", "copy.json", "copy.xlsx", "copy"]
JUNCTION = LAYOUTS / "cross-cut-junction.yaml"
VALIDATOR = jsonschema.Draft7Validator(layout_schema())

AWKWARD = ["null", "NO", "007", "1e3", "1:12", "-", "=1+2", "'=x", '"q"', "a; b", "a, b", "a: b"]
AWKWARD += [
    "[x]",
    "# x",
    "<<",
    "(continued)",
    "id",
    "Total",
    "a\nb",
    "a\x1b",
    "a:\xa0b",
    "x" * 1100,
]
texts = st.one_of(st.sampled_from(AWKWARD), st.text(min_size=1, max_size=6).filter(str.strip))
texts = texts.map(str.strip)


def copied(layout, path):
    write_layout(layout, path)
    return junctura.load(path)


def plain_line(start="a", end="b", name="t", **keys):
    nodes = {start: {"kind": "buffer", "at": [0, 0]}, end: {"kind": "buffer", "at": [100, 0]}}
    return {"name": "line", "nodes": nodes, "tracks": {name: track(start, end, 100, **keys)}}


@pytest.mark.parametrize("target", LOSSLESS)
def test_an_imported_station_comes_back_the_same(data, tmp_path, target):
    for name in ("railml3/advanced.xml", "railjson/small_infra.json", "osm/tram-junction.osm.pbf"):
        layout = junctura.load(data / name)

        assert copied(layout, tmp_path / target).description == layout.description


@pytest.mark.parametrize("target", LOSSLESS)
@settings(max_examples=30)
@given(
    ids=st.lists(texts, min_size=3, max_size=3, unique=True),
    number=st.floats(-1e6, 1e6, allow_nan=False),
)
def test_any_text_and_any_number_come_back_the_same(tmp_path_factory, target, ids, number):
    start, end, name = ids
    flow = {"from": start, "to": end, "trains": abs(number), "via": ids, "stops": {name: "2 min"}}
    content = plain_line(start, end, name, via=[[number, 0.1 + 0.2]]) | {
        "name": start,
        "traffic": {"flows": {end: flow, start: {**flow, "via": [name]}}},
        "variants": {name: {"tracks": {name: {"via": None, "name": end}}}},
    }
    layout = layout_of(content)

    copy = copied(layout, tmp_path_factory.mktemp("copies") / target)

    assert (copy.description, tidy_data(copy)) == (layout.description, tidy_data(layout))


@pytest.mark.parametrize("target", LOSSLESS)
def test_a_line_too_long_for_one_cell_comes_back_whole(tmp_path, target):
    layout = layout_of(plain_line(via=[[n / 70, n / 3000] for n in range(4_000)]))

    assert copied(layout, tmp_path / target).description == layout.description


def test_yaml_is_tidy_and_keeps_the_units_that_were_typed(cli, tmp_path):
    (tmp_path / "rough.yaml").write_text("""
        Tracks:
          12: {One-Way: YES, LENGTH: "0,4 KM", To: NO, From: w, speed: {0: 40.0, 9: NONE}}
        Nodes: {w: {KIND: Boundary}, NO: {kind: buffer}}
    """)

    assert cli("convert", tmp_path / "rough.yaml").stdout.splitlines() == [
        "format: 1",
        "name: rough",
        "",
        "nodes:",
        "  w: {kind: boundary}",
        '  "NO": {kind: buffer}',
        "",
        "tracks:",
        '  "12": {from: w, to: "NO", length: 0.4 km, one_way: true, speed: [[0, 40], [9, none]]}',
    ]


@pytest.mark.parametrize("name", AWKWARD)
def test_other_programs_read_the_yaml_as_the_json(tmp_path, name):
    layout = layout_of(plain_line(name, gradient=1e-7))
    write_layout(layout, tmp_path / "a.yaml")
    write_layout(layout, tmp_path / "a.json")

    assert yaml.safe_load((tmp_path / "a.yaml").read_bytes()) == json.loads(
        (tmp_path / "a.json").read_bytes()
    )


def test_an_example_in_json_has_numbers_and_needs_no_base(cli, tmp_path):
    cli("example", "flyover", "-o", tmp_path / "x.json")

    written = json.loads((tmp_path / "x.json").read_bytes())

    assert written["tracks"]["down_branch"]["via"][0] == [1180, 20]
    assert (written["format"], "base" in written) == (1, False)


def test_no_name_becomes_a_formula(tmp_path):
    layout = layout_of(plain_line("=1+2", "@SUM(A1)"))
    write_layout(layout, tmp_path / "a.xlsx")
    write_layout(layout, tmp_path)

    cells = [cell for row in openpyxl.load_workbook(tmp_path / "a.xlsx")["nodes"] for cell in row]
    rows = list(csv.reader((tmp_path / "nodes.csv").read_text().splitlines()))

    assert "f" not in {cell.data_type for cell in cells}
    assert [row[0] for row in rows] == ["id", '"=1+2"', '"@SUM(A1)"']


def test_tables_of_an_earlier_layout_do_not_leak_into_a_new_one(tmp_path):
    write_layout(junctura.load(JUNCTION), tmp_path)
    line = layout_of(plain_line())

    assert copied(line, tmp_path).description == line.description


def test_graphml_holds_the_graph(cli, tmp_path):
    layout = junctura.load(JUNCTION)

    cli("convert", JUNCTION, tmp_path / "a.graphml")

    graph = nx.read_graphml(tmp_path / "a.graphml")
    assert set(graph) == set(layout.graph)
    assert graph.nodes["X"] == {"kind": "crossing", "x": 72, "y": 1.5}
    assert graph.size("length_m") == pytest.approx(sum(t.length_m for t in layout.tracks.values()))
    assert graph.edges["from_shaft", "A"]["geometry"] == "LINESTRING (0 3, 45 3)"


@pytest.mark.parametrize(
    ("source", "target", "words"),
    [
        ("a.yaml", "a.yaml", "would replace"),
        ("tables", "tables", "would replace"),
        ("tables/flows.csv", "tables", "would replace"),
        ("a.yaml", "a.csv", "several tables"),
        ("a.yaml", "a.docx", ".graphml"),
        ("a.yaml", "nowhere/a.xlsx", "cannot be written"),
    ],
)
def test_a_bad_target_is_refused_and_nothing_changes(cli, tmp_path, source, target, words):
    for name in ("a.yaml", "tables"):
        cli("convert", JUNCTION, tmp_path / name)
    if source.endswith(".csv"):
        (tmp_path / source).write_text("base,../a.yaml\nid,trains\na,5\n")
    before = {file: file.read_bytes() for file in tmp_path.rglob("*.*")}

    result = cli("convert", tmp_path / source, tmp_path / target)

    assert (result.exit_code, words in result.stderr) == (1, True)
    assert {file: file.read_bytes() for file in tmp_path.rglob("*.*")} == before


def test_the_schema_command_gives_a_valid_schema(cli_json):
    schema = cli_json("schema")

    jsonschema.Draft7Validator.check_schema(schema)
    assert "clearance point" in schema["properties"]["clearance_width"]["description"]


@pytest.mark.parametrize("file", sorted(LAYOUTS.glob("*.yaml")), ids=lambda file: file.stem)
def test_every_example_fits_the_schema_as_it_is_written(file):
    VALIDATOR.validate(yaml.safe_load(file.read_bytes()))


@pytest.mark.parametrize(
    "change",
    [
        {"tracks": {"t": {"from": "a"}}},
        {"tracks": {"t": track("a", "b", -5)}},
        {"tracks": {"t": track("a", "b", "5 kg")}},
        {"tracks": {"t": track("a", "b", 5, lenght=5)}},
        {"nodes": {"a": {"kind": "points"}}},
        {"nodes": {"a": {"kind": "link", "at": [1]}}},
        {"variants": {"v": {"tracks": {"t": {"sped": 5}}}}},
        {"format": 2},
    ],
)
def test_the_schema_finds_slips(change):
    assert VALIDATOR.is_valid(plain_line())
    assert not VALIDATOR.is_valid(plain_line() | change)
