"""No write destroys somebody's file, and a failed one says so and changes nothing."""

import subprocess
import sys
import zipfile
from pathlib import Path

import pytest

import junctura
from support.generated import line_of_loops
from support.layouts import LAYOUTS, layout_of, refused

JUNCTION, MINE = LAYOUTS / "cross-cut-junction.yaml", LAYOUTS / "mine-level.yaml"
UNRELATED = {
    "trains.csv": "id,length,speed\nIC 5,200,160\n",
    "locomotives.csv": "Number,Overhaul\nLd-31,2024\n",
    "safety.csv": "date,incident\n2026-01-04,derailment\n",
    "nodes.csv": "id,lat,lon\n1,50.1,19.0\n",
    "layout.yaml": "rooms: 4\n",
    "report.html": "<p>Annual report",
    "out.svg.tmp": "draft",
}
on_linux = pytest.mark.skipif(sys.platform != "linux", reason="needs /dev/full and file limits")


def contents(folder):
    return {file.name: file.read_bytes() for file in folder.iterdir() if file.is_file()}


@pytest.mark.parametrize(
    ("command", "status"),
    [
        ("convert FILE .", 1),
        ("convert FILE -o . --format csv", 1),
        ("place-signals FILE --write .", 1),
        ("plan FILE --write .", 1),
        ("capacity FILE -o .", 1),
        ("convert FILE out", 0),
        ("convert FILE out.xlsx", 0),
        ("example mine-level -o out.yaml", 0),
        ("schema -o out.json", 0),
        ("draw FILE -o out.svg", 0),
        ("report FILE -o out.xlsx", 0),
        ("simulate FILE --periods 0.1 --log out.csv -o out.txt", 0),
    ],
)
def test_unrelated_files_stay_as_they_are(cli, tmp_path, monkeypatch, command, status):
    monkeypatch.chdir(tmp_path)
    for name, text in UNRELATED.items():
        Path(name).write_text(text)
    before = contents(tmp_path)

    result = cli(*(JUNCTION if word == "FILE" else word for word in command.split()))

    after = contents(tmp_path)
    assert result.exit_code == status, result.stderr
    assert after == before if status else after.items() >= before.items()


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("trains.csv", "id,length,speed,notes\nore,90,18,ask the depot\n"),
        ("trains.csv", "Rolling stock, 2026\nid,length,speed\nore,90,18\n"),
        ("safety.csv", "key,value\nhelmets,40\n"),
        ("switches.csv", "id,greased\nW1,May\n"),
        ("Detectors.tsv", "id\ttrack\toffset\n"),
    ],
)
def test_one_foreign_file_among_a_layouts_tables_stops_all(tmp_path, name, text):
    junctura.write_layout(junctura.load(MINE), tmp_path)
    (tmp_path / name).write_text(text)
    before = contents(tmp_path)

    (finding,) = refused(junctura.write_layout, junctura.load(JUNCTION), tmp_path)

    assert finding.message.endswith(f": {name}")
    assert contents(tmp_path) == before


def test_every_table_that_was_written_can_be_written_again(cli, tmp_path):
    (tmp_path / "shopping.csv").write_text("milk,2\n")
    junctura.write_layout(junctura.load(Path(__file__).with_name("every-key.yaml")), tmp_path)

    assert cli("convert", JUNCTION, tmp_path).exit_code == 0

    assert not junctura.load(tmp_path).description.stations
    assert (tmp_path / "shopping.csv").read_text() == "milk,2\n"


@pytest.mark.parametrize(("target", "locked"), [("a.yaml", "a.yaml"), (".", "trains.csv")])
def test_a_read_only_file_is_respected(tmp_path, target, locked):
    junctura.write_layout(junctura.load(MINE), tmp_path / target)
    (tmp_path / locked).chmod(0o444)
    before = contents(tmp_path)

    (finding,) = refused(junctura.write_layout, junctura.load(JUNCTION), tmp_path / target)

    assert "read-only" in finding.message
    assert contents(tmp_path) == before


@pytest.mark.parametrize("option", ["-o", "--log", "--plot"])
def test_outputs_are_checked_before_the_layout_is_even_read(cli, tmp_path, option):
    result = cli("simulate", tmp_path / "absent.yaml", option, tmp_path / "nowhere" / "a.svg")

    assert result.exit_code == 1
    assert "make its folder first" in result.stderr


def run(*arguments, **options):
    command = [sys.executable, "-m", "junctura", *map(str, arguments)]
    return subprocess.run(command, stderr=subprocess.PIPE, text=True, check=False, **options)


@on_linux
@pytest.mark.parametrize("arguments", [("routes", JUNCTION), ("--help",)])
def test_a_full_disk_under_standard_output_gives_a_message(arguments):
    with Path("/dev/full").open("wb") as full:
        result = run(*arguments, stdout=full)

    assert (result.returncode, result.stderr.count("No space left")) == (1, 1)
    assert "Traceback" not in result.stderr


@on_linux
@pytest.mark.parametrize("command", ["convert -o a.xlsx", "report -o a.xlsx", "convert -o ."])
def test_a_disk_that_fills_up_loses_nothing(tmp_path, command):
    import resource

    junctura.write_layout(junctura.load(JUNCTION), tmp_path)
    (tmp_path / "a.xlsx").write_text("earlier")
    before = contents(tmp_path)

    def limit_files():
        resource.setrlimit(resource.RLIMIT_FSIZE, (1024, 1024))

    result = run(*command.split(), MINE, cwd=tmp_path, preexec_fn=limit_files)

    assert (result.returncode, "free some space" in result.stderr) == (1, True)
    assert "Traceback" not in result.stderr
    assert contents(tmp_path) == before


@on_linux
def test_a_sheet_that_loses_only_its_last_bytes_is_noticed(tmp_path):
    import resource

    layout = layout_of(line_of_loops(30))
    junctura.write_layout(layout, tmp_path / "a.xlsx")
    with zipfile.ZipFile(tmp_path / "a.xlsx") as book:
        largest = max(entry.file_size for entry in book.infolist())
    limits = resource.getrlimit(resource.RLIMIT_FSIZE)

    resource.setrlimit(resource.RLIMIT_FSIZE, (largest - 10, limits[1]))
    try:
        (finding,) = refused(junctura.write_layout, layout, tmp_path / "b.xlsx")
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)

    assert finding.code == "unwritable"
