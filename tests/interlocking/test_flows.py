"""The paths of flows, and the areas that they pass."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

import junctura
from junctura.interlocking.areas import find_areas
from junctura.interlocking.flows import find_flows
from junctura.interlocking.ranges import tracks_of
from junctura.motion.scenario import prepare, prepare_each
from junctura.studies.capacity import assess
from support.generated import line_of_loops, tangles
from support.layouts import layout_of, refused

#  west -----A------B----- east
#             \____/
LOOP = """
    nodes: {west: {kind: boundary}, A: {kind: switch}, B: {kind: switch}, east: {kind: boundary}}
    tracks:
      in:   {from: west, to: A.toe, length: 400}
      main: {from: A.straight, to: B.straight, length: 300}
      loop: {from: A.diverging, to: B.diverging, length: 310}
      out:  {from: B.toe, to: east, length: 400}
"""

#  north ----.
#  south -----W------] stub
FORK = """
    nodes:
      {north: {kind: boundary}, south: {kind: boundary}, W: {kind: switch}, end: {kind: buffer}}
    tracks:
      n: {from: north, to: W.diverging, length: 400}
      s: {from: south, to: W.straight, length: 400}
      stub: {from: W.toe, to: end, length: 300}
"""

BALLOON = """
    nodes: {west: {kind: boundary}, W: {kind: switch}}
    tracks:
      stem: {from: west, to: W.toe, length: 500}
      balloon: {from: W.straight, to: W.diverging, length: 400}
"""


def with_flows(plan, *flows, length=100):
    entries = ", ".join(f"f{n}: {{trains: 10, {flow}}}" for n, flow in enumerate(flows))
    trains = f"trains: {{t: {{length: {length}, speed: 36, payload: 50}}}}"
    return layout_of(plan, trains, f"traffic: {{period: 1 h, flows: {{{entries}}}}}")


def paths_of(layout):
    return find_flows(layout, find_areas(layout)).paths


def ways_of(layout):
    return [(p.flow, p.trains, tracks_of(p.path.ranges)) for p in paths_of(layout)]


def loads_of(layout):
    return {area.id: area.trains for area in junctura.assess_capacity(layout).areas}


def test_a_flow_is_shared_over_parallel_tracks_and_that_is_listed():
    layout = with_flows(LOOP, "from: west, to: east")

    assert ways_of(layout) == [("f0", 5, ("in", "main", "out")), ("f0", 5, ("in", "loop", "out"))]
    assert "shared-flows" in {a.code for a in junctura.assess_capacity(layout).assumptions}


def test_opposing_flows_take_different_tracks_and_the_loaded_one_the_shortest():
    layout = with_flows(LOOP, "from: west, to: east, empty: true", "from: east, to: west")

    assert ways_of(layout) == [("f0", 10, ("in", "loop", "out")), ("f1", 10, ("out", "main", "in"))]


def test_via_is_obeyed_and_leaves_the_other_track_to_the_opposing_flow():
    layout = with_flows(LOOP, "from: west, to: east", "from: east, to: west, via: [main]")

    assert ways_of(layout) == [("f0", 10, ("in", "loop", "out")), ("f1", 10, ("out", "main", "in"))]


def test_trains_do_not_pass_in_a_loop_shorter_than_they_are():
    layout = with_flows(LOOP, "from: west, to: east", "from: east, to: west", length=400)

    assert [way[2] for way in ways_of(layout)] == [("in", "main", "out"), ("out", "main", "in")]
    assert loads_of(layout) == {"A": 20, "in": 20, "east": 20}


@pytest.mark.parametrize(("standing", "junctions"), [(270, ["A", "B"]), (271, ["A"])])
def test_switches_are_one_junction_where_no_train_can_stand_between(standing, junctions):
    # The main track is clear for 300 - 2 x 15 = 270 m.
    areas = find_areas(layout_of(LOOP, f"standing_length: {standing}")).areas

    assert [area.id for area in areas if area.kind == "junction"] == junctions


def test_flows_run_between_signals_and_tracks():
    signal = "signals: {S: {track: in, offset: 300, facing: forward}}"
    layout = with_flows(LOOP + "    " + signal, "from: S, to: loop", "from: main, to: west")

    assert [way[2] for way in ways_of(layout)] == [("in", "loop"), ("main", "in")]
    # Neither reaches switch B.
    assert loads_of(layout)["B"] == 0


def test_a_flow_goes_round_a_balloon_and_counts_twice_in_its_junction():
    layout = with_flows(BALLOON, "from: west, to: west")

    assert ways_of(layout) == [("f0", 10, ("stem", "balloon", "stem"))]
    assert loads_of(layout) == {"W": 20, "stem": 20, "balloon": 10}


def test_a_train_longer_than_the_balloon_is_refused():
    layout = with_flows(BALLOON, "from: west, to: west", length=410)

    (finding,) = refused(junctura.assess_capacity, layout)

    assert "own tail at switch W" in finding.message


def test_a_reversing_train_clears_the_switch_and_its_tail_becomes_its_head():
    (flow,) = paths_of(with_flows(FORK, "from: north, to: south, reverse: true"))

    (_, inward), (_, outward) = flow.path.moves()
    # 400 m to the switch, 15 m to clear it and the train's own 100 m.
    assert inward.length_m == 515
    assert outward.length_m - outward.head_m == 15 + 400
    assert tracks_of(outward.ranges) == ("stub", "s")


@pytest.mark.parametrize(
    ("plan", "flow", "length", "words"),
    [
        (
            FORK,
            "from: north, to: south",
            100,
            ["switch W", "diverging to straight", "reverse: true"],
        ),
        (FORK, "from: north, to: south, reverse: true", 301, ["switch W", "no room"]),
        (
            LOOP.replace("400}", "400, one_way: true}"),
            "from: east, to: west",
            100,
            ["track out", "one-way"],
        ),
        (
            LOOP,
            "from: west, to: east, via: [main], stops: {loop: 60}",
            100,
            ["switch", "reverse: true"],
        ),
    ],
)
def test_a_flow_that_cannot_be_driven_names_what_is_in_the_way(plan, flow, length, words):
    layout = with_flows(plan, flow, length=length)

    (finding,) = refused(junctura.assess_capacity, layout)

    assert (finding.element, finding.file) == ("f0", "test.yaml")
    assert [word for word in words if word not in str(finding)] == []
    assert finding in junctura.check(layout).findings


def test_a_flow_between_unjoined_tracks_says_so():
    plan = """
        nodes: {a: {kind: buffer}, b: {kind: buffer}, c: {kind: buffer}, d: {kind: buffer}}
        tracks: {one: {from: a, to: b, length: 200}, two: {from: c, to: d, length: 200}}
    """

    (finding,) = refused(junctura.assess_capacity, with_flows(plan, "from: a, to: d"))

    assert "no track joins a and d" in finding.message


def test_assumed_traffic_is_at_most_four_trains_an_hour_at_any_end():
    result = junctura.assess_capacity(layout_of(FORK))

    assert (result.assumed_traffic, result.period_s) == (True, 3600)
    # The stub takes four each way, and the two branches share them.
    assert {area.id: area.trains for area in result.areas} == {"W": 8, "n": 4, "s": 4, "end": 8}


@given(tangles(), st.data())
def test_any_flow_gets_an_unbroken_path_or_a_refusal(plan, data):
    ends = [name for name, node in plan["nodes"].items() if node["kind"] in ("boundary", "buffer")]
    place = st.sampled_from([*ends, *plan["signals"], *plan["tracks"]])
    flow = {
        "from": data.draw(place),
        "to": data.draw(place),
        "trains": 5,
        "reverse": data.draw(st.booleans()),
        "stops": data.draw(
            st.dictionaries(st.sampled_from(list(plan["tracks"])), st.just(30), max_size=1)
        ),
    }
    rates = data.draw(st.sampled_from([{}, {"acceleration": 0.5, "braking": 0.5}]))
    train = {"length": data.draw(st.sampled_from([20, 100])), "speed": 30, **rates}
    layout = layout_of({**plan, "trains": {"t": train}, "traffic": {"flows": {"f": flow}}})

    try:
        paths = paths_of(layout)
    except junctura.InputError as error:
        assert error.findings[0].code == "undrivable"
        return

    assert sum(path.trains for path in paths) == pytest.approx(5)
    for move in (move for path in paths for _, move in path.path.moves()):
        for part, onward in zip(move.ranges, move.ranges[1:], strict=False):
            assert part.turn in part.segment.turns
            assert part.turn.segment == onward.segment.index
        ahead = move.between(move.head_m, move.length_m)
        assert not any(s.segment.barred_between(s.from_m, s.to_m) for s in ahead)
    for variant in junctura.compare(layout).variants:
        assert all(area.occupied_s > 0 for area in variant.areas if area.trains)


def test_assumed_trains_go_round_a_balloon():
    assert loads_of(layout_of(BALLOON)) == {"W": 8, "stem": 8, "balloon": 4}


def test_a_few_detectors_need_not_stand_for_all():
    detector = "detectors: {D: {track: in, offset: 100}}"

    partial = junctura.check(layout_of(LOOP, detector, "detectors_complete: no"))

    assert junctura.check(layout_of(LOOP, detector)).counts.sections == 2
    # Two switches and four tracks, of which the detector parts one.
    assert partial.counts.sections == 7


def test_variants_prepared_together_are_what_each_is_alone():
    variants = {
        "short": {"trains": {"t": {"length": 20}}},
        "plain": {"equipment": "none"},
        "fast": {"equipment": "line_block", "speed": 90},
        "long": {"trains": {"t": {"length": 900}}},
    }
    trains = {"t": {"length": 100, "speed": 36}}
    layout = layout_of(line_of_loops(2) | {"trains": trains, "variants": variants})

    together = prepare_each(layout, variants)

    assert [assess(each, 0.75) for each in together] == [
        assess(prepare(layout, name), 0.75) for name in variants
    ]
    assert together[1].flows is together[2].flows
