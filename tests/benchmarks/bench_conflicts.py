"""From a file to its conflict table, on a single line with passing loops, beside SUMO."""

import json

from measure import junctura, report
from sumo_blocks import cost_of_blocks

from support.generated import line_of_loops


def run(folder):
    for switches in (100, 1_000, 10_000):
        file = folder / "line.json"
        file.write_text(json.dumps(line_of_loops(switches // 2)))
        ours = junctura("conflicts", file, "--format", "json")
        theirs, signals = cost_of_blocks(folder, switches // 2)
        assert signals == 3 * switches, f"SUMO gave blocks for only {signals} signals"
        report(f"conflicts, {switches:,} switches", ours)
        report("  SUMO", theirs)
        ratio = theirs.seconds / ours.seconds
        ratios = f"{ratio:.1f} and {theirs.megabytes / ours.megabytes:.1f}"
        report("  SUMO's time and memory over ours", ratios)
    met = ours.seconds < 4 and ours.megabytes < 700
    report("10,000 switches", ours, "under 4 s and 700 MB", met)
    report("10,000 switches, against SUMO", f"{ratio:.1f} times", "10 times", ratio >= 10)
