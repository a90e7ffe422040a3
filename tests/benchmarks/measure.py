"""Timing whole processes, and printing each figure beside its target."""

import os
import subprocess
import sys
import time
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


def process(*command, repeats=3, cwd=None):
    """Return the best wall time of a command, and its peak memory."""
    costs = []
    for _ in range(repeats):
        began = time.perf_counter()
        arguments = [str(each) for each in command]
        quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
        child = subprocess.Popen(arguments, cwd=cwd, **quiet)
        _, status, usage = os.wait4(child.pid, 0)
        child.returncode = os.waitstatus_to_exitcode(status)
        if child.returncode:
            raise subprocess.CalledProcessError(child.returncode, arguments)
        costs.append(Cost(time.perf_counter() - began, usage.ru_maxrss / 1024))
    return min(costs)


def junctura(*arguments, repeats=3):
    return process(sys.executable, "-m", "junctura", *arguments, repeats=repeats)


def report(what, figure, target="", met=None):
    verdict = {None: "", True: "met", False: "MISSED"}[met if met is None else bool(met)]
    print(f"{what:<58} {figure!s:<24} {target:<24} {verdict}".rstrip(), flush=True)
