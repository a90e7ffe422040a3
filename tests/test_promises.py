"""What programs may rely on: the public functions, the options and the JSON keys.

`promises.yaml` only ever grows. To change or remove anything in it is to break a user's program.
"""

import inspect
import json
import shlex
from pathlib import Path

import pytest
import typer
import yaml

import junctura
from junctura.cli.app import app
from support.layouts import LAYOUTS

PROMISES = yaml.safe_load(Path(__file__).with_name("promises.yaml").read_text("utf-8"))

FILES = {
    "times.csv": "flow,time\na,6:00\nd,6:00\n",
    "routes.csv": "route,entry,exit,switches,conflicts\n1,S1,S4,D reverse,\n2,S1,S5,D reverse,\n",
    "slip.yaml": f"base: {LAYOUTS / 'plain-haul.yaml'}\ntraffic: {{period: 8}}\n",
    "chain.yaml": "transitions: {up: {down: 1}, down: {up: 9}}\ncritical: [down]\n",
}


def arguments_of(function):
    """Return the arguments in order, with `=` after those that may be left out."""
    marks = {inspect.Parameter.VAR_POSITIONAL: "*", inspect.Parameter.KEYWORD_ONLY: "."}
    return [
        marks.get(each.kind, "") + name + "=" * (each.default is not each.empty)
        for name, each in inspect.signature(function).parameters.items()
    ]


def options_of(group, prefix=""):
    found = {}
    for name, command in group.commands.items():
        if hasattr(command, "commands"):
            found |= options_of(command, f"{name} ")
        else:
            flags = [flag for each in command.params for flag in each.opts if flag[0] == "-"]
            found[prefix + name] = sorted(flags)
    return found


def keys_of(value, prefix=""):
    """Return the way to every key. What stands under those in `closed` is left out."""
    if isinstance(value, list):
        return set().union(*(keys_of(each, prefix) for each in value))
    if not isinstance(value, dict):
        return set()
    inner = (keys_of(v, f"{prefix}{k}.") for k, v in value.items() if k not in PROMISES["closed"])
    return {prefix + key for key in value}.union(*inner)


def promised_keys(tree, prefix=""):
    """Spell out a list of keys in which `{key: [...]}` holds further keys."""
    keys = set()
    for entry in tree:
        ((key, inner),) = entry.items() if isinstance(entry, dict) else [(entry, [])]
        keys |= {prefix + key, *promised_keys(inner, f"{prefix}{key}.")}
    return keys


def command_in(folder, line):
    for name, content in FILES.items():
        (folder / name).write_text(content)
    places = {name: folder / name for name in FILES} | {p.name: p for p in LAYOUTS.iterdir()}
    return [places.get(word, word) for word in shlex.split(line)]


def test_the_public_names():
    assert sorted(junctura.__all__) == sorted([*PROMISES["functions"], *PROMISES["classes"]])


@pytest.mark.parametrize("name", PROMISES["functions"])
def test_a_function_keeps_its_arguments(name):
    assert arguments_of(getattr(junctura, name)) == PROMISES["functions"][name].split()


def test_the_classes_keep_their_attributes():
    made = {"Layout": junctura.example(), "InputError": junctura.InputError([])}

    for name, attributes in PROMISES["classes"].items():
        assert isinstance(made[name], getattr(junctura, name))
        assert set(attributes) <= set(dir(made[name]))


def test_an_assumption_keeps_its_keys():
    first, *_ = junctura.find_routes(junctura.example()).to_dict()["assumptions"]

    assert list(first) == PROMISES["assumption"]


def test_the_commands_keep_their_options():
    promised = {name: sorted(flags.split()) for name, flags in PROMISES["options"].items()}
    for name in promised.keys() - PROMISES["without_verbose"]:
        promised[name] = sorted([*promised[name], "--verbose", "-v"])

    assert options_of(typer.main.get_command(app)) == promised


@pytest.mark.parametrize("line", PROMISES["json"])
def test_a_command_keeps_its_json_keys(line, cli, tmp_path):
    result = cli(*command_in(tmp_path, line), "--format", "json")

    assert keys_of(json.loads(result.stdout)) == promised_keys(PROMISES["json"][line])


@pytest.mark.parametrize(
    ("command", "header"),
    [
        ("capacity", "id,kind,equipment,trains,tonnes,critical_trains,"),
        ("plan", "id,kind,equipment,cost,utilisation,bare_utilisation,"),
        (
            "sweep",
            "variant,speed_km_h,demand,payload_t,train_length_m,utilisation,bottleneck,trains,",
        ),
    ],
)
def test_csv_columns_keep_their_places(cli, command, header):
    assert cli(command, LAYOUTS / "plain-haul.yaml", "--format", "csv").stdout.startswith(header)


def test_every_area_of_a_station_has_its_random_order(data):
    areas = junctura.assess_capacity(junctura.load(data / "railml2" / "asker.railml")).areas

    assert None not in [area.random_order_utilisation for area in areas]
