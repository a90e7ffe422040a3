"""The ways that the trains of each flow may take: their own, and spare loops or platforms."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from msgspec import Struct, structs

from junctura.common.errors import InputError
from junctura.interlocking.flow_paths import Driver
from junctura.interlocking.flows import REVERSAL_S, shortest_path
from junctura.interlocking.obstacles import find_own_tail
from junctura.interlocking.paths import FlowPath, Path
from junctura.interlocking.sharing import share_flows
from junctura.layout.model import Layout
from junctura.layout.schema.traffic import Flow
from junctura.motion.blocking_times import time_path
from junctura.motion.blocks import Zoning
from junctura.simulation.stages import Leg


class Ways(Struct, frozen=True):
    """A flow's trains in a period, and its ways. The first `usual` are its own; the rest spare."""

    trains: float
    legs: Sequence[Leg]
    usual: int


def find_ways(zoning: Zoning, paths: Sequence[FlowPath]) -> dict[str, Ways]:
    """Return the ways of each flow, given the paths over which capacity shares it."""
    by_flow = defaultdict[str, list[FlowPath]](list)
    for path in paths:
        by_flow[path.flow].append(path)
    return {name: _ways(zoning, name, shares) for name, shares in by_flow.items()}


def reversal_s(layout: Layout) -> float:
    stated_s = layout.description.traffic.reversal_s
    return REVERSAL_S if stated_s is None else stated_s


def _ways(zoning: Zoning, name: str, shares: Sequence[FlowPath]) -> Ways:
    layout, first = zoning.layout, shares[0]
    flow, train_m = layout.description.traffic.flows[name], first.train.length_m

    def drive(stated: Flow, shunned: frozenset[int] = frozenset()) -> list[Path]:
        path = Driver(layout, stated, train_m, reversal_s(layout), shunned).drive()
        return [path] if path and not find_own_tail(layout, path, train_m) else []

    paths = dict.fromkeys(share.path for share in shares)
    for track, stated in _stand_ins(layout, name):
        if not (found := drive(stated)):
            problem = f"flow {name} cannot be driven over {track}, which is in its `any_of`"
            raise _fault(layout, name, "undrivable", problem, "take it out of the list")
        paths.update(dict.fromkeys(found))
    usual = len(paths)
    # Taken alone, a flow is shared over every parallel track that is long enough.
    for share in share_flows(layout, zoning.areas, [shortest_path(layout, name)])[0]:
        paths.update(dict.fromkeys(drive(flow, share.shunned)))
    legs = [Leg(structs.replace(first, path=p), time_path(p, first.train, zoning)) for p in paths]
    return Ways(sum(share.trains for share in shares), legs, usual)


def _stand_ins(layout: Layout, name: str) -> Iterator[tuple[str, Flow]]:
    """Yield each track of a flow's `any_of`, and the flow with that in place of the one named."""
    flow = layout.description.traffic.flows[name]
    named = {*flow.via, *flow.stops, flow.destination}.intersection(flow.any_of) - {flow.origin}
    if flow.any_of and len(named) != 1:
        problem = f"flow {name} must name just one track of its `any_of`"
        raise _fault(layout, name, "bad-value", problem, "name one in `stops`, `via` or `to`")
    for track in flow.any_of:
        swap = dict.fromkeys(named, track)
        yield (
            track,
            structs.replace(
                flow,
                destination=swap.get(flow.destination, flow.destination),
                via=tuple(swap.get(place, place) for place in flow.via),
                stops={swap.get(place, place): dwell_s for place, dwell_s in flow.stops.items()},
            ),
        )


def _fault(layout: Layout, flow: str, code: str, problem: str, fix: str) -> InputError:
    keys = ("traffic", "flows", flow, "any_of")
    return InputError([layout.document.finding("error", code, keys, problem, fix)])
