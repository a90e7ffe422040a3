"""Fleets for a layout that states none, so that their size can be swept."""

import math
from collections.abc import Iterator
from dataclasses import replace
from itertools import combinations

from msgspec import structs

from junctura.common.errors import Assumption
from junctura.layout.model import Layout
from junctura.layout.schema.traffic import Fleet, Flow


def with_rounds(layout: Layout) -> tuple[Layout, Assumption]:
    """Return the layout with a fleet for each round that its flows make."""
    traffic = layout.description.traffic
    fleets = {
        " with ".join(names): Fleet(names, math.ceil(traffic.flows[names[0]].trains))
        for names in _rounds(layout)
    }
    message = (
        "The layout has no `fleets`. Trains stand only for their `stops`, are back at once from "
        "beyond a boundary, and are dealt in proportion to the flows of these rounds"
    )
    described = structs.replace(layout.description, traffic=structs.replace(traffic, fleets=fleets))
    return replace(layout, description=described), Assumption("rounds", message, tuple(fleets))


def _rounds(layout: Layout) -> Iterator[tuple[str, ...]]:
    """Yield the flows that lead out and back in pairs, then those that lead round alone."""
    described = layout.description
    flows = {name: flow for name, flow in described.traffic.flows.items() if flow.trains}
    outside = {name for name, node in described.nodes.items() if node.kind == "boundary"}

    def leads_to(one: Flow, other: Flow) -> bool:
        return one.destination == other.origin or {one.destination, other.origin} <= outside

    def likeness(pair: tuple[str, str]) -> int:
        out, back = flows[pair[0]], flows[pair[1]]
        if out.train != back.train or not (leads_to(out, back) and leads_to(back, out)):
            return 0
        ends = (out.destination == back.origin) + (back.destination == out.origin)
        return ends + (out.empty != back.empty)

    unpaired = set(flows)
    for pair in sorted(filter(likeness, combinations(flows, 2)), key=likeness, reverse=True):
        if unpaired.issuperset(pair):
            unpaired.difference_update(pair)
            yield pair
    yield from ((n,) for n, flow in flows.items() if n in unpaired and leads_to(flow, flow))
