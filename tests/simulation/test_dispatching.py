"""No section holds two trains, no train is lost or starved, and nothing deadlocks."""

import random
from collections import Counter

import numpy as np
import pytest
from hypothesis import assume, given, settings

import junctura
from junctura.simulation import exit_order
from junctura.simulation.simulate import simulate
from support.layouts import layout_of, refused
from support.runs import (
    EQUIPMENT,
    busy_tangles,
    double_bookings,
    drivable,
    finishes,
    flow,
    never_freed,
    single_line,
    single_lines,
    write_timetable,
)


@pytest.fixture(scope="module")
def rush(tmp_path_factory):
    """Send trains of random flows into a layout within ten minutes, and see them all through."""
    path = tmp_path_factory.mktemp("rush") / "timetable.csv"

    def run(layout, trains=20):
        chance, flows = random.Random(0), list(layout.description.traffic.flows)
        rows = [(chance.choice(flows), chance.randrange(600)) for _ in range(trains)]
        result = simulate(layout, timetable=write_timetable(path, rows), log=True, graph=True)

        assert not result.deadlock
        assert double_bookings(result.events) == never_freed(result.events) == []
        ended = {name: len(set(trains)) for name, trains in finishes(result.events).items()}
        assert ended == Counter(name for name, _ in rows)
        assert result.completed_trains == trains
        return result

    return run


def granted(result, train=""):
    grants = (e for e in result.events if e.event == "grant" and e.train.startswith(train))
    return {section.split(":")[0] for event in grants for section in event.sections}


@settings(max_examples=30)
@given(busy_tangles())
def test_any_tangle_passes_all_its_trains(rush, plan):
    assume(layout := drivable(plan))

    rush(layout)

    for area in junctura.assess_capacity(layout).areas:
        assert area.busiest_section_occupancy <= area.best_order_occupancy + 1e-9
        assert area.best_order_occupancy <= area.random_order_occupancy


@settings(max_examples=10)
@given(single_lines())
def test_any_single_line_passes_all_its_trains(rush, plan):
    rush(layout_of(plan), 12)


def meetings_m(result):
    """Return where the heads of opposing trains pass each other, from their lines alone."""
    lines, found = result.time_distance.lines, []
    for one in (line for line in lines if line.flow.startswith("east")):
        for other in (line for line in lines if line.flow.startswith("west")):
            from_s, to_s = (
                max(one.times_s[0], other.times_s[0]),
                min(one.times_s[-1], other.times_s[-1]),
            )
            times_s = np.arange(from_s, to_s)
            here, there = (np.interp(times_s, n.times_s, n.distances_m) for n in (one, other))
            found += here[1:][np.diff(here > there)].tolist()
    return found


@pytest.mark.parametrize("equipment", ["none", "auto_interlocking", "line_block", "moving_block"])
def test_trains_pass_in_the_loop_that_holds_them_and_not_in_the_short_one(tmp_path, equipment):
    #          2000 m     150 m     2000 m      600 m     2000 m
    # west -----------<=========>-----------<==========>---------- east      200 m trains
    # Unhindered, the first two would meet at the short loop.
    rows = [("east200", 130), ("west200", 0), ("east200", 3000), ("west200", 3000)]
    layout = layout_of(single_line(2, 6, equipment, loop_m=[150, 600]))

    result = simulate(layout, timetable=write_timetable(tmp_path / "t.csv", rows), graph=True)

    places_m = result.time_distance.places_m
    low_m, high_m = sorted((places_m["A1"], places_m["B1"]))
    assert meetings_m(result)
    assert all(low_m <= at_m <= high_m for at_m in meetings_m(result))


def test_a_line_whose_only_loop_is_too_short_is_worked_as_one_stretch(rush):
    assert meetings_m(rush(layout_of(single_line(1, 6, loop_m=[150])), 10)) == []


def test_a_short_train_waits_in_the_loop_while_a_long_one_runs_by(tmp_path):
    plan = single_line(1, 1, loop_m=[300], lengths=(40, 500))
    table = write_timetable(tmp_path / "t.csv", [("east40", 0), ("west500", 0)])

    result = simulate(layout_of({**plan, "standing_length": 40}), timetable=table, graph=True)

    (at_m,) = meetings_m(result)
    assert 2000 <= at_m <= 2300


@pytest.mark.parametrize("equipment", EQUIPMENT)
def test_a_flood_one_way_does_not_starve_the_other(equipment):
    plan = single_line(1, 0.5, equipment)
    plan["traffic"]["flows"]["east200"]["trains"] = 100

    result = simulate(layout_of(plan), arrivals="even", periods=8, warm_up=0)

    flood, trickle = result.flows
    assert not result.deadlock
    assert trickle.completed_trains >= 3
    assert trickle.p95_wait_s < 3600
    assert flood.completed_trains > 5 * trickle.completed_trains


def test_a_flow_that_needs_two_busy_tracks_at_once_gets_its_turn():
    # e crosses both main tracks, and a and b keep one or the other busy at all times.
    trains = {"a": 2000, "b": 2000, "c": 0, "d": 0, "e": 15, "f": 0}
    flows = {name: {"trains": count} for name, count in trains.items()}
    flows["e"] |= {"from": "north", "to": "to_shaft"}
    layout = junctura.example("cross-cut-junction").changed({"traffic": {"flows": flows}})

    result = simulate(layout, arrivals="even", periods=1, warm_up=0)

    assert result.flows[4].completed_trains >= 14
    assert result.flows[4].p95_wait_s < 600


@pytest.mark.parametrize("depth", [0, exit_order.MAX_DEPTH])
def test_a_crowded_line_strands_no_train_however_short_the_look_ahead(rush, monkeypatch, depth):
    monkeypatch.setattr(exit_order, "MAX_DEPTH", depth)

    rush(layout_of(single_line(4, 6)), 40)


BALLOON = """
    # shaft -------- A --- loop ---.
    #                 `------------'
    nodes: {shaft: {kind: boundary}, A: {kind: switch}}
    tracks:
      stem: {from: shaft, to: A.toe, length: 800}
      loop: {from: A.straight, to: A.diverging, length: 500}
    traffic: {flows: {round: {from: shaft, to: shaft, via: [loop], trains: 4}}}
"""


@pytest.mark.parametrize("equipment", EQUIPMENT)
def test_trains_go_round_a_balloon_loop(rush, equipment):
    variant = f"variants: {{only: {{equipment: {equipment}}}}}"

    layout = layout_of(BALLOON, "trains: {t: {length: 100, speed: 18}}", variant)

    (alone,) = rush(layout, 1).time_distance.lines

    # The train comes to the switch twice, and stands there each time if it is thrown by hand.
    stands_s = {"none": 270, "auto_signals": 210, "line_block": 210}.get(equipment, 0)
    assert alone.times_s[-1] - alone.times_s[0] == pytest.approx(2100 / 5 + 2 * stands_s)
    assert rush(layout, 6).mean_wait_s > 0


def test_a_train_longer_than_the_balloon_is_refused():
    (finding,) = refused(simulate, layout_of(BALLOON, "trains: {t: {length: 600, speed: 18}}"))

    assert "round" in finding.message


@pytest.mark.parametrize("equipment", EQUIPMENT)
def test_trains_reverse_in_a_terminus(rush, equipment):
    variants = {"variants": {"equipped": {"equipment": equipment}}}

    result = rush(junctura.example("terminus").changed(variants), 12)

    assert {"P1", "P2", "P3", "P4"} <= granted(result)


@pytest.mark.parametrize(("any_of", "used"), [([], {"P1"}), (["P1", "P3"], {"P1", "P3"})])
def test_a_train_takes_a_free_platform_where_its_flow_allows_one(tmp_path, any_of, used):
    flows = {"platform_1": {"any_of": any_of}}
    layout = junctura.example("terminus").changed({"traffic": {"flows": flows}})
    table = write_timetable(tmp_path / "t.csv", [("platform_1", 0), ("platform_1", 200)])

    result = simulate(layout, timetable=table, log=True)

    assert {name for name in granted(result) if name.startswith("P")} == used
    assert (result.mean_wait_s == 0) == bool(any_of)


def test_a_train_takes_the_free_track_of_a_loop_to_overtake(tmp_path):
    plan = single_line(1, 1)
    plan["traffic"]["flows"]["stopping"] = flow("west", "east", stops={"main0": "1 h"})
    plan["traffic"]["flows"]["other"] = flow("west", "east", stops={"loop0": "1 h"})
    for standing, free in (("stopping", "loop0"), ("other", "main0")):
        table = write_timetable(tmp_path / "t.csv", [(standing, 0), ("east200", 900)])

        result = simulate(layout_of(plan), timetable=table, log=True)

        assert free in granted(result, "east200")
        assert result.mean_wait_s == 0


def test_any_of_must_stand_in_for_a_track_that_the_flow_names():
    flows = {"platform_1": {"any_of": ["P2", "P3"]}}
    layout = junctura.example("terminus").changed({"traffic": {"flows": flows}})

    (finding,) = refused(simulate, layout)

    assert "platform_1 must name just one track" in finding.message
