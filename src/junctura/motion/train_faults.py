"""Trains that cannot climb, cannot start again or cannot stop, with the payload that would work."""

import math
from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING

from junctura.common.errors import Finding, Level
from junctura.common.units import KILONEWTON_N, PER_MILLE, TONNE_KG
from junctura.interlocking.paths import FlowPath, Path
from junctura.layout.model import Layout
from junctura.layout.schema.trains import Train
from junctura.motion.braking import braking_rate_m_s2
from junctura.motion.driver import Driver, performance_of
from junctura.motion.forces import Forces, StalledError
from junctura.motion.profile import mean_gradient
from junctura.motion.traction import GRAVITY_M_S2, ROTATING_MASS, Consist

if TYPE_CHECKING:
    from junctura.motion.blocking_times import Timing

BRAKE_ADHESION = 0.17
"""Assumed: a locomotive alone brakes, with this share of its weight, on sanded rail."""


def stopping_rate_m_s2(train: Train, consist: Consist | None, gradient: float) -> float:
    """Return how fast a train slows on a gradient under full brake; 0 or less if it runs away."""
    plate = consist.drive.locomotive if consist and consist.drive else None
    on_fall_m_s2 = GRAVITY_M_S2 * gradient / (consist.rotating_mass if consist else ROTATING_MASS)
    if consist and plate and plate.brake_force_n:
        return -consist.acceleration_m_s2(-plate.brake_force_n, gradient)
    rate_m_s2 = braking_rate_m_s2(train) + on_fall_m_s2
    if consist and plate and not train.braking_m_s2:
        # The usual rate must not flatter a heavy train that only its locomotive brakes.
        force_n = BRAKE_ADHESION * plate.mass_kg * GRAVITY_M_S2
        return min(rate_m_s2, -consist.acceleration_m_s2(-force_n, gradient))
    return rate_m_s2


def cannot_climb(layout: Layout, flow: FlowPath, path: Path, stall: StalledError) -> Finding:
    def runs(payload_kg: float) -> bool:
        try:
            return bool(Driver(path, performance_of(layout, flow, payload_kg)))
        except StalledError:
            return False

    stands = stall.at_m in {path.head_m * path.starts_standing or -1, *(s.at_m for s in path.stops)}
    verb, code = ("cannot start", "cannot-restart") if stands else ("stalls", "cannot-climb")
    problem = (
        f"{verb} {place_on(path, stall.at_m)}, on {stall.gradient / PER_MILLE:z.3g} ‰: its "
        f"{stall.consist.mass_kg / TONNE_KG:,.0f} t need "
        f"{stall.consist.resistance_n(stall.gradient) / KILONEWTON_N:.1f} kN, and it pulls "
        f"{stall.force_n / KILONEWTON_N:.1f} kN"
    )
    return _finding(layout, flow, "error", code, problem, runs, "use a stronger locomotive")


def train_warnings(layout: Layout, timing: "Timing") -> Iterator[Finding]:
    """Yield what is wrong with a train that does get through while nothing holds it up."""
    yield from _cannot_restart(layout, timing)
    yield from _cannot_stop(layout, timing)


def place_on(path: Path, at_m: float) -> str:
    """Name a chainage by its track and offset."""
    for shift_m, part in path.measured():
        if at_m <= shift_m + part.to_m or part is path.ranges[-1]:
            on_m = min(max(at_m - shift_m, part.from_m), part.to_m)
            span = next(span for span in part.segment.spans if span.to_m >= on_m)
            return f"on track {span.track} at {span.offset_of(on_m):,.0f} m"
    return ""


def _cannot_restart(layout: Layout, timing: "Timing") -> Iterator[Finding]:
    flow, driver = timing.flow, timing.driver
    stuck = [
        (forces, reservation)
        for reservation in timing.reservations[1:]
        if (forces := driver.forces_at(reservation.wait_m))
        and not forces.can_start(reservation.wait_m)
    ]
    if not stuck:
        return

    def starts(payload_kg: float) -> bool:
        consist = performance_of(layout, flow, payload_kg).consist
        return all(
            consist and Forces(consist, forces.gradient, forces.supply).can_start(each.wait_m)
            for forces, each in stuck
        )

    first = stuck[0][1]
    where = f"at signal {first.signal}" if first.signal else place_on(timing.path, first.wait_m)
    problem = f"could not start again if it were held {where}"
    yield _finding(
        layout, flow, "warning", "cannot-restart", problem, starts, "never hold it there"
    )


def _cannot_stop(layout: Layout, timing: "Timing") -> Iterator[Finding]:
    flow, path = timing.flow, timing.path
    if not any(part.segment.gradients for part in path.ranges):
        return
    gradient, at_m = min(
        (rise, at_m)
        for base_m, move in path.moves()
        for mean in [mean_gradient(move, base_m, path.train_m)]
        for at_m, rise in zip(mean.xs, mean.ys, strict=True)
    )

    def stops(payload_kg: float) -> bool:
        consist = performance_of(layout, flow, payload_kg).consist
        return stopping_rate_m_s2(flow.train, consist, gradient) > 0

    if stopping_rate_m_s2(flow.train, timing.driver.performance.consist, gradient) <= 0:
        problem = (
            f"cannot stop {place_on(path, at_m)}: the fall of {-gradient / PER_MILLE:.3g} ‰ "
            f"outweighs its brake"
        )
        yield _finding(layout, flow, "warning", "cannot-stop", problem, stops, "brake its cars too")


def _finding(
    layout: Layout,
    flow: FlowPath,
    level: Level,
    code: str,
    problem: str,
    works: Callable[[float], bool],
    other_fix: str,
) -> Finding:
    fix = f"{other_fix}, as no lighter payload would work"
    if flow.payload_kg and works(0.0):
        low, high = 0, math.ceil(flow.payload_kg / TONNE_KG)
        while high - low > 1:
            middle = (low + high) // 2
            low, high = (middle, high) if works(middle * TONNE_KG) else (low, middle)
        fix = f"the heaviest payload that would work is {low:,} t; or {other_fix}"
    message = f"the train of flow {flow.flow} {problem}"
    return layout.document.finding(level, code, ("traffic", "flows", flow.flow), message, fix)
