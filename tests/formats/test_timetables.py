"""Tables of calls, and times with zones or as fractions of a day."""

import datetime
from textwrap import dedent

import openpyxl
import pytest

from junctura.formats.schedule import clock
from junctura.formats.timetable import read_schedule, read_timetable
from support.layouts import refused

HEADER = "train,type,station,platform,arrival,departure\n"


@pytest.fixture
def calls(tmp_path):
    def read(text, **options):
        (tmp_path / "t.csv").write_text(dedent(text))
        return read_schedule(tmp_path / "t.csv", **options)

    return read


@pytest.fixture
def starts(tmp_path):
    """Return when each train of a table of flows starts, in the order of the rows."""

    def read(heading, *times):
        rows = "".join(f"{n};f;{time}\n" for n, time in enumerate(times))
        (tmp_path / "t.csv").write_text(f"train;flow;{heading}\n{rows}")
        departures, _ = read_timetable(tmp_path / "t.csv", ["f"])
        return [clock(each.time_s) for each in sorted(departures, key=lambda each: each.train)]

    return read


def times(train):
    return [f"{c.station} {clock(c.arrival_s)} {clock(c.departure_s)}" for c in train.calls]


def test_a_table_of_calls_as_a_planner_types_it(calls):
    schedule = calls("""\
        Winter timetable
        Train No;Category;Station;Track;Arr;Dep;Driver
        IC 5;IC;Alba;2;;23:50;Kim
        ;;Borgo;;pass;23:56
        R 7;Regional;Cervo;1;-;6:00
        IC\N{NO-BREAK SPACE}5;;Cervo;1;0:04;0:06
        ;;Diano;;;
        ;;Erli;;0:16;
        R 7;Regional;Alba;;6:20

        Prepared by the timetable office
    """)

    regional, intercity = schedule.trains
    assert (regional.name, regional.type, intercity.type) == ("R 7", "Regional", "IC")
    assert times(regional) == ["Cervo 06:00 06:00", "Alba 06:20 06:20"]
    assert times(intercity) == [
        "Alba 23:50 23:50",
        "Borgo 23:56 23:56",
        "Cervo 24:04 24:06",
        "Diano 24:11 24:11",
        "Erli 24:16 24:16",
    ]
    assert [(c.platform, c.stops, c.file_line) for c in intercity.calls[:2]] == [
        ("2", True, 3),
        ("", False, 4),
    ]
    assert [each.elements for each in schedule.assumptions] == [
        ("IC 5",), ("IC 5",), ("Driver",), ("11",)
    ]  # fmt: skip


def test_a_workbook_of_calls_with_a_date_that_falls_on_midnight(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["train", "station", "time"])
    book.active.append([4711, "Alba", datetime.datetime(2026, 3, 1, 23, 50)])
    book.active.append([4711, "Borgo", datetime.datetime(2026, 3, 2)])
    book.save(tmp_path / "t.xlsx")

    schedule = read_schedule(tmp_path / "t.xlsx")

    assert times(schedule.trains[0]) == ["Alba 23:50 23:50", "Borgo 24:00 24:00"]
    assert schedule.day == datetime.date(2026, 3, 1)


@pytest.mark.parametrize(
    ("row", "words"),
    [
        ("1,R,Borgo,,6:50,6:51", "06:50 at Borgo comes after 07:00 at Alba"),
        ("1,R,Borgo,,7:10,7:09", "run backwards"),
        ("1,R,Borgo,,,", "no time at Borgo"),
        ("1,R,,,7:10,", "has no station"),
        ("1,IC,Borgo,,7:10,", "type IC here, and R above"),
        ("1,R,Borgo,,7:70,", "arrival '7:70' is not a time of day"),
        ("1,R,Borgo,,0710,", "`arrival (hhmm)`"),
        ("2,R,Borgo,,7:10,\n1,R,Borgo,,7:10,", "train 2 has only one call"),
    ],
)
def test_a_faulty_call_is_refused_at_its_line(calls, row, words):
    (fault,) = refused(calls, f"{HEADER}1,R,Alba,,,7:00\n{row}\n")

    assert fault.line == 3
    assert words in str(fault)


def test_other_tables_are_told_apart(calls):
    assert calls("flow,time\na,6:00\n") is None
    assert (
        "only to a GTFS feed" in refused(calls, "flow,time\na,6:00\n", day="2026-03-01")[0].message
    )
    assert refused(calls, "train,station\n1,Alba\n")[0].code == "no-timetable"


@pytest.mark.parametrize(
    ("heading", "times", "expected"),
    [
        # The clocks go back at 03:00, so the second train leaves three minutes after the first.
        ("time", ["2026-10-25T02:58:00+02:00", "2026-10-25T02:01:00+01:00"], ["02:58", "03:01"]),
        ("time", ["25.10.2026 2:58 CEST", "2026-10-25 01:01Z"], ["02:58", "03:01"]),
        # They go forward at 02:00, and an hour is missing.
        ("time (Europe/Rome)", ["2026-03-29 01:50", "2026-03-29 03:05"], ["01:50", "02:05"]),
        ("time", ["2026-03-29 01:50[Europe/Rome]", "2026-03-29 1:05 UTC"], ["01:50", "02:05"]),
        ("time", ["7:30 am UTC-3", "12:00+01:00", "25:00 -0300"], ["07:30", "08:00", "25:00"]),
        ("time", ["2026-03-01T07:00-03:00", "2026-03-01 06:00:00 -05:00"], ["07:00", "08:00"]),
        ("time (UTC)", ["6:00", "8:30+02"], ["06:00", "06:30"]),
        ("time (Europe/Rome)", ["6:00"], ["06:00"]),
        ("time", ["0.25", "0.256944444444", "1,0"], ["06:00", "06:10", "24:00"]),
        ("time (d)", ["0,25"], ["06:00"]),
        ("time", ["46082.993055556", "46083"], ["23:50", "24:00"]),
    ],
)
def test_zones_and_fractions_of_a_day_count(starts, heading, times, expected):
    assert starts(heading, *times) == expected


@pytest.mark.parametrize(
    ("heading", "times", "words"),
    [
        ("time", ["2026-10-25 02:58+02:00", "2026-10-25 03:10"], "some times have a time zone"),
        ("time", ["6:00Z", "2026-10-25 03:10Z"], "some times have a date"),
        ("time (Europe/Rome)", ["2026-10-25 02:30"], "change of clocks"),
        ("time (Europe/Rome)", ["2026-03-29 02:30"], "change of clocks"),
        ("time", ["6:00 Europe/Rome"], "needs a date"),
        ("time", ["6:00 CST"], "is not a time of day"),
        ("time (CST)", ["2026-03-01 6:00"], "zone that is not known"),
        ("time", ["7:00-7:30"], "is not a time of day"),
        ("time", ["0.25", "0.5"], "fraction of a day, 06:00"),
    ],
)
def test_an_unclear_time_is_refused(starts, heading, times, words):
    assert words in str(refused(starts, heading, *times)[0])
