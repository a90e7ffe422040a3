"""One train model: forces, stops and restarts, the same in every study."""

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from scipy.integrate import solve_ivp

import junctura
from junctura.motion.blocking_times import BlockingTimes
from junctura.motion.scenario import prepare
from support.generated import signal
from support.layouts import CASES, case, layout_of, refused
from support.runs import EQUIPMENT, busy_tangles, drivable, flow, one_track, write_timetable

CURVE = {"mass": 400, "rotating_mass": 1.1, "davis": [4, 0.02, 0.001], "braking": 0.5}
CURVE |= {"speed": 100, "tractive_effort": [[0, 200], [20, 200], [100, 40]]}


def journey_s(layout, variant=None):
    return BlockingTimes(prepare(layout, variant)).timings[0].arrival_s()


def finishes_s(layout, table, **options):
    events = junctura.simulate(layout, timetable=table, log=True, **options).events
    return [event.time_s for event in events if event.event == "finish"]


def graded(gradient, length_m=6000, **train):
    plan = one_track(length_m, equipment="central", **CURVE | train)
    plan["tracks"]["line"]["gradient"] = gradient
    return plan


@pytest.mark.parametrize("empty", [False, True])
def test_a_start_by_forces_agrees_with_a_general_solver(empty):
    plan = graded([[0, 0], [1500, 12], [3000, -5]])
    plan["nodes"]["west"]["kind"], plan["traffic"]["flows"]["a"]["empty"] = "buffer", empty
    mass = 350e3 if empty else 400e3

    def rates(_, state):
        at_m, km_h = state[0], 3.6 * state[1]
        head, tail = np.interp([at_m, at_m - 100], [0, 1500, 3000, 9000], [0, 0, 18, -12])
        force = 1e3 * (np.interp(km_h, [20, 100], [200, 40]) - 4 - 0.02 * km_h - 0.001 * km_h**2)
        rate = (force - mass * 9.81 * (head - tail) / 100) / (1.1 * mass)
        return state[1], min(rate, (100 - km_h) * 10)

    arrives = lambda _, state: state[0] - 6000  # noqa: E731
    solved = solve_ivp(rates, (0, 999), (100, 0), events=arrives, max_step=0.5)

    assert journey_s(layout_of(plan)) == pytest.approx(solved.t_events[0][0], rel=1e-3)


@pytest.mark.parametrize(
    ("train", "words"),
    [
        ({"tractive_effort": [[20, 100], [10, 200]]}, "not in order of speed"),
        ({"tractive_effort": [[0, -5]]}, "cannot be negative"),
        ({"mass": None}, "no `mass`"),
        ({"mass": 40}, "no more than its payload"),
    ],
)
def test_a_faulty_curve_is_refused(train, words):
    assert words in refused(layout_of, graded(0, **train))[0].message


@pytest.mark.parametrize("study", ["assess_capacity", "simulate", "plan", "sweep", "place_signals"])
def test_no_study_passes_a_train_that_cannot_climb(study):
    # 200 kN less 4 kN lift 333 t on 60 per mille; the train is 250 t empty.
    layout = layout_of(graded(60, payload=150))

    (finding,) = junctura.check(layout).findings

    assert (finding.level, finding.code) == ("error", "cannot-climb")
    assert "track line" in finding.message and "82 t" in finding.fix
    if study != "sweep":
        assert refused(getattr(junctura, study), layout)[0].code == "cannot-climb"


def test_a_train_that_could_not_restart_at_a_signal_is_reported_by_every_study():
    plan = graded([[0, 0], [3000, 60], [3200, 0]], payload=150)
    layout = layout_of(plan | {"signals": {"S": signal("line", 3150)}})

    (finding,) = junctura.check(layout).findings

    assert finding.code == "cannot-restart"
    assert "signal S" in finding.message and "82 t" in finding.fix
    for result in (junctura.assess_capacity(layout), junctura.simulate(layout, periods=1)):
        assert "cannot-restart" in {each.code for each in result.assumptions}


@pytest.mark.parametrize(("fall", "codes"), [(-55, []), (-57, ["cannot-stop"])])
def test_a_fall_that_outweighs_the_brake(fall, codes):
    # 0.5 m/s² holds 1.1 times the mass on 56 per mille.
    assert [each.code for each in junctura.check(layout_of(graded(fall))).findings] == codes


@pytest.mark.parametrize(
    ("name", "by_hand_s"),
    [("stop-lost-at-reversal", 3730), ("stops-in-any-order", 500), ("via-not-entered", 270)],
)
def test_stops_and_reversals(name, by_hand_s):
    assert finishes_s(case(name), CASES / "one-train.csv") == [by_hand_s]


def test_many_stops_at_offsets_are_made_in_whatever_order_they_are_written():
    plan = one_track(3000, equipment="central")
    offsets_m = (900, 2700, 300, 1500, 2100, 600, 1200, 2400, 1800)
    plan["traffic"]["flows"]["a"]["stops"] = {f"line@{at_m}": 30 for at_m in offsets_m}

    timing = BlockingTimes(prepare(layout_of(plan))).timings[0]

    assert [stop.at_m for stop in timing.path.stops] == sorted(offsets_m)
    assert timing.arrival_s() == pytest.approx(300 + 9 * 30)


def test_a_stop_beyond_the_end_of_its_track_is_refused():
    plan = one_track(3000)
    plan["traffic"]["flows"]["a"]["stops"] = {"line@3.5 km": 30}

    assert refused(layout_of, plan)[0].code == "offset-off-track"


def test_a_standing_train_asks_for_the_junction_ahead_only_as_it_moves_off():
    layout = case("stop-holds-junction-ahead")
    by_hand = (2 * (26 + (100 / 1.4 + 130) / 10 + 6) + 2 * 45) / 3600

    areas = {area.id: area for area in junctura.assess_capacity(layout).areas}
    sections = {each.id: each for each in junctura.simulate(layout, arrivals="even").sections}

    assert (areas["B"].occupancy, sections["B"].occupancy) == pytest.approx((by_hand, by_hand))
    table = CASES / "stop-holds-junction-ahead.csv"
    assert junctura.compress_timetable(layout, table).conflicts == ()


def test_the_refusal_of_a_reversing_flow_names_the_one_way_track():
    (finding,) = junctura.check(case("wrong-cause-for-refusal")).findings

    assert "track b is one-way" in finding.message


def test_loading_counts_in_capacity_as_it_does_in_the_simulation():
    layout = case("loading-time")

    face = junctura.assess_capacity(layout).areas[0]

    assert face.utilisation == pytest.approx(1.4, abs=0.02)
    assert junctura.simulate(layout).tonnes_per_period == pytest.approx(
        3000 / face.occupancy, rel=0.01
    )


@pytest.mark.parametrize(
    ("equipment", "sprung", "longer_s"),
    [
        ("none", False, 270),
        ("auto_signals", False, 210),
        ("cab_switches", False, 0),
        ("none", True, 0),
    ],
)
def test_a_train_stands_once_at_a_junction_of_hand_thrown_switches(
    tmp_path, equipment, sprung, longer_s
):
    switches = {f"W{n}": {"sprung": sprung} for n in range(1, 7)}
    variants = {"unequipped": {"equipment": equipment}}
    layout = junctura.example().changed({"nodes": switches, "variants": variants})
    table = write_timetable(tmp_path / "t.csv", [("e", 0)])

    (by_hand,), (interlocked,) = (
        finishes_s(layout, table, variant=v) for v in layout.variant_names
    )

    assert by_hand - interlocked == pytest.approx(longer_s, abs=0.01)


def test_a_held_train_brakes_stands_and_starts_again(tmp_path):
    # The first train stands at 2,500 m for 600 s, and frees the block beyond S 6 s after its tail
    # has left the line. The second moves off from S 18 s later.
    plan = one_track(3000, equipment="central", acceleration=0.2, braking=0.5)
    plan["signals"] = {"S": signal("line", 1000)}
    plan["traffic"]["flows"]["b"] = flow("west", "east", stops={"line@2500": 600})
    table = write_timetable(tmp_path / "t.csv", [("b", 0), ("a", 300)])
    leaves_s = 250 + 10 + 600 + 25 + 60

    result = junctura.simulate(layout_of(plan), timetable=table)

    # 2,000 m at 10 m/s, and 25 s lost in starting.
    assert result.flows[0].mean_journey_s == pytest.approx(leaves_s + 6 + 18 + 200 + 25 - 300)


@st.composite
def lone_trains(draw):
    """A tangle with gradients, and trains of every kind that stop where they end."""
    plan = draw(busy_tangles())
    for track in plan["tracks"].values():
        track["gradient"] = draw(st.sampled_from([0, 8, -8]))
    forces = draw(st.sampled_from([{}, {"locomotive": "K10", "tare": 30}]))
    plan["trains"] = {name: train | forces for name, train in plan["trains"].items()}
    for each in plan["traffic"]["flows"].values():
        places = draw(st.lists(st.sampled_from(list(plan["tracks"])), max_size=2))
        each["stops"] = dict.fromkeys(places, 90)
    return plan


@settings(max_examples=30)
@given(plan=lone_trains())
def test_a_lone_train_runs_in_the_simulation_as_capacity_times_it(tmp_path_factory, plan):
    assume(layout := drivable(plan))
    timings = {t.flow.flow: t for t in reversed(BlockingTimes(prepare(layout)).timings)}
    rows = [(name, 10_000 * n) for n, name in enumerate(timings)]
    table = write_timetable(tmp_path_factory.mktemp("lone") / "t.csv", rows)

    events = junctura.simulate(layout, timetable=table, log=True).events

    for name, start_s in rows:
        timing, own = timings[name], [event for event in events if event.flow == name]
        assert [e.time_s - start_s for e in own if e.event == "finish"] == pytest.approx(
            [timing.arrival_s()], abs=0.002
        )
        area = timing.covers[-1].area
        working = junctura.assess_capacity(layout, area=timing.plan.areas.areas[area].id).working
        for row in (t for t in working.blocking_times if t.movement == timing.flow.label):
            taken_s = [e.time_s for e in own if e.event == "grant" and row.section in e.sections]
            freed_s = [e.time_s for e in own if e.event == "release" and row.section in e.sections]
            if len(taken_s) == 1:
                assert row.finish_s - row.start_s == pytest.approx(
                    freed_s[0] - taken_s[0], abs=0.003
                )


@settings(max_examples=20)
@given(lone_trains(), st.sampled_from(EQUIPMENT))
def test_lengthening_any_stop_lengthens_the_journey(plan, equipment):
    assume(layout := drivable(plan | {"variants": {"only": {"equipment": equipment}}}))
    before = BlockingTimes(prepare(layout)).timings

    for name, stated in layout.description.traffic.flows.items():
        for place in stated.stops:
            longer = layout.changed({"traffic": {"flows": {name: {"stops": {place: 100}}}}})
            after = BlockingTimes(prepare(longer)).timings
            pairs = ((a, b) for a, b in zip(before, after, strict=True) if a.flow.flow == name)
            assert all(b.arrival_s() >= a.arrival_s() + 9.999 for a, b in pairs)
