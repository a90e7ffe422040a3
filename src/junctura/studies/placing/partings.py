"""Detectors inside junctions, which let independent movements run together."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import accumulate, groupby
from operator import itemgetter

from networkx.utils import UnionFind

from junctura.interlocking.assumed import assumed_flows
from junctura.layout.lanes import Lane
from junctura.layout.model import Layout
from junctura.studies.placing.sites import PER_METRE, Purpose, Site, site_at
from junctura.studies.scenario import Scenario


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
    driven = {stretch.lane.run for path in scenario.flows.paths for stretch in path.path.stretches}
    sections: UnionFind[str] = UnionFind()
    inner = [lane for lane in scenario.layout.lanes[::2] if not areas.is_line(lane)]
    # The shortest go first, as a detector on one of them is the likeliest to foul.
    for lane in sorted(
        inner, key=lambda lane: (lane.clear_to_m - lane.clear_from_m, lane.length_m)
    ):
        if detectors[lane.index]:
            continue
        site = site_at(lane, _clearest_m(scenario.layout, lane))
        one, other = (users[sections[node]] for node, _ in (lane.start, lane.end))
        releases = scenario.equipment[areas.of_run[lane.run]].sectional_release
        if not all(other <= rivals[number] for number in one):
            yield site, "parallel_moves"
        elif releases and lane.run in driven and lane.clear_from_m < lane.clear_to_m:
            yield site, "release"
        else:
            sections.union(lane.start[0], lane.end[0])
            users[sections[lane.start[0]]] = one | other


def _clearest_m(layout: Layout, lane: Lane) -> float:
    """Return the middle of a lane, or the nearest point to it that fouls no switch's other leg."""
    behind_m, ahead_m = (
        0.0 if port[1] == "toe" else layout.clearances.distance_m[port]
        for port in (lane.start, lane.end)
    )
    middle_m, last_m = (lane.clear_from_m + lane.clear_to_m) / 2, lane.length_m - ahead_m
    if behind_m > last_m:
        return middle_m
    inset_m = min(1 / PER_METRE, (last_m - behind_m) / 2)
    return min(max(middle_m, behind_m + inset_m), last_m - inset_m)


def _movements(scenario: Scenario) -> list[frozenset[str]]:
    """Return the nodes of each way through a junction: the traffic's, and from entry to exit."""
    paths = list(scenario.flows.paths)
    if not scenario.flows.assumed:
        paths += assumed_flows(scenario.layout, scenario.areas)[0]
    found: dict[frozenset[str], None] = {}
    for move in (move for path in paths for move in path.path.moves):
        lines = accumulate(int(scenario.areas.is_line(each.lane)) for each in move.stretches)
        for _, through in groupby(zip(lines, move.stretches, strict=True), key=itemgetter(0)):
            found[frozenset(each.turn.node for _, each in through if each.turn)] = None
    return list(found)
