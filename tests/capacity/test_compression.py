"""Max-plus compression, against the figures of the method and against plain loops."""

import subprocess
import sys
from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import junctura
from junctura.capacity import orders
from junctura.capacity.best_order import best_order
from junctura.capacity.compression import cycle_time_s
from junctura.capacity.headways import busiest_section_s, minimum_headways
from junctura.capacity.random_order import random_order
from support.layouts import LAYOUTS, layout_of
from support.runs import flow, single_line

PERIOD_S = 15 * 3600
NO = np.nan


def junction(through, branch):
    flows = {name: {"trains": through if name in "ab" else branch} for name in "abcdef"}
    return junctura.example("cross-cut-junction").changed({"traffic": {"flows": flows}})


def area(layout, name, **options):
    return next(a for a in junctura.assess_capacity(layout, **options).areas if a.id == name)


@pytest.mark.parametrize(
    ("mix", "busiest", "best", "in_random_order"),
    [
        ((20, 10), 40, 50, 61.34),
        ((30, 20), 70, 90, 110.41),
        ((40, 30), 100, 130, 159.41),
        ((60, 30), 120, 150, 184.02),
        ((70, 40), 150, 190, 233.15),
    ],
)
def test_the_papers_rows_counted_in_equal_intervals(mix, busiest, best, in_random_order):
    found = area(junction(*mix), "W1", interval=60)

    intervals = PERIOD_S / 60
    assert found.busiest_section_occupancy * intervals == pytest.approx(busiest)
    assert found.best_order_occupancy * intervals == pytest.approx(best)
    assert found.best_order_bound * intervals == pytest.approx(best)
    assert found.random_order_occupancy * intervals == pytest.approx(in_random_order, rel=0.005)
    assert 0 < found.random_order_occupancy_margin < 0.01 * found.random_order_occupancy


def test_the_best_order_runs_every_train_and_no_rivals_side_by_side():
    found = area(junction(40, 30), "W1", interval=60)

    trains = dict.fromkeys("abcdef", 0.0)
    for batch in found.best_order:
        assert len(batch.movements) == 1 or "".join(batch.movements) in {"ab", "af", "bc", "cf"}
        for movement, count in zip(batch.movements, batch.trains, strict=True):
            trains[movement] += count
    assert trains == pytest.approx({"a": 40, "b": 40, "c": 30, "d": 30, "e": 30, "f": 30})
    assert sum(batch.duration_s for batch in found.best_order) == pytest.approx(130 * 60)


def test_five_rivals_in_a_ring_need_the_linear_programme():
    # Each conflicts with its two neighbours, so two run at a time: 5 / 2 intervals for one each.
    apart = np.abs(np.subtract.outer(range(5), range(5)))

    best = best_order(np.ones(5), np.where(np.isin(apart, (2, 3)), NO, 100.0))

    assert (best.occupied_s, best.bound_s) == pytest.approx((250, 250))


CROSSOVER = """
    nodes: {w1: {kind: boundary}, e1: {kind: boundary}, w2: {kind: boundary}, e2: {kind: boundary},
            A: {kind: switch}, B: {kind: switch}}
    tracks:
      in1:  {from: w1, to: A.toe, length: 100}
      out1: {from: A.straight, to: e1, length: 100}
      in2:  {from: w2, to: B.straight, length: 100}
      out2: {from: B.toe, to: e2, length: 100}
      x:    {from: A.diverging, to: B.diverging, length: 40}
    trains: {t: {length: 100, speed: 36}}
    traffic: {flows: {one: {from: w1, to: e1, trains: 10}, two: {from: w2, to: e2, trains: 2}}}
"""


def test_two_independent_flows_take_as_long_as_the_busier():
    found = area(layout_of(CROSSOVER), "A", interval="6.5 min")

    assert found.occupancy == pytest.approx(0.939, abs=0.0005)
    assert found.busiest_section_occupancy == pytest.approx(65 / 60)
    assert found.best_order_occupancy == pytest.approx(65 / 60)
    assert found.random_order_occupancy == pytest.approx(65 / 60)
    assert found.random_order_utilisation == pytest.approx(70 / 60)  # With a reserve of 30 s.


@pytest.mark.parametrize("command", ["capacity", "compare"])
@pytest.mark.parametrize(("limit", "said"), [(0.43, True), (0.75, False), (0.3, False)])
def test_it_is_said_when_only_the_random_order_is_over_the_limit(cli, command, limit, said):
    # Equipped, at 10 km/h, the pairwise utilisation is the paper's 0.42.
    result = cli(command, LAYOUTS / "cross-cut-junction.yaml", "--limit", limit)

    assert ("pairwise figure is optimistic" in " ".join(result.stdout.split())) == said


def test_results_repeat_from_run_to_run():
    assert area(junction(40, 30), "W1") == area(junction(40, 30), "W1")


def test_a_flow_of_no_trains_changes_nothing():
    layout = junction(40, 30)
    idle = layout.changed({"traffic": {"flows": {"g": flow("from_shaft", "north", 0)}}})

    assert area(idle, "W1").random_order_occupancy == area(layout, "W1").random_order_occupancy


def test_the_most_loaded_areas_are_compressed_first(monkeypatch):
    monkeypatch.setattr(orders, "EFFORT", 2 * orders.PLAIN_EFFORT)

    areas = junctura.assess_capacity(layout_of(single_line(4, 3))).areas

    done = [a.utilisation for a in areas if a.random_order_occupancy is not None]
    left = [a.utilisation for a in areas if a.random_order_occupancy is None]
    assert min(done) >= max(left) - 1e-9


def test_the_papers_junction_needs_no_optimiser():
    code = (
        "import sys, junctura; junctura.compare(junctura.example('cross-cut-junction'));"
        "print({'scipy.optimize', 'scipy.stats'} & set(sys.modules))"
    )

    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "set()\n"


@st.composite
def stairways(draw):
    """Trains, and the start and finish of their blocking times in sections that some share."""
    rng = np.random.default_rng(draw(st.integers(0, 10_000)))
    shape = draw(st.integers(1, 6)), draw(st.integers(1, 5))
    used = rng.random(shape) < 0.5
    used[range(shape[0]), rng.integers(shape[1], size=shape[0])] = True
    start_s = np.where(used, rng.integers(0, 100, shape), NO)
    finish_s = start_s + rng.integers(10, 100, shape)
    return rng.integers(1, 20, shape[0]).astype(float), start_s, finish_s


def stacked_s(start_s, finish_s, order):
    """Drop each train's blocking times on those before, section by section; return the top."""
    free_s = dict.fromkeys(range(start_s.shape[1]), 0.0)
    used = [np.flatnonzero(~np.isnan(row)).tolist() for row in start_s]
    start_s, finish_s = start_s.tolist(), finish_s.tolist()
    for m in order:
        at_s = max(free_s[section] - start_s[m][section] for section in used[m])
        free_s.update({section: at_s + finish_s[m][section] for section in used[m]})
    return max(free_s.values())


@settings(max_examples=20)
@given(stairways(), st.sampled_from([1, 7, 41]))
def test_the_cycle_time_is_what_each_repetition_of_an_order_adds(stairway, length):
    trains, start_s, finish_s = stairway
    order = np.random.default_rng(length).integers(len(trains), size=length)

    once, twice = (stacked_s(start_s, finish_s, order.tolist() * n) for n in (60, 120))

    found_s = cycle_time_s(minimum_headways(start_s, finish_s), order)
    assert found_s == pytest.approx((twice - once) / 60)


@settings(max_examples=8)
@given(stairways())
def test_the_random_order_is_that_of_one_long_plain_stack(stairway):
    trains, start_s, finish_s = stairway
    order = np.random.default_rng(0).choice(len(trains), 20_000, p=trains / trains.sum())

    found = random_order(trains, minimum_headways(start_s, finish_s))

    plain_s = stacked_s(start_s, finish_s, order.tolist()) * trains.sum() / len(order)
    assert found.occupied_s == pytest.approx(plain_s, rel=0.03)
    assert found.margin_s < 0.01 * found.occupied_s


@settings(max_examples=40)
@given(stairways())
def test_busiest_section_bound_best_and_random_order_rise_in_turn(stairway):
    # Taken from the models themselves, as `capacity` would mask a fault by clamping them.
    trains, start_s, finish_s = stairway
    intervals_s, busiest_s = minimum_headways(start_s, finish_s), busiest_section_s(*stairway)

    best, expected = best_order(trains, intervals_s), random_order(trains, intervals_s)

    figures = (busiest_s, best.occupied_s, expected.occupied_s + 2 * expected.margin_s)
    assert all(low <= high + 1e-6 for low, high in pairwise(figures))
    order = np.random.default_rng(0).permutation(np.repeat(range(len(trains)), trains.astype(int)))
    assert best.bound_s <= cycle_time_s(intervals_s, order) + 1e-6
