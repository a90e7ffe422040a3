"""Generated mine levels: a shaft, a single line with loops, and faces that fleets serve."""

from hypothesis import strategies as st

from support.generated import track


def mine_level(balloon, lines_m, faces, loading_min, tipping_min, equipment, rates=False):
    """A loop lies between each two of `lines_m`; `faces` are pairs of length and trains."""
    nodes = {"S": {"kind": "switch" if balloon else "link"}}
    if balloon:
        tracks = {"shaft": track("S.straight", "S.diverging", 400, one_way=True)}
    else:
        nodes["stop"] = {"kind": "buffer"}
        tracks = {"shaft": track("stop", "S.a", 120)}
    at = "S.toe" if balloon else "S.b"
    for n, length_m in enumerate(lines_m[:-1]):
        nodes[f"A{n}"] = nodes[f"B{n}"] = {"kind": "switch"}
        tracks[f"line{n}"] = track(at, f"A{n}.toe", length_m)
        tracks[f"main{n}"] = track(f"A{n}.straight", f"B{n}.straight", 160)
        tracks[f"loop{n}"] = track(f"A{n}.diverging", f"B{n}.diverging", 160)
        at = f"B{n}.toe"
    flows, fleets, road_m = {}, {}, lines_m[-1]
    for n, (length_m, trains) in enumerate(faces):
        branch = at
        if n < len(faces) - 1:
            nodes[f"J{n}"] = {"kind": "switch"}
            tracks[f"road{n}"] = track(at, f"J{n}.toe", road_m)
            branch, at, road_m = f"J{n}.diverging", f"J{n}.straight", 250
        else:
            length_m += road_m
        nodes[f"F{n}"], nodes[f"end{n}"] = {"kind": "link"}, {"kind": "buffer"}
        tracks[f"gate{n}"] = track(branch, f"F{n}.a", length_m)
        tracks[f"face{n}"] = track(f"F{n}.b", f"end{n}", 120)
        flows[f"in{n}"] = {"from": "shaft", "to": f"face{n}", "trains": trains, "empty": True}
        flows[f"out{n}"] = {"from": f"face{n}", "to": "shaft", "trains": trains}
        pauses = {"loading": 60 * loading_min, "tipping": 60 * tipping_min}
        fleets[f"f{n}"] = {"flows": [f"in{n}", f"out{n}"], "trains": 1, **pauses}
    train = {"length": 100, "speed": 12, "payload": 100}
    return {
        "nodes": nodes,
        "tracks": tracks,
        "trains": {"coal": train | ({"acceleration": 0.1, "braking": 0.2} if rates else {})},
        "traffic": {"period": "18 h", "flows": flows, "fleets": fleets},
        "variants": {"only": {"equipment": equipment} if equipment else {}},
    }


def mine_levels():
    """`None` as the equipment stands for the usual interlocking with line block."""
    face = st.tuples(st.sampled_from([150, 400, 900]), st.just(15))
    return st.builds(
        mine_level,
        st.booleans(),
        st.lists(st.sampled_from([400, 900, 1600]), min_size=1, max_size=4),
        st.lists(face, min_size=1, max_size=3),
        st.sampled_from([5, 12, 25]),
        st.sampled_from([3, 8]),
        st.sampled_from(["none", None]),
        st.booleans(),
    )
