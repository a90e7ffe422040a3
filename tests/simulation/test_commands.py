"""`simulate` and `timetable` as a user runs them."""

import csv
import json
import os
import subprocess
import sys

import pytest

from support.layouts import LAYOUTS
from support.runs import one_track, write_timetable

JUNCTION = LAYOUTS / "cross-cut-junction.yaml"


def prose(result):
    return " ".join(result.stdout.split())


@pytest.mark.parametrize("path", sorted(LAYOUTS.glob("*.yaml")), ids=lambda path: path.stem)
def test_every_example_runs(cli_json, path):
    result = cli_json("simulate", path, "--periods", 2)

    assert result["deadlock"] is False
    assert result["completed_trains"] == sum(f["completed_trains"] for f in result["flows"]) > 0
    assert {"id", "completed_trains", "mean_wait_s", "p95_wait_s"} <= result["flows"][0].keys()
    assert all(0 <= section["occupancy"] <= 1 + 1e-9 for section in result["sections"])


@pytest.mark.parametrize(
    "name", ["railml2/eidsvoll.railml", "railml3/advanced.xml", "railjson/tiny_infra.json"]
)
def test_a_real_station_without_traffic_gets_assumed_trains(cli_json, data, name):
    result = cli_json("simulate", data / name, "--arrivals", "even", "--periods", 5)

    assert result["assumed_traffic"]
    assert not result["deadlock"]
    assert all(flow["completed_trains"] for flow in result["flows"])


def test_the_log_of_one_train(cli, tmp_path):
    (tmp_path / "line.json").write_text(json.dumps(one_track()))
    table, log = write_timetable(tmp_path / "t.csv", [("a", 100)]), tmp_path / "log.csv"

    result = cli("simulate", tmp_path / "line.json", "--timetable", table, "--log", log)

    assert "No train has to wait" in prose(result)
    rows = csv.DictReader(log.read_text(encoding="utf-8-sig").splitlines())
    assert [(float(r["time_s"]), r["event"], r["place"], r["sections"]) for r in rows] == [
        (40, "request", "west", "line"),
        (40, "grant", "west", "line"),
        (130, "finish", "east", ""),
        (154, "release", "", "line"),
    ]


def test_output_and_log_are_the_same_in_every_process(tmp_path):
    def run(hash_seed):
        log = tmp_path / f"{hash_seed}.csv"
        command = ["simulate", LAYOUTS / "passing-loops.yaml", "--periods", "1", "--log", log]
        output = subprocess.check_output(
            [sys.executable, "-m", "junctura", *command, "--format", "json"],
            env={**os.environ, "PYTHONHASHSEED": hash_seed},
        )
        return output, log.read_bytes()

    assert run("1") == run("2")


def test_overload_is_said(cli, tmp_path):
    (tmp_path / "line.json").write_text(json.dumps(one_track(trains=60)))

    assert "The layout is overloaded" in prose(cli("simulate", tmp_path / "line.json"))
    assert "overloaded" not in prose(cli("simulate", JUNCTION, "--periods", 2))


def test_progress_goes_to_standard_error(cli, monkeypatch):
    monkeypatch.setattr("junctura.cli.progress.QUIET_S", 0)

    result = cli("simulate", JUNCTION, "--periods", 1, "--format", "json")

    assert result.stderr.startswith("simulating: ")
    assert json.loads(result.stdout)["completed_trains"]


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ("--periods 0", "periods"),
        ("--periods 1e6", "too long"),
        ("--warm-up soon", "warm-up"),
        ("--arrivals fleet", "no fleet"),
        ("--arrivals timetable", "give a timetable"),
        ("--timetable missing.csv", "missing.csv"),
    ],
)
def test_bad_options_are_refused(cli, options, words):
    result = cli("simulate", JUNCTION, *options.split())

    assert result.exit_code == 1
    assert words in result.stderr


@pytest.mark.parametrize(
    "command", ["simulate {} --timetable {} --log {}", "timetable {} {} -o {}"]
)
def test_the_timetable_is_never_overwritten(cli, tmp_path, command):
    table = write_timetable(tmp_path / "t.csv", [("a", 0)])
    paths = iter([JUNCTION, table, table])

    result = cli(*(next(paths) if word == "{}" else word for word in command.split()))

    assert result.exit_code == 1
    assert table.read_text() == "flow,time\na,0\n"


def test_a_timetable_is_compressed_and_its_conflicts_are_listed(cli, cli_json, tmp_path):
    table = write_timetable(tmp_path / "t.csv", [("d", "6:10"), ("e", "6:10:30"), ("a", "7:00")])

    result = cli_json("timetable", JUNCTION, table)

    assert (result["trains"], result["areas"][0]["id"]) == (3, "W1")
    assert [(c["first"], c["second"]) for c in result["conflicts"]] == [("d 1", "e 1")]
    assert "conflicts between 1 pair of trains" in prose(cli("timetable", JUNCTION, table))


def test_a_plot_is_drawn_beside_the_same_result(cli_json, tmp_path):
    command = ("simulate", LAYOUTS / "passing-loops.yaml", "--periods", 0.1)

    assert cli_json(*command, "--plot", tmp_path / "run.svg") == cli_json(*command)
    assert "<svg" in (tmp_path / "run.svg").read_text(encoding="utf-8")
