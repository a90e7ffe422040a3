"""Which routes does a layout have?"""

from collections.abc import Mapping, Sequence
from typing import Literal

from msgspec import Struct

from junctura.common.result import Result
from junctura.interlocking.flanks import FLANK_ASSUMPTION, Flank, Flanks
from junctura.interlocking.overlaps import Overlap, find_overlaps
from junctura.interlocking.ranges import sections_of, tracks_of
from junctura.interlocking.routes import RoutePath, derive_routes
from junctura.layout.model import Layout
from junctura.layout.names import distinctive_names


class Route(Struct, frozen=True, gc=False):
    """One path from an entry to an exit. Tracks, switches and sections are in order of travel."""

    id: str
    entry: str
    exit: str
    length_m: float
    tracks: tuple[str, ...]
    switches: Mapping[str, str]
    sections: tuple[str, ...]
    kind: Literal["train", "shunting"]
    name: str
    """Made of the names of its entry and exit, where either has one."""
    overlap_sections: tuple[str, ...]
    overlap_switches: Mapping[str, str]
    flank_switches: Mapping[str, str]
    flank_signals: tuple[str, ...]
    unprotected: tuple[str, ...]
    """Its switches and crossings whose flank nothing protects. Found only with `flank`."""
    assumed: bool = False
    """Its entry or exit is a signal that is assumed, on a ring or balloon loop that has none."""


class RouteTable(Result, frozen=True, kw_only=True):
    variant: str | None
    """None for the track as it is drawn."""
    routes: tuple[Route, ...]


def find_routes(
    layout: Layout,
    *,
    variant: str | None = None,
    alternatives: int | None = None,
    flank: bool = False,
    shunting: bool = False,
) -> RouteTable:
    """Find every route from a signal or boundary to the next signal or end of track.

    Args:
        layout: The layout.
        variant: A variant whose changes are made first. By default, the layout as drawn.
        alternatives: The most routes kept for each entry and exit, shortest first: 16 by default.
        flank: Add the flank protection of each route.
        shunting: Add the routes from and to shunt signals.

    Returns:
        The `routes`, each with its length in m, and its tracks, switch positions and sections.

    >>> import junctura
    >>> haul = junctura.example("plain-haul")
    >>> [(each.entry, each.exit, each.length_m) for each in junctura.find_routes(haul).routes]
    [('loading', 'shaft', 4000.0)]
    """
    layout = layout.as_in(variant) if variant else layout
    paths, assumptions = derive_routes(layout, alternatives, shunting=shunting)
    overlaps, assumed = find_overlaps(layout, paths)
    flanks = [Flank()] * len(paths)
    if flank:
        finder = Flanks(layout)
        flanks = [finder.of(path.ranges) for path in paths]
        assumed.append(FLANK_ASSUMPTION)
    rows = zip(paths, route_names(layout, paths), overlaps, flanks, strict=True)
    return RouteTable(
        name=layout.name,
        variant=variant or None,
        routes=tuple(_route(layout, *each) for each in rows),
        assumptions=(*assumptions, *assumed, *layout.assumptions),
    )


def route_names(layout: Layout, paths: Sequence[RoutePath]) -> list[str]:
    names = distinctive_names(layout.description.signals) | distinctive_names(
        layout.description.nodes
    )
    return [
        f"{names.get(entry, entry)}-{names.get(exit, exit)}" * (entry in names or exit in names)
        for entry, exit in ((path.entry.id, path.exit.id) for path in paths)
    ]


def _route(layout: Layout, path: RoutePath, name: str, overlap: Overlap, flank: Flank) -> Route:
    sections, section_ids = sections_of(path.held), layout.section_ids
    described = layout.description
    return Route(
        id=path.id,
        entry=path.entry.id,
        exit=path.exit.id,
        length_m=path.length_m,
        tracks=tracks_of(path.ranges),
        switches=path.switches,
        sections=tuple([section_ids[section] for section in sections]),
        kind="shunting" if path.is_shunting else "train",
        name=name,
        overlap_sections=tuple([section_ids[s] for s in overlap.sections if s not in sections]),
        overlap_switches=dict(overlap.switches),
        flank_switches={switch: positions[0] for switch, positions in flank.switches.items()},
        flank_signals=flank.signals,
        unprotected=flank.unprotected,
        assumed=any(
            end.id not in described.signals and end.id not in described.nodes
            for end in (path.entry, path.exit)
        ),
    )
