"""Every check of the design review, and what they leave open."""

from collections.abc import Iterator

from junctura.common.errors import Assumption, Finding
from junctura.layout.model import Layout
from junctura.motion.braking import DEFAULT_BRAKING_M_S2
from junctura.studies.check.distances import (
    close_signals,
    lengths_off_the_drawing,
    signals_at_one_detector,
)
from junctura.studies.check.reachability import unreachable_track, unused_switches
from junctura.studies.check.standing_room import (
    fouling_detectors,
    fouling_signals,
    loops_too_short_for_safety,
    short_loops,
)
from junctura.studies.check.unit_mistakes import unit_mistakes

CHECKS = (
    unreachable_track,
    unused_switches,
    fouling_detectors,
    fouling_signals,
    short_loops,
    loops_too_short_for_safety,
    close_signals,
    signals_at_one_detector,
    lengths_off_the_drawing,
    unit_mistakes,
)


def review(layout: Layout) -> list[Finding]:
    return [finding for check in CHECKS for finding in check(layout)]


def review_assumptions(layout: Layout) -> Iterator[Assumption]:
    description = layout.description
    unbraked = tuple(name for name, train in description.trains.items() if not train.braking_m_s2)
    if not description.trains:
        message = "The layout has no trains, so loop lengths and braking distances are not checked"
        yield Assumption("not-checked", message)
    elif description.signals:
        message = "Braking distances are for level track, and begin at the signal before"
        yield Assumption("braking-distance", message)
        if unbraked:
            message = f"Trains that state no `braking` stop at {DEFAULT_BRAKING_M_S2:g} m/s²"
            yield Assumption("braking-rate", message, unbraked)
