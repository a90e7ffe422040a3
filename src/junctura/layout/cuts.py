"""Where each run is cut into sections: at its detectors, and where a cut must be assumed."""

from bisect import bisect_left, bisect_right
from collections.abc import Sequence

from msgspec import Struct

from junctura.layout.clearance import Clearances
from junctura.layout.description import Description
from junctura.layout.elements import SignalKind
from junctura.layout.findings import Assumption
from junctura.layout.kinds import NODE_KINDS
from junctura.layout.runs import Run, exact

DETECTOR_REACH_M = 50.0
"""A main or block signal works from a detector no further away than this."""


class Post(Struct, frozen=True, gc=False):
    """A signal on a run or lane, and the cut from which it works."""

    at_m: float
    id: str
    kind: SignalKind
    cut_m: float


class CutRun(Struct, frozen=True):
    """A run's cuts by rising distance, and the signals that face each way along it."""

    cuts: tuple[float, ...]
    forward: Sequence[Post]
    backward: Sequence[Post]


def cut_runs(
    description: Description, runs: Sequence[Run], clearances: Clearances
) -> tuple[list[CutRun], list[Assumption]]:
    spans = {span.track: (index, span) for index, run in enumerate(runs) for span in run.spans}
    detectors: list[list[float]] = [[] for _ in runs]
    for detector in description.detectors.values():
        index, span = spans[detector.track]
        detectors[index].append(span.place_of(detector.offset_m))
    for places in detectors:
        places.sort()
    cuts = [set(places) for places in detectors]
    posts: list[tuple[list[Post], list[Post]]] = [([], []) for _ in runs]
    bare = []
    for name, signal in description.signals.items():
        index, span = spans[signal.track]
        at_m, forward = span.place_of(signal.offset_m), (signal.facing == "forward") == span.forward
        cut_m = _detector_for(at_m, forward, detectors[index])
        if cut_m is None and signal.kind != "shunt":
            cuts[index].add(at_m)
            bare.append(name)
        posts[index][not forward].append(
            Post(at_m, name, signal.kind, at_m if cut_m is None else cut_m)
        )
    cut = []
    for run, places_m, (ahead, back) in zip(runs, cuts, posts, strict=True):
        if _lacks_detectors(description):
            places_m.update(_clearance_cuts(run, clearances))
        # Nothing lies beyond an end, so a cut there would leave an empty section.
        for (node, _), end_m in zip(run.ports, (0.0, run.length_m), strict=True):
            if end_m in places_m and NODE_KINDS[description.nodes[node].kind].role == "end":
                places_m.remove(end_m)
        cut.append(CutRun(tuple(sorted(places_m)), ahead, back))
    return cut, _assumptions(description, bare, clearances)


def _lacks_detectors(description: Description) -> bool:
    return not (description.detectors and description.detectors_complete)


def _detector_for(at_m: float, forward: bool, detectors: Sequence[float]) -> float | None:
    """Return the nearest detector ahead of a signal, else the nearest behind, if within reach."""
    if not detectors:
        return None
    above, below = bisect_left(detectors, at_m), bisect_right(detectors, at_m) - 1
    for index in (above, below) if forward else (below, above):
        within = 0 <= index < len(detectors)
        if within and exact(abs(detectors[index] - at_m)) <= DETECTOR_REACH_M:
            return detectors[index]
    return None


def clear_part(run: Run, clearances: Clearances) -> tuple[float, float]:
    """Return where a run is clear of the nodes at its ends: its middle alone, if it is short."""
    first, second = run.ports
    from_m = clearances.distance_m.get(first, 0.0)
    to_m = exact(run.length_m - clearances.distance_m.get(second, 0.0))
    if from_m < to_m:
        return from_m, to_m
    middle_m = exact(run.length_m / 2)
    return (
        middle_m if first in clearances.distance_m else 0.0,
        middle_m if second in clearances.distance_m else run.length_m,
    )


def _clearance_cuts(run: Run, clearances: Clearances) -> list[float]:
    ends = zip(run.ports, clear_part(run, clearances), strict=True)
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
