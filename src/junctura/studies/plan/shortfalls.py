"""Where no equipment is enough: the pairs of flows that need track of their own."""

from collections import Counter

import numpy as np
from msgspec import Struct

from junctura.capacity.occupancy import AreaLoad
from junctura.capacity.pairwise import successions
from junctura.interlocking.areas import AreaKind
from junctura.motion.scenario import Scenario


class FlowPair(Struct, frozen=True):
    """Two flows, or one with itself, and the utilisation that comes of their sharing track."""

    a: str
    b: str
    utilisation: float


class Shortfall(Struct, frozen=True, kw_only=True):
    """An area that stays over the limit, and the pairs of flows to separate to relieve it."""

    area: str
    kind: AreaKind
    equipment: str
    utilisation: float
    most_demand: float
    pairs: tuple[FlowPair, ...]


def shortfall(
    scenario: Scenario, load: AreaLoad, utilisation: float, demand: float, limit: float
) -> Shortfall:
    area, kind = scenario.areas.areas[load.area], scenario.equipment[load.area]
    taken_s = successions(load.trains) * (load.headways_s + kind.reserve_s)
    shares: Counter[tuple[str, str]] = Counter()
    scale = utilisation / np.nansum(taken_s)
    for i, j in np.argwhere(np.nan_to_num(taken_s)).tolist():
        a, b = sorted((load.movements[i].path.flow, load.movements[j].path.flow))
        shares[a, b] += scale * taken_s[i, j]
    pairs = [FlowPair(a, b, float(share)) for (a, b), share in shares.most_common()]
    # Separating two flows is the usual fix. A flow is split only if that is not enough.
    if sum(pair.utilisation for pair in pairs if pair.a == pair.b) <= limit:
        pairs = [pair for pair in pairs if pair.a != pair.b]
    left = utilisation - np.cumsum([pair.utilisation for pair in pairs])
    # The plan's flows have the demand in them already, unless they are assumed.
    most = load.growth(scenario.flows.period_s, kind.reserve_s).most_demand(limit)
    return Shortfall(
        area=area.id,
        kind=area.kind,
        equipment=kind.name,
        utilisation=utilisation,
        most_demand=most if scenario.flows.assumed else most * demand,
        pairs=tuple(pairs[: np.count_nonzero(left > limit) + 1]),
    )
