"""The state machine, one event at a time. Posts 0, 1, 2 of the plain haul are S1, S2, S3."""

from functools import reduce

import pytest

from junctura.safety.plan import plan_safety
from junctura.safety.sequencing import Order, Passed, SequenceState, Vacated, is_live, step
from support.haulage import PAPER, level_of, merge, plain, single_track, wiring_of


@pytest.fixture(scope="module")
def wired():
    level = level_of(plain())
    return {blocking: wiring_of(level, blocking) for blocking in (1, 2)}


def run_to(wiring, last, haul=0, unseen=""):
    """Return the events of a train from its start up to a sensor."""
    events = []
    for number, sensor in wiring.lines[haul].sensors():
        events += [Passed((haul, number), sensor.role)] * (sensor.id != unseen)
        if sensor.id == last:
            return events
    raise KeyError(last)


def after(wiring, *events):
    return reduce(lambda state, event: step(wiring, state, event), events, SequenceState())


def live(wiring, *events):
    state = after(wiring, *events)
    sections = {control.section for line in wiring.lines for control in line.controls}
    return {name for name in sections if is_live(wiring, state, name)}


def test_type_1_is_live_only_ahead_of_a_train(wired):
    wiring = wired[1]
    assert live(wiring) == set()
    assert live(wiring, *run_to(wiring, "S1.start")) == {"S1"}
    assert live(wiring, *run_to(wiring, "S2.exit")) == {"S3"}
    assert after(wiring, *run_to(wiring, "S7.end")) == SequenceState()


def test_a_section_revives_once_the_train_before_has_passed_the_next_exit_sensor(wired):
    wiring = wired[1]
    close = [*run_to(wiring, "S2.exit"), *run_to(wiring, "S1.exit")]
    assert live(wiring, *close) == {"S3"}
    assert live(wiring, *close, Passed((0, 2), "exit")) == {"S2", "S4"}


def test_type_2_dies_only_before_a_train_that_comes_too_soon(wired):
    wiring = wired[2]
    every = live(wiring)
    assert len(every) == 7
    assert live(wiring, *run_to(wiring, "S3.entry")) == every
    close = [*run_to(wiring, "S3.entry"), *run_to(wiring, "S2.entry")]
    assert live(wiring, *close) == every - {"S2"}
    assert live(wiring, *close, Passed((0, 2), "exit")) == every


def test_the_dispatcher_switches_any_section(wired):
    wiring = wired[1]
    train = run_to(wiring, "S1.exit")
    assert live(wiring, Order("S5", "on")) == {"S5"}
    assert live(wiring, *train, Order("S2", "off")) == set()
    assert live(wiring, Order("S2", "off"), *train, Order("S2", "auto")) == {"S2"}


def test_a_train_that_was_taken_away_holds_nothing_back(wired):
    wiring = wired[1]
    behind = [*run_to(wiring, "S2.exit"), *run_to(wiring, "S1.exit")]
    assert live(wiring, *behind, Vacated((0, 2)), Vacated((0, 1))) == {"S2"}


@pytest.mark.parametrize("missed", ["S2.entry", "S2.exit"])
def test_neighbouring_sensors_show_up_a_miss_and_make_up_for_it(wired, missed):
    wiring = wired[2]
    assert after(wiring, *run_to(wiring, "S7.end", unseen=missed)) == SequenceState(
        failed=frozenset([missed])
    )


def test_a_failed_entry_sensor_is_replaced_by_the_exit_sensor_before(wired):
    wiring = wired[2]
    first, second = (run_to(wiring, last, unseen="S2.entry") for last in ("S2.exit", "S2.entry"))
    assert "S2" not in live(wiring, *first, *second)


def test_a_merge_is_granted_to_one_approach_at_a_time():
    wiring = wiring_of(level_of(merge()), 1)
    north, south = (
        next(control for control in line.controls if control.guards) for line in wiring.lines
    )
    both = [*run_to(wiring, north.request.id), *run_to(wiring, south.request.id, haul=1)]
    assert live(wiring, *both) == {north.section}
    number = wiring.lines[0].controls.index(north)
    through = [Passed((0, n), "exit") for n in (number, number + 1)]
    assert south.section in live(wiring, *both, *through)


def test_a_train_at_a_terminal_is_protected_until_it_has_left():
    # a ----------] b      In, and out again.
    out = {"from": "b", "to": "a", "trains": 1}
    changes = {"nodes": {"b": {"kind": "buffer"}}, "traffic": {"flows": {"out": out}}}
    wiring = wiring_of(level_of(plain(600).changed(changes)), 1)
    waiting = [*run_to(wiring, "S1.end"), *run_to(wiring, "S1.start")]
    assert live(wiring, *waiting) == set()
    assert live(wiring, *waiting, *run_to(wiring, "S2.start", haul=1)) == {"S2"}
    assert live(wiring, *waiting, *run_to(wiring, "S2.end", haul=1)) == {"S1"}


def test_the_sequence_table_says_what_each_sensor_switches():
    def rows(blocking):
        plan = plan_safety(plain(), blocking=blocking, **PAPER)
        return {
            row.sensor: (row.kills, row.requests, row.holds, row.clears) for row in plan.sequence
        }

    first, second = rows(1), rows(2)
    assert first["S3.exit"] == ("S3", "S4", ("S4",), ("S2",))
    assert first["S7.end"] == second["S7.end"] == (None, None, (), ("S7",))
    assert second["S3.entry"] == ("S3", "S3", ("S3",), ())
    assert second["S3.exit"] == (None, None, (), ("S2",))


def test_the_sequence_table_locks_the_other_approach_and_frees_all_that_it_locks():
    plan = plan_safety(single_track(), blocking=1, mismatch=0, braking_distance=40)
    east, west = (each.id for each in plan.sections if "single" in each.guards)
    assert {row.holds for row in plan.sequence if row.requests in (east, west)} == {(east, west)}
    for haul in plan.hauls:
        rows = [row for row in plan.sequence if haul.id in row.hauls]
        assert sorted(n for row in rows for n in row.holds) == sorted(
            n for row in rows for n in row.clears
        )


def test_a_train_at_a_terminal_holds_the_switch_that_its_tail_fouls():
    # Trains of 100 m end 105 m beyond the switch, whose clearance point is 15 m out.
    flows = {
        "north": {"from": "shaft", "to": "n"},
        "south": {"from": "shaft", "to": "s"},
        "back": {"from": "n", "to": "shaft", "trains": 1},
    }
    changes = {"nodes": {"n": {"kind": "buffer"}}, "tracks": {"north": {"length": 105}}}
    wiring = wiring_of(level_of(merge(traffic={"flows": flows}, **changes)), 1)
    north, south, _ = wiring.lines
    guard = next(
        n for n, control in enumerate(south.controls) if "W" in {m.place for m in control.guards}
    )
    assert (0, len(north.controls)) in wiring.waits_for[1, guard]


def test_only_the_entry_sensors_of_type_2_are_dangerous():
    first, second = (plan_safety(plain(), blocking=each, **PAPER) for each in (1, 2))
    assert first.dangerous_sensors == ()
    assert second.dangerous_sensors == tuple(f"S{n}.entry" for n in range(1, 8))


def test_the_blocking_type_is_chosen_by_yearly_cost():
    prices = {"sensor_price": 500, "switchgear_price": 1000, "level_years": 10}
    worn = plan_safety(plain(safety=prices | {"switching_life": 250_000}), **PAPER)
    # Each of 7 sections switches twice for each of 12 × 4,500 trains a year: 5 sets in 10 years.
    assert [each.yearly_cost for each in worn.costs] == [
        (9 * 500 + 35 * 1000) / 10,
        (15 * 500 + 7 * 1000) / 10,
    ]
    assert worn.blocking == 2
    assert plan_safety(plain(safety=prices | {"switching_life": 2e6}), **PAPER).blocking == 1
