"""Choosing the arrangement of each connected part that has the fewest bridges and bends."""

from collections.abc import Mapping, Sequence

import shapely

from junctura.layout.directed import DirectedSegment, connected_parts
from junctura.layout.geometry import linestrings
from junctura.layout.model import Layout
from junctura.report.drawing.schematic.embedding import embed
from junctura.report.drawing.schematic.network import network_of
from junctura.report.drawing.schematic.ports import NodePorts, node_ports
from junctura.report.drawing.schematic.sweep import Joint, stack_embedded, stack_tracks

FEW_BRIDGES = 4
JUNCTIONS_PER_BRIDGE = 4
"""The stated hands are doubted if they need more bridges than both of these allow."""
HANDS_DROPPED = "The stated hands of the switches would tangle the track, and are not kept."
HANDS_GUESSED = "Where the layout does not say on which side a leg leaves, one is chosen."


def stacked_parts(layout: Layout) -> tuple[list[list[Joint]], str]:
    """Return the joints of each part, and a note if some hands are not the layout's own."""
    parts = sorted(connected_parts(layout.segments), key=len, reverse=True)
    ports = node_ports(layout)
    stacked = [_stacked(layout, part, ports) for part in parts]
    junctions = [each for each in ports.values() if len(each.far) > 1]
    bridges = _bridges(stacked)
    stated = any(node.hand for node in layout.description.nodes.values())
    # Programs disagree on which way a hand is seen. The wrong way tangles every crossover.
    if stated and bridges > max(FEW_BRIDGES, len(junctions) / JUNCTIONS_PER_BRIDGE):
        unhanded = {node: each._replace(handed=len(each.far) < 2) for node, each in ports.items()}
        free = [_stacked(layout, part, unhanded) for part in parts]
        if _bridges(free) < bridges / 2:
            return free, HANDS_DROPPED
    guessed = any(not each.handed and len(each.near) == 1 for each in junctions)
    return stacked, HANDS_GUESSED if guessed else ""


def _stacked(
    layout: Layout, part: Sequence[DirectedSegment], ports: Mapping[str, NodePorts]
) -> list[Joint]:
    """Sweep a part. If that takes a bridge or a bend, see whether an embedding does better."""
    swept = stack_tracks(network_of(layout, part, ports))
    bridges, bends = _detours(swept)
    if not (bridges or bends) or _has_real_bridge(layout, part):
        return swept
    both_ways = [each for segment in part for each in (segment, layout.segments[segment.opposite])]
    boundaries = {joint.node for joint in swept if joint.kind == "boundary"}
    plane = embed(both_ways, ports, boundaries)
    # Without a ring or a place to turn, a bend would only wrap a flyover round the line's end.
    if not plane or (any(plane.bends.values()) and not bends):
        return swept
    return min(stack_embedded(network_of(layout, part, *plane)), swept, key=_detours)


def _has_real_bridge(layout: Layout, part: Sequence[DirectedSegment]) -> bool:
    lines = [layout.tracks[span.track].line or () for segment in part for span in segment.spans]
    if layout.description.schematic or not all(lines):
        return False
    tracks = linestrings(lines)
    return bool(shapely.STRtree(tracks).query(tracks, "crosses").size)


def _detours(joints: Sequence[Joint]) -> tuple[int, int]:
    kinds = [joint.kind for joint in joints]
    return kinds.count("bridge"), kinds.count("bend")


def _bridges(stacked: Sequence[Sequence[Joint]]) -> int:
    return sum(_detours(joints)[0] for joints in stacked)
