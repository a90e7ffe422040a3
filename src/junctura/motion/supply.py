"""The trolley wire's voltage along a path. The substation nearest by track feeds a train alone."""

import math
from collections.abc import Mapping
from functools import lru_cache

import networkx as nx
from msgspec import Struct

from junctura.common.errors import InputError
from junctura.interlocking.paths import Path
from junctura.layout.model import Layout
from junctura.layout.schema.haulage import Substation
from junctura.layout.segments import round_distance
from junctura.motion.profile import Polyline

SAMPLE_M = 50.0
"""The supply is worked out so often along a track, and is linear in between."""


class Supply(Struct, frozen=True):
    """At each chainage, the substation's voltage and the resistance of the line from there."""

    voltage_v: Polyline
    line_ohm: Polyline

    def at(self, at_m: float) -> tuple[float, float]:
        return self.voltage_v.at(at_m), self.line_ohm.at(at_m)


def ideal_supply(voltage_v: float) -> Supply:
    return Supply(Polyline([0.0], [voltage_v]), Polyline([0.0], [0.0]))


def supply_along(layout: Layout, path: Path, rated_v: float, flow: str) -> Supply:
    """Return the supply along a path; the rated voltage if the layout has no substation."""
    if not (substations := list(layout.description.substations.values())):
        return ideal_supply(rated_v)
    to_nodes_m = [_to_nodes_m(layout, each) for each in substations]
    fed: dict[float, tuple[float, float]] = {}
    for at_m, track, offset_m in _samples(layout, path):
        distance_m, nearest = min(
            (_distance_m(layout, track, offset_m, each, to_nodes_m[n]), n)
            for n, each in enumerate(substations)
        )
        if math.isinf(distance_m):
            message = f"no track leads from any substation to flow {flow}"
            keys, fix = ("substations",), "place a substation on its tracks"
            raise InputError([layout.document.finding("error", "unfed", keys, message, fix)])
        feeder = substations[nearest]
        fed[at_m] = feeder.voltage_v or rated_v, feeder.resistance * distance_m
    at_ms = sorted(fed)
    return Supply(*(Polyline(at_ms, [fed[at_m][n] for at_m in at_ms]) for n in (0, 1)))


def _samples(layout: Layout, path: Path) -> list[tuple[float, str, float]]:
    """Return the chainage, track and offset of points along a path, those of substations too."""
    samples = []
    for shift_m, part in path.measured():
        for span in part.segment.spans:
            from_m, to_m = max(span.from_m, part.from_m), min(span.to_m, part.to_m)
            count = max(math.ceil((to_m - from_m) / SAMPLE_M), 1)
            places_m = [from_m + (to_m - from_m) * n / count for n in range(count)] + [to_m]
            feeders = layout.description.substations.values()
            places_m += [span.place_of(s.offset_m) for s in feeders if s.track == span.track]
            samples += [
                (round_distance(shift_m + at_m), span.track, span.offset_of(at_m))
                for at_m in places_m
                if from_m <= at_m <= to_m
            ]
    return samples


def _distance_m(
    layout: Layout,
    name: str,
    offset_m: float,
    feeder: Substation,
    to_node_m: Mapping[object, float],
) -> float:
    track = layout.tracks[name]
    start_m, end_m = (to_node_m.get(node, math.inf) for node, _ in track.ports)
    direct_m = abs(offset_m - feeder.offset_m) if name == feeder.track else math.inf
    return max(min(start_m + offset_m, end_m + track.length_m - offset_m, direct_m), 0.0)


@lru_cache(maxsize=32)
def _to_nodes_m(layout: Layout, substation: Substation) -> Mapping[object, float]:
    """Return the distance by track from a substation to each node of the graph."""
    fed = layout.tracks[substation.track]
    feeders_m = (substation.offset_m, max(fed.length_m - substation.offset_m, 0.0))
    distances_m: dict[object, float] = {}
    for (end, _), feeder_m in zip(fed.ports, feeders_m, strict=True):
        reached = nx.single_source_dijkstra_path_length(layout.graph, end, weight="length_m")
        for node, distance_m in reached.items():
            distances_m[node] = min(distances_m.get(node, math.inf), feeder_m + distance_m)
    return distances_m
