"""Throw times and sighting distances. Sources give them by element, and format 1 by equipment."""

from collections.abc import Iterable, Mapping
from statistics import median
from typing import Any

from junctura.common.errors import listing
from junctura.common.units import KM_H
from junctura.formats.draft import Draft

POWERED_SWITCHES = ("auto_interlocking", "central", "main_line", "moving_block")
"""The built-in kinds of equipment whose switches an interlocking throws."""
LINESIDE_SIGNALS = (
    "auto_signals",
    "auto_interlocking",
    "central",
    "line_block",
    "mechanical",
    "main_line",
)
"""Those whose signals a driver has to see."""


def set_throw_time(draft: Draft, times_s: Iterable[float | None]) -> None:
    """Take the longest throw time, since a route waits for its slowest switch. Zero is no time."""
    if stated := [each for each in times_s if each and each > 0]:
        basis = "the longest throw time that the file states"
        _set(draft, POWERED_SWITCHES, "switching", max(stated), "s", basis)


def set_sighting(draft: Draft, distances_m: Mapping[str, float | None]) -> None:
    """Take the median time to run each signal's sighting distance at the limit before it.

    Where no such signal has a speed limit, the median distance is the equipment's `approach`.
    """
    signals, tracks = draft.data.get("signals", {}), draft.data["tracks"]
    seen = [
        (distance_m, _limit_before(signals[name], tracks[signals[name]["track"]]))
        for name, distance_m in distances_m.items()
        if distance_m and distance_m > 0 and name in signals and signals[name]["kind"] != "shunt"
    ]
    if times_s := [distance_m / (km_h * KM_H) for distance_m, km_h in seen if km_h]:
        share = f"at {len(times_s):,} of {len(signals):,} signals"
        basis = f"the median time to run the sighting distance at the speed limit, {share}"
        _set(draft, LINESIDE_SIGNALS, "sighting", median(times_s), "s", basis)
        draft.inventory.skip(
            "sighting distance with no speed limit", count=len(seen) - len(times_s)
        )
    elif seen:
        basis = "the median sighting distance, as no speed limit there turns it into a time"
        _set(draft, LINESIDE_SIGNALS, "approach", median(m for m, _ in seen), "m", basis)


def _limit_before(signal: Mapping[str, Any], track: Mapping[str, Any]) -> float | None:
    forward, at_m = signal["facing"] == "forward", signal["offset"]
    limit = track.get("speed") if forward else track.get("speed_backward", track.get("speed"))
    if isinstance(limit, list):
        passed = (km_h for from_m, km_h in limit[::-1] if from_m < at_m + 0.001 * (not forward))
        limit = next(passed, limit[0][1])
    return None if limit in (None, "none") else float(limit)


def _set(
    draft: Draft, kinds: tuple[str, ...], key: str, value: float, unit: str, basis: str
) -> None:
    value = round(value, 1)
    for kind in kinds:
        draft.data.setdefault("equipment", {}).setdefault(kind, {})[key] = value
    message = f"{key} is {value:g} {unit} for the equipment {listing(kinds)}: {basis}"
    fix = "to change it, state `equipment` in a file that has this one as its `base`"
    draft.report("note", "stated-times", key, message, fix=fix)
