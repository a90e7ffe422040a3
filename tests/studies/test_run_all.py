"""Which studies a report runs, and what it says of the others."""

import pytest

from junctura import compare, example
from junctura.report.figures.catalogue import figures_of
from junctura.studies import run_all as dossier
from junctura.studies.run_all import STUDIES, run_all_studies, run_study
from support.figures import timed_line
from support.layouts import refused


def filled(found):
    return [name for name in STUDIES if getattr(found, name) is not None]


def said(found, code):
    return [each.message for each in found.assumptions if each.code == code]


def test_a_plain_layout_gets_the_general_studies_and_hears_what_the_others_need():
    found = run_all_studies(timed_line())
    assert filled(found) == [
        "comparison",
        "succession",
        "sweep",
        "plan",
        "simulation",
        "improvements",
    ]
    (message,) = said(found, "no-data")
    assert all(data in message for data in ("locomotive", "retarders", "moving block", "districts"))


def test_each_assumption_comes_once_and_names_the_study_that_makes_it():
    found, shared = run_all_studies(timed_line()), compare(timed_line()).assumptions
    assert found.assumptions[: len(shared)] == shared
    assert len(said(found, "running")) == 1
    assert said(found, "arrivals")[0].startswith("In the simulation: ")


def test_moving_block_is_noticed_however_it_is_spelt():
    layout = timed_line(variants={"new": {"lines": "Moving Block"}})
    assert run_all_studies(layout).moving_block.line == "road"


@pytest.mark.parametrize(("most", "reason"), [("TRACKS", "1 tracks"), ("TRAINS", "12 trains")])
def test_a_large_layout_is_spared_the_costly_studies(most, reason, monkeypatch):
    monkeypatch.setattr(dossier, f"MAX_{most}", 0)
    found = run_all_studies(timed_line())
    assert filled(found) == ["comparison"]
    assert found.comparison.gain == pytest.approx(2)
    assert found.comparison.variants[0].areas[0].random_order_occupancy is None
    commands = (
        "compare",
        "draw --figure stairways",
        "sweep",
        "plan",
        "simulate",
        "improve",
        "simulate",
    )
    for message, command in zip(said(found, "left-out"), commands, strict=True):
        assert reason in message and f"`junctura {command}`" in message
    assert [figure.name for figure in figures_of(found)] == ["utilisation", "gain", "traffic"]
    assert len(run_study(timed_line(), "sweep").points) == 10


def test_a_study_that_refuses_is_left_out_with_its_reason():
    layout = timed_line(trains=0, variants={"new": {"lines": "moving_block"}})
    found = run_all_studies(layout)
    assert found.moving_block is None
    assert said(found, "left-out") == [
        "The report leaves out the moving-block study: no train runs on any line"
    ]


def test_a_haul_that_cannot_be_worked_is_left_out_with_its_reason():
    steep = {"road": {"from": "x", "to": "y", "length": 4000, "gradient": 90}}
    found = run_all_studies(timed_line(tracks=steep, safety={"braking_distance": 40}))
    assert found.safety is None
    assert "the safety plan" in said(found, "left-out")[0]


def test_a_layout_that_cannot_be_compared_is_refused():
    backwards = {"flows": {"ore": {"from": "y", "to": "x", "trains": 1}}}
    assert "ore" in refused(run_all_studies, timed_line(traffic=backwards))[0].message


@pytest.mark.parametrize("name", ["cross-cut-junction", "passing-loops", "mine-level"])
def test_the_succession_is_the_costliest_pair_of_the_whole_working(name):
    layout = example(name)
    whole = compare(layout, variants=["equipped"], explain=True).variants[0].working
    workings = run_study(layout, "succession").workings
    (pair,) = workings["equipped"].pairs
    assert list(workings) == ["unequipped", "equipped"]
    assert pair in whole.pairs and pair.first != pair.second
    assert pair.occupied_s == max(p.occupied_s for p in whole.pairs if p.first != p.second)
    own = [time for time in whole.blocking_times if time.movement in (pair.first, pair.second)]
    assert list(workings["equipped"].blocking_times) == own
