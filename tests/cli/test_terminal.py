"""The shape of every command's text: the answer, one table, and the key assumptions."""

import os
import re
import subprocess
import sys

import pytest

from junctura.cli.app import COMMANDS, FILE_WRITERS
from junctura.cli.colour import coloured_lines
from junctura.common.errors import Assumption
from junctura.report.outline import outline
from junctura.report.page import Column, CrossTable, Page, Table
from junctura.report.text import block_lines, page_lines
from support.layouts import LAYOUTS

JUNCTION = LAYOUTS / "cross-cut-junction.yaml"
RULE = re.compile(r"^-+(  -+)+$", re.MULTILINE)
SENTENCE_END = re.compile(r"[.?](?: |$)")
ESCAPE = re.compile("\x1b\\[[0-9;]*m")

ARGUMENTS = {
    "example": [],
    **dict.fromkeys(("check", "routes", "conflicts", "capacity", "compare"), (JUNCTION,)),
    **dict.fromkeys(("running-time", "plan", "improve", "verify"), (JUNCTION,)),
    "simulate": [JUNCTION, "--periods", 2],
    "timetable": [JUNCTION, "times.csv"],
    "sweep": [JUNCTION, "--speed", "5,10"],
    "fleet": [LAYOUTS / "mine-level.yaml", "--demand", 0.3],
    "place-signals": [JUNCTION, "--replace"],
    "safety": [LAYOUTS / "plain-haul.yaml"],
    "hump": [LAYOUTS / "hump-yard.yaml", "--wagons", 1000],
    "workload": [LAYOUTS / "control-districts.yaml"],
    "moving-block service": [LAYOUTS / "moving-block-line.yaml"],
    "moving-block chain": ["chain.yaml"],
}
FILES = {
    "times.csv": "flow,time\na,6:00\nd,6:00\n",
    "chain.yaml": "transitions: {up: {down: 1}, down: {up: 9}}\ncritical: [down]\n",
}


def answer_of(result):
    return " ".join(result.stdout.partition("\n\n")[0].split())


def test_the_shape_is_tested_for_every_command():
    shown = {each.__name__.replace("_", "-") for each in COMMANDS if each not in FILE_WRITERS}

    assert shown <= set(ARGUMENTS)


@pytest.mark.parametrize("command", ARGUMENTS)
def test_a_command_gives_its_answer_and_at_most_one_table(cli, command, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, content in FILES.items():
        (tmp_path / name).write_text(content)

    result = cli(*command.split(), *ARGUMENTS[command])

    answer = answer_of(result)
    assert result.exit_code == 0
    assert answer.endswith(".")
    assert len(SENTENCE_END.findall(answer)) <= 3
    assert not RULE.search(result.stdout.partition("\n\n")[0])
    assert len(RULE.findall(result.stdout)) <= 1
    assert not re.search(r"Z_0|\x1b|\d\d\.\d+ trains\b(?!\san\shour)", result.stdout)


def test_the_demo_is_short_and_leads_with_the_gain_of_the_paper(cli):
    result = cli("compare", JUNCTION)

    assert len(result.stdout.splitlines()) <= 30
    assert re.match(r"Variant equipped can carry 2\.5\d times", answer_of(result))
    assert "junction W1; the pairwise gain at the bottleneck is 2.5" in answer_of(result)
    assert "calibration" in result.stdout


def test_verbose_shows_every_assumption_and_the_other_tables(cli, cli_json):
    text = cli("capacity", JUNCTION, "--verbose").stdout

    assert len(RULE.findall(text)) > 1
    for each in cli_json("capacity", JUNCTION)["assumptions"]:
        assert each["message"] in " ".join(text.split())


def test_an_unchecked_capacity_says_so_in_the_answer(cli):
    for command in ("capacity", "compare"):
        assert "unchecked" in answer_of(cli(command, JUNCTION, "--interval", 100))


def test_compare_says_why_equipment_lowers_the_capacity(cli, tmp_path):
    file = tmp_path / "long.yaml"
    file.write_text(
        f"base: {JUNCTION}\nequipment: {{slow: {{like: auto_interlocking, approach: 400}}}}\n"
        "variants: {usual: {equipment: auto_interlocking}, long: {equipment: slow}}\n"
    )

    text = " ".join(cli("compare", file, "--variant", "usual", "--variant", "long").stdout.split())

    assert "Why long carries less than usual" in text
    assert "400 m ahead, against 68 m" in text


def test_only_a_fleet_that_mostly_waits_is_told_to_shrink(cli):
    small, large = (
        answer_of(cli("simulate", LAYOUTS / "mine-level.yaml", "--fleet", size, "--periods", 1))
        for size in (3, 12)
    )

    assert "junctura fleet" not in small
    assert "fewer trains may haul as much or more; `junctura fleet`" in large


def test_warnings_and_unused_input_are_never_left_to_verbose():
    assumptions = [Assumption("detail", f"Detail {n}") for n in range(5)]
    assumptions += [Assumption("stalls", "Warning: it stalls"), Assumption("not-used", "Unused")]

    lines = list(page_lines(outline(Page("", [], ["Yes."]), assumptions, verbose=False), 80))

    assert lines[3:5] == ["  - Warning: it stalls.", "  - Unused."]
    assert lines[-1] == "--verbose shows 2 more assumptions."


@pytest.mark.parametrize(("width", "shown"), [(200, 60), (140, 60), (80, 60), (48, 19)])
def test_the_grid_is_shown_as_far_as_the_terminal_is_wide(width, shown):
    grid = CrossTable([f"r{n:03}x" for n in range(60)], ["#" * 60] * 60, "")

    lines = list(block_lines(grid, width))

    assert [line.count("#") for line in lines if "#" in line] == [shown] * shown
    assert max(map(len, lines)) <= width
    assert ("Only the first" in " ".join(lines)) == (shown < 60)


def test_a_terminal_gets_colour_and_names_stay_text(monkeypatch):
    monkeypatch.setenv("FORCE_COLOR", "1")
    monkeypatch.setenv("TERM", "xterm")
    name = "[bold]:smile:\x1b[2J"
    page = Page(name, [Table(name, [Column(name)], [[name]], name)], [name])

    text = "\n".join(coloured_lines(outline(page, [Assumption("a", name)], verbose=False), 80))

    assert ESCAPE.search(text)
    assert ESCAPE.sub("", text).count(r"[bold]:smile:\x1b[2J") == 7
    assert "\x1b" not in ESCAPE.sub("", text)


def test_a_pipe_does_not_wait_for_rich():
    command = [sys.executable, "-X", "importtime", "-m", "junctura", "routes", JUNCTION]

    done = subprocess.run(command, capture_output=True, text=True, env=os.environ, check=True)

    assert not re.search(r"\| +rich\b", done.stderr)
