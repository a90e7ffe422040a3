"""What a simulation got through, where its trains waited, and the answer in plain words."""

import math

from junctura.common.errors import listing
from junctura.common.units import HOUR_S
from junctura.formats.schedule import clock
from junctura.report.data import records_table
from junctura.report.page import Column, Page, Table, first_rows
from junctura.report.words import counted, duration, figure, per_period, traffic, train_count
from junctura.simulation.event_log import Event
from junctura.simulation.simulate import Simulation
from junctura.simulation.waits import Completions

MAX_FLOWS = 30
MAX_ROWS = 8
BACKLOG_SHARE = 0.03
BACKLOG_TRAINS = 10
"""Queues are said to grow if this share of the planned trains, and this many, wait at the end."""
CROWDED_SHARE = 0.25
"""Fleets that wait for this share of their time are said to be in each other's way."""
KEY_ASSUMPTIONS = ("arrivals", "rounds", "hand-thrown", "no-reserve")


def page(result: Simulation) -> Page:
    title = f"{result.name}: simulation of variant {result.variant}"
    if blockage := result.blockage:
        answer = f"The traffic cannot run. {blockage.message}."
        remark = (
            f"Trains: {listing(blockage.train_ids)}. Sections: {listing(blockage.sections)}. Add a "
            f"loop or a siding, or run fewer trains."
        )
        return Page(title, [], [answer, remark], KEY_ASSUMPTIONS)
    body = [*_delays(result), _flows(result), *_signals(result), _sections(result)]
    verdict = _verdict(result)
    answer = " ".join(filter(None, (_done(result), _punctual(result) or verdict, _waits(result))))
    remarks = [verdict] if verdict and result.punctuality else []
    return Page(title, body, [answer, *remarks], KEY_ASSUMPTIONS)


def sheet(result: Simulation) -> Table:
    return records_table(result.flows, ["id", *Completions.__struct_fields__])


def log_sheet(result: Simulation) -> Table:
    return records_table(result.events or (), Event.__struct_fields__)


def _flows(result: Simulation) -> Table:
    figures = ("planned", "trains", "+/-", "tonnes", "mean wait s", "+/-", "95 % wait s")
    columns = [Column("flow"), *(Column(name, 0) for name in figures)]
    rows = (
        (
            flow.id,
            train_count(flow.planned_trains),
            train_count(flow.trains_per_period),
            flow.trains_per_period_margin and train_count(flow.trains_per_period_margin),
            flow.tonnes_per_period or None,
            flow.mean_wait_s if flow.completed_trains else None,
            flow.mean_wait_margin_s,
            flow.p95_wait_s if flow.completed_trains else None,
        )
        for flow in result.flows
    )
    seeds = f"seed {result.seed}"
    if result.replications > 1:
        seeds = f"runs from seeds {result.seed} to {result.seed + result.replications - 1}"
    note = (
        f"Trains and tonnes are {per_period(result.period_s)}: the mean of "
        f"{counted(result.periods, 'period')}, after {result.warm_up_s / HOUR_S:.3g} h of warm-up, "
        f"with {seeds}. +/- is for 95 % confidence."
    )
    table = Table("", columns, rows, "" if result.arrivals == "timetable" else note)
    return first_rows(table, MAX_FLOWS, "flows")


def _delays(result: Simulation) -> list[Table]:
    columns = [
        *map(Column, ("train", "starts")),
        Column("delay at the end s", 0),
        Column("most on the way s", 0),
    ]
    late = [each for each in result.delays if each.max_delay_s != 0]
    late.sort(key=lambda each: -math.inf if each.delay_s is None else -each.delay_s)
    rows = [(each.train, clock(each.time_s), each.delay_s, each.max_delay_s) for each in late]
    return [first_rows(Table("The latest trains", columns, rows), MAX_ROWS, "trains")] * bool(rows)


def _punctual(result: Simulation) -> str:
    if not (found := result.punctuality):
        return ""
    punctual = sum(each.punctual for each in result.delays)
    return (
        f"Of {counted(len(result.delays), 'timetabled train')}, {punctual:,} ({found.share:.1%}) "
        f"end at most {found.threshold_s:g} s late; the mean delay is "
        f"{figure(found.mean_delay_s)} s and the longest {figure(found.max_delay_s)} s."
    )


def _places(result: Simulation) -> dict[str, str]:
    """Return words for each waiting point that lies before a section of a named area."""
    named = (each for each in result.sections if each.area_name != each.area)
    return {f"before {each.id}": f"before {each.area_name} [{each.id}]" for each in named}


def _signals(result: Simulation) -> list[Table]:
    columns = [
        Column("at"),
        Column("trains", 0),
        Column("held", 0),
        Column("mean wait s", 1),
        Column("+/-", 1),
        Column("95 % wait s", 0),
        Column("mean queue", 2),
        Column("longest", 0),
    ]
    places = _places(result)
    rows = [
        (
            places.get(s.id, s.id),
            s.trains,
            s.held_trains,
            s.mean_wait_s,
            s.mean_wait_margin_s,
            s.p95_wait_s,
            s.mean_queue,
            s.max_queue,
        )
        for s in result.signals
        if s.max_queue
    ]
    return (
        [first_rows(Table("Where trains wait", columns, rows), MAX_ROWS, "places")] if rows else []
    )


def _sections(result: Simulation) -> Table:
    columns = [Column("section"), Column("area"), Column("occupancy", 3), Column("+/-", 3)]
    rows = ((s.id, s.area_name, s.occupancy, s.occupancy_margin) for s in result.sections)
    return first_rows(Table("The busiest sections", columns, rows), MAX_ROWS, "sections")


def _done(result: Simulation) -> str:
    if not result.completed_trains:
        return "No train got to the end of its flow in the time that was simulated."
    load = traffic(result.trains_per_period, result.tonnes_per_period)
    if result.arrivals == "timetable":
        return f"All {load} of the timetable get through."
    fleet = counted(sum(result.fleets.values()), "train")
    how = {"saturated": "Saturated, the", "fleet": f"With a fleet of {fleet}, the"}
    planned = "assumed" if result.assumed_traffic else "planned"
    return (
        f"{how.get(result.arrivals, 'The')} layout passes {load} "
        f"{per_period(result.period_s)}, against {train_count(result.planned_trains)} {planned}."
    )


def _waits(result: Simulation) -> str:
    if not any(place.held_trains for place in result.signals):
        return "No train has to wait." * bool(result.completed_trains)
    worst = result.signals[0].id
    place = f"at {_places(result).get(worst, worst)}".replace("at before ", "before ", 1)
    if (share := _waiting_share(result)) >= CROWDED_SHARE:
        return (
            f"The fleets spend {share:.0%} of their time waiting, most of all {place}, so fewer "
            f"trains may haul as much or more; `junctura fleet` finds the number."
        )
    high = f", and one in twenty more than {duration(result.p95_wait_s)}"
    return (
        f"A train waits {duration(result.mean_wait_s)} on average"
        f"{high if result.p95_wait_s else ''}; most time is lost {place}."
    )


def _waiting_share(result: Simulation) -> float:
    """Return the share of their time for which the trains of fleets are held."""
    flows = [flow for flow in result.flows if flow.id in result.fleet_flows]
    waited_s = sum(flow.trains_per_period * flow.mean_wait_s for flow in flows)
    return waited_s and waited_s / (sum(result.fleets.values()) * result.period_s)


def _verdict(result: Simulation) -> str:
    if result.arrivals == "fleet":
        short = [
            flow.id
            for flow in result.flows
            if flow.trains_per_period + (flow.trains_per_period_margin or 0.0) < flow.planned_trains
        ]
        return f"Short of the plan: {listing(short)}." if short else "Every flow meets its plan."
    backlog = max(BACKLOG_SHARE * result.planned_trains * result.periods, BACKLOG_TRAINS)
    if result.arrivals != "saturated" and result.waiting_trains > backlog:
        lead = "The assumed trains queue" if result.assumed_traffic else "The layout is overloaded"
        return (
            f"{lead}: {counted(result.waiting_trains, 'train')} still wait at "
            f"the end, and the waits grow with the length of the run."
        )
    return ""
