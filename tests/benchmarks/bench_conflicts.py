"""From a file to its conflict table, on a single line with passing loops."""

import json

from measure import LAYOUTS, junctura, report

from support.generated import line_of_loops


def run(folder):
    small = junctura("compare", LAYOUTS / "cross-cut-junction.yaml")
    report("compare, the paper's junction", small, "under 0.7 s", small.seconds < 0.7)
    file = folder / "line.json"
    file.write_text(json.dumps(line_of_loops(5_000)))
    cost = junctura("conflicts", file, "--format", "json")
    met = cost.seconds < 4 and cost.megabytes < 700
    report("conflicts, 10,000 switches", cost, "under 4 s and 700 MB", met)
