"""Many assumed movements timed at once, against the same timed one by one."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from msgspec import structs

import junctura
from junctura.capacity import occupancy as loads
from junctura.capacity.occupancy import AreaLoad
from junctura.motion.area_times import PathTimes
from junctura.motion.bulk.blocking import BulkTimes
from junctura.motion.equipment import BUILT_IN
from junctura.motion.scenario import prepare
from junctura.motion.through_traffic import with_through_traffic
from support.generated import line_of_loops, tangles
from support.layouts import layout_of

# Blocks short enough for the tracks of a tangle, and a release that no built-in kind has.
KINDS = [
    *BUILT_IN.values(),
    structs.replace(BUILT_IN["line_block"], block_length_m=45),
    structs.replace(BUILT_IN["moving_block"], margin_m=25, block_length_m=30),
    structs.replace(BUILT_IN["none"], sectional_release=True),
]


@st.composite
def scenarios(draw):
    plan = draw(tangles())
    for track in plan["tracks"].values():
        track["speed"] = draw(st.sampled_from([None, None, 10, 60, [[0, 40], [5, 15]]]))
    rates = st.sampled_from([None, 0.2, 1.0])
    train = {"length": draw(st.sampled_from([5, 25, 100])), "speed": 36}
    plan["trains"] = {"t": train | {"acceleration": draw(rates), "braking": draw(rates)}}
    plan["clearance"] = draw(st.sampled_from([0, 3, 10]))
    scenario = prepare(layout_of(plan))
    kinds = st.sampled_from(draw(st.lists(st.sampled_from(KINDS), min_size=1, max_size=3)))
    return structs.replace(scenario, equipment=[draw(kinds) for _ in scenario.equipment])


def intervals_s(times):
    load = AreaLoad(0, [], None, times.zones, times.start_s, times.finish_s, times.opposing, [])
    return load.intervals_s()


def assert_same_times(scenario):
    bulk, single = (way(scenario.paths, scenario.zoning) for way in (BulkTimes, PathTimes))

    assert bulk.with_edge_steps == single.with_edge_steps
    assert bulk.with_assumed_blocks == single.with_assumed_blocks
    for area in range(len(scenario.equipment)):
        found, wanted = bulk.of(area), single.of(area)
        assert found.paths == bulk.paths_in(area) == wanted.paths
        assert found.zones == wanted.zones
        for name in ("enter_s", "start_s", "finish_s"):
            np.testing.assert_allclose(getattr(found, name), getattr(wanted, name), atol=1e-6)
        np.testing.assert_allclose(intervals_s(found), intervals_s(wanted), atol=1e-6)


@settings(max_examples=300)
@given(scenarios())
def test_random_layouts_get_the_same_times_under_any_equipment(scenario):
    if scenario.paths:
        assert_same_times(scenario)


@pytest.mark.parametrize("kind", ["none", "auto_interlocking", "line_block", "moving_block"])
def test_a_real_station_gets_the_same_times(data, kind):
    scenario = prepare(junctura.load(next(data.rglob("asker.railml"))))
    equipment = [BUILT_IN[kind]] * len(scenario.equipment)

    assert_same_times(structs.replace(scenario, equipment=equipment))


def test_a_long_line_gets_the_same_answer_and_assumptions(monkeypatch):
    plan = line_of_loops(20) | {"variants": {"blocks": {"equipment": "line_block"}}}
    del plan["signals"]["home3e"]
    layout = layout_of(plan)
    assert len(prepare(layout).paths) > loads.MANY_MOVEMENTS
    found = junctura.assess_capacity(layout)

    monkeypatch.setattr(loads, "MANY_MOVEMENTS", np.inf)
    wanted = junctura.assess_capacity(layout)

    assert found.assumptions == wanted.assumptions
    assert {"unguarded-junction", "assumed-blocks"} <= {each.code for each in found.assumptions}
    assert {area.id: area.utilisation for area in found.areas} == pytest.approx(
        {area.id: area.utilisation for area in wanted.areas}
    )


def test_assumed_trains_that_run_through_many_areas_count_in_each(monkeypatch):
    monkeypatch.setattr(loads, "MANY_MOVEMENTS", 0)
    scenario = with_through_traffic(prepare(layout_of(line_of_loops(2))))
    single_line = scenario.areas.by_element(scenario.layout)["line1"]

    # Four trains an hour from each end.
    assert loads.Loads(scenario).trains_in(single_line) == 8
