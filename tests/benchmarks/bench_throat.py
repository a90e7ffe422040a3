"""From a file to millions of conflicting pairs, in a dense station throat and in a city."""

import json

from measure import DATA, junctura, report

from junctura import find_conflicts, load
from support.throat import throat


def run(folder):
    file = folder / "throat.json"
    file.write_text(json.dumps(throat(tracks=10, columns=24)))
    table = find_conflicts(load(file))
    cost = junctura("conflicts", file, "--format", "json")
    what = f"conflicts, {len(table.ids):,} routes and {len(table.conflicts):,} pairs"
    report(what, cost, "under 10 s and 1 GB", cost.seconds < 10 and cost.megabytes < 1024)
    if (city := DATA / "osm" / "cologne.osm.pbf").exists():
        report("routes to JSON, Cologne", junctura("routes", city, "--format", "json", repeats=1))
        report("conflicts as a summary, Cologne", junctura("conflicts", city, repeats=1))
