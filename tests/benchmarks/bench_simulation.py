"""Compression of a million trains, and the simulation against SUMO."""

import json
import random
import time
from importlib.util import find_spec

import numpy as np
import yaml
from measure import LAYOUTS, junctura, report

from junctura import example, load, simulate
from junctura.capacity.compression import cycle_time_s
from junctura.capacity.occupancy import Loads
from junctura.motion.scenario import prepare

SATURATED_TRAINS = 200
TIMED_TRAINS = 2_000
TIMED_LOAD = 0.6
"""Speed is timed below capacity, as a queue outside would cost SUMO work at every step."""

EAST = "west_line alder_main middle birch_main east_line"
WEST = "-east_line -birch_loop -middle -alder_loop -west_line"
WAYS = {
    "flat-junction": {
        "coast_down": "down_in down_main",
        "coast_up": "up_main up_neck up_out",
        "hills_down": "down_in down_turn down_branch",
        "hills_up": "up_branch up_out",
    },
    "passing-loops": {"local_east": EAST, "local_west": WEST},
}
TRAINS = {
    "passenger": {"length": 200, "speed": 80, "acceleration": 0.5, "braking": 0.6},
    "freight": {"length": 500, "speed": 70, "acceleration": 0.15, "braking": 0.35},
    "brisk freight": {"length": 500, "speed": 70, "acceleration": 0.35, "braking": 0.35},
}
"""A held train goes on at speed from its braking distance, and in SUMO from a stand at the signal.
The two take the same time where it accelerates as it brakes, which the brisk freight shows."""
# SUMO's signals clear at once, and a train reads them from its braking distance.
NO_DELAY = dict.fromkeys(("approach", "sighting", "setting", "switching", "release"), 0)


def best_of_three(action):
    seconds = []
    for _ in range(3):
        began = time.perf_counter()
        action()
        seconds.append(time.perf_counter() - began)
    return min(seconds)


def million_trains():
    load = max(Loads(prepare(example("cross-cut-junction"))), key=lambda load: len(load.trains))
    shares, intervals_s = load.trains / load.trains.sum(), load.intervals_s()
    order = np.random.default_rng(0).choice(len(shares), 1_000_000, p=shares)
    seconds = best_of_three(lambda: cycle_time_s(intervals_s, order))
    report(
        "one order of a million trains, compressed",
        f"{seconds:.2f} s",
        "under 0.5 s",
        seconds < 0.5,
    )


def plain_plan(name, ways, train):
    """Return an example with one type of train, no speed limits, and SUMO's signal timings."""
    plan = yaml.safe_load((LAYOUTS / f"{name}.yaml").read_text())
    for track in plan["tracks"].values():
        track.pop("speed", None)
    flows = plan["traffic"]["flows"]
    plan["traffic"]["flows"] = {
        flow: {**flows[flow], "train": "t", "via": [track.lstrip("-") for track in tracks]}
        for flow, tracks in ways.items()
    }
    equipment = {"equipment": {"central": NO_DELAY}, "variants": {"sumo": {"equipment": "central"}}}
    return {**plan, "trains": {"t": train}, **equipment}


def write_departures(path, plan, count, interval_s):
    """Write trains of random flows, in the plan's proportions, at equal intervals."""
    flows = plan["traffic"]["flows"]
    order = random.Random(0).choices(list(flows), [f["trains"] for f in flows.values()], k=count)
    rows = [(f"t{n}", flow, round(n * interval_s)) for n, flow in enumerate(order)]
    path.write_text("train,flow,time\n" + "".join(f"{a},{b},{c}\n" for a, b, c in rows))
    return rows


def an_hour(ends_s):
    return 3600 * (len(ends_s) - 1) / (ends_s[-1] - ends_s[0])


def against_sumo(folder, name, kind):
    from sumo_trains import Network

    ways = {flow: tracks.split() for flow, tracks in WAYS[name].items()}
    plan = plain_plan(name, ways, TRAINS[kind])
    file, table = folder / "layout.json", folder / "timetable.csv"
    file.write_text(json.dumps(plan))
    layout, network = load(file), Network(plan, ways, TRAINS[kind])
    network.build(folder)

    def both(count, interval_s):
        departures = write_departures(table, plan, count, interval_s)
        events = simulate(layout, timetable=table, log=True).events
        cost, ends_s = network.run(folder, departures, events)
        assert len(ends_s) == count, f"SUMO brought only {len(ends_s)} of {count} trains through"
        return an_hour([e.time_s for e in events if e.event == "finish"]), an_hour(ends_s), cost

    ours, theirs, _ = both(SATURATED_TRAINS, 1)
    figure, close = f"{ours:.1f}, SUMO {theirs:.1f}", abs(ours / theirs - 1) <= 0.1
    target = ("differs: slow to start",) if kind == "freight" else ("within 10 %", close)
    report(f"{name}, {kind}: trains an hour", figure, *target)
    if kind == "passenger":
        *_, cost = both(TIMED_TRAINS, 3600 / (TIMED_LOAD * ours))
        seconds = best_of_three(lambda: simulate(layout, timetable=table))
        each = [f"{1e6 * s / TIMED_TRAINS:,.0f}" for s in (seconds, cost.seconds)]
        figure, quick = f"{each[0]}, SUMO {each[1]}", cost.seconds >= 10 * seconds
        report(f"{name}: microseconds a train", figure, "a tenth of SUMO's", quick)
        whole = junctura("simulate", file, "--timetable", table)
        report(f"{name}: {TIMED_TRAINS:,} trains, whole process", whole, f"SUMO {cost}")


def run(folder):
    million_trains()
    for name in ("cross-cut-junction", "mine-level"):
        report(f"simulate {name}, 20 periods", junctura("simulate", LAYOUTS / f"{name}.yaml"))
    if not find_spec("sumo"):
        report("against SUMO", "needs eclipse-sumo")
        return
    for name in WAYS:
        for kind in TRAINS:
            against_sumo(folder, name, kind)
