"""The routes and conflicts of each variant, area by area, with the track that each covers."""

from collections.abc import Mapping, Sequence
from itertools import accumulate, groupby, pairwise

from msgspec import Struct

from junctura.common.errors import Assumption, input_error, suggestion
from junctura.interlocking.areas import Area, find_areas
from junctura.interlocking.conflicts import ConflictMatrix
from junctura.interlocking.routes import RoutePath, derive_routes
from junctura.layout.model import Layout
from junctura.report.drawing.extents import Extent, area_extents
from junctura.studies.conflicts import route_matrix

MAX_ROUTES = 6_000
MAX_RANGES = 80_000
"""Limits on the routes in an index, and on their segments in all, which keep the page small."""


class RouteIndex(Struct, frozen=True, eq=False):
    """One state of the track. The lists about areas are in the order of `areas`."""

    layout: Layout
    areas: Sequence[Area]
    extents: Sequence[Sequence[Extent]]
    routes: Sequence[RoutePath]
    routes_in: Sequence[Sequence[int]]
    conflicts: ConflictMatrix
    assumptions: tuple[Assumption, ...]

    def sections_held(self) -> list[list[int]]:
        held = self.conflicts.sections
        indices = held.indices.tolist()
        return [indices[low:high] for low, high in pairwise(held.indptr.tolist())]


def route_indexes(layout: Layout) -> Mapping[str, RouteIndex]:
    """Return the index of each variant. Those that change only the equipment share one."""
    states = {name: layout.as_in(name) for name in layout.variant_names}
    indexes = {state: index_routes(state) for state in dict.fromkeys(states.values())}
    return {name: indexes[state] for name, state in states.items()}


def index_routes(layout: Layout) -> RouteIndex:
    areas = find_areas(layout)
    routes, assumptions = derive_routes(layout)
    if len(kept := _affordable(routes)) < len(routes):
        message = (
            f"Of {len(routes):,} routes the page holds {len(kept):,}, and only the conflicts among "
            "them: the shortest from each entry to each exit, those over fewest switches first. "
            "`junctura routes` lists them all"
        )
        routes, assumptions = kept, [*assumptions, Assumption("left-out", message)]
    routes_in: list[list[int]] = [[] for _ in areas.areas]
    for number, route in enumerate(routes):
        for area in set(areas.passed(route.ranges)):
            routes_in[area].append(number)
    conflicts = route_matrix(layout, routes)
    extents = area_extents(layout, areas)
    return RouteIndex(
        layout, areas.areas, extents, routes, routes_in, conflicts, tuple(assumptions)
    )


def route_and_rivals(layout: Layout, name: str) -> tuple[RoutePath, list[RoutePath]]:
    """Return a route, and those that it excludes."""
    routes = {route.id: route for route in derive_routes(layout)[0]}
    if name not in routes:
        fix = f"{suggestion(name, routes)} (`junctura routes` lists them)"
        raise input_error("unknown-name", f"there is no route {name}", fix, element=name)
    chosen = routes.pop(name)
    others = list(routes.values())
    kinds = route_matrix(layout, [chosen, *others]).kinds
    return chosen, [others[n - 1] for n in kinds[[0]].indices]


def _affordable(routes: list[RoutePath]) -> list[RoutePath]:
    """Return all the routes, or of too many the simplest, in their order."""
    if len(routes) <= MAX_ROUTES and sum(len(way.ranges) for way in routes) <= MAX_RANGES:
        return routes
    shortest = [next(ways) for _, ways in groupby(routes, lambda way: (way.entry.id, way.exit.id))]
    simplest = sorted(shortest, key=lambda way: len(way.ranges))[:MAX_ROUTES]
    totals = accumulate(len(way.ranges) for way in simplest)
    kept = {way.id for way, total in zip(simplest, totals, strict=True) if total <= MAX_RANGES}
    return [way for way in shortest if way.id in kept]
