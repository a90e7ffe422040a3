"""What to build next, held against hand calculations and against layouts built by hand."""

from concurrent.futures import ThreadPoolExecutor

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import junctura
from junctura.motion.scenario import prepare
from junctura.report.drawing.improvements import draw_improvements
from junctura.report.views import improve as view
from junctura.studies.capacity import assess
from junctura.studies.improve.proposals import Baseline, propose_works
from junctura.studies.improve.stands import find_stands
from junctura.studies.improve.works import Survey
from support.layouts import layout_of, refused


def single_line(*sections_m, loop_m=300, **more):
    """west --s0-- =loop0= --s1-- =loop1= ... east, with trains of 200 m at 10 m/s both ways."""
    nodes = {"west": {"kind": "boundary"}, "east": {"kind": "boundary"}}
    tracks, start = {}, "west"
    for n, length_m in enumerate(sections_m[:-1]):
        nodes |= {f"A{n}": {"kind": "switch"}, f"B{n}": {"kind": "switch"}}
        tracks[f"s{n}"] = {"from": start, "to": f"A{n}.toe", "length": length_m}
        for name, port in (("main", "straight"), ("loop", "diverging")):
            tracks[f"{name}{n}"] = {"from": f"A{n}.{port}", "to": f"B{n}.{port}", "length": loop_m}
        start = f"B{n}.toe"
    tracks[f"s{len(sections_m) - 1}"] = {"from": start, "to": "east", "length": sections_m[-1]}
    flows = {
        "up": {"from": "west", "to": "east", "trains": 20},
        "down": {"from": "east", "to": "west", "trains": 20},
    }
    trains = {"goods": {"length": 200, "speed": 36, "payload": 500}}
    traffic = {"period": "10 h", "flows": flows}
    return layout_of(
        {"nodes": nodes, "tracks": tracks, "trains": trains, "traffic": traffic} | more
    )


def of_kind(result, kind):
    return [option for option in result.options if option.kind == kind]


def tonnes(layout, variant=None):
    return junctura.assess_capacity(layout, variant=variant).layout_capacity_tonnes


@pytest.fixture(scope="module")
def line():
    return junctura.improve(single_line(2000, 8000, 3000))


def test_the_best_loop_is_in_the_middle_of_the_longest_section(line):
    best = of_kind(line, "loop")[0]

    assert best.track == "s1"
    assert best.offset_m == pytest.approx(4000, abs=400)


def test_the_best_loop_is_as_good_as_any_built_by_hand(line):
    before = tonnes(single_line(2000, 8000, 3000))
    by_hand = [single_line(2000, at_m, 7750 - at_m, 3000) for at_m in range(1000, 7000, 1000)]

    best = max(map(tonnes, by_hand)) / before

    assert of_kind(line, "loop")[0].gain == pytest.approx(best, rel=0.05)


def test_gains_are_those_of_capacity_on_the_written_file(line, tmp_path):
    junctura.write_layout(line.layout, tmp_path / "options.yaml")
    written = junctura.load(tmp_path / "options.yaml")

    assert written.variant_names[:2] == ("unequipped", "equipped")
    assert junctura.check(written).findings == ()
    gains = [option.gain for option in line.options]
    assert gains == sorted(gains, reverse=True)
    assert gains == pytest.approx(
        [tonnes(written, o.variant) / tonnes(written) for o in line.options]
    )


def test_a_loop_costs_its_track_its_switches_and_their_equipment():
    prices = {"track_per_km": 100, "switch": 7}
    result = junctura.improve(single_line(6000, costs=prices))

    # 200 m of train, 20 m to spare and 2 x 15 m to the clearance points make 250 m. One line
    # becomes four, at 2 each, and there are two junctions at 3.
    assert of_kind(result, "loop")[0].cost == pytest.approx(25 + 2 * 7 + 3 * 2 + 2 * 3)
    (assumed,) = (each for each in result.assumptions if each.code == "default-prices")
    assert "signal 0.3" in assumed.message
    assert "switch" not in assumed.message


def test_equal_sections_are_relieved_together():
    best = of_kind(junctura.improve(single_line(6000, 6000)), "loop")[0]

    assert "on s0" in best.description
    assert "on s1" in best.description
    assert best.gain > 1.4


def test_a_loop_too_short_for_the_trains_is_lengthened():
    result = junctura.improve(single_line(3000, 3000, loop_m=180))

    (option,) = of_kind(result, "longer_loop")
    longer = result.layout.as_in(option.variant)
    # 150 m are clear; the train needs 200 m, and 20 m to spare.
    assert longer.tracks["loop0"].length_m == longer.tracks["main0"].length_m == 250
    assert longer.tracks["s0"].length_m + longer.tracks["s1"].length_m == 6000 - 70
    assert option.gain > 1.4
    assert junctura.check(longer).findings == ()


HAUL = """
    nodes: {shaft: {kind: boundary}, P: {kind: link}, face: {kind: buffer}}
    tracks:
      drift: {from: shaft, to: P, length: 300}
      chute: {from: P, to: face, length: 100}
    trains: {coal: {length: 60, speed: 18, payload: 50}}
    traffic:
      period: 10 h
      flows:
        in: {from: shaft, to: face, trains: 10, empty: true}
        out: {from: face, to: shaft, trains: 10}
      fleets: {haul: {flows: [in, out], trains: 2, loading: 30 min}}
    variants: {old: {equipment: none}, today: {equipment: auto_interlocking}}
"""


def test_a_second_track_at_the_loading_point_nearly_doubles_the_output():
    result = junctura.improve(layout_of(HAUL))

    # Loading takes 1,800 s of a round of about 2,000 s, and two trains can now load at once.
    assert result.options[0].kind == "second_track"
    (best,) = (option for option in result.options if option.track == "chute")
    assert best.gain == pytest.approx(2, rel=0.1)
    before, after = (
        junctura.simulate(result.layout, variant=each, arrivals="fleet").tonnes_per_period
        for each in ("today", best.variant)
    )
    assert after / before == pytest.approx(best.gain, rel=0.05)
    assert result.layout.variant(None)[0] == "today"


def test_a_chute_on_a_ring_is_doubled_though_trains_stand_at_its_very_end():
    ring = layout_of("""
        nodes: {A: {kind: switch}, B: {kind: switch}}
        tracks:
          chute: {from: A.straight, to: B.straight, length: 300, one_way: true}
          bypass: {from: A.diverging, to: B.diverging, length: 300, one_way: true}
          dump: {from: B.toe, to: A.toe, length: 600, one_way: true}
        trains: {ore: {length: 60, speed: 18, payload: 50}}
        traffic:
          period: 10 h
          flows:
            in: {from: dump, to: chute, trains: 10, empty: true}
            out: {from: chute, to: dump, trains: 10}
          fleets: {haul: {flows: [in, out], trains: 2, loading: 30 min}}
    """)

    best = junctura.improve(ring).options[0]

    # Loading takes nearly all the chute's time, and two trains can now load at once.
    assert (best.kind, best.track) == ("second_track", "chute")
    assert best.gain == pytest.approx(2, rel=0.1)


def test_it_says_so_when_nothing_gains():
    # Too short for any switch, and equipped with the best that there is.
    layout = single_line(50, variants={"best": {"equipment": "moving_block"}})

    result = junctura.improve(layout)

    assert (result.worthwhile, result.options) == (False, ())
    assert "margin of 3%" in " ".join(view.verdict(result))


def test_new_switches_on_a_signalled_line_get_signals():
    result = junctura.improve(junctura.example("passing-loops"))

    option = of_kind(result, "loop")[0]
    scenario = prepare(result.layout, option.variant)
    assert option.track == "middle"
    assert scenario.signals_complete
    new = scenario.layout.description.signals.values()
    assert {each.facing for each in new if each.track == "middle_b_new"} == {"forward", "backward"}
    assert (
        junctura.check(result.layout).findings
        == junctura.check(junctura.example("passing-loops")).findings
    )


def test_an_executor_gives_the_same_answer_and_progress_only_rises(line):
    told = []
    with ThreadPoolExecutor(2) as pool:
        result = junctura.improve(
            single_line(2000, 8000, 3000), executor=pool, progress=lambda *each: told.append(each)
        )

    assert result.to_dict() == line.to_dict()
    assert told == sorted(told)
    assert told[-1] == (100, 100)


def test_the_drawing_names_every_option(line, tmp_path):
    draw_improvements(line, tmp_path / "options.svg")

    picture = (tmp_path / "options.svg").read_text()
    assert all(option.description[:40] in picture for option in line.options)


@pytest.mark.parametrize("flows", [{}, {"up": {"from": "west", "to": "east", "trains": 0}}])
def test_no_traffic_is_refused(flows):
    (error,) = refused(junctura.improve, single_line(2000, traffic={"flows": flows}))

    assert error.code == "no-traffic"


def baseline(layout):
    scenario = prepare(layout)
    return Baseline(layout, scenario, find_stands(scenario), assess(scenario, 0.75))


def test_loops_too_short_for_safety_sections_are_lengthened():
    base = baseline(junctura.example("coal-level"))

    for ways in Survey(base.scenario).longer_loops():
        for work in ways:
            longer = base.scenario_of(propose_works(base, [work]).variant).layout
            short = {f.element for f in junctura.check(longer).findings if "short-loop" in f.code}
            other = "L2" if work.switch.startswith("L1") else "L1"
            assert short == {f"{other}main", f"{other}loop"}
    assert len(list(Survey(base.scenario).longer_loops())) == 2


def hilly_line(turned, at_m):
    """west --a-- J --b-- A =short loop= B --c-- east, with all sorts of things along it."""
    ends = {"a": ("west", "J"), "b": ("J", "A.toe"), "c": ("B.toe", "east")}
    ends |= {"main": ("A.straight", "B.straight"), "loop": ("A.diverging", "B.diverging")}
    tracks = {}
    for (name, pair), is_turned in zip(ends.items(), turned, strict=True):
        tracks[name] = dict(zip(("from", "to"), pair[:: -1 if is_turned else 1], strict=True))
        tracks[name] |= {"length": 1000 if len(name) == 1 else 150}
        tracks[name] |= {"gradient": [[0, 3], [at_m % 140, -6]], "speed": [[0, 30], [100, 20]]}
    tracks["b"] |= {"speed_backward": [[at_m, 15]], "gradient": [[at_m, 9]]}
    places = {"west": 0, "J": 1000, "A": 2000, "B": 2150, "east": 3150}
    kinds = {"J": "link", "A": "switch", "B": "switch"}
    flow = {"trains": 10, "stops": {f"a@{at_m}": 30, "halt": 20}, "via": ["b"]}
    return layout_of({
        "nodes": {n: {"kind": kinds.get(n, "boundary"), "at": [x, 0]} for n, x in places.items()},
        "tracks": tracks | {"loop": tracks["loop"] | {"via": [[2075, 9]]}},
        "stations": {"halt": {"stops": {"1": {"track": "c", "offset": 500}}}},
        "substations": {"feed": {"track": "b", "offset": at_m}},
        "level_crossings": {"road": {"track": "c", "offset": at_m}},
        "trains": {"ore": {"length": 140, "speed": 40, "mass": 300, "tractive_effort": [[0, 60]]}},
        "traffic": {"flows": {"up": {"from": "west", "to": "east"} | flow}},
    })  # fmt: skip


def points(layout):
    described = layout.description
    things = (described.substations["feed"], described.level_crossings["road"])
    things += (described.stations["halt"].stops["1"],)
    return [layout.tracks[each.track].point_at(each.offset_m)[0] for each in things]


@settings(max_examples=8, deadline=None, derandomize=True)
@given(st.lists(st.booleans(), min_size=5, max_size=5), st.integers(201, 979), st.floats(0, 1))
def test_works_leave_every_stop_speed_and_gradient_in_its_place(turned, at_m, share):
    base = baseline(hilly_line(turned, at_m if at_m % 140 else at_m + 1))
    survey, line = Survey(base.scenario), base.layout.spans["a"][turned[1]][0]
    works = [survey.loop(line, share), *survey.second_tracks(line)]
    works += [work for ways in survey.longer_loops() for work in ways]
    (before,) = base.scenario.flows.paths

    for work in works:
        changed = base.scenario_of(propose_works(base, [work]).variant)
        assert points(changed.layout) == pytest.approx(points(base.layout), abs=0.01)
        for after in changed.flows.paths:
            assert [s.at_m for s in after.path.stops] == [s.at_m for s in before.path.stops]
        times_s = [
            junctura.running_time(each).running_time_s for each in (base.layout, changed.layout)
        ]
        assert times_s[1] == pytest.approx(times_s[0], abs=0.5)


def test_options_on_a_main_line_keep_its_equipment():
    stations = {"Ash": {"stops": {"1": {"track": "main0", "offset": 150}}}}
    trains = {name: {"speed": 100} for name in single_line(6000, 2000).description.trains}
    layout = single_line(6000, 2000).changed(
        {"stations": stations, "trains": trains, "variants": None}
    )

    found = junctura.improve(layout)

    for variant in (*layout.variant_names, found.options[0].variant):
        areas = junctura.assess_capacity(found.layout, variant=variant).areas
        assert {area.equipment for area in areas} <= {"main_line", "mechanical"}
    assert junctura.assess_capacity(found.layout).layout_capacity_trains == found.capacity_trains
