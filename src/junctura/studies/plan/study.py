"""What is the cheapest equipment that carries a demand, and what would do instead?"""

from collections.abc import Iterator, Sequence
from typing import Any

from msgspec import Struct, structs

from junctura.capacity import pairwise
from junctura.capacity.bottleneck import PAIRWISE
from junctura.capacity.occupancy import Loads
from junctura.common.errors import Assumption
from junctura.common.ranges import tidy
from junctura.common.result import Result
from junctura.common.units import KM_H
from junctura.interlocking.areas import AreaKind
from junctura.layout.document import Document
from junctura.layout.model import Layout, build_layout
from junctura.layout.overlay import overlay
from junctura.layout.schema.fields import LIMIT
from junctura.layout.schema.variants import CHANGEABLE_PARTS
from junctura.motion.demand import Demand
from junctura.motion.scenario import Scenario, prepare
from junctura.studies.plan.alternatives import Lever, other_levers
from junctura.studies.plan.candidates import BARE, cost_assumptions, cost_of, kinds_on_offer
from junctura.studies.plan.ladder import Rung, upgrade_ladder
from junctura.studies.plan.optimise import cheapest
from junctura.studies.plan.shortfalls import Shortfall, shortfall
from junctura.studies.plan.trials import Trials

PLANNED = "planned"
_ROUNDING = 1 + 1e-9


class PlannedArea(Struct, frozen=True, kw_only=True):
    """An area's equipment, and its utilisation at the demand with that and with none."""

    id: str
    name: str
    kind: AreaKind
    equipment: str
    cost: float
    utilisation: float
    bare_utilisation: float


class Plan(Result, frozen=True, kw_only=True):
    """The cheapest equipment. Where none is enough, an area has the kind that comes nearest."""

    variant: str
    """The variant whose track, trains and traffic it starts from."""
    feasible: bool
    cost: float
    shared_cost: float
    """The part of the cost that is paid once for all areas."""
    proven_cheapest: bool
    demand: float
    layout_tonnes: float
    period_s: float
    limit: float
    areas: tuple[PlannedArea, ...]
    shortfalls: tuple[Shortfall, ...]
    levers: tuple[Lever, ...]
    ladder: tuple[Rung, ...]
    _layout: Layout

    @property
    def layout(self) -> Layout:
        """The layout with a variant `planned`, which has this equipment and this demand."""
        return self._layout


def plan(
    layout: Layout,
    *,
    demand: float | str = 1,
    limit: float | str = pairwise.LIMIT,
    variant: str | None = None,
    speed: float | str | None = None,
    equipment: Sequence[str] = (),
) -> Plan:
    """Return the cheapest equipment for each area that keeps every area within the limit.

    `demand` is a factor on every flow, or tonnes, as in "12000 t/d". The plan starts from the
    track, trains and traffic of `variant`, with no equipment. `equipment` names the kinds on
    offer, if not all.
    """
    highest = LIMIT.option("limit", limit)
    names = [equipment] if isinstance(equipment, str) else equipment
    offer = kinds_on_offer(layout, names)
    start = prepare(layout, variant, speed)
    factor = Demand.on(start).factor(demand)
    trials = Trials(start, offer, factor, highest)
    found = cheapest(trials, highest)
    written = _with_plan(layout, trials.scenario(found.choice), factor)
    # The figures come from the layout as it is written, as `capacity` would work them out.
    planned = prepare(written, PLANNED)
    loads = Loads(planned)
    unscaled = factor if planned.flows.assumed else 1.0
    figures = [(load, unscaled * loads.utilisation(load)) for load in loads]
    over = [(load, figure) for load, figure in figures if figure > highest * _ROUNDING]
    over.sort(key=lambda each: -each[1])
    bare = trials.utilisations(trials.bare).tolist()
    levers = []
    if max(bare) > highest:
        levers = other_levers(trials.scenario(trials.bare), factor, highest)
    cost = cost_of(planned.equipment)
    return Plan(
        name=layout.name,
        feasible=not over,
        cost=cost,
        shared_cost=tidy(cost - sum(kind.cost for kind in planned.equipment)),
        proven_cheapest=found.proven,
        demand=factor,
        variant=start.variant,
        layout_tonnes=start.tonnes * factor,
        period_s=start.flows.period_s,
        limit=highest,
        areas=_areas(planned, [figure for _, figure in figures], bare),
        shortfalls=tuple(shortfall(planned, *each, factor, highest) for each in over),
        levers=tuple(levers),
        ladder=tuple(upgrade_ladder(trials, start.areas.areas, found.choice, highest)),
        assumptions=(
            *cost_assumptions(layout, offer),
            *Demand.on(start).assumptions(demand),
            *_unscaled(planned, factor),
            *planned.assumptions,
            *loads.assumptions,
            PAIRWISE,
        ),
        _layout=written,
    )


def _areas(
    planned: Scenario, utilisations: Sequence[float], bare: Sequence[float]
) -> tuple[PlannedArea, ...]:
    """Return the areas that get equipment first, then the others; each by their bare load."""
    areas = (
        PlannedArea(
            id=area.id,
            name=area.name,
            kind=area.kind,
            equipment=kind.name,
            cost=float(kind.cost),
            utilisation=utilisations[n],
            bare_utilisation=bare[n],
        )
        for n, (area, kind) in enumerate(zip(planned.areas.areas, planned.equipment, strict=True))
    )
    return tuple(
        sorted(areas, key=lambda a: (a.equipment == BARE, -tidy(a.bare_utilisation), a.id))
    )


def _with_plan(layout: Layout, chosen: Scenario, demand: float) -> Layout:
    """Return the layout with a variant that is the chosen scenario, beside those that it had."""
    _, start = layout.variant(chosen.variant)
    kinds = zip(chosen.areas.areas, chosen.equipment, strict=True)
    planned: dict[str, Any] = {
        "equipment": BARE,
        "areas": {area.id: kind.name for area, kind in kinds if kind.name != BARE},
        "speed": chosen.speed_m_s and tidy(chosen.speed_m_s / KM_H),
        **{part: getattr(start, part) for part in CHANGEABLE_PARTS},
    }
    variants = {PLANNED: _stated(planned)}
    if not layout.description.variants:
        defaults = {name: _stated(structs.asdict(v)) for name, v in layout.default_variants.items()}
        variants = defaults | variants
    elif PLANNED in layout.description.variants:
        layout = layout.changed({"variants": {PLANNED: None}})
    document = overlay(layout.document, Document({"variants": variants}))
    if demand != 1 and (flows := chosen.layout.description.traffic.flows):
        scaled = {name: {"trains": tidy(flow.trains_at(demand))} for name, flow in flows.items()}
        changes = {"variants": {PLANNED: {"traffic": {"flows": scaled}}}}
        document = overlay(document, Document(changes))
    return build_layout(document)


def _stated(variant: dict[str, Any]) -> dict[str, Any]:
    return {key: value for key, value in variant.items() if value}


def _unscaled(planned: Scenario, demand: float) -> Iterator[Assumption]:
    if planned.flows.assumed and demand != 1:
        message = (
            f"The assumed traffic is multiplied by {demand:g} here; a written layout cannot say "
            f"that, so `capacity` will show it at 1"
        )
        yield Assumption("assumed-demand", message)
