"""Which figures there are: those of a report by name, and the main one for each result."""

from collections.abc import Callable, Mapping
from typing import Any

from junctura.layout.findings import listing, refusal
from junctura.layout.model import Layout
from junctura.report.figures import loads, stairways
from junctura.report.figures.figure import NamedFigure
from junctura.studies.capacity import Capacity
from junctura.studies.compare import Comparison
from junctura.studies.dossier import Dossier, run_study
from junctura.studies.result import Result

_Maker = Callable[[Any], NamedFigure]

FIGURES: Mapping[str, tuple[str, _Maker]] = {
    "utilisation": ("comparison", loads.utilisation_figure),
    "occupancy": ("comparison", loads.occupancy_figure),
    "stairways": ("comparison", lambda c: stairways.stairway_figure(c.variants[-1].working)),
}
"""In the order of the report, each with the study of the dossier that it shows."""

_MAIN: Mapping[type[Result], _Maker] = {
    Capacity: loads.occupancy_figure,
    Comparison: loads.utilisation_figure,
}


def figures_of(dossier: Dossier) -> list[NamedFigure]:
    """Return the figures for which the dossier has something to show."""
    made = (make(getattr(dossier, study)) for study, make in FIGURES.values())
    return [figure for figure in made if figure]


def named_figure(layout: Layout, name: str) -> NamedFigure:
    """Return one figure of the report, and run only the study that it shows."""
    if name not in FIGURES:
        fix = f"use {listing(list(FIGURES), 'or', len(FIGURES))}"
        raise refusal("unknown-name", f"there is no figure {name}", fix, element=name)
    study, make = FIGURES[name]
    return make(run_study(layout, study))


def figure_of(result: Result) -> NamedFigure:
    """Return the main figure of an analysis."""
    return _MAIN[type(result)](result)
