"""How long does a train take when it has the track to itself, and how much energy does it need?"""

from collections.abc import Iterator, Sequence

from msgspec import Struct, structs

from junctura.common.errors import Assumption, InputError, input_error, suggestion
from junctura.common.result import Result
from junctura.interlocking.paths import FlowPath
from junctura.interlocking.ranges import tracks_of
from junctura.layout.model import Layout
from junctura.motion.blocking_times import BlockingTimes, Timing
from junctura.motion.scenario import Scenario, prepare
from junctura.studies.running_time.profile import (
    Grade,
    Odometer,
    ProfilePoint,
    SpeedLimit,
    energy_kwh,
    grades,
    speed_limits,
    speed_profile,
)

_ABOUT_SHARING = ("shared-flows", "default-period", "signals-complete")
"""Assumptions about sharing the track, which do not bear on a lone train."""


class TimedStop(Struct, frozen=True, kw_only=True):
    place: str
    reason: str
    """`stop`, `loading`, `tipping`, `reversal` or `switches`."""
    at_m: float
    arrival_s: float
    dwell_s: float


class Journey(Struct, frozen=True, kw_only=True):
    """One train of a flow. Distances and times count from where its head starts."""

    flow: str
    running_time_s: float
    standing_s: float
    """The part of the running time that is spent at stops."""
    distance_m: float
    top_speed_km_h: float
    """The highest that the train reaches."""
    energy_kwh: float | None
    """Traction at the wheel; None for a train that does not run by forces."""
    tracks: tuple[str, ...]
    stops: tuple[TimedStop, ...]
    profile: tuple[ProfilePoint, ...]
    limits: tuple[SpeedLimit, ...]
    gradients: tuple[Grade, ...]


class RunningTimes(Result, frozen=True, kw_only=True):
    """Every flow's journey. That of the flow asked for, or of the only one, stands on top too."""

    variant: str
    flows: tuple[Journey, ...]
    flow: str | None = None
    running_time_s: float | None = None
    energy_kwh: float | None = None
    tracks: tuple[str, ...] = ()
    stops: tuple[TimedStop, ...] = ()
    profile: tuple[ProfilePoint, ...] = ()

    @property
    def journey(self) -> Journey | None:
        """The journey of `flow`."""
        return next((each for each in self.flows if each.flow == self.flow), None)


def running_time(
    layout: Layout,
    *,
    flow: str | None = None,
    variant: str | None = None,
    speed: float | str | None = None,
) -> RunningTimes:
    """Return the journey of a lone train of each flow, from its start to its end, with its stops.

    Args:
        layout: The layout. Without `traffic`, flows between its ends are assumed.
        flow: The flow whose `running_time_s`, `energy_kwh`, `tracks`, `stops` and `profile` stand
            at the top of the result. By default that is the layout's only flow, if it has just one.
        variant: The variant, whose equipment decides where trains stop to throw switches.
        speed: Replaces every train's top speed: in km/h, or text with a unit.

    Returns:
        The journeys under `flows`, with times in s, distances in m and energy in kWh.

    >>> import junctura
    >>> junction = junctura.example("cross-cut-junction")
    >>> by_hand, interlocked = (
    ...     running_time(junction, flow="a", variant=name) for name in ("unequipped", "equipped")
    ... )
    >>> round(by_hand.running_time_s - interlocked.running_time_s)
    270
    """
    scenario = prepare(layout, variant, speed)
    stated = scenario.flows.stated
    if flow is not None and flow not in stated:
        message = f"there is no flow {flow}"
        raise input_error("unknown-name", message, suggestion(flow, stated), element=flow)
    # Each flow is timed on its own, so that one that stalls does not hide the one asked for.
    times = BlockingTimes(_with_paths(scenario, ()))
    timings, left_out = [], list[Assumption]()
    for path in _lone_paths(scenario):
        try:
            timings.append(times.time(path))
        except InputError as error:
            if flow in (None, path.flow):
                raise
            left_out += [Assumption(f.code, f"Left out: {f.message}") for f in error.findings]
    times.timings = timings
    journeys = tuple(map(_journey, timings))
    flow = next(iter(stated)) if len(stated) == 1 else flow
    on_top = {
        key: getattr(journey, key)
        for journey in journeys
        if journey.flow == flow
        for key in ("flow", "running_time_s", "energy_kwh", "tracks", "stops", "profile")
    }
    return RunningTimes(
        name=layout.name,
        variant=scenario.variant,
        flows=journeys,
        assumptions=(
            *_assumptions(scenario, journeys),
            *left_out,
            *(each for each in scenario.assumptions if each.code not in _ABOUT_SHARING),
            *(each for each in times.assumptions if each.code not in _ABOUT_SHARING),
        ),
        **on_top,
    )


def _with_paths(scenario: Scenario, paths: Sequence[FlowPath]) -> Scenario:
    return structs.replace(scenario, flows=structs.replace(scenario.flows, paths=paths))


def _lone_paths(scenario: Scenario) -> list[FlowPath]:
    """Return each flow's first path, which its trains take while nothing is in their way."""
    first: dict[str, FlowPath] = {}
    for path in scenario.flows.paths:
        first.setdefault(path.flow, path)
    return list(first.values())


def _journey(timing: Timing) -> Journey:
    path, profile, stops = timing.path, speed_profile(timing), tuple(_stops(timing))
    return Journey(
        flow=timing.flow.flow,
        running_time_s=timing.arrival_s(),
        standing_s=float(sum(stop.dwell_s for stop in stops)),
        distance_m=profile[-1].at_m,
        top_speed_km_h=max(point.speed_km_h for point in profile),
        energy_kwh=energy_kwh(timing),
        tracks=tracks_of(path.ranges),
        stops=stops,
        profile=tuple(profile),
        limits=tuple(speed_limits(timing)),
        gradients=tuple(grades(path)),
    )


def _stops(timing: Timing) -> Iterator[TimedStop]:
    run_m, last_m, clock_s = Odometer(timing.path), 0.0, 0.0
    for stop in timing.path.stops:
        # Several stops at one place follow each other.
        if (at_m := run_m(stop.at_m)) > last_m:
            last_m, clock_s = at_m, timing.trajectory.reaches(stop.at_m)
        yield TimedStop(
            place=stop.place, reason=stop.reason, at_m=at_m, arrival_s=clock_s, dwell_s=stop.dwell_s
        )
        clock_s += stop.dwell_s


def _assumptions(scenario: Scenario, journeys: Sequence[Journey]) -> Iterator[Assumption]:
    message = (
        "Each train runs alone and as fast as it may, with no allowance. It passes a boundary at "
        "speed, and stands at any other start or end"
    )
    yield Assumption("lone-train", message)
    if any(each.energy_kwh is not None for each in journeys):
        message = "Energy is the work at the wheel, without losses, auxiliaries or regeneration"
        yield Assumption("energy", message)
    if without := tuple(each.flow for each in journeys if each.energy_kwh is None):
        message = "No energy is given where the train has no `locomotive` or `tractive_effort`"
        yield Assumption("no-energy", message, without)
    paths = scenario.flows.paths
    if several := tuple(dict.fromkeys(path.flow for path in paths if path.label != path.flow)):
        message = "Of its parallel tracks, a flow is timed on the first; `via` names another"
        yield Assumption("first-path", message, several)
