"""The full plan of safety sections for the shipped mine level."""

from measure import LAYOUTS, junctura, report


def run(folder):
    cost = junctura("safety", LAYOUTS / "mine-level.yaml")
    report("safety, the whole mine level", cost, "under 5 s", cost.seconds < 5)
