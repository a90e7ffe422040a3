"""Reading a timetable, compressing it, and its conflicts."""

import datetime

import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import junctura
from junctura.formats.timetable import read_timetable
from junctura.simulation.simulate import simulate
from junctura.studies.timetable.study import compress_timetable
from support.layouts import layout_of, refused
from support.runs import flow, one_track, write_timetable


def read(tmp_path, text):
    (tmp_path / "t.csv").write_text(text)
    return [(d.train, d.time_s) for d in read_timetable(tmp_path / "t.csv", ["a", "b"])[0]]


def assumed(tmp_path, text):
    (tmp_path / "t.csv").write_text(text)
    result = compress_timetable(layout_of(one_track()), tmp_path / "t.csv")
    return {each.code: each for each in result.assumptions}


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("flow,time\na,7:30\nb,90\na,2 min\n", [("b 1", 90), ("a 1", 120), ("a 2", 27_000)]),
        ("Train;Flow;Departure\nIC 5;a;25:00:30\n", [("IC 5", 90_030)]),
        ("flow;time (min)\na;1,5\n", [("a 1", 90)]),
        (
            "flow,time\na,12:10 AM\na,12:10 pm\na,7h30\n",
            [("a 1", 600), ("a 2", 27_000), ("a 3", 43_800)],
        ),
        (
            "flow,time (hhmm)\na,0730\na,5\na,7:31\n",
            [("a 1", 300), ("a 2", 27_000), ("a 3", 27_060)],
        ),
        (
            "flow,time (h.mm)\na,7.05\na,7.3\na,8\n",
            [("a 1", 25_500), ("a 2", 27_000), ("a 3", 28_800)],
        ),
        ("flow,time (s)\na,7.25\n", [("a 1", 7.25)]),
        ("flow,time\na,2.3.2026 0:10\nb,01.03.2026 23:50\n", [("b 1", 85_800), ("a 1", 87_000)]),
        ("train,flow,time\nRE,a,1\nRE,b,2\n", [("RE", 1), ("RE/2", 2)]),
        ("flow,time_s\na,15\n", [("a 1", 15)]),
        ("flow,time\na,2026-03-02 00:10\nb,2026-03-01 23:50\n", [("b 1", 85_800), ("a 1", 87_000)]),
    ],
)
def test_times_are_read_as_planners_write_them(tmp_path, text, expected):
    assert read(tmp_path, text) == expected


def test_a_workbooks_own_times_are_read(tmp_path):
    book = openpyxl.Workbook()
    for row in (["flow", "time"], ["a", datetime.time(7, 30)], ["a", datetime.timedelta(hours=25)]):
        book.active.append(row)
    book.save(tmp_path / "t.xlsx")

    assert [d.time_s for d in read_timetable(tmp_path / "t.xlsx", ["a"])[0]] == [27_000, 90_000]


@pytest.mark.parametrize(
    ("time", "heading"), [("0730", "hhmm"), ("7.30", "h.mm"), ("17,05", "h.mm")]
)
def test_a_time_of_day_without_its_colon_is_not_taken_for_seconds(tmp_path, time, heading):
    (finding,) = refused(read, tmp_path, f"flow;time\na;6:00\na;{time}\n")

    assert finding.line == 3 and f"`time ({heading})`" in finding.fix


@pytest.mark.parametrize("text", ["time (hhmm)\na,0775", "time (h.mm)\na,7.7", "time (hhmm)\na,"])
def test_what_is_no_hours_and_minutes_is_refused(tmp_path, text):
    assert "not hours and minutes" in refused(read, tmp_path, f"flow,{text}\n")[0].message


@pytest.mark.parametrize(
    ("code", "doubtful", "plain"),
    [
        ("timetable-unit", "flow,time\na,1430\na,1445", "flow,time\na,0\na,1445"),
        ("timetable-midnight", "flow,time\na,23:50\na,0:10", "flow,time\na,23:50\na,24:10"),
        ("not-read", "flow,time,dwell\na,6:00,2", "flow,time,train\na,6:00,2"),
    ],
)
def test_what_may_have_been_meant_otherwise_is_said(tmp_path, code, doubtful, plain):
    assert code in assumed(tmp_path, doubtful)
    assert code not in assumed(tmp_path, plain)


def test_every_faulty_row_is_named(tmp_path):
    findings = refused(read, tmp_path, "flow,time\na,7:75\nx,0\na,\na,-5\n")

    assert [(each.line, each.code) for each in findings] == [
        (2, "bad-value"),
        (3, "unknown-name"),
        (4, "bad-value"),
        (5, "bad-value"),
    ]


@pytest.mark.parametrize("text", ["flow,time\n", "who,when\na,1\n"])
def test_a_table_that_is_no_timetable_is_refused(tmp_path, text):
    assert refused(read, tmp_path, text)[0].code == "no-timetable"


def test_occupancy_and_a_conflict_by_hand(tmp_path):
    # Each train blocks the track for 114 s, and the reserve is 30 s.
    table = write_timetable(tmp_path / "t.csv", [("a", 0), ("a", 114), ("a", 200), ("a", 900)])

    result = compress_timetable(layout_of(one_track()), table, period="20 min")

    (area,), (conflict,) = result.areas, result.conflicts
    assert (area.occupied_s, area.occupancy, area.utilisation) == pytest.approx((456, 0.38, 0.48))
    assert area.conflict_count == 1
    assert (conflict.first, conflict.second, conflict.section) == ("a 2", "a 3", "line")
    assert (conflict.time_s, conflict.overlap_s) == pytest.approx((200, 28))


@pytest.mark.parametrize("order", ["ffss", "fsfs"])
def test_mixing_fast_and_slow_trains_costs_capacity(tmp_path, order):
    # Two blocks of 2,000 m, each blocked for 24 s + (68 + 2,000 + 100 m) / speed, at 10 and 5 m/s.
    # The fast train's approach is its braking distance, 100 / 1.4 m.
    # A fast train behind a slow one also loses what it gains on the first block and the approach.
    plan = one_track(4000, equipment="auto_interlocking")
    plan["signals"] = {"S": {"track": "line", "offset": 2000, "facing": "forward", "kind": "block"}}
    plan["trains"]["slow"] = {"length": 100, "speed": 18}
    plan["traffic"]["flows"] = {
        "f": flow("west", "east", train="t"),
        "s": flow("west", "east", train="slow"),
    }
    table = write_timetable(tmp_path / "t.csv", [(name, 900 * n) for n, name in enumerate(order)])

    (area,) = compress_timetable(layout_of(plan), table).areas

    changes = order.count("fs")
    assert area.occupied_s == pytest.approx(2 * (234 + 100 / 14 + 457.6) + changes * 200)


def test_independent_trains_share_their_time(tmp_path):
    layout = junctura.example("cross-cut-junction")

    def junction_s(flows):
        table = write_timetable(tmp_path / "t.csv", [(name, 0) for name in flows])
        result = compress_timetable(layout, table)
        assert not result.conflicts
        return next(area.occupied_s for area in result.areas if area.id == "W1")

    assert junction_s("ab") == pytest.approx(max(junction_s("a"), junction_s("b")))


def test_a_timetable_longer_than_the_period(tmp_path):
    layout, table = (
        layout_of(one_track()),
        write_timetable(tmp_path / "t.csv", [("a", 0), ("a", 9000)]),
    )

    assert compress_timetable(layout, table).period_s == 3 * 3600
    assert "too short" in refused(compress_timetable, layout, table, period="1 h")[0].message


@settings(max_examples=25)
@given(st.lists(st.tuples(st.sampled_from("abcdef"), st.integers(0, 500)), min_size=2, max_size=3))
def test_trains_wait_in_simulation_just_when_the_timetable_has_conflicts(tmp_path_factory, rows):
    layout = junctura.example("cross-cut-junction")
    table = write_timetable(tmp_path_factory.getbasetemp() / "conflicts.csv", rows)

    conflicts = compress_timetable(layout, table).conflicts

    assert bool(conflicts) == (simulate(layout, timetable=table).mean_wait_s > 1e-3)
