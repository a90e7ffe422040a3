"""Which routes, or flows, exclude each other?"""

from collections.abc import Mapping, Sequence
from typing import Any, Literal

import numpy as np
from msgspec import structs

from junctura.common.errors import Assumption, input_error
from junctura.common.naming import unique
from junctura.common.result import Result
from junctura.interlocking.areas import find_areas
from junctura.interlocking.conflicts import KINDS, SHARING_KINDS, ConflictMatrix, conflict_matrix
from junctura.interlocking.flanks import FLANK_ASSUMPTION
from junctura.interlocking.flows import find_flows
from junctura.interlocking.overlaps import find_overlaps
from junctura.interlocking.pairs import Conflicts, Stakes
from junctura.interlocking.protection import FlankConflicts, OverlapConflicts
from junctura.interlocking.ranges import SegmentRange
from junctura.interlocking.routes import RoutePath, derive_routes
from junctura.layout.model import Layout

_Subject = Literal["routes", "flows"]


class ConflictTable(Result, frozen=True, kw_only=True):
    variant: str | None = None
    """None for the track as it is drawn."""
    of: _Subject
    ids: tuple[str, ...]
    counts: dict[str, int]
    """How many pairs there are of each kind."""
    conflicts: Conflicts
    _matrix: ConflictMatrix

    @property
    def matrix(self) -> Any:
        """A symmetric scipy.sparse array in the order of `ids`, true where two conflict."""
        return (self._matrix.kinds + self._matrix.kinds.T).astype(bool)

    @property
    def excluded(self) -> list[int]:
        """How many others each of `ids` conflicts with."""
        kinds = self._matrix.kinds
        counts = np.diff(kinds.indptr)
        np.add.at(counts, kinds.indices, 1)
        return list(counts.tolist())


def find_conflicts(
    layout: Layout,
    *,
    of: Literal["routes", "flows"] = "routes",
    variant: str | None = None,
    alternatives: int | None = None,
    flank: bool = False,
    shunting: bool = False,
) -> ConflictTable:
    """Return the conflicts of the layout as drawn, or with the changes of a variant.

    Stated overlaps always count between routes. `flank` adds the conflicts over flank switches,
    and `shunting` the routes from and to shunt signals.
    """
    if of not in ("routes", "flows"):
        raise input_error(
            "bad-option", f"there are no conflicts of {of}", "ask for routes or flows"
        )
    if of == "flows" and shunting:
        raise input_error(
            "bad-option", "flows have no shunting routes", "ask for the conflicts of routes"
        )
    layout = layout.as_in(variant) if variant else layout
    if of == "flows":
        table = _table(layout, of, *_flows(layout), {}, flank)
    else:
        routes, assumptions = derive_routes(layout, alternatives, shunting=shunting)
        table = route_conflicts(layout, routes, assumptions, flank=flank)
    return structs.replace(table, variant=variant or None)


def route_conflicts(
    layout: Layout, routes: Sequence[RoutePath], assumptions: Sequence[Assumption], *, flank: bool
) -> ConflictTable:
    overlaps, assumed = find_overlaps(layout, routes)
    further = {"overlap": OverlapConflicts(layout, routes, overlaps)} if assumed else {}
    ids, ways = [route.id for route in routes], [route.held for route in routes]
    return _table(layout, "routes", ids, ways, [*assumptions, *assumed], further, flank)


def route_matrix(layout: Layout, routes: Sequence[RoutePath]) -> ConflictMatrix:
    """Return the conflicts between routes, those over overlaps included, as matrices."""
    return route_conflicts(layout, routes, (), flank=False)._matrix


def _table(
    layout: Layout,
    of: _Subject,
    ids: Sequence[str],
    ways: Sequence[Sequence[SegmentRange]],
    assumptions: Sequence[Assumption],
    further: Mapping[str, OverlapConflicts | FlankConflicts],
    flank: bool,
) -> ConflictTable:
    if flank:
        further = {**further, "flank": FlankConflicts(layout, ways)}
        assumptions = [*assumptions, FLANK_ASSUMPTION]
    matrix = conflict_matrix(layout, ways, {kind: each.factors for kind, each in further.items()})
    sections = Stakes(matrix.sections, matrix.sections, layout.section_ids)
    stakes = {kind: each.stakes for kind, each in further.items()}
    kinds = matrix.kinds.data
    return ConflictTable(
        name=layout.name,
        of=of,
        ids=tuple(ids),
        counts={
            k: int(np.count_nonzero(kinds == KINDS.index(k) + 1))
            for k in (*SHARING_KINDS, *further)
        },
        conflicts=Conflicts(ids, matrix.kinds, sections, stakes),
        _matrix=matrix,
        assumptions=(*assumptions, *layout.assumptions),
    )


def _flows(layout: Layout) -> tuple[list[str], list[list[SegmentRange]], Sequence[Assumption]]:
    areas = find_areas(layout)
    flows = find_flows(layout, areas)
    if not flows.assumed:
        held: dict[str, list[SegmentRange]] = {}
        for path in flows.paths:
            held.setdefault(path.flow, []).extend(path.path.ranges)
        return list(held), list(held.values()), flows.assumptions
    # Assumed flows belong to one area each, and those through junctions tell the story.
    paths = [path for path in flows.paths if len(path.path.ranges) > 1] or flows.paths
    ways = [path.path.ranges for path in paths]
    return unique(path.flow for path in paths), ways, flows.assumptions
