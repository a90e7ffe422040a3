"""Assumed traffic, the main-line defaults, and the names of areas."""

from hypothesis import given

import junctura
from junctura.interlocking.areas import find_areas
from junctura.interlocking.running import running_of
from junctura.motion.scenario import prepare
from junctura.report.views.capacity import answer
from junctura.studies.plan.candidates import kinds_on_offer
from support.generated import fan, tangles
from support.layouts import layout_of, refused

#                Aston                        Byfield
#                .---.                         .---.
#  west ------A1'-----'A2--------------------B1'-----'B2------] Cove
#                                     \
#                                      S-----] siding
LINE = """
    running_side: left
    nodes:
      west: {kind: boundary, at: [0, 0]}
      A1: {kind: switch, at: [2000, 0]}
      A2: {kind: switch, at: [2600, 0]}
      S: {kind: switch, at: [8500, 0]}
      stop: {kind: buffer, at: [8900, -60]}
      B1: {kind: switch, at: [8600, 0]}
      B2: {kind: switch, at: [9200, 0]}
      end: {kind: buffer, at: [12000, 0]}
    tracks:
      w:  {from: west, to: A1.toe}
      a1: {from: A1.straight, to: A2.straight}
      a2: {from: A1.diverging, to: A2.diverging, via: [[2050, 5], [2550, 5]]}
      ab: {from: A2.toe, to: S.toe}
      siding: {from: S.diverging, to: stop, use: siding}
      s:  {from: S.straight, to: B1.toe}
      b1: {from: B1.straight, to: B2.straight}
      b2: {from: B1.diverging, to: B2.diverging, via: [[8650, 5], [9150, 5]]}
      c:  {from: B2.toe, to: end}
    stations:
      Aston: {stops: {1: {track: a1, offset: 300}, 2: {track: a2, offset: 300}}}
      Byfield: {stops: {1: {track: b1, offset: 300}, 2: {track: b2, offset: 300}}}
      Cove: {stops: {1: {track: c, offset: 2700}}}
"""


def test_a_main_line_gets_through_trains_on_their_own_side_and_named_places():
    result = junctura.assess_capacity(layout_of(LINE))

    assert {area.name: area.trains for area in result.areas} == {
        "Aston, line to the west": 8,
        "Aston, west throat": 8,
        "Aston, platform 1": 4,
        "Aston, platform 2": 4,
        "Aston, east throat": 8,
        "Aston to Byfield": 8,
        "Byfield, siding": 0,
        "Byfield, west throat": 8,
        "Byfield, platform 1": 4,
        "Byfield, platform 2": 4,
        "Byfield, east throat": 8,
        "Byfield to Cove": 8,
    }
    assert {area.equipment for area in result.areas} == {"main_line"}
    (eastbound,) = [p for p in prepare(layout_of(LINE)).paths if p.origin == "west"]
    assert {"a2", "b2"} <= {part.segment.spans[0].track for part in eastbound.path.ranges}


def test_assumed_traffic_declares_no_overload():
    result = junctura.assess_capacity(layout_of(LINE), speed=10)

    assert result.areas[0].utilisation > 1
    assert "shows no overload" in answer(result, result.limit)


def test_simulate_runs_the_same_assumed_trains():
    result = junctura.simulate(layout_of(LINE), periods=2)

    assert {flow.id for flow in result.flows} == {"west to end", "end to west"}
    assert result.completed_trains and not result.deadlock


def test_each_kind_of_railway_is_offered_its_own_equipment():
    line = layout_of(LINE)
    mine = line.changed({"trains": {"ore": {"length": 100, "speed": 15}}})

    for_line, for_mine = ({kind.name for kind in kinds_on_offer(each)} for each in (line, mine))
    assert for_line - for_mine == {"main_line", "mechanical"}
    assert for_mine - for_line == {"cab_switches", "auto_signals", "line_block"}


def test_a_large_fan_gets_trains_on_a_few_sidings_and_says_so():
    flows = prepare(layout_of(fan(30))).flows

    assert len(flows.paths) == 2 * 24
    assert "6 tracks get none" in flows.assumptions[0].message


@given(tangles())
def test_every_line_with_room_for_a_train_gets_one_and_its_own_name(plan):
    layout = layout_of(plan | {"trains": {"t": {"length": 1, "speed": 30}}})
    scenario = prepare(layout)

    used = {part.segment.undirected for path in scenario.paths for part in path.path.ranges}
    lines = {s.undirected for s in layout.segments if scenario.areas.is_line(s) and not s.barred}
    assert lines <= used
    assert len({area.name for area in scenario.areas.areas}) == len(scenario.areas.areas)


def test_a_flow_is_drawn(tmp_path):
    layout, picture = layout_of(LINE), tmp_path / "flow.svg"

    junctura.draw(layout, picture, flow="west to end")

    assert "From west to end" in picture.read_text("utf-8")
    assert "west to end" in refused(junctura.draw, layout, picture, flow="west to en")[0].fix


def test_the_riviera_line_is_limited_by_its_single_track(data):
    result = junctura.assess_capacity(junctura.load(data / "osm/ventimiglia-albenga.geojson"))

    worst = [set(area.name.split(" to ")) for area in result.areas[:2]]
    assert {"Andora", "Alassio"} in worst and {"Alassio", "Albenga"} in worst


def test_cologne_has_trains_on_its_running_lines_and_two_throats_at_its_main_station(data):
    layout = junctura.load(data / "osm/cologne.osm.pbf")
    scenario, running = prepare(layout), running_of(layout)

    names = [a.name for a in find_areas(layout).areas if a.name.startswith("Köln Hauptbahnhof, ")]
    assert sum("platform" in name for name in names) == 11
    assert sum("throat" in name for name in names) == 2
    used = {part.segment.index for path in scenario.paths for part in path.path.ranges}
    long = [s for s in layout.segments if running.is_main(s) and s.length_m > 1000]
    assert all(used & {s.index, s.opposite} for s in long)
    lines = {s.index for s in layout.segments if scenario.areas.is_line(s)}
    assert not used & running.wrong & lines
