"""Simulating a point of a sweep."""

from dataclasses import replace

from msgspec import Struct, structs

from junctura.common.errors import Assumption
from junctura.layout.model import Layout
from junctura.layout.schema.fields import Changes
from junctura.layout.schema.variants import CHANGEABLE_PARTS
from junctura.simulation.simulate import simulate
from junctura.studies.sweep.grid import Case, Setting


class SweepRun(Struct, frozen=True, kw_only=True):
    """One simulation, with all that a worker needs for it."""

    case: Case
    setting: Setting
    fleet: int | None
    arrivals: str | None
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


CANNOT_RUN = Outcome(
    trains_per_period=0.0, trains_per_period_margin=None, tonnes_per_period=0.0,
    tonnes_per_period_margin=None, mean_wait_s=0.0, mean_wait_margin_s=None, p95_wait_s=0.0,
    p95_wait_margin_s=None, deadlock=True,
)  # fmt: skip


def simulated(run: SweepRun) -> tuple[Outcome, tuple[Assumption, ...]]:
    result = simulate(
        _layout_at(run.case.scenario.layout, run),
        arrivals=run.arrivals,
        periods=run.periods,
        seed=run.seed,
        fleet=run.fleet,
    )
    outcome = Outcome(**{name: getattr(result, name) for name in Outcome.__struct_fields__})
    flows = run.case.scenario.flows
    return outcome, (*(flows.assumptions if flows.assumed else ()), *result.assumptions)


def _layout_at(layout: Layout, run: SweepRun) -> Layout:
    """Return the layout with the point's trains and traffic, and its variant as the only one."""
    scenario, described = run.case.scenario, layout.description
    name, variant = layout.variant(scenario.variant)
    made: dict[str, Changes] = {part: {} for part in CHANGEABLE_PARTS}
    flows = {
        key: structs.replace(flow, trains=flow.trains_at(run.setting.demand))
        for key, flow in scenario.flows.stated.items()
    }
    described = structs.replace(
        described,
        trains=run.setting.loaded(described.trains),
        traffic=structs.replace(described.traffic, flows=flows),
        variants={name: structs.replace(variant, speed_m_s=scenario.speed_m_s, **made)},
    )
    return replace(layout, description=described)
