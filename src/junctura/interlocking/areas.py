"""Areas: junctions, where trains cannot wait between the switches, and the lines between them."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from itertools import compress
from typing import Literal

from msgspec import Struct, structs

from junctura.common.errors import Assumption, input_error, suggestion
from junctura.common.naming import unique
from junctura.interlocking.area_names import area_names
from junctura.interlocking.places import segments_of, stands_at
from junctura.interlocking.ranges import SegmentRange
from junctura.layout.directed import DirectedSegment
from junctura.layout.model import Layout
from junctura.layout.ports import Port
from junctura.layout.schema.node_kinds import NODE_KINDS
from junctura.layout.schema.trains import Train
from junctura.layout.sections import joined_groups

LOOP_REACH = 6
UNSIGNALLED_LOOP_REACH = 2
"""The most segments in the track parallel to a loop track. Two allow for a siding off it."""

AreaKind = Literal["junction", "line"]


class Area(Struct, frozen=True):
    id: str
    kind: AreaKind
    nodes: tuple[str, ...]
    tracks: tuple[str, ...]
    name: str = ""
    """What a person calls it, such as "Alassio to Albenga". No two areas share one."""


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
            **{area.name: n for n, area in enumerate(self.areas)},
            **of_point,
            **of_track,
            **self.of_node,
            **{a.id: n for n, a in enumerate(self.areas)},
        }

    def named(self, layout: Layout, element: str) -> int:
        """Return the area that a user names by any of its elements, or raise InputError."""
        known = self.by_element(layout)
        if element not in known:
            message = f"there is no area, and nothing in one, called {element}"
            raise input_error("unknown-name", message, suggestion(element, known), element=element)
        return known[element]

    def passed(self, ranges: Iterable[SegmentRange]) -> Iterator[int]:
        """Yield the area of each range and of the node after it, in the order of travel."""
        for part in ranges:
            yield self.of_segment[part.segment.undirected]
            if part.turn:
                yield self.of_node[part.turn.node]


def trains_in_use(layout: Layout) -> dict[str, Train]:
    """Return the types of train that flows use; all of them where there are no flows."""
    trains, flows = layout.description.trains, layout.description.traffic.flows
    used = {flow.train for flow in flows.values()}
    return {name: train for name, train in trains.items() if name in used} or dict(trains)


def standing_length_m(layout: Layout) -> float:
    """Return the room that a waiting train needs: the longest in use, unless the file says."""
    if (stated_m := layout.description.standing_length_m) is not None:
        return stated_m
    return max(train.length_m for train in trains_in_use(layout).values() or [layout.default_train])


def is_leg(layout: Layout, port: Port) -> bool:
    kind = NODE_KINDS[layout.description.nodes[port[0]].kind]
    return kind.is_junction and port[1] != "toe"


def is_loop_track(layout: Layout, segment: DirectedSegment) -> bool:
    """Tell whether a train can get round a segment, from one end to the other, close beside it."""
    segments, own = layout.segments, segment.undirected
    if not (is_leg(layout, segment.start) and is_leg(layout, segment.end)):
        return False
    signals = segment.signals + segments[segment.opposite].signals
    # In a throat every track has some path beside it, but only signals make trains wait there.
    reach = LOOP_REACH if any(s.kind == "main" for s in signals) else UNSIGNALLED_LOOP_REACH
    after = {turn.segment for turn in segment.turns}
    front = {turn.segment ^ 1 for turn in segments[segment.opposite].turns}
    for _ in range(reach):
        front = {t.segment for n in front for t in segments[n].turns if t.segment // 2 != own}
        if any(turn.segment in after for n in front for turn in segments[n].turns):
            return True
    return False


def _room_needed(layout: Layout) -> Callable[[DirectedSegment], float]:
    """Return the least clear length at which some train of the traffic can wait on a segment."""
    longest_m, described = standing_length_m(layout), layout.description
    if described.standing_length_m is not None or not described.traffic.flows:
        return lambda segment: longest_m
    stopping_m = defaultdict[int, float](lambda: longest_m)
    for flow in described.traffic.flows.values():
        train_m = described.trains[flow.train].length_m if flow.train else longest_m
        turning = flow.via if flow.reverse else ()
        for place in (flow.origin, flow.destination, *flow.stops, *flow.any_of, *turning):
            for index in segments_of(layout, place) if stands_at(layout, place) else ():
                stopping_m[index] = min(stopping_m[index], train_m)
    shortest_m = min((t.length_m for t in trains_in_use(layout).values()), default=longest_m)

    def needed_m(segment: DirectedSegment) -> float:
        between = shortest_m <= segment.clear_length_m < longest_m
        return (
            shortest_m
            if between and is_loop_track(layout, segment)
            else stopping_m[segment.undirected]
        )

    return needed_m


def find_areas(layout: Layout, standing_m: float | None = None) -> Areas:
    """Return the areas for the layout's traffic, or for trains that need `standing_m` to wait."""
    needed_m = _room_needed(layout) if standing_m is None else lambda _: standing_m
    nodes, segments = layout.description.nodes, layout.segments[::2]
    switches = {name: {name} for name, node in nodes.items() if NODE_KINDS[node.kind].is_junction}
    ends = [(segment.start[0], segment.end[0]) for segment in segments]
    inner = [
        first in switches
        and last in switches
        and not 0 < segment.clear_length_m >= needed_m(segment)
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
    room_m = standing_length_m(layout) if standing_m is None else standing_m
    message = (
        f"Switches and crossings form one junction where less than {room_m:g} m of clear track "
        f"lies between them, unless a shorter train stops or crosses there"
    )
    assumptions = (Assumption("standing-length", message),) * bool(junctions)
    return _named(layout, Areas(areas, of_node, of_segment, assumptions))


def _named(layout: Layout, found: Areas) -> Areas:
    named = zip(found.areas, area_names(layout, found), strict=True)
    return structs.replace(found, areas=[structs.replace(a, name=name) for a, name in named])
