import csv
import json

import ezdxf
import pytest

import junctura
from support.haulage import plain_data
from support.layouts import LAYOUTS

HAUL = LAYOUTS / "plain-haul.yaml"
STEADY = ("--mismatch", 0.3375)


@pytest.fixture
def bare(tmp_path):
    file = tmp_path / "bare.json"
    file.write_text(json.dumps(plain_data()))
    return file


def test_a_bare_file_with_options_in_units(cli_json, bare):
    options = ("--interval", "5 min", "--mismatch", "1.215 km/h", "--braking-distance", "0.04 km")
    plan = cli_json("safety", bare, "--flow", "ore", *options, "--placement", "paper")
    assert (plan["feasible"], len(plan["stretches_m"]), len(plan["sections"])) == (True, 7, 14)
    assert plan["excess_m"] == pytest.approx(206.94, abs=0.005)
    assert {"id", "start_m", "end_m", "at", "sensors"} <= plan["sections"][0].keys()
    assert {"false_stops", "min_gap_m", "switchings"} <= plan["replay"].keys()


def test_without_a_locomotive_the_k10_is_assumed_and_said(cli, bare):
    text = " ".join(cli("safety", bare).stdout.split())
    assert "the K10 is assumed" in text
    assert "Feasible at an interval of 300 s and 960 t/h" in text


def test_no_is_an_answer_and_writes_no_layout(cli, tmp_path):
    result = cli("safety", HAUL, "--mismatch", 0.7, "--write", tmp_path / "out.yaml")
    assert result.exit_code == 0
    assert "Not feasible. The gap falls to 177 m" in result.stdout
    assert not (tmp_path / "out.yaml").exists()


def test_a_zero_interval_is_refused(cli):
    result = cli("safety", HAUL, "--interval", 0)
    assert (result.exit_code, result.stderr.strip()) == (1, "interval '0' must be above zero")


def test_written_sections_replace_the_old_and_can_be_replayed(cli, cli_json, tmp_path):
    first, second = tmp_path / "paper.yaml", tmp_path / "fewest.yaml"
    cli("safety", HAUL, *STEADY, "--placement", "paper", "--write", first)
    cli("safety", first, *STEADY, "--write", second)
    counts = [len(junctura.load(each).description.safety_sections) for each in (first, second)]
    assert counts == [14, 7]

    def false_stops(mismatch):
        plan = cli_json("safety", second, "--placement", "stated", "--mismatch", mismatch)
        return plan["replay"]["false_stops"]

    assert false_stops(0.3375) == 0
    assert false_stops(0.4) > 0


def test_the_input_is_never_written_over(cli, bare):
    before = bare.read_bytes()
    assert cli("safety", bare, "--write", bare).exit_code == 1
    assert bare.read_bytes() == before


def test_the_csv_lists_sections_and_sensors(cli):
    result = cli("safety", HAUL, *STEADY, "--blocking", 1, "--format", "csv")
    rows = {row["id"]: row for row in csv.DictReader(result.stdout.splitlines())}
    assert (len(rows), rows["S2"]["end_m"], rows["S2.exit"]["x"]) == (16, "800.0", "900.0")


def test_geojson_has_a_line_for_each_section_and_a_point_for_each_sensor(cli, tmp_path):
    cli("safety", HAUL, *STEADY, "--blocking", 1, "-o", tmp_path / "plan.geojson")
    features = json.loads((tmp_path / "plan.geojson").read_text("utf-8"))["features"]
    shapes = {each["properties"]["id"]: each["geometry"]["coordinates"] for each in features}
    assert (len(shapes), shapes["S2"], shapes["S2.exit"]) == (16, [[760, 0], [800, 0]], [900, 0])


def test_the_dxf_has_layers_in_metres(cli, tmp_path):
    cli("safety", HAUL, *STEADY, "--blocking", 1, "-o", tmp_path / "plan.dxf")
    drawing = ezdxf.readfile(tmp_path / "plan.dxf")
    sections = drawing.modelspace().query('LWPOLYLINE[layer=="SAFETY_SECTIONS"]')
    assert sections[1].get_points("xy") == [(760, 0), (800, 0)]
    assert (len(sections), len(drawing.modelspace().query("CIRCLE"))) == (7, 9)
    assert drawing.units == ezdxf.units.M
    assert not drawing.audit().has_errors


def test_a_dxf_needs_coordinates(cli, bare, tmp_path):
    result = cli("safety", bare, *STEADY, "-o", tmp_path / "plan.dxf")
    assert result.exit_code == 1
    assert "track road has no coordinates" in result.stderr


@pytest.mark.parametrize("name", ["railml2/weert.railml", "railjson/small_infra.json"])
def test_an_imported_file_gets_an_answer_that_says_what_it_lacks(cli_json, data, name):
    plan = cli_json("safety", data / name, "--interval", 100, "--mismatch", 0.1)
    assert plan["replay"]["completed_trains"] == 20
    assert "weightless" in [each["code"] for each in plan["warnings"]]


def test_the_gap_is_drawn(cli, tmp_path):
    assert cli("safety", HAUL, *STEADY, "--plot", tmp_path / "gap.svg").exit_code == 0
    assert "<svg" in (tmp_path / "gap.svg").read_text("utf-8")
