"""Which figures there are: those of a report by name, and the main one for each result."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import replace
from typing import Any

from junctura.common.errors import InputError, input_error, listing
from junctura.common.result import Result
from junctura.layout.model import Layout
from junctura.report.figures import (
    chains,
    conflicts,
    fleets,
    gaps,
    growth,
    hump,
    ladder,
    line_section,
    loads,
    running,
    speed_distance,
    stairways,
    sweeps,
    workload,
)
from junctura.report.figures.figure import NamedFigure
from junctura.safety.results import SafetyPlan
from junctura.simulation.simulate import Simulation
from junctura.studies.capacity import Capacity
from junctura.studies.compare import Comparison
from junctura.studies.conflicts import ConflictTable
from junctura.studies.fleet.study import FleetSize
from junctura.studies.hump.study import Shooting
from junctura.studies.moving_block.safety import SolvedChain
from junctura.studies.moving_block.service import Service
from junctura.studies.plan.study import Plan
from junctura.studies.run_all import AllStudies, run_study
from junctura.studies.running_time.study import RunningTimes
from junctura.studies.sweep.study import Sweep
from junctura.studies.timetable.study import CompressedTimetable
from junctura.studies.workload.study import Workload

_Maker = Callable[[Any], NamedFigure]

FIGURES: Mapping[str, tuple[str, _Maker]] = {
    "utilisation": ("comparison", loads.utilisation_figure),
    "gain": ("comparison", growth.gain_figure),
    "traffic": ("comparison", growth.traffic_figure),
    "speed": ("sweep", sweeps.sweep_figure),
    "gain-speed": ("sweep", sweeps.gain_speed_figure),
    "occupancy": ("comparison", loads.occupancy_figure),
    "ladder": ("plan", ladder.ladder_figure),
    "stairways": ("succession", stairways.stairways_figure),
    "time-distance": ("simulation", running.time_distance_figure),
    "fleet": ("fleet", fleets.fleet_figure),
    "gap": ("safety", gaps.gap_figure),
    "hump": ("hump", hump.hump_figure),
    "moving-block": ("moving_block", chains.service_figure),
    "workload": ("workload", workload.workload_figure),
}
"""In the order of the report, each with the field of `AllStudies` that it shows."""


def figures_of(studies: AllStudies) -> list[NamedFigure]:
    """Return the figures for which the studies have something to show."""
    figures = []
    for study, make in FIGURES.values():
        if result := getattr(studies, study):
            with suppress(InputError):
                figures.append(_made(make, result))
    return figures


def named_figure(layout: Layout, name: str) -> NamedFigure:
    """Return one figure of the report, and run only the study that it shows."""
    if name not in FIGURES:
        fix = f"use {listing(list(FIGURES), 'or', len(FIGURES))}"
        raise input_error("unknown-name", f"there is no figure {name}", fix, element=name)
    study, make = FIGURES[name]
    return _made(make, run_study(layout, study))


def figure_of(result: Result) -> NamedFigure:
    """Return the main figure of an analysis, or raise InputError if it has nothing to show."""
    if type(result) not in _MAIN:
        raise input_error("nothing-to-draw", f"a {type(result).__name__} has no figure")
    return _made(_MAIN[type(result)], result)


def _made(make: _Maker, result: Result) -> NamedFigure:
    return replace(make(result), subject=result.name)


def _capacity(result: Capacity) -> NamedFigure:
    if result.working:
        return stairways.working_figure({result.variant: result.working}, result.assumed_traffic)
    return loads.capacity_figure(result)


def _simulation(result: Simulation) -> NamedFigure:
    return (running.time_distance_figure if result.time_distance else running.waits_figure)(result)


_MAIN: Mapping[type[Result], _Maker] = {
    Capacity: _capacity,
    Comparison: loads.utilisation_figure,
    CompressedTimetable: line_section.timetable_figure,
    ConflictTable: conflicts.conflicts_figure,
    FleetSize: fleets.fleet_figure,
    Plan: ladder.ladder_figure,
    RunningTimes: speed_distance.speed_distance_figure,
    SafetyPlan: gaps.gap_figure,
    Service: chains.service_figure,
    Shooting: hump.hump_figure,
    Simulation: _simulation,
    SolvedChain: chains.states_figure,
    Sweep: sweeps.sweep_figure,
    Workload: workload.workload_figure,
}
