"""The hump, moving-block and workload calculators, each as a whole process."""

from measure import LAYOUTS, junctura, report

SAFETY = "--failure-rate 1e-4 --fail-safe-share 0.99 --repair-rate 2 --critical-repair-rate 0.5"
CASES = [
    ("hump", "--distance 400 --resistance 2.5 --fall 1.5", None),
    ("hump", "", "hump-yard"),
    ("moving-block service", "--moving-rate 20 --fixed-rate 10", None),
    ("moving-block service", "", "moving-block-line"),
    ("moving-block safety", SAFETY, None),
    ("workload", "--base 500 --directions 4 --posts 2 --crossing classic", None),
    ("workload", "", "control-districts"),
]


def run(folder):
    for command, options, example in CASES:
        files = [LAYOUTS / f"{example}.yaml"] if example else []
        cost = junctura(*command.split(), *files, *options.split())
        report(f"{command}, from {example or 'options'}", cost, "under 1 s", cost.seconds < 1)
