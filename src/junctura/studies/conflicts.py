"""Which routes, or flows, exclude each other?"""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import Any, Literal

from msgspec import Struct

from junctura.interlocking.areas import find_areas
from junctura.interlocking.conflicts import KINDS, ConflictMatrix, conflict_matrix
from junctura.interlocking.flows import find_flows
from junctura.interlocking.routes import ALTERNATIVES, derive_routes
from junctura.interlocking.stretches import Stretch
from junctura.layout.findings import Assumption, refusal
from junctura.layout.model import Layout
from junctura.layout.naming import unique
from junctura.studies.result import Result


class Conflict(Struct, frozen=True, gc=False):
    """Two routes or flows that exclude each other, and the sections that they share."""

    a: str
    b: str
    kind: str
    shared: tuple[str, ...]


class Conflicts:
    """Each unordered pair once. They are made as they are read, as there may be millions."""

    def __init__(self, ids: Sequence[str], matrix: ConflictMatrix, sections: Sequence[str]) -> None:
        self._ids, self._matrix, self._sections = ids, matrix, sections

    def __len__(self) -> int:
        return int(self._matrix.kinds.nnz)

    def __iter__(self) -> Iterator[Conflict]:
        ids, kinds, incidence = self._ids, self._matrix.kinds, self._matrix.sections
        names = [self._sections[index] for index in incidence.indices.tolist()]
        held = [frozenset(names[low:high]) for low, high in pairwise(incidence.indptr.tolist())]
        for a, (low, high) in enumerate(pairwise(kinds.indptr.tolist())):
            row = zip(kinds.indices[low:high].tolist(), kinds.data[low:high].tolist(), strict=True)
            for b, kind in row:
                yield Conflict(ids[a], ids[b], KINDS[kind - 1], tuple(sorted(held[a] & held[b])))


class ConflictTable(Result, frozen=True, kw_only=True):
    of: Literal["routes", "flows"]
    ids: tuple[str, ...]
    counts: dict[str, int]
    """How many pairs there are of each kind."""
    conflicts: Conflicts
    _matrix: ConflictMatrix

    @property
    def matrix(self) -> Any:
        """A symmetric scipy.sparse array in the order of `ids`, true where two conflict."""
        return (self._matrix.kinds + self._matrix.kinds.T).astype(bool)


def find_conflicts(
    layout: Layout,
    *,
    of: Literal["routes", "flows"] = "routes",
    variant: str | None = None,
    alternatives: int = ALTERNATIVES,
) -> ConflictTable:
    """Return the conflicts of the layout as drawn, or with the changes of a variant."""
    if of not in ("routes", "flows"):
        raise refusal("bad-option", f"there are no conflicts of {of}", "ask for routes or flows")
    layout = layout.as_in(variant) if variant else layout
    ids, ways, assumptions = _flows(layout) if of == "flows" else _routes(layout, alternatives)
    matrix = conflict_matrix(layout, ways)
    return ConflictTable(
        name=layout.name,
        of=of,
        ids=tuple(ids),
        counts={kind: int((matrix.kinds.data == n).sum()) for n, kind in enumerate(KINDS, 1)},
        conflicts=Conflicts(ids, matrix, layout.section_ids),
        _matrix=matrix,
        assumptions=(*assumptions, *layout.assumptions),
    )


_Ways = tuple[list[str], list[list[Stretch]], Sequence[Assumption]]


def _routes(layout: Layout, alternatives: int) -> _Ways:
    routes, assumptions = derive_routes(layout, alternatives)
    return [route.id for route in routes], [route.held for route in routes], assumptions


def _flows(layout: Layout) -> _Ways:
    areas = find_areas(layout)
    flows = find_flows(layout, areas)
    if not flows.assumed:
        held: dict[str, list[Stretch]] = {}
        for path in flows.paths:
            held.setdefault(path.flow, []).extend(path.path.stretches)
        return list(held), list(held.values()), flows.assumptions
    # Assumed flows belong to one area each, and those through junctions tell the story.
    paths = [path for path in flows.paths if len(path.path.stretches) > 1] or flows.paths
    ways = [path.path.stretches for path in paths]
    return unique(path.flow for path in paths), ways, flows.assumptions
