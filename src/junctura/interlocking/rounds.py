"""Rounds: flows that one train runs in turn, as a fleet states them or as their ends suggest."""

import math
from collections import Counter
from collections.abc import Iterator, Mapping
from itertools import combinations

from junctura.common.errors import Finding, listing
from junctura.common.ranges import tidy
from junctura.interlocking.paths import Stop
from junctura.layout.model import Layout
from junctura.layout.schema.traffic import Fleet, Flow


def leads_to(layout: Layout, one: Flow, other: Flow) -> bool:
    """Tell whether a train that has ended one flow can begin the other."""
    outside = layout.is_boundary(one.destination) and layout.is_boundary(other.origin)
    return outside or one.destination == other.origin


def successions(fleet: Fleet) -> list[tuple[str, str]]:
    """Return each flow of a round with the one that follows it."""
    return list(zip(fleet.flows, (*fleet.flows[1:], *fleet.flows[:1]), strict=True))


def terminal_stop(fleets: Mapping[str, Fleet], name: str, flow: Flow) -> Stop:
    """Return the loading or tipping that follows a flow: the longest, if its fleets differ."""
    own = [fleet for fleet in fleets.values() if name in fleet.flows]
    dwell_s = max((f.loading_s if flow.empty else f.tipping_s for f in own), default=0.0)
    return Stop(0.0, dwell_s, flow.destination, "loading" if flow.empty else "tipping")


def inferred_fleets(layout: Layout, flows: Mapping[str, Flow]) -> dict[str, Fleet]:
    """Return a fleet for each two flows that lead out and back, and each that leads round alone."""
    flows = {name: flow for name, flow in flows.items() if flow.trains}

    def likeness(pair: tuple[str, str]) -> int:
        out, back = flows[pair[0]], flows[pair[1]]
        if (out.train, out.service) != (back.train, back.service) or not (
            leads_to(layout, out, back) and leads_to(layout, back, out)
        ):
            return 0
        ends = (out.destination == back.origin) + (back.destination == out.origin)
        return ends + (out.empty != back.empty)

    def rank(pair: tuple[str, str]) -> tuple[bool, float, int, list[str]]:
        """Flows that meet on the layout come first, then those with as many trains."""
        out, back = flows[pair[0]], flows[pair[1]]
        is_through = layout.is_boundary(out.destination) and layout.is_boundary(back.destination)
        return is_through, abs(out.trains - back.trains), -likeness(pair), sorted(pair)

    rounds: list[tuple[str, ...]] = []
    unpaired = set(flows)
    for pair in sorted(filter(likeness, combinations(flows, 2)), key=rank):
        if unpaired.issuperset(pair):
            unpaired.difference_update(pair)
            rounds.append(pair)
    rounds += [(n,) for n, flow in flows.items() if n in unpaired and leads_to(layout, flow, flow)]
    return {" with ".join(each): Fleet(each, math.ceil(flows[each[0]].trains)) for each in rounds}


def fleet_faults(layout: Layout) -> list[Finding]:
    """Return an error for each fleet whose flows do not make a round."""
    return [
        layout.document.finding(
            "error", code, ("traffic", "fleets", name), f"fleet {name} {problem}", fix
        )
        for name, fleet in layout.description.traffic.fleets.items()
        for code, problem, fix in _faults(layout, fleet)
    ]


def uneven_rounds(layout: Layout) -> Iterator[Finding]:
    """Yield a warning for each fleet whose own flows plan different numbers of rounds."""
    traffic = layout.description.traffic
    users = Counter(flow for fleet in traffic.fleets.values() for flow in set(fleet.flows))
    for name, fleet in traffic.fleets.items():
        own = (flow for flow in fleet.flows if users[flow] == 1)
        rounds = {flow: tidy(traffic.flows[flow].trains / fleet.flows.count(flow)) for flow in own}
        if len(set(rounds.values())) > 1:
            plans = listing([f"{count:g} on {flow}" for flow, count in rounds.items()])
            message = f"fleet {name} runs its flows in turn, but their plans differ: {plans}"
            keys, fix = ("traffic", "fleets", name), "give each flow of a round the same `trains`"
            yield layout.document.finding("warning", "uneven-round", keys, message, fix)


def _faults(layout: Layout, fleet: Fleet) -> Iterator[tuple[str, str, str]]:
    flows = layout.description.traffic.flows
    if not fleet.flows:
        yield "missing-key", "has no flows", "list those of one round, in order"
    for name, following in successions(fleet):
        if not leads_to(layout, flows[name], flows[following]):
            end, start = flows[name].destination, flows[following].origin
            problem = f"ends flow {name} at {end}, but its next, {following}, starts at {start}"
            fix = "list flows that lead round, each from where the last ends"
            yield "broken-round", problem, fix
    if fleet.loading_s and not any(flows[name].empty for name in fleet.flows):
        fix = "mark the flow to the loading point `empty: true`, or give that track a stop"
        yield "bad-value", "has a loading time, but no empty flow that it could follow", fix
