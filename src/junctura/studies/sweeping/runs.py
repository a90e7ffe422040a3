"""Simulating a point of a sweep, once or several times."""

import math
import statistics
from collections.abc import Sequence
from dataclasses import replace

from msgspec import Struct, structs

from junctura.layout.fields import Changes
from junctura.layout.findings import Assumption
from junctura.layout.model import Layout
from junctura.layout.variants import CHANGEABLE_PARTS
from junctura.studies.simulate import simulate
from junctura.studies.sweeping.grid import Case, Setting
from junctura.studies.through_traffic import with_through_traffic

CONFIDENCE = 0.95


class Run(Struct, frozen=True, kw_only=True):
    """One simulation, with all that a worker needs for it."""

    case: Case
    setting: Setting
    fleet: int | None
    arrivals: str
    periods: float | str | None
    seed: int


class Outcome(Struct, frozen=True, kw_only=True):
    """Means for one period. Each `..._margin` is half the width of a 95 % confidence interval."""

    trains_per_period: float
    trains_per_period_margin: float | None
    tonnes_per_period: float
    tonnes_per_period_margin: float | None
    mean_wait_s: float
    mean_wait_margin_s: float | None
    p95_wait_s: float
    p95_wait_margin_s: float | None
    deadlock: bool


_MARGINS = {
    "trains_per_period": "trains_per_period_margin",
    "tonnes_per_period": "tonnes_per_period_margin",
    "mean_wait_s": "mean_wait_margin_s",
    "p95_wait_s": "p95_wait_margin_s",
}


def simulated(run: Run) -> tuple[Outcome, tuple[Assumption, ...]]:
    scenario, assumed = run.case.scenario, tuple[Assumption, ...]()
    if scenario.flows.assumed:
        scenario = with_through_traffic(scenario)
        assumed = scenario.flows.assumptions
    result = simulate(
        _layout_at(scenario.layout, run),
        arrivals=run.arrivals,
        periods=run.periods,
        seed=run.seed,
        fleet=run.fleet,
    )
    outcome = Outcome(**{name: getattr(result, name) for name in Outcome.__struct_fields__})
    return outcome, (*assumed, *result.assumptions)


def pooled(outcomes: Sequence[Outcome]) -> Outcome:
    """Return the mean of replications, with margins from their spread. One run keeps its own."""
    if len(outcomes) == 1:
        return outcomes[0]
    from scipy.special import stdtrit

    width = float(stdtrit(len(outcomes) - 1, (1 + CONFIDENCE) / 2)) / math.sqrt(len(outcomes))
    figures: dict[str, float] = {}
    for name, margin in _MARGINS.items():
        values = [getattr(outcome, name) for outcome in outcomes]
        figures |= {name: statistics.fmean(values), margin: width * statistics.stdev(values)}
    return Outcome(**figures, deadlock=any(outcome.deadlock for outcome in outcomes))


def _layout_at(layout: Layout, run: Run) -> Layout:
    """Return the layout with the point's trains and traffic, and its variant as the only one."""
    scenario, described = run.case.scenario, layout.description
    name, variant = layout.variant(scenario.variant)
    made: dict[str, Changes] = {part: {} for part in CHANGEABLE_PARTS}
    flows = {
        key: structs.replace(flow, trains=flow.trains * run.setting.demand)
        for key, flow in described.traffic.flows.items()
    }
    described = structs.replace(
        described,
        trains=run.setting.loaded(described.trains),
        traffic=structs.replace(described.traffic, flows=flows),
        variants={name: structs.replace(variant, speed_m_s=scenario.speed_m_s, **made)},
    )
    return replace(layout, description=described)
