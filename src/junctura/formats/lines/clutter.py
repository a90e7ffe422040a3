"""Leaving out what is drawn but is not track: symbols, overshoots and lines traced twice."""

import math
from collections import defaultdict
from collections.abc import Sequence
from itertools import combinations

import shapely

from junctura.common.errors import listing
from junctura.formats.draft import Draft
from junctura.formats.lines.ends import is_loose
from junctura.formats.lines.mesh import EdgeChain, Mesh, MeshEdge
from junctura.formats.lines.nearby import Nearby, on_one_level, place
from junctura.layout.geometry import XY, bearing, linestrings, point_along

LONGEST_TICK_M = 5.0
"""A lone line up to this long, across the track, is a sleeper, a buffer stop or a tick."""
STEEP_SINE = math.sin(math.radians(40))
SHORTEST_RING_M = 30.0
"""No train runs round a closed line that is shorter: it is a symbol."""
SHORTEST_TRACING_M = 10.0
"""A shorter line close beside another may be the first piece of a turnout."""
MAX_SAMPLES = 200
"""At how many points a line is compared with those beside it."""


def drop_symbols(mesh: Mesh, draft: Draft, snap_m: float) -> None:
    nearby, dropped = Nearby(mesh), []
    for chain in mesh.chains():
        first, last = chain.ends
        length_m = mesh.length_m(chain)
        ring = first == last and mesh.degree(first) == 2 and length_m < SHORTEST_RING_M
        lone = mesh.degree(first) == mesh.degree(last) == 1 and length_m <= LONGEST_TICK_M
        if ring or (lone and _lies_across(nearby, chain, snap_m)):
            dropped.append(chain)
    for chain in dropped:
        mesh.remove(chain.edges)
    if names := list(dict.fromkeys(chain.edges[0].stroke.id for chain in dropped)):
        message = f"took short lines across the track and small rings for symbols: {listing(names)}"
        draft.report("note", "dropped", names[0], message)


def _lies_across(nearby: Nearby, chain: EdgeChain, snap_m: float) -> bool:
    mesh = nearby.mesh
    line = mesh.line(chain)
    along, half_m = bearing(line[0], line[-1]), mesh.length_m(chain) / 2
    middle, drawn = point_along(line, half_m), shapely.LineString(line)
    for edge in nearby.around(middle, half_m + snap_m):
        ends = mesh.points[edge.start], mesh.points[edge.end]
        steep = abs(math.sin(bearing(*ends) - along)) > STEEP_SINE
        other = edge not in chain.edges and on_one_level(mesh, chain.edges[0], edge, middle)
        if steep and other and drawn.distance(shapely.LineString(ends)) <= snap_m:
            # The tick itself is as steep to a short piece of track as that is to the tick.
            longer = mesh.length_m(mesh.walk(edge.start, edge)) > 2 * half_m
            if longer or mesh.length_m(mesh.walk(edge.end, edge)) > 2 * half_m:
                return True
    return False


def drop_tracings(mesh: Mesh, snap_m: float) -> None:
    """Leave out each whole line that runs within `snap_m` of others, whatever is joined to it."""
    nearby = Nearby(mesh)
    strokes: defaultdict[int, list[MeshEdge]] = defaultdict(list)
    for edge in mesh.edges:
        strokes[id(edge.stroke)].append(edge)
    lengths_m = {key: sum(map(mesh.edge_m, edges)) for key, edges in strokes.items()}
    for key in sorted(strokes, key=lengths_m.__getitem__):
        long = lengths_m[key] > max(SHORTEST_TRACING_M, 2 * snap_m)
        if long and _is_covered(nearby, strokes[key], snap_m):
            mesh.doubled[strokes[key][0].stroke.id] = None
            mesh.remove(strokes[key])


def drop_strays(mesh: Mesh, draft: Draft, snap_m: float, shortest_m: float = 0.0) -> None:
    """Leave out each dead end that never gets further than `snap_m` from other track."""
    nearby = Nearby(mesh)
    loose = frozenset(vertex for vertex in range(len(mesh.arms)) if is_loose(mesh, vertex))
    for chain in sorted(mesh.chains(loose), key=mesh.length_m):
        tips = [end for end in chain.ends if end in loose]
        # A junction that has lost its other stub is none now, and this is the line itself.
        whole = all(end in loose or mesh.degree(end) != 2 for end in chain.ends)
        length_m = mesh.length_m(chain)
        if tips and whole and length_m > shortest_m and _is_covered(nearby, chain.edges, snap_m):
            stroke, where = chain.edges[0].stroke, place(mesh.points[tips[0]])
            message = f"left out {length_m:.3g} m of {stroke.id} at {where}"
            reason = "it overshoots or doubles another line"
            draft.report("note", "trimmed", stroke.id, f"{message}: {reason}", stroke.line)
            mesh.remove(chain.edges)


def _is_covered(nearby: Nearby, edges: Sequence[MeshEdge], snap_m: float) -> bool:
    mesh, own = nearby.mesh, set(edges)

    def beside_another(edge: MeshEdge, point: XY) -> bool:
        others = (other for other in nearby.around(point, snap_m) if other not in own)
        return any(on_one_level(mesh, edge, other, point) for other in others)

    tips = ((edge, vertex) for edge in (edges[0], edges[-1]) for vertex in (edge.start, edge.end))
    if not all(beside_another(edge, mesh.points[vertex]) for edge, vertex in tips):
        return False
    step_m = max(snap_m, sum(map(mesh.edge_m, edges)) / MAX_SAMPLES)
    for edge in edges:
        ends = mesh.points[edge.start], mesh.points[edge.end]
        steps = range(math.ceil(mesh.edge_m(edge) / step_m) + 1)
        if not all(beside_another(edge, point_along(ends, step * step_m)) for step in steps):
            return False
    return True


def drop_slivers(mesh: Mesh, snap_m: float) -> None:
    """Of two lines between the same junctions that never part, keep the first."""
    between: defaultdict[frozenset[int], list[EdgeChain]] = defaultdict(list)
    for chain in mesh.chains():
        between[frozenset(chain.ends)].append(chain)
    for chains in between.values():
        for one, other in combinations(chains, 2):
            if one.edges[0] in mesh.edges and other.edges[0] in mesh.edges:
                first, second = linestrings([mesh.line(one), mesh.line(other)])
                if shapely.hausdorff_distance(first, second) <= snap_m:
                    mesh.doubled[other.edges[0].stroke.id] = None
                    mesh.remove(other.edges)
