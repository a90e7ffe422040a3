"""The capacity of a line against the share of trains that are fitted for moving block."""

from junctura.common.units import HOUR_S
from junctura.report.data import records_table
from junctura.report.page import Column, Page, Table, first_rows
from junctura.report.views.chain import states_table
from junctura.studies.moving_block.chain import TIMES_S
from junctura.studies.moving_block.service import FittedCapacity, Service

MAX_LINES = 10


def page(result: Service) -> Page:
    title = f"{result.name}: moving block on line {result.line}" if result.line else "Moving block"
    lines = [_lines(result)] if len(result.lines) > 1 else []
    states = states_table(result.states, result.times_h)
    is_asked = list(result.times_h) != [time_s / HOUR_S for time_s in TIMES_S]
    body = [_curve(result), *lines, *[states] * (not is_asked)]
    none, every = result.curve[0], result.curve[-1]
    answer = (
        f"With {100 * result.fitted_share:.4g}% of the trains fitted for moving block, the line "
        f"takes {result.capacity_trains_per_h:.1f} trains an hour; with none, "
        f"{none.capacity_trains_per_h:.1f}, and with all, {every.capacity_trains_per_h:.1f}. "
        f"Trains follow at {result.fixed_interval_s:,.1f} s in fixed block and "
        f"{result.moving_interval_s:,.1f} s in moving block."
    )
    if every.capacity_trains_per_h < none.capacity_trains_per_h:
        answer += " So moving block gains less here than its faults cost."
    return Page(title, body, [answer], explanation=[states] * is_asked)


def sheet(result: Service) -> Table:
    return records_table(result.curve, FittedCapacity.__struct_fields__)


def _curve(result: Service) -> Table:
    unfitted = result.curve[0].capacity_trains_per_h
    columns = [Column("fitted %", 0), Column("trains an hour", 2), Column("gain %", 1)]
    rows = (
        (100 * point.fitted_share, capacity, 100 * (capacity / unfitted - 1))
        for point in result.curve[::2]
        for capacity in [point.capacity_trains_per_h]
    )
    return Table("Capacity, with no reserve for delays", columns, rows)


def _lines(result: Service) -> Table:
    columns = [
        Column("line"),
        Column("trains an hour", 1),
        Column("fixed block s", 1),
        Column("moving block s", 1),
    ]
    rows = ((e.id, e.trains_per_h, e.fixed_interval_s, e.moving_interval_s) for e in result.lines)
    table = Table("Mean intervals", columns, rows, "Study another with --line.")
    return first_rows(table, MAX_LINES, "lines")
