"""Figures that are possible, but far likelier to have been meant in another unit."""

from collections.abc import Iterator

from junctura.common.errors import Finding
from junctura.common.units import KILOWATT_W, TONNE_KG
from junctura.layout.document import Keys
from junctura.layout.model import Layout

JOINT_M, SHORTEST_TRACK_M = 0.1, 5.0
"""A fractional length between these is probably in km. Any other may just join two switches."""
MAX_KG_PER_M = 50 * TONNE_KG
"""Four times what the heaviest ore trains carry."""
MIN_GRADIENT = 0.05 / 1000
SHORTEST_TERMINAL_S = 30.0
"""No train is loaded or tipped in less."""
MAX_RIM_POWER_SHARE = 1.5
"""Force times speed cannot exceed the power, but plates round all three."""


def unit_mistakes(layout: Layout) -> Iterator[Finding]:
    for keys, message, meant in _slips(layout):
        fix = f"if that is not meant, write its unit: `{meant}`"
        yield layout.document.finding("warning", "doubtful-unit", keys, message, fix)
    for name, each in layout.description.locomotives.items():
        if (rim_w := each.force_n * each.speed_m_s) > MAX_RIM_POWER_SHARE * each.power_w:
            message = (
                f"locomotive {name} has {each.power_w / KILOWATT_W:g} kW, but its force and "
                f"speed take {rim_w / KILOWATT_W:,.0f} kW"
            )
            fix = "check all three against its rating plate"
            yield layout.document.finding(
                "warning", "doubtful-unit", ("locomotives", name), message, fix
            )


def _slips(layout: Layout) -> Iterator[tuple[Keys, str, str]]:
    description = layout.description
    for name, train in description.trains.items():
        if train.payload_kg > MAX_KG_PER_M * train.length_m:
            tonnes = train.payload_kg / TONNE_KG
            message = f"train {name} carries {tonnes:,.0f} t on {train.length_m:g} m"
            yield ("trains", name), message, f"{tonnes:.0f} kg"
    for name, fleet in description.traffic.fleets.items():
        for key, time_s in (("loading", fleet.loading_s), ("tipping", fleet.tipping_s)):
            if 0 < time_s < SHORTEST_TERMINAL_S:
                message = f"fleet {name} has a {key} time of only {time_s:g} seconds"
                yield ("traffic", "fleets", name), message, f"{time_s:g} min"
    # What is drawn, or was imported with its drawing, has been measured and not typed.
    typed = ((n, t) for n, t in description.tracks.items() if not layout.tracks[n].line)
    for name, track in typed:
        if track.length_m and JOINT_M < track.length_m < SHORTEST_TRACK_M and track.length_m % 1:
            message = f"track {name} is {track.length_m:g} metres long"
            yield ("tracks", name), message, f"{track.length_m:g} km"
    steepest = {
        name: max((abs(rise) for _, rise in track.gradient), default=0.0)
        for name, track in description.tracks.items()
    }
    name = max(steepest, key=steepest.__getitem__)
    if 0 < steepest[name] < MIN_GRADIENT:
        message = f"the steepest track, {name}, has a gradient of {steepest[name] * 1000:g} ‰"
        yield ("tracks", name), message, f"{steepest[name] * 100_000:g} %"
