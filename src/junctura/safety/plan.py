"""Where must safety sections go, so that trains neither collide nor are stopped for nothing?"""

import math
from collections.abc import Sequence
from typing import get_args

from msgspec import Struct
from msgspec.structs import replace

from junctura.common.errors import input_error, listing
from junctura.common.units import HOUR_S, TONNE_KG
from junctura.layout.model import Layout
from junctura.layout.schema.fields import LENGTH, PERIOD
from junctura.layout.schema.haulage import MISMATCH, THROUGHPUT
from junctura.safety import assumptions as assumed
from junctura.safety import positions, problems
from junctura.safety.costs import BlockingCost, blocking_cost, yearly_switchings
from junctura.safety.faults import dangerous_sensors
from junctura.safety.feasibility import InfeasibleError, check_gaps, run_trains
from junctura.safety.guarded import guarded_places
from junctura.safety.haulage import Haulage, TrafficTarget, prepare_haulage
from junctura.safety.level import Level, Placement, paper_stretches, place
from junctura.safety.placement import CrowdedError, NoPlaceError, Placed
from junctura.safety.remedies import HaulTrial, bearable, remedies
from junctura.safety.replay import replay
from junctura.safety.results import Replay, SafetyPlan
from junctura.safety.separation import separation
from junctura.safety.traffic import stream
from junctura.safety.trips import ReplayRecord, Trip
from junctura.safety.verdict import judge, replay_failures
from junctura.safety.wiring import Blocking, Wiring, wire


class _BlockingTrial(Struct, frozen=True):
    """The wiring and the replay of one blocking type."""

    wiring: Wiring
    record: ReplayRecord
    cost: BlockingCost


def plan_safety(
    layout: Layout,
    *,
    flow: str | None = None,
    interval: float | str | None = None,
    throughput: float | str | None = None,
    mismatch: float | str | None = None,
    braking_distance: float | str | None = None,
    placement: Placement = "fewest",
    blocking: Blocking | None = None,
    variant: str | None = None,
) -> SafetyPlan:
    """Place safety sections and their sensors, and check their sequencing by replaying trains.

    Any quantity may also be text with a unit.

    Args:
        layout: The layout, with its traffic.
        flow: Plan for this flow alone, instead of the whole level.
        interval: Scale the traffic to this headway on the busiest track, in s.
        throughput: Scale the traffic to this throughput, in t/h.
        mismatch: Replace the traction model by steady speeds, with the following train faster by
            this much, in m/s.
        braking_distance: The length of a section, in m: by default the layout's, or computed.
        placement: As few sections as will do ("fewest"), by Kordakov's rule ("paper"), or those of
            the layout ("stated").
        blocking: 1 for sections that are dead until requested, 2 for live until refused. By default
            1, or the cheaper type if the layout states prices.
        variant: A variant whose changes are made first. By default, the layout as drawn.

    Returns:
        Whether the plan is `feasible`, its `sections` with positions in m, their costs and a
        `layout` that holds them; or else the `problems`.

    >>> import junctura
    >>> haul = junctura.example("plain-haul")
    >>> found = junctura.plan_safety(haul, mismatch=0.3375, placement="paper")
    >>> found.feasible, found.braking_distance_m
    (True, 40.0)
    """
    layout = layout.as_in(variant) if variant else layout
    _check_choices(layout, placement, blocking)
    mismatch_m_s = None if mismatch is None else MISMATCH.option("mismatch", mismatch)
    braking_m = layout.description.safety.braking_distance_m
    if braking_distance is not None:
        braking_m = LENGTH.option("braking-distance", braking_distance)
    haulage = prepare_haulage(layout, flow, _traffic_target(interval, throughput), mismatch_m_s)
    plan = SafetyPlan(
        name=layout.name,
        feasible=False,
        _layout=layout,
        variant=variant,
        flow=flow,
        placement=placement,
        blocking=blocking,
        throughput_t_per_h=haulage.throughput_kg_s * HOUR_S / TONNE_KG,
        assumptions=(
            *haulage.assumptions,
            *assumed.running_assumptions(layout, haulage),
            *assumed.braking_assumptions(layout, haulage, braking_m),
        ),
    )
    try:
        level, warnings = run_trains(layout, haulage.services, haulage.neighbours, braking_m)
        plan = _with_gaps(replace(plan, warnings=tuple(warnings)), level, haulage, braking_m)
        check_gaps(level)
        return _with_sections(plan, level, _placed(level, placement), blocking)
    except InfeasibleError as error:
        return replace(plan, problems=error.problems)


def _check_choices(layout: Layout, placement: str, blocking: int | None) -> None:
    if placement not in get_args(Placement):
        fix = f"use {listing(get_args(Placement), 'or')}"
        raise input_error("bad-option", f"there is no placement {placement}", fix)
    if blocking not in (None, *get_args(Blocking)):
        raise input_error("bad-option", f"there is no blocking type {blocking!r}", "use 1 or 2")
    if placement == "stated" and not layout.description.safety_sections:
        message, fix = "the layout states no `safety_sections`", "store some with --write"
        raise input_error("bad-option", message, fix, file=layout.document.file)


def _traffic_target(interval: float | str | None, throughput: float | str | None) -> TrafficTarget:
    if interval is not None and throughput is not None:
        raise input_error("bad-option", "the interval follows from the throughput", "give only one")
    return TrafficTarget(
        None if interval is None else PERIOD.option("interval", interval),
        None if throughput is None else THROUGHPUT.option("throughput", throughput),
    )


def _with_gaps(
    plan: SafetyPlan, level: Level, haulage: Haulage, given_m: float | None
) -> SafetyPlan:
    number, room = level.tightest, level.room
    service, chase = level.services[number], level.chases[number]
    hauls = tuple(positions.haul_plans(level, None))
    margin = level.layout.description.safety.braking_margin if given_m is None else None
    trial = HaulTrial(service.haul, service.stock, hauls[number].interval_s, room, margin)
    has_remedies = chase.runs_out_m(room.gap_m) is not None and chase.length_m >= room.spacing_m
    return replace(
        plan,
        braking_distance_m=room.braking_m,
        required_gap_m=room.gap_m,
        tightest_haul=service.haul.id,
        interval_s=trial.interval_s,
        start_gap_m=hauls[number].start_gap_m,
        min_gap_m=hauls[number].min_gap_m,
        hauls=hauls,
        bearable=bearable(trial),
        cures=remedies(trial, chase, haulage.throughput_kg_s) if has_remedies else None,
    )


def _placed(level: Level, placement: Placement) -> Sequence[Sequence[Placed]]:
    try:
        return place(level, placement)
    except NoPlaceError as error:
        raise InfeasibleError([problems.no_place(level.hauls[error.haul], error)]) from None
    except CrowdedError as error:
        raise InfeasibleError([problems.crowded(level.hauls[error.haul], error)]) from None


def _with_sections(
    plan: SafetyPlan, level: Level, placed: Sequence[Sequence[Placed]], blocking: Blocking | None
) -> SafetyPlan:
    stated = list(level.layout.description.safety_sections) if plan.placement == "stated" else []
    trips = stream(level.services, level.joints, level.spreads)
    tried = {
        kind: _try(
            level, wire(level.hauls, level.neighbours, placed, level.room, kind, stated), trips
        )
        for kind in get_args(Blocking)
    }
    cheaper = min(tried, key=lambda kind: tried[kind].cost.yearly_cost)
    chosen = tried[blocking or (cheaper if level.layout.description.safety.has_prices else 1)]
    wiring, replayed = chosen.wiring, _replayed(level, trips, chosen.record)
    guarded = tuple(guarded_places(level, wiring))
    in_replay = list(replay_failures(level, trips, chosen.record, replayed.collisions))
    found, warnings = judge(level, wiring, guarded, in_replay)
    stretches = paper_stretches(level, level.tightest)
    curves = [spread.slow for spread in level.spreads]
    return replace(
        plan,
        feasible=not found,
        problems=tuple(found),
        warnings=(*plan.warnings, *warnings),
        blocking=wiring.blocking,
        stretches_m=stretches.lengths_m,
        excess_m=stretches.excess_m,
        hauls=tuple(positions.haul_plans(level, wiring)),
        sections=tuple(positions.placed_sections(level, wiring)),
        terminal_sensors=positions.terminal_sensors(level, wiring),
        guarded=guarded,
        sequence=tuple(positions.sequence_rows(level, wiring)),
        replay=replayed,
        dangerous_sensors=tuple(
            dangerous_sensors(wiring, level.hauls, curves, level.room.braking_m)
        ),
        costs=tuple(each.cost for each in tried.values()),
        assumptions=(*plan.assumptions, *assumed.plan_assumptions(level, wiring, stated)),
    )


def _try(level: Level, wiring: Wiring, trips: Sequence[Trip]) -> _BlockingTrial:
    record, prices = replay(wiring, trips, level.room.braking_m), level.layout.description.safety
    rates = [service.trains_per_s for service in level.services]
    switchings = yearly_switchings(wiring, rates, trips, record.switchings, prices)
    return _BlockingTrial(wiring, record, blocking_cost(wiring, switchings, prices))


def _replayed(level: Level, trips: Sequence[Trip], record: ReplayRecord) -> Replay:
    apart = separation(level.hauls, trips, record)
    return Replay(
        trains=len(trips),
        completed_trains=sum(record.arrived),
        false_stops=record.stops["false"],
        emergency_stops=record.stops["emergency"],
        waits=record.stops["wait"],
        collisions=apart.collisions,
        switchings=sum(record.switchings.values()),
        min_gap_m=apart.least_gap_m if math.isfinite(apart.least_gap_m) else None,
    )
