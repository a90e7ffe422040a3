"""From a file to millions of conflicting pairs, in a dense throat and in a city; and `check`."""

import json

from measure import DATA, junctura, report

from junctura import find_conflicts, load
from support.generated import ladder, line_of_loops
from support.throat import throat


def run(folder):
    file = folder / "throat.json"
    file.write_text(json.dumps(throat(tracks=12, columns=16)))
    table = find_conflicts(load(file))
    size = f"{len(table.ids):,} routes and {len(table.conflicts):,} pairs"
    for format in ("json", "csv"):
        cost = junctura("conflicts", file, "--format", format)
        met = cost.seconds < 10 and cost.megabytes < 1024
        report(f"conflicts to {format.upper()}, {size}", cost, "under 10 s and 1 GB", met)
    cost = junctura("conflicts", file, "--format", "json", "--flank", repeats=1)
    report("the same to JSON, with flank protection", cost)

    file.write_text(json.dumps(ladder(200)))
    cost = junctura("conflicts", file, "--format", "json", repeats=1)
    report(
        "conflicts to JSON, a ladder of 200 crossovers", cost, "under 500 MB", cost.megabytes < 500
    )

    trains = {"freight": {"length": 400, "speed": 80, "braking": 0.5}}
    file.write_text(json.dumps(line_of_loops(5_000) | {"trains": trains}))
    report("check, 10,000 switches", junctura("check", file))

    if (city := DATA / "osm" / "cologne.osm.pbf").exists():
        report("check, Cologne", junctura("check", city, repeats=1))
        report("routes to JSON, Cologne", junctura("routes", city, "--format", "json", repeats=1))
        report("conflicts as a summary, Cologne", junctura("conflicts", city, repeats=1))
