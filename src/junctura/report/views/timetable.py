"""A compressed timetable: how full it makes each area, and its conflicts."""

from collections import Counter
from collections.abc import Iterator

from junctura.common.units import HOUR_S, MINUTE_S
from junctura.report.data import ending_with, records_table
from junctura.report.page import Column, Page, Table, first_rows
from junctura.report.views.capacity import state
from junctura.report.words import counted
from junctura.studies.timetable.study import AreaOccupancy, CompressedTimetable

MAX_AREAS = 20
MAX_CONFLICTS = 30
MAX_LINES = 30
KEY_ASSUMPTIONS = ("feed-date", "line-section", "timetable", "timetable-period", "unhindered")


def page(result: CompressedTimetable) -> Page:
    title = f"{result.name}: timetable compressed in variant {result.variant}"
    body = [*([_conflicts(result)] if result.conflicts else []), _areas(result)]
    body += [_lines(result)] * any(flow.line for flow in result.flows)
    worst = result.areas[0]
    answer = (
        f"Compressed, the timetable of {counted(result.trains, 'train')} takes "
        f"{worst.occupancy:.0%} of {result.period_s / HOUR_S:.4g} h at {worst.kind} {worst.name}. "
        f"With the reserve that is a utilisation of {worst.utilisation:.2f}, "
        f"{'over' if worst.utilisation > result.limit else 'within'} the limit of {result.limit:g}."
    )
    if section := result.section:
        answer = (
            f"Compressed, the timetable of {counted(section.trains, 'train')} between "
            f"{section.origin} and {section.destination} takes {section.occupancy:.0%} of "
            f"{result.period_s / HOUR_S:.4g} h ({section.occupied_s / MINUTE_S:,.1f} min), "
            f"{'over' if section.occupancy > result.limit else 'within'} the limit of "
            f"{result.limit:.0%}."
        )
    clashes = "It has no conflicts."
    if result.conflicts:
        pairs = {frozenset((each.first, each.second)) for each in result.conflicts}
        clashes = (
            f"It has conflicts between {counted(len(pairs), 'pair')} of trains; "
            f"`junctura simulate --timetable` shows the delays that follow."
        )
    return Page(title, body, [f"{answer} {clashes}", *_peak(result)], KEY_ASSUMPTIONS)


def _peak(result: CompressedTimetable) -> Iterator[str]:
    peaks = [(a.peak, f"{a.kind} {a.name} a utilisation") for a in result.areas if a.peak]
    if result.section and result.section.peak:
        peaks = [(result.section.peak, "the section an occupancy")]
    if peaks:
        peak, what = max(peaks, key=lambda each: each[0].share)
        is_over = peak.share > result.limit
        yield (
            f"{'Warning: the' if is_over else 'The'} busiest hour, with "
            f"{counted(peak.trains, 'train')} from {_clock(max(peak.from_s, 0))[:-3]}, gives "
            f"{what} of {peak.share:.2f}{', over the limit' * is_over}."
        )


def sheet(result: CompressedTimetable) -> Table:
    keys = [key for key in AreaOccupancy.__struct_fields__ if key != "peak"]
    return records_table(result.areas, ending_with(keys, "name"))


def _areas(result: CompressedTimetable) -> Table:
    columns = [
        Column("area"),
        Column("kind"),
        Column("trains", 0),
        Column("occupied s", 0),
        Column("occupancy", 3),
        Column("utilisation", 3),
        Column("conflicts", 0),
        Column(""),
    ]
    rows = (
        (
            a.name,
            a.kind,
            a.trains,
            a.occupied_s,
            a.occupancy,
            a.utilisation,
            a.conflict_count,
            words,
        )
        for a in result.areas
        for words in [state(a.utilisation, result.limit)]
    )
    return first_rows(Table("", columns, rows), MAX_AREAS, "areas")


def _lines(result: CompressedTimetable) -> Table:
    trains = Counter[str]()
    for flow in result.flows:
        trains[flow.line] += flow.trains
    table = Table("Lines", [Column("line"), Column("trains", 0)], sorted(trains.items()))
    return first_rows(table, MAX_LINES, "lines")


def _conflicts(result: CompressedTimetable) -> Table:
    columns = [*map(Column, ("time", "first", "second", "area", "section")), Column("overlap s", 1)]
    names = {area.id: area.name for area in result.areas}
    rows = (
        (_clock(c.time_s), c.first, c.second, names[c.area], c.section, c.overlap_s)
        for c in result.conflicts
    )
    note = (
        "The second train enters the area at that time, too early by the overlap. The order "
        "is the one that needs the smaller shift, so the first train may in fact enter later. On a "
        "line, the section may lie anywhere between the places where the two can pass."
    )
    return first_rows(Table("Conflicts", columns, rows, note), MAX_CONFLICTS, "conflicts")


def _clock(time_s: float) -> str:
    minutes, seconds = divmod(round(time_s), 60)
    return f"{minutes // 60:02}:{minutes % 60:02}:{seconds:02}"
