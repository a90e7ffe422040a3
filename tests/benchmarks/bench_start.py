"""Small questions, where starting up is most of the time."""

from measure import LAYOUTS, junctura, report


def run(folder):
    usage = junctura("--help", repeats=7)
    report("--help", usage, "under 0.25 s", usage.seconds < 0.25)
    small = junctura("compare", LAYOUTS / "cross-cut-junction.yaml", repeats=7)
    report("compare, the paper's junction", small, "under 1 s", small.seconds < 1)
    coal = junctura("compare", LAYOUTS / "coal-level.yaml")
    report("compare, the coal level", coal, "under 3 s", coal.seconds < 3)
