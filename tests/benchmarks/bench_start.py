"""Small questions, where starting up is most of the time."""

from measure import DATA, LAYOUTS, junctura, report


def run(folder):
    usage = junctura("--help", repeats=7)
    report("--help", usage, "under 0.25 s", usage.seconds < 0.25)
    small = junctura("compare", LAYOUTS / "cross-cut-junction.yaml", repeats=7)
    report("compare, the paper's junction", small, "under 1 s", small.seconds < 1)
    coal = junctura("compare", DATA.parent / "cases" / "mine" / "coal.yaml")
    report("compare, the coal level without services", coal, "under 3 s", coal.seconds < 3)
    report("compare, the coal level", junctura("compare", LAYOUTS / "coal-level.yaml"))
