"""Large timetables: a real GTFS feed, a generated one on a larger map, and a long single line."""

import csv
import json
import random
from itertools import islice

from measure import DATA, junctura, report

from junctura import load
from junctura.formats.lines.projection import Projection
from junctura.interlocking.flow_paths import PathFinder
from junctura.layout.schema.traffic import Flow
from junctura.motion.timetable.keeping import passes_m
from junctura.motion.timetable.matching import CallMatcher
from support.generated import line_of_loops

LOOPS, TRAINS = 100, 2000
HEADWAY_S = 600
LINES, TRIPS_EACH_WAY, FEWEST_CALLS = 20, 60, 4
FIRST_S, TRIP_HEADWAY_S, LINE_OFFSET_S = 5 * 3600, 1000, 37
SPEED_M_S, STOP_S, TRAIN_M = 12, 40, 60


def random_lines(layout):
    """Yield the stations on the path between two random ones, each with its chainage."""
    stations, chance = list(layout.description.stations), random.Random(1)
    while True:
        origin, destination = chance.sample(stations, 2)
        flow = Flow(origin=origin, destination=destination, trains=1)
        if path := PathFinder(layout, flow, TRAIN_M, 0).find():
            calls = sorted((at[0], key) for key in stations if (at := passes_m(layout, path, key)))
            if len(calls) >= FEWEST_CALLS:
                yield calls


def stop_times(trip, calls, time_s):
    for n, (at_m, key) in enumerate(calls):
        time_s += abs(at_m - calls[n - 1][0]) / SPEED_M_S + STOP_S if n else 0
        time = "{:02}:{:02}:00".format(*divmod(round(time_s / 60), 60))
        yield trip, key, n, time, time


def write_feed(city, folder, lines=LINES):
    """Write a day of lines between a map's stations. Every fourth trip skips every other stop."""
    layout = load(city)
    matcher, projection = CallMatcher(layout), Projection(layout.description.crs)
    stops = [
        (key, matcher.name_of(key), *projection.to_degrees(matcher.points_of(key))[0])
        for key in layout.description.stations
    ]
    trips, times = [], []
    for line, forth in enumerate(islice(random_lines(layout), lines)):
        for calls in (forth, forth[::-1]):
            for n in range(TRIPS_EACH_WAY):
                made = calls if n % 4 else [*calls[:-1:2], calls[-1]]
                start_s = FIRST_S + n * TRIP_HEADWAY_S + line * LINE_OFFSET_S
                times += stop_times(len(trips), made, start_s)
                trips.append((line, "day", len(trips)))
    tables = {
        "stops": ("stop_id stop_name stop_lon stop_lat", stops),
        "routes": ("route_id route_short_name route_type", [(n, f"L{n}", 2) for n in range(lines)]),
        "trips": ("route_id service_id trip_id", trips),
        "stop_times": ("trip_id stop_id stop_sequence arrival_time departure_time", times),
        "calendar_dates": ("service_id date exception_type", [("day", 20260302, 1)]),
    }
    folder.mkdir()
    for name, (heads, rows) in tables.items():
        with (folder / f"{name}.txt").open("w", encoding="utf-8", newline="") as file:
            csv.writer(file).writerows([heads.split(), *rows])
    return folder


def run(folder):
    city, feed = DATA / "osm" / "sao-paulo.osm.pbf", DATA / "gtfs" / "sao-paulo.zip"
    for command, *table in (("timetable", feed), ("simulate", "--timetable", feed)):
        cost = junctura(command, city, *table, "--date", "2019-10-02", repeats=1)
        report(f"{command}, a weekday in São Paulo", cost, "under 20 s", cost.seconds < 20)
    city = DATA / "osm" / "cologne.osm.pbf"
    cost = junctura("timetable", city, write_feed(city, folder / "feed"), repeats=1)
    report(f"timetable, {LINES} generated lines in Cologne", cost)
    ends = {"up": ("west", "east"), "down": ("east", "west")}
    flows = {name: {"from": a, "to": b, "trains": 1} for name, (a, b) in ends.items()}
    line, times = folder / "loops.json", folder / "times.csv"
    line.write_text(json.dumps(line_of_loops(LOOPS) | {"traffic": {"flows": flows}}))
    rows = (f"{list(ends)[n % 2]},{n * HEADWAY_S} s" for n in range(TRAINS))
    times.write_text("\n".join(["flow,time", *rows]))
    cost = junctura("timetable", line, times, "--format", "json", repeats=1)
    report(f"timetable, {TRAINS:,} trains over {LOOPS} loops", cost, "under 5 s", cost.seconds < 5)
