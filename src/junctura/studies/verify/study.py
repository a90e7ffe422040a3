"""Do the routes, sections and conflicts that are stated agree with the track plan?"""

import os
from collections.abc import Hashable, Iterator, Mapping, Sequence

from junctura.common.errors import Assumption, listing
from junctura.common.result import Result
from junctura.interlocking.flanks import FLANK_ASSUMPTION
from junctura.interlocking.routes import RoutePath, derive_routes
from junctura.layout.model import Layout
from junctura.layout.schema.node_kinds import NODE_KINDS
from junctura.layout.schema.stated import StatedRoute
from junctura.studies.conflicts import route_conflicts
from junctura.studies.routes import route_names
from junctura.studies.verify.conflicts import compare_conflicts
from junctura.studies.verify.differences import Agreement, Difference
from junctura.studies.verify.names import FalseStatementError
from junctura.studies.verify.protection import StatedProtection
from junctura.studies.verify.routes import Driven, RouteTracer, signals_passed
from junctura.studies.verify.sections import StatedSections


class Verification(Result, frozen=True, kw_only=True):
    """The agreement on routes, with that on sections and conflicts where any are stated."""

    variant: str | None
    """None for the track as it is drawn."""
    passed: bool
    """True when every stated route can be driven, and stated conflicts leave none out."""
    stated: int
    matched: int
    missing: tuple[Difference, ...]
    extra: tuple[Difference, ...]
    remarks: tuple[Difference, ...]
    """Routes that can be driven as stated, but differ in a detail."""
    sections: Agreement
    conflicts: Agreement


def verify(
    layout: Layout,
    *,
    table: str | os.PathLike[str] | None = None,
    variant: str | None = None,
    alternatives: int | None = None,
    flank: bool = False,
    shunting: bool = False,
    encoding: str | None = None,
) -> Verification:
    """Check stated routes, sections and conflicts against those that follow from the track.

    Args:
        layout: The layout.
        table: An interlocking table in CSV or .xlsx, to check instead of the layout's own routes.
        variant: A variant whose changes are made first. By default, the layout as drawn.
        alternatives: The most routes kept for each entry and exit, shortest first: 16 by default.
        flank: Count conflicts over flank switches too.
        shunting: Also derive the routes from and to shunt signals.
        encoding: The text encoding of the table, if it does not state one.

    Returns:
        How many stated routes are `matched`, those that cannot be set (`missing`), the derived
        routes that are not stated (`extra`), and whether the table `passed`.

    >>> import junctura
    >>> haul = junctura.example("plain-haul")
    >>> routes = {"out": {"entry": "loading", "exit": "shaft"}}
    >>> junctura.verify(haul.changed({"stated": {"routes": routes}})).matched
    1
    """
    layout = layout.as_in(variant) if variant else layout
    stated, unread = _stated_routes(layout, table, encoding)
    derived, assumptions = derive_routes(layout, alternatives, shunting=shunting)
    driven, missing = _drive_all(layout, stated)
    paths = _choose_paths(driven)
    sections = StatedSections(layout)
    protection = StatedProtection(layout, paths, driven, flank=flank)
    first_over = {_track_of(path): name for name, path in reversed(paths.items())}
    remarks = [
        _about(name, stated[name], reason)
        for name, path in paths.items()
        for reason in (
            *_details(path, driven[name], first_over[_track_of(path)]),
            *protection.of_route(path),
            *sections.of_route(path, stated[name]),
        )
    ]
    conflicts, assumed = Agreement(), layout.assumptions
    if any(route.conflicts for route in stated.values()):
        between = route_conflicts(layout, list(paths.values()), (), flank=flank)
        conflicts, assumed = compare_conflicts(stated, between), between.assumptions
    if protection.is_stated and FLANK_ASSUMPTION not in assumed:
        assumed = (FLANK_ASSUMPTION, *assumed)
    return Verification(
        name=layout.name,
        variant=variant or None,
        passed=not (missing or conflicts.extra),
        stated=len(stated),
        matched=len(paths),
        missing=tuple(missing),
        extra=tuple(_unstated(layout, derived, paths)),
        remarks=tuple(remarks),
        sections=sections.agreement,
        conflicts=conflicts,
        assumptions=(*unread, *assumptions, *assumed),
    )


def _stated_routes(
    layout: Layout, table: str | os.PathLike[str] | None, encoding: str | None
) -> tuple[Mapping[str, StatedRoute], Sequence[Assumption]]:
    if table is None:
        return layout.description.stated.routes, ()
    from junctura.formats.route_table import read_route_table

    nodes = layout.description.nodes.items()
    switches = [w for n, node in nodes if NODE_KINDS[node.kind].is_junction for w in (n, node.name)]
    return read_route_table(table, switches, encoding)


def _about(name: str, route: StatedRoute, reason: str) -> Difference:
    return Difference(name, reason, route.entry, route.exit, route.name)


def _drive_all(
    layout: Layout, stated: Mapping[str, StatedRoute]
) -> tuple[dict[str, Driven], list[Difference]]:
    driver, driven, missing = RouteTracer(layout), {}, []
    for name, route in stated.items():
        try:
            driven[name] = driver.drive(name, route)
        except FalseStatementError as reason:
            missing.append(_about(name, route, str(reason)))
    return driven, missing


def _track_of(path: RoutePath) -> Hashable:
    return tuple((each.segment.index, each.from_m, each.to_m) for each in path.ranges)


def _choose_paths(driven: Mapping[str, Driven]) -> dict[str, RoutePath]:
    """Where a route leaves switches open, let it mean a path that no other has taken."""
    chosen, taken = {}, set()
    for name in sorted(driven, key=lambda name: len(driven[name].paths)):
        chosen[name] = min(driven[name].paths, key=lambda path: _track_of(path) in taken)
        taken.add(_track_of(chosen[name]))
    return {name: chosen[name] for name in driven}


def _unstated(
    layout: Layout, derived: Sequence[RoutePath], paths: Mapping[str, RoutePath]
) -> list[Difference]:
    taken = set(map(_track_of, paths.values()))
    between = {(path.entry.id, path.exit.id): name for name, path in paths.items()}
    nodes = layout.description.nodes

    def at_an_end(path: RoutePath) -> bool:
        return path.entry.id in nodes or path.exit.id in nodes

    def reason(path: RoutePath) -> str:
        if other := between.get((path.entry.id, path.exit.id)):
            differing = [
                f"{s} {p}" for s, p in path.switches.items() if paths[other].switches.get(s) != p
            ]
            return f"another path than {other}, over {listing(differing)}"
        return "not stated; it runs from or to a track end" if at_an_end(path) else "not stated"

    unstated = [path for path in sorted(derived, key=at_an_end) if _track_of(path) not in taken]
    return [
        Difference(path.id, reason(path), path.entry.id, path.exit.id, name)
        for path, name in zip(unstated, route_names(layout, unstated), strict=True)
    ]


def _details(path: RoutePath, driven: Driven, first: str) -> Iterator[str]:
    if first != path.id:
        yield f"it takes the same way as {first}"
    if passed := signals_passed(path):
        yield f"it runs on past {listing(passed)}, where a derived route ends"
    if len(driven.paths) > 1:
        unset = [
            f"{s} {position}" for s, position in path.switches.items() if s not in driven.settings
        ]
        yield "it fits more than one path" + f"; took {listing(unset)}" * bool(unset)
    elif driven.settings and (facing := [s for s in _facing(path) if s not in driven.settings]):
        yield f"it gives no position for the facing switch {listing(facing)}"


def _facing(path: RoutePath) -> list[str]:
    return [each.turn.node for each in path.ranges if each.turn and len(each.segment.turns) > 1]
