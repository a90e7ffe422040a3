"""Cost grows with the size of the layout, and no faster."""

import json

from measure import junctura, report

from support.generated import fan, line_of_loops

MAX_GROWTH = 12


def run(folder):
    (sidings := folder / "fan.json").write_text(json.dumps(fan(2_000)))
    cost = junctura("capacity", sidings)
    report("capacity, a fan of 2,000 sidings", cost, "under 15 s", cost.seconds < 15)
    small, large = folder / "small.json", folder / "large.json"
    small.write_text(json.dumps(line_of_loops(5_000)))
    large.write_text(json.dumps(line_of_loops(50_000)))
    for command in ("conflicts", "capacity"):
        less = junctura(command, small, "--format", "json")
        more = junctura(command, large, "--format", "json", repeats=1)
        report(f"{command}, 10,000 switches", less)
        report(f"{command}, 100,000 switches", more)
        growth = [after / before for before, after in zip(less, more, strict=True)]
        figure = " and ".join(f"{each:.1f}" for each in growth)
        target = f"at most {MAX_GROWTH}"
        report("  growth of time and memory", figure, target, max(growth) <= MAX_GROWTH)
