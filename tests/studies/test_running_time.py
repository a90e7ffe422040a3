"""Running times and energy, against another program and against hand calculations."""

from itertools import pairwise

import pytest

import junctura
from junctura.studies.running_time.study import running_time
from support.layouts import LAYOUTS, layout_of, refused

# a ]------------- 2,100 m -------------[ b       The head starts 100 m from a.
HAUL = """
    nodes: {a: {kind: buffer}, b: {kind: buffer}}
    tracks:
      road: {from: a, to: b, length: 2100, gradient: 5}
    trains:
      ore: {length: 100, speed: 10 m/s, braking: 0.5, mass: 100, payload: 60, rotating_mass: 1.1,
            davis: [2, 0, 0], tractive_effort: [[0, 50]]}
    traffic:
      flows:
        up: {from: a, to: b, trains: 1}
        down: {from: b, to: a, trains: 1, empty: true}
"""

# west ---- 1,000 m ---+--- 300 m ---[ stub       In from the west, and back out to the south.
#       south - 500 m -'
SETTING_BACK = """
    nodes: {west: {kind: boundary}, south: {kind: boundary}, W: {kind: switch}, end: {kind: buffer}}
    tracks:
      main: {from: west, to: W.straight, length: 1000}
      branch: {from: south, to: W.diverging, length: 500}
      stub: {from: W.toe, to: end, length: 300}
    trains:
      ore: {length: 100, speed: 10 m/s}
    traffic:
      flows:
        turn: {from: west, to: south, trains: 1, reverse: true, stops: {stub: 120}}
"""


def test_nine_times_of_trainruns(data):
    wanted = {
        "freight": (745.1, 840.8, 750.5),
        "local": (391.6, 395.5, 523.3),
        "longdistance": (330.7, 331.6, 501.0),
    }
    result = running_time(junctura.load(data.parent / "cases/trains/running-times.yaml"))

    assert result.running_time_s is None
    assert {each.flow: each.running_time_s for each in result.flows} == {
        f"{train}_{line}": pytest.approx(time_s, rel=0.01)
        for train, times_s in wanted.items()
        for line, time_s in zip(("const", "slope", "speed"), times_s, strict=True)
    }


def test_time_and_energy_by_hand():
    up, down = running_time(layout_of(HAUL)).flows

    # 6,905 N resist uphill, which leaves 43,095 N for 110 t. The last 100 m are braked.
    assert up.running_time_s == pytest.approx(200 + 5 / (43_095 / 110_000) + 10, rel=1e-4)
    assert up.energy_kwh * 3.6e6 == pytest.approx(110_000 * 50 + 6905 * 1900, rel=1e-4)
    # The 40 t of the empty train all but roll: 2,000 N resist, and the fall gives 1,962 N.
    assert down.energy_kwh * 3.6e6 == pytest.approx(44_000 * 50 + 38 * 1900, rel=1e-4)
    assert [(g.to_m, g.gradient_permille) for g in down.gradients] == [(2000, -5)]


def test_braking_downhill_gives_no_energy_back():
    steep = layout_of(HAUL).changed({"tracks": {"road": {"gradient": 20}}})

    # It pulls 50 kN until it runs at 10 m/s, helped by 7,848 N of fall less 2,000 N.
    pulled_m = 50 / (55_848 / 44_000)
    assert running_time(steep, flow="down").energy_kwh * 3.6e6 == pytest.approx(50_000 * pulled_m)


def test_a_reversal_is_a_stop_and_no_distance():
    result = running_time(layout_of(SETTING_BACK))

    (stop,) = result.stops
    inwards_m = stop.at_m
    assert 1100 < inwards_m <= 1300
    distance_m = inwards_m + (inwards_m - 1100) + 500
    assert (stop.place, stop.arrival_s, stop.dwell_s) == ("stub", inwards_m / 10, 120)
    assert result.running_time_s == pytest.approx(distance_m / 10 + 120)
    assert result.tracks == ("main", "stub", "branch")
    assert [(p.at_m, p.speed_km_h) for p in result.profile] == [
        (0, 36), (inwards_m, 36), (inwards_m, 0), (inwards_m, 0), (inwards_m, 36), (distance_m, 36),
    ]  # fmt: skip
    assert result.energy_kwh is None
    assert [a.elements for a in result.assumptions if a.code == "no-energy"] == [("turn",)]


@pytest.mark.parametrize("file", sorted(LAYOUTS.glob("*.yaml")), ids=lambda file: file.stem)
def test_a_profile_adds_up_to_the_journey(file):
    layout = junctura.load(file)
    for journey in running_time(layout, variant=layout.variant_names[0]).flows:
        steps = list(pairwise(journey.profile))
        run_m = sum((b.time_s - a.time_s) * (a.speed_km_h + b.speed_km_h) / 7.2 for a, b in steps)
        assert run_m == pytest.approx(journey.distance_m, rel=1e-3)
        assert journey.profile[-1].time_s == pytest.approx(journey.running_time_s)


def test_a_train_that_stalls_stops_only_its_own_flow():
    wall = layout_of(HAUL).changed({"tracks": {"road": {"gradient": 60}}})

    assert refused(running_time, wall)[0].code == "cannot-restart"
    result = running_time(wall, flow="down")
    assert [each.flow for each in result.flows] == ["down"]
    assert any("flow up cannot start" in each.message for each in result.assumptions)


def test_the_command(cli, tmp_path):
    file, plot = tmp_path / "haul.yaml", tmp_path / "run.svg"
    junctura.write_layout(layout_of(HAUL), file)

    done = cli("running-time", file, "--flow", "up", "--plot", plot)

    assert "takes 3 min 43 s for 2,000 m" in done.stdout and "5.2 kWh" in done.stdout
    assert "Speed against distance" in plot.read_text()
    assert "up takes longest" in cli("running-time", file).stdout
    assert "there is no flow upp" in cli("running-time", file, "--flow", "upp").stderr
