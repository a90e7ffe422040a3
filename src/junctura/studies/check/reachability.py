"""Checks that trains can get everywhere, and that routes use every switch."""

from collections.abc import Iterator

import networkx as nx

from junctura.common.errors import Finding, listing
from junctura.interlocking.places import segments_of
from junctura.interlocking.rings import ring_signals
from junctura.interlocking.routes import TRAIN_ROUTE_BOUNDS, derive_routes, route_ends
from junctura.layout.directed import DirectedSegment, connected_parts
from junctura.layout.model import Layout
from junctura.layout.schema.node_kinds import NODE_KINDS

MAX_SEGMENTS_ROUTED = 2_000
"""In a larger layout, deriving the routes would take longer than all the checks."""

_Setting = tuple[str, str | None]


def unreachable_track(layout: Layout) -> Iterator[Finding]:
    """Find track that no train gets to from a boundary or a flow's start, even by reversing."""
    segments, parts = layout.segments, _parts(layout)

    moves = [(s.index, s.opposite) for s in segments if not s.barred]
    moves += [(s.index, turn.segment) for s in segments if not s.barred for turn in s.turns]
    # With no boundary and no flow, trains are taken to start in the largest part.
    starts = _starts(layout) or _default_starts(layout, parts[0])
    driven = {
        segments[index].undirected
        for index in _reached(moves, [segment.index for segment in starts])
        if not segments[index].barred
    }
    in_use = {segment.undirected for segment in _flow_starts(layout)}
    for number, part in enumerate(parts):
        tracks = [span.track for undirected in part for span in undirected.spans]
        if driven.isdisjoint(undirected.undirected for undirected in part) and number:
            message = (
                f"no train can reach {_named(tracks)}: nothing joins it to a boundary or a flow"
            )
            fix = "connect it, give it a boundary, or remove it"
            yield layout.document.finding(
                "warning", "unreachable-track", ("tracks", tracks[0]), message, fix
            )
            continue
        if number and in_use.isdisjoint(undirected.undirected for undirected in part):
            message = f"nothing joins {_named(tracks)} to the rest of the layout"
            yield layout.document.finding("note", "separate-part", ("tracks", tracks[0]), message)
        for undirected in part:
            if undirected.undirected not in driven:
                tracks = [span.track for span in undirected.spans]
                message = f"no train can reach {_named(tracks)}, because of one-way track"
                fix = "check `one_way` here and before it: trains run from `from` to `to`"
                yield layout.document.finding(
                    "warning", "unreachable-track", ("tracks", tracks[0]), message, fix
                )


def unused_switches(layout: Layout) -> Iterator[Finding]:
    """Find switches that no route passes. Routes count only if their cap has cut none."""
    used = _positions_on_routes(layout)
    if used is None:
        used = _positions_in_reach(layout)
    for name, node in layout.description.nodes.items():
        positions = [each.position for each in NODE_KINDS[node.kind].passages if each.position]
        unused = [position for position in positions if (name, position) not in used]
        subject, keys = f"{node.kind.replace('_', ' ')} {name}", ("nodes", name)
        if unused and unused == positions:
            fix = "check the one-way tracks around it, and that any ring has a main signal"
            yield layout.document.finding(
                "warning", "unused-switch", keys, f"no route passes {subject}", fix
            )
        elif unused:
            message = f"no route sets {subject} {listing(unused, 'or')}"
            yield layout.document.finding("note", "unused-position", keys, message)


def _positions_on_routes(layout: Layout) -> set[_Setting] | None:
    if len(layout.segments) > MAX_SEGMENTS_ROUTED:
        return None
    routes, assumptions = derive_routes(layout)
    if any(each.code == "alternatives-cut" for each in assumptions):
        return None
    return {each for route in routes for each in route.switches.items()}


def _positions_in_reach(layout: Layout) -> set[_Setting]:
    """Return those with an entry before them and an exit beyond, even over one switch twice."""
    segments = layout.segments
    entries, exits, through = [], [], set()
    on_rings = ring_signals(layout)
    for segment in segments:
        stops = [each.at_m for each in route_ends(segment, TRAIN_ROUTE_BOUNDS, on_rings)]
        starts = stops if segments[segment.opposite].turns else [0.0, *stops]
        if starts and not segment.barred_between(starts[-1], segment.length_m):
            entries.append(segment.index)
        if stops and not segment.barred_between(0.0, stops[0]):
            exits.append(segment.index)
        # A segment back to its own switch would need that in two positions.
        returns = segment.start[0] == segment.end[0] and any(
            turn.position for turn in segment.turns
        )
        if not (stops or segment.barred or returns):
            through.add(segment.index)
    moves = [(segment.index, turn.segment) for segment in segments for turn in segment.turns]
    before = _reached([(one, other) for one, other in moves if other in through], entries)
    beyond = _reached([(other, one) for one, other in moves if one in through], exits)
    return {
        (t.node, t.position)
        for index in before
        for t in segments[index].turns
        if t.segment in beyond
    }


def _reached(moves: list[tuple[int, int]], starts: list[int]) -> set[int]:
    """Return the segments that these moves lead to from the starts, which are included."""
    graph: nx.DiGraph[int] = nx.DiGraph(moves)
    graph.add_nodes_from(starts)
    return set().union(*nx.bfs_layers(graph, starts))


def _parts(layout: Layout) -> list[list[DirectedSegment]]:
    """Return the segments of each connected part, the longest part first."""
    parts = connected_parts(layout.segments)
    return sorted(parts, key=lambda part: -sum(segment.length_m for segment in part))


def _starts(layout: Layout) -> list[DirectedSegment]:
    nodes = layout.description.nodes
    entries = [segment for segment in layout.segments if nodes[segment.start[0]].kind == "boundary"]
    return [segment for segment in entries + _flow_starts(layout) if not segment.barred]


def _flow_starts(layout: Layout) -> list[DirectedSegment]:
    origins = {flow.origin for flow in layout.description.traffic.flows.values()}
    undirected = {number for origin in origins for number in segments_of(layout, origin)}
    return [segment for segment in layout.segments if segment.index // 2 in undirected]


def _default_starts(layout: Layout, part: list[DirectedSegment]) -> list[DirectedSegment]:
    segments = [
        segment
        for undirected in part
        for segment in (undirected, layout.segments[undirected.opposite])
        if not segment.barred
    ]
    return [
        segment for segment in segments if not layout.segments[segment.opposite].turns
    ] or segments


def _named(tracks: list[str]) -> str:
    return f"track{'s' * (len(tracks) > 1)} {listing(tracks)}"
