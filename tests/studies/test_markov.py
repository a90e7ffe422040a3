"""The chain solver against closed forms, exact fractions and a simulation; and its commands."""

import math
import random
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy.linalg import expm

import junctura
from junctura.studies.moving_block import solver
from junctura.studies.moving_block.safety import assess_moving_block_safety, solve_chain
from junctura.studies.moving_block.service import assess_moving_block_service
from support.layouts import LAYOUTS, refused

SERVICE = {
    "arrival_rate": 6, "decision_rate": 360, "fitted_share": 0.7, "moving_rate": 20,
    "fixed_rate": 10, "fault_rate": 0.5, "lasting_share": 0.3,
}  # fmt: skip
SAFETY = {
    "failure_rate": 1e-4, "fail_safe_share": 0.99, "repair_rate": 2, "critical_repair_rate": 0.5,
}  # fmt: skip


def flags(options):
    return [
        part for key, value in options.items() for part in ("--" + key.replace("_", "-"), value)
    ]


def probabilities(result):
    return {state.id: state.probability for state in result.states}


def chains(exponents):
    """Square arrays of rates, each a power of ten, with nothing on the diagonal."""
    cells = st.integers(2, 5).flatmap(lambda n: st.lists(exponents, min_size=n * n, max_size=n * n))

    def square(powers):
        size = math.isqrt(len(powers))
        return 10.0 ** np.reshape(powers, (size, size)) * (1 - np.eye(size))

    return cells.map(square)


def exactly(rows, right):
    """Solve linear equations in fractions."""
    rows = [[*row, Fraction(value)] for row, value in zip(rows, right, strict=True)]
    for n in range(len(rows)):
        pivot = next(k for k in range(n, len(rows)) if rows[k][n])
        rows[n], rows[pivot] = rows[pivot], rows[n]
        own = [each / rows[n][n] for each in rows[n]]
        rows = [[a - row[n] * b for a, b in zip(row, own, strict=True)] for row in rows]
        rows[n] = own
    return [float(row[-1]) for row in rows]


@given(chains(st.integers(-12, 3)))
def test_the_solver_keeps_every_digit_over_fifteen_orders(rates):
    generator, size = [list(map(Fraction, row)) for row in rates], len(rates)
    for n, row in enumerate(generator):
        row[n] = -sum(row)
    balance = [[Fraction(1)] * size, *list(zip(*generator, strict=True))[1:]]
    steady = exactly(balance, [1] + [0] * (size - 1))
    times = exactly([row[:-1] for row in generator[:-1]], [-1] * (size - 1))
    assert solver.steady_state(rates) == approx(steady, rel=1e-12, abs=0)
    assert solver.probabilities_at(rates, 0, 1e16) == approx(steady, rel=1e-9, abs=0)
    assert solver.mean_time(rates, 0, [size - 1]) == approx(times[0], rel=1e-12)


@given(chains(st.floats(-2, 1)), st.floats(0, 20))
def test_probabilities_over_time_are_the_matrix_exponential(rates, time):
    expected = expm((rates - np.diag(rates.sum(axis=1))) * time)[0]
    assert solver.probabilities_at(rates, 0, time) == approx(expected)


def test_a_rare_failure_over_time():
    expected = 1e-12 / (1e-12 + 2) * -math.expm1(-(1e-12 + 2) * 0.3)
    found = solver.probabilities_at(np.array([[0, 1e-12], [2, 0]]), 0, 0.3)[1]
    assert found == approx(expected, rel=1e-12, abs=0)


def test_a_long_chain_does_not_overflow():
    rates = np.diag([1.0] * 99, 1) + np.diag([1e-9] * 99, -1)
    assert solver.steady_state(rates)[-2:] == approx([1e-9, 1], rel=1e-6, abs=0)


def test_a_target_that_may_be_missed_takes_for_ever():
    rates = np.array([[0, 1.0, 1.0], [0, 0, 0], [0, 0, 0]])
    assert solver.mean_time(rates, 0, [1]) == math.inf
    assert solver.mean_time(rates, 0, [1, 2]) == approx(0.5)


def test_the_service_example(cli_json):
    result = cli_json("moving-block", "service", *flags(SERVICE), "--recovery-rate", 6)
    found = {state["id"]: state["probability"] for state in result["states"]}
    assert (found["2"], found["21"]) == approx((0.146210, 0.128456), abs=5e-7)
    assert result["capacity_trains_per_h"] == approx(14.098, abs=5e-4)


def test_the_second_fault_variant_by_hand():
    result = assess_moving_block_service(**SERVICE, after_fault="fixed-block")
    fitted_h = (1 + 0.15 / 10) / (20 + 0.15)
    assert "31" not in probabilities(result)
    for point in result.curve:
        service_h = 1 / 360 + point.fitted_share * fitted_h + (1 - point.fitted_share) / 10
        assert point.capacity_trains_per_h == approx(1 / service_h)


@pytest.mark.parametrize(
    "result",
    [
        assess_moving_block_service(**{**SERVICE, "fault_rate": 5}),
        assess_moving_block_safety(
            **{**SAFETY, "failure_rate": 4, "fail_safe_share": 0.8},
            arrival_rate=6,
            service_rate=10,
            resume_share=0.4,
        ),
    ],
    ids=["service", "safety"],
)
def test_a_simulation_of_the_chain_agrees(result):
    chance, state = random.Random(1), "0"
    hours = dict.fromkeys(probabilities(result), 0.0)
    exits = {each: [t for t in result.transitions if t.source == each] for each in hours}
    for _ in range(150_000):
        stay_h, target = min((chance.expovariate(t.rate_per_h), t.target) for t in exits[state])
        hours[state] += stay_h
        state = target
    shares = {each: time_h / sum(hours.values()) for each, time_h in hours.items()}
    assert shares == approx(probabilities(result), rel=0.04)


def test_the_safety_example(cli_json):
    result = cli_json("moving-block", "safety", *flags(SAFETY))
    assert result["critical_probability"] == approx(1.999897e-6, abs=5e-13)
    assert result["approximate_probability"] == approx(2e-6)
    assert result["mean_time_to_critical_h"] == approx((1 / 1e-4 + 0.99 / 2) / 0.01)


@pytest.mark.parametrize("rate", [10.0**-power for power in range(13)])
def test_the_closed_form_for_every_failure_rate(rate):
    expected = 2 * rate * 0.01 / (2 * 0.5 + rate * (0.99 * 0.5 + 0.01 * 2))
    found = assess_moving_block_safety(**{**SAFETY, "failure_rate": rate}).critical_probability
    assert found == approx(expected, rel=1e-12, abs=0)


def test_safety_with_waiting_by_hand():
    result = assess_moving_block_safety(**SAFETY, arrival_rate=6, service_rate=20, resume_share=0.4)
    # Each state's probability as a multiple of that of working.
    safe, unseen, waiting = 0.99e-4 / 2, 1e-6 / 0.5, (20 + 0.6e-4) / 6
    assert result.critical_probability == approx(unseen / (1 + safe + unseen + waiting), rel=1e-9)


def test_a_system_that_always_fails_safe_is_never_critical(cli):
    options = {**SAFETY, "fail_safe_share": 1}
    result = assess_moving_block_safety(**options)
    assert (result.critical_probability, result.mean_time_to_critical_h) == (0, None)
    assert "never" in cli("moving-block", "safety", *flags(options)).stdout


def test_a_layout_and_its_options_agree():
    layout = junctura.example("moving-block-line")
    fixed_s, moving_s = 24 + (750 + 2000 + 200) / 30, 12 + (750 + 100 + 200) / 30
    drawn = assess_moving_block_service(layout)
    typed = assess_moving_block_service(
        arrival_rate=16, fixed_rate=3600 / fixed_s, speed=108, braking=0.6, train_length=200
    )
    assert (drawn.fixed_interval_s, drawn.moving_interval_s) == approx((fixed_s, moving_s))
    assert drawn.capacity_trains_per_h == approx(typed.capacity_trains_per_h)
    assert probabilities(drawn) == approx(probabilities(typed))
    up = assess_moving_block_safety(layout, line="up", **SAFETY)
    by_rates = assess_moving_block_safety(arrival_rate=12, service_rate=3600 / moving_s, **SAFETY)
    assert up.critical_probability == approx(by_rates.critical_probability, rel=1e-9)


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["safety", *flags({**SAFETY, "fail_safe_share": 1.2})], "'1.2' must be at most 1"),
        (["safety", *flags({**SAFETY, "repair_rate": -2})], "repair-rate '-2' cannot be negative"),
        (
            ["safety", *flags({**SAFETY, "repair_rate": 0, "critical_repair_rate": 0})],
            "no single steady state: it never leaves (2) or (3)",
        ),
        (["safety", *flags(SAFETY), "--resume-share", 0.5], "needs an arrival-rate"),
        (["service", *flags({**SERVICE, "fitted_share": -0.1})], "cannot be negative"),
        (["service", *flags({**SERVICE, "fixed_rate": 0})], "must be above zero"),
        (["service", *flags(SERVICE), "--after-fault", "fixed"], "did you mean fixed-block?"),
        (["service", "--fixed-rate", 10], "moving-rate is missing"),
        (["service", LAYOUTS / "moving-block-line.yaml", "--line", "dwn"], "did you mean down?"),
    ],
)
def test_bad_options_are_refused(cli, arguments, words):
    result = cli("moving-block", *arguments)
    assert result.exit_code == 1 and words in result.stderr


@pytest.mark.parametrize(
    "text",
    [
        "critical: down\ntransitions:\n  up: {down: 24 per day}\n  down: {up: 3}\n",
        '{"critical": ["down"], "transitions": {"up": {"down": 1}, "down": {"up": "0.05/min"}}}',
    ],
)
def test_a_chain_from_a_file(cli_json, tmp_path, text):
    (file := tmp_path / "pump").write_text(text)
    result = cli_json("moving-block", "chain", file, "--time", "30 min")
    assert (result["critical_probability"], result["mean_time_to_critical_h"]) == approx((0.25, 1))
    assert result["states"][1]["over_time"] == approx([0.25 * (1 - math.exp(-2))])


@pytest.mark.parametrize(
    ("text", "line", "words"),
    [
        ("transitions:\n  a: {b: 1}\n  b: {a: -1}", 3, "transition b: a '-1' cannot be negative"),
        ("transitions:\n  a: {b: 1, c: 1}", None, "no single steady state"),
        ("transitions:\n  a: {a: 1}", 2, "leads to itself"),
        ("transitions:\n  a: {b: 1}\nstart: c", 3, "start names c"),
        ("states: {a: up}\ntransitions:\n  a: {b: 1}", 3, "not a state"),
        ("transitions:\n  a: {b: 1}\ncritcal: b", 3, "unknown key"),
        ("nodes: {}", None, "this is no chain"),
    ],
)
def test_a_bad_chain_is_refused_at_its_line(tmp_path, text, line, words):
    (file := tmp_path / "chain.yaml").write_text(text)
    (finding,) = refused(solve_chain, file)
    assert (finding.file, finding.line) == (str(file), line) and words in finding.message
