"""Sweeps, against the paper and against `capacity` and `simulate` on layouts changed by hand."""

import csv
import io

import pytest

import junctura
from junctura.motion import scenario
from junctura.simulation.simulate import simulate
from junctura.studies.sweep.study import sweep
from support.generated import line_of_loops
from support.layouts import INCLINE, LAYOUTS, layout_of, refused

JUNCTION = LAYOUTS / "cross-cut-junction.yaml"

# tip ---------------------- pit      out empty, and back loaded
SHUTTLE = """
    nodes: {pit: {kind: boundary}, tip: {kind: boundary}}
    tracks:
      road: {from: tip, to: pit, length: 1000}
    trains:
      ore: {length: 100, speed: 10 m/s, payload: 50}
    traffic:
      period: 10 h
      flows:
        out: {from: tip, to: pit, trains: 10, empty: true}
        back: {from: pit, to: tip, trains: 10}
"""


def junction(through, branch, **changes):
    flows = {flow: {"trains": through if flow in "ab" else branch} for flow in "abcdef"}
    return junctura.load(JUNCTION).changed({"traffic": {"flows": flows}, **changes})


def test_the_papers_capacities():
    bare = sweep(junction(30, 20), speed="5:25:5", variants=["unequipped"])
    (equipped,) = sweep(junction(60, 30), speed=5, variants=["equipped"]).points

    # The paper counts one direction.
    one_way = [point.capacity_trains / 2 for point in bare.points]
    assert one_way == pytest.approx([62, 71, 75, 78, 80], abs=3)
    assert equipped.capacity_trains / 2 == pytest.approx(116, abs=3)
    utilisations = [point.utilisation for point in bare.points]
    assert utilisations == pytest.approx([0.86, 0.73, 0.70, 0.68, 0.65], abs=0.02)


def test_the_speed_beyond_which_little_is_gained():
    # In the paper, 15 to 20 km/h gains 3.7 % unequipped, which is 9 % for a doubling, and
    # 10 to 15 km/h gains 4.6 %, or 8 %. Equipped, 20 to 25 km/h still gains 11 %.
    bare, equipped = sweep(junction(40, 30), speed="5:25:5").knees
    assert bare.speed_km_h in (10, 15)
    assert equipped.speed_km_h is None


def test_every_point_equals_capacity_on_the_changed_layout():
    mine = junctura.example("mine-level")

    result = sweep(mine, speed="6,15", demand="1.5", payload="80,120", train_length="70,100")

    assert len(result.points) == 16
    for point in result.points:
        train = {"length": point.train_length_m, "payload": point.payload_t}
        flows = {n: {"trains": 1.5 * f.trains} for n, f in mine.description.traffic.flows.items()}
        changes = {"trains": {"coal": train}, "traffic": {"flows": flows}}
        wanted = junctura.assess_capacity(
            mine.changed(changes), variant=point.variant, speed=point.speed_km_h
        )
        assert point.bottleneck == wanted.bottleneck
        assert point.utilisation == pytest.approx(wanted.areas[0].utilisation)
        assert point.capacity_trains == pytest.approx(wanted.areas[0].capacity_trains)
        assert point.layout_tonnes == pytest.approx(wanted.layout_tonnes)
        assert point.layout_capacity_tonnes == pytest.approx(wanted.pairwise_capacity_tonnes)


@pytest.mark.parametrize(
    ("changes", "derived"), [({}, 1), ({"traffic": {"flows": {"a": {"trains": 5}}}}, 2)]
)
def test_paths_are_derived_anew_only_for_a_variant_that_changes_the_layout(
    monkeypatch, changes, derived
):
    calls, find_flows = [], scenario.find_flows
    monkeypatch.setattr(scenario, "find_flows", lambda *a: calls.append(a) or find_flows(*a))
    layout = junction(40, 30, variants={"equipped": changes})
    result = sweep(layout, speed="5:25:5", demand="0.1:2:0.1", payload="50,100")
    assert (len(result.points), len(calls)) == (400, derived)


def test_tonnes_in_heavier_trains_are_fewer_trains():
    light, heavy = sweep(
        layout_of(SHUTTLE), demand="2000 t/d", payload="50,100", variants=["equipped"]
    ).points
    assert (light.demand, heavy.demand) == (4, 2)
    assert (light.layout_tonnes, heavy.layout_tonnes) == (2000, 2000)
    assert light.utilisation == pytest.approx(2 * heavy.utilisation)


def test_the_length_of_an_assumed_train_is_swept_too():
    short, long = sweep(
        layout_of(line_of_loops(1)), train_length="100,300", variants=["equipped"]
    ).points
    assert (short.train_length_m, long.train_length_m) == (100, 300)
    assert short.utilisation < long.utilisation


def test_no_demand_is_no_load():
    (point,) = sweep(layout_of(SHUTTLE), demand=0, variants=["equipped"]).points
    assert point.utilisation == point.trains == 0
    assert point.capacity_trains > 0


def test_a_simulated_point_equals_simulate_on_the_changed_layout():
    options = {"periods": 0.5, "seed": 3, "replications": 2}
    values = {"speed": 20, "demand": 0.5, "payload": 60, "train_length": 80}
    changes = {"trains": {"coal": {"length": 80, "payload": 60}}}

    for point in sweep(junction(40, 30), **values, **options).points:
        wanted = simulate(junction(20, 15, **changes), variant=point.variant, speed=20, **options)
        assert wanted.mean_wait_s > 0
        for name in point.simulation.__struct_fields__:
            assert getattr(point.simulation, name) == getattr(wanted, name)


def test_a_fleet_grows_until_the_line_is_full():
    ends = ("tip", "pit", "from_pit", "to_tip")
    double = layout_of(SHUTTLE).changed(
        {
            "nodes": {end: {"kind": "boundary"} for end in ends},
            "tracks": {
                "road": {"length": 6000},
                "return": {"from": "from_pit", "to": "to_tip", "length": 6000},
            },
            "traffic": {"flows": {"back": {"from": "from_pit", "to": "to_tip"}}},
        }
    )

    points = sweep(double, fleet="1,2,10,12", periods=2, variants=["equipped"]).points

    # Each way takes 600 s. A full line takes a train for each 18 s of sighting and setting, 68 m
    # of approach, 1,500 m of block and 100 m of train at 10 m/s, and 6 s of release: 190.8 s.
    full = 2 * 36_000 / 190.8
    trains = [point.simulation.trains_per_period for point in points]
    assert trains == pytest.approx([60, 120, full, full], rel=0.05)
    assert {point.enough_fleet for point in points} == {10}


def test_a_point_at_which_the_train_stalls_says_so(cli, tmp_path):
    # Adhesion gives 0.25 x 14 t x g, which moves 233 t against 8 + 7 per mille: 179 t of payload.
    options = {"speed": "10,40", "payload": "90,179,180", "variants": ["equipped"]}

    result = sweep(layout_of(INCLINE), **options, simulate=True, periods=0.2)

    slow, fast, _, heavy, *stalled = result.points
    assert (slow.problem, slow.reached_speed_km_h) == (None, 10)
    # 144 t need 21 kN, and the motors give 24 kN at 12.6 km/h.
    assert 12.6 < fast.reached_speed_km_h < 14 and "reaches only 13." in fast.problem
    assert heavy.utilisation > fast.utilisation
    for point in stalled:
        assert point.utilisation is point.layout_capacity_tonnes is None
        assert "stalls" in point.problem and "179 t" in point.problem
        assert point.simulation.deadlock
    junctura.write_layout(layout_of(INCLINE), file := tmp_path / "incline.yaml")
    done = cli("sweep", file, "--payload", "90,150,200", "--plot", tmp_path / "sweep.svg")
    assert "200 t: the train of flow coal stalls" in done.stdout


def test_a_payload_changes_the_stated_mass():
    def with_train(mass, payload):
        train = {"mass": mass, "payload": payload, "tractive_effort": [[0, 60], [30, 5]]}
        return layout_of(INCLINE).changed({"trains": {"coal": train | {"speed": 30}}})

    (point,) = sweep(with_train(150, 90), payload=140, variants=["equipped"]).points

    wanted = junctura.assess_capacity(with_train(200, 140)).areas[0].utilisation
    assert point.utilisation == pytest.approx(wanted)


def test_a_train_that_outgrows_its_loop_cannot_pass_there():
    flows = {a: {"from": a, "to": b, "trains": 9} for a, b in (("west", "east"), ("east", "west"))}
    layout = layout_of(line_of_loops(1) | {"traffic": {"flows": flows}})

    for point in sweep(layout, train_length="100,2000", variants=["equipped"]).points:
        train = {"length": point.train_length_m, "speed": 40}
        wanted = junctura.assess_capacity(layout.changed({"trains": {"t": train}}))
        assert point.utilisation == pytest.approx(wanted.areas[0].utilisation)


def test_loading_counts_and_what_is_not_simulated_is_said(data):
    layout = junctura.load(data.parent / "cases/trains/loading-time.yaml")

    plain = sweep(layout, variants=["equipped"], demand=1)
    simulated = sweep(layout, variants=["equipped"], simulate=True)

    # The face takes 41 minutes for each train: 22 trains of 100 t in 15 h.
    assert 2000 < simulated.points[0].simulation.tonnes_per_period <= 2200
    assert {"capacity-unchecked", "demand-and-fleets"} <= {a.code for a in plain.assumptions}
    assert "capacity-unchecked" not in {a.code for a in simulated.assumptions}


def test_a_fleet_is_swept_where_the_layout_states_none():
    result = sweep(layout_of(SHUTTLE), fleet=1, periods=1, variants=["equipped"])
    assert result.points[0].simulation.trains_per_period > 100
    assert [a.elements for a in result.assumptions if a.code == "rounds"] == [("out with back",)]


def test_a_bare_plan_is_simulated_at_the_demand():
    layout = layout_of(line_of_loops(1))
    options = {"arrivals": "even", "periods": 10, "variants": ["equipped"]}
    points = sweep(layout, demand="0.25,0.5", simulate=True, **options).points
    # Four trains an hour are assumed at each of the two ends.
    assert [p.simulation.trains_per_period for p in points] == pytest.approx([2, 4], abs=0.11)


def test_the_command_in_every_format(cli, cli_json):
    command = ("sweep", JUNCTION, "--demand", "0.2,0.4", "--simulate", "--periods", 0.2)

    points = cli_json(*command)["points"]
    rows = list(csv.DictReader(io.StringIO(cli(*command, "--format", "csv").stdout)))

    assert [(p["variant"], p["speed_km_h"], p["demand"]) for p in points] == [
        (variant, 10, demand) for variant in ("unequipped", "equipped") for demand in (0.2, 0.4)
    ]
    assert [float(row["mean_wait_s"]) for row in rows] == pytest.approx(
        [point["simulation"]["mean_wait_s"] for point in points]
    )
    assert "Simulated: completed in 15 h" in cli(*command).stdout


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"speed": ""}, "speed '' is an empty range"),
        ({"speed": []}, "is an empty range"),
        ({"demand": ","}, "is an empty range"),
        ({"speed": "25:5:5"}, "is an empty range, as it ends before it starts"),
        ({"speed": "5:25"}, "is not a range"),
        ({"speed": "5:25:0"}, "speed step '0'"),
        ({"speed": "0,5"}, "speed '0'"),
        ({"speed": "nan"}, "speed 'nan'"),
        ({"demand": "1,-1"}, "demand '-1'"),
        ({"payload": "5 km"}, "payload '5 km'"),
        ({"speed": "1:100:0.1", "demand": "0:1:0.001"}, "more than 200,000 points"),
        ({"fleet": "2.5"}, "fleet '2.5' must be a whole number"),
        ({"fleet": 2, "arrivals": "even"}, "no bearing on even arrivals"),
        ({"seed": 1}, "seed is only for simulations"),
        ({"variants": ["equiped"]}, "equiped"),
    ],
)
def test_bad_input(options, message):
    assert message in refused(sweep, layout_of(SHUTTLE), **options)[0].message
