"""Checks of a simulation that read nothing but its event log, and layouts with traffic for it."""

from collections import Counter, defaultdict
from contextlib import suppress

from hypothesis import strategies as st

from junctura import InputError
from junctura.interlocking.flows import shortest_path
from support.generated import line_of_loops, tangles, track
from support.layouts import layout_of

EQUIPMENT = [
    "none",
    "cab_switches",
    "auto_signals",
    "auto_interlocking",
    "central",
    "line_block",
    "moving_block",
]


def double_bookings(events):
    """Return the events that take a section from another train, or free one that is not held."""
    holders, faults = {}, []
    for event in events:
        for section in event.sections:
            if event.event == "grant":
                faults += [event] * (section in holders)
                holders[section] = event.train
            elif event.event == "release" and holders.pop(section, None) != event.train:
                faults.append(event)
    return faults


def never_freed(events):
    """Return the sections that are still held after the last event."""
    held = Counter()
    for event in events:
        step = {"grant": 1, "release": -1}.get(event.event, 0)
        held.update(dict.fromkeys(event.sections, step))
    return [section for section, count in held.items() if count]


def finishes(events):
    """Return the trains of each flow in the order in which they ended it."""
    trains = defaultdict(list)
    for event in events:
        if event.event == "finish":
            trains[event.flow].append(event.train)
    return trains


def write_timetable(path, rows):
    path.write_text("flow,time\n" + "".join(f"{flow},{time}\n" for flow, time in rows))
    return path


def flow(origin, destination, trains=1, **keys):
    return {"from": origin, "to": destination, "trains": trains, **keys}


def single_line(loops, trains, equipment="line_block", loop_m=None, lengths=(200,)):
    """A line of loops with so many trains of each length an hour, in each direction."""
    line = line_of_loops(loops)
    for n, length_m in enumerate(loop_m or ()):
        for name in (f"main{n}", f"loop{n}"):
            line["tracks"][name]["length"] = length_m
            line["signals"][f"{name}e"]["offset"] = length_m - 20
            line["signals"][f"{name}w"]["offset"] = 20
    line["trains"] = {f"t{m}": {"length": m, "speed": 72, "payload": 100} for m in lengths}
    flows = {
        f"{end}{m}": flow(start, end, trains, train=f"t{m}")
        for m in lengths
        for start, end in (("west", "east"), ("east", "west"))
    }
    return {**line, "traffic": {"flows": flows}, "variants": {"only": {"equipment": equipment}}}


@st.composite
def single_lines(draw):
    """Up to four loops, of which any may be too short for some trains or for all."""
    loop_m = draw(st.lists(st.sampled_from([90, 300, 700]), min_size=1, max_size=4))
    lengths = draw(st.lists(st.sampled_from([40, 200, 500]), min_size=1, max_size=2, unique=True))
    line = single_line(len(loop_m), 6, draw(st.sampled_from(EQUIPMENT)), loop_m, lengths)
    return {**line, **draw(st.sampled_from([{}, {}, {"signals": {}}, {"standing_length": 40}]))}


@st.composite
def busy_tangles(draw):
    """A tangle with flows between its ends and tracks. Many of them cannot be driven."""
    tangle = draw(tangles())
    ends = [
        name for name, node in tangle["nodes"].items() if node["kind"] in ("boundary", "buffer")
    ]
    places = st.sampled_from([*ends, *ends, *tangle["tracks"], *tangle["signals"]])
    rates = draw(st.sampled_from([{}, {"acceleration": 0.3, "braking": 0.5}]))
    tangle["trains"] = {f"t{m}": {"length": m, "speed": 18, **rates} for m in (8, 35)}
    flows = {
        f"f{n}": flow(
            draw(places),
            draw(places),
            draw(st.sampled_from([2, 10])),
            train=draw(st.sampled_from(list(tangle["trains"]))),
            reverse=draw(st.booleans()),
        )
        for n in range(10)
    }
    kinds = {key: draw(st.sampled_from(EQUIPMENT)) for key in ("equipment", "lines")}
    return {**tangle, "traffic": {"flows": flows}, "variants": {"only": kinds}}


def one_track(length_m=300, trains=10, equipment="none", **train):
    """West to east with 100 m trains at 10 m/s. Unequipped, each blocks 60 + 40 + 14 s."""
    return {
        "nodes": {"west": {"kind": "boundary"}, "east": {"kind": "boundary"}},
        "tracks": {"line": track("west", "east", length_m)},
        "trains": {"t": {"length": 100, "speed": 36, "payload": 50, **train}},
        "traffic": {"flows": {"a": flow("west", "east", trains)}},
        "variants": {"only": {"equipment": equipment}},
    }


def drivable(plan):
    """Return the layout with only the flows that can be driven, or None if there are none."""
    layout, flows = layout_of(plan), {}
    for name, stated in plan["traffic"]["flows"].items():
        with suppress(InputError):
            shortest_path(layout, name)
            flows[name] = stated
    return layout_of({**plan, "traffic": {"flows": flows}}) if flows else None
