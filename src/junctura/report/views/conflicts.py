"""The conflict table: the classic grid of crosses while it fits, else a summary."""

from junctura.interlocking.pairs import Conflict
from junctura.report.data import records_table
from junctura.report.page import Block, Column, CrossTable, Page, Table, first_rows
from junctura.report.words import counted
from junctura.studies.conflicts import ConflictTable

LARGEST_GRID = 200
"""Of more routes, no terminal would show enough to be of use."""
MAX_PAIRS = 40
MAX_RANKED = 10
KEY_ASSUMPTIONS = ("assumed-signals", "flank", "overlap", "cut-at-clearance", "clearance")


def page(result: ConflictTable) -> Page:
    count, noun = len(result.ids), result.of.removesuffix("s")
    title, pairs = f"{result.name}: conflicts between {result.of}", len(result.conflicts)
    if not pairs:
        answer = f"The layout has {counted(count, noun)}, and no conflicts."
        return Page(title, [], [answer], KEY_ASSUMPTIONS)
    most, worst = max(zip(result.excluded, result.ids, strict=True), key=lambda each: each[0])
    answer = (
        f"Among {counted(count, noun)}, {pairs:,} of the {count * (count - 1) // 2:,} pairs "
        f"exclude each other. {noun.capitalize()} {worst} excludes most: {counted(most, 'other')}."
    )
    dependent = (
        f"Counting both orders, and each {noun} with itself, {2 * pairs + count:,} of "
        f"{count * count:,} pairs are dependent."
    )
    body: list[Block] = [_grid(result), _pairs(result)] if count <= LARGEST_GRID else []
    body += [_most_excluding(result), _kinds(result), dependent]
    return Page(title, body, [answer], KEY_ASSUMPTIONS)


def sheet(result: ConflictTable) -> Table:
    return records_table(result.conflicts, Conflict.__struct_fields__)


def _grid(result: ConflictTable) -> CrossTable:
    rows = [
        "".join("x" if crossed or m == n else "." for m, crossed in enumerate(row))
        for n, row in enumerate(result.matrix.toarray())
    ]
    return CrossTable(result.ids, rows, "x: they exclude each other. A dot: they can run together.")


def _pairs(result: ConflictTable) -> Table:
    columns = [Column("a"), Column("b"), Column("kind"), Column("shared")]
    rows = ((each.a, each.b, each.kind, ", ".join(each.shared)) for each in result.conflicts)
    return first_rows(Table("", columns, rows), MAX_PAIRS, "pairs")


def _kinds(result: ConflictTable) -> Table:
    note = "--format csv lists every pair with the sections that it shares."
    return Table("", [Column("kind"), Column("pairs", 0)], list(result.counts.items()), note)


def _most_excluding(result: ConflictTable) -> Table:
    excluded = zip(result.ids, result.excluded, strict=True)
    rows = sorted(excluded, key=lambda row: -row[1])[:MAX_RANKED]
    columns = [Column(result.of.removesuffix("s")), Column("excludes", 0)]
    return Table(f"The {result.of} that exclude most others", columns, rows)
