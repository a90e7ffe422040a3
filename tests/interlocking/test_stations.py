"""Flows that name stations, and keep to their side of a double line."""

import pytest

import junctura
from junctura.interlocking.ranges import tracks_of
from junctura.motion.scenario import prepare
from support.layouts import layout_of, refused

#                       north platform
#                  .--------------------.
#  west ----------A                      B---------- east
#                  '--------------------'
#                       south platform
STATION = """
    nodes:
      west: {kind: boundary, at: [0, 0]}
      A: {kind: switch, at: [1000, 0]}
      B: {kind: switch, at: [2000, 0]}
      east: {kind: boundary, at: [3000, 0]}
    tracks:
      in:    {from: west, to: A.toe}
      north: {from: A.diverging, to: B.diverging, via: [[1050, 5], [1950, 5]], length: 1010}
      south: {from: A.straight, to: B.straight}
      out:   {from: B.toe, to: east}
    trains: {local: {length: 200, speed: 100}}
"""
MUHLE = """
    stations:
      MU: {name: Mühle, stops: {1: {track: north, offset: 400}, 2: {track: south, offset: 500}}}
"""


def traffic(*flows):
    return "traffic: {flows: {" + ", ".join(f"f{n}: {f}" for n, f in enumerate(flows)) + "}}"


def tracks(scenario, flow):
    return [list(tracks_of(p.path.ranges)) for p in scenario.paths if p.flow == flow]


@pytest.mark.parametrize("name", ["MU", "Mühle", "muhle"])
@pytest.mark.parametrize(
    ("side", "track", "head_m"), [("left", "north", 1500), ("right", "south", 1600)]
)
def test_a_train_stops_centred_at_the_platform_on_its_side(name, side, track, head_m):
    flow = f"{{from: west, to: east, trains: 2, stops: {{{name}: 30}}}}"
    scenario = prepare(layout_of(STATION, MUHLE, f"running_side: {side}", traffic(flow)))

    assert tracks(scenario, "f0") == [["in", track, "out"]]
    assert [(s.at_m, s.dwell_s) for s in scenario.paths[0].path.stops] == [(head_m, 30)]


def test_flows_start_end_and_pass_at_stations_and_the_side_is_said():
    flows = traffic(
        "{from: Mühle, to: east, trains: 1}",
        "{from: east, to: Mühle, trains: 1}",
        "{from: east, to: west, via: [MU], trains: 1}",
    )
    scenario = prepare(layout_of(STATION, MUHLE, flows))

    assert tracks(scenario, "f0") == [["south", "out"]]
    assert tracks(scenario, "f1") == [["out", "north"]]
    assert tracks(scenario, "f2") == [["out", "north", "in"]]
    assert any("keep right" in each.message for each in scenario.assumptions)


def test_a_flow_that_must_take_the_wrong_line_is_warned_of():
    flow = "{from: west, to: east, via: [north], trains: 1}"
    review = junctura.check(layout_of(STATION, MUHLE, "running_side: right", traffic(flow)))

    (warning,) = [each for each in review.findings if each.code == "wrong-line"]
    assert "1,010 m, on north" in warning.message
    assert review.counts.stations == 1


def test_a_flow_keeps_off_a_shorter_yard_track():
    flow = "{from: west, to: east, trains: 1}"
    layout = layout_of(STATION, traffic(flow)).changed({"tracks": {"south": {"use": "yard"}}})

    assert tracks(prepare(layout), "f0") == [["in", "north", "out"]]


@pytest.mark.parametrize(
    ("stations", "code", "fix"),
    [
        ("{M: {name: Millbrook}}", "unknown-name", "did you mean Millbrook?"),
        ("{a: {name: Millbrok}, b: {name: Millbrok}}", "ambiguous-station", "use a or b"),
        ("{Millbrok: {}}", "missing-key", "`stops`"),
        ("{Millbrok: {stops: {1: {track: nort, offset: 1}}}}", "unknown-name", "north"),
        ("{Millbrok: {stops: {1: {track: in, offset: 2000}}}}", "offset-off-track", "offsets"),
    ],
)
def test_a_faulty_station_is_refused_with_its_fix(stations, code, fix):
    flow = "{from: west, to: Millbrok, trains: 1}"
    (error,) = refused(layout_of, STATION, f"stations: {stations}", traffic(flow))

    assert error.code == code
    assert fix in error.fix


def test_each_track_of_a_mapped_double_line_takes_one_direction(data):
    def flow(start, end):
        return {"from": start, "to": end, "trains": 4, "stops": {"Imperia": 60, "Diano": 60}}

    line = junctura.load(data / "osm/ventimiglia-albenga.geojson")
    flows = {"east": flow("E1", "E12"), "west": flow("E11", "E2")}
    scenario = prepare(line.changed({"traffic": {"flows": flows}}))

    east, west = ({t for path in tracks(scenario, name) for t in path} for name in flows)
    stations = line.description.stations
    for name in ("Sanremo", "Imperia", "Diano"):
        platforms = {stop.track for stop in stations[name].stops.values()}
        assert platforms & east and platforms & west and not platforms & east & west
    assert any("keep left" in each.message for each in scenario.assumptions)
