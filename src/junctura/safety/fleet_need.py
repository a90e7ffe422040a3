"""The fewest trains that the traffic needs, for comparison with the size of a possible gridlock."""

import math
from collections.abc import Collection
from statistics import fmean

from junctura.safety.hauls import Haul
from junctura.safety.level import Level
from junctura.safety.pairs import Spread
from junctura.safety.wiring import Wiring


def trains_through(level: Level, wiring: Wiring, sections: Collection[str]) -> tuple[int, int]:
    """Return the fewest trains that the rounds over these sections need, and their stated fleet.

    The need is the mean number of trains under way, loading or tipping, if none ever waits.
    """
    fleets = level.layout.description.traffic.fleets
    fleet_of = {flow: name for name, fleet in fleets.items() for flow in fleet.flows}
    flows = {
        haul.path.flow
        for haul, line in zip(level.hauls, wiring.lines, strict=True)
        if any(control.section in sections for control in line.controls)
    }
    involved = {fleet_of[flow] for flow in flows if flow in fleet_of}
    busy = sum(
        service.trains_per_s * _haul_time_s(service.haul, spread)
        for service, spread in zip(level.services, level.spreads, strict=True)
        if service.haul.path.flow in flows or fleet_of.get(service.haul.path.flow) in involved
    )
    return math.ceil(round(busy, 6)), sum(fleets[name].trains for name in involved)


def _haul_time_s(haul: Haul, spread: Spread) -> float:
    running_s = fmean(curve.time_s[-1] for curve in spread.curves)
    return haul.start_dwell_s + running_s + haul.end_dwell_s
