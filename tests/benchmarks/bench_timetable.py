"""Large timetables: a city's weekday from its GTFS feed, and a long single line."""

import json

from measure import DATA, junctura, report

from support.generated import line_of_loops

LOOPS, TRAINS = 100, 2000
HEADWAY_S = 600


def run(folder):
    city, feed = DATA / "osm" / "sao-paulo.osm.pbf", DATA / "gtfs" / "sao-paulo.zip"
    for command, *table in (("timetable", feed), ("simulate", "--timetable", feed)):
        cost = junctura(command, city, *table, "--date", "2019-10-02", repeats=1)
        report(f"{command}, a weekday in São Paulo", cost, "under 20 s", cost.seconds < 20)
    ends = {"up": ("west", "east"), "down": ("east", "west")}
    flows = {name: {"from": a, "to": b, "trains": 1} for name, (a, b) in ends.items()}
    line, times = folder / "loops.json", folder / "times.csv"
    line.write_text(json.dumps(line_of_loops(LOOPS) | {"traffic": {"flows": flows}}))
    rows = (f"{list(ends)[n % 2]},{n * HEADWAY_S} s" for n in range(TRAINS))
    times.write_text("\n".join(["flow,time", *rows]))
    cost = junctura("timetable", line, times, "--format", "json", repeats=1)
    report(f"timetable, {TRAINS:,} trains over {LOOPS} loops", cost, "under 5 s", cost.seconds < 5)
