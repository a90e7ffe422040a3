"""Detectors inside junctions, which let independent movements run together."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import accumulate, groupby
from operator import itemgetter

from networkx.utils import UnionFind

from junctura.interlocking.search import search_paths
from junctura.layout.directed import DirectedSegment
from junctura.layout.model import Layout
from junctura.motion.scenario import Scenario
from junctura.studies.place_signals.sites import PER_METRE, Purpose, Site, site_at


def inner_detectors(
    scenario: Scenario, detectors: Mapping[int, Sequence[float]]
) -> Iterator[tuple[Site, Purpose]]:
    """Cut every track inside a junction, then join again what no two movements need apart."""
    areas, movements = scenario.areas, _movements(scenario)
    users: defaultdict[str, set[int]] = defaultdict(set)
    for number, nodes in enumerate(movements):
        for node in nodes:
            users[node].add(number)
    rivals = [set[int]().union(*(users[node] for node in nodes)) for nodes in movements]
    driven = {part.segment.undirected for path in scenario.flows.paths for part in path.path.ranges}
    sections: UnionFind[str] = UnionFind()
    inner = [segment for segment in scenario.layout.segments[::2] if not areas.is_line(segment)]
    # The shortest go first, as a detector on one of them is the likeliest to foul.
    for segment in sorted(
        inner, key=lambda segment: (segment.clear_to_m - segment.clear_from_m, segment.length_m)
    ):
        if detectors[segment.index]:
            continue
        site = site_at(segment, _clearest_m(scenario.layout, segment))
        one, other = (users[sections[node]] for node, _ in (segment.start, segment.end))
        releases = scenario.equipment[areas.of_segment[segment.undirected]].sectional_release
        if not all(other <= rivals[number] for number in one):
            yield site, "parallel_moves"
        elif (
            releases and segment.undirected in driven and segment.clear_from_m < segment.clear_to_m
        ):
            yield site, "release"
        else:
            sections.union(segment.start[0], segment.end[0])
            users[sections[segment.start[0]]] = one | other


def _clearest_m(layout: Layout, segment: DirectedSegment) -> float:
    """Return the middle of a segment, or the nearest point to it that fouls no other leg."""
    behind_m, ahead_m = (
        0.0 if port[1] == "toe" else layout.clearances.distance_m[port]
        for port in (segment.start, segment.end)
    )
    middle_m, last_m = (segment.clear_from_m + segment.clear_to_m) / 2, segment.length_m - ahead_m
    if behind_m > last_m:
        return middle_m
    inset_m = min(1 / PER_METRE, (last_m - behind_m) / 2)
    return min(max(middle_m, behind_m + inset_m), last_m - inset_m)


def _movements(scenario: Scenario) -> list[frozenset[str]]:
    """Return the nodes of each path through a junction: the traffic's, and from entry to exit."""
    segments, areas = scenario.layout.segments, scenario.areas
    found: dict[frozenset[str], None] = {}
    for _, move in (move for path in scenario.flows.paths for move in path.path.moves()):
        lines = accumulate(int(areas.is_line(each.segment)) for each in move.ranges)
        for _, through in groupby(zip(lines, move.ranges, strict=True), key=itemgetter(0)):
            found[frozenset(each.turn.node for _, each in through if each.turn)] = None
    for line in (each for each in segments if areas.is_line(each) and not each.barred):
        for index, ways in search_paths(segments, line, areas.lets_through, limit=1).paths.items():
            if areas.is_line(segments[index]) and not segments[index].barred:
                found[frozenset(turn.node for turn in ways[0].turns())] = None
    return list(found)
