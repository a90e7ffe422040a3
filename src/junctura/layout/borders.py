"""Section borders: at each detector, and where one must be assumed."""

from bisect import bisect_left, bisect_right
from collections.abc import Sequence

from msgspec import Struct, structs

from junctura.common.errors import Assumption
from junctura.layout.clearance import Clearances
from junctura.layout.schema.layout_file import Description
from junctura.layout.schema.node_kinds import NODE_KINDS
from junctura.layout.segments import Segment, SignalPoint, round_distance

DETECTOR_REACH_M = 50.0
"""A main or block signal works from a detector no further away than this."""


class SegmentBorders(Struct, frozen=True):
    """A segment's section borders by rising distance, and the signals that face each way."""

    borders: tuple[float, ...]
    forward: Sequence[SignalPoint]
    backward: Sequence[SignalPoint]


def find_borders(
    description: Description, segments: Sequence[Segment], clearances: Clearances
) -> tuple[list[SegmentBorders], list[Assumption]]:
    found, bare = [], set()
    for segment in segments:
        borders_m = set(segment.detectors_m)
        signals: tuple[list[SignalPoint], list[SignalPoint]] = ([], [])
        for signal, forward in segment.signals:
            detector_m = _detector_for(signal.at_m, forward, segment.detectors_m)
            if detector_m is not None:
                signal = structs.replace(signal, border_m=detector_m)
            elif signal.kind != "shunt":
                borders_m.add(signal.at_m)
                bare.add(signal.id)
            signals[not forward].append(signal)
        if _lacks_detectors(description):
            borders_m.update(_clearance_borders(segment, clearances))
        # Nothing lies beyond an end, so a border there would leave an empty section.
        for (node, _), end_m in zip(segment.ports, (0.0, segment.length_m), strict=True):
            if end_m in borders_m and NODE_KINDS[description.nodes[node].kind].role == "end":
                borders_m.remove(end_m)
        found.append(SegmentBorders(tuple(sorted(borders_m)), *signals))
    return found, _assumptions(
        description, [n for n in description.signals if n in bare], clearances
    )


def _lacks_detectors(description: Description) -> bool:
    return not (description.detectors and description.detectors_complete)


def _detector_for(at_m: float, forward: bool, detectors: Sequence[float]) -> float | None:
    """Return the nearest detector ahead of a signal, else the nearest behind, if within reach."""
    if not detectors:
        return None
    above, below = bisect_left(detectors, at_m), bisect_right(detectors, at_m) - 1
    for index in (above, below) if forward else (below, above):
        within = 0 <= index < len(detectors)
        if within and round_distance(abs(detectors[index] - at_m)) <= DETECTOR_REACH_M:
            return detectors[index]
    return None


def clear_part(segment: Segment, clearances: Clearances) -> tuple[float, float]:
    """Return where a segment is clear of the nodes at its ends: only its middle, if short."""
    first, second = segment.ports
    from_m = clearances.distance_m.get(first, 0.0)
    to_m = round_distance(segment.length_m - clearances.distance_m.get(second, 0.0))
    if from_m < to_m:
        return from_m, to_m
    middle_m = round_distance(segment.length_m / 2)
    return (
        middle_m if first in clearances.distance_m else 0.0,
        middle_m if second in clearances.distance_m else segment.length_m,
    )


def _clearance_borders(segment: Segment, clearances: Clearances) -> list[float]:
    ends = zip(segment.ports, clear_part(segment, clearances), strict=True)
    return [at_m for port, at_m in ends if port in clearances.distance_m]


def _assumptions(
    description: Description, bare: list[str], clearances: Clearances
) -> list[Assumption]:
    assumptions = []
    if bare:
        message = (
            f"A section border is assumed at each signal with no detector within "
            f"{DETECTOR_REACH_M:g} m"
        )
        assumptions.append(Assumption("cut-at-signal", message, tuple(bare)))
    if clearances.distance_m and _lacks_detectors(description):
        known = "only some of its" if description.detectors else "no"
        message = (
            f"The layout has {known} detectors: a section border is assumed at the clearance "
            f"point beyond every port of every switch and crossing, or halfway along a short track"
        )
        assumptions.append(Assumption("cut-at-clearance", message))
    if clearances.distance_m:
        fallback = f"{description.clearance_m:g} m out"
        message = f"Clearance points are taken to lie {fallback}"
        if clearances.measured:
            message = (
                f"Clearance points lie where the file says or where the legs are "
                f"{description.clearance_width_m:g} m apart; at toes and elsewhere, {fallback}"
            )
        assumptions.append(Assumption("clearance", message))
    return assumptions
