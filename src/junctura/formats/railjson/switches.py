"""RailJSON switches as nodes, and their groups as our positions."""

from collections.abc import Iterable, Mapping, Sequence

from junctura.common.errors import listing
from junctura.formats.draft import Draft
from junctura.formats.railjson.schema import Endpoint, Switch, SwitchType
from junctura.formats.signalled.passages import PassageFit, TrackEnd, fit_node
from junctura.formats.signalled.plan import add_node
from junctura.layout.geometry import Line
from junctura.layout.schema.node_kinds import NODE_KINDS

Groups = Mapping[str, Sequence[tuple[str, str]]]
"""For each way to set a switch, the pairs of ports that it then connects."""

_THROUGH = (("A1", "B1"), ("A2", "B2"))
_BUILT_IN: Mapping[str, Groups] = {
    "link": {"STATIC": [("A", "B")]},
    "point_switch": {"A_B1": [("A", "B1")], "A_B2": [("A", "B2")]},
    "crossing": {"STATIC": _THROUGH},
    "single_slip_switch": {"STATIC": _THROUGH, "A1_B2": [("A1", "B2")]},
    "double_slip_switch": {f"{a}_{b}": [(a, b)] for a in ("A1", "A2") for b in ("B1", "B2")},
}
_ORDER = ("A", "A1", "B1", "A2", "B2")
"""Where nothing else decides, ports are named in this order, which keeps a crossing's names."""
_SIDES = {"BEGIN": 0, "END": 1}

Positions = dict[str, tuple[str, dict[str, str]]]
"""For each switch, its node and our position for each group; none where there is no choice."""


def add_switches(
    draft: Draft, switches: Iterable[Switch], types: Iterable[SwitchType], lines: Mapping[str, Line]
) -> Positions:
    known = dict(_BUILT_IN)
    for each in types:
        known[each.id.lower()] = {
            group.upper(): [(c.src.upper(), c.dst.upper()) for c in connections]
            for group, connections in each.groups.items()
        }
    positions: Positions = {}
    for switch in switches:
        groups = known.get(switch.switch_type.lower(), {})
        try:
            ends = {port.upper(): _free_end(draft, end) for port, end in switch.ports.items()}
            fit = _fit(switch, groups, ends, lines)
        except ValueError as problem:
            message = f"switch {switch.id} {problem}; left it out, and took its ends as boundaries"
            draft.report("warning", "dropped", switch.id, message)
            continue
        node = add_node(draft, switch.id, None, fit.ports, lines, kind=fit.kind, name=switch.label)
        ours = {port: fit.ports[end] for port, end in ends.items()}
        positions[switch.id] = node, {g: _position(fit, ours, pairs) for g, pairs in groups.items()}
    return positions


def _free_end(draft: Draft, endpoint: Endpoint) -> TrackEnd:
    side, track = _SIDES.get(endpoint.endpoint.upper()), endpoint.track
    if side is None or track not in draft.data["tracks"]:
        raise ValueError(f"names the {endpoint.endpoint} of track {track}, which does not exist")
    end = TrackEnd(track, side)
    if end.key in draft.data["tracks"][track]:
        raise ValueError(f"shares the {endpoint.endpoint} of track {track} with another")
    return end


def _fit(
    switch: Switch, groups: Groups, ends: Mapping[str, TrackEnd], lines: Mapping[str, Line]
) -> PassageFit:
    if not groups:
        raise ValueError(f"has the unknown type {switch.switch_type}")
    pairs = [pair for each in groups.values() for pair in each]
    ports = sorted({port for pair in pairs for port in pair})
    if ports != sorted(ends) or len(set(ends.values())) < len(ends):
        raise ValueError(f"needs a track end of its own at each of {listing(ports)}")
    ports.sort(key=lambda port: _ORDER.index(port) if port in _ORDER else len(_ORDER))
    passages = {pair: frozenset(ends[port] for port in pair) for pair in pairs}
    straight = [passages[pair] for pair in _THROUGH if pair in passages]
    fit = fit_node([ends[port] for port in ports], set(passages.values()), lines, straight)
    if not fit:
        raise ValueError(f"has the type {switch.switch_type}, whose passages no kind of node has")
    return fit


def _position(fit: PassageFit, ours: Mapping[str, str], pairs: Sequence[tuple[str, str]]) -> str:
    used = [{ours[port] for port in pair} for pair in pairs]
    passages = NODE_KINDS[fit.kind].passages
    found = [each.position for each in passages if each.position and set(each.ports) in used]
    if len(found) > 1:
        return "straight" if found[0] == passages[0].position else "diverging"
    return "".join(found)
