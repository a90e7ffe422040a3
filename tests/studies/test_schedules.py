"""Timetables with calls at stations, in `timetable`, `simulate` and `capacity`."""

import csv
import io
import zipfile
from collections import Counter

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import junctura
from junctura import assess_capacity, compress_timetable, simulate
from junctura.formats.lines.projection import Projection
from junctura.report.figures.catalogue import figure_of
from support.generated import line_of_loops
from support.layouts import layout_of, refused
from support.runs import flow, one_track, write_timetable

INSTANT = dict.fromkeys(("approach", "sighting", "setting", "switching", "release", "reserve"), 0)
TIMES = {
    "trains": {"t": {"length": 100, "speed": 36}},
    "equipment": {"z": {"like": "auto_interlocking", "block_length": 1000, **INSTANT}},
    "variants": {"z": {"equipment": "z"}},
}
CRS, EAST_M, NORTH_M = "EPSG:32632", 400_000, 5_000_000
OFFSETS_M = {"Alder": 450, "Birch": 2450, "Cedar": 4450}


def line(stations=True):
    """6 km in blocks of 1 km. Trains do 10 m/s, so each station is 200 s from the next.

    west ---Alder-------Birch-------Cedar----- east
    """
    at = {"west": [EAST_M, NORTH_M], "east": [EAST_M + 6000, NORTH_M]}
    stops = {n: {"stops": {"1": {"track": "t", "offset": m}}} for n, m in OFFSETS_M.items()}
    plan = {
        "crs": CRS,
        "nodes": {name: {"kind": "boundary", "at": point} for name, point in at.items()},
        "tracks": {"t": {"from": "west", "to": "east"}},
        "stations": stops if stations else {},
    }
    return layout_of(plan | TIMES)


def crossing_line():
    """A single line with loops at the stations Halt 0, Halt 1 and Halt 2."""
    stations = {
        f"Halt {n}": {
            "stops": {
                p: {"track": f"{t}{n}", "offset": 300} for p, t in (("1", "main"), ("2", "loop"))
            }
        }
        for n in range(3)
    }
    return layout_of(line_of_loops(3) | TIMES | {"stations": stations})


def table(folder, *rows, heading="train,station,arrival,departure"):
    (folder / "calls.csv").write_text("\n".join([heading, *rows]))
    return folder / "calls.csv"


def stopping(name, start_s, dwell_s=100, run_s=200):
    leaves_s = start_s + run_s + dwell_s
    return (
        f"{name},Alder,,{start_s} s",
        f"{name},Birch,{start_s + run_s} s,{leaves_s} s",
        f"{name},Cedar,{leaves_s + run_s} s,",
    )


def feed(folder, stops):
    """One trip that calls every 5 min at some named points, in metres from the west end."""
    points = Projection(CRS).to_degrees([(EAST_M + x, NORTH_M + y) for x, y in stops.values()])
    files = {
        "stops": ["stop_id,stop_name,stop_lon,stop_lat"]
        + [f"{name},{name},{x},{y}" for name, (x, y) in zip(stops, points, strict=True)],
        "routes": ["route_id,route_short_name,route_type", "r,R1,2"],
        "trips": ["route_id,service_id,trip_id", "r,s,one"],
        "calendar_dates": ["service_id,date,exception_type", "s,20260302,1"],
        "stop_times": ["trip_id,stop_id,stop_sequence,arrival_time,departure_time"]
        + [f"one,{name},{n},08:{5 * n:02}:00,08:{5 * n:02}:00" for n, name in enumerate(stops)],
    }
    (folder / "feed").mkdir()
    for name, rows in files.items():
        (folder / "feed" / f"{name}.txt").write_text("\n".join(rows))
    return folder / "feed"


def said(result):
    return {each.code: each.elements for each in result.assumptions}


def freed_s(result):
    return [each.time_s for each in result.events if each.event == "release"]


def delays(result):
    return {each.train: each.delay_s for each in result.delays}


def test_blocking_times_follow_the_schedule(tmp_path):
    # The train is 100 s early at Birch, and leaves at 1,400 s. Its tail clears that block 600 m on.
    calls = table(tmp_path, *stopping("a", 1000, run_s=300))

    section = compress_timetable(line(), calls, origin="Alder", destination="Cedar").section

    assert section.stations_m == {"Alder": 0, "Birch": 2000, "Cedar": 4000}
    assert section.stairways[0].steps[2].finish_s == pytest.approx(1460)


def test_a_section_is_compressed_to_its_longest_blocking_time(tmp_path):
    # Birch's block: 71.4 m of braking distance, 1,000 m and the train at 10 m/s, and the stop.
    calls = table(tmp_path, *stopping("a", 0), *stopping("b", 900), *stopping("c", 2000))

    result = compress_timetable(line(), calls, origin="alder", destination="Cedar")

    headway_s = (100 / 1.4 + 1000 + 100) / 10 + 100
    assert result.section.occupied_s == pytest.approx(3 * headway_s, abs=0.01)
    starts_s = [each.steps[0].start_s + each.shift_s for each in result.section.stairways]
    assert starts_s == pytest.approx([0, headway_s, 2 * headway_s], abs=0.01)
    assert all(name in figure_of(result).svg() for name in OFFSETS_M)


def test_trains_still_cross_within_a_compressed_section(tmp_path):
    calls = table(
        tmp_path,
        *("up,Halt 0,1,,0", "up,Halt 1,1,5 min,6 min", "up,Halt 2,1,11 min,"),
        *("down,Halt 2,2,,0", "down,Halt 1,2,5 min,6 min", "down,Halt 0,2,11 min,"),
        heading="train,station,platform,arrival,departure",
    )

    result = compress_timetable(crossing_line(), calls, origin="Halt 0", destination="Halt 2")

    # Each half is single track, which two trains take for under 260 s each; not four in turn.
    assert not result.conflicts
    assert 2 * 220 < result.section.occupied_s < 660
    assert ["loop1" in each.tracks for each in result.flows] == [False, True]


def test_a_train_never_leaves_early(tmp_path):
    result = simulate(line(), timetable=table(tmp_path, *stopping("a", 0, run_s=300)), log=True)

    assert freed_s(result)[2] == 400 + 60
    assert delays(result) == {"a": 0}


@pytest.mark.parametrize(("dwell_s", "delay_s"), [(10, 100), (30, 100), (60, 70), (200, 50)])
def test_a_late_train_recovers_by_cutting_its_stop(tmp_path, dwell_s, delay_s):
    # Each run is timed 50 s too fast, and a stop can be cut to 30 s.
    calls = table(tmp_path, *stopping("a", 0, dwell_s, run_s=150))

    result = simulate(line(), timetable=calls, punctual="1 min")

    assert delays(result) == {"a": delay_s}
    assert result.punctuality.share == (delay_s <= 60)


def test_a_schedule_that_cannot_be_kept_is_reported(tmp_path):
    result = compress_timetable(line(), table(tmp_path, *stopping("a", 0, run_s=100)))

    assert said(result)["schedule-too-tight"] == ("a",)


@settings(max_examples=25)
@given(st.integers(0, 600), st.integers(0, 300), st.integers(0, 300), st.integers(200, 300))
def test_trains_wait_just_when_the_schedule_has_conflicts(tmp_path_factory, gap_s, a_s, b_s, run_s):
    rows = (*stopping("a", 0, a_s, run_s), *stopping("b", gap_s, b_s))
    calls = table(tmp_path_factory.getbasetemp(), *rows)

    conflicts = compress_timetable(line(), calls).conflicts

    assert bool(conflicts) == (simulate(line(), timetable=calls).mean_wait_s > 1e-3)


def test_a_train_that_turns_back_waits_for_its_time(tmp_path):
    calls = table(tmp_path, "a,Alder,,0", "a,Birch,200 s,600 s", "a,Alder,900 s,")

    result = simulate(line(), timetable=calls, log=True)

    # Its new tail is 500 m inside the block, and it is back at Alder 100 s early.
    assert freed_s(result)[2] == 600 + 50 and delays(result) == {"a": 0}


def test_a_table_is_cut_to_the_layout(tmp_path):
    calls = table(tmp_path, "a,Faraway,,7:00", "a,Alder,8:00,8:00", "a,Birch,8:05,")

    result = simulate(line(), timetable=calls, log=True)

    assert said(result)["stops-not-matched"] == ("Faraway",)
    assert (result.events[0].place, delays(result)) == ("west", {"a": 0})


@pytest.mark.parametrize(
    ("rows", "fix"),
    [
        (["a,Alder,,,0", "a,Birch,,200,", "a,Ceder,,400,"], "did you mean Cedar"),
        (["a,Alder,,,0", "a,Oak,,200,", "a,Cedar,,400,"], "Birch"),
        (["a,Pine,,,0", "a,Oak,,200,"], "Birch"),
        (["a,Alder,7,,0", "a,Birch,,200,"], "use 1"),
    ],
)
def test_an_unknown_station_or_platform_is_refused(tmp_path, rows, fix):
    calls = table(tmp_path, *rows, heading="train,station,platform,arrival,departure")

    (finding,) = refused(compress_timetable, line(), calls)

    assert finding.code == "unknown-name" and fix in finding.fix and finding.line


@pytest.mark.parametrize("stations", [True, False])
def test_a_feeds_stops_are_matched_by_position_and_name(tmp_path, stations):
    stops = {"Far": (-3000, 0), "Other name": (450, 10), "Birch Central": (2450, 30)}

    result = simulate(line(stations), timetable=feed(tmp_path, stops), log=True)

    # The train enters 50 s before its call at 08:05, and needs 200 s from there.
    assert result.events[-1].time_s == 8 * 3600 + 600
    assert (
        result.flows[0].id
        == f"R1 {'Alder to Birch' if stations else 'Other name to Birch Central'}"
    )
    assert said(result)["stops-not-matched"] == ("Far",)


def test_a_feed_for_another_city_is_refused_though_its_names_match(tmp_path):
    stops = {"Alder": (450, 90_000), "Birch": (2450, 90_000)}

    assert (
        refused(compress_timetable, line(), feed(tmp_path, stops))[0].code == "timetable-elsewhere"
    )


def test_a_timetables_busiest_period_supplies_the_flows(tmp_path):
    rows = [row for n, s in enumerate((0, 9000, 9600, 10_200)) for row in stopping(f"t{n}", s)]

    result = assess_capacity(line(), timetable=table(tmp_path, *rows))

    assert result.layout_trains == 3
    assert result.areas[0].occupied_s == pytest.approx(3 * (117.14 + 100), abs=0.1)


def test_a_change_of_the_clocks_counts(tmp_path):
    # f holds the line for 300 s from 00:58 UTC, and g comes at 01:01 UTC.
    plan = one_track(2900) | TIMES | {"equipment": {"z": {"like": "central", **INSTANT}}}
    plan["traffic"] = {"flows": {"f": flow("west", "east"), "g": flow("east", "west")}}
    rows = [("f", "2026-10-25T02:58:00+02:00"), ("g", "2026-10-25T02:01:00+01:00")]
    times = write_timetable(tmp_path / "t.csv", rows)

    (conflict,) = compress_timetable(layout_of(plan), times).conflicts

    assert conflict.overlap_s == pytest.approx(120)
    assert delays(simulate(layout_of(plan), timetable=times)) == {"f 1": 0, "g 1": 120}


def test_timetabled_trains_run_beside_a_fleet(tmp_path):
    # Each run takes the only track for 300 s, so one timetabled train an hour costs the fleet one.
    plan = one_track(2900) | TIMES | {"equipment": {"z": {"like": "central", **INSTANT}}}
    plan["traffic"] = {
        "flows": {n: flow(*ends) for n, ends in {
            "out": ("west", "east"), "back": ("east", "west"), "men": ("west", "east")}.items()},
        "fleets": {"coal": {"flows": ["out", "back"], "trains": 2}},
    }  # fmt: skip
    times = write_timetable(tmp_path / "t.csv", [("men", "6:10")])

    result = simulate(layout_of(plan), timetable=times)

    trains = {each.id: each.trains_per_period for each in result.flows}
    assert (trains["men"], trains["out"] + trains["back"]) == pytest.approx((1, 11), abs=0.06)
    assert len(result.delays) == 20 and result.punctuality.max_delay_s > 0
    assert simulate(layout_of(plan), timetable=times, arrivals="timetable").completed_trains == 1


def test_a_weekday_in_sao_paulo(data):
    path = data / "gtfs" / "sao-paulo.zip"
    with zipfile.ZipFile(path) as archive:
        trips, frequencies = (
            list(csv.DictReader(io.StringIO(archive.read(f"{name}.txt").decode("utf-8-sig"))))
            for name in ("trips", "frequencies")
        )
    lines, counted = {trip["trip_id"]: trip["route_id"] for trip in trips}, Counter()
    for row in frequencies:
        start_s, end_s = (
            sum(
                int(part) * unit
                for part, unit in zip(row[key].split(":"), (3600, 60, 1), strict=True)
            )
            for key in ("start_time", "end_time")
        )
        counted[lines[row["trip_id"]]] += len(range(start_s, end_s, int(row["headway_secs"])))

    layout = junctura.load(data / "osm" / "sao-paulo.osm.pbf")
    result = compress_timetable(layout, path, date="2019-10-02")

    on_map = [f"METRÔ L{n}" for n in (1, 2, 3, 4)] + [f"CPTM L{n:02}" for n in (7, 8, 10, 11, 12)]
    assert {each.line for each in result.flows} == set(on_map)
    tracks = {"METRÔ": set(), "CPTM": set()}
    for name in on_map:
        one, other = (each for each in result.flows if each.line == name)
        assert one.trains + other.trains == counted[name]
        tracks[name.split()[0]].update(one.tracks, other.tracks)
        shared = set(one.tracks) & set(other.tracks)
        # The map has one track at São Bento and Marechal Deodoro; one more joins two crossovers.
        assert shared <= {"w153111187", "w153111187/3", "w464230202", "w464218163/2", "w216884489"}
    assert tracks["METRÔ"].isdisjoint(tracks["CPTM"])


def test_a_section_is_named_by_stations_whose_platforms_the_table_names(tmp_path):
    stations = {"Halt 0": {"name": "Ash"}, "Halt 2": {"name": "Elm"}}
    rows = "1,Ash,1,,7:00", "1,Elm,2,7:30,"
    calls = table(tmp_path, *rows, heading="train,station,platform,arrival,departure")
    layout = crossing_line().changed({"stations": stations})

    section = compress_timetable(layout, calls, origin="Ash", destination="Elm").section

    assert (section.origin, section.destination, section.trains) == ("Ash", "Elm", 1)


def test_the_busiest_hour_of_a_long_timetable_is_given(tmp_path):
    peak = [row for n in range(6) for row in stopping(f"p{n}", 7 * 3600 + 600 * n)]
    ends = {"origin": "Alder", "destination": "Cedar"}
    hour = compress_timetable(line(), table(tmp_path, *peak), **ends)

    day = compress_timetable(line(), table(tmp_path, *peak, *stopping("late", 23 * 3600)), **ends)

    assert day.areas[0].utilisation < hour.areas[0].utilisation / 10
    assert (day.areas[0].peak.trains, day.section.peak.trains) == (6, 6)
    assert day.areas[0].peak.share == pytest.approx(hour.areas[0].utilisation)
    assert day.section.peak.share == pytest.approx(hour.section.occupancy)


def test_the_time_distance_graph_has_the_stations(tmp_path):
    result = simulate(line(), timetable=table(tmp_path, *stopping("a", 0)), graph=True)

    assert result.time_distance.stations_m == OFFSETS_M
