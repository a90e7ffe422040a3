"""The differences between what is stated and what the track gives."""

from collections.abc import Iterator, Mapping, Sequence

from junctura.common.errors import listing
from junctura.report.page import Column, Page, Table, first_rows
from junctura.report.words import counted
from junctura.studies.verify.differences import Difference
from junctura.studies.verify.study import Verification

MAX_UNSTATED = 30


def page(result: Verification) -> Page:
    sections, conflicts = result.sections, result.conflicts
    faults = {
        "route cannot be driven": result.missing,
        "conflict is not stated": conflicts.extra,
        "conflict is not needed": conflicts.missing,
        "route differs in a detail": result.remarks,
        "section is not detected": sections.missing,
    }
    unstated = {
        "route is not stated": result.extra if result.stated else (),
        "section is not stated": sections.extra,
    }
    tables = [_table(faults), first_rows(_table(unstated), MAX_UNSTATED, "rows")]
    title = f"{result.name}: what is stated, against the track"
    return Page(title, [table for table in tables if table.rows], [" ".join(_verdict(result))])


def sheet(result: Verification) -> Table:
    groups = {
        ("route", "missing"): result.missing,
        ("route", "extra"): result.extra,
        ("route", "remark"): result.remarks,
        ("section", "missing"): result.sections.missing,
        ("section", "extra"): result.sections.extra,
        ("conflict", "missing"): result.conflicts.missing,
        ("conflict", "extra"): result.conflicts.extra,
    }
    keys = Difference.__struct_fields__
    rows = [
        (*group, *(getattr(each, key) for key in keys))
        for group, found in groups.items()
        for each in found
    ]
    return Table("", [Column(key) for key in ("subject", "difference", *keys)], rows)


def _table(groups: Mapping[str, Sequence[Difference]]) -> Table:
    rows = [
        (finding, f"{each.id} ({each.name})" if each.name else each.id, each.reason)
        for finding, differences in groups.items()
        for each in differences
    ]
    return Table("", [Column(key) for key in ("finding", "id", "reason")], rows)


def _verdict(result: Verification) -> Iterator[str]:
    if result.stated:
        yield f"{result.matched:,} of {counted(result.stated, 'stated route')} can be driven."
    else:
        yield "No routes are stated; give an interlocking table with --table."
    agreed = [
        f"{agreement.matched:,} of {counted(agreement.stated, f'stated {noun}')}"
        for noun, agreement in (("section", result.sections), ("conflict", result.conflicts))
        if agreement.stated
    ]
    if agreed:
        yield f"The track gives {listing(agreed)}."
    if result.conflicts.extra:
        yield f"The stated conflicts leave out {counted(len(result.conflicts.extra), 'pair')}."
