"""The differences between what is stated and what the track gives."""

from collections.abc import Iterator, Sequence

from junctura.report.page import Cell, Column, Page, Table, first_rows
from junctura.report.words import counted
from junctura.studies.verify.differences import Difference
from junctura.studies.verify.study import Verification

MAX_UNSTATED = 30


def page(result: Verification) -> Page:
    sections, conflicts = result.sections, result.conflicts
    unstated_routes = _table(
        "Derived routes that are not stated", result.extra if result.stated else ()
    )
    tables = [
        _table("Stated routes that cannot be driven", result.missing),
        _table("Conflicts that are not stated", conflicts.extra),
        _table("Stated conflicts that the track does not call for", conflicts.missing),
        _table("Stated routes that differ in a detail", result.remarks),
        _table("Stated sections that the detectors do not give", sections.missing),
        first_rows(unstated_routes, MAX_UNSTATED, "routes"),
        first_rows(
            _table("Sections that are not stated", sections.extra), MAX_UNSTATED, "sections"
        ),
    ]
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


def _table(title: str, differences: Sequence[Difference]) -> Table:
    keys = ("id", "name", "reason") if any(each.name for each in differences) else ("id", "reason")
    rows: list[list[Cell]] = [[getattr(each, key) for key in keys] for each in differences]
    return Table(title, [Column(key) for key in keys], rows)


def _verdict(result: Verification) -> Iterator[str]:
    if result.stated:
        yield f"{result.matched:,} of {counted(result.stated, 'stated route')} can be driven."
    else:
        yield "No routes are stated; give an interlocking table with --table."
    for noun, agreement in (("section", result.sections), ("conflict", result.conflicts)):
        if agreement.stated:
            stated = counted(agreement.stated, f"stated {noun}")
            yield f"The track gives {agreement.matched:,} of {stated}."
    if result.conflicts.extra:
        yield f"The stated conflicts leave out {counted(len(result.conflicts.extra), 'pair')}."
