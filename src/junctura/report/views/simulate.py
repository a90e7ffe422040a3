"""What a simulation got through, where its trains waited, and the answer in plain words."""

import math

from junctura.common.errors import listing
from junctura.common.units import HOUR_S
from junctura.formats.schedule import clock
from junctura.report.data import records_table
from junctura.report.page import Column, Page, Table, first_rows
from junctura.report.words import counted, figure, per_period
from junctura.simulation.event_log import Event
from junctura.simulation.simulate import Simulation
from junctura.simulation.waits import Completions

MAX_FLOWS = 30
MAX_ROWS = 8
BACKLOG_SHARE = 0.03
BACKLOG_TRAINS = 10
"""Queues are said to grow if this share of the planned trains, and this many, wait at the end."""


def page(result: Simulation) -> Page:
    title = f"{result.name}: simulation of variant {result.variant}"
    if blockage := result.blockage:
        answer = (
            f"The traffic cannot run. {blockage.message}. Trains: {listing(blockage.train_ids)}. "
            f"Sections: {listing(blockage.sections)}. Add a loop or a siding, or run fewer trains."
        )
        return Page(title, [], [answer])
    body = [_flows(result), *_delays(result), *_signals(result), _sections(result)]
    return Page(
        title, body, [" ".join(filter(None, (_done(result), _punctual(result), _verdict(result))))]
    )


def sheet(result: Simulation) -> Table:
    return records_table(result.flows, ["id", *Completions.__struct_fields__])


def log_sheet(result: Simulation) -> Table:
    return records_table(result.events or (), Event.__struct_fields__)


def _flows(result: Simulation) -> Table:
    columns = [
        Column("flow"),
        Column("planned", 1),
        Column("trains", 1),
        Column("+/-", 1),
        Column("tonnes", 0),
        Column("mean wait s", 1),
        Column("+/-", 1),
        Column("95 % wait s", 0),
        Column("+/-", 0),
    ]
    rows = (
        (
            flow.id,
            flow.planned_trains,
            flow.trains_per_period,
            flow.trains_per_period_margin,
            flow.tonnes_per_period or None,
            flow.mean_wait_s if flow.completed_trains else None,
            flow.mean_wait_margin_s,
            flow.p95_wait_s if flow.completed_trains else None,
            flow.p95_wait_margin_s,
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
    columns = [*map(Column, ("train", "due")), Column("delay s", 0), Column("most on the way s", 0)]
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
    load = counted(result.trains_per_period, "train")
    load += f" ({figure(result.tonnes_per_period)} t)" if result.tonnes_per_period else ""
    if result.arrivals == "timetable":
        done = f"All {load} of the timetable get through."
    else:
        fleet = counted(sum(result.fleets.values()), "train")
        how = {"saturated": "Saturated, the", "fleet": f"With a fleet of {fleet}, the"}
        planned = "assumed" if result.assumed_traffic else "planned"
        done = (
            f"{how.get(result.arrivals, 'The')} layout passes {load} "
            f"{per_period(result.period_s)}, against {figure(result.planned_trains)} {planned}."
        )
    if not any(place.held_trains for place in result.signals):
        return f"{done} None has to wait."
    worst = result.signals[0].id
    place = f"at {_places(result).get(worst, worst)}".replace("at before ", "before ", 1)
    high = f", and one in twenty more than {figure(result.p95_wait_s)} s"
    return (
        f"{done} A train waits {figure(result.mean_wait_s)} s on average"
        f"{high if result.p95_wait_s else ''}; most time is lost {place}."
    )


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
        return (
            f"The layout is overloaded: {counted(result.waiting_trains, 'train')} still wait at "
            f"the end, and the waits grow with the length of the run."
        )
    return ""
