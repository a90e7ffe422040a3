"""Route finding where it is known to go wrong."""

import pytest

import junctura
from support.generated import ladder, line_of_loops
from support.layouts import layout_of

#  nw ------W1----------- ne
#             \
#  sw ---------W2-------- se
CROSSOVER = """
    nodes:
      {nw: {kind: boundary}, ne: {kind: boundary}, sw: {kind: boundary}, se: {kind: boundary},
       W1: {kind: switch}, W2: {kind: switch}}
    tracks:
      n1: {from: nw, to: W1.toe, length: 200}
      n2: {from: W1.straight, to: ne, length: 300}
      x:  {from: W1.diverging, to: W2.diverging, length: 50}
      s1: {from: sw, to: W2.straight, length: 250}
      s2: {from: W2.toe, to: se, length: 250}
"""

#  west -----A------B----- east
#             \____/
LOOP = """
    nodes: {west: {kind: boundary}, A: {kind: switch}, B: {kind: switch}, east: {kind: boundary}}
    tracks:
      in:   {from: west, to: A.toe, length: 400}
      main: {from: A.straight, to: B.straight, length: 300}
      loop: {from: A.diverging, to: B.diverging, length: 300}
      out:  {from: B.toe, to: east, length: 400}
"""

LINE = """
    nodes: {west: {kind: boundary}, east: {kind: boundary}}
    tracks: {line: {from: west, to: east, length: 1000}}
"""


def four_arms(kind):
    nodes = {port: {"kind": "boundary"} for port in ("a1", "b1", "a2", "b2")}
    tracks = {f"to_{port}": {"from": port, "to": f"X.{port}", "length": 100} for port in nodes}
    return layout_of({"nodes": {**nodes, "X": {"kind": kind}}, "tracks": tracks})


def routes_of(layout, **options):
    return {route.id: route for route in junctura.find_routes(layout, **options).routes}


def kinds_of(layout):
    return {(each.a, each.b): each.kind for each in junctura.find_conflicts(layout).conflicts}


def test_no_route_turns_from_leg_to_leg():
    routes = routes_of(layout_of(CROSSOVER))

    assert set(routes) == {"nw-ne", "ne-nw", "sw-se", "se-sw", "nw-se", "se-nw"}
    assert routes["nw-se"].switches == {"W1": "diverging", "W2": "diverging"}
    assert routes["nw-se"].tracks == ("n1", "x", "s2")
    assert routes["nw-se"].length_m == 500


def test_conflicts_have_their_kinds_and_parallel_routes_none():
    kinds = kinds_of(layout_of(CROSSOVER))

    assert kinds["nw-ne", "nw-se"] == "diverging"
    assert kinds["nw-se", "sw-se"] == "merging"
    assert kinds["ne-nw", "nw-se"] == "opposing"
    assert ("nw-ne", "sw-se") not in kinds


def test_lines_over_a_diamond_conflict_though_they_share_no_track():
    layout = four_arms("crossing")

    assert set(routes_of(layout)) == {"a1-b1", "b1-a1", "a2-b2", "b2-a2"}
    assert routes_of(layout)["a1-b1"].switches == {}
    conflict = next(c for c in junctura.find_conflicts(layout).conflicts if c.b == "a2-b2")
    assert (conflict.a, conflict.kind, conflict.shared) == ("a1-b1", "crossing", ("X",))


@pytest.mark.parametrize(
    ("kind", "turns"),
    [("single_slip", {"a1-b2", "b2-a1"}), ("double_slip", {"a1-b2", "b2-a1", "a2-b1", "b1-a2"})],
)
def test_slips_turn_on_the_right_side(kind, turns):
    assert set(routes_of(four_arms(kind))) == {"a1-b1", "b1-a1", "a2-b2", "b2-a2"} | turns


def test_a_signal_seen_from_behind_neither_starts_nor_ends_a_route():
    layout = layout_of(LINE, "signals: {S: {track: line, offset: 400, facing: forward}}")

    lengths = {name: route.length_m for name, route in routes_of(layout).items()}

    assert lengths == {"west-S": 400, "S-east": 600, "east-west": 1000}
    assert ("S-east", "west-S") not in kinds_of(layout)


@pytest.mark.parametrize("kind", ["block", "shunt"])
def test_other_signals_start_no_route(kind):
    signals = f"signals: {{S: {{track: line, offset: 400, facing: forward, kind: {kind}}}}}"

    assert set(routes_of(layout_of(LINE, signals))) == {"west-east", "east-west"}


def test_two_ways_between_the_same_ends_are_two_routes_and_straight_comes_first():
    routes = routes_of(layout_of(LOOP))

    assert routes["west-east"].tracks == ("in", "main", "out")
    assert routes["west-east/2"].tracks == ("in", "loop", "out")


def test_no_route_runs_against_a_one_way_track():
    layout = layout_of(LOOP.replace("to: B.straight,", "to: B.straight, one_way: yes,"))

    assert [r.tracks for r in routes_of(layout).values() if r.entry == "east"] == [
        ("out", "loop", "in")
    ]


@pytest.mark.parametrize(
    ("detectors", "sections"),
    [
        # The signal at 400 works from the detector ahead, although another is nearer behind it.
        ((395, 440), {"west-S": 2, "S-east": 1}),
        ((395, 451), {"west-S": 1, "S-east": 2}),
        # With none within 50 m, a cut is assumed at the signal.
        ((349, 451), {"west-S": 2, "S-east": 2}),
    ],
)
def test_sections_run_from_detector_to_detector(detectors, sections):
    points = ", ".join(f"D{at}: {{track: line, offset: {at}}}" for at in detectors)
    signals = "signals: {S: {track: line, offset: 400, facing: forward}}"

    routes = routes_of(layout_of(LINE, signals, f"detectors: {{{points}}}"))

    assert {name: len(routes[name].sections) for name in sections} == sections


def test_a_ladder_of_sixty_crossovers_is_cut_and_says_so():
    result = junctura.find_routes(layout_of(ladder(60)))

    cut = next(each for each in result.assumptions if each.code == "alternatives-cut")
    across = [r for r in result.routes if (r.entry, r.exit) == ("west0", "east1")]
    assert "west0-east1" in cut.elements
    assert 16 <= len(across) <= 16 + 120
    # Of the equally short ways, the first is the one that stays straight longest.
    assert [s for s, p in across[0].switches.items() if p == "diverging"] == ["F58", "T58"]
    assert {s for r in across for s, p in r.switches.items() if p == "diverging"} >= {
        f"F{n}" for n in range(58)
    }


def test_a_ladder_that_ends_in_a_balloon_still_ends():
    plan = ladder(60)
    del plan["nodes"]["east0"], plan["nodes"]["east1"], plan["tracks"]["out1"]
    plan["tracks"]["out0"]["to"] = "F59.straight"

    result = junctura.find_routes(layout_of(plan | {"signals_complete": True}))

    assert all(len(set(route.tracks)) == len(route.tracks) for route in result.routes)
    assert any(each.code == "alternatives-cut" for each in result.assumptions)


BALLOON = """
    nodes: {west: {kind: boundary}, W: {kind: switch}}
    tracks:
      stem: {from: west, to: W.toe, length: 500}
      balloon: {from: W.straight, to: W.diverging, length: 400}
"""


def test_no_route_has_a_switch_in_two_positions():
    signal = "signals: {S: {track: balloon, offset: 300, facing: forward}}"

    assert routes_of(layout_of(BALLOON, "signals_complete: true")) == {}
    assert set(routes_of(layout_of(BALLOON, signal))) == {"west-S", "S-west"}


def test_a_ring_ends_the_walk():
    ring = """
        nodes: {J: {kind: link}}
        tracks: {ring: {from: J, to: J, length: 900}}
    """
    signal = "signals: {S: {track: ring, offset: 300, facing: forward}}"

    assert [route.length_m for route in routes_of(layout_of(ring)).values()] == [900, 900]
    assert junctura.compare(layout_of(ring)).variants[0].bottleneck == "J"
    assert routes_of(layout_of(ring, signal))["S-S"].length_m == 900


def test_tiny_tracks_and_signals_at_ends_and_at_one_point():
    layout = layout_of("""
        nodes: {west: {kind: boundary}, J: {kind: link}, east: {kind: buffer}}
        tracks:
          tiny: {from: west, to: J, length: 3 cm}
          line: {from: J, to: east, length: 500}
        signals:
          first:  {track: tiny, offset: 0, facing: forward}
          up:     {track: line, offset: 200, facing: forward}
          down:   {track: line, offset: 200, facing: backward}
          last:   {track: line, offset: 500, facing: forward}
    """)

    lengths = {name: route.length_m for name, route in routes_of(layout).items()}

    assert lengths == {"first-up": 200.03, "up-last": 300, "east-down": 300, "down-west": 200.03}


def test_a_long_line_needs_no_recursion():
    loops = 1500

    table = junctura.find_conflicts(layout_of(line_of_loops(loops)))

    # Each way: into both tracks of each loop, out of both, and from the boundary.
    assert len(table.ids) == 2 * (4 * loops + 1)
    assert table.matrix.nnz == 2 * len(table.conflicts)
