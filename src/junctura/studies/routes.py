"""Which routes does a layout have?"""

from collections.abc import Mapping

from msgspec import Struct

from junctura.interlocking.routes import ALTERNATIVES, RouteWay, derive_routes
from junctura.interlocking.stretches import sections_of, tracks_of
from junctura.layout.model import Layout
from junctura.studies.result import Result


class Route(Struct, frozen=True):
    """One way from an entry to an exit. Tracks, switches and sections are in order of travel."""

    id: str
    entry: str
    exit: str
    length_m: float
    tracks: tuple[str, ...]
    switches: Mapping[str, str]
    sections: tuple[str, ...]


class RouteTable(Result, frozen=True, kw_only=True):
    routes: tuple[Route, ...]


def find_routes(
    layout: Layout, *, variant: str | None = None, alternatives: int = ALTERNATIVES
) -> RouteTable:
    """Return the routes of the layout as drawn, or with the changes of a variant.

    Between one entry and exit, the shortest `alternatives` ways are kept.
    """
    layout = layout.as_in(variant) if variant else layout
    ways, assumptions = derive_routes(layout, alternatives)
    return RouteTable(
        name=layout.name,
        routes=tuple(_route(layout, way) for way in ways),
        assumptions=(*assumptions, *layout.assumptions),
    )


def _route(layout: Layout, way: RouteWay) -> Route:
    sections = tuple(layout.section_ids[section] for section in sections_of(way.held))
    tracks = tracks_of(way.stretches)
    return Route(way.id, way.entry.id, way.exit.id, way.length_m, tracks, way.switches, sections)
