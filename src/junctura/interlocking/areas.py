"""Areas: junctions, where trains cannot wait between the switches, and the lines between them."""

import math
from collections.abc import Mapping, Sequence
from itertools import compress
from typing import Literal

from msgspec import Struct

from junctura.common.errors import Assumption
from junctura.common.naming import unique
from junctura.layout.directed import DirectedSegment
from junctura.layout.model import Layout
from junctura.layout.schema.node_kinds import NODE_KINDS
from junctura.layout.schema.trains import DEFAULT_TRAIN
from junctura.layout.sections import joined_groups
from junctura.layout.segments import round_distance

AreaKind = Literal["junction", "line"]


class Area(Struct, frozen=True):
    id: str
    kind: AreaKind
    nodes: tuple[str, ...]
    tracks: tuple[str, ...]


class Areas(Struct, frozen=True):
    """Every area, and the index of the one that each node and each segment belongs to."""

    areas: Sequence[Area]
    of_node: Mapping[str, int]
    of_segment: Sequence[int]
    assumptions: tuple[Assumption, ...]

    def is_line(self, segment: DirectedSegment) -> bool:
        return self.areas[self.of_segment[segment.undirected]].kind == "line"

    def lets_through(self, segment: DirectedSegment) -> bool:
        """Tell whether a segment lies inside a junction and can be driven."""
        return not (self.is_line(segment) or segment.barred)

    def junction_at(self, node: str) -> int | None:
        """Return the junction of a switch or crossing; None for any other node."""
        index = self.of_node[node]
        return index if self.areas[index].kind == "junction" else None

    def edges(self, segment: DirectedSegment) -> tuple[float, float]:
        """Return where a line leaves one junction and meets the next; infinity where it has none.

        A detector inside the clearance point brings the edge in with it, so that the line's own
        section, in which trains wait, is not charged to the junction.
        """
        from_m, to_m = -math.inf, math.inf
        if self.junction_at(segment.start[0]) is not None:
            from_m = min((segment.clear_from_m, *segment.borders[:1]))
        if self.junction_at(segment.end[0]) is not None:
            to_m = max((segment.clear_to_m, *segment.borders[-1:]))
        return from_m, to_m

    def by_element(self, layout: Layout) -> dict[str, int]:
        """Return the area of everything that can name one. An area's own id goes first."""
        of_track = {track: n for n, area in enumerate(self.areas) for track in area.tracks}
        description = layout.description
        points = (*description.signals.items(), *description.detectors.items())
        of_point = {name: of_track[point.track] for name, point in points}
        return {
            **of_point,
            **of_track,
            **self.of_node,
            **{a.id: n for n, a in enumerate(self.areas)},
        }


def standing_length_m(layout: Layout) -> float:
    """Return the room that a waiting train needs: the longest train, unless the file says."""
    description = layout.description
    if description.standing_length_m is not None:
        return description.standing_length_m
    return max(train.length_m for train in description.trains.values() or [DEFAULT_TRAIN])


def find_areas(layout: Layout, standing_m: float | None = None) -> Areas:
    standing_m = standing_length_m(layout) if standing_m is None else standing_m
    nodes, segments = layout.description.nodes, layout.segments[::2]
    switches = {name: {name} for name, node in nodes.items() if NODE_KINDS[node.kind].is_junction}
    ends = [(segment.start[0], segment.end[0]) for segment in segments]
    inner = [
        first in switches and last in switches and _too_short(segment, standing_m)
        for segment, (first, last) in zip(segments, ends, strict=True)
    ]
    for group in joined_groups(list(compress(ends, inner))):
        switches.update(dict.fromkeys(group, group))
    members = [(group, list[str]()) for group in {id(g): g for g in switches.values()}.values()]
    junctions = len(members)
    of_node = {node: index for index, (group, _) in enumerate(members) for node in group}
    of_segment = []
    for segment, short in zip(segments, inner, strict=True):
        if not short:
            members.append((set(), []))
        index = of_node[segment.start[0]] if short else len(members) - 1
        of_segment.append(index)
        for span in segment.spans:
            members[index][1].append(span.track)
            for node, _ in layout.tracks[span.track].ports:
                if of_node.setdefault(node, index) == index:
                    members[index][0].add(node)
    ids = unique(min((*group, *tracks)) for group, tracks in members)
    areas = [
        Area(name, "junction" if n < junctions else "line", tuple(sorted(group)), tuple(tracks))
        for n, (name, (group, tracks)) in enumerate(zip(ids, members, strict=True))
    ]
    message = (
        f"Switches and crossings form one junction where less than {standing_m:g} m of clear "
        f"track lies between them"
    )
    return Areas(
        areas, of_node, of_segment, (Assumption("standing-length", message),) * bool(junctions)
    )


def _too_short(segment: DirectedSegment, standing_m: float) -> bool:
    clear_m = round_distance(segment.clear_to_m - segment.clear_from_m)
    return clear_m < standing_m or clear_m == 0
