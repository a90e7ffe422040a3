"""Mine layouts for the tests of safety sections."""

from junctura.safety.feasibility import run_trains
from junctura.safety.haulage import TrafficTarget, prepare_haulage
from junctura.safety.level import place
from junctura.safety.wiring import wire
from support.layouts import layout_of

PAPER = {"interval": 300, "mismatch": 0.3375, "braking_distance": 40}
TRAIN = {"length": 100, "speed": "3 m/s", "payload": 80}


def plain_data(length=4000, train=(), track=(), **parts):
    """a ------------> b"""
    return {
        "nodes": {"a": {"kind": "boundary"}, "b": {"kind": "boundary"}},
        "tracks": {"road": {"from": "a", "to": "b", "length": length, **dict(track)}},
        "trains": {"ore": TRAIN | dict(train)},
        "traffic": {"period": "1 h", "flows": {"ore": {"from": "a", "to": "b", "trains": 12}}},
        **parts,
    }


def plain(*arguments, **options):
    return layout_of(plain_data(*arguments, **options))


def merge(north=6, south=6, **changes):
    # n ---- 1500 ----.
    #                  W ---- 2500 ----> shaft
    # s ---- 1000 ----'
    layout = layout_of(f"""
        nodes:
          n: {{kind: boundary}}
          s: {{kind: boundary}}
          W: {{kind: switch}}
          shaft: {{kind: boundary}}
        tracks:
          north: {{from: n, to: W.straight, length: 1500}}
          south: {{from: s, to: W.diverging, length: 1000}}
          trunk: {{from: W.toe, to: shaft, length: 2500}}
        trains:
          ore: {{length: 100, speed: 3 m/s, payload: 80}}
        traffic:
          period: 1 h
          flows:
            north: {{from: n, to: shaft, trains: {north}, train: ore}}
            south: {{from: s, to: shaft, trains: {south}, train: ore}}
    """)
    return layout.changed(changes)


def crossing():
    #               n
    #               | 700
    # w --- 900 --- X --- 900 ---> e
    #               | 700
    #               s
    return layout_of("""
        nodes:
          w: {kind: boundary}
          e: {kind: boundary}
          n: {kind: boundary}
          s: {kind: boundary}
          X: {kind: crossing}
        tracks:
          west: {from: w, to: X.a1, length: 900}
          east: {from: X.b1, to: e, length: 900}
          north: {from: n, to: X.a2, length: 700}
          south: {from: X.b2, to: s, length: 700}
        trains:
          ore: {length: 100, speed: 3 m/s, payload: 80}
        traffic:
          period: 1 h
          flows:
            across: {from: w, to: e, trains: 8}
            down: {from: n, to: s, trains: 8}
    """)


def single_track(trains=4):
    # a -- 800 -->.               .--> 800 -- b
    #              A --- 500 --- B
    # d <-- 800 --'               '<-- 800 -- c
    return layout_of(f"""
        nodes:
          a: {{kind: boundary}}
          b: {{kind: boundary}}
          c: {{kind: boundary}}
          d: {{kind: boundary}}
          A: {{kind: switch}}
          B: {{kind: switch}}
        tracks:
          in_east: {{from: a, to: A.straight, length: 800}}
          out_west: {{from: A.diverging, to: d, length: 800}}
          single: {{from: A.toe, to: B.toe, length: 500}}
          out_east: {{from: B.straight, to: b, length: 800}}
          in_west: {{from: c, to: B.diverging, length: 800}}
        trains:
          ore: {{length: 100, speed: 3 m/s, payload: 80}}
        traffic:
          period: 1 h
          flows:
            east: {{from: a, to: b, trains: {trains}}}
            west: {{from: c, to: d, trains: {trains}}}
    """)


def passing_loop(loop_m=200):
    #                .-- loop --.
    # a --- 800 --- A --- main -- B --- 800 --- b
    return layout_of(f"""
        nodes:
          a: {{kind: boundary}}
          b: {{kind: boundary}}
          A: {{kind: switch}}
          B: {{kind: switch}}
        tracks:
          outer: {{from: a, to: A.toe, length: 800}}
          main: {{from: A.straight, to: B.straight, length: {loop_m}}}
          loop: {{from: A.diverging, to: B.diverging, length: {loop_m}}}
          inner: {{from: B.toe, to: b, length: 800}}
        trains:
          ore: {{length: 100, speed: 3 m/s, payload: 80}}
        traffic:
          period: 1 h
          flows:
            east: {{from: a, to: b, trains: 4}}
            west: {{from: b, to: a, trains: 4}}
    """)


def chute_on_single_track():
    """The passing loop, with trains that also load halfway along `inner`."""
    nodes = {"C": {"kind": "link"}, "D": {"kind": "link"}}
    tracks = {
        "inner": {"to": "C.a", "length": 300},
        "chute": {"from": "C.b", "to": "D.a", "length": 120},
        "far": {"from": "D.b", "to": "b", "length": 380},
    }
    flows = {"east": {"trains": 2}, "west": {"trains": 2}}
    flows["empty"] = {"from": "a", "to": "chute", "trains": 1}
    flows["full"] = {"from": "chute", "to": "a", "trains": 1}
    return passing_loop().changed({"nodes": nodes, "tracks": tracks, "traffic": {"flows": flows}})


def level_of(layout, mismatch=0.3375, interval=None):
    haulage = prepare_haulage(layout, None, TrafficTarget(interval), mismatch)
    return run_trains(layout, haulage.services, haulage.neighbours, 40.0)[0]


def wiring_of(level, blocking, placed=None):
    placed = placed or place(level, "fewest")
    return wire(level.hauls, level.neighbours, placed, level.room, blocking)
