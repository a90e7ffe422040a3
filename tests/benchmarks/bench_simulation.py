"""Compression of a million trains, and the simulation against SUMO."""

import json
import random
import time
from functools import partial
from importlib.util import find_spec

import numpy as np
import yaml
from measure import DATA, LAYOUTS, junctura, report

from junctura import example, load, simulate
from junctura.capacity.compression import cycle_time_s
from junctura.capacity.occupancy import Loads
from junctura.motion.scenario import prepare
from support.generated import line_of_loops
from support.layouts import layout_of

SATURATED_TRAINS = 200
TIMED_TRAINS = {"flat-junction": 2_000, "passing-loops": 2_000, "twenty loops": 400}
LOOPS = 20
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
    "twenty loops": {
        "east": " ".join(f"line{n} main{n}" for n in range(LOOPS)) + f" line{LOOPS}",
        "west": " ".join(f"-line{n + 1} -loop{n}" for n in reversed(range(LOOPS))) + " -line0",
    },
}
TRAINS = {
    "passenger": {"length": 200, "speed": 80, "acceleration": 0.5, "braking": 0.6},
    "freight": {"length": 500, "speed": 70, "acceleration": 0.15, "braking": 0.35},
    "brisk freight": {"length": 500, "speed": 70, "acceleration": 0.35, "braking": 0.35},
}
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
    shares, intervals_s = load.trains / load.trains.sum(), load.headways_s
    order = np.random.default_rng(0).choice(len(shares), 1_000_000, p=shares)
    seconds = best_of_three(lambda: cycle_time_s(intervals_s, order))
    report(
        "one order of a million trains, compressed",
        f"{seconds:.2f} s",
        "under 0.5 s",
        seconds < 0.5,
    )


def single_line(loops):
    """A line of loops with coordinates, which SUMO needs, and 70 trains each way in 18 h."""
    plan = line_of_loops(loops)
    places = {"west": 0, "east": 2600 * loops + 2000}
    for n in range(loops):
        places |= {f"A{n}": 2600 * n + 2000, f"B{n}": 2600 * (n + 1)}
        plan["tracks"][f"loop{n}"]["via"] = [[2600 * n + x, 5] for x in (2040, 2560)]
        del plan["tracks"][f"loop{n}"]["length"]
    for node, x in places.items():
        plan["nodes"][node]["at"] = [x, 0]
    ends = {"east": ("west", "east"), "west": ("east", "west")}
    flows = {name: {"from": a, "to": b, "trains": 70} for name, (a, b) in ends.items()}
    trains = {"t": {"length": 200, "speed": 60}}
    return plan | {"trains": trains, "traffic": {"period": "18 h", "flows": flows}}


def long_lines():
    case = DATA.parent / "cases" / "capacity" / "twenty-loops.yaml"
    for kind, periods in (("poisson", 20), ("saturated", 2)):
        cost = junctura("simulate", case, "--arrivals", kind, "--periods", periods)
        report(f"twenty loops, {kind}, {periods} periods", cost, "under 3 s", cost.seconds < 3)
    short_s, long_s = (
        best_of_three(partial(simulate, layout_of(single_line(loops)), periods=5))
        for loops in (10, 40)
    )
    growth = long_s / short_s
    report("time for 40 loops over that for 10", f"{growth:.1f}", "5 or less", growth <= 5)


def plain_plan(name, ways, train):
    """Return an example with one type of train, no speed limits, and SUMO's signal timings."""
    file = LAYOUTS / f"{name}.yaml"
    plan = yaml.safe_load(file.read_text()) if file.exists() else single_line(LOOPS)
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
    report(f"{name}, {kind}: trains an hour", figure, "within 10 %", close)
    if kind == "passenger":
        count = TIMED_TRAINS[name]
        *_, cost = both(count, 3600 / (TIMED_LOAD * ours))
        seconds = best_of_three(lambda: simulate(layout, timetable=table))
        each = [f"{1e6 * s / count:,.0f}" for s in (seconds, cost.seconds)]
        figure, quick = f"{each[0]}, SUMO {each[1]}", cost.seconds >= 10 * seconds
        report(f"{name}: microseconds a train", figure, "a tenth of SUMO's", quick)
        whole = junctura("simulate", file, "--timetable", table)
        report(f"{name}: {count:,} trains, whole process", whole, f"SUMO {cost}")


def run(folder):
    million_trains()
    long_lines()
    for name in ("cross-cut-junction", "mine-level"):
        report(f"simulate {name}, 20 periods", junctura("simulate", LAYOUTS / f"{name}.yaml"))
    if not find_spec("sumo"):
        report("against SUMO", "needs eclipse-sumo")
        return
    for name in WAYS:
        for kind in ["passenger"] if name == "twenty loops" else TRAINS:
            against_sumo(folder, name, kind)
