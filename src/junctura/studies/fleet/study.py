"""How many locomotives does the plan need, and on which rounds?"""

import math
from collections.abc import Callable, Iterator

from msgspec import Struct, structs

from junctura.common.errors import Assumption, input_error
from junctura.common.ranges import tidy
from junctura.common.result import Result
from junctura.common.units import SHARE, Quantity
from junctura.layout.model import Layout
from junctura.motion.demand import Demand
from junctura.motion.scenario import Scenario, prepare
from junctura.simulation.model import Blockage
from junctura.simulation.simulate import run_assumptions, with_fleets
from junctura.studies.fleet.cycles import Cycle
from junctura.studies.fleet.search import FleetSearch
from junctura.studies.fleet.trials import PROMISING, Trial, Trials

USUAL_AVAILABILITY = 0.85
CURVE_REACH = 1.5
"""Where variants are compared, each curve extends to this multiple of the fleet needed."""

_AVAILABILITY = Quantity(SHARE, positive=True, least=0.01, most=1)
_PROGRESS_STEPS = 100


class FleetRound(Cycle, frozen=True, kw_only=True):
    """One round in a period, with the mean cycle of its trains in its parts."""

    id: str
    locomotives: int
    planned_trains: float
    trains: float
    """The trains of its flow that is furthest behind the plan, or least ahead of it."""
    planned_tonnes: float
    tonnes: float
    tonnes_per_locomotive: float


class FleetPoint(Struct, frozen=True, kw_only=True):
    """What the best split that was tried for a number of locomotives hauls in a period."""

    locomotives: int
    split: tuple[int, ...]
    tonnes: float
    tonnes_at_mix: float
    """The planned tonnes, times the share of its plan that the worst flow runs."""


class FleetCurve(Struct, frozen=True, kw_only=True):
    """Tonnes against fleet size for one variant. `locomotives` is None if no fleet is enough."""

    variant: str
    locomotives: int | None
    locomotives_saved: int | None = None
    """Against the first variant, where both have a fleet that is enough."""
    planned_tonnes: float
    period_s: float
    points: tuple[FleetPoint, ...]


class FleetSize(Result, frozen=True, kw_only=True):
    """The least fleet that meets the plan; if not `feasible`, the least that comes nearest."""

    feasible: bool
    locomotives: int
    """Those at work. The `spares` come on top."""
    spares: int
    availability: float
    proven_fewest: bool
    """False where one locomotive fewer could be split in too many ways to try them all."""
    pooled_locomotives: int | None
    """An estimate from short runs, where fewer will do if they change rounds as the plan needs."""
    variant: str
    demand: float
    period_s: float
    planned_tonnes: float
    tonnes: float
    """What this fleet hauls in a period, if it runs without a break."""
    tonnes_at_mix: float
    """The same in the plan's proportions. Where no fleet is enough, it is the most possible."""
    short_flows: tuple[str, ...]
    limiting_area: str | None
    limiting_area_name: str | None
    """Where no fleet is enough: the area that causes most waiting in the fleet that hauls most."""
    blockage: Blockage | None
    """Where no fleet is enough: why the layout has no room for more trains, if that is so."""
    rounds: tuple[FleetRound, ...]
    curves: tuple[FleetCurve, ...]


def size_fleet(
    layout: Layout,
    *,
    demand: float | str = 1,
    variant: str | None = None,
    availability: float | str | None = None,
    compare: bool = False,
    progress: Callable[[int, int], None] | None = None,
) -> FleetSize:
    """Return the fewest locomotives with which every flow runs its plan in `simulate`.

    Args:
        layout: One with a payload, and with `fleets` or flows that lead out and back.
        demand: A factor on every flow but the services, or tonnes, as in "4000 t/d".
        variant: By default `equipped`, or else the last.
        availability: The share of the locomotives that is fit for work: 0.85 by default.
        compare: Work out `curves` for every variant, and beyond the fleet that is needed.
        progress: Called with the amount of work done and the total.

    Returns:
        The fleet, and each round's cycle in seconds and its tonnes in a period.

    >>> import junctura
    >>> found = junctura.size_fleet(junctura.example("coal-level"), demand=0.5)
    >>> {each.id: each.locomotives for each in found.rounds}
    {'lp1': 1, 'lp2': 1, 'lp3': 1}
    """
    fit = USUAL_AVAILABILITY
    if availability is not None:
        fit = _AVAILABILITY.option("availability", availability)
    chosen = layout.variant(variant)[0]
    names = list(dict.fromkeys([*layout.variant_names, chosen])) if compare else [chosen]
    meter = _ProgressMeter(progress, len(names))
    studies = {name: _VariantStudy(prepare(layout, name), demand, meter.next()) for name in names}
    curves = [study.curve(extended=compare) for study in studies.values()]
    meter.next()(0.0)
    own, first = studies[chosen], curves[0].locomotives
    found, tried = own.found, own.search.best_by_size()
    crowded = [] if found.meets_plan else tried[::-1]
    busiest = sorted(crowded, key=lambda trial: -trial.tonnes)
    causes = (trial.limiting_area for trial in busiest)
    area = next((own.scenario.areas.areas[n] for n in causes if n is not None), None)
    return FleetSize(
        name=layout.name,
        feasible=found.meets_plan,
        locomotives=found.locomotives,
        spares=math.ceil(tidy(found.locomotives / fit)) - found.locomotives,
        availability=fit,
        proven_fewest=found.meets_plan and own.search.is_exhaustive,
        pooled_locomotives=own.pooled,
        variant=chosen,
        demand=own.factor,
        period_s=own.scenario.flows.period_s,
        planned_tonnes=own.scenario.tonnes,
        tonnes=found.tonnes,
        tonnes_at_mix=found.share * own.scenario.tonnes,
        short_flows=tuple(flow for flow, share in found.shares.items() if tidy(share) < 1),
        limiting_area=area.id if area else None,
        limiting_area_name=area.name if area else None,
        blockage=crowded[0].blockage if crowded else None,
        rounds=tuple(_rounds(own.trials, found)),
        curves=tuple(
            structs.replace(each, locomotives_saved=first - each.locomotives)
            if first and each.locomotives
            else each
            for each in curves
        ),
        assumptions=(*_availability(availability), *own.assumptions()),
    )


class _ProgressMeter:
    """Reports progress over the variants, and within each by how near the fleet is to the plan."""

    def __init__(self, progress: Callable[[int, int], None] | None, variants: int) -> None:
        self._progress, self._variants, self._begun, self._done = progress, variants, 0, 0

    def next(self) -> Callable[[float], None]:
        before, self._begun = self._begun, self._begun + 1

        def report(share: float) -> None:
            self._done = max(self._done, int((before + min(share, PROMISING)) * _PROGRESS_STEPS))
            if self._progress:
                self._progress(self._done, self._variants * _PROGRESS_STEPS)

        return report


class _VariantStudy:
    """The search for one variant at the demand."""

    def __init__(
        self, scenario: Scenario, demand: float | str, report: Callable[[float], None]
    ) -> None:
        _check_payload(scenario)
        reader = Demand.on(scenario)
        self.factor, self._assumed = reader.factor(demand), [*reader.assumptions(demand)]
        if not self.factor:
            message = f"demand '{demand}' is zero, so there is nothing to haul"
            raise input_error("bad-option", message, "give a factor or tonnes", element="demand")
        self.scenario = _at_demand(scenario, self.factor)
        if not scenario.layout.description.traffic.fleets:
            self.scenario, rounds = with_fleets(self.scenario)
            self._assumed += rounds
            _check_return(self.scenario)
        self.trials = Trials(self.scenario)
        if not self.trials.busy_rounds:
            message, fix = "no flow of any fleet has trains", "give those flows their `trains`"
            raise input_error("no-fleet", message, fix, file=scenario.layout.document.file)
        self.search = FleetSearch(self.trials, report)
        self.found = self.search.fewest()
        self.pooled = self.search.fewest_pooled(self.found)

    def curve(self, *, extended: bool) -> FleetCurve:
        found, planned_t = self.found, self.scenario.tonnes
        if extended and found.meets_plan:
            for trial in self.search.grow(self.trials.estimate):
                if trial.locomotives > CURVE_REACH * found.locomotives:
                    break
        tried = (t for t in self.search.best_by_size() if not self.search.shuts_out_others(t))
        best = {t.locomotives: t for t in (*tried, found) if not t.blockage}
        points = (
            FleetPoint(
                locomotives=size, split=t.split, tonnes=t.tonnes, tonnes_at_mix=t.share * planned_t
            )
            for size, t in sorted(best.items())
        )
        return FleetCurve(
            variant=self.scenario.variant,
            locomotives=found.locomotives if found.meets_plan else None,
            planned_tonnes=planned_t,
            period_s=self.scenario.flows.period_s,
            points=tuple(points),
        )

    def assumptions(self) -> Iterator[Assumption]:
        yield from self._assumed
        message = (
            f"A locomotive keeps to one round, with one train. A fleet is enough if each of its "
            f"flows runs its plan in `simulate`, as the mean of {self.trials.plan.periods:g} "
            f"periods; a run that is clearly behind is cut short. The `trains` that "
            f"the fleets state are not used"
        )
        yield Assumption("fleet-search", message)
        in_fleets = {flow for fleet in self.trials.fleets.values() for flow in fleet.flows}
        planned = self.trials.plan.planned
        if others := tuple(flow for flow in planned if planned[flow] and flow not in in_fleets):
            message = "Flows outside the fleets take track, but their locomotives are not counted"
            yield Assumption("not-counted", message, others)
        yield from run_assumptions(self.trials.model, "fleet")


def _check_payload(scenario: Scenario) -> None:
    if not scenario.tonnes:
        message = "no flow of the layout hauls any tonnes, so no fleet can be sized for them"
        fix = "give a `payload` to the train of a flow with `trains` that is not empty or a service"
        raise input_error("no-payload", message, fix, file=scenario.layout.document.file)


def _check_return(scenario: Scenario) -> None:
    """Reject traffic that only runs through, as the time of its return trip is unknown."""
    flows = scenario.flows.stated
    rounds = [each.flows for each in scenario.layout.description.traffic.fleets.values()]
    if all(len(own) == 1 and flows[own[0]].origin != flows[own[0]].destination for own in rounds):
        message = "the layout has no round: no flow brings the trains back"
        fix = "add a flow back, or state a fleet whose `tipping` time includes the way back"
        raise input_error("no-fleet", message, fix, file=scenario.layout.document.file)


def _at_demand(scenario: Scenario, demand: float) -> Scenario:
    traffic = scenario.layout.description.traffic
    flows = {n: structs.replace(f, trains=f.trains_at(demand)) for n, f in traffic.flows.items()}
    return scenario if demand == 1 else scenario.with_traffic(structs.replace(traffic, flows=flows))


def _availability(given: float | str | None) -> Iterator[Assumption]:
    if given is None:
        message = f"{USUAL_AVAILABILITY:.0%} of the locomotives are fit for work at any time"
        yield Assumption("availability", message)


def _rounds(trials: Trials, found: Trial) -> Iterator[FleetRound]:
    cycles, planned = found.cycles or [Cycle()] * len(found.split), trials.plan.planned
    rows = list(zip(trials.fleets.items(), found.split, cycles, strict=True))
    rates = {name: size / c.cycle_s if c.cycle_s else float(size) for (name, _), size, c in rows}
    for (name, fleet), size, cycle in rows:
        # A flow that several rounds run is divided by how often each comes round.
        parts = {}
        for flow in fleet.flows:
            runs = {n: rates[n] * each.flows.count(flow) for n, each in trials.fleets.items()}
            parts[flow] = runs[name] / sum(runs.values()) if size else 0.0
        trains = {flow: part * found.trains.get(flow, 0.0) for flow, part in parts.items()}
        tonnes = sum(trains[flow] * trials.payloads_t[flow] for flow in parts)
        worst = min(parts, key=lambda flow: found.shares.get(flow, math.inf))
        yield FleetRound(
            id=name,
            locomotives=size,
            planned_trains=parts[worst] * planned[worst],
            trains=trains[worst],
            planned_tonnes=sum(parts[f] * planned[f] * trials.payloads_t[f] for f in parts),
            tonnes=tonnes,
            tonnes_per_locomotive=tonnes / size if size else 0.0,
            **structs.asdict(cycle),
        )
