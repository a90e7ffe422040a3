"""Safety sections: the hauls, the places, the sequence table, and the answer in plain words."""

from collections.abc import Iterator, Sequence

from msgspec.structs import astuple

from junctura.common.errors import listing
from junctura.layout.schema.haulage import MAX_LOAD_SPREAD, MAX_WHEEL_SPREAD
from junctura.report.page import Cell, Column, Page, Table, first_rows
from junctura.report.words import counted
from junctura.safety.problems import Problem
from junctura.safety.remedies import Bearable, Remedies
from junctura.safety.results import PlacedSection, PlacedSensor, Replay, SafetyPlan

MAX_ROWS = 80
MAX_PROBLEMS = 6
KEY_ASSUMPTIONS = ("braking", "spreads", "mismatch")


def page(result: SafetyPlan) -> Page:
    subject = f"flow {result.flow}" if result.flow else "all flows"
    body = [_hauls(result)] if result.hauls else []
    if result.sections:
        body += [_sections(result), _sensors(result), *_guarded(result), _sequence(result)]
        body = [*(first_rows(table, MAX_ROWS, "rows") for table in body), _costs(result)]
    title = f"{result.name}: safety sections for {subject}"
    return Page(title, body, list(verdict(result)), KEY_ASSUMPTIONS)


def sheet(result: SafetyPlan) -> Table:
    """One list for the surveyor: each section, then its sensors."""
    keys = ("id", "kind", "haul", "start_m", "end_m", "track", "offset_m", "facing", "x", "y")
    rows: list[tuple[Cell, ...]] = []
    for each in result.sections:
        rows.append((each.id, "section", each.hauls[0], each.start_m, each.end_m, *_place(each)))
        rows += map(_sensor_row, each.sensors)
    return Table("", list(map(Column, keys)), [*rows, *map(_sensor_row, result.terminal_sensors)])


def verdict(result: SafetyPlan) -> Iterator[str]:
    """Say whether it works, how to fix it, and what the designer must not overlook."""
    danger = f"{_faults(result)} " if result.dangerous_sensors else ""
    if result.feasible:
        yield danger + _feasible(result)
    for number, problem in enumerate(result.problems[:MAX_PROBLEMS]):
        has_remedies = result.cures and problem.code == "gap-runs-out"
        yield "Not feasible. " * (not number) + _sentence(problem, with_fix=not has_remedies)
    if danger and not result.feasible:
        yield danger.strip()
    if len(result.problems) > MAX_PROBLEMS:
        yield f"--format json has all {len(result.problems)} problems."
    if result.cures:
        yield _remedies(result.cures, result.tightest_haul)
    yield from _warnings(result.warnings)
    if result.bearable and result.min_gap_m is not None:
        yield from _bearable(result.bearable, result.tightest_haul)
    if result.replay:
        yield _replay(result.replay) + ("" if danger else f" {_faults(result)}")


def _feasible(result: SafetyPlan) -> str:
    gap = "Each train has left its haul before the next one starts."
    if result.min_gap_m is not None:
        gap = (
            f"On {result.tightest_haul} the gap starts at {result.start_gap_m:,.0f} m and is never "
            f"under {result.min_gap_m:,.0f} m; it needs {result.required_gap_m:,.0f} m."
        )
    carried = f" and {result.throughput_t_per_h:,.0f} t/h" if result.throughput_t_per_h else ""
    return (
        f"Feasible at an interval of {result.interval_s:,.0f} s{carried}, with "
        f"{counted(len(result.sections), 'section')} for a braking distance of "
        f"{result.braking_distance_m:,g} m, and {counted(len(result.sensors), 'sensor')}. {gap}"
    )


def _warnings(warnings: Sequence[Problem]) -> Iterator[str]:
    """Yield a paragraph for each fix, with every warning that calls for it."""
    for fix in dict.fromkeys(each.fix for each in warnings):
        messages = ". ".join(each.message for each in warnings if each.fix == fix)
        yield f"Warning: {messages}. To fix it, {fix}."


def _sentence(problem: Problem, with_fix: bool = True) -> str:
    return f"{problem.message}. To fix it, {problem.fix}." if with_fix else f"{problem.message}."


def _remedies(remedies: Remedies, haul: str | None) -> str:
    options = [f"an interval of at least {remedies.least_interval_s:,.0f} s"]
    if remedies.highest_throughput_t_per_h:
        options[0] += f" (at most {remedies.highest_throughput_t_per_h:,.0f} t/h)"
    if remedies.compounding:
        options.append(f"motors with a compounding of at least {remedies.compounding:g}")
    if remedies.payload_t:
        options.append(
            f"longer trains with a payload of {remedies.payload_t:,.1f} t, run more seldom"
        )
    if remedies.longest_haul_m:
        options.append(f"a haul of at most {remedies.longest_haul_m:,.0f} m")
    return f"Any one of these restores the gap on {haul}: {'; '.join(options)}."


def _bearable(most: Bearable, haul: str | None) -> Iterator[str]:
    spreads = [
        f"a {name} spread of {'at least ' * (share >= highest)}±{share * 100:.3g} %"
        for name, share, highest in (
            ("load", most.load_spread, MAX_LOAD_SPREAD),
            ("wheel", most.wheel_spread, MAX_WHEEL_SPREAD),
        )
        if share is not None
    ]
    if most.mismatch_m_s is not None:
        spreads.append(f"a mismatch of {most.mismatch_m_s:.3f} m/s")
    if spreads:
        yield f"With all else as it is, {haul} can bear {listing(spreads, 'or')}."


def _replay(replay: Replay) -> str:
    counts = [
        counted(replay.false_stops, "false stop"),
        counted(replay.emergency_stops, "emergency stop"),
        *[f"{counted(replay.waits, 'wait')} to give way"] * bool(replay.waits),
        counted(replay.switchings, "switching"),
    ]
    gap = "" if replay.min_gap_m is None else f" The least gap was {replay.min_gap_m:,.0f} m."
    return f"A replay of {counted(replay.trains, 'train')} had {listing(counts)}.{gap}"


def _faults(result: SafetyPlan) -> str:
    if not result.dangerous_sensors:
        return f"With blocking type {result.blocking}, no single missed sensor led to a collision."
    return (
        f"Warning: with blocking type {result.blocking}, a train missed by "
        f"{listing(result.dangerous_sensors, 'or', most=4)} can run into a stalled one; double "
        f"those sensors, or use --blocking 1."
    )


def _hauls(result: SafetyPlan) -> Table:
    numbers = ("length m", "interval s", "first gap m", "least gap m", "last gap m", "sections")
    rows = (
        (h.id, h.length_m, h.interval_s, h.start_gap_m, h.min_gap_m, h.final_gap_m, len(h.sections))
        for h in result.hauls
    )
    note = "Gaps are from head to head, between the slowest train and the fastest behind it."
    if result.placement == "paper" and result.stretches_m:
        lengths = listing([f"{each:,.0f}" for each in result.stretches_m], most=12)
        note += (
            f" The stretches of {result.tightest_haul} are {lengths} m before an excess of "
            f"{result.excess_m:,.0f} m is trimmed."
        )
    return Table("", [Column("haul"), *(Column(name, 0) for name in numbers)], rows, note)


def _sections(result: SafetyPlan) -> Table:
    columns = [Column("section"), Column("haul"), Column("from m", 1), Column("to m", 1)]
    rows = (
        (each.id, _some(each.hauls), each.start_m, each.end_m, *_place(each))
        for each in result.sections
    )
    return Table("Sections", [*columns, *_PLACE], rows)


def _sensors(result: SafetyPlan) -> Table:
    rows = ((each.id, each.haul, each.chainage_m, *_place(each)) for each in result.sensors)
    return Table("Sensors", [Column("sensor"), Column("haul"), Column("at m", 1), *_PLACE], rows)


def _guarded(result: SafetyPlan) -> list[Table]:
    columns = [Column("place"), Column("kind"), Column("guarded by"), Column("occupancy", 2)]
    rows = [
        (g.place, ", ".join(g.kinds), ", ".join(g.sections), g.occupancy) for g in result.guarded
    ]
    note = "Occupancy is the share of the time for which some train holds the place."
    return [Table("Where trains meet", columns, rows, note)] if rows else []


def _sequence(result: SafetyPlan) -> Table:
    shown = len(result.hauls) > 1
    headings = ["sensor", "kills", "requests", "holds", "clears", *["for trains of"] * shown]
    rows = (
        (row.sensor, row.kills, row.requests)
        + tuple(", ".join(names) or None for names in (row.holds, row.clears))
        + (", ".join(row.hauls),) * shown
        for row in result.sequence
    )
    note = (
        "A section is dead until it is both requested and clear."
        if result.blocking == 1
        else "A section is live, except while it is requested and not clear."
    )
    note += " It is clear while no other train holds it. A train's holds begin with its grant."
    return Table(f"Sequence, type {result.blocking}", list(map(Column, headings)), rows, note)


def _costs(result: SafetyPlan) -> Table:
    numbers = ("type", "sensors", "switchings a year", "switchgear sets", "yearly cost")
    least = min(cost.yearly_cost for cost in result.costs)
    rows = ((*astuple(cost), "cheaper" * (cost.yearly_cost == least)) for cost in result.costs)
    return Table("Blocking types", [*(Column(name, 0) for name in numbers), Column("")], rows)


_PLACE = (Column("track"), Column("offset m", 1), Column("facing"), Column("x", 1), Column("y", 1))


def _place(each: PlacedSection | PlacedSensor) -> tuple[Cell, ...]:
    return each.track, each.offset_m, each.facing, *(each.at or (None, None))


def _sensor_row(each: PlacedSensor) -> tuple[Cell, ...]:
    return each.id, f"{each.role} sensor", each.haul, each.chainage_m, None, *_place(each)


def _some(hauls: tuple[str, ...]) -> str:
    return hauls[0] + (f" +{len(hauls) - 1}" if hauls[1:] else "")
