"""A layout that can be drawn without a bridge is drawn without one, and with few bends."""

from unittest.mock import patch

import networkx as nx
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from junctura.report.drawing.plans import plan_of
from junctura.report.drawing.schematic.stacking import stacked_parts
from support.drawings import assert_true_to_topology, bridges, node_points
from support.generated import track
from support.layouts import layout_of

COMPASS = [(0, 1), (1, 0), (0, -1), (-1, 0)]
"""Clockwise from the north."""
CROSSING = ["a1", "a2", "b1", "b2"]
CLOCKWISE_PORTS = {
    1: [({"kind": "boundary"}, ["end"]), ({"kind": "buffer"}, ["end"])],
    2: [({"kind": "link"}, ["a", "b"])],
    3: [
        ({"kind": "switch", "hand": "right"}, ["toe", "straight", "diverging"]),
        ({"kind": "switch", "hand": "left"}, ["toe", "diverging", "straight"]),
    ],
    4: [
        ({"kind": "crossing"}, CROSSING),
        ({"kind": "double_slip"}, CROSSING[::-1]),
        ({"kind": "three_way"}, ["toe", "left", "straight", "right"]),
    ],
}


@st.composite
def plane_layouts(draw):
    """Part of a square grid, with toes facing any way: rings, balloons, wyes and ladders."""
    grid = nx.grid_2d_graph(draw(st.integers(2, 6)), draw(st.integers(2, 4)))
    first, *others = grid.edges
    grid = nx.Graph([first, *(edge for edge in others if draw(st.integers(0, 4)))])
    share_handed = draw(st.sampled_from([0, 2, 4]))
    nodes, port_towards = {}, {}
    for x, y in grid:
        around = [(x + dx, y + dy) for dx, dy in COMPASS if (x + dx, y + dy) in grid[x, y]]
        node, ports = draw(st.sampled_from(CLOCKWISE_PORTS[len(around)]))
        handed, turn = draw(st.integers(0, 3)) < share_handed, draw(st.integers(0, 3))
        nodes[f"n{x}{y}"] = node if handed else {"kind": node["kind"]}
        for n, neighbour in enumerate(around):
            port_towards[(x, y), neighbour] = f"n{x}{y}.{ports[(n + turn) % len(ports)]}"
    tracks = {
        f"t{n}": track(port_towards[a, b], port_towards[b, a], draw(st.sampled_from([80, 900])))
        for n, (a, b) in enumerate(grid.edges)
    }
    return {"nodes": nodes, "tracks": tracks}


@st.composite
def stations(draw):
    """Parallel tracks built from the west, which part, join, cross on the level, begin and end."""
    nodes, tracks, open_ports = {}, {}, []
    share_handed = draw(st.sampled_from([0, 0, 2, 4]))
    right, left = ({"kind": "switch", "hand": hand} for hand in ("right", "left"))
    beginning, ending = ({"kind": "buffer"}, [], ["end"]), ({"kind": "boundary"}, ["end"], [])
    steps = [
        (right, ["toe"], ["straight", "diverging"]),
        (left, ["toe"], ["diverging", "straight"]),
        (right, ["diverging", "straight"], ["toe"]),
        (left, ["straight", "diverging"], ["toe"]),
        ({"kind": "crossing"}, ["a2", "a1"], ["b1", "b2"]),
        ({"kind": "buffer"}, ["end"], []),
        beginning,
    ]

    def add(node, west, east):
        name, at = f"n{len(nodes)}", draw(st.integers(0, len(open_ports) - len(west)))
        nodes[name] = node if draw(st.integers(0, 3)) < share_handed else {"kind": node["kind"]}
        for start, port in zip(open_ports[at:], west, strict=False):
            length = draw(st.sampled_from([40, 200, 900]))
            tracks[f"t{len(tracks)}"] = track(start, f"{name}.{port}", length)
        open_ports[at : at + len(west)] = [f"{name}.{port}" for port in east]

    for _ in range(3):
        add({"kind": "boundary"}, [], ["end"])
    for _ in range(draw(st.integers(5, 30))):
        add(*draw(st.sampled_from([step for step in steps if len(step[1]) <= len(open_ports)])))
    while open_ports:
        add(*ending)
    return {"nodes": nodes, "tracks": tracks}


def switched(*tracks, hands=None):
    """Return a layout of switches and boundaries from tracks written as "from to length"."""
    rows = [each.split() for each in tracks]
    ends = [end.partition(".") for row in rows for end in row[:2]]
    nodes = {name: {"kind": "switch" if port else "boundary"} for name, _, port in ends}
    for name, hand in (hands or {}).items():
        nodes[name]["hand"] = hand
    named = {f"t{n}": track(a, b, float(length)) for n, (a, b, length) in enumerate(rows)}
    return layout_of({"nodes": nodes, "tracks": named})


def bends(layout):
    return sum(joint.kind == "bend" for joints in stacked_parts(layout)[0] for joint in joints)


def ring(chutes):
    #   .--A0---A1---------B1---B0--.
    #   |    \    \_______/    /    |
    #   |     \_______________/     |
    #   '-------O=========I---------'
    last = chutes - 1
    return switched(
        "I.straight O.straight 450",
        "I.diverging O.diverging 470",
        "O.toe A0.toe 1800",
        "B0.toe I.toe 1800",
        f"A{last}.straight B{last}.straight 900",
        *(f"A{n}.diverging B{n}.diverging 500" for n in range(chutes)),
        *(f"A{n}.straight A{n + 1}.toe 400" for n in range(last)),
        *(f"B{n + 1}.toe B{n}.straight 400" for n in range(last)),
    )


@settings(max_examples=40)
@given(plane_layouts())
def test_a_planar_layout_is_drawn_without_bridges_and_keeps_its_hands(description):
    layout = layout_of(description)

    # Where nothing turns back, a flyover stays one: it is not wrapped round the end of the line.
    assert bridges(layout) == 0 or bends(layout) == 0
    assert_true_to_topology(layout)
    plan = plan_of(layout)
    for segment in layout.segments:
        node, port = segment.start
        if port == "diverging" and (hand := description["nodes"][node].get("hand")):
            points = plan.traces[segment.undirected].points[:: -1 if segment.index % 2 else 1]
            (x0, y0), (x1, y1) = points[:2]
            # On paper y runs downwards, so a leg to the right runs east and down, or west and up.
            assert ((x1 - x0) * (y1 - y0) > 0) == (hand == "right")


@settings(max_examples=40)
@given(stations(), st.sampled_from([0, 1000]))
def test_a_flat_station_has_neither_a_bridge_nor_a_bend(description, most_roomy):
    layout = layout_of(description)

    with patch("junctura.report.drawing.schematic.plan.MAX_SEGMENTS_ROOMY", most_roomy):
        assert (bridges(layout), bends(layout)) == (0, 0)
        assert_true_to_topology(layout)


@pytest.mark.parametrize("chutes", [1, 3, 8])
def test_a_ring_is_an_oval_with_its_chutes_on_one_side_and_its_dumps_on_the_other(chutes):
    layout = ring(chutes)
    at = node_points(layout, plan_of(layout))

    assert (bridges(layout), bends(layout)) == (0, 2)
    assert at["A0"][1] == at["B0"][1] != at["I"][1] == at["O"][1]


@pytest.mark.parametrize(
    "tracks",
    [
        ["in A.toe 500", "A.straight A.diverging 400"],
        ["in A.toe 500", "A.straight B.toe 90", "B.straight C.straight 300",
         "B.diverging C.diverging 320", "C.toe A.diverging 80"],
        ["x A.toe 90", "y B.toe 90", "z C.toe 90", "A.straight B.straight 300",
         "A.diverging C.straight 200", "B.diverging C.diverging 200"],
    ],
    ids=["balloon", "balloon with a loop", "wye"],
)  # fmt: skip
def test_a_place_to_turn_has_one_bend_and_no_bridge(tracks):
    layout = switched(*tracks)

    assert (bridges(layout), bends(layout)) == (0, 1)


@pytest.mark.parametrize(("hand", "needed"), [("left", 0), ("right", 1)])
def test_a_loop_that_rejoins_from_the_other_side_keeps_its_bridge(hand, needed):
    tracks = "A.straight B.straight 600", "A.diverging B.diverging 600"
    layout = switched("x A.toe 90", *tracks, "B.toe y 90", hands={"A": "right", "B": hand})

    assert bridges(layout) == needed


def test_a_branch_ends_beside_its_switch_and_does_not_wrap_round_the_next_stations():
    loops = [
        each
        for n in range(8)
        for each in (
            f"A{n}.straight B{n}.straight 600",
            f"A{n}.diverging B{n}.diverging 600",
            f"B{n}.toe {f'A{n + 1}.toe' if n < 7 else 'east'} 2000",
        )
    ]
    layout = switched("west J.toe 500", "J.diverging branch 30000", "J.straight A0.toe 900", *loops)
    at = node_points(layout, plan_of(layout))

    assert at["J"][0] < at["branch"][0] < at["A1"][0]
    assert at["west"][1] == at["east"][1]
