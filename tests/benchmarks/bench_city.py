"""Every railway in Cologne, from OpenStreetMap to ranked bottlenecks."""

import os
import pty
import subprocess
import sys
import time
from contextlib import suppress
from itertools import pairwise

from measure import DATA, junctura, report

LONGEST_SILENCE_S = 3


def longest_silence_s(*arguments):
    """Run a command on a terminal, and return the longest time for which it wrote nothing."""
    screen, terminal = pty.openpty()
    times = [time.perf_counter()]
    command = [sys.executable, "-m", "junctura", *map(str, arguments)]
    with subprocess.Popen(command, stdout=terminal, stderr=terminal):
        os.close(terminal)
        with suppress(OSError):  # Linux ends a terminal's output with an error.
            while os.read(screen, 2**16):
                times.append(time.perf_counter())
    os.close(screen)
    return max(after - before for before, after in pairwise(times))


def run(folder):
    city = DATA / "osm" / "cologne.osm.pbf"
    cost = junctura("capacity", city)
    met = cost.seconds < 5 and cost.megabytes < 1000
    report("capacity, Cologne from .pbf", cost, "under 5 s and 1 GB", met)
    silence_s = longest_silence_s("capacity", city)
    target = f"under {LONGEST_SILENCE_S} s", silence_s < LONGEST_SILENCE_S
    report("capacity, Cologne: longest silence on a terminal", f"{silence_s:.2f} s", *target)
    written = junctura("convert", city, folder / "city.geojson", repeats=1)
    report("convert, Cologne to GeoJSON", written)
