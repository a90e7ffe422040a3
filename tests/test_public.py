"""What every public function does with its arguments."""

import inspect
import pickle

import numpy as np
import pytest

import junctura
from junctura.common.options import whole_number
from support.layouts import refused

JUNCTION = junctura.example()
FUNCTIONS = [f for name in junctura.__all__ if inspect.isfunction(f := getattr(junctura, name))]


def required_besides_the_first(function):
    _, *others = inspect.signature(function).parameters.values()
    return {p.name: "1" for p in others if p.default is p.empty and p.kind is not p.VAR_POSITIONAL}


@pytest.mark.parametrize(
    "function", [f for f in FUNCTIONS if list(inspect.signature(f).parameters)[:1] == ["layout"]]
)
@pytest.mark.parametrize(
    ("wrong", "fix"), [("a.yaml", "junctura.load('a.yaml')"), ([JUNCTION], "one layout at a time")]
)
def test_what_is_no_layout_is_refused_with_the_fix(function, wrong, fix):
    (finding,) = refused(function, wrong, **required_besides_the_first(function))

    assert fix in finding.fix


def test_further_layouts_and_paths_are_checked_too():
    assert "junctura.load" in refused(junctura.compare, JUNCTION, "b.yaml")[0].fix
    assert "name of a file" in refused(junctura.load, JUNCTION)[0].message
    assert "not NoneType" in refused(junctura.check, None)[0].message


@pytest.mark.parametrize(
    ("name", "options"),
    [
        ("find_routes", {"alternatives": 2}),
        ("assess_capacity", {"speed": 12, "interval": 200}),
        ("simulate", {"seed": 3, "periods": 1, "replications": 2, "jobs": 1}),
        ("sweep", {"speed": [8, 12], "demand": 1}),
    ],
)
def test_numpy_numbers_give_what_pythons_own_do(name, options):
    function = getattr(junctura, name)

    result = function(JUNCTION, **{key: np.int64(value) for key, value in options.items()})

    assert result.to_dict() == function(JUNCTION, **options).to_dict()


def test_a_change_may_hold_numpy_numbers():
    changed = JUNCTION.changed({"clearance": np.int32(12)})

    assert changed.description.clearance_m == 12


@pytest.mark.parametrize("function", FUNCTIONS)
def test_a_public_function_is_still_documented_and_can_be_pickled(function):
    assert pickle.loads(pickle.dumps(function)) is function
    assert function.__doc__ == inspect.unwrap(function).__doc__ is not None


@pytest.mark.parametrize("value", [0, 10, 1.5, True, "many", float("nan"), float("inf"), [2], None])
def test_what_is_no_whole_number_in_range_is_refused_by_name(value):
    (finding,) = refused(whole_number, "jobs", value, 1, 9)

    assert finding.message == f"jobs '{value}' must be a whole number from 1 to 9"


def test_a_large_seed_keeps_every_digit():
    assert whole_number("seed", np.uint64(2**64 - 1), 0) == 2**64 - 1
