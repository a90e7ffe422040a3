"""What is the cheapest equipment that carries a demand, and what would do instead?"""

from collections.abc import Iterator, Sequence

from msgspec import Struct

from junctura.capacity import pairwise
from junctura.capacity.bottleneck import PAIRWISE
from junctura.capacity.occupancy import Loads
from junctura.common.errors import Assumption
from junctura.common.ranges import tidy
from junctura.common.result import Result
from junctura.interlocking.areas import AreaKind
from junctura.layout.model import Layout
from junctura.layout.schema.fields import LIMIT
from junctura.motion.demand import Demand
from junctura.motion.scenario import Scenario, prepare
from junctura.studies.new_variant import BARE, with_variant
from junctura.studies.plan.alternatives import Lever, other_levers
from junctura.studies.plan.candidates import cost_assumptions, cost_of, kinds_on_offer
from junctura.studies.plan.ladder import Rung, upgrade_ladder
from junctura.studies.plan.optimise import cheapest
from junctura.studies.plan.shortfalls import Shortfall, shortfall
from junctura.studies.plan.trials import ROUNDING, EquipmentTrials
from junctura.studies.plan.upgrades import upgraded
from junctura.studies.sufficiency import Overload, Sufficiency, check_demand

PLANNED = "planned"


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
    """Every area is within the limit, and no simulation falls short of the demand."""
    checked: bool
    """A simulation was run on this choice."""
    overload: Overload | None
    """What the simulation of the cheapest choice within the limit carried, if that was too little.
    The plan is then a dearer choice, or it is not feasible."""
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
    """Return the cheapest equipment with which every area, and a simulation, carries a demand.

    Args:
        layout: The layout, with its traffic.
        demand: A factor on every flow, or tonnes, as in "12000 t/d".
        limit: The highest utilisation allowed.
        variant: The variant whose track, trains and traffic the plan starts from, unequipped.
        speed: Replaces every train's top speed: in km/h, or text with a unit.
        equipment: The kinds on offer, if not all.

    Returns:
        The choice for each area, its cost, and what would do instead.

    >>> import junctura
    >>> plan(junctura.example("cross-cut-junction")).areas[0].equipment
    'cab_switches'
    """
    highest = LIMIT.option("limit", limit)
    names = [equipment] if isinstance(equipment, str) else equipment
    offer = kinds_on_offer(layout, names)
    start = prepare(layout, variant, speed)
    factor = Demand.on(start).factor(demand)
    trials = EquipmentTrials(start, offer, factor, highest)
    found = cheapest(trials, highest)
    choice, first = found.choice, Sufficiency()
    if trials.is_within_limit(choice):
        first = check_demand(trials.scenario(choice), factor, highest)
    dearer = first.overload and upgraded(trials, choice, first.overload)
    choice = dearer or choice
    written = with_variant(layout, PLANNED, trials.scenario(choice), factor)
    # The figures come from the layout as it is written, as `capacity` would work them out.
    planned = prepare(written, PLANNED)
    loads = Loads(planned)
    unscaled = factor if planned.flows.assumed else 1.0
    figures = [(load, unscaled * loads.utilisation(load)) for load in loads]
    over = [(load, figure) for load, figure in figures if figure > highest * ROUNDING]
    over.sort(key=lambda each: -each[1])
    bare = trials.utilisations(trials.bare).tolist()
    levers = []
    if max(bare) > highest or first.overload:
        levers = other_levers(trials.scenario(trials.bare), factor, highest)
    cost = cost_of(planned.equipment)
    return Plan(
        name=layout.name,
        feasible=not over and bool(dearer or not first.overload),
        checked=first.checked,
        overload=first.overload,
        cost=cost,
        shared_cost=tidy(cost - sum(kind.cost for kind in planned.equipment)),
        proven_cheapest=found.proven and not first.overload,
        demand=factor,
        variant=start.variant,
        layout_tonnes=start.tonnes * factor,
        period_s=start.flows.period_s,
        limit=highest,
        areas=_areas(planned, [figure for _, figure in figures], bare),
        shortfalls=tuple(shortfall(planned, *each, factor, highest) for each in over),
        levers=tuple(levers),
        ladder=tuple(upgrade_ladder(trials, start.areas.areas, choice, highest)),
        assumptions=(
            *cost_assumptions(layout, offer),
            *Demand.on(start).assumptions(demand),
            *_unscaled(planned, factor),
            *planned.assumptions,
            *loads.assumptions,
            PAIRWISE,
            first.assumption,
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


def _unscaled(planned: Scenario, demand: float) -> Iterator[Assumption]:
    if planned.flows.assumed and demand != 1:
        message = (
            f"The assumed traffic is multiplied by {demand:g} here; a written layout cannot say "
            f"that, so `capacity` will show it at 1"
        )
        yield Assumption("assumed-demand", message)
