"""The unhindered run of each train of a timetable, with its waits for the schedule."""

from collections import defaultdict
from collections.abc import Mapping, Sequence

from msgspec import Struct, structs

from junctura.common.errors import Assumption
from junctura.interlocking.paths import FlowPath, Stop
from junctura.motion.blocking_times import BlockingTimes
from junctura.motion.scenario import Scenario
from junctura.motion.timetable.departures import Timetable, TimetabledTrain
from junctura.motion.timetable.keeping import KEEPING, CallPoints, Hold, held

TOO_TIGHT_S = 60.0
"""A train that is later than this with nothing in its way is reported."""


class Runs(Struct, frozen=True):
    """Trains that wait alike on one path share a path of `scenario`, which has those waits."""

    scenario: Scenario
    trains: Mapping[str, Sequence[TimetabledTrain]]
    """By the label of their path. Each one's `time_s` is when it is at the start of that."""
    assumptions: tuple[Assumption, ...] = ()


def scheduled_runs(timetable: Timetable) -> Runs:
    scenario = timetable.scenario
    dealt = _dealt(timetable.trains, scenario.flows.paths)
    if not timetable.places:
        message = "Every train runs as fast as it may from its time, and stops as its flow says"
        return Runs(scenario, dealt, (Assumption("unhindered", message),))
    paths, trains, too_tight = [], {}, []
    for timing in BlockingTimes(scenario).timings:
        flow, points = timing.flow, CallPoints(timing, timetable.places[timing.flow.flow])
        calls = range(len(points.at_m))
        alike = defaultdict[tuple[Hold, ...], list[TimetabledTrain]](list)
        for train in dealt[flow.label]:
            start_s = points.start_s(train)
            holds = points.holds(train, calls, timing.trajectory, start_s)
            alike[holds].append(structs.replace(train, time_s=start_s))
        for n, (holds, own) in enumerate(alike.items()):
            label, trajectory = f"{flow.label}\n{n}", held(timing.trajectory, holds)
            path = flow.path.with_stops(*(Stop(*hold) for hold in holds))
            paths.append(structs.replace(flow, label=label, trains=len(own), path=path))
            trains[label] = own
            too_tight += [
                train.train
                for train in own
                if max(points.delays_s(train, calls, trajectory, train.time_s), default=0.0)
                > TOO_TIGHT_S
            ]
    message = (
        f"Warning: these trains cannot keep their times, and are over {TOO_TIGHT_S:g} s late with "
        f"nothing in their way"
    )
    warnings = [Assumption("schedule-too-tight", message, tuple(too_tight))] * bool(too_tight)
    flows = structs.replace(scenario.flows, paths=paths)
    return Runs(structs.replace(scenario, flows=flows), trains, (*warnings, KEEPING))


def _dealt(
    trains: Sequence[TimetabledTrain], paths: Sequence[FlowPath]
) -> dict[str, list[TimetabledTrain]]:
    """Return the trains on each path, by its label. A shared flow's take its paths in turn."""
    shares = defaultdict[str, list[FlowPath]](list)
    for path in paths:
        shares[path.flow].append(path)
    dealt: dict[str, list[TimetabledTrain]] = {path.label: [] for path in paths}
    for each in trains:
        path = min(shares[each.flow], key=lambda p: len(dealt[p.label]) / (p.trains or 1))
        dealt[path.label].append(each)
    return dealt
