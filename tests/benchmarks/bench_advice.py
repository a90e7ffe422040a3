"""A long run, a large sweep, a large plan, and what a second process gains on simulations."""

import json
import time

from measure import DATA, LAYOUTS, junctura, report

from junctura.studies.running_time.study import running_time
from support.generated import line_of_loops
from support.layouts import layout_of

MINE = LAYOUTS / "mine-level.yaml"
LOOPS = 200
"""Each has two junctions, two loop tracks and a line, which makes 1,001 areas with the last."""


def busy_line():
    """A single line whose stretches differ in length, so that they need different equipment."""
    layout = line_of_loops(LOOPS)
    for n in range(1, LOOPS):
        length_m = 1500 + n * 37 % 40 * 100
        layout["tracks"][f"line{n}"]["length"] = length_m
        layout["signals"][f"home{n}e"]["offset"] = length_m - 100
    flows = {
        "east": {"from": "west", "to": "east", "trains": 70},
        "west": {"from": "east", "to": "west", "trains": 70},
    }
    trains = {"freight": {"length": 400, "speed": 60, "payload": 1000}}
    return layout | {"trains": trains, "traffic": {"period": "24 h", "flows": flows}}


def hilly_line():
    """100 km with 300 changes of gradient and 50 of speed, and a freight train run by forces."""
    line = {
        "gradient": [[n * 333, n * 37 % 21 - 10] for n in range(301)],
        "speed": [[n * 1950, 60 + n * 7 % 5 * 15] for n in range(51)],
    }
    effort = [[0, 300], [60, 300], [80, 250], [120, 165]]
    train = {"length": 500, "speed": 120, "braking": 0.3, "mass": 1600, "tractive_effort": effort}
    return {
        "nodes": {"west": {"kind": "buffer"}, "east": {"kind": "buffer"}},
        "tracks": {"line": {"from": "west", "to": "east", "length": 100_000, **line}},
        "trains": {"freight": train | {"davis": [20, 0.05, 0.005]}},
        "traffic": {"flows": {"east": {"from": "west", "to": "east", "trains": 1}}},
    }


def run(folder):
    layout, started_s = layout_of(hilly_line()), time.process_time()
    running_time(layout)
    took_s = time.process_time() - started_s
    report("running-time, 100 km with 350 changes", f"{took_s:.2f} s", "under 0.3 s", took_s < 0.3)

    for what, values in (
        ("25 speeds x 20 demands", ("--speed", "1:25:1", "--demand", "0.1:2:0.1")),
        ("500 speeds", ("--speed", "0.05:25:0.05")),
    ):
        cost = junctura("sweep", MINE, *values, "--format", "json")
        report(f"sweep, mine level, 2 variants x {what}", cost, "under 2 s", cost.seconds < 2)

    file = folder / "busy-line.json"
    file.write_text(json.dumps(busy_line()))
    cost = junctura("plan", file, "--format", "json")
    report("plan, 1,001 areas", cost, "under 5 s", cost.seconds < 5)

    cost = junctura("fleet", LAYOUTS / "coal-level.yaml", "--format", "json")
    report("fleet, coal level", cost, "under 5 s", cost.seconds < 5)

    runs = ("--demand", "0.25:1:0.25", "--replications", 8, "--periods", 40)
    one, two = (junctura("sweep", MINE, *runs, "--jobs", jobs, repeats=1) for jobs in (1, 2))
    gain = one.seconds / two.seconds
    figure = f"{gain:.2f} ({one.seconds:.1f} s, {two.seconds:.1f} s)"
    report("sweep of 64 simulations, two processes against one", figure, "1.6 or more", gain >= 1.6)

    cost = junctura("improve", LAYOUTS / "coal-level.yaml", "--format", "json", repeats=1)
    report("improve, coal level", cost, "under 30 s", cost.seconds < 30)

    if (station := DATA / "railml3" / "advanced.xml").exists():
        report("place-signals, railML 3 advanced example", junctura("place-signals", station))
