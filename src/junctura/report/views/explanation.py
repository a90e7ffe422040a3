"""The working behind one area's figures."""

from collections.abc import Sequence

from junctura.capacity.explain import Explanation
from junctura.common.errors import listing
from junctura.report.page import Column, Lines, Table, first_rows
from junctura.studies.capacity import AreaCapacity

MAX_ROWS = 100


def working_blocks(
    working: Explanation | None, areas: Sequence[AreaCapacity], period_s: float, limit: float
) -> list[Table | Lines | str]:
    if working is None:
        return []
    area = next(area for area in areas if area.id == working.area)
    if area.capacity_trains is None:
        return [f"No train passes {area.kind} {area.name}, so there is no working to show."]
    sums = [
        f"N    = {area.trains:g} trains in T = {period_s:g} s",
        f"N_kr = sum of L_ij = {area.critical_trains:.2f}",
        f"T_z  = sum of L_ij t_ij = {area.occupied_s:.0f} s",
        f"mean interval = T_z / N_kr = {area.mean_interval_s:.1f} s",
        f"utilisation = N_kr (mean interval + reserve) / T = {area.critical_trains:.2f} x "
        f"({area.mean_interval_s:.1f} + {area.reserve_s:g}) / {period_s:g}"
        f" = {area.utilisation:.3f}",
        f"capacity = N x limit / utilisation = {area.trains:g} x {limit:g} / "
        f"{area.utilisation:.3f} = {area.capacity_trains:.1f} trains",
    ]
    return [_blocking_times(working, area), _pairs(working, area), Lines(sums)]


def _blocking_times(working: Explanation, area: AreaCapacity) -> Table:
    title = (
        f"Blocking times in {area.kind} {area.name} ({area.equipment}), from the head entering it"
    )
    columns = [
        Column("i"),
        Column("n_i", 2),
        Column("section"),
        Column("start s", 1),
        Column("finish s", 1),
    ]
    times = (*working.blocking_times, *working.beyond)
    rows = ((t.movement, t.trains, t.section, t.start_s, t.finish_s) for t in times)
    outside = listing(list(dict.fromkeys(each.section for each in working.beyond)))
    note = f"Beyond the area, but before trains can pass: {outside}." * bool(outside)
    return first_rows(Table(title, columns, rows, note), MAX_ROWS, "rows")


def _pairs(working: Explanation, area: AreaCapacity) -> Table:
    columns = [
        Column("i"),
        Column("j"),
        Column("L_ij", 2),
        Column("t_ij s", 1),
        Column("set by section"),
        Column("L_ij t_ij s", 0),
        Column("share %", 1),
    ]
    rows = (
        (p.first, p.second, p.successions, p.interval_s, p.section, p.occupied_s, share)
        for p in working.pairs
        for share in [100 * p.occupied_s / area.occupied_s if area.occupied_s else None]
    )
    note = (
        "j follows i L_ij = n_i n_j / N times; t_ij is i's finish less j's start in that section."
    )
    if working.pairs_left_out:
        note += f" The {working.pairs_left_out:,} cheapest pairs are in the sums, but in no list."
    table = Table("Conflicting pairs, the costliest first", columns, rows, note)
    return first_rows(table, MAX_ROWS, "pairs")
