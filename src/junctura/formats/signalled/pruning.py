"""Taking tracks and nodes that are out of use out of a finished draft."""

from collections.abc import Collection, Mapping
from typing import Any

from junctura.formats.draft import Draft
from junctura.formats.signalled.editing import ends_by_node, point_groups
from junctura.formats.signalled.passages import STRAIGHT, PassageFit, TrackEnd, fit_node
from junctura.layout.schema.node_kinds import NODE_KINDS
from junctura.layout.validate import GRAPH_PARTS

_NewPositions = dict[str, str | None]
"""For each position that a changed node keeps, its new name; None if it is no longer a choice."""
_Changes = dict[str, tuple[set[str], _NewPositions]]
"""For each changed node, the positions that it has lost, and those that it keeps."""


def leave_out(
    draft: Draft, tracks: Collection[str], nodes: Collection[str], removed: Collection[str]
) -> None:
    """Remove tracks with all that stands on them, and what is stated about them.

    A switch or slip in `nodes` keeps only its straight passages, and a port such as `W.diverging`
    loses its own. Track that then leads nowhere ends at a buffer. `removed` has the ids of
    elements that were never read.
    """
    if not (tracks or nodes or removed):
        return
    data, changes = draft.data, _Changes()
    before = {name for part in GRAPH_PARTS for name in data.get(part, ())}
    for node, ends in ends_by_node(draft).items():
        live = {port: end for port, end in ends.items() if end.track not in tracks}
        joined = {port: end for port, end in live.items() if f"{node}.{port}" not in nodes}
        if node in nodes or len(joined) < len(ends):
            changes[node] = _refit(draft, node, live, joined, straight_only=node in nodes)
    for track in tracks:
        data["tracks"].pop(track, None)
    for group in point_groups(draft):
        for name in [name for name, point in group.items() if point["track"] in tracks]:
            del group[name]
    if "stations" in data:
        data["stations"] = {name: each for name, each in data["stations"].items() if each["stops"]}
    gone = before.union(removed).difference(*(data.get(part, ()) for part in GRAPH_PARTS))
    _prune_stated(draft, gone, changes)


def _refit(
    draft: Draft,
    node: str,
    live: Mapping[str, TrackEnd],
    joined: Mapping[str, TrackEnd],
    *,
    straight_only: bool,
) -> tuple[set[str], _NewPositions]:
    """Make a node the kind that its remaining passages give."""
    nodes, tracks = draft.data["nodes"], draft.data["tracks"]
    old = nodes.pop(node)
    possible = NODE_KINDS[old["kind"]].passages
    kept = {
        frozenset(joined[port] for port in each.ports): each
        for each in possible
        if set(each.ports) <= joined.keys() and (not straight_only or set(each.ports) in STRAIGHT)
    }
    straight = [ends for ends, each in kept.items() if set(each.ports) in STRAIGHT]
    fit = fit_node(sorted({end for ends in kept for end in ends}), kept, {}, straight)
    if fit:
        stale = ("hand",) if NODE_KINDS[fit.kind].is_junction else ("hand", "clearance")
        nodes[node] = {k: v for k, v in old.items() if k not in stale} | {"kind": fit.kind}
        if straight_only:
            message = f"{node} is out of use, but its tracks are not; took a {fit.kind} straight on"
            draft.report("warning", "guessed", node, message)
    for end in live.values():
        if fit and end in fit.ports:
            place = f"{node}.{fit.ports[end]}"
        else:
            kind = "boundary" if old["kind"] == "boundary" else "buffer"
            place = draft.add("nodes", end.name, kind=kind, at=old.get("at"))
        tracks[end.track][end.key] = place
    new = {p.position: _position(fit, ends) for ends, p in kept.items() if fit and p.position}
    return {each.position for each in possible if each.position} - new.keys(), new


def _position(fit: PassageFit, ends: Collection[TrackEnd]) -> str | None:
    ports = {fit.ports[end] for end in ends}
    return next(each.position for each in NODE_KINDS[fit.kind].passages if set(each.ports) == ports)


def _prune_stated(draft: Draft, gone: set[str], changes: _Changes) -> None:
    stated = draft.data.get("stated", {})
    routes, sections = stated.get("routes", {}), stated.get("sections", {})
    lost = {
        "section": {n for n, each in sections.items() if gone & set(each.get("borders", ()))},
        "route": {n for n, each in routes.items() if _is_lost(each, gone, changes)},
    }
    for (noun, names), part in zip(lost.items(), (sections, routes), strict=True):
        effect = "each needs an element that is out of use, so `verify` does not check it"
        draft.inventory.skip(f"stated {noun}", count=len(names), effect=effect)
        for name in names:
            del part[name]
    for route in routes.values():
        for key, names in (("sections", lost["section"]), ("conflicts", lost["route"])):
            if key in route:
                route[key] = [name for name in route[key] if name not in names]
        switches = route.get("switches", {})
        for node in changes.keys() & switches.keys():
            if position := changes[node][1].get(switches.pop(node)):
                switches[node] = position


def _is_lost(route: Mapping[str, Any], gone: set[str], changes: _Changes) -> bool:
    settings = route.get("switches", {}).items()
    barred = any(node in changes and position in changes[node][0] for node, position in settings)
    return barred or route["entry"] in gone or route["exit"] in gone
