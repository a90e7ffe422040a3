"""Layouts made by rule: large ones of known shape, and small random ones of every node kind."""

from hypothesis import strategies as st

PORTS = {
    "boundary": [""],
    "buffer": [""],
    "link": ["a", "b"],
    "switch": ["toe", "straight", "diverging"],
    "three_way": ["toe", "left", "straight", "right"],
    "crossing": ["a1", "b1", "a2", "b2"],
    "single_slip": ["a1", "b1", "a2", "b2"],
    "double_slip": ["a1", "b1", "a2", "b2"],
}


def track(start, end, length, **keys):
    return {"from": start, "to": end, "length": length, **keys}


def signal(on, offset, facing="forward", **keys):
    return {"track": on, "offset": offset, "facing": facing, **keys}


def line_of_loops(loops):
    """A single line with two switches and six signals for each passing loop."""
    nodes = {"west": {"kind": "boundary"}, "east": {"kind": "boundary"}}
    tracks, signals = {}, {}
    for n in range(loops):
        nodes[f"A{n}"], nodes[f"B{n}"] = {"kind": "switch"}, {"kind": "switch"}
        tracks[f"line{n}"] = track(f"B{n - 1}.toe" if n else "west", f"A{n}.toe", 2000)
        signals[f"home{n}e"] = signal(f"line{n}", 1900)
        signals[f"home{n}w"] = signal(f"line{n + 1}", 100, "backward")
        for name, leg in ((f"main{n}", "straight"), (f"loop{n}", "diverging")):
            tracks[name] = track(f"A{n}.{leg}", f"B{n}.{leg}", 600)
            signals[f"{name}e"] = signal(name, 550)
            signals[f"{name}w"] = signal(name, 50, "backward")
    tracks[f"line{loops}"] = track(f"B{loops - 1}.toe", "east", 2000)
    return {"format": 1, "nodes": nodes, "tracks": tracks, "signals": signals}


def ladder(crossovers):
    """Two parallel tracks with no signal, and crossovers that lead across and back in turn."""
    nodes = {end: {"kind": "boundary"} for end in ("west0", "west1", "east0", "east1")}
    tracks = {}
    open_ends = ["west0", "west1"]
    for n in range(crossovers):
        nodes[f"F{n}"], nodes[f"T{n}"] = {"kind": "switch"}, {"kind": "switch"}
        here, there = n % 2, 1 - n % 2
        tracks[f"f{n}"] = track(open_ends[here], f"F{n}.toe", 100)
        tracks[f"t{n}"] = track(open_ends[there], f"T{n}.straight", 100)
        tracks[f"x{n}"] = track(f"F{n}.diverging", f"T{n}.diverging", 40)
        open_ends[here], open_ends[there] = f"F{n}.straight", f"T{n}.toe"
    for side in (0, 1):
        tracks[f"out{side}"] = track(open_ends[side], f"east{side}", 100)
    return {"nodes": nodes, "tracks": tracks}


@st.composite
def tangles(draw, most_nodes=7):
    """Nodes of every kind with their ports paired at random, and signals and detectors anywhere."""
    kinds = draw(st.lists(st.sampled_from(list(PORTS)), min_size=2, max_size=most_nodes))
    kinds += ["boundary"] * (2 + sum(len(PORTS[kind]) for kind in kinds) % 2)
    ports = [f"n{n}.{port}".rstrip(".") for n, kind in enumerate(kinds) for port in PORTS[kind]]
    ports = draw(st.permutations(ports))
    tracks = {
        f"t{n}": track(
            ports[2 * n],
            ports[2 * n + 1],
            draw(st.sampled_from([10, 30, 40, 100, 100, 240])),
            one_way=draw(st.integers(0, 7)) == 7,
        )
        for n in range(len(ports) // 2)
    }

    def place():
        name = draw(st.sampled_from(list(tracks)))
        return name, tracks[name]["length"] * draw(st.integers(0, 10)) // 10

    signals = {
        f"S{n}": signal(
            *place(),
            draw(st.sampled_from(["forward", "backward"])),
            kind=draw(st.sampled_from(["main", "main", "main", "block", "shunt"])),
        )
        for n in range(draw(st.integers(0, 8)))
    }
    detectors = {
        f"D{n}": dict(zip(("track", "offset"), place(), strict=True))
        for n in range(draw(st.sampled_from([0, 0, 3, 12])))
    }
    nodes = {f"n{n}": {"kind": kind} for n, kind in enumerate(kinds)}
    return {"nodes": nodes, "tracks": tracks, "signals": signals, "detectors": detectors}


def fan(sidings):
    """Return a line from the west into one ladder of so many dead-end sidings."""
    nodes, tracks, before = {"west": {"kind": "boundary"}}, {}, "west"
    for n in range(sidings):
        nodes[f"E{n}"] = {"kind": "buffer"}
        if n < sidings - 1:
            nodes[f"W{n}"] = {"kind": "switch"}
            tracks[f"lead{n}"] = track(before, f"W{n}.toe", 40 if n else 1000)
        start = f"W{n}.diverging" if n < sidings - 1 else before
        tracks[f"siding{n}"], before = track(start, f"E{n}", 500), f"W{n}.straight"
    return {"nodes": nodes, "tracks": tracks}
