"""Which routes, or flows, exclude each other?"""

from collections.abc import Mapping, Sequence
from typing import Any, Literal

import numpy as np
from msgspec import structs

from junctura.common.errors import Assumption, input_error
from junctura.common.result import Result
from junctura.interlocking.conflicts import KINDS, SHARING_KINDS, ConflictMatrix, conflict_matrix
from junctura.interlocking.flanks import FLANK_ASSUMPTION
from junctura.interlocking.incidence import Incidence
from junctura.interlocking.overlaps import find_overlaps
from junctura.interlocking.pairs import Conflicts, SharedResources
from junctura.interlocking.protection import FlankConflicts, OverlapConflicts, onward_routes
from junctura.interlocking.ranges import SegmentRange, sections_of
from junctura.interlocking.routes import RoutePath, derive_routes
from junctura.layout.model import Layout
from junctura.motion.exclusion import Reservations
from junctura.motion.scenario import Scenario, prepare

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
    """Find the pairs of routes, or of flows, that exclude each other. Stated overlaps count.

    Args:
        layout: The layout.
        of: "routes", or "flows" for the paths of the traffic.
        variant: A variant whose changes are made first. By default, the layout as drawn.
        alternatives: The most routes kept for each entry and exit, shortest first: 16 by default.
        flank: Add the conflicts over flank switches.
        shunting: Add the routes from and to shunt signals.

    Returns:
        The `conflicts`, each with its kind, and the same as a sparse `matrix` over `ids`.

    In Seweryn's junction, 11 of the 15 pairs of flows conflict:

    >>> import junctura
    >>> junction = junctura.example("cross-cut-junction")
    >>> sum(junctura.find_conflicts(junction, of="flows").counts.values())
    11
    """
    if of not in ("routes", "flows"):
        raise input_error(
            "bad-option", f"there are no conflicts of {of}", "ask for routes or flows"
        )
    if of == "flows" and shunting:
        raise input_error(
            "bad-option", "flows have no shunting routes", "ask for the conflicts of routes"
        )
    if of == "flows":
        table = _flow_conflicts(prepare(layout, variant, as_drawn=not variant), flank)
    else:
        layout = layout.as_in(variant) if variant else layout
        routes, assumptions = derive_routes(layout, alternatives, shunting=shunting)
        table = route_conflicts(layout, routes, assumptions, flank=flank)
    return structs.replace(table, variant=variant or None)


def route_conflicts(
    layout: Layout, routes: Sequence[RoutePath], assumptions: Sequence[Assumption], *, flank: bool
) -> ConflictTable:
    overlaps, assumed = find_overlaps(layout, routes)
    held = [route.held for route in routes]
    beyond = [overlap.sections for overlap in overlaps]
    reserved = Incidence.of(list(map(sections_of, held)), beyond, layout.section_ids)
    further = {}
    if assumed:
        further["overlap"] = OverlapConflicts(reserved, onward_routes(routes, overlaps))
    ids = [route.id for route in routes]
    return _table(layout, "routes", ids, held, reserved, [*assumptions, *assumed], further, flank)


def route_matrix(layout: Layout, routes: Sequence[RoutePath]) -> ConflictMatrix:
    """Return the conflicts between routes, those over overlaps included, as matrices."""
    return route_conflicts(layout, routes, (), flank=False)._matrix


def _flow_conflicts(scenario: Scenario, flank: bool) -> ConflictTable:
    """A flow that is shared over several paths reserves all that any of them does."""
    reservations = Reservations(scenario)
    ranges: dict[str, list[SegmentRange]] = {}
    for path in scenario.flows.paths:
        ranges.setdefault(path.flow, []).extend(path.path.ranges)
    ids, reserved = list(ranges), reservations.incidence(by_flow=True)
    further = {"overlap": OverlapConflicts(reserved)} if reserved.overlap.nnz else {}
    assumptions = (*scenario.flows.assumptions, *reservations.assumptions)
    return _table(
        scenario.layout, "flows", ids, [*ranges.values()], reserved, assumptions, further, flank
    )


def _table(
    layout: Layout,
    of: _Subject,
    ids: Sequence[str],
    ways: Sequence[Sequence[SegmentRange]],
    reserved: Incidence,
    assumptions: Sequence[Assumption],
    further: Mapping[str, OverlapConflicts | FlankConflicts],
    flank: bool,
) -> ConflictTable:
    if flank:
        further = {**further, "flank": FlankConflicts(layout, ways)}
        assumptions = [*assumptions, FLANK_ASSUMPTION]
    matrix = conflict_matrix(
        layout, ways, reserved, {kind: each.factors for kind, each in further.items()}
    )
    sections = SharedResources(matrix.sections, matrix.sections, reserved.sections)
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
