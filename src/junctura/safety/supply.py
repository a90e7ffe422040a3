"""The trolley wire's voltage along a haul. The substation nearest by track feeds a train alone."""

import math
from collections.abc import Mapping

import networkx as nx
import numpy as np
from msgspec import Struct

from junctura.layout.model import Layout
from junctura.layout.schema.haulage import Substation
from junctura.safety.hauls import Floats, Haul


class Supply(Struct, frozen=True, eq=False):
    """At each chainage, the substation's voltage and the resistance of the line from there."""

    at_m: Floats
    voltage_v: Floats
    line_ohm: Floats

    def at(self, at_m: float) -> tuple[float, float]:
        voltage_v = np.interp(at_m, self.at_m, self.voltage_v)
        return float(voltage_v), float(np.interp(at_m, self.at_m, self.line_ohm))

    def weakest(self, from_m: float, to_m: float) -> tuple[float, float]:
        """Return the lowest voltage and the highest resistance between two chainages."""
        at_m = [from_m, to_m, *self.at_m[(self.at_m > from_m) & (self.at_m < to_m)]]
        voltage_v = np.interp(at_m, self.at_m, self.voltage_v).min()
        return float(voltage_v), float(np.interp(at_m, self.at_m, self.line_ohm).max())


def ideal_supply(voltage_v: float) -> Supply:
    return Supply(np.zeros(1), np.array([voltage_v]), np.zeros(1))


def supply_along(layout: Layout, haul: Haul, rated_v: float) -> Supply | None:
    """Return the supply of a haul; None if no track leads to it from any substation."""
    substations = list(layout.description.substations.values())
    at_m = np.unique(np.concatenate(haul.knots_m()))
    distances_m = np.array([_distances_m(layout, haul, each, at_m) for each in substations])
    if not np.isfinite(distances_m).any():
        return None
    nearest = distances_m.argmin(axis=0)
    voltage_v = np.array([each.voltage_v or rated_v for each in substations])
    ohm_per_m = np.array([each.resistance for each in substations])
    return Supply(at_m, voltage_v[nearest], ohm_per_m[nearest] * distances_m.min(axis=0))


def _distances_m(layout: Layout, haul: Haul, substation: Substation, at_m: Floats) -> Floats:
    to_node_m = _to_nodes_m(layout, substation)
    distances_m = np.full(len(at_m), math.inf)
    from_m = 0.0
    for cover in haul.covers(0.0, haul.length_m):
        track = layout.tracks[cover.track]
        # Each track also takes the points beyond it, until the next one takes them over.
        onward = at_m >= from_m
        offsets_m = cover.from_m + (at_m[onward] - from_m) * (1 if cover.forward else -1)
        start_m, end_m = (to_node_m.get(node, math.inf) for node, _ in track.ports)
        ways = [start_m + offsets_m, end_m + track.length_m - offsets_m]
        if cover.track == substation.track:
            ways.append(abs(offsets_m - substation.offset_m))
        distances_m[onward] = np.maximum(np.min(ways, axis=0), 0.0)
        from_m += abs(cover.to_m - cover.from_m)
    return distances_m


def _to_nodes_m(layout: Layout, substation: Substation) -> Mapping[object, float]:
    wire: nx.MultiGraph[object] = nx.MultiGraph()
    for track in layout.tracks.values():
        wire.add_edge(track.ports[0][0], track.ports[1][0], weight=track.length_m)
    fed = layout.tracks[substation.track]
    feeders_m = (substation.offset_m, max(fed.length_m - substation.offset_m, 0.0))
    for (node, _), length_m in zip(fed.ports, feeders_m, strict=True):
        wire.add_edge(substation, node, weight=length_m)
    return nx.single_source_dijkstra_path_length(wire, substation)
