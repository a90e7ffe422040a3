"""Rings and balloon loops with no signal get routes from assumed ones."""

import junctura
from support.layouts import layout_of

#  .------------ out ------------.
# D                               A
#  '-- one or two <-- E <-- in --'      A is a link, so `out` and `in` form one segment.
RING = """
    nodes: {D: {kind: switch}, E: {kind: switch}, A: {kind: link}}
    tracks:
      out: {from: D.toe, to: A, length: 600, one_way: true}
      in: {from: A, to: E.toe, length: 400, one_way: true}
      one: {from: E.straight, to: D.straight, length: 300, one_way: true}
      two: {from: E.diverging, to: D.diverging, length: 320, one_way: true}
"""

#                  .-- loop --.            .------>------.
# west --- 500 --- A --- main -- B -- 400 -- W --<-- round --'
BALLOON = """
    nodes: {west: {kind: boundary}, A: {kind: switch}, B: {kind: switch}, W: {kind: switch}}
    tracks:
      outer: {from: west, to: A.toe, length: 500}
      main: {from: A.straight, to: B.straight, length: 200}
      loop: {from: A.diverging, to: B.diverging, length: 210}
      stem: {from: B.toe, to: W.toe, length: 400}
      round: {from: W.straight, to: W.diverging, length: 600, one_way: true}
"""


def test_a_ring_gets_a_signal_at_the_clearance_point_before_each_switch():
    table = junctura.find_routes(layout_of(RING))

    assert {route.id: route.length_m for route in table.routes} == {
        "assumed.D.diverging-assumed.E.toe": 1000,
        "assumed.D.straight-assumed.E.toe": 1000,
        "assumed.E.toe-assumed.D.diverging": 320,
        "assumed.E.toe-assumed.D.straight": 300,
    }
    assert all(route.assumed for route in table.routes)
    assert table.assumptions[0].code == "assumed-signals"


def test_the_routes_of_a_ring_conflict_where_they_merge_and_where_they_part():
    layout = layout_of(RING)

    assert len(junctura.find_conflicts(layout).conflicts) == 2
    assert not junctura.check(layout).findings


def test_a_balloon_gets_one_signal_and_the_loop_on_its_stem_none():
    routes = junctura.find_routes(layout_of(BALLOON)).routes

    assert [(route.entry, route.exit, route.length_m) for route in routes] == [
        ("assumed.W.diverging", "west", 15 + 1100),
        ("assumed.W.diverging", "west", 15 + 1110),
        ("west", "assumed.W.diverging", 1100 + 585),
        ("west", "assumed.W.diverging", 1110 + 585),
    ]


def test_a_ring_with_a_signal_gets_no_other():
    signal = "signals: {S: {track: out, offset: 300, facing: forward}}"

    routes = junctura.find_routes(layout_of(RING, signal)).routes

    assert [(route.id, route.assumed) for route in routes] == [("S-S", False), ("S-S/2", False)]
