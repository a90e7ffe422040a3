"""One exclusion rule: the conflict table, the headways and the simulation agree on who waits."""

import random

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import junctura
from junctura.capacity.occupancy import Loads
from junctura.motion.scenario import prepare
from support.layouts import CASES, case, layout_of
from support.runs import busy_tangles, double_bookings, drivable, never_freed, write_timetable


def headways(layout, area):
    pairs = junctura.assess_capacity(layout, area=area).working.pairs
    return {(pair.first, pair.second): pair.interval_s for pair in pairs}


@pytest.mark.parametrize(
    ("name", "overlap_m"),
    [("blocks-invented-between-signals", 0), ("no-braking-rate", 0), ("overlaps", 200)],
)
def test_the_headway_of_block_signals(name, overlap_m):
    speed = 160 / 3.6
    by_hand = 18 + (speed**2 / (2 * 0.7) + 2000 + overlap_m + 200) / speed + 6

    assert headways(case(name), "up") == {("Fu", "Fu"): pytest.approx(by_hand)}


@pytest.mark.parametrize(
    "change", [{"signals_complete": False}, {"equipment": {"line_block": {"block_length": 1500}}}]
)
def test_blocks_are_assumed_where_the_file_asks_for_them(change):
    layout = case("blocks-invented-between-signals").changed(change)

    assert headways(layout, "up")["Fu", "Fu"] == pytest.approx(105.24 - 1000 / 44.444, abs=0.01)


def test_an_overlap_holds_a_whole_section_where_the_detectors_are_known():
    detectors = {f"d{n}": {"track": "up", "offset": 2000 * n} for n in range(1, 10)}

    layout = case("overlaps").changed({"detectors": detectors})

    assert headways(layout, "up")["Fu", "Fu"] == pytest.approx(105.24 + 2000 / 44.444, abs=0.01)


def test_one_section_over_two_junctions_is_one_resource():
    layout = case("one-section-two-junctions")

    (conflict,) = junctura.find_conflicts(layout, of="flows").conflicts

    assert (conflict.a, conflict.b, conflict.shared) == ("p", "q", ("A",))
    assert {("p", "q"), ("q", "p")} <= headways(layout, "A").keys()
    assert double_bookings(junctura.simulate(layout, log=True).events) == []


def test_a_route_between_two_signals_at_one_detector_still_conflicts():
    layout = case("route-without-sections")

    kinds = {(c.a, c.b): c.kind for c in junctura.find_conflicts(layout).conflicts}

    assert kinds["S1-S2", "e-w"] == "opposing"
    assert [finding.code for finding in junctura.check(layout).findings] == ["shared-detector"]


def test_a_route_is_set_whole_and_no_signal_is_assumed_inside_it():
    layout = case("signal-invented-inside-a-route")

    assert headways(layout, "X")["main", "main"] == pytest.approx(26 + 1685 / 20 + 18.5)
    assert junctura.assess_capacity(layout).areas[0].utilisation == pytest.approx(0.83, abs=0.005)
    waits = {place.id for place in junctura.simulate(layout).signals}
    assert waits == {"west", "north", "S1", "S2", "N1", "N2"}


#  west --H>-- platform --S>-- X -- east      The overlap of S reaches over the crossing X.
OVERLAP = """
    nodes: {w: {kind: boundary}, e: {kind: boundary}, n: {kind: boundary}, s: {kind: boundary},
            X: {kind: crossing}}
    tracks:
      platform: {from: w, to: X.a1, length: 1000}
      out: {from: X.b1, to: e, length: 1000}
      c: {from: n, to: X.a2, length: 1000}
      d: {from: X.b2, to: s, length: 1000}
    signals:
      H: {track: platform, offset: 500, facing: forward}
      S: {track: platform, offset: 950, facing: forward, overlap: 55}
      N: {track: c, offset: 950, facing: forward}
    trains: {t: {length: 100, speed: 36}}
    traffic:
      flows:
        ends: {from: w, to: platform, trains: 1, stops: {platform: 600}}
        cross: {from: n, to: s, trains: 1}
"""


def test_an_overlap_makes_flows_conflict_that_share_no_track():
    (conflict,) = junctura.find_conflicts(layout_of(OVERLAP), of="flows").conflicts

    assert (conflict.kind, conflict.shared) == ("overlap", ("X",))


@pytest.mark.parametrize("release_s", [60, 20])
def test_an_overlap_is_released_once_the_train_has_stood(tmp_path, release_s):
    kinds = {"auto_interlocking": {"overlap_release": release_s}}
    layout = layout_of(OVERLAP).changed({"equipment": kinds})
    table = write_timetable(tmp_path / "t.csv", [("ends", 0), ("cross", 0)])

    events = junctura.simulate(layout, timetable=table, log=True).events

    # The train stops at S after 95 s; the other asks for X at 95 - 7.1 - 18 s.
    (grant,) = (e for e in events if e.event == "grant" and e.place == "N")
    assert (grant.time_s, grant.waited_for, grant.waited_at) == (95 + release_s, "ends 1", "X")
    (clash,) = junctura.compress_timetable(layout, table).conflicts
    assert clash.overlap_s == pytest.approx(grant.wait_s, abs=0.001)


def test_the_tail_of_a_train_at_its_start_holds_the_track_under_it():
    layout, table = case("tail-behind-the-start"), CASES / "tail-behind-the-start.csv"

    assert [c.section for c in junctura.compress_timetable(layout, table).conflicts] == ["X"]
    assert junctura.simulate(layout, timetable=table).flows[1].mean_wait_s > 200


@st.composite
def tangles_with_overlaps(draw):
    plan = draw(busy_tangles())
    for signal in plan["signals"].values():
        signal["overlap"] = draw(st.sampled_from([0, 20, 150]))
    return plan


@settings(max_examples=40)
@given(tangles_with_overlaps())
def test_flows_have_a_headway_somewhere_just_if_they_conflict(plan):
    assume(layout := drivable(plan))

    with_headway = {
        frozenset((load.movements[i].path.flow, load.movements[j].path.flow))
        for load in Loads(prepare(layout), rounds=False)
        for i, j in np.argwhere(~np.isnan(load.headways_s))
    }

    table = junctura.find_conflicts(layout, of="flows")
    assert {pair for pair in with_headway if len(pair) == 2} == {
        frozenset((each.a, each.b)) for each in table.conflicts
    }


@settings(max_examples=40)
@given(plan=tangles_with_overlaps())
def test_no_section_or_overlap_is_given_to_two_trains(tmp_path_factory, plan):
    assume(layout := drivable(plan))
    chance, flows = random.Random(0), list(layout.description.traffic.flows)
    rows = [(chance.choice(flows), chance.randrange(600)) for _ in range(20)]
    table = write_timetable(tmp_path_factory.mktemp("rush") / "t.csv", rows)

    result = junctura.simulate(layout, timetable=table, log=True)

    assert result.completed_trains == len(rows)
    assert double_bookings(result.events) == never_freed(result.events) == []
