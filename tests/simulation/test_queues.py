"""Waits and throughput against queueing theory, compression and sums by hand."""

import numpy as np
import pytest

import junctura
from junctura.simulation.simulate import simulate
from support.generated import signal
from support.haulage import merge
from support.layouts import layout_of
from support.runs import EQUIPMENT, flow, one_track, write_timetable

BLOCKED_S = 114
"""Of `one_track`, unequipped: 60 s to set, 400 m at 10 m/s, and 14 s to release."""


def test_ten_trains_an_hour_at_180_s_wait_90_s():
    layout = layout_of(one_track(960))
    assert junctura.assess_capacity(layout).areas[0].mean_interval_s == pytest.approx(180)

    result = simulate(layout, periods=2000)

    assert result.mean_wait_s == pytest.approx(90, abs=result.mean_wait_margin_s)
    assert result.mean_wait_margin_s < 9
    assert result.sections[0].occupancy == pytest.approx(0.5, abs=0.01)
    (entry,) = result.signals
    assert entry.held_trains / entry.trains == pytest.approx(0.5, abs=0.02)
    assert entry.mean_queue == pytest.approx(0.25, rel=0.1)  # Little's law: 90 s / 360 s.
    # Erlang's distribution of the wait in M/D/1 reaches 0.95 at 2.05 intervals.
    assert result.p95_wait_s == pytest.approx(2.05 * 180, rel=0.06)


@pytest.mark.parametrize("equipment", EQUIPMENT)
def test_one_flow_waits_as_m_d_1_says_under_every_kind_of_equipment(equipment):
    plan = one_track(400 if equipment == "moving_block" else 2000, 1, equipment, braking=0.4)
    interval_s = junctura.assess_capacity(layout_of(plan)).areas[0].mean_interval_s
    plan["traffic"]["period"] = 2 * interval_s  # Half load, at which the wait is half an interval.

    result = simulate(layout_of(plan), periods=6000)

    assert result.mean_wait_s == pytest.approx(interval_s / 2, rel=0.12)


def test_confidence_intervals_hold_the_true_wait_about_19_times_in_20():
    layout = layout_of(one_track(960))

    runs = [simulate(layout, periods=100, seed=seed) for seed in range(40)]

    assert 34 <= sum(abs(run.mean_wait_s - 90) <= run.mean_wait_margin_s for run in runs) < 40


@pytest.mark.parametrize("equipment", [kind for kind in EQUIPMENT if kind != "none"])
def test_a_saturated_junction_passes_what_the_random_order_promises(equipment):
    variants = {"variants": {"equipped": {"equipment": equipment}}}
    layout = junctura.example("cross-cut-junction").changed(variants)
    junction = next(a for a in junctura.assess_capacity(layout).areas if a.id == "W1")

    # About 3,000 trains.
    result = simulate(layout, arrivals="saturated", periods=15 * junction.occupancy, warm_up="1 h")

    expected = junction.trains / junction.random_order_occupancy
    assert result.trains_per_period == pytest.approx(expected, rel=0.03)
    assert result.flows[0].completed_trains / result.completed_trains == pytest.approx(0.2, rel=0.1)


def test_even_trains_under_capacity_never_wait():
    result = simulate(layout_of(one_track()), arrivals="even", periods=3)

    assert (result.completed_trains, result.completed_tonnes) == (30, 1500)
    assert (result.mean_wait_s, result.p95_wait_s, result.waiting_trains) == (0, 0, 0)
    assert result.sections[0].occupancy == pytest.approx(10 * BLOCKED_S / 3600)


def test_demand_above_capacity_passes_the_capacity_and_queues_the_rest():
    result = simulate(layout_of(one_track(trains=60)), arrivals="even", periods=9)

    assert result.trains_per_period == pytest.approx(3600 / BLOCKED_S, abs=0.2)
    assert result.waiting_trains == pytest.approx(600 - 36_000 / BLOCKED_S, abs=2)
    assert result.signals[0].max_queue == pytest.approx(result.waiting_trains, abs=1)


@pytest.mark.parametrize("arrivals", ["poisson", "even", "saturated"])
def test_no_trains_at_all(arrivals):
    result = simulate(layout_of(one_track(trains=0)), arrivals=arrivals, log=True, graph=True)

    assert (result.completed_trains, result.mean_wait_s, result.deadlock) == (0, 0, False)


def test_trains_that_come_together_leave_an_interval_apart(tmp_path):
    table = write_timetable(tmp_path / "t.csv", [("a", "1:00")] * 3)

    result = simulate(layout_of(one_track()), timetable=table, log=True)

    ends_s = [event.time_s for event in result.events if event.event == "finish"]
    assert ends_s == [3630, 3630 + BLOCKED_S, 3630 + 2 * BLOCKED_S]
    assert (result.mean_wait_s, result.signals[0].max_queue) == (BLOCKED_S, 2)


@pytest.mark.parametrize(("length_m", "held_at"), [(100, "S1"), (600, "west")])
def test_a_held_train_blocks_what_lies_under_it(tmp_path, length_m, held_at):
    # west ---S1>---S2>---S3>-- platform --S4> east
    # A train stands at S4 for an hour. Behind it, a short one fills a 500 m block; a long one, two.
    plan = one_track(1500, equipment="auto_interlocking", length=length_m)
    plan["nodes"] |= {"k": {"kind": "link"}}
    plan["tracks"] = {
        "line": {"from": "west", "to": "k.a", "length": 1500},
        "platform": {"from": "k.b", "to": "east", "length": 800},
    }
    plan["signals"] = {f"S{n}": signal("line", 500 * n) for n in (1, 2, 3)}
    plan["signals"]["S4"] = signal("platform", 700)
    plan["traffic"]["flows"]["slow"] = flow("west", "east", stops={"platform": "1 h"})
    rows = [("slow", 0), ("a", 300), ("a", 600), ("a", 900)]

    result = simulate(
        layout_of(plan), timetable=write_timetable(tmp_path / "t.csv", rows), log=True
    )

    long_waits = [(e.train, e.place) for e in result.events if (e.wait_s or 0) > 2000]
    assert long_waits[0] == ("a 1", "S3")
    assert ("a 3", held_at) in long_waits


def test_the_same_seed_gives_the_same_run_and_another_another():
    layout = junctura.example("passing-loops")

    runs = [simulate(layout, periods=1, seed=seed, log=True) for seed in (7, 7, 8)]

    assert runs[0] == runs[1]
    assert runs[0].events != runs[2].events


def test_progress_rises_to_the_whole():
    told = []

    simulate(layout_of(one_track()), periods=99, progress=lambda *done: told.append(done))

    assert len(told) > 2
    assert told == sorted(told)
    assert told[-1] == (360_000, 360_000)


def test_a_column_of_the_timetable_that_is_not_read_is_named(tmp_path):
    (table := tmp_path / "t.csv").write_text("flow,time,wagons\na,6:00,20\n")

    assert "wagons" in simulate(layout_of(one_track()), timetable=table).assumptions[0].elements


def test_the_time_distance_line_shows_a_wait(tmp_path):
    table = write_timetable(tmp_path / "t.csv", [("a", 1000), ("a", 1000)])

    lines = simulate(layout_of(one_track()), timetable=table, graph=True).time_distance.lines

    assert [(line.times_s, line.distances_m) for line in lines] == [
        ((1000, 1030), (0, 300)),
        ((1000 + BLOCKED_S, 1030 + BLOCKED_S), (0, 300)),
    ]


def test_tracks_side_by_side_at_the_origin_are_drawn_side_by_side():
    # Both approaches end at the switch, and the shorter starts 500 m further on.
    lines = simulate(merge(), periods=2, graph=True).time_distance.lines

    assert {line.flow: line.distances_m[0] for line in lines} == {"north": 0, "south": 500}
    assert all(list(line.distances_m) == sorted(line.distances_m) for line in lines)


def test_the_graph_of_a_level_counts_from_where_its_longest_journey_starts():
    graph = simulate(junctura.example("mine-level"), periods=0.2, graph=True).time_distance

    assert graph.origin == "T1"


def test_no_line_runs_faster_than_its_train_on_a_level_with_a_turning_loop():
    layout = junctura.example("mine-level")
    top_m_s = max(train.speed_m_s for train in layout.description.trains.values())

    for line in simulate(layout, periods=0.2, graph=True).time_distance.lines:
        assert all(abs(np.diff(line.distances_m)) <= top_m_s * np.diff(line.times_s) + 0.2)


def test_the_two_tracks_of_a_double_line_are_measured_from_the_same_end():
    layout = junctura.example("moving-block-line")

    lines = simulate(layout, periods=1, graph=True).time_distance.lines

    assert {line.distances_m[0] < line.distances_m[-1] for line in lines} == {True, False}
