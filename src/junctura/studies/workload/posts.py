"""Operating posts: the stations and junctions of a layout, with their neighbours and trains."""

from collections.abc import Collection, Mapping, Sequence
from itertools import groupby

from msgspec import Struct

from junctura.interlocking.areas import Areas
from junctura.interlocking.paths import FlowPath
from junctura.layout.directed import DirectedSegment
from junctura.layout.model import Layout
from junctura.layout.sections import joined_groups
from junctura.studies.workload.grouping import side_by_side


class Posts(Struct, frozen=True):
    """The post of each area. A line from one post to another has none."""

    layout: Layout
    areas: Areas
    of_area: Mapping[int, str]

    @property
    def ids(self) -> list[str]:
        return sorted(set(self.of_area.values()))

    def at_node(self, node: str) -> str | None:
        return self.of_area.get(self.areas.of_node[node])

    def nearest(self, segment: DirectedSegment, at_m: float) -> str | None:
        return self.at_node((segment.start if at_m <= segment.length_m / 2 else segment.end)[0])

    def neighbours(self, own: Collection[str]) -> list[str]:
        """Return the directions: each other post that a line leads to, and each line out."""
        nodes = self.layout.description.nodes
        ends = {
            segment.end[0]
            for segment in self.layout.segments
            if self.at_node(segment.start[0]) in own
        }
        boundaries = sorted(end for end in ends if nodes[end].kind == "boundary")
        others = {post for end in ends if (post := self.at_node(end)) and post not in own}
        return sorted([*others, *self._lines_out(boundaries)])

    def movements(self, paths: Sequence[FlowPath]) -> dict[str, float]:
        """Return how many trains pass each post in a period."""
        trains = dict.fromkeys(self.ids, 0.0)
        for path in paths:
            for post, _ in groupby(map(self.of_area.get, self.areas.passed(path.path.ranges))):
                if post is not None:
                    trains[post] += path.trains
        return trains

    def _lines_out(self, boundaries: Sequence[str]) -> list[str]:
        description = self.layout.description
        nodes = {name: description.nodes[name] for name in boundaries}
        names = {name: node.name for name, node in nodes.items()}
        places = {name: n.at for name, n in nodes.items() if n.at and not description.schematic}
        return [group[0] for group in side_by_side(names, places)]


def find_posts(layout: Layout, areas: Areas, station_length_m: float) -> Posts:
    """Join junctions that a short line links, such as a station's two throats, into one post.

    A post is named after its lowest junction id. A layout with no junction is one post.
    """
    junctions = [n for n, area in enumerate(areas.areas) if area.kind == "junction"]
    if not junctions:
        name = min(area.id for area in areas.areas)
        return Posts(layout, areas, dict.fromkeys(range(len(areas.areas)), name))
    pairs = [(junction, junction) for junction in junctions]
    for segment in layout.segments[::2]:
        ends = {areas.junction_at(segment.start[0]), areas.junction_at(segment.end[0])}
        touched = [end for end in ends if end is not None]
        if len(touched) == 1 or segment.length_m < station_length_m:
            pairs += [(areas.of_segment[segment.undirected], end) for end in touched]
    of_area: dict[int, str] = {}
    for group in joined_groups(pairs):
        name = min(areas.areas[n].id for n in group if areas.areas[n].kind == "junction")
        of_area.update(dict.fromkeys(group, name))
    return Posts(layout, areas, of_area)
