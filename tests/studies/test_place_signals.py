"""Placed signals, against hand calculations, `check`, and the real signalling of a station."""

from itertools import pairwise, permutations

import pytest
from hypothesis import given, settings

import junctura
from junctura.capacity.bottleneck import bottleneck
from junctura.motion.scenario import prepare
from junctura.studies.place_signals.study import place_signals
from support.generated import tangles
from support.layouts import LAYOUTS, layout_of, refused

# west >------------------ 6 km ------------------> east
LINE = """
    nodes: {west: {kind: boundary}, east: {kind: boundary}}
    tracks:
      line: {from: west, to: east, length: 6000, one_way: true}
    trains:
      ore: {length: 200, speed: 20 m/s, braking: 0.5, acceleration: 0.5}
    traffic:
      period: 1 h
      flows:
        ore: {from: west, to: east, trains: 1}
"""

# a ------A--------------- b
#          \
# c --------B------------- d
CROSSOVER = """
    nodes:
      A: {kind: switch}
      B: {kind: switch}
      a: {kind: boundary}
      b: {kind: boundary}
      c: {kind: boundary}
      d: {kind: boundary}
    tracks:
      ta: {from: a, to: A.toe, length: 500}
      tb: {from: A.straight, to: b, length: 500}
      tc: {from: c, to: B.straight, length: 500}
      td: {from: B.toe, to: d, length: 500}
      over: {from: A.diverging, to: B.diverging, length: 50}
    traffic:
      flows:
        top: {from: a, to: b, trains: 4}
        bottom: {from: d, to: c, trains: 4}
        across: {from: a, to: d, trains: 1}
"""
REAL = [
    "railml2/eidsvoll.railml",
    "railml2/asker.railml",
    "railml2/weert.railml",
    "railml2/simple-rtc.xml",
    "railml3/simple-rtc.xml",
    "railml3/advanced.xml",
]
ABOUT_SIGNALS = {"fouling-detector", "fouling-signal", "close-signals"}


def signal_findings(layout):
    findings = junctura.check(layout).findings
    return [f for f in findings if f.level == "error" or f.code in ABOUT_SIGNALS]


@pytest.mark.parametrize(("trains", "blocks"), [(7, 1), (8, 2), (12, 3), (16, 4), (20, 6)])
def test_a_line_gets_as_few_blocks_as_the_demand_needs(trains, blocks):
    # A block of b metres is held for 12 s sighting, 6 s setting, 400 m of braking, b and 200 m of
    # train at 20 m/s, and 6 s release. With 30 s reserve that is 84 s + b / 20, of the 2,700 s
    # that the limit allows: 1 block passes 7.03 trains, 2 pass 11.5, 3 14.7, 4 17.0, 5 18.8
    # and 6 20.1. On a line with no signal at all, the 68 m of approach stand for the braking.
    result = place_signals(layout_of(LINE), demand=trains)

    assert result.feasible
    assert [s.offset_m for s in result.signals] == pytest.approx(
        [6000 * n / blocks for n in range(1, blocks)], abs=0.1
    )
    assert {(s.kind, s.facing) for s in result.signals} <= {("block", "forward")}
    assert result.areas[0].utilisation == pytest.approx(
        trains * (84 + 300 / blocks - (400 - 68) / 20 * (blocks == 1)) / 3600, rel=1e-3
    )


@pytest.mark.parametrize(("given_m", "least_m"), [(None, 400), ("1.3 km", 1300)])
def test_no_block_is_shorter_than_the_braking_distance(given_m, least_m):
    result = place_signals(layout_of(LINE), demand=100, braking_distance=given_m)

    places_m = [0, *(signal.offset_m for signal in result.signals), 6000]
    assert not result.feasible
    assert all(least_m <= b - a < 1.3 * least_m for a, b in pairwise(places_m))


def test_a_junction_is_protected_at_its_clearance_points():
    result = place_signals(layout_of(CROSSOVER))

    *others, busiest = result.signals
    assert [(s.kind, s.track, s.offset_m, s.facing, s.setback_m) for s in others] == [
        ("main", "ta", 485, "forward", 0),
        ("main", "tb", 15, "backward", 0),
        ("main", "tc", 485, "forward", 0),
    ]
    assert (busiest.track, busiest.facing) == ("td", "backward")
    assert busiest.offset_m == pytest.approx(15 + busiest.setback_m)
    assert {(d.track, d.offset_m) for d in result.detectors} == {
        *((s.track, s.offset_m) for s in result.signals),
        ("td", 15),
        ("over", 25),
    }


def test_a_signal_of_the_bottleneck_stands_back_only_for_capacity():
    # Trains only come in on td, so a shorter last block there lets them follow sooner.
    flows = {"across": None, "top": None}
    inbound = {"traffic": {"flows": flows}, "tracks": {"td": {"length": 1400}}}
    placed = place_signals(layout_of(CROSSOVER).changed(inbound)).layout

    moved_up = placed.changed({"signals": {"S4": {"offset": 15}}})
    assert bottleneck(prepare(placed)).utilisation < bottleneck(prepare(moved_up)).utilisation
    assert not any(signal.setback_m for signal in place_signals(layout_of(CROSSOVER)).signals)


@pytest.mark.parametrize("variant", ["equipped", "unequipped"])
@pytest.mark.parametrize("text", [LINE, CROSSOVER])
def test_capacity_finds_the_same_figures_in_the_written_layout(text, variant):
    result = place_signals(layout_of(text), variant=variant)

    found = junctura.assess_capacity(result.layout, variant=result.written_variant)
    assert result.feasible and result.checked
    assert {a.id: a.utilisation for a in found.areas} == pytest.approx(
        {a.id: a.utilisation for a in result.areas}
    )


def test_independent_movements_run_together():
    def conflicts(layout):
        return {
            frozenset((c.a, c.b)) for c in junctura.find_conflicts(layout, of="flows").conflicts
        }

    result = place_signals(layout_of(CROSSOVER))

    (parting,) = (d.id for d in result.detectors if d.purpose == "parallel_moves")
    assert {"top", "bottom"} not in conflicts(result.layout)
    assert {"top", "bottom"} in conflicts(result.layout.changed({"detectors": {parting: None}}))


def test_the_papers_junction_keeps_its_independent_pairs():
    placed = place_signals(junctura.example("cross-cut-junction"), replace=True).layout
    found = {c.a + c.b for c in junctura.find_conflicts(placed, of="flows").conflicts}
    assert {a + b for a, b in permutations("abcdef", 2) if a < b} - found == {
        "ab",
        "af",
        "bc",
        "cf",
    }


def test_the_layouts_own_signals_stay_and_a_second_run_adds_nothing():
    own = {"S1": {"track": "ta", "offset": 450, "facing": "forward"}}
    first = place_signals(layout_of(CROSSOVER).changed({"signals": own}))

    second = place_signals(first.layout)

    assert first.layout.description.signals["S1"].offset_m == 450
    assert [s.track for s in first.signals] == ["tb", "tc", "td"]
    assert (second.signals, second.detectors) == ((), ())


def assert_the_written_layout_passes_check(cli_json, file, written):
    result = cli_json("place-signals", file, "--replace", "--write", written)

    checked = cli_json("check", written)

    assert checked["counts"]["signals"] == result["signals_kept"] + len(result["signals"])
    assert [f for f in checked["findings"] if f["code"] in ABOUT_SIGNALS] == []
    return result


@pytest.mark.parametrize("file", sorted(LAYOUTS.glob("*.yaml")), ids=lambda file: file.stem)
def test_every_shipped_layout(cli_json, tmp_path, file):
    written = tmp_path / "placed.yaml"
    assert assert_the_written_layout_passes_check(cli_json, file, written)["feasible"]
    assert bottleneck(prepare(junctura.load(written))).utilisation <= 0.75


@pytest.mark.parametrize("name", REAL)
def test_real_stations_with_their_signals_stripped(cli_json, tmp_path, data, name):
    result = assert_the_written_layout_passes_check(cli_json, data / name, tmp_path / "placed.yaml")
    assert result["signals"]


def test_eidsvoll_keeps_its_capacity(data):
    # No train can drive between gardermobanen and hovedbanen, which lie at the same end.
    pairs = [(end, "dovrebanen") for end in ("gardermobanen", "hovedbanen")]
    flows = {
        f"{a} to {b}": {"from": a, "to": b, "trains": 1}
        for pair in pairs
        for a, b in permutations(pair)
    }
    original = junctura.load(data / REAL[0]).changed({"traffic": {"flows": flows}})

    result = place_signals(original.changed({"signals": None, "detectors": None, "stated": None}))

    before, after = (
        junctura.assess_capacity(each).layout_capacity_trains for each in (original, result.layout)
    )
    assert after >= before
    assert len(original.description.signals) == 14
    assert len(result.signals) <= 29


@settings(max_examples=40)
@given(tangles())
def test_any_small_layout_gets_signals_that_pass_check(tangle):
    train = {"length": 20, "speed": 25, "braking": 0.5}
    bare = layout_of(tangle | {"signals": {}, "detectors": {}, "trains": {"t": train}})

    result = place_signals(bare, demand=3)

    assert signal_findings(result.layout) == []


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"demand": -1}, "demand '-1'"),
        ({"demand": "500 t/d"}, "no flow of the layout hauls any"),
        ({"limit": 0}, "limit '0'"),
        ({"braking_distance": -5}, "braking-distance '-5'"),
    ],
)
def test_bad_input(options, message):
    assert message in refused(place_signals, layout_of(LINE), **options)[0].message
