"""Published railML and RailJSON files, against counts taken from their text by other means."""

import re
from collections import Counter
from functools import cache

import pytest

import junctura
from junctura.studies.verify.study import verify
from support.signalled import in_capitals, said, stated, warnings

load = cache(junctura.load)

# Switches, double slips, crossings, main signals, detectors, stated routes and stated sections.
COUNTS = {
    "railml2/asker.railml": (19, 0, 0, 17, 51, 0, 0),
    "railml2/eidsvoll.railml": (11, 0, 0, 14, 32, 0, 0),
    "railml2/weert.railml": (33, 0, 0, 0, 0, 0, 0),
    "railml2/simple-rtc.xml": (2, 1, 0, 14, 13, 11, 13),
    "railml3/simple-rtc.xml": (2, 1, 0, 14, 13, 11, 13),
    "railml3/advanced.xml": (19, 2, 1, 27, 48, 0, 41),
    "railjson/circle_infra.json": (2, 0, 0, 0, 0, 0, 0),
    "railjson/tiny_infra.json": (1, 0, 0, 4, 4, 8, 0),
    "railjson/overlapping_routes.json": (2, 0, 0, 4, 7, 12, 0),
    "railjson/nested_switches.json": (5, 0, 0, 1, 1, 6, 0),
    "railjson/small_infra.json": (14, 1, 2, 44, 92, 70, 0),
}


@pytest.mark.parametrize("file", COUNTS)
def test_a_file_loads_with_its_counts_and_all_that_it_states_is_matched(data, file):
    layout = load(data / file)
    plan, result = layout.description, verify(layout)
    kinds = Counter(each.kind for each in (*plan.nodes.values(), *plan.signals.values()))

    found = (
        *map(kinds.__getitem__, ("switch", "double_slip", "crossing", "main")),
        len(plan.detectors),
    )
    assert (*found, result.stated, result.sections.stated) == COUNTS[file]
    assert (result.matched, result.sections.matched) == COUNTS[file][-2:]
    assert not result.remarks
    assert junctura.check(layout).passed


@pytest.mark.parametrize(
    ("file", "extra"),
    [("tiny_infra", 0), ("overlapping_routes", 0), ("small_infra", 0), ("nested_switches", 5)],
)
def test_no_more_routes_are_derived_than_osrd_generates(data, file, extra):
    assert len(verify(load(data / f"railjson/{file}.json")).extra) == extra


@pytest.mark.parametrize(
    ("file", "routes", "sections"), [("simple-rtc", 12, 14), ("advanced", 33, 43)]
)
def test_routes_between_signals_and_sections_between_detectors(data, file, routes, sections):
    layout = load(data / f"railml3/{file}.xml")
    signals, agreement = layout.description.signals, verify(layout).sections

    found = junctura.find_routes(layout).routes
    assert sum(r.entry in signals and r.exit in signals for r in found) == routes
    assert agreement.matched + len(agreement.extra) == sections


def test_one_station_in_railml_2_and_3_has_the_same_routes_and_conflicts(data):
    def number(name):
        # The two files give one thing the same number, after different letters.
        return re.sub(r"[a-z]", "", name)

    def tables(layout):
        routes = {
            number(r.id): (r.length_m, len(r.sections), len(r.overlap_sections), settings(r))
            for r in junctura.find_routes(layout).routes
        }
        pairs = junctura.find_conflicts(layout).conflicts
        return routes, {(frozenset(map(number, (c.a, c.b))), c.kind) for c in pairs}

    def settings(route):
        # Which line of a slip is called 1 is arbitrary, but not whether a route turns on it.
        straight = ("straight", "a1-b1", "a2-b2")
        return [(number(name), each in straight) for name, each in route.switches.items()]

    two, three = (tables(load(data / f"railml{n}/simple-rtc.xml")) for n in (2, 3))

    assert len(two[0]) == 23
    assert two == three


@pytest.mark.parametrize("file", ["railml2/simple-rtc.xml", "railml3/simple-rtc.xml"])
def test_a_file_with_every_name_in_capitals_reads_the_same(data, read, file):
    shouted, clean = read(in_capitals((data / file).read_bytes())), load(data / file)

    for part in ("nodes", "tracks", "signals", "detectors", "stated"):
        assert stated(shouted, part) == stated(clean, part)


def test_links_that_repeat_a_switch_are_passed_over(data):
    layout = load(data / "railjson/small_infra_3.2.json")

    assert not warnings(layout)
    assert verify(layout).matched == 132


def test_the_15_elements_out_of_use_in_a_published_file(data):
    today, whole = (load(data / "railml3/simplest.xml", include=each) for each in ((), "all"))

    assert sum(map(int, re.findall(r"(\d+) \w+ elements? \w+ left out", said(today)))) == 15
    assert {"sig11", "sig46", "drl9"}.isdisjoint(
        {*today.description.signals, *today.description.derailers}
    )
    assert (verify(today).stated, verify(whole).matched) == (0, 2)


@pytest.mark.parametrize("version", [2, 3])
def test_one_station_has_the_same_platforms_and_derailer_in_both_versions(data, version):
    plan = load(data / f"railml{version}/simple-rtc.xml").description

    # The edges start at 120, 150, 300 and 200 m; all but the second are 250 m long, and it 150 m.
    assert {
        each.name: {platform: stop.offset_m for platform, stop in each.stops.items()}
        for each in plan.stations.values()
    } == {"Arnau": {"2": 245, "1": 225}, "Cstadt": {"2": 425, "1": 325}}
    assert [(each.offset_m, each.facing) for each in plan.derailers.values()] == [(250, "forward")]
