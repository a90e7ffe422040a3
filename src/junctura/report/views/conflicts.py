"""The conflict table: the classic grid of crosses while it fits, else a summary."""

from junctura.interlocking.pairs import Conflict
from junctura.report.data import records_table
from junctura.report.page import Column, Lines, Page, Table, first_rows
from junctura.report.words import counted
from junctura.studies.conflicts import ConflictTable

LARGEST_GRID = 30
MAX_PAIRS = 40
MAX_RANKED = 10
SHORT_ID = 2
"""Ids up to this long head their own columns; longer ones are numbered."""


def page(result: ConflictTable) -> Page:
    count, noun = len(result.ids), result.of.removesuffix("s")
    pairs = len(result.conflicts)
    body: list[Table | Lines] = []
    if 0 < count <= LARGEST_GRID:
        body = [_grid(result), *([_pairs(result)] if pairs else [])]
    elif count:
        body = [_kinds(result), _most_excluding(result)]
    answer = (
        f"{pairs:,} of the {count * (count - 1) // 2:,} pairs of {result.of} exclude each other. "
        f"Counting both orders, and each {noun} with itself, {2 * pairs + count:,} of "
        f"{count * count:,} pairs are dependent."
    )
    return Page(f"{result.name}: conflicts between {counted(count, noun)}", body, [answer])


def sheet(result: ConflictTable) -> Table:
    return records_table(result.conflicts, Conflict.__struct_fields__)


def _grid(result: ConflictTable) -> Lines:
    ids, crosses = result.ids, result.matrix.toarray()
    numbered = max(map(len, ids)) > SHORT_ID
    heads = [str(n) for n in range(1, len(ids) + 1)] if numbered else ids
    labels = (
        [f"{head:>2} {name}" for head, name in zip(heads, ids, strict=True)] if numbered else ids
    )
    width = max(map(len, labels))
    lines = [" " * width + "".join(f"{head:>3}" for head in heads)]
    for row, label in enumerate(labels):
        marks = (
            "x" if crosses[row, column] or row == column else "." for column in range(len(ids))
        )
        lines.append(f"{label:<{width}}" + "".join(f"{mark:>3}" for mark in marks))
    return Lines([*lines, "x: they exclude each other   .: they can run together"])


def _pairs(result: ConflictTable) -> Table:
    columns = [Column("a"), Column("b"), Column("kind"), Column("shared")]
    rows = ((each.a, each.b, each.kind, ", ".join(each.shared)) for each in result.conflicts)
    return first_rows(Table("", columns, rows), MAX_PAIRS, "pairs")


def _kinds(result: ConflictTable) -> Table:
    note = "Too many for a grid; --format csv lists every pair with the sections that it shares."
    return Table("", [Column("kind"), Column("pairs", 0)], list(result.counts.items()), note)


def _most_excluding(result: ConflictTable) -> Table:
    excluded = zip(result.ids, result.excluded, strict=True)
    rows = sorted(excluded, key=lambda row: -row[1])[:MAX_RANKED]
    columns = [Column(result.of.removesuffix("s")), Column("excludes", 0)]
    return Table(f"The {result.of} that exclude most others", columns, rows)
