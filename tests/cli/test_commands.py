"""The commands as a user meets them."""

import csv
import io
import json
import os
import subprocess
import sys

import pytest

import junctura
from support.generated import line_of_loops
from support.layouts import LAYOUTS

JUNCTION = LAYOUTS / "cross-cut-junction.yaml"
EXAMPLES = sorted(path.stem for path in LAYOUTS.glob("*.yaml"))
AWKWARD = ["=1+2", "[red]x", "\x1b[2Jzażółć", "Восток"]


@pytest.fixture
def awkward(tmp_path):
    nodes = {name: {"kind": "boundary"} for name in AWKWARD}
    tracks = {f"t{n}": {"from": AWKWARD[n], "to": AWKWARD[n + 1], "length": 100} for n in (0, 2)}
    file = tmp_path / "awkward.json"
    file.write_text(json.dumps({"nodes": nodes, "tracks": tracks}))
    return file


def words(result):
    return " ".join(result.stdout.split())


@pytest.mark.parametrize("name", EXAMPLES)
def test_every_example_can_be_written_out_and_studied(cli, cli_json, tmp_path, name):
    file = tmp_path / "mine.yaml"

    assert cli("example", name, "-o", file).exit_code == 0

    warned = {f["code"] for f in cli_json("check", file)["findings"] if f["level"] != "note"}
    # The manual's worked study finds and mends the short loops of the coal level.
    assert warned == ({"short-loop-for-safety"} if name == "coal-level" else set())
    assert cli_json("routes", file)["routes"]
    assert cli_json("compare", file)["gain"] > 1
    assert name in cli("example").stdout


def test_an_example_does_not_overwrite_another_file_with_its_base(cli, tmp_path):
    (tmp_path / "flat-junction.yaml").write_text("my own work")

    result = cli("example", "flyover", "-o", tmp_path / "flyover.yaml")

    assert result.exit_code == 1
    assert [file.read_text() for file in tmp_path.iterdir()] == ["my own work"]


def test_a_small_conflict_table_is_the_grid_in_the_paper(cli):
    lines = cli("conflicts", JUNCTION, "--of", "flows").stdout.splitlines()

    rows = ["".join(line.split()) for line in lines]

    grid = rows[rows.index("abcdef") + 1 :][:6]
    assert grid == ["ax.xxx.", "b.x.xxx", "cx.xxx.", "dxxxxxx", "exxxxxx", "f.x.xxx"]


def test_a_large_conflict_table_is_a_summary(cli, tmp_path):
    (tmp_path / "line.json").write_text(json.dumps(line_of_loops(50)))

    result = cli("conflicts", tmp_path / "line.json")

    assert "402 routes" in result.stdout
    assert len(result.stdout.splitlines()) < 50


def test_compare_takes_several_files(cli_json):
    result = cli_json("compare", LAYOUTS / "flat-junction.yaml", LAYOUTS / "flyover.yaml")

    flat, flyover = result["variants"]
    assert result["gain"] == flat["utilisation"] / flyover["utilisation"] > 1.2


def test_the_working_adds_up_to_the_answer(cli, cli_json):
    result = cli_json("capacity", JUNCTION, "--explain")

    pairs, worst = result["working"]["pairs"], result["areas"][0]
    assert len(pairs) == 28
    assert sum(p["successions"] * p["interval_s"] for p in pairs) == pytest.approx(
        worst["occupied_s"]
    )
    assert "L_ij" in cli("capacity", JUNCTION, "--explain").stdout


@pytest.mark.parametrize(
    ("command", "call"),
    [
        ("check", junctura.check),
        ("routes", junctura.find_routes),
        ("conflicts", junctura.find_conflicts),
        ("capacity", junctura.assess_capacity),
        ("compare", junctura.compare),
    ],
)
def test_json_is_the_result_of_the_library_call(cli_json, command, call):
    assert cli_json(command, JUNCTION) == call(junctura.load(JUNCTION)).to_dict()


def test_csv_has_a_row_for_each_pair_and_the_name_of_the_output_chooses_it(cli, tmp_path):
    result = cli("conflicts", JUNCTION, "--of", "flows", "-o", tmp_path / "pairs.csv")

    rows = list(csv.DictReader(io.StringIO((tmp_path / "pairs.csv").read_text("utf-8-sig"))))
    assert (result.stdout, len(rows)) == ("", 11)
    assert {"a": "d", "b": "e", "kind": "crossing", "shared": "X"} in rows


def test_names_stay_text_in_the_terminal_and_in_csv(cli, awkward):
    table = cli("routes", awkward).stdout
    cells = [
        c
        for row in csv.reader(io.StringIO(cli("routes", awkward, "--format", "csv").stdout))
        for c in row
    ]

    assert "[red]x" in table
    assert "\x1b" not in table
    assert "'=1+2" in cells
    assert not [cell for cell in cells if cell.startswith("=")]


def test_a_console_that_is_not_utf8_is_no_error(awkward):
    command = [sys.executable, "-m", "junctura", "routes", awkward]

    done = subprocess.run(
        command, capture_output=True, env=os.environ | {"PYTHONIOENCODING": "cp1250"}
    )

    assert done.returncode == 0
    assert "zażółć" in done.stdout.decode("cp1250")


def test_a_reader_that_stops_early_ends_the_output_quietly(tmp_path):
    (tmp_path / "line.json").write_text(json.dumps(line_of_loops(400)))
    command = [sys.executable, "-m", "junctura", "routes", tmp_path / "line.json"]

    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as child:
        child.stdout.readline()
        child.stdout.close()
        complaint = child.stderr.read()

    assert complaint == b""


@pytest.mark.parametrize(
    ("arguments", "status", "complaint"),
    [
        (["capacity", "nowhere.yaml"], 1, "nowhere.yaml: the file cannot be read"),
        (["capacity", JUNCTION, "--variant", "equiped"], 1, "did you mean equipped?"),
        (["capacity", JUNCTION, "--speed", "0"], 1, "must be above zero"),
        (["capacity", JUNCTION, "--limit", "75"], 1, "at most 1"),
        (["capacity", JUNCTION, "--interval", "nan"], 1, "finite"),
        (["capacity", JUNCTION, "-o", "no/such/folder/out.txt"], 1, "cannot be written"),
        (["example", "terminal"], 1, "did you mean terminus?"),
        (["capacity"], 2, "Missing argument"),
        (["conflicts", JUNCTION, "--of", "signals"], 2, "Invalid value"),
    ],
)
def test_bad_input_gets_a_message_and_its_status(cli, arguments, status, complaint):
    result = cli(*arguments)

    assert (result.exit_code, result.stdout) == (status, "")
    assert complaint in result.stderr


def test_check_gives_the_errors_of_a_refused_file_as_json(cli, tmp_path):
    (tmp_path / "bad.yaml").write_text("nodes: {a: {kind: buffer}}\ntracks: {t: {from: a, to: b}}")

    result = cli("check", tmp_path / "bad.yaml", "--format", "json")

    (finding,) = json.loads(result.stdout)["findings"]
    assert result.exit_code == 1
    assert (finding["level"], finding["element"], finding["line"]) == ("error", "t", 2)


def test_a_result_never_replaces_its_own_layout(cli, tmp_path):
    file = tmp_path / "mine.yaml"
    file.write_bytes(JUNCTION.read_bytes())

    assert cli("routes", file, "-o", file).exit_code == 1
    assert file.read_bytes() == JUNCTION.read_bytes()


@pytest.mark.parametrize(
    ("name", "switches", "crossings", "mains", "detectors"),
    [
        ("asker.railml", 19, 0, 17, 51),
        ("eidsvoll.railml", 11, 0, 14, 32),
        ("weert.railml", 33, 0, 0, 0),
        ("simple-rtc.xml", 2, 1, 14, 13),
    ],
)
def test_real_stations_give_routes_conflicts_and_a_comparison(
    cli_json, data, name, switches, crossings, mains, detectors
):
    file = data / "railml2" / name

    counts, comparison = cli_json("check", file)["counts"], cli_json("compare", file)

    assert (counts["switches"], counts["crossings"], counts["detectors"]) == (
        switches,
        crossings,
        detectors,
    )
    kinds = [signal.kind for signal in junctura.load(file).description.signals.values()]
    assert kinds.count("main") == mains
    assert cli_json("conflicts", file)["ids"] == [
        r["id"] for r in cli_json("routes", file)["routes"]
    ]
    assert comparison["gain"] > 1
    assert all(variant["bottleneck"] for variant in comparison["variants"])
