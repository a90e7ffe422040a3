"""The trains of one day, from a GTFS feed."""

import csv
import io
import math
import zipfile
from collections import Counter
from datetime import date

import pytest
from hypothesis import given
from hypothesis import strategies as st

from junctura import InputError
from junctura.formats import archives
from junctura.formats.gtfs import reader
from junctura.formats.schedule import clock
from junctura.formats.timetable import read_schedule
from support.damage import damaged
from support.layouts import refused

# Alba --- 1 km --- Borgo --- 3 km --- Cervo.  2 March 2026 is a Monday.
FEED = {
    "stops": """stop_id,stop_name,stop_lon,stop_lat,parent_station,platform_code
A,Alba,8,44,,
A2,Alba platform 2,,,A,2
B,Borgo,8,44.009,,
C,Cervo,8,44.036,,
""",
    "routes": """route_id,route_short_name,route_long_name,route_type
r,R1,,106
m,,Metro,1
b,X,,3
s,SEV,,714
""",
    "trips": """route_id,service_id,trip_id,trip_short_name
r,week,night,4711
m,week,shuttle,
r,fair,extra,4713
b,week,bus,
s,week,replacement,
""",
    "stop_times": """trip_id,arrival_time,departure_time,stop_id,stop_sequence
night,24:10:00,24:10:00,C,30
night,23:48:00,23:50:00,A2,10
night,,,B,20
shuttle,0:00:00,0:01:00,A,1
shuttle,0:04:00,0:04:00,B,2
extra,10:00:00,10:00:00,C,1
extra,10:09:00,10:09:00,A,2
bus,nonsense,,nowhere,1
""",
    "frequencies": """trip_id,start_time,end_time,headway_secs
shuttle,06:00:00,06:30:00,600
shuttle,06:30:00,06:50:00,900
bus,06:00:00,07:00:00,1200
""",
    "calendar": """service_id,monday,tuesday,wednesday,thursday,friday,saturday,sunday,\
start_date,end_date
week,1,1,1,1,1,0,0,20260302,20260331
""",
    "calendar_dates": """service_id,date,exception_type
week,20260304,2
fair,20260304,1
fair,20260310,1
""",
}


@pytest.fixture
def read(tmp_path):
    """Read the feed with some files changed by a pair of old and new text, or removed by None."""

    def read(day="2026-03-02", **changes):
        for name, text in FEED.items():
            if (change := changes.get(name, ("", ""))) is not None:
                (tmp_path / f"{name}.txt").write_text(text.replace(*change))
        return read_schedule(tmp_path, day)

    return read


def times(train):
    return [(c.station, clock(c.arrival_s), clock(c.departure_s)) for c in train.calls]


def test_a_night_train_with_a_parent_station_and_an_untimed_call(read):
    train = read().trains[-1]

    first, middle, _ = train.calls
    assert (train.name, train.line, train.type) == ("R1 4711", "R1", "rail")
    # Borgo lies a quarter of the way, which takes 20 min in all.
    assert times(train) == [
        ("Alba", "23:48", "23:50"),
        ("Borgo", "23:55", "23:55"),
        ("Cervo", "24:10", "24:10"),
    ]
    assert (first.stop_id, first.platform, first.lon_lat, first.file_line) == (
        "A2",
        "2",
        (8, 44),
        3,
    )
    assert (first.interpolated, middle.interpolated) == (False, True)


def test_frequencies_start_before_their_end_and_keep_the_running_times(read):
    *shuttles, _ = read().trains

    assert [times(train)[0][2] for train in shuttles] == [
        "06:00",
        "06:10",
        "06:20",
        "06:30",
        "06:45",
    ]
    assert times(shuttles[-1]) == [("Alba", "06:44", "06:45"), ("Borgo", "06:48", "06:48")]
    assert shuttles[0].name == "Metro 06:00 to Borgo"


def test_buses_are_left_out_and_counted(read):
    (left_out,) = (each for each in read().assumptions if each.code == "trips-left-out")

    assert left_out.elements == ("4 by bus",)


@pytest.mark.parametrize(
    ("day", "count"), [("20260303", 6), ("4.3.2026", 1), (date(2026, 3, 10), 7), ("2026-03-31", 6)]
)
def test_exceptions_add_and_remove_services(read, day, count):
    assert len(read(day).trains) == count


def test_with_no_date_the_busiest_is_taken_and_said(read):
    schedule = read(None)

    assert schedule.day == date(2026, 3, 10)
    assert "Tuesday 2026-03-10" in schedule.assumptions[0].message


def test_a_feed_may_have_only_calendar_dates(read):
    schedule = read("2026-03-10", calendar=None)

    assert [train.name for train in schedule.trains] == ["R1 4713"]
    assert ("night", "shuttle") in [each.elements for each in schedule.assumptions]


def test_stated_distances_and_calls_without_passengers(read):
    rows = (
        "stop_sequence,shape_dist_traveled,pickup_type,drop_off_type\n"
        "night,24:10:00,24:10:00,C,30,8\nnight,23:48:00,23:50:00,A2,10,0\nnight,,,B,20,6,1,1\n"
    )
    old = FEED["stop_times"].partition("stop_id,")[2].partition("shuttle")[0]

    middle = read(stop_times=(old, rows)).trains[-1].calls[1]

    assert (clock(middle.arrival_s), middle.stops) == ("24:05", False)


@pytest.mark.parametrize(
    ("day", "words"),
    [
        ("2027-01-01", "outside the feed, whose trains run from 2026-03-02 to 2026-03-31"),
        ("2026-03-07", "no train of the feed runs on Saturday 2026-03-07"),
        ("03/02/2026", "is not a date"),
    ],
)
def test_a_date_without_trains_is_refused(read, day, words):
    (fault,) = refused(read, day)

    assert words in fault.message
    assert "2026-03-" in fault.fix


@pytest.mark.parametrize(
    ("file", "old", "new", "line", "words"),
    [
        ("stop_times", "24:10:00,24:10:00", "23:40:00,23:40:00", 2, "23:40 at Cervo comes after"),
        ("stop_times", "23:48:00", "23:58:00", 3, "run backwards"),
        ("stop_times", "24:10:00,24:10:00", ",", 2, "no time at Cervo, its last call"),
        ("stop_times", "23:48:00", "23.48", 3, "is not a time"),
        ("stop_times", ",B,20", ",Z,20", 4, "'Z' is not in stops.txt"),
        ("stop_times", ",B,20", ",B,30", 4, "stop_sequence 30 twice"),
        ("stop_times", "stop_sequence", "order", 1, "no column stop_sequence"),
        ("stops", "Borgo,8,44.009", "Borgo,421000,4870000", 4, "not on the Earth"),
        ("stops", "B,Borgo,8,44.009,,", "B,Borgo,8,44,009,,1", 4, "more fields"),
        ("stops", "C,Cervo", "B,Cervo", 5, "also in line 4"),
        ("trips", "m,week", "q,week", 3, "'q' is not in routes.txt"),
        ("frequencies", ",600", ",0", 2, "above zero"),
        ("frequencies", "06:50:00", "05:50:00", 3, "run backwards"),
        ("calendar", "20260331", "20260231", 2, "is not a date"),
    ],
)
def test_a_fault_is_refused_at_its_line(read, file, old, new, line, words):
    (fault,) = refused(read, **{file: (old, new)})

    assert (fault.file.endswith(f"{file}.txt"), fault.line) == (True, line)
    assert words in fault.message


def test_a_feed_of_buses_or_without_its_trips_is_refused(read):
    assert "lacks trips.txt" in refused(read, trips=None)[0].message
    assert "only by bus" in refused(read, routes=("106\nm,,Metro,1", "3\nm,,Metro,3"))[0].message


def zipped(path, files, spell=str.encode):
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, text in files.items():
            archive.writestr(f"feed/{name}.txt", spell(text))
            archive.writestr(f"__MACOSX/feed/._{name}.txt", b"\0")
    return path


@pytest.mark.parametrize(
    "spell",
    [
        lambda text: text.replace("\n", "\r\n").encode("utf-8-sig"),
        lambda text: text.replace(",", ";").replace("\n", "\r").encode(),
        lambda text: text.replace(",", " , ").encode("utf-16"),
        lambda text: (text + text.partition("\n")[2]).encode(),
    ],
)
def test_an_archive_gives_the_same_however_it_was_saved(read, tmp_path, spell):
    schedule = read_schedule(zipped(tmp_path / "feed.zip", FEED, spell), "2026-03-02")

    assert schedule.trains == read().trains


def test_the_limits_count_what_is_read(tmp_path, monkeypatch):
    monkeypatch.setattr(archives, "MAX_BYTES", 10_000)
    padding = "\n" * 20_000

    assert read_schedule(zipped(tmp_path / "a.zip", FEED | {"shapes": padding})).trains
    large = zipped(tmp_path / "b.zip", FEED | {"stops": FEED["stops"] + padding})
    assert "when unpacked" in refused(read_schedule, large)[0].message
    monkeypatch.setattr(reader, "MAX_CALLS", 10)
    assert "10 calls" in refused(read_schedule, tmp_path / "a.zip")[0].message


@given(data=st.data())
def test_a_damaged_feed_gives_trains_or_an_error(tmp_path_factory, data):
    files = {name: text.encode() for name, text in FEED.items()}
    name = data.draw(st.sampled_from(list(files)))
    files[name] = data.draw(damaged(files[name]))

    try:
        schedule = read_schedule(zipped(tmp_path_factory.getbasetemp() / "d.zip", files, bytes))
    except InputError as error:
        assert error.findings[0].file
        return
    for train in schedule.trains:
        moments = [time for call in train.calls for time in (call.arrival_s, call.departure_s)]
        assert moments == sorted(moments)


def test_sao_paulo_has_the_trains_that_a_plain_count_gives(data):
    with zipfile.ZipFile(feed := data / "gtfs" / "sao-paulo.zip") as archive:
        routes, trips, frequencies, calendar = (
            list(csv.DictReader(io.StringIO(archive.read(f"{name}.txt").decode())))
            for name in ("routes", "trips", "frequencies", "calendar")
        )
    rail = {each["route_id"] for each in routes if each["route_type"] != "3"}
    tuesday = {each["service_id"] for each in calendar if each["tuesday"] == "1"}
    line_of = {each["trip_id"]: each["route_id"] for each in trips if each["service_id"] in tuesday}
    expected = Counter()
    for each in frequencies:
        if (line := line_of.get(each["trip_id"])) in rail:
            start, end = (
                int(each[k][:2]) * 60 + int(each[k][3:5]) for k in ("start_time", "end_time")
            )
            expected[line] += math.ceil((end - start) * 60 / int(each["headway_secs"]))

    assert Counter(train.line for train in read_schedule(feed, "2019-10-01").trains) == expected
    assert len(expected) == 13
