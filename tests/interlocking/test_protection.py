"""Overlaps, flank protection and shunting routes."""

from itertools import combinations

import pytest
from hypothesis import given

from junctura import find_conflicts, find_routes
from support.generated import signal, tangles
from support.layouts import layout_of, refused
from support.signalled import ways

#        A>      B>    W
# west ---+-------+----+---- east
#                     /
# side --------+-----+
#              C>
TRAILING = """
    nodes:
      west: {kind: boundary}
      side: {kind: boundary}
      east: {kind: boundary}
      W: {kind: switch}
    tracks:
      main: {from: west, to: W.straight, length: 1000}
      branch: {from: side, to: W.diverging, length: 1000}
      out: {from: W.toe, to: east, length: 1000}
    signals:
      A: {track: main, offset: 100, facing: forward}
      B: {track: main, offset: 900, facing: forward, overlap: %s}
      C: {track: branch, offset: 800, facing: forward}
"""

#        A>    U
# w1 -----+----+--------------- e1
#               \
#                \
# w2 -----+-------+------------ e2
#        B>       L
CROSSOVER = """
    nodes:
      w1: {kind: boundary}
      w2: {kind: boundary}
      e1: {kind: boundary}
      e2: {kind: boundary}
      U: {kind: switch}
      L: {kind: switch}
    tracks:
      a: {from: w1, to: U.toe, length: 500}
      b: {from: U.straight, to: e1, length: 500}
      x: {from: U.diverging, to: L.diverging, length: 60}
      c: {from: w2, to: L.straight, length: 500}
      d: {from: L.toe, to: e2, length: 500}
    signals:
      A: {track: a, offset: 400, facing: forward}
      B: {track: c, offset: 400, facing: forward}
"""

# Both lines need K, in opposite positions, to keep the siding's wagons off them.
# w1 ---------U--- e1
#            /
#  yard ----K
#            \
# w2 ---------L--- e2
BETWEEN = """
    nodes:
      w1: {kind: boundary}
      w2: {kind: boundary}
      e1: {kind: boundary}
      e2: {kind: boundary}
      yard: {kind: boundary}
      U: {kind: switch}
      L: {kind: switch}
      K: {kind: switch}
    tracks:
      a: {from: w1, to: U.straight, length: 500}
      b: {from: U.toe, to: e1, length: 500}
      c: {from: w2, to: L.straight, length: 500}
      d: {from: L.toe, to: e2, length: 500}
      y: {from: yard, to: K.toe, length: 200}
      up: {from: K.straight, to: U.diverging, length: 80}
      down: {from: K.diverging, to: L.diverging, length: 80}
"""


def routes_of(layout, **options):
    return {route.id: route for route in find_routes(layout, **options).routes}


def conflicts_of(layout, **options):
    found = find_conflicts(layout, **options).conflicts
    return {frozenset((each.a, each.b)): (each.kind, each.shared) for each in found}


def pair(*ids):
    return frozenset(ids)


def test_an_overlap_into_a_junction_conflicts_with_routes_over_it_but_not_its_onward_route():
    layout = layout_of(TRAILING % 110)

    conflicts = conflicts_of(layout)

    assert conflicts[pair("A-B", "C-east")] == ("overlap", ("W",))
    assert conflicts[pair("A-B", "east-side")] == ("overlap", ("W",))
    assert pair("A-B", "B-east") not in conflicts
    assert routes_of(layout)["A-B"].overlap_switches == {"W": "straight"}


@pytest.mark.parametrize(("overlap_m", "conflicts"), [(0, False), (85, False), (86, True)])
def test_an_overlap_counts_once_it_passes_the_clearance_point(overlap_m, conflicts):
    # B stands 100 m before W, whose section begins 15 m before it.
    assert (pair("A-B", "C-east") in conflicts_of(layout_of(TRAILING % overlap_m))) == conflicts


def test_two_overlaps_over_one_switch_conflict():
    text = (TRAILING % 110).replace("800, facing: forward", "800, facing: forward, overlap: 210")

    assert conflicts_of(layout_of(text))[pair("A-B", "side-C")] == ("overlap", ("W",))


def test_an_overlap_goes_straight_at_a_facing_switch_and_yields_to_either_onward_route():
    layout = layout_of(CROSSOVER.replace("forward}", "forward, overlap: 150}", 1))

    conflicts = conflicts_of(layout)

    assert routes_of(layout)["w1-A"].overlap_switches == {"U": "straight"}
    assert not {pair("w1-A", "A-e1"), pair("w1-A", "A-e2"), pair("w1-A", "B-e2")} & conflicts.keys()


def test_the_far_switch_of_a_crossover_protects_the_flank_and_parallel_routes_stay_free():
    layout = layout_of(CROSSOVER)

    routes = routes_of(layout, flank=True)

    assert routes["A-e1"].flank_switches == {"L": "straight"}
    assert routes["B-e2"].flank_switches == {"U": "straight"}
    assert (routes["A-e2"].flank_signals, routes["A-e2"].unprotected) == (("B",), ("U",))
    assert pair("A-e1", "B-e2") not in conflicts_of(layout, flank=True)
    assert not routes_of(layout)["A-e1"].flank_switches


def test_routes_that_need_a_flank_switch_in_opposite_positions_conflict():
    layout = layout_of(BETWEEN)

    routes = routes_of(layout, flank=True)

    assert routes["w1-e1"].flank_switches == {"K": "diverging"}
    assert routes["w2-e2"].flank_switches == {"K": "straight"}
    assert conflicts_of(layout, flank=True)[pair("w1-e1", "w2-e2")] == ("flank", ("K",))
    assert pair("w1-e1", "w2-e2") not in conflicts_of(layout)
    assert pair("w1-e1", "yard-e2") not in conflicts_of(layout, flank=True)


@pytest.mark.parametrize(("kind", "protects"), [("main", True), ("shunt", True), ("block", False)])
def test_a_signal_before_the_flank_switch_protects_in_its_place(kind, protects):
    layout = layout_of(BETWEEN).changed({"signals": {"S": signal("up", 40, kind=kind)}})

    assert routes_of(layout, flank=True)["w1-e1"].flank_signals == ("S",) * protects
    assert (pair("w1-e1", "w2-e2") in conflicts_of(layout, flank=True)) != protects


def test_shunting_routes_come_only_on_request_and_beside_the_train_routes():
    layout = layout_of(TRAILING % 110).changed(
        {"signals": {"Sh": signal("main", 500, kind="shunt")}}
    )

    routes, conflicts = routes_of(layout, shunting=True), conflicts_of(layout, shunting=True)

    assert ways(layout, shunting=True) - ways(layout) == {"A>Sh", "Sh>B"}
    assert (routes["Sh-B"].kind, routes["Sh-B"].overlap_sections) == ("shunting", ())
    assert routes["A-B"].kind == "train"
    assert pair("A-B", "Sh-B") in conflicts
    assert pair("Sh-B", "C-east") not in conflicts
    assert refused(find_conflicts, layout, of="flows", shunting=True)[0].code == "bad-option"


@given(tangles())
def test_the_conflicts_are_those_that_the_route_table_shows(plan):
    for each in plan["signals"].values():
        each["overlap"] = 60
    layout = layout_of(plan)
    routes, conflicts = (
        routes_of(layout, shunting=True),
        conflicts_of(layout, shunting=True, flank=True),
    )

    for a, b in combinations(routes.values(), 2):
        kind, shared = conflicts.get(pair(a.id, b.id), (None, ()))
        if both := {*a.sections} & {*b.sections}:
            assert kind not in (None, "overlap", "flank") and shared == tuple(sorted(both))
        elif kind == "overlap":
            assert {*shared} == {*a.sections, *a.overlap_sections} & {
                *b.sections,
                *b.overlap_sections,
            }
        else:
            assert kind in (None, "flank")
        assert bool(shared) == bool(kind)


def test_the_route_table_shows_positions_overlaps_and_flanks(cli, tmp_path):
    (file := tmp_path / "junction.yaml").write_text((TRAILING % 110).replace("\n    ", "\n"))

    rows = {
        line.split()[0]: line for line in cli("routes", file, "--flank").stdout.splitlines() if line
    }

    assert "W straight;" in rows["A-B"]
    assert "W diverging" in rows["C-east"] and "B at stop" in rows["C-east"]
