"""A study as a workbook: the answer, capacity, routes and conflicts, each on its own sheet."""

from collections.abc import Iterable, Iterator, Sequence, Sized
from itertools import compress, count, islice, pairwise

from junctura.formats.xlsx import saved, spooling
from junctura.layout.model import Layout
from junctura.report.data import records_table
from junctura.report.page import Column, Table
from junctura.report.views import compare as compare_view
from junctura.report.views import conflicts as conflicts_view
from junctura.report.views import routes as routes_view
from junctura.report.worksheets import MAX_ROWS, Worksheets
from junctura.studies.capacity import AreaCapacity
from junctura.studies.check.study import check
from junctura.studies.compare import Comparison
from junctura.studies.conflicts import ConflictTable, find_conflicts
from junctura.studies.routes import RouteTable, find_routes
from junctura.studies.run_all import compare_for_report

LARGEST_GRID = 250
MAX_GRIDS = 5
"""With more routes than a grid holds, so many of the busiest junctions get one each."""


def workbook_of(layout: Layout) -> bytes:
    sheets = Worksheets()
    with spooling(sheets.book):
        _fill(sheets, layout)
        return saved(sheets.book)


def _fill(sheets: Worksheets, layout: Layout) -> None:
    comparison, findings = compare_for_report(layout), check(layout).findings
    routes, conflicts = find_routes(layout), find_conflicts(layout)
    limit = comparison.limit
    credit = filter(None, [layout.description.credit])
    sheets.add_text("Answer", layout.name, [*compare_view.page(comparison).answer, *credit])
    sheets.add_table("Variants", compare_view.sheet(comparison), limit=limit)
    capacity = _capacity(comparison)
    sheets.add_table("Capacity", capacity, limit=limit)
    sheets.add_table("Routes", routes_view.sheet(routes))
    junctions = _junction_routes(layout, routes, comparison.variants[-1].areas)
    notes = [
        f"A utilisation over the limit of {limit:g} is marked.",
        "Routes and their conflicts are those of the track as drawn, without a variant's changes.",
        *_add_route_grids(sheets, conflicts, junctions),
    ]
    if (pairs := len(conflicts.conflicts)) <= MAX_ROWS:
        sheets.add_table("Conflicts", conflicts_view.sheet(conflicts))
    else:
        notes.append(f"{pairs:,} conflicts are too many for a sheet; use `junctura conflicts`.")
    if 0 < len(layout.description.traffic.flows) <= LARGEST_GRID:
        flows = find_conflicts(layout, of="flows")
        _add_grid(sheets, "Flow grid", "flows", flows, range(len(flows.ids)))
    notes += _cuts(capacity=list(capacity.rows), routes=routes.routes, check=findings)
    assumed = dict.fromkeys((*comparison.assumptions, *routes.assumptions, *conflicts.assumptions))
    sheets.add_text("Assumptions", "Assumed", [*notes, *map(str, assumed)])
    found = records_table(findings, ("level", "element", "message", "fix"))
    sheets.add_table("Findings", found, wrapped=True)


def _capacity(comparison: Comparison) -> Table:
    keys = [key for key in AreaCapacity.__struct_fields__ if key not in ("id", "best_order")]
    keys.sort(key=lambda key: key not in ("kind", "equipment", "utilisation"))
    rows = [
        (area, variant.name, *figures)
        for variant in comparison.variants
        for area, *figures in records_table(variant.areas, ["id", *keys]).rows
    ]
    return Table("", [Column(key) for key in ("area", "variant", *keys)], rows)


def _add_route_grids(
    sheets: Worksheets, conflicts: ConflictTable, junctions: Iterable[tuple[str, list[int]]]
) -> list[str]:
    """Add one grid of all the routes if they fit, and return a note if they do not."""
    if (total := len(conflicts.ids)) <= LARGEST_GRID:
        _add_grid(sheets, "Conflict grid", "routes", conflicts, range(total))
        return []
    fitting = (each for each in junctions if 1 < len(each[1]) <= LARGEST_GRID)
    for number, (area, rows) in enumerate(islice(fitting, MAX_GRIDS), 1):
        _add_grid(sheets, f"Conflict grid {number}", f"routes through {area}", conflicts, rows)
    return [
        f"{total:,} routes are too many for one conflict grid. There is one for each of the "
        f"busiest junctions with at most {LARGEST_GRID} routes."
    ]


def _junction_routes(
    layout: Layout, routes: RouteTable, areas: Sequence[AreaCapacity]
) -> Iterator[tuple[str, list[int]]]:
    """Yield each junction with the routes that run from one of its tracks on to another."""
    for area in areas:
        if area.kind == "junction":
            own = {track for node in area.nodes for track in layout.tracks_at.get(node, ())}
            passes = (any(map(own.issuperset, pairwise(each.tracks))) for each in routes.routes)
            yield area.name, list(compress(count(), passes))


def _add_grid(
    sheets: Worksheets, name: str, corner: str, table: ConflictTable, rows: Sequence[int]
) -> None:
    crosses = table.matrix[list(rows)][:, list(rows)].toarray().tolist() if rows else []
    sheets.add_grid(name, corner, [table.ids[row] for row in rows], crosses)


def _cuts(**lists: Sized) -> Iterator[str]:
    """Yield a note for each list that its sheet does not hold in full, by the command for it."""
    for command, records in lists.items():
        if len(records) > MAX_ROWS:
            yield (
                f"A sheet holds only the first {MAX_ROWS:,} of {len(records):,} rows; "
                f"`junctura {command} --format csv` gives them all."
            )
