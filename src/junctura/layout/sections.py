"""Track detection sections: the parts that stay connected between detectors."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from typing import TypeVar

import networkx as nx

from junctura.common.naming import unique
from junctura.layout.borders import SegmentBorders
from junctura.layout.schema.node_kinds import NODE_KINDS
from junctura.layout.schema.track import Node
from junctura.layout.segments import Segment

_Node = TypeVar("_Node")


def find_sections(
    nodes: Mapping[str, Node], segments: Sequence[Segment], borders: Sequence[SegmentBorders]
) -> tuple[list[str], list[tuple[int, ...]]]:
    """Return the ids of the sections, and for each segment those of its parts between borders.

    A section is named after its switch or crossing with the lowest id; on plain track, after its
    track, with a number where the track has several.
    """
    uncut = (
        segment.ports for segment, each in zip(segments, borders, strict=True) if not each.borders
    )
    groups = joined_groups([(first[0], second[0]) for first, second in uncut])
    group_of = {node: group for group in groups for node in group}
    at_node: dict[str, int] = {}
    stems: list[tuple[str, bool]] = []

    def section_at(node: str, track: str) -> int:
        if node not in at_node:
            group = group_of.get(node, (node,))
            junctions = [each for each in group if NODE_KINDS[nodes[each].kind].is_junction]
            at_node.update(dict.fromkeys(group, len(stems)))
            stems.append((min(junctions), False) if junctions else (track, True))
        return at_node[node]

    of_segments = []
    for segment, each in zip(segments, borders, strict=True):
        sections = [section_at(segment.ports[0][0], segment.spans[0].track)]
        spans = iter(segment.spans)
        span = next(spans)
        for at_m in each.borders[:-1]:
            while span.to_m <= at_m:
                span = next(spans)
            sections.append(len(stems))
            stems.append((span.track, True))
        if each.borders:
            sections.append(section_at(segment.ports[1][0], segment.spans[-1].track))
        of_segments.append(tuple(sections))
    return _ids(stems), of_segments


def joined_groups(pairs: Iterable[tuple[_Node, _Node]]) -> list[set[_Node]]:
    """Return the groups of nodes that these pairs join, directly or through each other.

    >>> [sorted(group) for group in joined_groups([("a", "b"), ("c", "d"), ("e", "a")])]
    [['a', 'b', 'e'], ['c', 'd']]
    """
    graph: nx.Graph[_Node] = nx.Graph()
    graph.add_edges_from(pairs)
    return list(nx.connected_components(graph))


def _ids(stems: Sequence[tuple[str, bool]]) -> list[str]:
    on_track = Counter(stem for stem, plain in stems if plain)
    numbered: dict[str, int] = {}
    ids = []
    for stem, plain in stems:
        if plain and on_track[stem] > 1:
            numbered[stem] = numbered.get(stem, 0) + 1
            ids.append(f"{stem}:{numbered[stem]}")
        else:
            ids.append(stem)
    return unique(ids)
