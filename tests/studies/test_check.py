"""Each check of the design review, where it must speak and where it must not."""

import json
from unittest.mock import patch

import pytest
from hypothesis import given

import junctura
from junctura.studies.check import reachability as reach
from support.generated import ladder, line_of_loops, signal, tangles, track
from support.layouts import LAYOUTS, layout_of

# Both legs part at 1 in 10, so they are 3.5 m apart 35.2 m out: 3.5 / sin(atan(0.1)).
#              A   +--------+   B
# west --------+--/----------\--+-------- east
LOOP = layout_of("""
    nodes:
      west: {kind: boundary, at: [0, 0]}
      A: {kind: switch, at: [1000, 0]}
      B: {kind: switch, at: [1400, 0]}
      east: {kind: boundary, at: [2400, 0]}
    tracks:
      in: {from: west, to: A.toe}
      main: {from: A.straight, to: B.straight}
      loop: {from: A.diverging, to: B.diverging, via: [[1060, 6], [1340, 6]]}
      out: {from: B.toe, to: east}
""")


def found(layout=LOOP, **changes):
    review = junctura.check(layout.changed(changes))
    return [(each.level, each.code, each.element) for each in review.findings]


def message(**changes):
    return junctura.check(LOOP.changed(changes)).findings[0].message


def train(length, **keys):
    return {"t": {"length": length, "speed": 72, **keys}}


@pytest.mark.parametrize("file", sorted(LAYOUTS.glob("*.yaml")), ids=lambda file: file.stem)
def test_no_shipped_layout_has_a_warning(file):
    findings = junctura.check(junctura.load(file)).findings

    # The coal level is the manual's example of loops that are too short for safety sections.
    expected = ["short-loop-for-safety"] * 4 * (file.stem == "coal-level")
    assert [each.code for each in findings if each.level != "note"] == expected


def test_a_sound_layout_has_nothing_to_report():
    assert found(trains=train(300)) == []


@pytest.mark.parametrize(
    ("end", "finding"),
    [("buffer", ("warning", "unreachable-track")), ("boundary", ("note", "separate-part"))],
)
def test_track_that_is_joined_to_nothing(end, finding):
    nodes = {"p": {"kind": end}, "q": {"kind": "buffer"}}

    assert found(nodes=nodes, tracks={"lost": track("p", "q", 50)}) == [(*finding, "lost")]


def test_track_behind_one_way_track_is_unreachable_but_a_siding_reached_by_reversing_is_not():
    closed = {"east": {"kind": "buffer"}}
    backwards = {"from": "east", "to": "B.toe", "one_way": True}

    assert found(nodes=closed, tracks={"out": backwards}) == [
        ("warning", "unreachable-track", "out")
    ]
    assert found(nodes=closed, tracks={"main": {"one_way": True}}) == []


@pytest.mark.parametrize("start", ["Mill", "Old Mill", "main@100"])
def test_track_is_reached_from_a_flow_that_starts_at_a_station_or_an_offset(start):
    ends = {"west": {"kind": "buffer"}, "east": {"kind": "buffer"}}
    stations = {"Mill": {"name": "Old Mill", "stops": {"1": {"track": "main", "offset": 100}}}}
    traffic = {"flows": {"out": {"from": start, "to": "east", "trains": 1}}}

    assert found(nodes=ends, stations=stations, traffic=traffic) == []


def test_a_switch_that_no_route_passes_and_a_position_that_none_uses():
    balloon = layout_of(
        {
            "nodes": {"west": {"kind": "boundary"}, "W": {"kind": "switch"}},
            "tracks": {
                "in": track("west", "W.toe", 100),
                "round": track("W.straight", "W.diverging", 900),
            },
        }
    )
    against = {"from": "B.diverging", "to": "A.diverging", "via": None, "one_way": True}

    assert found(balloon) == []
    assert found(balloon, signals_complete=True) == [("warning", "unused-switch", "W")]
    assert found(balloon, signals={"S": signal("round", 800)}) == []
    assert ("note", "unused-position", "A") in found(
        tracks={"in": {"one_way": True}, "loop": against}
    )


def test_switches_within_a_balloon_are_unused_too_where_no_signal_is_assumed():
    round_the_back = {
        "signals_complete": True,
        "nodes": {"W": {"kind": "switch"}, "east": None},
        "tracks": {
            "in": track("west", "W.toe", 100),
            "there": track("W.straight", "A0.toe", 300),
            "line0": None,
            "line1": track("B0.toe", "W.diverging", 300),
        },
    }

    findings = found(layout_of(line_of_loops(1) | {"signals": {}}), **round_the_back)

    assert findings == [("warning", "unused-switch", name) for name in ("A0", "B0", "W")]


def test_the_cap_on_alternatives_leaves_no_switch_unused():
    assert found(layout_of(ladder(60))) == []


@given(tangles())
def test_a_switch_that_a_route_passes_is_never_called_unused_in_a_large_layout(plan):
    layout = layout_of(plan)

    passed = {switch for route in junctura.find_routes(layout).routes for switch in route.switches}

    with patch.object(reach, "MAX_SEGMENTS_ROUTED", 0):
        unused = {element for _, code, element in found(layout) if code == "unused-switch"}

    assert not passed & unused


@pytest.mark.parametrize(
    ("on", "offset", "fouls"),
    [
        ("main", 35, True),
        ("main", 35.2, False),
        ("main", 370, True),
        ("loop", 20, True),
        ("in", 999, False),
    ],
)
def test_a_detector_inside_the_clearance_point(on, offset, fouls):
    detectors = {"D": {"track": on, "offset": offset}}

    assert found(detectors=detectors) == [("warning", "fouling-detector", "D")] * fouls


def test_the_warning_gives_both_distances():
    assert "20.0 m from A, inside its clearance point at 35.2 m" in message(
        detectors={"D": {"track": "main", "offset": 20}}
    )


@pytest.mark.parametrize(
    ("offset", "facing", "fouls"),
    [(380, "forward", True), (360, "forward", False), (380, "backward", False)],
)
def test_a_signal_that_stops_a_train_inside_the_clearance_point(offset, facing, fouls):
    assert (
        found(signals={"S": signal("main", offset, facing)})
        == [("warning", "fouling-signal", "S")] * fouls
    )


def test_a_detector_in_a_crossover_that_has_no_clear_place_is_only_a_note():
    changes = {"tracks": {"x0": {"length": 20}}, "detectors": {"D": {"track": "x0", "offset": 10}}}

    assert {each[:2] for each in found(layout_of(ladder(1)), **changes)} == {
        ("note", "no-clear-place")
    }


@pytest.mark.parametrize(("length", "short"), [(329, []), (330, ["main"]), (331, ["main", "loop"])])
def test_a_loop_too_short_for_the_longest_train(length, short):
    # Between the clearance points, `main` has 400 - 2 * 35.2 m, and `loop` 0.6 m more.
    trains = train(length) | {"railcar": {"length": 30, "speed": 80}}

    assert found(trains=trains) == [("warning", "short-loop", name) for name in short]


def test_a_loop_ends_at_its_signal_and_may_have_a_siding_beside_it():
    plan = layout_of(line_of_loops(1))
    siding = {
        "nodes": {"S": {"kind": "switch"}, "stop": {"kind": "buffer"}},
        "tracks": {
            "main0": {"to": "S.toe", "length": 300},
            "rest": track("S.straight", "B0.straight", 300),
            "spur": track("S.diverging", "stop", 50),
        },
        "signals": dict.fromkeys(plan.description.signals),
    }

    assert found(plan, trains=train(535)) == []
    assert len(found(plan, trains=train(536))) == 2
    assert found(plan, trains=train(571), **siding) == [("warning", "short-loop", "loop0")]


def test_crossovers_are_no_loops():
    assert found(layout_of(ladder(4)), trains=train(700)) == []


@pytest.mark.parametrize(
    ("gap", "keys", "second", "limit", "close"),
    [
        (399, {"braking": 0.5}, {}, None, True),  # 20² / (2 * 0.5) = 400 m
        (400, {"braking": 0.5}, {}, None, False),
        (399, {"braking": 0.5}, {"kind": "block"}, None, True),
        (100, {"braking": 0.5}, {"kind": "shunt"}, None, False),
        (100, {"braking": 0.5}, {"facing": "backward"}, None, False),
        (100, {"braking": 0.5}, {}, 36, False),  # 10² / (2 * 0.5) = 100 m
        (99, {"braking": 0.5}, {}, 36, True),
        (285, {}, {}, None, True),  # The assumed 0.7 m/s² gives 285.7 m.
        (286, {}, {}, None, False),
    ],
)
def test_signals_closer_than_the_braking_distance(gap, keys, second, limit, close):
    signals = {"S": signal("in", 100), "T": signal("in", 100 + gap) | second}

    findings = found(trains=train(100, **keys), signals=signals, tracks={"in": {"speed": limit}})

    assert findings == [("warning", "close-signals", "S")] * close


def test_the_next_signal_is_looked_for_beyond_switches():
    signals = {"S": signal("in", 950), "T": signal("loop", 300)}

    assert message(trains=train(100, braking=0.5), signals=signals) == (
        "signal T stands 350 m beyond S, but train t needs 400 m to stop"
    )


@pytest.mark.parametrize(
    ("length", "schematic", "off"), [(1060, False, True), (1040, False, False), (100, True, False)]
)
def test_a_length_that_disagrees_with_the_drawing(length, schematic, off):
    lengths = {"in": length, "main": 400, "loop": 401, "out": 1000}

    findings = found(tracks={n: {"length": m} for n, m in lengths.items()}, schematic=schematic)

    assert findings == [("warning", "length-mismatch", "in")] * off


def test_a_fault_that_only_a_variant_has_names_the_variant():
    variants = {"today": {}, "longer": {"trains": {"t": {"length": 500}}}}

    assert message(trains=train(100), variants=variants).startswith(
        "in variant longer, loop track main"
    )


def test_warnings_leave_the_exit_status_at_0_and_errors_make_it_1(cli, tmp_path):
    plan, file = line_of_loops(1) | {"trains": train(900)}, tmp_path / "loop.json"

    file.write_text(json.dumps(plan))
    warned = cli("check", file)
    file.write_text(json.dumps(plan).replace("A0.toe", "A0.heel"))
    refused = cli("check", file, "--format", "json")

    assert (warned.exit_code, refused.exit_code) == (0, 1)
    assert "2 warnings" in warned.stdout
    assert json.loads(refused.stdout)["findings"][0]["level"] == "error"


@pytest.mark.parametrize(
    ("slip", "sound", "meant"),
    [
        ({"tracks": {"t": {"length": 1.2}}}, {"tracks": {"t": {"length": 1}}}, "1.2 km"),
        ({"trains": train(110, payload=75000)}, {"trains": train(110, payload=75)}, "75000 kg"),
        ({"tracks": {"t": {"gradient": 0.004}}}, {"tracks": {"t": {"gradient": 0.4}}}, "0.4 %"),
    ],
)
def test_a_figure_that_looks_meant_in_another_unit(slip, sound, meant):
    ends = {"a": {"kind": "boundary"}, "b": {"kind": "boundary"}}
    layout = layout_of({"nodes": ends, "tracks": {"t": track("a", "b", 500)}})

    (finding,) = junctura.check(layout.changed(slip)).findings

    assert finding.code == "doubtful-unit" and f"`{meant}`" in finding.fix
    assert found(layout, **sound) == []
