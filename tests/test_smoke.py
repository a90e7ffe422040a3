"""A quick use of the libraries behind the commands, which CI repeats with their lowest versions."""

import subprocess
import sys

import pytest

from support.layouts import LAYOUTS

JUNCTION = LAYOUTS / "cross-cut-junction.yaml"


@pytest.mark.parametrize(
    ("arguments", "status", "words"),
    [
        (["--help"], 0, "capacity"),
        (["simulate", "--help"], 0, "--periods"),
        (["capacity"], 2, "Missing argument"),
        (["capacity", JUNCTION, "--format", "xml"], 2, "'xml' is not one of"),
    ],
)
def test_the_command_line_explains_itself(arguments, status, words):
    command = [sys.executable, "-m", "junctura", *arguments]

    result = subprocess.run(command, capture_output=True, text=True, check=False)

    assert (result.returncode, "Traceback" in result.stderr) == (status, False), result.stderr
    assert words in result.stdout + result.stderr


@pytest.mark.parametrize(
    ("command", "name", "start"),
    [
        ("draw -o", "a.png", b"\x89PNG"),
        ("capacity --plot", "a.pdf", b"%PDF"),
        ("report -o", "a.html", b"<!"),
        ("report -o", "a.xlsx", b"PK"),
        ("convert -o", "a.graphml", b"<"),
    ],
)
def test_each_kind_of_file_is_written(cli, tmp_path, command, name, start):
    result = cli(*command.split(), tmp_path / name, JUNCTION)

    assert result.exit_code == 0, result.stderr
    assert (tmp_path / name).read_bytes().startswith(start)
