"""Timing whole processes, and printing each figure beside its target."""

import statistics
import subprocess
import sys
import timeit
from pathlib import Path
from typing import NamedTuple

ROOT = Path(__file__).resolve().parents[2]
DATA = ROOT.parent / "shared" / "data"
LAYOUTS = ROOT / "layouts"

sys.path.insert(0, str(ROOT / "tests"))


class Cost(NamedTuple):
    seconds: float
    megabytes: float

    def __str__(self):
        return f"{self.seconds:.2f} s, {self.megabytes:.0f} MB"


# A child's peak memory is never less than its parent's, so a small process stands between.
_STOPWATCH = """
import os, subprocess, sys, time
began = time.perf_counter()
child = subprocess.Popen(sys.argv[1:], stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
_, status, usage = os.wait4(child.pid, 0)
print(time.perf_counter() - began, usage.ru_maxrss / 1024)
sys.exit(bool(status))
"""


def process(*command, repeats=3, cwd=None):
    """Return the best wall time of a command, and its peak memory."""
    timed = [sys.executable, "-S", "-c", _STOPWATCH, *map(str, command)]
    outputs = (subprocess.check_output(timed, cwd=cwd) for _ in range(repeats))
    return min(Cost(*map(float, output.split())) for output in outputs)


def yardstick_ms():
    """Time a fixed loop, which tells how fast the machine is just now."""
    return statistics.median(timeit.repeat("sum(range(100_000))", number=10, repeat=25)) * 100


def junctura(*arguments, repeats=3):
    return process(sys.executable, "-m", "junctura", *arguments, repeats=repeats)


def report(what, figure, target="", met=None):
    verdict = {None: "", True: "met", False: "MISSED"}[met if met is None else bool(met)]
    print(f"{what:<58} {figure!s:<24} {target:<24} {verdict}".rstrip(), flush=True)
